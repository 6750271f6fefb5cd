#include "levels.h"

int ht_levels_fit(const uint16_t *coverages, uint32_t count) {
    int fit = !coverages || (coverages[0] == 0 && coverages[count - 1] == 65535);
    for (uint32_t level = 1; coverages && level < count; level++)
        fit &= coverages[level] > coverages[level - 1];
    return fit;
}

void ht_levels_lay_out(ht_levels *levels, const uint16_t *coverages, uint32_t count, int by_word,
                       ht_arena *arena) {
    *levels = (ht_levels){count, NULL, NULL, NULL};
    if (!coverages)
        return;
    levels->coverages = ht_arena_take(arena, count, sizeof(uint16_t));
    levels->by_byte = ht_arena_take(arena, 256, sizeof(uint16_t));
    if (by_word)
        levels->by_word = ht_arena_take(arena, 65536, sizeof(uint16_t));
}

/* Maps coverage, piecewise linearly, to a scale on which the levels are evenly spaced. */
static uint16_t stretch(const ht_levels *levels, uint32_t coverage) {
    const uint16_t *coverages = levels->coverages;
    const uint32_t steps = levels->count - 1;
    uint32_t below = 0, above = steps; /* a binary search for the levels on either side */
    while (above - below > 1) {
        const uint32_t middle = (below + above) / 2;
        if (coverages[middle] <= coverage)
            below = middle;
        else
            above = middle;
    }
    const uint32_t gap = (uint32_t)coverages[below + 1] - coverages[below];
    const uint32_t fraction = ((coverage - coverages[below]) * 65535 + gap / 2) / gap;
    return (uint16_t)((below * 65535 + fraction + steps / 2) / steps);
}

/* `stretch` for all that lies between two levels. Its two roundings amount to one division, and
 * each coverage adds 65535 to the dividend. */
static void fill_words_above(const ht_levels *levels, uint32_t below) {
    const uint32_t steps = levels->count - 1, start = levels->coverages[below];
    const uint32_t gap = levels->coverages[below + 1] - start, divisor = gap * steps;
    const uint32_t rise = 65535 / divisor, rest_of_rise = 65535 % divisor;
    const uint32_t scaled = below * 65535 + steps / 2;
    uint32_t stretched = scaled / steps, rest = scaled % steps * gap + gap / 2;
    for (uint32_t coverage = start; coverage <= start + gap; coverage++) {
        levels->by_word[coverage] = (uint16_t)stretched;
        rest += rest_of_rise;
        const uint32_t carries = rest >= divisor;
        stretched += rise + carries;
        rest -= carries ? divisor : 0;
    }
}

void ht_levels_fill(const ht_levels *levels, const uint16_t *coverages) {
    if (!coverages)
        return;
    memcpy(levels->coverages, coverages, levels->count * sizeof *coverages);
    for (uint32_t byte = 0; byte < 256; byte++)
        levels->by_byte[byte] = stretch(levels, 257 * byte);
    if (!HT_HAS_VECTOR_TIERS || !levels->by_word)
        return;
    for (uint32_t below = 0; below + 1 < levels->count; below++)
        fill_words_above(levels, below);
}

static void look_up_words(uint16_t *to, const uint8_t *from, const uint16_t *values, size_t count) {
    HT_UNROLL(8)
    for (size_t x = 0; x < count; x++)
        to[x] = values[ht_sample16(from + 2 * x, 16)];
}

ht_run ht_even_out(const ht_levels *levels, ht_run run, size_t count, uint16_t *room) {
    const uint16_t *by_word = levels->by_word;
    if (run.depth == 8)
        ht_look_up_bytes(room, run.samples, levels->by_byte, count);
    else if (by_word)
        look_up_words(room, run.samples, by_word, count);
    else
        for (size_t x = 0; x < count; x++)
            room[x] = stretch(levels, ht_sample16(run.samples + 2 * x, 16));
    return (ht_run){(const uint8_t *)room, 16, run.out_of_range};
}
