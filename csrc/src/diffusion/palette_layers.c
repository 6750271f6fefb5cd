/* The dot-overlap model for a palette. Each of its layers goes through the model of one ink. */
#include "diffusion/palette.h"

enum { ONE_IN_Q12 = 4096 };

ht_layer *ht_lay_out_layers(const ht_diffuser *d, ht_arena *arena) {
    const size_t count = d->format.levels - 1;
    ht_layer *layers = ht_arena_take(arena, count, sizeof *layers);
    int16_t *tone = ht_take_planes(d, arena, 1), *dots_above = ht_take_planes(d, arena, 1);
    for (size_t n = 0; n < count; n++) {
        ht_ink dots = {.tone = tone, .dots = dots_above, .dots_above = dots_above};
        int16_t **own_planes[] = {&dots.threshold, &dots.area[0], &dots.area[1],
                                  &dots.pull,      &dots.stripes, &dots.dots_earlier};
        for (size_t plane = 0; plane < sizeof own_planes / sizeof *own_planes; plane++)
            *own_planes[plane] = ht_take_planes(d, arena, 1);
        if (layers)
            layers[n].dots = dots;
    }
    return layers;
}

static const int16_t *paper_of(const ht_diffuser *d) {
    return ht_channels_of(d->palette, d->format.levels - 1);
}

static int32_t squared_distance(const int16_t *colour, const int16_t *other) {
    int32_t sum = 0;
    for (int n = 0; n < 3; n++)
        sum += (colour[n] - other[n]) * (colour[n] - other[n]);
    return sum;
}

/* A colour's layers all rise alike where it lies alone on paper. Their stakes then add up to its
 * squared contrast, which moves the border between the two just as one ink's threshold moves. */
void ht_fill_layers(const ht_diffuser *d) {
    for (size_t index = 0; index + 1 < d->format.levels; index++) {
        ht_layer *layer = &d->palette->layers[index];
        const int16_t *colour = ht_channels_of(d->palette, index);
        const int16_t *lighter = ht_channels_of(d->palette, index + 1);
        memcpy(layer->dots.areas, d->inks->areas, sizeof layer->dots.areas);
        const int32_t squared_step = squared_distance(colour, lighter) / HT_ONE + 1;
        for (int n = 0; n < 3; n++) {
            layer->change[n] = (int16_t)((colour[n] - lighter[n]) * INT16_MAX / HT_ONE);
            layer->axis[n] = ht_saturate((colour[n] - lighter[n]) * ONE_IN_Q12 / squared_step);
        }
        const int32_t stake =
            squared_distance(colour, paper_of(d)) - squared_distance(lighter, paper_of(d));
        layer->stake = (int16_t)(stake / HT_ONE);
    }
}

void ht_reset_layers(const ht_diffuser *d) {
    for (size_t index = 0; index + 1 < d->format.levels; index++) {
        const ht_ink *dots = &d->palette->layers[index].dots;
        ht_clear_planes(d, dots->stripes, 1);
        ht_clear_planes(d, dots->dots_earlier, 1);
    }
}

/* Where a pixel is exactly one of the layer's colours, the layer is solid. */
static void load_layer(const ht_diffuser *d, size_t index) {
    const ht_ink *dots = &d->palette->layers[index].dots;
    const int16_t *exact = d->palette->exact, *darkness = d->palette->darkness_above;
    const uint16_t last = (uint16_t)index;
    const int16_t least_darkness = (int16_t)(d->format.levels - 1 - index);
    int16_t *restrict tone = dots->tone, *restrict above = dots->dots;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        tone[i] = (uint16_t)exact[i] <= last ? HT_ONE : 0;
        above[i] = darkness[i] >= least_darkness ? -1 : 0;
    }
    ht_fill_halos(d, above);
}

/* Roughly the share of the page that the layer should cover. It is exact for black, red and white.
 */
static void estimate_coverage(const ht_diffuser *d, size_t index, int16_t *restrict coverage) {
    const int16_t *axis = d->palette->layers[index].axis;
    const int16_t *lighter = ht_channels_of(d->palette, index + 1);
    const int16_t *a = d->inks[0].tone, *b = d->inks[1].tone, *c = d->inks[2].tone;
    const int32_t origin = lighter[0] * axis[0] + lighter[1] * axis[1] + lighter[2] * axis[2];
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const int32_t along = a[i] * axis[0] + b[i] * axis[1] + c[i] * axis[2] - origin;
        coverage[i] = (int16_t)ht_within(along / ONE_IN_Q12, 0, HT_ONE);
    }
}

/* With a factor in Q15. It stays in 16 bits, which compilers vectorise best. */
static int16_t product(int16_t a, int16_t b) { return (int16_t)(2 * (int16_t)(a * b >> 16)); }

/* The terms that balance.c gives one ink. Most of a lone dot's shift is cancelled in pale tones,
 * and none of it at solid. In shadows, where holes would come in patches, the mask places them.
 * Where the layer should be solid it places none, even if the layers above would cover them. */
static void balance_layer(const ht_diffuser *d, size_t index, const int16_t *restrict mask) {
    enum {
        SHADOWS = HT_ONE / 2 + HT_BEND,
        LAST_PART = 32 /* of the scale, over which the mask gives way */
    };
    const ht_ink *dots = &d->palette->layers[index].dots;
    const int16_t shift = (int16_t)(ht_area_shift(dots->areas[0][0]) * 15 / 16);
    const int16_t deepest_drop = (int16_t)(HT_SHADOW_DROP + shift);
    int16_t *restrict threshold = dots->threshold;
    estimate_coverage(d, index, threshold);
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const int16_t x = (int16_t)(4 * threshold[i]); /* about Q15, as `depth` is */
        const int16_t past_bend = (int16_t)(threshold[i] > SHADOWS ? threshold[i] - SHADOWS : 0);
        const int16_t depth = (int16_t)(past_bend * (INT16_MAX / (HT_ONE - SHADOWS)));
        const int16_t solidity =
            (int16_t)(HT_ONE - LAST_PART * ht_clamp(HT_ONE - threshold[i], HT_ONE / LAST_PART));
        const int16_t weight = (int16_t)(4 * (solidity > mask[i] ? solidity : mask[i]));
        const int16_t drop = product(product(depth, weight), deepest_drop);
        threshold[i] = (int16_t)(product(product(x, x), shift) - shift - drop);
    }
}

void ht_model_layers(const ht_diffuser *d) {
    int16_t *mask = d->palette->mask;
    if (d->balanced) {
        ht_lay_mask(d, 0, (uint8_t *)d->staged);
        ht_stages(d)->load(d, (ht_run){(const uint8_t *)d->staged, 8, 0}, mask);
    }
    for (size_t index = 0; index + 1 < d->format.levels; index++) {
        const ht_ink *dots = &d->palette->layers[index].dots;
        load_layer(d, index);
        if (d->balanced)
            balance_layer(d, index, mask);
        else
            memset(dots->threshold, 0, d->steps * d->lanes * sizeof *dots->threshold);
        ht_stages(d)->model_dots(d, dots);
        ht_clear_beyond(d, dots->stripes);
    }
}
