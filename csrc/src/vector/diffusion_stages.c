#include "diffusion_lanes.h"

/* A product is high * 65535 + (high + low), and that last sum may pass 65535 once more. */
static void split_levels(uint16_t *samples, uint8_t *levels, size_t count, uint32_t level_count) {
    const v_int steps = v_set16((int)level_count - 1), all = v_set16(-1);
    for (size_t x = 0; x < count; x += LANES) {
        v_int whole[2];
        UNROLLED (part, 2) {
            uint16_t *at = samples + x + part * HT_LANES16;
            const v_int high = v_mulhi_u16(v_load(at), steps), low = v_mul16(v_load(at), steps);
            const v_int carry = v_eq16(v_adds_u16(high, low), all);
            whole[part] = v_sub16(high, carry);
            v_store(at, v_add16(whole[part], low));
        }
        v_store(levels + x, v_narrow16(whole[0], whole[1]));
    }
}

/* Eight 16-bit words from each of HT_LANES16 places, to a vector for each word. */
HT_INLINE void transpose(const uint8_t *from, const size_t places[HT_LANES16], v_int words[8]) {
    v_int pairs[8], quads[8];
    UNROLLED (n, 4) {
        const v_int a = v_load_rows(from + places[2 * n], from + places[HT_LANES16 - 8 + 2 * n]);
        const v_int b =
            v_load_rows(from + places[2 * n + 1], from + places[HT_LANES16 - 7 + 2 * n]);
        pairs[n] = v_ziplo16(a, b);
        pairs[n + 4] = v_ziphi16(a, b);
    }
    UNROLLED (n, 4) {
        quads[n / 2 * 4 + n % 2] = v_ziplo32(pairs[2 * n], pairs[2 * n + 1]);
        quads[n / 2 * 4 + n % 2 + 2] = v_ziphi32(pairs[2 * n], pairs[2 * n + 1]);
    }
    UNROLLED (n, 4) {
        words[2 * n] = v_ziplo64(quads[2 * n], quads[2 * n + 1]);
        words[2 * n + 1] = v_ziphi64(quads[2 * n], quads[2 * n + 1]);
    }
}

/* Bytes are transposed in pairs, so the last round may spill a block past the plane's end. */
HT_INLINE void load_depth(size_t steps, const uint8_t *samples, size_t bytes, int16_t *tone) {
    size_t places[HT_LANES16];
    UNROLLED (n, HT_LANES16) {
        places[n] = (size_t)n * steps * bytes;
    }
    for (size_t step = 0; step < steps; step += 16 / bytes)
        for (size_t lane = 0; lane < LANES; lane += HT_LANES16) {
            v_int words[8];
            transpose(samples + (lane * steps + step) * bytes, places, words);
            int16_t *to = tone + step * LANES + lane;
            UNROLLED (n, 8) {
                if (bytes == 2) {
                    const v_int doubled = v_mulhi_u16(words[n], v_set16(HT_TO_FIXED));
                    v_store(to + n * LANES, v_shr_u16(v_add16(doubled, v_set16(1)), 1));
                } else {
                    v_store(to + 2 * n * LANES, v_and(v_shl16(words[n], 5), v_set16(HT_ONE)));
                    v_store(to + (2 * n + 1) * LANES,
                            v_and(v_shr_u16(words[n], 3), v_set16(HT_ONE)));
                }
            }
        }
}

static void load(const ht_diffuser *d, const uint8_t *samples, uint32_t depth, int16_t *tone) {
    if (depth == 8)
        load_depth(d->steps, samples, 1, tone);
    else
        load_depth(d->steps, samples, 2, tone);
}

static void look_up_weights(const ht_diffuser *d, const ht_ink *ink) {
    const uint8_t *table = (const uint8_t *)d->level_table;
    const int16_t *tone = ink->tone;
    int16_t *ahead = ink->weights[0], *behind = ink->weights[1], *noise = d->noise_size;
    for (size_t at = 0, end = d->steps * LANES; at < end; at += HT_LANES16) {
        size_t places[HT_LANES16];
        v_int words[8];
        UNROLLED (n, HT_LANES16) {
            places[n] = (((size_t)(uint16_t)tone[at + n] + 16) >> 5) * sizeof(ht_level_weights);
        }
        transpose(table, places, words);
        v_store(ahead + at, words[0]);
        v_store(behind + at, words[1]);
        v_store(noise + at, words[2]);
    }
}

static void add_noise(const ht_diffuser *d, int16_t *plane, uint32_t key, int16_t size,
                      const int16_t *sizes) {
    const v_int low = v_set16((int)(key & 0xFFFF)), high = v_set16((int)(key >> 16));
    v_int columns[VECTORS];
    UNROLLED (part, VECTORS) {
        columns[part] = v_load(d->lane_start + part * HT_LANES16);
    }
    for (size_t at = 0, end = d->steps * LANES; at < end;)
        UNROLLED (part, VECTORS) {
            v_int mixed = v_mul16(v_xor(columns[part], low), v_set16(HT_MIX1));
            mixed = v_mul16(v_add16(v_xor(mixed, v_shr_u16(mixed, 8)), high), v_set16(HT_MIX2));
            mixed = v_mul16(v_xor(mixed, v_shr_u16(mixed, 7)), v_set16(HT_MIX3));
            const v_int noise = v_mulround16(mixed, sizes ? v_load(sizes + at) : v_set16(size));
            v_store(plane + at, v_adds16(v_load(plane + at), noise));
            columns[part] = v_add16(columns[part], v_set16(1));
            at += HT_LANES16;
        }
}

static void dot_areas(const ht_diffuser *d, const ht_ink *ink) {
    const ptrdiff_t advance = d->advance;
    const int16_t *dots = ink->dots_above, *tone = ink->tone;
    const v_int one = v_set16(HT_ONE);
    for (int after_dot = 0; after_dot < 2; after_dot++) {
        int16_t *area = ink->area[after_dot];
        v_int table[8];
        UNROLLED (n, 8) {
            table[n] = v_set16(ink->areas[after_dot][n]);
        }
        for (size_t at = 0, end = d->steps * LANES; at < end; at += HT_LANES16) {
            const v_int behind = v_load(dots + at - advance), above = v_load(dots + at);
            v_int left[4];
            UNROLLED (n, 4) {
                left[n] = v_select(behind, table[2 * n + 1], table[2 * n]);
            }
            const v_int chosen =
                v_select(v_load(dots + at + advance), v_select(above, left[3], left[2]),
                         v_select(above, left[1], left[0]));
            v_store(area + at, v_select(v_eq16(v_load(tone + at), one), one, chosen));
        }
    }
}

const ht_stage_kernels HT_TIERED(ht_stage_kernels) = {
    LANES, split_levels, load, HT_TIERED(ht_gather), add_noise, look_up_weights, dot_areas};
