/* The scan for many colours. Comparing all of them with each pixel is slow even in vectors, so the
 * nearest is found once for each cell of a grid. The error makes up for the grid's coarseness. */
#include <stdlib.h>

#include "diffusion/diffuser.h"

enum { STEPS = HT_CACHE_STEPS, CELLS = STEPS * STEPS * STEPS };

/* How fine the grid is at a value. In linear light, colours crowd together near black, so this has
 * a peak there, on top of an even floor. The numbers were found by trial. */
static int32_t density(const ht_diffuser *d, int value) {
    enum { PEAK_SCALE = 1 << 20, PEAK_WIDTH = HT_ONE / 32, FLOOR = 128 };
    const int from_black = abs(value - d->palette->darkest);
    return PEAK_SCALE / (from_black + PEAK_WIDTH) + FLOOR;
}

HT_INLINE uint32_t hash(const int16_t channels[3]) {
    return (uint32_t)(channels[0] + 5 * channels[1] + 67 * channels[2]) % HT_COLOUR_HASHES;
}

/* The colour that a tone equals, or -1. */
HT_INLINE int exact_colour(const ht_palette *palette, const int16_t tone[3]) {
    for (int link = palette->first_with_hash[hash(tone)]; link;
         link = palette->next_with_hash[link - 1]) {
        const int16_t *channels = palette->channels + 3 * (link - 1);
        if (channels[0] == tone[0] && channels[1] == tone[1] && channels[2] == tone[2])
            return link - 1;
    }
    return -1;
}

/* Cuts the scale into steps that each hold an equal part of the density. */
static void fill_grid(const ht_diffuser *d) {
    ht_palette *palette = d->palette;
    int32_t total = 0, sum = 0;
    for (int value = 0; value <= HT_ONE; value++)
        total += density(d, value);
    const int32_t per_step = total / STEPS + 1;
    int step_start = 0;
    for (int value = 0; value <= HT_ONE; value++) {
        const int step = sum / per_step;
        if (value > 0 && step != palette->steps[value - 1])
            step_start = value;
        palette->steps[value] = (uint8_t)step;
        palette->middles[step] = (int16_t)((step_start + value) / 2);
        sum += density(d, value);
    }
}

/* Past the palette's end, the pairs repeat its first colour. */
static void fill_pairs(const ht_diffuser *d) {
    ht_palette *palette = d->palette;
    for (size_t index = 0; index < HT_MAX_COLOURS; index++) {
        const int16_t *channels = palette->channels + (index < d->format.levels ? 3 * index : 0);
        memcpy(palette->pairs + 2 * index, channels, 2 * sizeof *channels);
        palette->pairs[HT_THIRD_CHANNEL + 2 * index] = channels[2];
    }
}

/* From the last colour back, so that the first of equal colours is the one found. */
static void fill_hash_chains(const ht_diffuser *d) {
    ht_palette *palette = d->palette;
    for (size_t index = d->format.levels; index--;) {
        uint16_t *first = palette->first_with_hash + hash(palette->channels + 3 * index);
        palette->next_with_hash[index] = *first;
        *first = (uint16_t)(index + 1);
    }
}

void ht_fill_palette_cache(const ht_diffuser *d) {
    fill_grid(d);
    fill_pairs(d);
    fill_hash_chains(d);
    /* Error that no near colour can cancel would grow until it chose a far one. So it is limited to
     * a little over twice the colours' spacing. */
    const int limit = 2 * ht_mean_spacing(d, 0) + HT_ONE / 16;
    d->palette->cache_error_limit = ht_clamp(limit, HT_ONE);
}

static int nearest_gray(const ht_diffuser *d, int value) {
    int least = INT16_MAX, best = 0;
    for (uint32_t index = 0; index < d->format.levels; index++) {
        const int distance = abs(d->palette->channels[3 * index] - value);
        if (distance < least && ht_colour_at(d, index)->is_gray) {
            least = distance;
            best = (int)index;
        }
    }
    return best;
}

