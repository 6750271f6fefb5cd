/* The stages around the scan, in plain C, which defines their results. See ht_stage_kernels. */
#include <stdlib.h>

#include "diffusion/diffuser.h"

static void load_levels(const ht_diffuser *d, const ht_ink *ink, ht_run run) {
    const size_t count = d->format.width;
    const uint32_t steps = d->format.levels - 1, slack = ht_levels_slack(&d->levels);
    if (d->levels.coverages)
        run = ht_even_out(&d->levels, run, count, d->staged);
    uint8_t *levels = ink->levels;
    int16_t *tone = ink->tone;
    for (size_t x = 0; x < count; x++) {
        const uint32_t scaled = ht_sample16(run.samples + x * run.depth / 8, run.depth) * steps;
        const uint32_t fraction = scaled % 65535;
        levels[x] = (uint8_t)(scaled / 65535);
        /* A sample within `slack` of a level prints as that level alone. */
        const uint32_t snapped_up = fraction >= 65535 - slack ? 65535 : fraction;
        tone[x] = ht_to_fixed((uint16_t)(fraction <= slack ? 0 : snapped_up));
    }
    memset(tone + count, 0, (d->steps - count) * sizeof *tone);
}

static void write_levels(const ht_diffuser *d, const ht_ink *ink, uint8_t *to) {
    const uint16_t *dots = ink->bits;
    uint8_t *levels = ink->levels;
    const size_t count = d->format.width;
    for (size_t x = 0; x < count; x++)
        levels[x] = (uint8_t)(levels[x] + (dots[x / 8] >> (7 - x % 8) & 1));
    const unsigned bits = ht_output_bits(&d->format);
    if (bits == 8)
        memmove(to, levels, count);
    else
        ht_row_kernels_scalar.pack(to, levels, count, bits);
}

static void load(const ht_diffuser *d, ht_run run, int16_t *tone) {
    const size_t count = d->format.width;
    if (run.depth == 8)
        for (size_t x = 0; x < count; x++)
            tone[x] = (int16_t)(run.samples[x] * (HT_ONE / 255));
    else
        for (size_t x = 0; x < count; x++)
            tone[x] = ht_to_fixed(ht_sample16(run.samples + 2 * x, 16));
    memset(tone + count, 0, (d->steps - count) * sizeof *tone);
}

static void order_bytes(uint8_t *to, const uint16_t *words, size_t count) {
    for (size_t n = 0; n < count; n++)
        to[n] = (uint8_t)words[n];
}

enum { BATCH = 256 }; /* pixels that each term is applied to at a time */

HT_INLINE int16_t add(int16_t a, int16_t b, int simple) {
    return simple ? (int16_t)(a + b) : ht_saturate(a + b);
}

/* ht_share from the product's two halves, which keeps the compiler's loops at 16 bits. */
HT_INLINE int16_t share(int16_t value, int16_t weight) {
    const uint16_t low = (uint16_t)(value * weight);
    const int16_t high = (int16_t)(value * weight >> 16);
    const int rounded_low = ((low >> 14) + 1) >> 1;
    return (int16_t)(2 * high + rounded_low);
}

HT_INLINE void add_shares(int16_t *restrict sums, const ht_term *term, size_t start, size_t count,
                          int16_t times, int simple) {
    const int16_t *source = term->source + start, weight = term->weight;
    const int16_t *weights = term->weights ? term->weights + start : NULL;
    for (size_t n = 0; n < count; n++)
        sums[n] = add(sums[n], (int16_t)(times * share(source[n], weights ? weights[n] : weight)),
                      simple);
}

/* Gives paper a threshold that no value passes, and solid one that all do. */
HT_INLINE int16_t force_solids(int16_t threshold, int16_t tone) {
    const int16_t unless_paper = tone == HT_ONE ? INT16_MIN : threshold;
    return tone == 0 ? INT16_MAX : unless_paper;
}

HT_INLINE void gather_batch(const ht_diffuser *d, const ht_ink *ink, size_t start, size_t count,
                            int simple) {
    int16_t errors[BATCH], thresholds[BATCH];
    const int16_t *above = ink->error_above + start, *tones = ink->tone + start;
    for (size_t n = 0; n < count; n++) {
        errors[n] = ink->takes_rest ? above[n] : 0;
        thresholds[n] = d->balanced ? ink->threshold[start + n] : ink->base_threshold;
    }
    HT_FOR_TERMS (term, ink, HT_GIVEN) {
        add_shares(errors, term, start, count, (int16_t)-term->times, simple);
    }
    HT_FOR_TERMS (term, ink, HT_ERROR_ABOVE) {
        add_shares(errors, term, start, count, 1, simple);
    }
    HT_FOR_TERMS (term, ink, HT_DOTS_ABOVE) {
        for (size_t n = 0; n < count; n++)
            thresholds[n] =
                add(thresholds[n], (int16_t)-(term->source[start + n] & term->weight), simple);
    }
    for (size_t n = 0; n < count && simple; n++)
        thresholds[n] = force_solids(thresholds[n], tones[n]);
    for (size_t block = 0; block < count; block += HT_BLOCK)
        for (size_t n = 0; n < HT_BLOCK; n++)
            errors[block + n] =
                add(errors[block + n], (int16_t)(tones[block + n] + HT_JITTER[n]), simple);
    memcpy(ink->threshold + start, thresholds, count * sizeof *thresholds);
    memcpy(ink->value + start, errors, count * sizeof *errors);
}

