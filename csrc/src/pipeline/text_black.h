/* Tells the pure black of text and rules, which takes black ink alone, from that of shadows, which
 * keeps the inks that the table gives it.
 *
 * A pixel is "deep" if all is dark for two pixels to each side and three rows above. A deep pixel
 * that is not quite black is shadow. Shadow spreads down the page: if a run of pure black lies just
 * below some, its deep pixels are shadow too. Thin marks are never deep, and a solid box has no
 * shadow to start from, so both print in black alone. */
#ifndef HT_TEXT_BLACK_H
#define HT_TEXT_BLACK_H

#include "arena.h"

/* Each row has a byte for each column. */
typedef struct ht_text_black {
    size_t width;
    uint32_t inks, black; /* how many planes the table fills, and which of them is black */
    uint8_t *kinds;       /* pure black, dark or light */
    uint8_t *history;     /* flags for the rows above; zeros stand for the top of the picture */
    uint8_t *deep;
} ht_text_black;

void ht_text_black_lay_out(ht_text_black *, size_t width, uint32_t inks, uint32_t black,
                           ht_arena *);
void ht_text_black_reset(const ht_text_black *);

/* Takes part of a row's light, from column `x` on. */
void ht_text_black_classify(const ht_text_black *, uint16_t *const rgb[3], size_t x, size_t count);

/* Once the whole row has been classified, changes its inks. */
void ht_text_black_apply(const ht_text_black *, uint16_t *const *planes, size_t count);

#endif
