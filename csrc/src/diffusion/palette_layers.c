/* The dot-overlap model for a palette. Each of its layers goes through the model of one ink. */
#include "diffusion/palette.h"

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

static int32_t squared_contrast(const ht_diffuser *d, size_t index) {
    const int16_t *colour = ht_channels_of(d->palette, index), *paper = paper_of(d);
    int32_t sum = 0;
    for (int n = 0; n < 3; n++)
        sum += (colour[n] - paper[n]) * (colour[n] - paper[n]);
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
        for (int n = 0; n < 3; n++)
            layer->change[n] = (int16_t)((colour[n] - lighter[n]) * INT16_MAX / HT_ONE);
        const int32_t stake = squared_contrast(d, index) - squared_contrast(d, index + 1);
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

/* As for one ink, a balanced threshold cancels most of a lone dot's shift in pale tones, and none
 * of it at solid. The tone is judged by the sum of the channels. */
static void start_thresholds(const ht_diffuser *d, size_t index) {
    const ht_ink *dots = &d->palette->layers[index].dots;
    const int16_t *colour = ht_channels_of(d->palette, index), *paper = paper_of(d);
    const int16_t paper_sum = (int16_t)(paper[0] + paper[1] + paper[2]);
    const int16_t range =
        (int16_t)ht_within(paper_sum - colour[0] - colour[1] - colour[2], HT_ONE / 16, 3 * HT_ONE);
    const int16_t gain = (int16_t)((1 << 23) / range); /* to a share of the range, in Q8 of Q15 */
    const int16_t shift = (int16_t)(d->balanced ? ht_area_shift(dots->areas[0][0]) * 15 / 16 : 0);
    const int16_t *a = d->inks[0].tone, *b = d->inks[1].tone, *c = d->inks[2].tone;
    int16_t *restrict threshold = dots->threshold;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const int16_t darker = (int16_t)(paper_sum - a[i] - b[i] - c[i]);
        const int16_t inked = darker < 0 ? 0 : darker < range ? darker : (int16_t)(range - 1);
        const int16_t share = (int16_t)(inked * gain >> 8);
        const int16_t square = (int16_t)ht_share(share, share);
        threshold[i] = (int16_t)(ht_share(shift, square) - shift);
    }
}

void ht_model_layers(const ht_diffuser *d) {
    for (size_t index = 0; index + 1 < d->format.levels; index++) {
        const ht_ink *dots = &d->palette->layers[index].dots;
        load_layer(d, index);
        start_thresholds(d, index);
        ht_stages(d)->model_dots(d, dots);
        ht_clear_beyond(d, dots->stripes);
    }
}
