/* A step of the scan is two vectors wide: one alone would leave the CPU waiting on its latency. */
#ifndef HT_DIFFUSION_LANES_H
#define HT_DIFFUSION_LANES_H

#include "diffusion/diffuser.h"
#include "lanes.h"

enum { VECTORS = 2, LANES = VECTORS * HT_LANES16 };

/* -1 in the lanes of vector `part` that hold a real pixel at this step. */
HT_INLINE v_int real_lanes(const ht_diffuser *d, size_t step, int part) {
    return v_load(d->real[step >= d->padding_step] + part * HT_LANES16);
}

/* Gives solid the threshold INT16_MIN, and paper INT16_MAX. An XOR with a true comparison turns one
 * of those into the other. */
HT_INLINE v_int force_solids(v_int threshold, v_int tone) {
    threshold = v_min16(threshold, v_xor(v_eq16(tone, v_set16(HT_ONE)), v_set16(INT16_MAX)));
    return v_max16(threshold, v_xor(v_eq16(tone, v_zero()), v_set16(INT16_MIN)));
}

HT_INLINE v_int clamp16(v_int value, v_int limit) {
    return v_max16(v_min16(value, limit), v_sub16(v_zero(), limit));
}

/* Swaps the rows and columns of 8 by 8 words, in each 128-bit half. */
HT_INLINE void transpose(v_int words[8]) {
    v_int pairs[8], quads[8];
    UNROLLED (n, 4) {
        pairs[n] = v_ziplo16(words[2 * n], words[2 * n + 1]);
        pairs[n + 4] = v_ziphi16(words[2 * n], words[2 * n + 1]);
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

/* Eight 16-bit words from each of HT_LANES16 places, to a vector for each word. */
HT_INLINE void load_words(const uint8_t *const places[HT_LANES16], size_t offset, v_int words[8]) {
    UNROLLED (n, 8) {
        words[n] = v_load_rows(places[n] + offset, places[HT_LANES16 - 8 + n] + offset);
    }
    transpose(words);
}

/* The reverse, to places that are `apart` bytes from each other. It goes from first to last. */
HT_INLINE void store_words(uint8_t *to, size_t apart, v_int words[8]) {
    transpose(words);
    UNROLLED (n, HT_LANES16) {
        v_store_row(to + n * apart, words[n % 8], n / 8);
    }
}

/* Lanes are read in place, except the last ones, whose loads would run past the row. Those are
 * copied to the same place in `staged`, and padded with paper. */
static inline void find_lanes(const ht_diffuser *d, ht_run run, const uint8_t *starts[LANES]) {
    const size_t bytes = run.depth / 8, lane_bytes = d->steps * bytes,
                 row_bytes = d->format.width * bytes;
    const size_t bytes_loaded = (lane_bytes + 15) / 16 * 16;
    const size_t in_place =
        row_bytes < bytes_loaded ? 0 : (row_bytes - bytes_loaded) / lane_bytes + 1;
    uint8_t *staged = (uint8_t *)d->staged;
    if (in_place < LANES) {
        if (run.samples != staged)
            memcpy(staged + in_place * lane_bytes, run.samples + in_place * lane_bytes,
                   row_bytes - in_place * lane_bytes);
        memset(staged + row_bytes, 0, LANES * lane_bytes - row_bytes);
    }
    for (size_t lane = 0; lane < LANES; lane++)
        starts[lane] = (lane < in_place ? run.samples : staged) + lane * lane_bytes;
}

/* ht_to_fixed, lane by lane. */
HT_INLINE v_int to_fixed(v_int samples) {
    return v_mean_u16(v_mulhi_u16(samples, v_set16(HT_TO_FIXED)), v_zero());
}

HT_INLINE void add_error_beside(const ht_ink *ink, size_t at, v_int value[VECTORS]) {
    UNROLLED (part, VECTORS) {
        value[part] = v_load(ink->value + at + part * HT_LANES16);
    }
    HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
        UNROLLED (part, VECTORS) {
            const size_t i = at + part * HT_LANES16;
            const v_int weight = term->weights ? v_load(term->weights + i) : v_set16(term->weight);
            value[part] = v_adds16(value[part], v_mulround16(v_load(term->source + i), weight));
        }
    }
}

HT_INLINE void fetch_next_row(const ht_diffuser *d, size_t block) {
    enum { CACHE_LINE = 64 };
    UNROLLED (line, HT_BLOCK * LANES / CACHE_LINE) {
        ht_prefetch(d->upcoming + block * HT_BLOCK * LANES + (unsigned)line * CACHE_LINE);
    }
}

/* Collects a block's dots, so that as_byte has the leftmost in its highest bit. A dot is -1. So
 * going right, doubling and subtracting shifts it in at the bottom of the lane. Going left, the
 * unsigned mean shifts it in at the top. */
HT_INLINE v_int with_dot(v_int dots, v_int dot, ptrdiff_t advance) {
    return advance > 0 ? v_sub16(v_add16(dots, dots), dot) : v_mean_u16(dots, dot);
}

HT_INLINE v_int as_byte(v_int dots, ptrdiff_t advance) {
    return advance > 0 ? dots : v_shr_u16(dots, 8);
}

/* Stores a vector, and gives the bits that this changed. */
HT_INLINE v_int replace(int16_t *at, v_int fresh) {
    const v_int changed = v_xor(fresh, v_load(at));
    v_store(at, fresh);
    return changed;
}

/* Runs along the segments. A rerun stops, and returns 1, once every lane has reached the state that
 * it had there in the pass before. */
typedef int ht_pass(const ht_diffuser *, const ht_ink *, uint32_t count, int rerun);

/* Decides one step of every lane, and gives the bits that this changed. */
typedef v_int ht_step(const ht_diffuser *, const ht_ink *, uint32_t count, size_t at);

/* A pass whose state is all in the planes. */
HT_INLINE int pass_by_steps(ht_step *decide, const ht_diffuser *d, const ht_ink *inks,
                            uint32_t count, int rerun) {
    size_t at = d->advance > 0 ? 0 : (d->steps - 1) * LANES;
    for (size_t step = 0, unchanged = 0; step < d->steps; step++, at += (size_t)d->advance) {
        unchanged = v_any(decide(d, inks, count, at)) ? 0 : unchanged + 1;
        if (rerun && unchanged == d->reach)
            return 1;
    }
    return 0;
}

/* The pass for a diffuser that is `simple`, for any other of inks, and for a palette. */
ht_pass HT_TIERED(ht_simple_pass);
ht_pass *HT_TIERED(ht_general_pass)(const ht_diffuser *);
ht_pass HT_TIERED(ht_palette_pass);
ht_pass HT_TIERED(ht_fine_pass); /* for a `simple` one that is `trained` */

/* The first pass of a row that is fused. It starts from zeros, and ignores the page's edges. */
void HT_TIERED(ht_fused_pass)(const ht_diffuser *, const ht_ink *);
/* Runs the simple pass again from each edge of the page, until it agrees with the run before. */
void HT_TIERED(ht_rerun_from_edges)(const ht_diffuser *, const ht_ink *);

void HT_TIERED(ht_load_levels)(const ht_diffuser *, const ht_ink *, ht_run);
void HT_TIERED(ht_write_levels)(const ht_diffuser *, const ht_ink *, uint8_t *to);
void HT_TIERED(ht_gather)(const ht_diffuser *, const ht_ink *);

#endif
