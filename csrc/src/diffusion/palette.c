/* The tables of a diffuser that chooses among colours. */
#include <stdlib.h>

#include "diffusion/diffuser.h"

void ht_lay_out_palette(ht_diffuser *d, int16_t *exact, ht_arena *arena) {
    const size_t count = d->format.levels, inks = d->format.inks;
    const size_t cells = HT_CACHE_STEPS * HT_CACHE_STEPS * HT_CACHE_STEPS;
    d->palette = ht_arena_take(arena, 1, sizeof *d->palette);
    const ht_palette palette = {
        .channels = ht_arena_take(arena, count * inks + HT_MAX_INKS, sizeof(int16_t)),
        .colours = ht_arena_take(arena, count, sizeof(ht_colour) + inks * sizeof(int32_t)),
        .exact = exact,
        .first_eight = ht_arena_take(arena, 8 * inks, sizeof(int16_t)),
        .pairs =
            ht_arena_take(arena, d->caches_choices ? 2 * HT_THIRD_CHANNEL : 0, sizeof(int16_t)),
        .first_with_hash =
            ht_arena_take(arena, d->caches_choices ? HT_COLOUR_HASHES : 0, sizeof(uint16_t)),
        .next_with_hash = ht_arena_take(arena, d->caches_choices ? count : 0, sizeof(uint16_t)),
        .steps = ht_arena_take(arena, d->caches_choices ? HT_ONE + 1 : 0, 1),
        .choices =
            ht_arena_take(arena, d->caches_choices ? cells + HT_ONE + 1 : 0, sizeof(uint16_t)),
    };
    if (d->palette)
        *d->palette = palette;
}

static int32_t in_both_halves(int value) { return (int32_t)((uint16_t)value * 0x10001u); }

/* The nearest colour c to a value v has the highest v.c - c.c / 2, with both measured from 1/2.
 * That score is linear in v, so it costs one multiplication a channel. */
static void fill_colour(const ht_diffuser *d, size_t index) {
    const uint32_t inks = d->format.inks;
    const int16_t *channels = d->palette->channels + index * inks;
    ht_colour *colour = (ht_colour *)ht_colour_at(d, index);
    const int scale = inks > 4 ? 2 : 8; /* more channels need more room in a 16-bit score */
    int32_t scaled_square = 0;
    uint32_t key = 0;
    colour->is_gray = -1;
    for (uint32_t ink = 0; ink < inks; ink++) {
        const int centred = channels[ink] - HT_ONE / 2, weight = centred * scale;
        colour->weights[ink] = in_both_halves(weight);
        colour->is_gray &= -(channels[ink] == channels[0]);
        if (index < 8)
            d->palette->first_eight[8 * ink + index] = channels[ink];
        scaled_square += weight * centred;
        key = (key + (uint32_t)channels[ink]) * HT_KEY_FACTOR;
    }
    colour->start =
        in_both_halves(-(scaled_square >> 17)); /* halved, and shifted like the products */
    colour->key = in_both_halves((int)(key & 0xFFFF));
}

/* The Chebyshev distance: the largest difference in any channel. */
static int distance(const ht_diffuser *d, size_t index, size_t other) {
    const size_t inks = d->format.inks;
    const int16_t *channels = d->palette->channels;
    int largest = 0;
    for (size_t ink = 0; ink < inks; ink++) {
        const int difference = abs(channels[index * inks + ink] - channels[other * inks + ink]);
        largest = difference > largest ? difference : largest;
    }
    return largest;
}

/* The mean distance from a colour to the nearest different one. */
int16_t ht_mean_spacing(const ht_diffuser *d, int only_grays) {
    int32_t sum = 0, count = 0;
    for (size_t index = 0; index < d->format.levels; index++) {
        if (only_grays && !ht_colour_at(d, index)->is_gray)
            continue;
        int nearest = HT_ONE;
        for (size_t other = 0; other < d->format.levels; other++) {
            const int step = distance(d, index, other);
            if (step && step < nearest && (!only_grays || ht_colour_at(d, other)->is_gray))
                nearest = step;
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
        const int gray = palette->channels[index * d->format.inks];
        if (ht_colour_at(d, index)->is_gray) {
            darkest = gray < darkest ? gray : darkest;
            lightest = gray > lightest ? gray : lightest;
        }
    }
    palette->darkest = (int16_t)darkest;
    palette->span = (int16_t)(lightest > darkest ? lightest - darkest : 1);
}

void ht_fill_palette(const ht_diffuser *d, const uint16_t *colours) {
    ht_palette *palette = d->palette;
    const size_t inks = d->format.inks;
    for (size_t n = 0; n < d->format.levels * inks; n++)
        palette->channels[n] = ht_to_fixed(colours[n]);
    for (size_t index = 0; index < d->format.levels; index++)
        fill_colour(d, index);
    find_gray_range(d);
    if (d->caches_choices)
        ht_fill_palette_cache(d);
    if (d->balanced || d->variation == HT_ZHOU_FANG)
        palette->spacing = ht_mean_spacing(d, d->keeps_grays);
}

void ht_scale_to_palette(const ht_diffuser *d, int16_t *threshold) {
    const int16_t scale = (int16_t)(d->palette->spacing * INT16_MAX / HT_ONE); /* Q15 */
    const int16_t middle = HT_MIDDLE_THRESHOLD;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++)
        threshold[i] = (int16_t)(middle + ht_share(threshold[i] - middle, scale));
}
