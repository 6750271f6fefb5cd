/* Uneven levels as arithmetic that vectors can do, in place of a look-up. Among the samples of one
 * level, the stretched coverage is a straight line, rounded. */
#ifndef HT_LEVEL_LINES_H
#define HT_LEVEL_LINES_H

#include "levels.h"

enum { HT_MOST_LINES = 8 }; /* what v_look_up16 holds */

/* For 8-bit samples. With x = sample + shift, and all of it modulo 2^16, the fraction above the
 * level is
 *     x * whole + (x * part >> 16) * (levels - 1) + start.
 * The shift sets where the product is rounded, which spares a sum of 32 bits. */
typedef struct ht_byte_lines {
    int are_exact;                  /* if not, the samples must be looked up */
    uint8_t highest[HT_MOST_LINES]; /* each level's last sample; 255 for those that are not there */
    uint16_t shift[HT_MOST_LINES], whole[HT_MOST_LINES], part[HT_MOST_LINES], start[HT_MOST_LINES];
} ht_byte_lines;

/* For 16-bit samples, of levels that have no slack. The fraction above the level is
 *     round((sample - start) * slope) * (levels - 1),
 * where the slope is `whole`, and a fraction of 32 bits in two halves. */
typedef struct ht_word_lines {
    int are_exact;
    uint16_t highest[HT_MOST_LINES];
    uint16_t start[HT_MOST_LINES], whole[HT_MOST_LINES], high[HT_MOST_LINES], low[HT_MOST_LINES];
} ht_word_lines;

typedef struct ht_level_lines {
    ht_byte_lines bytes;
    ht_word_lines words;
} ht_level_lines;

/* For uneven levels, HT_MOST_LINES at most. */
void ht_fit_level_lines(const ht_levels *, ht_level_lines *);

#endif