static void gather(const ht_diffuser *d, const ht_ink *ink) {
    for (size_t start = 0; start < d->steps; start += BATCH) {
        const size_t count = d->steps - start < BATCH ? d->steps - start : BATCH;
        if (d->simple)
            gather_batch(d, ink, start, count, 1);
        else
            gather_batch(d, ink, start, count, 0);
    }
    for (size_t x = d->format.width; x < d->steps; x++)
        ink->value[x] = 0;
}

static void look_up_weights(const ht_diffuser *d, const ht_ink *ink, const int16_t *shares,
                            uint32_t key) {
    for (size_t x = 0; x < d->steps; x++) {
        const int level = (shares[x] + HT_HALF_LEVEL) >> HT_BYTE_SHIFT;
        const ht_level_weights *entry = &d->level_table[level];
        ink->weights[0][x] = entry->ahead;
        ink->weights[1][x] = entry->behind;
        if (d->variation == HT_ZHOU_FANG)
            ink->threshold[x] =
                ht_saturate(ink->threshold[x] + ht_share(ht_noise(key, x), entry->noise));
    }
}

static void add_noise(const ht_diffuser *d, int16_t *plane, uint32_t key, int16_t size) {
    for (size_t x = 0, count = d->steps; x < count; x++)
        plane[x] = ht_saturate(plane[x] + ht_share(ht_noise(key, x), size));
}

/* diffuser.h gives the formula, at HT_BEND. The multipliers 2, 8 and 32 use the headroom of 16
 * bits, since ht_share can only make a number smaller. */
static void balance(const ht_diffuser *d, const ht_ink *ink, const int16_t *shares,
                    ht_balance_terms terms) {
    for (size_t x = 0; x < d->steps; x++) {
        const int16_t *tone = ink->tone + x;
        const int mask = ink->threshold[x];
        const int centred = shares[x] - HT_ONE / 2;
        const int past_bend = centred - ht_clamp(centred, HT_BEND);
        const int noise = HT_MIDDLE_NOISE - 4 * abs(past_bend);
        const int ridge = 2 * tone[0] - tone[-1] - tone[1];
        int sum = HT_MIDDLE_THRESHOLD + ht_share(centred, HT_BALANCE_SLOPE) + past_bend +
                  ht_share(mask - HT_ONE / 2, noise);
        if (terms.sharpens)
            sum -= ht_clamp(ridge, HT_MOST_RIDGE) >> HT_RIDGE_SHIFT;
        if (terms.offsets) {
            const int shadow_depth = past_bend > 0 ? 32 * past_bend : 0;
            const int shadow_weight = ht_share(shadow_depth, terms.shadow);
            sum += ht_share(2 * (mask - HT_ONE), shadow_weight);
            const int tone_squared = ht_share(2 * *tone, 2 * *tone);
            sum = ht_saturate(sum + ht_share(tone_squared, terms.bend));
            const int linear = ht_saturate(terms.bias + ht_share(8 * centred, terms.slope));
            sum = ht_saturate(sum + linear);
        }
        ink->threshold[x] = (int16_t)sum;
    }
}

/* A dot beside another adds less area, so dots would line up in stripes, upright or level. Where
 * they have begun to, the thresholds favour the dots that run across the stripes. */
static void model_dots(const ht_diffuser *d, const ht_ink *ink) {
    int16_t stripes_left = ink->stripes[-1];
    for (size_t x = 0; x < d->steps; x++) {
        const int16_t *above = ink->dots_above + x;
        const int blurred = stripes_left + 2 * ink->stripes[x] + ink->stripes[x + 1];
        stripes_left = ink->stripes[x];
        const int change_along = (above[0] ^ above[-1]) & HT_STRIPE_STEP;
        const int change_down = (above[0] ^ ink->dots_earlier[x]) & HT_STRIPE_STEP;
        const int16_t stripes = ht_clamp(
            ht_share(blurred, HT_STRIPE_KEPT) + change_along - change_down, HT_STRIPE_LIMIT);
        ink->stripes[x] = stripes;
        ink->dots_earlier[x] = above[0];

        const int code = (above[-d->advance] & 1) | (above[0] & 2) | (above[d->advance] & 4);
        /* A solid counts as one cell: it has no dots to leave out, so its spill would pile up as
         * error. */
        for (int after_dot = 0; after_dot < 2; after_dot++)
            ink->area[after_dot][x] = ink->tone[x] == HT_ONE ? HT_ONE : ink->areas[after_dot][code];
        const int16_t alone = ht_area_shift(ink->area[0][x]);
        ink->threshold[x] = ht_saturate(ink->threshold[x] + alone + (above[0] & stripes));
        ink->pull[x] = (int16_t)(alone - ht_area_shift(ink->area[1][x]) + stripes);
    }
}

const ht_stage_kernels ht_stage_kernels_scalar = {
    1,      load_levels, write_levels,    load,    order_bytes,
    gather, add_noise,   look_up_weights, balance, model_dots};
