#include "diffusion/level_lines.h"

enum { LAST_SHIFT = 65535 - 255 }; /* sample + shift must fit 16 bits */

/* The samples of one level. */
typedef struct segment {
    const uint16_t *stretched; /* by sample */
    uint32_t level, steps, first, last;
} segment;

/* The offsets in Q16 with which a line of this slope rounds down to every stretched value. */
typedef struct offsets {
    int64_t least, most;
} offsets;

static offsets offsets_for(segment samples, int64_t slope) {
    offsets range = {INT64_MIN, INT64_MAX};
    for (uint32_t sample = samples.first; sample <= samples.last; sample++) {
        const int64_t least = (int64_t)samples.stretched[sample] * 65536 - sample * slope;
        range.least = least > range.least ? least : range.least;
        range.most = least + 65535 < range.most ? least + 65535 : range.most;
    }
    return range;
}

/* Looks for a shift that gives one of the offsets, but for a whole number. The slope is in Q16. */
static int fit_slope(segment samples, uint32_t slope, ht_byte_lines *lines) {
    const offsets range = offsets_for(samples, slope);
    const uint32_t part = slope % 65536, whole = slope / 65536 * samples.steps;
    for (uint32_t shift = 0; shift <= LAST_SHIFT && range.least <= range.most; shift++) {
        const uint16_t past_least = (uint16_t)(shift * part - range.least);
        if (past_least > range.most - range.least)
            continue;
        const uint32_t x = samples.first + shift;
        const uint32_t fraction = samples.stretched[samples.first] * samples.steps % 65535;
        lines->shift[samples.level] = (uint16_t)shift;
        lines->whole[samples.level] = (uint16_t)whole;
        lines->part[samples.level] = (uint16_t)part;
        lines->start[samples.level] =
            (uint16_t)(fraction - x * whole - (x * part >> 16) * samples.steps);
        return 1;
    }
    return 0;
}

/* The true slope seldom has a form in Q16, so its nearest ones are tried first. */
static int fit_segment(const ht_levels *levels, segment samples, ht_byte_lines *lines) {
    if (samples.first == samples.last)
        return fit_slope(samples, 0, lines);
    enum { TRIES = 16 };
    const uint32_t gap = levels->coverages[samples.level + 1] - levels->coverages[samples.level];
    const uint32_t slope = (uint32_t)((uint64_t)257 * 65535 * 65536 / (gap * samples.steps));
    for (uint32_t away = 0; away < TRIES / 2; away++)
        if (fit_slope(samples, slope - away, lines) || fit_slope(samples, slope + 1 + away, lines))
            return 1;
    return 0;
}

static void fit_bytes(const ht_levels *levels, ht_byte_lines *lines) {
    const uint32_t steps = levels->count - 1;
    lines->are_exact = 1;
    for (uint32_t level = 0, next = 0; level < HT_MOST_LINES; level++) {
        const uint32_t first = next;
        while (next < 256 && levels->by_byte[next] * steps / 65535 == level)
            next++;
        lines->highest[level] = (uint8_t)(next - 1);
        if (next > first)
            lines->are_exact &= fit_segment(
                levels, (segment){levels->by_byte, level, steps, first, next - 1}, lines);
    }
}

static void fit_words(const ht_levels *levels, ht_word_lines *lines) {
    const uint32_t steps = levels->count - 1, rise = 65535 / steps;
    *lines = (ht_word_lines){.are_exact = ht_levels_slack(levels) == 0};
    for (uint32_t level = 0; level < HT_MOST_LINES; level++)
        lines->start[level] = lines->highest[level] = 65535;
    for (uint32_t level = 0; level < steps; level++) {
        const uint32_t start = levels->coverages[level], end = levels->coverages[level + 1];
        const uint32_t gap = end - start;
        /* An even gap has halves, which must round up. An odd one has none, but comes twice as
         * near to them from either side. */
        const uint64_t slope = (((uint64_t)rise << 32) + (gap % 2 ? gap / 2 : gap - 1)) / gap;
        const uint32_t rounded_to_next_level = gap / (2 * rise);
        lines->highest[level] = (uint16_t)(end - 1 - rounded_to_next_level);
        lines->start[level] = (uint16_t)start;
        lines->whole[level] = (uint16_t)(slope >> 32);
        lines->high[level] = (uint16_t)(slope >> 16);
        lines->low[level] = (uint16_t)slope;
    }
}

void ht_fit_level_lines(const ht_levels *levels, ht_level_lines *lines) {
    fit_bytes(levels, &lines->bytes);
    fit_words(levels, &lines->words);
}
