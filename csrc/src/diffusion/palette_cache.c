/* The tables for many colours. Comparing all of them with each pixel is slow even in vectors, so
 * the nearest is found once for each cell of a grid. The error makes up for the grid's coarseness.
 */
#include <stdlib.h>

#include "diffusion/palette.h"

ht_choice_cache ht_lay_out_choice_cache(const ht_diffuser_options *options, ht_arena *arena) {
    const int side = options->cache_choices == HT_EVEN_GRID ? HT_EVEN_STEPS : HT_LIGHT_STEPS;
    const size_t cells = (size_t)(side * side * side) + HT_OWN_CELLS + HT_MAX_COLOURS;
    ht_choice_cache cache = {.side = side};
    cache.steps = ht_arena_take(arena, HT_ONE + 1, 1);
    cache.choices = ht_arena_take(arena, cells, 1);
    cache.first_links = ht_arena_take(arena, 1 << HT_HASH_BITS, sizeof *cache.first_links);
    cache.links = ht_arena_take(arena, options->format.levels + 1, sizeof *cache.links);
    return cache;
}

/* ---- The grid ------------------------------------------------------------------------------- */

/* How fine the grid is at a value. In linear light, colours crowd together near black, so this has
 * a peak there, on top of an even floor. The numbers were found by trial. */
static int32_t density(const ht_palette *palette, int value) {
    enum { PEAK_SCALE = 1 << 20, PEAK_WIDTH = HT_ONE / 32, FLOOR = 128 };
    const int from_black = abs(value - palette->darkest);
    return PEAK_SCALE / (from_black + PEAK_WIDTH) + FLOOR;
}

/* Cuts the scale into steps that each hold an equal part of the density. */
static void fill_steps_for_light(ht_palette *palette) {
    int32_t total = 0, sum = 0;
    for (int value = 0; value <= HT_ONE; value++)
        total += density(palette, value);
    const int32_t per_step = total / HT_LIGHT_STEPS + 1;
    for (int value = 0; value <= HT_ONE; value++) {
        palette->cache.steps[value] = (uint8_t)(sum / per_step);
        sum += density(palette, value);
    }
}

static void fill_grid(ht_palette *palette) {
    ht_choice_cache *cache = &palette->cache;
    if (cache->side == HT_EVEN_STEPS)
        for (int value = 0; value <= HT_ONE; value++)
            cache->steps[value] = (uint8_t)(value >> HT_EVEN_SHIFT);
    else
        fill_steps_for_light(palette);
    for (int value = 0, step_start = 0; value <= HT_ONE; value++) {
        if (value > 0 && cache->steps[value] != cache->steps[value - 1])
            step_start = value;
        cache->middles[cache->steps[value]] = (int16_t)((step_start + value) / 2);
    }
}

/* ---- The choices ---------------------------------------------------------------------------- */

typedef struct candidates {
    size_t count;
    uint8_t indices[HT_MAX_COLOURS];
} candidates;

static const int16_t *nearest_to(const ht_palette *palette, const candidates *among,
                                 const int place[3]) {
    const int16_t *nearest = NULL;
    int32_t least = INT32_MAX;
    for (size_t n = 0; n < among->count; n++) {
        const int16_t *colour = ht_channels_of(palette, among->indices[n]);
        const int a = colour[0] - place[0], b = colour[1] - place[1], c = colour[2] - place[2];
        const int32_t square = a * a + b * b + c * c;
        nearest = square < least ? colour : nearest;
        least = square < least ? square : least;
    }
    return nearest;
}

/* Drops each colour that loses, all over a cube of cells, to the one nearest its centre. Its best
 * chance is at the corner that lies furthest its way. */
static void narrow_down(const ht_palette *palette, const candidates *from, const int first[3],
                        int side, candidates *kept) {
    int low[3], high[3], centre[3];
    for (int n = 0; n < 3; n++) {
        low[n] = palette->cache.middles[first[n]];
        high[n] = palette->cache.middles[first[n] + side - 1];
        centre[n] = (low[n] + high[n]) / 2;
    }
    const int16_t *favourite = nearest_to(palette, from, centre);
    size_t count = 0;
    for (size_t at = 0; at < from->count; at++) {
        const int16_t *colour = ht_channels_of(palette, from->indices[at]);
        int32_t further = 0; /* in squared distance */
        for (int n = 0; n < 3; n++) {
            const int lead = colour[n] - favourite[n], corner = lead > 0 ? high[n] : low[n];
            further += lead * (colour[n] + favourite[n] - 2 * corner);
        }
        kept->indices[count] = from->indices[at];
        count += further < 1 << HT_RANK_DISTANCE_SHIFT; /* a rank cannot tell closer ones apart */
    }
    kept->count = count;
}

