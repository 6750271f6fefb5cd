/* The tables of a diffuser that chooses among colours, and the steps of its row. */
#include "diffusion/palette.h"

#include <stdlib.h>

enum { MOST_ERROR = 3 * HT_ONE }; /* with a tone added, it still fits 16 bits */

void ht_lay_out_palette(ht_diffuser *d, const ht_diffuser_options *options, ht_arena *arena) {
    const size_t count = d->format.levels, inks = d->format.inks;
    ht_palette palette = {.pitch = inks == 3 ? 4 : inks};
    d->palette = ht_arena_take(arena, 1, sizeof palette);
    palette.channels = ht_arena_take(arena, count * palette.pitch + 8, sizeof(int16_t));
    palette.by_channel = ht_arena_take(arena, inks * HT_MAX_COLOURS, sizeof(int16_t));
    palette.colours = ht_arena_take(arena, count, sizeof(ht_colour) + inks * sizeof(int32_t));
    palette.exact = ht_take_planes(d, arena, 1);
    if (d->lanes > 1)
        palette.rules = ht_take_planes(d, arena, 1);
    if (d->caches_choices)
        palette.cache = ht_lay_out_choice_cache(options, arena);
    if (d->reads_colours)
        palette.darkness_above = ht_take_planes(d, arena, 1);
    if (options->rho) {
        palette.mask = ht_take_planes(d, arena, 1);
        palette.layers = ht_lay_out_layers(d, arena);
    }
    if (d->palette)
        *d->palette = palette;
}

static int32_t in_both_halves(int value) { return (int32_t)((uint16_t)value * 0x10001u); }

/* The nearest colour c to a value v has the highest v.c - c.c / 2, with both measured from 1/2.
 * That score is linear in v, so it costs one multiplication a channel. */
static void fill_colour(const ht_diffuser *d, size_t index, const uint16_t *samples) {
    const uint32_t inks = d->format.inks;
    int16_t *channels = d->palette->channels + index * d->palette->pitch;
    ht_colour *colour = (ht_colour *)ht_colour_at(d, index);
    /* More channels need more room in a 16-bit score, and so do larger errors. */
    const int scale = inks > 4 || d->reads_colours ? 2 : 8;
    int32_t scaled_square = 0;
    uint32_t key = 0;
    colour->is_gray = -1;
    for (uint32_t ink = 0; ink < inks; ink++) {
        channels[ink] = ht_to_fixed(samples[ink]);
        d->palette->by_channel[ink * HT_MAX_COLOURS + index] = channels[ink];
        const int centred = channels[ink] - HT_ONE / 2, weight = centred * scale;
        colour->weights[ink] = in_both_halves(weight);
        colour->is_gray &= -(channels[ink] == channels[0]);
        scaled_square += weight * centred;
        key = (key + (uint32_t)channels[ink]) * HT_KEY_FACTOR;
    }
    if (inks == 3)
        channels[3] = (int16_t)index;
    colour->start =
        in_both_halves(-(scaled_square >> 17)); /* halved, and shifted like the products */
    colour->key = in_both_halves((int)(key & 0xFFFF));
}

/* From one colour to each, by Chebyshev's measure: the largest difference in any channel. */
static void find_distances(const ht_diffuser *d, size_t index, int16_t *restrict distances) {
    const size_t count = d->format.levels;
    memset(distances, 0, count * sizeof *distances);
    for (size_t ink = 0; ink < d->format.inks; ink++) {
        const int16_t *channel = d->palette->by_channel + ink * HT_MAX_COLOURS;
        for (size_t other = 0; other < count; other++) {
            const int16_t difference = (int16_t)abs((int16_t)(channel[other] - channel[index]));
            distances[other] = difference > distances[other] ? difference : distances[other];
        }
    }
}

