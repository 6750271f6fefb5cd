#include "tier.h"
#if HT_BUILDS_A_TIER

#include "rows.h"

#include "lanes.h"

/* With constant strides the compiler turns these two loops into the tier's own shuffles. */
HT_INLINE void gather_inks(uint8_t *restrict run, const uint8_t *restrict from, size_t count,
                           size_t sample_bytes, size_t inks) {
    for (size_t x = 0; x < count; x++)
        memcpy(run + x * sample_bytes, from + x * sample_bytes * inks, sample_bytes);
}

HT_INLINE void scatter_inks(uint8_t *restrict to, const uint8_t *restrict runs, size_t run_stride,
                            size_t count, size_t inks) {
    for (size_t x = 0; x < count; x++)
        for (size_t ink = 0; ink < inks; ink++)
            to[x * inks + ink] = runs[ink * run_stride + x];
}

static void gather(uint8_t *run, const uint8_t *from, ptrdiff_t stride, size_t count,
                   size_t sample_bytes) {
    if (sample_bytes == 1 && stride == 3)
        gather_inks(run, from, count, 1, 3);
    else if (sample_bytes == 1 && stride == 4)
        gather_inks(run, from, count, 1, 4);
    else if (sample_bytes == 2 && stride == 6)
        gather_inks(run, from, count, 2, 3);
    else if (sample_bytes == 2 && stride == 8)
        gather_inks(run, from, count, 2, 4);
    else
        ht_row_kernels_scalar.gather(run, from, stride, count, sample_bytes);
}

static void scatter(const ht_target *row, const uint8_t *runs, size_t run_stride, size_t count,
                    uint32_t inks) {
    const int dense = row->ink_stride == 1 && row->pixel_stride == (ptrdiff_t)inks;
    if (dense && inks == 3)
        scatter_inks(row->data, runs, run_stride, count, 3);
    else if (dense && inks == 4)
        scatter_inks(row->data, runs, run_stride, count, 4);
    else
        ht_row_kernels_scalar.scatter(row, runs, run_stride, count, inks);
}

HT_INLINE v_int load_pairs(const uint8_t *run, int bits) {
    return v_join_pairs(v_load(run), v_load(run + HT_VECTOR_BYTES), bits);
}

static void pack(uint8_t *to, const uint8_t *run, size_t count, unsigned bits) {
    const size_t step = HT_VECTOR_BYTES;
    size_t x = 0;
    if (bits == 1)
        for (; x + step <= count; x += step)
            v_store_dots(to + x / 8, v_gt8(v_load(run + x), v_zero()));
    else if (bits == 2)
        for (; x + 4 * step <= count; x += 4 * step)
            v_store(to + x / 4,
                    v_join_pairs(load_pairs(run + x, 2), load_pairs(run + x + 2 * step, 2), 4));
    else
        for (; x + 2 * step <= count; x += 2 * step)
            v_store(to + x / 2, load_pairs(run + x, 4));
    ht_row_kernels_scalar.pack(to + x / 8 * bits, run + x, count - x, bits);
}

static void unpack(uint8_t *run, const uint8_t *bits, size_t count) {
    size_t x = 0;
    for (; x + HT_VECTOR_BYTES <= count; x += HT_VECTOR_BYTES)
        v_store(run + x, v_sub8(v_zero(), v_load_dots(bits + x / 8)));
    ht_row_kernels_scalar.unpack(run + x, bits + x / 8, count - x);
}

static void split_quads(uint8_t *runs, size_t run_stride, const uint8_t *from, size_t count) {
    size_t x = 0;
    for (; x + HT_VECTOR_BYTES <= count; x += HT_VECTOR_BYTES) {
        v_int inks[4];
        v_load_quads(from + 4 * x, inks);
        UNROLLED (ink, 4) {
            v_store(runs + ink * run_stride + x, inks[ink]);
        }
    }
    if (x < count)
        ht_row_kernels_scalar.split_quads(runs + x, run_stride, from + 4 * x, count - x);
}

static int pack_solids(uint8_t *bits, const uint8_t *run, size_t count, uint32_t depth) {
    size_t x = 0;
    for (; x + HT_VECTOR_BYTES <= count; x += HT_VECTOR_BYTES) {
        /* Paper and solid are the only samples whose bits all equal the top one. So `tones` is
         * nonzero for every other. */
        v_int solid, tones;
        if (depth == 8) {
            solid = v_load(run + x);
            tones = v_xor(solid, v_gt8(v_zero(), solid));
        } else {
            const v_int a = v_load(run + 2 * x), b = v_load(run + 2 * x + HT_VECTOR_BYTES);
            solid = v_narrow16(v_shr_u16(a, 8), v_shr_u16(b, 8));
            tones = v_or(v_xor(a, v_shr16(a, 15)), v_xor(b, v_shr16(b, 15)));
        }
        if (v_any(tones))
            return 0;
        v_store_dots(bits + x / 8, solid);
    }
    return ht_row_kernels_scalar.pack_solids(bits + x / 8, run + x * depth / 8, count - x, depth);
}

const ht_row_kernels HT_TIERED(ht_row_kernels) = {gather, scatter,     pack,
                                                  unpack, split_quads, pack_solids};

#endif
