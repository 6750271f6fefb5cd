/* The loops over a whole row are written so that compilers turn them into vectors. */
#include "pipeline/text_black.h"

#include <string.h>

/* A pixel is dark if every channel is below a quarter. As that is a power of two, the channels can
 * be ORed and compared once. */
enum { DARK_BELOW = 1 << 14 };
enum { SIDE_REACH = 2 }; /* the columns to each side of a deep pixel that are dark */

enum kind { PURE_BLACK = 1, DARK, LIGHT };

/* The flags of a column's history. */
enum {
    LIGHT_ROWS = 0x0F,   /* a bit for this row and the three above, set where it was light */
    UNDER_SHADOW = 0x10, /* the pixel above was shadow */
    STARTED = 0x20,      /* there has been a row */
};

void ht_text_black_lay_out(ht_text_black *text, size_t width, uint32_t inks, uint32_t black,
                           ht_arena *arena) {
    text->width = width;
    text->inks = inks;
    text->black = black;
    text->kinds = ht_arena_take(arena, width, 1);
    text->deep = ht_arena_take(arena, width, 1);
    uint8_t *padded = ht_arena_take(arena, width + 2 * SIDE_REACH, 1);
    text->history = padded ? padded + SIDE_REACH : NULL;
}

void ht_text_black_reset(const ht_text_black *text) {
    if (text->history)
        memset(text->history, 0, text->width);
}

void ht_text_black_classify(const ht_text_black *text, uint16_t *const rgb[3], size_t x,
                            size_t count) {
    const uint16_t *restrict red = rgb[0], *restrict green = rgb[1], *restrict blue = rgb[2];
    uint8_t *restrict kinds = text->kinds + x;
    for (size_t n = 0; n < count; n++) {
        const uint16_t any = red[n] | green[n] | blue[n];
        const uint8_t if_dark = any ? DARK : PURE_BLACK;
        kinds[n] = any < DARK_BELOW ? if_dark : LIGHT;
    }
}

static void record_light(uint8_t *restrict history, const uint8_t *restrict kinds, size_t count) {
    if (!(history[0] & STARTED)) /* start as if the row above were the same */
        for (size_t x = 0; x < count; x++)
            history[x] = kinds[x] == DARK ? UNDER_SHADOW : 0;
    for (size_t x = 0; x < count; x++) {
        const uint8_t light_rows = (uint8_t)((history[x] << 1 & LIGHT_ROWS) | (kinds[x] == LIGHT));
        history[x] = (uint8_t)(STARTED | (history[x] & UNDER_SHADOW) | light_rows);
    }
}

static void find_deep(uint8_t *restrict deep, const uint8_t *restrict history, size_t count) {
    const uint8_t *leftmost = history - SIDE_REACH;
    for (size_t x = 0; x < count; x++) {
        uint8_t nearby = 0;
        for (size_t n = 0; n <= 2 * SIDE_REACH; n++)
            nearby |= leftmost[x + n];
        deep[x] = !(nearby & LIGHT_ROWS);
    }
}

static void record_shadow(uint8_t *restrict history, const uint8_t *restrict kinds,
                          const uint8_t *restrict deep, size_t count) {
    for (size_t x = 0; x < count; x++) {
        const uint8_t is_shadow = (kinds[x] == DARK) & deep[x];
        history[x] = (uint8_t)((history[x] & ~UNDER_SHADOW) | (is_shadow ? UNDER_SHADOW : 0));
    }
}

/* Whether there is shadow above a run, or above the pixel at either end of it. */
static int touches_shadow(const ht_text_black *text, size_t start, size_t end, size_t count) {
    const size_t first = start > 0 ? start - 1 : start;
    const size_t stop = end < count ? end + 1 : end;
    for (size_t x = first; x < stop; x++)
        if (text->deep[x] && text->history[x] & UNDER_SHADOW)
            return 1;
    return 0;
}

/* Each pixel of a run of pure black either joins a shadow, or takes black ink alone. */
static void settle_run(const ht_text_black *text, uint16_t *const *planes, size_t start, size_t end,
                       size_t count) {
    uint8_t *restrict kinds = text->kinds;
    const int is_under_shadow = touches_shadow(text, start, end, count);
    for (size_t x = start; x < end; x++)
        if (is_under_shadow && text->deep[x]) {
            kinds[x] = DARK;
        } else {
            for (uint32_t ink = 0; ink < text->inks; ink++)
                planes[ink][x] = ink == text->black ? UINT16_MAX : 0;
        }
}

void ht_text_black_apply(const ht_text_black *text, uint16_t *const *planes, size_t count) {
    const uint8_t *kinds = text->kinds;
    record_light(text->history, kinds, count);
    find_deep(text->deep, text->history, count);
    const uint8_t *run = memchr(kinds, PURE_BLACK, count);
    while (run) {
        const size_t start = (size_t)(run - kinds);
        size_t end = start;
        while (end < count && kinds[end] == PURE_BLACK)
            end++;
        settle_run(text, planes, start, end, count);
        run = memchr(kinds + end, PURE_BLACK, count - end);
    }
    record_shadow(text->history, kinds, text->deep, count);
}
