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

/* Joins neighbouring bytes of `bits` bits each into one byte. */
HT_INLINE v_int join_pairs(v_int a, v_int b, int bits) {
    const v_int joiner = v_set16(1 | 256 << bits);
    return v_narrow16(v_shr_u16(v_mul16(a, joiner), 8), v_shr_u16(v_mul16(b, joiner), 8));
}

HT_INLINE v_int load_pairs(const uint8_t *run, int bits) {
    return join_pairs(v_load(run), v_load(run + HT_VECTOR_BYTES), bits);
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
                    join_pairs(load_pairs(run + x, 2), load_pairs(run + x + 2 * step, 2), 4));
    else
        for (; x + 2 * step <= count; x += 2 * step)
            v_store(to + x / 2, load_pairs(run + x, 4));
    ht_row_kernels_scalar.pack(to + x / 8 * bits, run + x, count - x, bits);
}

/* One multiply moves each of 8 bits to the top of a byte of its own, on a little-endian CPU. */
static void add_bits(uint8_t *run, const uint8_t *bits, size_t count) {
    for (size_t x = 0; x < count; x += 8) {
        uint64_t bytes;
        memcpy(&bytes, run + x, 8);
        bytes += (bits[x / 8] * 0x8040201008040201u & 0x8080808080808080u) >> 7;
        memcpy(run + x, &bytes, 8);
    }
}

const ht_row_kernels HT_TIERED(ht_row_kernels) = {gather, scatter, pack, add_bits};