/* Halves a cube until its parts are boxes. */
static void fill_cube(const ht_diffuser *d, const candidates *from, const int first[3], int side) {
    const ht_choice_cache *cache = &d->palette->cache;
    candidates kept;
    narrow_down(d->palette, from, first, side, &kept);
    if (side == HT_BOX) {
        const int16_t *middles = cache->middles;
        const ht_box box = {{middles + first[0], middles + first[1], middles + first[2]},
                            cache->choices + (first[0] * cache->side + first[1]) * cache->side +
                                first[2]};
        HT_PICK_TIER(ht_palette_kernels, d->tier)
            ->fill_box(d->palette, box, kept.indices, kept.count);
        return;
    }
    for (int part = 0, half = side / 2; part < 8; part++) {
        const int corner[3] = {first[0] + (part >> 2) * half, first[1] + (part >> 1 & 1) * half,
                               first[2] + (part & 1) * half};
        fill_cube(d, &kept, corner, half);
    }
}

static void fill_cells(const ht_diffuser *d) {
    enum { CUBE = 2 * HT_BOX }; /* both grids are a whole number of these */
    const int side = d->palette->cache.side;
    candidates all = {.count = d->format.levels};
    for (size_t index = 0; index < all.count; index++)
        all.indices[index] = (uint8_t)index;
    for (int a = 0; a < side; a += CUBE)
        for (int b = 0; b < side; b += CUBE)
            for (int c = 0; c < side; c += CUBE)
                fill_cube(d, &all, (const int[3]){a, b, c}, CUBE);
}

/* Of two grays that are as near, the first counts. */
static void fill_gray_cells(const ht_diffuser *d, uint8_t *choices) {
    const int16_t *grays = d->palette->by_channel;
    for (size_t index = 0, earlier = 0; index < d->format.levels; index++) {
        if (!ht_colour_at(d, index)->is_gray)
            continue;
        /* The values that it wins lie together, round its own. */
        for (int direction = -1; direction <= 1; direction += 2)
            for (int value = grays[index] + (direction > 0); value >= 0 && value <= HT_ONE;
                 value += direction) {
                if (earlier && abs(grays[index] - value) >= abs(grays[choices[value]] - value))
                    break;
                choices[value] = (uint8_t)index;
            }
        earlier++;
    }
}

/* From the last colour back, so that the first of equal colours is the one found. */
static void fill_hash_chains(const ht_diffuser *d) {
    const ht_choice_cache *cache = &d->palette->cache;
    cache->links[0][0] = -1;
    for (size_t link = d->format.levels; link; link--) {
        const int16_t *colour = ht_channels_of(d->palette, link - 1);
        uint16_t *first = cache->first_links + ht_hash_colour(colour);
        memcpy(cache->links[link], colour, 3 * sizeof *colour);
        cache->links[link][HT_NEXT_LINK] = (int16_t)*first;
        cache->links[link][HT_OWN_LINK] = (int16_t)link;
        *first = (uint16_t)link;
    }
}

/* Whether all that a pixel gets along the row is a fixed share of the last error, and the kernel
 * has no noise of its own. */
static int has_plain_thresholds(const ht_diffuser *d) {
    int plain = !d->palette->spacing;
    for (int n = 0; n < 3; n++) {
        const ht_terms beside = d->inks[n].terms[HT_ERROR_BESIDE];
        plain &= beside.end - beside.begin == 1 && beside.begin->dx == 1 &&
                 beside.begin->weight_plane == HT_NO_PLANE;
    }
    return plain;
}

void ht_fill_choice_cache(const ht_diffuser *d) {
    ht_choice_cache *cache = &d->palette->cache;
    uint8_t *after_grid = cache->choices + cache->side * cache->side * cache->side;
    fill_grid(d->palette);
    fill_cells(d);
    if (d->keeps_grays)
        fill_gray_cells(d, after_grid);
    for (size_t index = 0; index < d->format.levels; index++)
        after_grid[HT_OWN_CELLS + index] = (uint8_t)index;
    fill_hash_chains(d);
    cache->ignores_thresholds = has_plain_thresholds(d);
}
