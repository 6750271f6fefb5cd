#include "tier.h"
#if HT_BUILDS_A_TIER

#include "printer/overlap.h"

#include "lanes.h"

/* The terms of ht_inked_share. */
enum { SIDES, LONE_CORNERS, SIDE_PAIRS, OWN_DOT, TERMS };

/* Counts each term for a vector of cells. `paper` has their neighbours in reading order: -1 where
 * there is no dot, and else 0. So adding four of those to 4 counts the dots. */
HT_INLINE void count_terms(const v_int paper[9], uint8_t counts[TERMS][HT_VECTOR_BYTES]) {
    const v_int *middle = paper + HT_CODE_MIDDLE;
    v_int corners = v_zero(), pairs = v_zero();
    for (int dy = -HT_CODE_ROW; dy <= HT_CODE_ROW; dy += 2 * HT_CODE_ROW)
        for (int dx = -1; dx <= 1; dx += 2) {
            const v_int lone = v_andnot(middle[dy + dx], v_and(middle[dy], middle[dx]));
            corners = v_sub8(corners, lone);
            pairs = v_add8(pairs, v_or(middle[dy], middle[dx]));
        }
    const v_int vertical = v_add8(middle[-HT_CODE_ROW], middle[HT_CODE_ROW]);
    const v_int horizontal = v_add8(middle[-1], middle[1]);
    v_store(counts[SIDES], v_add8(v_add8(vertical, horizontal), v_set8(4)));
    v_store(counts[LONE_CORNERS], corners);
    v_store(counts[SIDE_PAIRS], v_add8(pairs, v_set8(4)));
    v_store(counts[OWN_DOT], v_add8(*middle, v_set8(1)));
}

/* Counts the neighbours in bytes, then weighs them in the same order as ht_inked_share. */
static void row(const ht_overlap_areas *shared, const float table[512],
                const uint8_t *const rows[3], float *printed, size_t count) {
    const ht_overlap_areas areas = *shared;
    const uint8_t *const above = rows[0], *const middle = rows[1], *const below = rows[2];
    size_t x = 0;
    for (; x + HT_VECTOR_BYTES <= count; x += HT_VECTOR_BYTES) {
        v_int paper[9];
        for (size_t n = 0; n < 9; n++) {
            const uint8_t *dots = n < 3 ? above : n < 6 ? middle : below;
            paper[n] = v_eq8(v_load(dots + x + n % 3), v_zero());
        }
        uint8_t counts[TERMS][HT_VECTOR_BYTES];
        count_terms(paper, counts);
        for (size_t at = 0; at < HT_VECTOR_BYTES; at += HT_LANES32) {
            v_float terms[TERMS];
            for (size_t n = 0; n < TERMS; n++)
                terms[n] = v_int_to_float(v_load_u8_as_32(counts[n] + at));
            const v_float twice = v_mulf(terms[SIDE_PAIRS], v_setf(areas.gamma));
            const v_float by_corners = v_mulf(terms[LONE_CORNERS], v_setf(areas.beta));
            const v_float by_sides = v_mulf(terms[SIDES], v_setf(areas.alpha));
            const v_float spilt = v_subf(v_addf(by_sides, by_corners), twice);
            v_storef(printed + x + at, v_minf(v_addf(spilt, terms[OWN_DOT]), v_setf(1)));
        }
    }
    const uint8_t *const rest[3] = {above + x, middle + x, below + x};
    ht_overlap_kernels_scalar.row(shared, table, rest, printed + x, count - x);
}

const ht_overlap_kernels HT_TIERED(ht_overlap_kernels) = {row};

#endif
