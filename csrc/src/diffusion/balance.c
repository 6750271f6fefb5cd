/* The thresholds of HT_BALANCED.
 *
 * Plain diffusion is late in pale tones, because its error must first climb to the threshold. Here
 * the threshold follows the tone, so that the error rests at zero everywhere and an edge needs no
 * time to settle. A blue-noise mask says where the first dots go. */
#include "diffusion/diffuser.h"

/* For a palette, the share of the way from its black to its white. */
static const int16_t *palette_shares(const ht_diffuser *d, const int16_t *tone) {
    int16_t *shares = (int16_t *)d->staged;
    const int darkest = d->palette->darkest, span = d->palette->span, gain = (HT_ONE << 12) / span;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const int above = tone[i] - darkest;
        shares[i] = (int16_t)((above < 0 ? 0 : above > span ? span : above) * gain >> 12);
    }
    return shares;
}

/* Hysteresis and large dots both hold back the first dots of a pale tone. This takes away what
 * they add to the threshold on average.
 *
 * In shadows large dots all but close a hole, so the error hardly answers one, and holes would come
 * in patches. There the mask has more say: as much as keeps the error within its usual bound. */
static ht_balance_terms terms_of(const ht_diffuser *d, const ht_ink *ink) {
    const int lone_dot = d->modelled ? ht_area_shift(ink->areas[0][0]) * 15 / 16 : 0;
    return (ht_balance_terms){
        .sharpens = !d->modelled && (d->format.levels == 2 || d->palette),
        .offsets = d->keeps_dots && !d->palette,
        .bias = (int16_t)(ink->base_threshold - (HT_ONE / 2 - 1) - lone_dot),
        .slope = ht_clamp(ink->feedback * 4096 / HT_ONE, 4 * 4096),
        .bend = (int16_t)(4 * lone_dot),
        .shadow = (int16_t)(d->modelled ? (HT_ONE * 7 / 10 + lone_dot) * 9 / 4 : 0),
    };
}

/* A pair of inks reads one mask from its two ends, and so keeps apart. The black of CMYK has no
 * partner: if it avoided yellow alone, grays would print yellowish. */
static void lay_ink_mask(const ht_diffuser *d, const ht_ink *ink, uint8_t *mask) {
    const size_t number = d->palette ? 0 : (size_t)(ink - d->inks) + d->first_ink;
    const int is_black = d->page_inks == 4 && number == 3;
    const size_t pair = number / 2 + is_black;
    ht_lay_mask(d, pair, mask);
    if (number % 2 && !is_black)
        for (size_t x = 0, width = d->format.width; x < width; x++)
            mask[x] = (uint8_t)~mask[x];
}

/* A trained filter needs little noise, but a thin mark needs all of the mask. So it is quieted,
 * unless one of the three pixels above was exactly a colour of the palette, as paper is. */
static void quiet_mask(const ht_diffuser *d, int16_t *restrict mask) {
    const int16_t *restrict exact_above = d->palette->exact;
    const ptrdiff_t lanes = (ptrdiff_t)d->lanes, count = (ptrdiff_t)d->steps * lanes;
    const int16_t is_cached = d->caches_choices ? -1 : 0; /* exact colours are then not recorded */
    for (ptrdiff_t i = 0; i < count; i++) {
        const int16_t all_above = exact_above[i - lanes] & exact_above[i] & exact_above[i + lanes];
        const int16_t quiet = (int16_t)(HT_ONE * 3 / 8 + (mask[i] >> 2));
        mask[i] = (all_above | is_cached) < 0 ? quiet : mask[i];
    }
}

void ht_balance_ink(const ht_diffuser *d, const ht_ink *ink) {
    const ht_stage_kernels *stages = ht_stages(d);
    uint8_t *mask = (uint8_t *)d->staged;
    lay_ink_mask(d, ink, mask);
    stages->load(d, (ht_run){mask, 8, 0}, ink->threshold);
    if (d->quiets_mask)
        quiet_mask(d, ink->threshold);
    stages->balance(d, ink, d->palette ? palette_shares(d, ink->tone) : ink->tone,
                    terms_of(d, ink));
}

enum { STRETCH = 16 };

/* The next pixel's place in a plane. */
static size_t after(const ht_diffuser *d, size_t at) {
    const size_t end = d->steps * d->lanes;
    return at + d->lanes < end ? at + d->lanes : at + d->lanes + 1 - end;
}

static int is_solid_from(const ht_diffuser *d, const int16_t *tone, size_t x) {
    size_t at = x < d->format.width ? ht_place_of(d, x) : 0;
    for (size_t end = x + STRETCH; x < end && x < d->format.width; x++, at = after(d, at))
        if (tone[at] != 0 && tone[at] != HT_ONE)
            return 0;
    return 1;
}

/* What one mark leaves over would cross any amount of paper, and starve a thin line below. So now
 * and then it is dropped, wherever a row has only paper and solid for some way to either side. */
int ht_drop_stale_error(const ht_diffuser *d, const ht_ink *ink) {
    if (d->row % STRETCH || d->palette)
        return 0;
    int16_t *error = (int16_t *)ink->error_above;
    int solid_stretches = 2 * is_solid_from(d, ink->tone, 0); /* off the page counts as one */
    for (size_t left = 0; left < d->format.width; left += STRETCH) {
        solid_stretches = is_solid_from(d, ink->tone, left + STRETCH) ? solid_stretches + 1 : 0;
        if (solid_stretches < 3)
            continue;
        size_t at = ht_place_of(d, left);
        for (size_t x = left; x < left + STRETCH && x < d->format.width; x++, at = after(d, at))
            error[at] = 0;
    }
    return 1;
}
