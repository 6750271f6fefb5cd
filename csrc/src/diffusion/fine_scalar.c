/* The steps of HT_FINE in plain C, which define its result. */
#include "diffusion/fine.h"
#include "diffusion/scan.h"

/* From `from` toward `to`, by a share in Q15. */
static int blend(int from, int to, int share) {
    return from + ht_share(ht_saturate(to - from), share);
}

static int class_line(int start, int slope, int four_tones) {
    return start + ht_share(four_tones, slope);
}

int16_t ht_block_class(const int16_t tones[HT_BLOCK], int modelled) {
    int from_ends = 0, four_tones = 0;
    for (int n = 0; n < HT_BLOCK; n++) {
        from_ends += ht_min(tones[n], HT_ONE - tones[n]);
        four_tones += tones[n] / 2;
    }
    if (!from_ends)
        return HT_BLANK_CLASS;
    if (!modelled) {
        const int pale = class_line(HT_PALE_START, HT_PALE_SLOPE, from_ends / 2);
        const int middle = class_line(HT_MIDDLE_START, HT_MIDDLE_SLOPE, from_ends / 2);
        return (int16_t)(ht_min(pale, middle) | HT_CLASS_MARK);
    }
    const int pale = class_line(HT_PALE_START, HT_MODELLED_PALE_SLOPE, four_tones);
    const int middle = class_line(HT_MODELLED_MIDDLE_START, HT_MODELLED_MIDDLE_SLOPE, four_tones);
    const int dark = class_line(HT_MODELLED_DARK_START, HT_MODELLED_DARK_SLOPE, four_tones);
    return (int16_t)(ht_max(ht_min(pale, middle), dark) | HT_CLASS_MARK);
}

/* In Q15. */
static int setting(const ht_fine_ink *fine, size_t x, int which) {
    const int code = fine->classes[x / HT_BLOCK];
    return code == HT_BLANK_CLASS ? 0 : fine->table->rows[code >> 8][which] * HT_SETTING_TO_Q15;
}

static int setting_as_tone(const ht_fine_ink *fine, size_t x, int which) {
    return setting(fine, x, which) / 4;
}

/* Fills the areas and the pull, and gives what a lone dot's area adds to the threshold. A solid
 * cannot make up for its own spill, which would otherwise pile up as error. */
static int model_dot(const ht_diffuser *d, const ht_ink *ink, size_t x, int is_solid) {
    const int16_t *above = ink->dots_above + x;
    const int neighbours = (above[-d->advance] & 1) | (above[0] & 2) | (above[d->advance] & 4);
    const int alone = is_solid ? HT_ONE : ink->areas[0][neighbours];
    const int after_dot = is_solid ? HT_ONE : ink->areas[1][neighbours];
    const int share = setting(ink->fine, x, HT_FINE_AREA_SHARE);
    ink->area[0][x] = (int16_t)alone;
    ink->area[1][x] = (int16_t)after_dot;
    ink->pull[x] = (int16_t)ht_share(alone - after_dot, share);
    return ht_share(alone - HT_ONE, share) + setting_as_tone(ink->fine, x, HT_FINE_OFFSET);
}

/* Hysteresis: what it takes off the threshold on average, less what the dots above do take. */
static int16_t feedback_at(const ht_ink *ink, size_t x, int tone) {
    int16_t sum = (int16_t)ht_share(4 * tone, ht_saturate(ink->feedback));
    HT_FOR_TERMS (term, ink, HT_DOTS_ABOVE) {
        sum = ht_saturate(sum - (term->source[x] & term->weight));
    }
    return sum;
}

static uint16_t dither_at(const ht_fine_ink *fine, size_t x) {
    return (uint16_t)(fine->dither_start + x * HT_DITHER_ACROSS);
}

