/* Choosing a colour for a vector of pixels, which both of a palette's scans do. palette_scalar.c
 * explains the steps. */
#ifndef HT_DIFFUSION_PALETTE_H
#define HT_DIFFUSION_PALETTE_H

#include "diffusion/palette.h"
#include "diffusion_lanes.h"

typedef struct ht_pixels {
    v_int values[HT_MAX_INKS], aims[HT_MAX_INKS];
    v_int stays_gray, is_real; /* masks */
    v_int exact;
    v_int index, colour[HT_MAX_INKS]; /* the choice */
} ht_pixels;

/* The best of the colours that have been scored so far. */
typedef struct ht_contest {
    v_int best, best_score, next;
    v_int score_limit; /* for a colour other than gray: INT16_MIN where the pixel is gray */
} ht_contest;

HT_INLINE v_int gray_tones(const ht_diffuser *d, uint32_t channels, size_t at) {
    v_int stays_gray = v_set16(-d->keeps_grays);
    for (uint32_t n = 1; n < channels; n++)
        stays_gray =
            v_and(stays_gray, v_eq16(v_load(d->inks[n].tone + at), v_load(d->inks->tone + at)));
    return stays_gray;
}

HT_INLINE ht_contest open_contest(const ht_pixels *p) {
    return (ht_contest){v_zero(), v_set16(INT16_MIN), v_zero(),
                        v_xor(p->stays_gray, v_set16(INT16_MAX))};
}

HT_INLINE void enter_colour(ht_contest *contest, const ht_pixels *p, uint32_t channels,
                            const ht_colour *colour, v_int start) {
    v_int score = start;
    for (uint32_t n = 0; n < channels; n++)
        score = v_adds16(score, v_mulhi16(p->aims[n], v_set32(colour->weights[n])));
    if (!colour->is_gray)
        score = v_min16(score, contest->score_limit);
    /* Numbers only rise, so a maximum can take the place of a select. */
    const v_int is_better = v_gt16(score, contest->best_score);
    contest->best = v_max16(contest->best, v_and(is_better, contest->next));
    contest->best_score = v_max16(score, contest->best_score);
    contest->next = v_add16(contest->next, v_set16(1));
}

HT_INLINE v_int unless_exact(const ht_pixels *p, v_int index) {
    return v_max16(p->exact, v_and(v_gt16(v_zero(), p->exact), index));
}

/* For up to eight colours. */
HT_INLINE void look_up_colours(const ht_palette *palette, uint32_t channels, v_int index,
                               v_int *colour) {
    for (uint32_t n = 0; n < channels; n++)
        colour[n] = v_look_up16(palette->by_channel + n * HT_MAX_COLOURS, index);
}

/* `colour` has room for a multiple of eight channels. */
HT_INLINE void load_colours(const ht_palette *palette, uint32_t channels, v_int index,
                            v_int *colour) {
    uint16_t offsets[HT_LANES16];
    const uint8_t *places[HT_LANES16];
    v_store(offsets, v_mul16(index, v_set16((int)palette->pitch)));
    UNROLLED (lane, HT_LANES16) {
        places[lane] = (const uint8_t *)(palette->channels + offsets[lane]);
    }
    for (uint32_t first = 0; first < channels; first += 8)
        load_words(places, first * sizeof(int16_t), colour + first);
}

HT_INLINE v_int look_up_steps(const uint8_t *steps, v_int place) {
    uint16_t lanes[HT_LANES16];
    v_store(lanes, place);
    UNROLLED (lane, HT_LANES16) {
        lanes[lane] = steps[lanes[lane]];
    }
    return v_load(lanes);
}

/* A cell's number needs more than 16 bits, so it is made from a row of the grid and a column. */
HT_INLINE void find_cells(const ht_choice_cache *cache, int side, const ht_pixels *p,
                          uint32_t cells[HT_LANES16]) {
    enum { THIRD = 21846 }; /* Q16, rounded up: it divides any sum of three places exactly */
    const v_int half = v_set16(HT_ONE / 2);
    v_int steps[3], sum = v_zero();
    UNROLLED (n, 3) {
        const v_int place = v_add16(clamp16(p->aims[n], half), half);
        sum = v_add16(sum, place);
        steps[n] = side == HT_EVEN_STEPS ? v_shr_u16(place, HT_EVEN_SHIFT)
                                         : look_up_steps(cache->steps, place);
    }
    const v_int is_exact = v_gt16(p->exact, v_set16(HT_NOT_EXACT));
    const v_int is_special = v_or(is_exact, p->stays_gray);
    const v_int special = v_select(is_exact, v_add16(p->exact, v_set16(HT_OWN_CELLS)),
                                   v_mulhi_u16(sum, v_set16(THIRD)));
    const v_int row = v_max16(v_add16(v_mul16(steps[0], v_set16(side)), steps[1]),
                              v_and(is_special, v_set16(side * side)));
    const v_int column = v_select(is_special, special, steps[2]);
    const v_int weights = v_set32(1 << 16 | side);
    v_store(cells, v_madd16(v_ziplo16(row, column), weights));
    v_store(cells + HT_LANES32, v_madd16(v_ziphi16(row, column), weights));
}

HT_INLINE void choose_from_cache(const ht_palette *palette, int side, ht_pixels *p) {
    uint32_t cells[HT_LANES16];
    find_cells(&palette->cache, side, p, cells);
    const uint8_t *places[HT_LANES16];
    UNROLLED (lane, HT_LANES16) {
        const int zipped = lane % 8 / 4 * HT_LANES32 + lane / 8 * 4 + lane % 4;
        const size_t index = palette->cache.choices[cells[zipped]];
        places[lane] = (const uint8_t *)(palette->channels + 4 * index);
    }
    load_words(places, 0, p->colour);
    p->index = p->colour[3];
}

HT_INLINE v_int error_limits(const ht_palette *palette, const ht_pixels *p) {
    const v_int for_grays = v_and(p->stays_gray, v_set16(palette->gray_error_limit));
    return v_and(p->is_real, v_max16(for_grays, v_set16(palette->error_limit)));
}

/* Decides the row and gives 1, if the kernel is of the kind that it can run. */
int HT_TIERED(ht_scan_palette_in_pairs)(const ht_diffuser *);

#endif