/* The mean distance from a colour to the nearest different one. */
int16_t ht_mean_spacing(const ht_diffuser *d, int only_grays) {
    int16_t counted[HT_MAX_COLOURS], distances[HT_MAX_COLOURS];
    const size_t colours = d->format.levels;
    for (size_t index = 0; index < colours; index++)
        counted[index] = (int16_t)(only_grays ? ht_colour_at(d, index)->is_gray : -1);
    int32_t sum = 0, count = 0;
    for (size_t index = 0; index < colours; index++) {
        if (!counted[index])
            continue;
        find_distances(d, index, distances);
        int16_t nearest = HT_ONE;
        for (size_t other = 0; other < colours; other++) {
            const int16_t step = distances[other] & counted[other];
            const int16_t unless_equal = step ? step : HT_ONE;
            nearest = unless_equal < nearest ? unless_equal : nearest;
        }
        sum += nearest;
        count++;
    }
    return (int16_t)(sum / count);
}

static void find_gray_range(const ht_diffuser *d) {
    ht_palette *palette = d->palette;
    int darkest = d->keeps_grays ? HT_ONE : 0, lightest = d->keeps_grays ? 0 : HT_ONE;
    for (size_t index = 0; index < d->format.levels; index++) {
        const int gray = palette->by_channel[index];
        if (ht_colour_at(d, index)->is_gray) {
            darkest = gray < darkest ? gray : darkest;
            lightest = gray > lightest ? gray : lightest;
        }
    }
    palette->darkest = (int16_t)darkest;
    palette->span = (int16_t)(lightest > darkest ? lightest - darkest : 1);
}

/* Error that no near colour can cancel would grow until it chose a far one. So among many colours
 * it is limited to a little over twice their spacing. Gray pixels have only the grays, which may be
 * far apart. Hysteresis and large dots both need room for more. */
static void limit_errors(const ht_diffuser *d) {
    ht_palette *palette = d->palette;
    const int limit =
        d->caches_choices ? ht_clamp(2 * ht_mean_spacing(d, 0) + HT_ONE / 16, HT_ONE) : HT_ONE;
    const int room = d->reads_colours ? MOST_ERROR / HT_ONE : 1;
    palette->error_limit = (int16_t)(limit * room);
    palette->gray_error_limit = (int16_t)(HT_ONE * room);
}

void ht_fill_palette(const ht_diffuser *d, const ht_diffuser_options *options) {
    ht_palette *palette = d->palette;
    for (size_t index = 0; index < d->format.levels; index++)
        fill_colour(d, index, options->palette + index * d->format.inks);
    find_gray_range(d);
    limit_errors(d);
    if (d->balanced || d->variation == HT_ZHOU_FANG)
        palette->spacing = ht_mean_spacing(d, d->keeps_grays);
    if (d->caches_choices)
        ht_fill_choice_cache(d);
    for (uint32_t channel = 0; channel < 3 && d->reads_colours; channel++)
        for (int dy = 0; dy < 2; dy++)
            palette->pulls[dy][channel] = ht_palette_pull(options, channel, dy);
    if (palette->layers)
        ht_fill_layers(d);
}

void ht_reset_palette(const ht_diffuser *d) {
    ht_clear_planes(d, d->palette->exact, 1);
    if (d->palette->layers)
        ht_reset_layers(d);
}

void ht_scale_to_palette(const ht_diffuser *d, int16_t *threshold) {
    const int16_t scale = (int16_t)(d->palette->spacing * INT16_MAX / HT_ONE); /* Q15 */
    const int16_t middle = HT_MIDDLE_THRESHOLD;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++)
        threshold[i] = (int16_t)(middle + ht_share(threshold[i] - middle, scale));
}

/* The scan may overwrite the row above, so this comes first. */
static void keep_darkness_above(const ht_diffuser *d) {
    int16_t *kept = d->palette->darkness_above;
    memcpy(kept, d->inks[1].dots_above, d->steps * d->lanes * sizeof *kept);
}

void ht_choose_colours(const ht_diffuser *d) {
    const ht_palette_kernels *kernels = HT_PICK_TIER(ht_palette_kernels, d->tier);
    kernels->find_exact_colours(d);
    if (d->quiets_mask)
        ht_clear_beyond(d, d->palette->exact);
    if (d->reads_colours)
        keep_darkness_above(d);
    if (d->palette->layers)
        ht_model_layers(d);
    kernels->scan(d);
}