/* This and the next are measured from 1/2. */
static int16_t trained_threshold(const ht_diffuser *d, const ht_ink *ink, size_t x, int is_solid) {
    const ht_fine_ink *fine = ink->fine;
    const int tone = ink->tone[x];
    const uint32_t dither = dither_at(fine, x);
    const int16_t noise = (int16_t)(dither * (dither ^ fine->noise_key));
    int16_t threshold = (int16_t)(ht_share(tone - HT_ONE / 2, setting(fine, x, HT_FINE_SLOPE)) +
                                  (noise * setting_as_tone(fine, x, HT_FINE_NOISE) >> 16));
    if (d->modelled) {
        const int shadow = ht_max(tone - HT_NEARLY_SOLID, 0) << HT_SHADOW_SHIFT;
        threshold = ht_saturate(threshold - shadow + model_dot(d, ink, x, is_solid));
    }
    if (d->feeds_back)
        threshold = ht_saturate(threshold + feedback_at(ink, x, tone));
    return threshold;
}

/* A dot is due where the dither, on the scale of a dot's area, is below the tone. */
static int dither_threshold(const ht_diffuser *d, const ht_ink *ink, size_t x) {
    const int tone = ink->tone[x], area = d->modelled ? ink->area[0][x] : HT_ONE;
    const int excess = (dither_at(ink->fine, x) * area >> 16) - tone;
    return tone - HT_ONE / 2 + ht_clamp(excess, HT_DITHER_LIMIT) * (1 << HT_DITHER_SHIFT);
}

/* Whether no pixel above the block is more than one step from an area of paper or solid. Large dots
 * and hysteresis would upset the balance of the thin class, so they leave it all to the dither. */
static int holds_thin_marks(const ht_diffuser *d, const ht_ink *ink, size_t x) {
    if (d->modelled || d->feeds_back)
        return 0;
    int deepest = 0;
    for (int n = 0; n < HT_BLOCK; n++)
        deepest = ht_max(deepest, ink->fine->settled[x + n]);
    return deepest <= HT_SETTLING;
}

static int16_t class_at(const ht_diffuser *d, const ht_ink *ink, size_t x) {
    const int16_t by_tone = ht_block_class(ink->tone + x, d->modelled);
    return by_tone != HT_BLANK_CLASS && holds_thin_marks(d, ink, x) ? HT_THIN_CLASS : by_tone;
}

/* Updates `settled`, and `left` for the next pixel. It gives the dither's share of the threshold in
 * Q15: all of it at an edge, a quarter at the next pixel, and then none. */
static int settle(int16_t *settled, int *left, int is_solid) {
    const int lowest = ht_min(settled[0], ht_min(*left, settled[1]));
    const int raised = ht_saturate(lowest + HT_SETTLING);
    const int nearness = INT16_MAX - ht_saturate(2 * lowest);
    *left = settled[0];
    settled[0] = (int16_t)(is_solid ? ht_max(raised - HT_UNSETTLING, 0) : raised);
    return ht_share(nearness, nearness);
}

static void prepare(const ht_diffuser *d, const ht_ink *ink, int avoids) {
    const ht_fine_ink *fine = ink->fine;
    const int last_dot = d->simple ? ht_simple_weights_of(ink).last_dot : 0;
    int settled_left = 0, tone_left = 0; /* as they were before they were overwritten */
    for (size_t x = 0; x < d->steps; x++) {
        if (x % HT_BLOCK == 0)
            fine->classes[x / HT_BLOCK] = class_at(d, ink, x);
        const int tone = ink->tone[x], from_end = ht_min(tone, HT_ONE - tone);
        int dither_share = settle(fine->settled + x, &settled_left, !from_end);
        const int counts_as_solid = d->modelled && dither_share && tone > HT_NEARLY_SOLID;
        const int is_solid = !from_end || counts_as_solid;
        ink->value[x] = ht_saturate(ink->value[x] + tone);
        int16_t threshold = trained_threshold(d, ink, x, is_solid);
        int pull = ht_saturate((d->modelled ? ink->pull[x] : 0) + last_dot);

        int ridge = tone - (tone_left + ink->tone[x + 1] + 1) / 2;
        if (fine->classes[x / HT_BLOCK] == HT_THIN_CLASS) {
            ridge = ht_clamp(ridge, HT_THIN_RIDGE);
            dither_share = from_end < HT_PALE_MARK ? dither_share : 0;
        } else if (fine->classes[x / HT_BLOCK] >> 8 < HT_FIRST_STEADY_CLASS) {
            ridge *= 2;
        }
        threshold = ht_saturate(threshold - ht_share(ridge, HT_QUARTER));
        tone_left = tone;
        if (dither_share) {
            threshold = (int16_t)blend(threshold, dither_threshold(d, ink, x), dither_share);
            pull = blend(pull, 0, dither_share);
        }

        threshold = ht_saturate(threshold + HT_ONE / 2);
        if (avoids)
            threshold = ht_saturate(threshold - d->fine->push[x]);
        if (is_solid && d->simple)
            threshold = tone ? INT16_MIN : INT16_MAX;
        ink->threshold[x] = threshold;
        if (ink->pull)
            ink->pull[x] = (int16_t)(is_solid ? 0 : pull);
    }
}

