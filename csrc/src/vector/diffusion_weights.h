/* Noise, and the weights that vary with the tone. stages_scalar.c defines both. */
#ifndef HT_DIFFUSION_WEIGHTS_H
#define HT_DIFFUSION_WEIGHTS_H

#include "diffusion_lanes.h"

/* The first round of ht_noise. It can be split: that of a multiple of HT_BLOCK, plus that of the
 * remainder, if the key is split in the same way. */
HT_INLINE v_int first_noise_round(v_int columns, uint32_t key) {
    return v_mul16(v_xor(columns, v_set16((int)(key & 0xFFFF))), v_set16(HT_MIX1));
}

HT_INLINE v_int finish_noise(v_int mixed, uint32_t key) {
    mixed = v_add16(v_xor(mixed, v_shr_u16(mixed, 8)), v_set16((int)(key >> 16)));
    mixed = v_mul16(mixed, v_set16(HT_MIX2));
    return v_mul16(v_xor(mixed, v_shr_u16(mixed, 7)), v_set16(HT_MIX3));
}

/* ht_noise, lane by lane. */
HT_INLINE v_int noise_at(v_int columns, uint32_t key) {
    return finish_noise(first_noise_round(columns, key), key);
}

/* The columns of one vector of a step, modulo 2^16. */
HT_INLINE v_int columns_at(const uint16_t *lane_start, size_t step, int part) {
    return v_add16(v_load(lane_start + part * HT_LANES16), v_set16((int)step));
}

typedef struct weights {
    v_int ahead, behind, noise;
} weights;

/* The upper levels mirror the lower ones. */
HT_INLINE v_int mirrored_level(const int16_t *shares) {
    const v_int level = v_shr_u16(v_add16(v_load(shares), v_set16(HT_HALF_LEVEL)), HT_BYTE_SHIFT);
    return v_min16(level, v_xor(level, v_set16(255)));
}

/* Where each pair of a block's steps has its weights, in halves of an entry. A CPU scales an index
 * by 8 for nothing, but not by 16. */
typedef struct block_entries {
    uint16_t halves[HT_BLOCK / 2][LANES];
} block_entries;

HT_INLINE void find_entries(const int16_t *shares, block_entries *entries) {
    UNROLLED (pair, HT_BLOCK / 2) {
        UNROLLED (part, VECTORS) {
            const int16_t *left = shares + 2 * pair * LANES + part * HT_LANES16;
            const v_int row = v_mul16(mirrored_level(left), v_set16(2 * HT_MIRRORED_LEVELS));
            const v_int column = mirrored_level(left + LANES);
            v_store(entries->halves[pair] + part * HT_LANES16,
                    v_add16(row, v_add16(column, column)));
        }
    }
}

/* The weights of the left step of a pair, and of the right one. */
HT_INLINE void look_up_pair(const ht_pair_weights *table, const uint16_t halves[HT_LANES16],
                            weights found[2]) {
    const uint8_t *places[HT_LANES16];
    UNROLLED (n, HT_LANES16) {
        places[n] = (const uint8_t *)table + halves[n] * (sizeof *table / 2);
    }
    v_int words[8];
    load_words(places, 0, words);
    UNROLLED (n, 2) {
        found[n] = (weights){words[n], words[2 + n], words[4 + n]};
    }
}

#endif
