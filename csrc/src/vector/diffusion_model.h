/* The printer model, a vector at a time. model_dots in stages_scalar.c defines it. */
#ifndef HT_DIFFUSION_MODEL_H
#define HT_DIFFUSION_MODEL_H

#include "diffusion_lanes.h"

/* What the model reads for a whole row. It is a copy, so that the compiler knows that storing to a
 * plane cannot change it. */
typedef struct dot_model {
    const int16_t *dots_above;
    int16_t *stripes, *dots_earlier;
    /* The area that a dot adds beyond its own cell, after no dot and after one. */
#if defined(HT_SHUFFLES_BYTES)
    v_int spills[2];
#else
    v_int spills[2][8];
#endif
} dot_model;

HT_INLINE dot_model dot_model_of(const ht_ink *ink) {
    dot_model model = {
        .dots_above = ink->dots_above, .stripes = ink->stripes, .dots_earlier = ink->dots_earlier};
    UNROLLED (after_dot, 2) {
        const int16_t *areas = ink->areas[after_dot];
#if defined(HT_SHUFFLES_BYTES)
        model.spills[after_dot] = v_sub16(v_load_rows(areas, areas), v_set16(HT_ONE));
#else
        UNROLLED (n, 8) {
            model.spills[after_dot][n] = v_set16(areas[n] - HT_ONE);
        }
#endif
    }
    return model;
}

/* The three dots above a pixel, in the order of this row's scan. */
typedef struct dots_above {
    v_int behind, above, ahead;
} dots_above;

HT_INLINE v_int spill_of(const dot_model *model, int after_dot, dots_above dots, v_int is_solid) {
#if defined(HT_SHUFFLES_BYTES)
    /* The dots are the three bits of v_entry16's index. A solid's index is out of range. */
    const v_int behind = v_and(dots.behind, v_set8(2)), ahead = v_and(dots.ahead, v_set8(8));
    const v_int above = v_or(v_and(dots.above, v_set8(4)), v_set16(0x0100));
    return v_shuffle8(model->spills[after_dot], v_or(v_or(behind, ahead), v_or(above, is_solid)));
#else
    /* A tree of selects: each dot halves the table. */
    const v_int *table = model->spills[after_dot];
    v_int left[4];
    UNROLLED (n, 4) {
        left[n] = v_select(dots.behind, table[2 * n + 1], table[2 * n]);
    }
    return v_andnot(is_solid, v_select(dots.ahead, v_select(dots.above, left[3], left[2]),
                                       v_select(dots.above, left[1], left[0])));
#endif
}

typedef struct modelled_dot {
    v_int area[2], pull; /* as in ht_ink */
    v_int raise;         /* of the threshold */
} modelled_dot;

/* Also updates the stripes there. `stripes_behind` carries the old ones from step to step. */
HT_INLINE modelled_dot model_dot(const dot_model *model, ptrdiff_t at, ptrdiff_t advance,
                                 dots_above dots, v_int tone, v_int *stripes_behind) {
    const v_int here = v_load(model->stripes + at), one = v_set16(HT_ONE);
    const v_int beside = v_add16(*stripes_behind, v_load(model->stripes + at + advance));
    const v_int kept = v_mulround16(v_add16(beside, v_add16(here, here)), v_set16(HT_STRIPE_KEPT));
    *stripes_behind = here;
    /* A change is -1. */
    const v_int change_along = v_xor(dots.above, advance > 0 ? dots.behind : dots.ahead);
    const v_int change_down = v_xor(dots.above, v_load(model->dots_earlier + at));
    const v_int step = v_mul16(v_sub16(change_down, change_along), v_set16(HT_STRIPE_STEP));
    const v_int stripes = clamp16(v_add16(kept, step), v_set16(HT_STRIPE_LIMIT));
    v_store(model->stripes + at, stripes);
    v_store(model->dots_earlier + at, dots.above);

    modelled_dot dot;
    v_int shifts[2];
    UNROLLED (after_dot, 2) {
        const v_int spill = spill_of(model, after_dot, dots, v_eq16(tone, one));
        dot.area[after_dot] = v_add16(spill, one);
        shifts[after_dot] = v_mulround16(spill, v_set16(HT_AREA_SHARE));
    }
    dot.raise = v_add16(shifts[0], v_and(dots.above, stripes));
    dot.pull = v_add16(v_sub16(shifts[0], shifts[1]), stripes);
    return dot;
}

#endif
