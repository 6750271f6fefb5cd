#include "printer/overlap.h"

#include "lanes.h"

/* Counts the neighbours in bytes, then weighs them just as the table was filled. */
static void row(const ht_overlap_areas *shared, const float table[512],
                const uint8_t *const rows[3], float *printed, size_t count) {
    const ht_overlap_areas areas = *shared;
    const uint8_t *const above = rows[0], *const middle = rows[1], *const below = rows[2];
    size_t x = 0;
    for (; x + HT_VECTOR_BYTES <= count; x += HT_VECTOR_BYTES) {
        v_int paper[9], corners = v_zero(), pairs = v_zero(); /* -1 where there is no dot */
        for (size_t n = 0; n < 9; n++)
            paper[n] = v_eq8(v_load((n < 3   ? above
                                     : n < 6 ? middle
                                             : below) +
                                    x + n % 3),
                             v_zero());
        for (int dy = -3; dy <= 3; dy += 6)
            for (int dx = -1; dx <= 1; dx += 2) {
                corners = v_sub8(corners,
                                 v_andnot(paper[4 + dy + dx], v_and(paper[4 + dy], paper[4 + dx])));
                pairs = v_add8(pairs, v_or(paper[4 + dy], paper[4 + dx]));
            }
        const v_int sides = v_add8(v_add8(paper[1], paper[7]), v_add8(paper[3], paper[5]));
        uint8_t counts[4][HT_VECTOR_BYTES];
        v_store(counts[0], v_add8(sides, v_set8(4)));
        v_store(counts[1], corners);
        v_store(counts[2], v_add8(pairs, v_set8(4)));
        v_store(counts[3], v_add8(paper[4], v_set8(1)));
        for (size_t at = 0; at < HT_VECTOR_BYTES; at += HT_LANES32) {
            v_float f[4];
            for (size_t n = 0; n < 4; n++)
                f[n] = v_int_to_float(v_load_u8_as_32(counts[n] + at));
            const v_float area =
                v_subf(v_addf(v_mulf(f[0], v_setf(areas.alpha)), v_mulf(f[1], v_setf(areas.beta))),
                       v_mulf(f[2], v_setf(areas.gamma)));
            v_storef(printed + x + at, v_minf(v_addf(area, f[3]), v_setf(1)));
        }
    }
    const uint8_t *const rest[3] = {above + x, middle + x, below + x};
    ht_overlap_kernels_scalar.row(shared, table, rest, printed + x, count - x);
}

const ht_overlap_kernels HT_TIERED(ht_overlap_kernels) = {row};
