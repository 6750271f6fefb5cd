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
        .few = ht_arena_take(arena, 8 * inks, sizeof(int16_t)),
        .pairs = ht_arena_take(arena, d->caches_choices ? 4 * 256 : 0, sizeof(int16_t)),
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

static int32_t doubled(int value) { return (int32_t)((uint16_t)value * 0x10001u); }

static void describe(const ht_diffuser *d, size_t index) {
    const uint32_t inks = d->format.inks;
    const int16_t *channels = d->palette->channels + index * inks;
    ht_colour *colour = (ht_colour *)ht_colour_at(d, index);
    int32_t handicap = 0;
    uint32_t key = 0;
    colour->is_gray = -1;
    for (uint32_t ink = 0; ink < inks; ink++) {
        const int centred = channels[ink] - HT_ONE / 2, pull = centred * (inks > 4 ? 2 : 8);
        colour->pulls[ink] = doubled(pull);
        colour->is_gray &= -(channels[ink] == channels[0]);
        if (index < 8)
            d->palette->few[8 * ink + index] = channels[ink];
        handicap += pull * centred;
        key = (key + (uint32_t)channels[ink]) * HT_KEY_FACTOR;
    }
    colour->start = doubled(-(handicap >> 17));
    colour->key = doubled((int)(key & 0xFFFF));
}

/* The mean step to the nearest other colour, in the channel where that is longest. */
int16_t ht_mean_spacing(const ht_diffuser *d, int only_grays) {
    const size_t inks = d->format.inks;
    const int16_t *channels = d->palette->channels;
    int32_t sum = 0, count = 0;
    for (size_t index = 0; index < d->format.levels; index++) {
        if (only_grays && !ht_colour_at(d, index)->is_gray)
            continue;
        int nearest = HT_ONE;
        for (size_t other = 0; other < d->format.levels; other++) {
            int step = 0;
            for (size_t ink = 0; ink < inks; ink++) {
                const int along = abs(channels[index * inks + ink] - channels[other * inks + ink]);
                step = along > step ? along : step;
            }
            if (step && step < nearest && (!only_grays || ht_colour_at(d, other)->is_gray))
                nearest = step;
        }
        sum += nearest;
        count++;
    }
    return (int16_t)(sum / count);
}

void ht_fill_palette(const ht_diffuser *d, const uint16_t *colours) {
    ht_palette *palette = d->palette;
    const size_t inks = d->format.inks;
    for (size_t n = 0; n < d->format.levels * inks; n++)
        palette->channels[n] = ht_to_fixed(colours[n]);
    int darkest = d->keeps_grays ? HT_ONE : 0, lightest = d->keeps_grays ? 0 : HT_ONE;
    for (size_t index = 0; index < d->format.levels; index++) {
        describe(d, index);
        const int gray = palette->channels[index * inks];
        if (ht_colour_at(d, index)->is_gray) {
            darkest = gray < darkest ? gray : darkest;
            lightest = gray > lightest ? gray : lightest;
        }
    }
    palette->darkest = (int16_t)darkest;
    palette->span = (int16_t)(lightest > darkest ? lightest - darkest : 1);
    if (d->caches_choices)
        ht_fill_palette_cache(d);
    if (d->balanced || d->variation == HT_ZHOU_FANG)
        palette->spacing = ht_mean_spacing(d, d->keeps_grays);
}

void ht_scale_to_palette(const ht_diffuser *d, int16_t *threshold) {
    const int16_t scale = (int16_t)(d->palette->spacing * 32767 / HT_ONE), middle = HT_ONE / 2 - 1;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++)
        threshold[i] = (int16_t)(middle + ht_share(threshold[i] - middle, scale));
}