void ht_scan_fine(const ht_diffuser *d, const ht_ink *ink, int16_t *dots) {
    /* What this pixel gets from the last and from the one before, and what the next gets. */
    int from_last = 0, from_before = 0, next_from_before = 0, dot = 0;
    size_t x = d->advance > 0 ? 0 : d->steps - 1;
    for (size_t left = d->steps; left; left--, x += (size_t)d->advance) {
        const int received = ht_saturate(ink->value[x] + from_before);
        const int value = ht_max(ht_saturate(received + from_last), HT_FINE_LOWEST);
        const int area = d->modelled ? ink->area[dot & 1][x] : HT_ONE;
        const int pull = ink->pull ? dot & ink->pull[x] : 0;
        dot = -(value > ht_saturate(ink->threshold[x] - pull));
        const int16_t error = ht_saturate(value - (dot & area));
        from_last = ht_share(error, setting(ink->fine, x, HT_FINE_AHEAD));
        from_before = next_from_before;
        next_from_before = ht_share(error, setting(ink->fine, x, HT_FINE_AHEAD + 1));
        ink->error[x] = error;
        dots[x] = (int16_t)dot;
    }
}

static void fill_weights(const ht_diffuser *d, const ht_ink *ink) {
    for (size_t x = 0; x < d->steps; x++)
        for (int n = 0; n < 2; n++)
            ink->weights[n][x] = (int16_t)setting(ink->fine, x, HT_FINE_AHEAD + n);
}

/* Adds what a block gives to one row below. `first` is where that row's weights are in the table.
 * The sums wrap, so that their order does not matter. */
static void give_to_row(const ht_diffuser *d, const ht_ink *ink, size_t x, int first,
                        int16_t *row) {
    const int16_t *errors = ink->error + x;
    for (int tap = 0; tap < 5; tap++) {
        const int weight = setting(ink->fine, x, first + tap);
        int16_t *to = row + x + (tap - 2) * d->advance;
        for (int n = 0; n < HT_BLOCK; n++)
            to[n] = (int16_t)(to[n] + ht_share(errors[n], weight));
    }
}

static void spread(const ht_diffuser *d, const ht_ink *ink) {
    int16_t *far_error = ink->fine->far_error;
    memcpy(ink->value, far_error, d->steps * sizeof *far_error);
    memset(far_error, 0, d->steps * sizeof *far_error);
    for (size_t x = 0; x < d->steps; x += HT_BLOCK) {
        give_to_row(d, ink, x, HT_FINE_BELOW, ink->value);
        give_to_row(d, ink, x, HT_FINE_FAR_BELOW, far_error);
    }
}

static void fill_fade(const ht_diffuser *d) {
    for (size_t x = 0; x < d->steps; x++) {
        int room = HT_FADE_END;
        for (const ht_ink *ink = d->inks; ink < d->inks + d->format.inks; ink++)
            room -= ink->fine->is_idle ? 0 : ink->tone[x];
        d->fine->fade[x] = (int16_t)(ht_min(ht_max(room, 0), HT_FADE_WIDTH) * HT_FADE_SLOPE);
    }
}

static void fill_push(const ht_diffuser *d, const ht_other_ink *others, size_t count) {
    for (size_t x = 0; x < d->steps; x++) {
        int16_t sum = 0;
        for (size_t n = 0; n < count; n++)
            sum = ht_saturate(sum + ht_share(others[n].error[x], others[n].share));
        d->fine->push[x] = (int16_t)ht_share(sum, d->fine->fade[x]);
    }
}

const ht_fine_kernels ht_fine_kernels_scalar = {prepare, fill_weights, spread, fill_fade,
                                                fill_push};
