/* The thresholds of HT_BALANCED.
 *
 * Plain diffusion is late in pale tones, because its error must first climb to the threshold. Here
 * the threshold follows the tone, so that the error rests at zero everywhere and an edge needs no
 * time to settle. A blue-noise mask says where the first dots go. */
#include "diffusion/palette.h"

/* For a palette, the share of the way from its black to its white. */
static const int16_t *palette_shares(const ht_diffuser *d, const int16_t *tone) {
    int16_t *shares = (int16_t *)d->staged;
    const int darkest = d->palette->darkest, span = d->palette->span;
    const int gain = (HT_ONE << 12) / span; /* Q12 */
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const int above_darkest = ht_within(tone[i] - darkest, 0, span);
        shares[i] = (int16_t)(above_darkest * gain >> 12);
    }
    return shares;
}

enum {
    ONE_IN_Q12 = 4096,
    MAX_SLOPE = 4 * ONE_IN_Q12 /* the limit of hysteresis */
};

/* Hysteresis and large dots both delay the first dots of a pale tone. These terms cancel what they
 * add to the threshold on average. */
static ht_balance_terms terms_of(const ht_diffuser *d, const ht_ink *ink) {
    ht_balance_terms terms = {
        .sharpens = !d->modelled && (d->format.levels == 2 || d->palette),
        .offsets = d->keeps_dots && !d->palette,
        .bias = (int16_t)(ink->base_threshold - HT_MIDDLE_THRESHOLD),
        .slope = ht_clamp(ink->feedback * ONE_IN_Q12 / HT_ONE, MAX_SLOPE),
    };
    if (!d->modelled)
        return terms;
    /* Most of a lone dot's shift is cancelled in pale tones, and none of it at solid. The 15/16 was
     * found by trial. */
    const int lone_dot_shift = ht_area_shift(ink->areas[0][0]) * 15 / 16;
    terms.bias = (int16_t)(terms.bias - lone_dot_shift);
    terms.bend = (int16_t)(4 * lone_dot_shift);
    /* In shadows, large dots almost close a hole. It then leaves too little error to keep the next
     * one away, and holes would come in patches. So there the mask gets more weight. */
    const int deepest_drop = HT_SHADOW_DROP + lone_dot_shift;
    terms.shadow = (int16_t)(deepest_drop * 9 / 4); /* the kernels scale it by 4/9 */
    return terms;
}

/* Inks share a mask in pairs. The second inverts it, so their dots keep apart. The black of CMYK
 * has a mask of its own: if it avoided yellow alone, grays would print yellowish. */
static void lay_ink_mask(const ht_diffuser *d, const ht_ink *ink, uint8_t *mask) {
    const size_t number = d->palette ? 0 : (size_t)(ink - d->inks) + d->first_ink;
    if (!d->pairs_inks) {
        ht_lay_mask(d, number, mask);
        return;
    }
    const int is_black = d->page_inks == 4 && number == 3;
    const size_t pair = number / 2 + is_black;
    ht_lay_mask(d, pair, mask);
    if (number % 2 && !is_black)
        for (size_t x = 0, width = d->format.width; x < width; x++)
            mask[x] = (uint8_t)~mask[x];
}

/* A trained filter needs little noise, so the mask shrinks to a quarter of its range, about 1/2.
 * But a thin mark needs the full range. That is kept wherever one of the three pixels above was
 * exactly a colour of the palette, as paper is. */
static void quiet_mask(const ht_diffuser *d, int16_t *restrict mask) {
    const int16_t *restrict exact_above = d->palette->exact;
    const ptrdiff_t lanes = (ptrdiff_t)d->lanes, count = (ptrdiff_t)d->steps * lanes;
    const int16_t is_cached = d->caches_choices ? -1 : 0; /* among many, exact ones are chance */
    for (ptrdiff_t i = 0; i < count; i++) {
        /* A pixel with no exact colour holds -1, so this is negative only if all three do. */
        const int16_t all_above = exact_above[i - lanes] & exact_above[i] & exact_above[i + lanes];
        const int is_quiet = (all_above | is_cached) < 0;
        const int16_t quiet = (int16_t)(HT_ONE * 3 / 8 + (mask[i] >> 2));
        mask[i] = is_quiet ? quiet : mask[i];
    }
}

void ht_balance_ink(const ht_diffuser *d, const ht_ink *ink) {
    const ht_stage_kernels *stages = ht_stages(d);
    uint8_t *mask = (uint8_t *)d->staged;
    lay_ink_mask(d, ink, mask);
    stages->load(d, (ht_run){mask, 8, 0}, ink->threshold);
    if (d->quiets_mask)
        quiet_mask(d, ink->threshold);
    const int16_t *shares = d->palette ? palette_shares(d, ink->tone) : ink->tone;
    stages->balance(d, ink, shares, terms_of(d, ink));
}

enum { STRETCH = 16 }; /* pixels along a row, and rows from one check to the next */

/* The next pixel's place in a plane. */
static size_t next_place(const ht_diffuser *d, size_t at) {
    const size_t end = d->steps * d->lanes;
    return at + d->lanes < end ? at + d->lanes : at + d->lanes + 1 - end;
}

/* Whether the stretch that starts at column x holds only paper and solid. */
static int stretch_is_solid(const ht_diffuser *d, const int16_t *tone, size_t x) {
    size_t at = x < d->format.width ? ht_place_of(d, x) : 0;
    for (size_t end = x + STRETCH; x < end && x < d->format.width; x++, at = next_place(d, at))
        if (tone[at] != 0 && tone[at] != HT_ONE)
            return 0;
    return 1;
}

/* The error left by one mark would cross any amount of paper, and could erase a thin line below. So
 * it is cleared in each stretch that, like its two neighbours, holds only paper and solid. */
int ht_drop_stale_error(const ht_diffuser *d, const ht_ink *ink) {
    if (d->row % STRETCH || d->palette)
        return 0;
    int16_t *error = (int16_t *)ink->error_above;
    /* How many in a row are solid. The stretch to the left of the page counts as one. */
    int solid_stretches = stretch_is_solid(d, ink->tone, 0) ? 2 : 0;
    for (size_t left = 0; left < d->format.width; left += STRETCH) {
        solid_stretches = stretch_is_solid(d, ink->tone, left + STRETCH) ? solid_stretches + 1 : 0;
        if (solid_stretches < 3)
            continue;
        size_t at = ht_place_of(d, left);
        for (size_t x = left; x < left + STRETCH && x < d->format.width;
             x++, at = next_place(d, at))
            error[at] = 0;
    }
    return 1;
}