/* After the grid's cells comes one for each value of gray. */
static HT_NOINLINE int nearest_to_cell(const ht_diffuser *d, int cell) {
    const int16_t *middles = d->palette->middles;
    if (cell >= CELLS)
        return nearest_gray(d, cell - CELLS);
    const int place[3] = {middles[cell / STEPS / STEPS], middles[cell / STEPS % STEPS],
                          middles[cell % STEPS]};
    const ht_scan_kernels *kernels = HT_PICK_TIER(ht_scan_kernels, d->tier);
    const int32_t rank = kernels->find_nearest(d->palette->pairs, d->format.levels, place);
    return rank & ((1 << HT_RANK_INDEX_BITS) - 1);
}

HT_INLINE int choose(const ht_diffuser *d, const ht_palette *palette, const int place[3],
                     int stays_gray) {
    const uint8_t *steps = palette->steps;
    const int cell = stays_gray
                         ? CELLS + (place[0] + place[1] + place[2]) / 3
                         : (steps[place[0]] * STEPS + steps[place[1]]) * STEPS + steps[place[2]];
    if (!palette->choices[cell])
        palette->choices[cell] = (uint16_t)(1 + nearest_to_cell(d, cell));
    return palette->choices[cell] - 1;
}

/* `recent` is a ring of the row's last errors, and `done` counts its pixels so far. */
static int error_beside(const ht_ink *ink, size_t at, const int recent[HT_MAX_REACH], size_t done) {
    int sum = 0;
    HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
        sum += ht_share(recent[(done - (size_t)term->dx) % HT_MAX_REACH],
                        term->weights ? term->weights[at] : term->weight);
    }
    return sum;
}

/* If it is `plain`, all that a pixel gets along the row is a fixed share of the last error, and
 * the kernel has no noise of its own. */
HT_INLINE void scan(const ht_diffuser *d, int plain) {
    const ht_palette palette = *d->palette;
    const ht_ink inks[3] = {d->inks[0], d->inks[1], d->inks[2]};
    const size_t lanes = d->lanes, end = d->steps * lanes, width = d->format.width;
    const ptrdiff_t advance = d->advance;
    /* Gray pixels have only the grays, which may be far apart. */
    const int keeps_grays = d->keeps_grays, limits[2] = {palette.cache_error_limit, HT_ONE};
    int weights[3], errors[3] = {0}, recent[3][HT_MAX_REACH] = {{0}};
    for (int n = 0; n < 3 && plain; n++)
        weights[n] = inks[n].terms[HT_ERROR_BESIDE].begin->weight;
    size_t at = d->edges[advance < 0].at[0];
    for (size_t done = 0; done < width; done++) {
        int values[3], place[3];
        HT_UNROLL(3)
        for (int n = 0; n < 3; n++) {
            const int beside = plain ? ht_share(errors[n], weights[n])
                                     : error_beside(&inks[n], at, recent[n], done);
            const int noise = plain ? 0 : inks[n].threshold[at] - HT_MIDDLE_THRESHOLD;
            values[n] = inks[n].value[at] + beside;
            place[n] = ht_within(values[n] - noise, 0, HT_ONE);
        }
        const int16_t tone[3] = {inks[0].tone[at], inks[1].tone[at], inks[2].tone[at]};
        const int channels_differ = (tone[0] ^ tone[1]) | (tone[0] ^ tone[2]);
        const int gray = keeps_grays && !channels_differ;
        const int exact = exact_colour(&palette, tone);
        const int index = exact < 0 ? choose(d, &palette, place, gray) : exact;
        inks->dots[at] = (int16_t)index;
        HT_UNROLL(3)
        for (int n = 0; n < 3; n++) {
            errors[n] = ht_clamp(values[n] - palette.channels[3 * index + n], limits[gray]);
            inks[n].error[at] = (int16_t)errors[n];
            if (!plain)
                recent[n][done % HT_MAX_REACH] = errors[n];
        }
        at += (size_t)advance;
        if (at >= end) /* on to the next lane */
            at += advance > 0 ? 1 - end : end - 1;
    }
}

void ht_scan_with_cache(const ht_diffuser *d) {
    int plain = !d->palette->spacing;
    for (int n = 0; n < 3; n++) {
        const ht_terms beside = d->inks[n].terms[HT_ERROR_BESIDE];
        plain &= beside.end - beside.begin == 1 && beside.begin->dx == 1 && !beside.begin->weights;
    }
    if (plain)
        scan(d, 1);
    else
        scan(d, 0);
}
