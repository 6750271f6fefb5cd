#include "pipeline/text_black.h"

#include <string.h>

enum { DARK_BELOW = 1 << 14, REACH = 2 };
enum { PURE = 1, TINTED = 2, LIGHT = 4 }; /* kinds */
/* A column's history: which of its last four rows were light, and what lies just above. */
enum { LIGHT_ROWS = 15, UNDER_SHADOW = 16, STARTED = 32 };

void ht_text_black_lay_out(ht_text_black *t, size_t width, ht_arena *arena) {
    t->width = width;
    t->kinds = ht_arena_take(arena, width, 1);
    t->deep = ht_arena_take(arena, width, 1);
    uint8_t *padded = ht_arena_take(arena, width + 2 * REACH, 1);
    t->history = padded ? padded + REACH : NULL;
}

void ht_text_black_reset(const ht_text_black *t) {
    if (t->history)
        memset(t->history, 0, t->width);
}

/* The loops over a whole row are written so that compilers turn them into vectors. */
void ht_text_black_look(const ht_text_black *t, uint16_t *const rgb[3], size_t x, size_t count) {
    const uint16_t *restrict red = rgb[0], *restrict green = rgb[1], *restrict blue = rgb[2];
    uint8_t *restrict kinds = t->kinds + x;
    for (size_t n = 0; n < count; n++) {
        const uint16_t any = red[n] | green[n] | blue[n];
        kinds[n] = any >= DARK_BELOW ? LIGHT : any ? TINTED : PURE;
    }
}

static void find_deep(uint8_t *restrict deep, uint8_t *restrict history,
                      const uint8_t *restrict kinds, size_t count) {
    const int is_first_row = !(history[0] & STARTED);
    for (size_t x = 0; is_first_row && x < count; x++) /* as if the row above were the same */
        history[x] = kinds[x] == TINTED ? UNDER_SHADOW : 0;
    for (size_t x = 0; x < count; x++)
        history[x] = (uint8_t)(STARTED | (history[x] & UNDER_SHADOW) |
                               (history[x] << 1 & LIGHT_ROWS) | (kinds[x] == LIGHT));
    const uint8_t *left = history - REACH;
    for (size_t x = 0; x < count; x++)
        deep[x] = !((left[x] | left[x + 1] | left[x + 2] | left[x + 3] | left[x + 4]) & LIGHT_ROWS);
}

static int touches_shadow(const ht_text_black *t, size_t start, size_t end, size_t count) {
    for (size_t x = start - (start > 0); x < end + (end < count); x++)
        if (t->deep[x] && t->history[x] & UNDER_SHADOW)
            return 1;
    return 0;
}

void ht_text_black_apply(const ht_text_black *t, uint16_t *const cmyk[4], size_t count) {
    uint8_t *restrict kinds = t->kinds, *restrict history = t->history;
    find_deep(t->deep, history, kinds, count);
    const uint8_t *found;
    for (size_t end = 0; (found = memchr(kinds + end, PURE, count - end));) {
        const size_t start = (size_t)(found - kinds);
        for (end = start; end < count && kinds[end] == PURE;)
            end++;
        const int is_shadow = touches_shadow(t, start, end, count);
        for (size_t x = start; x < end; x++)
            if (is_shadow && t->deep[x]) {
                kinds[x] = TINTED;
            } else {
                cmyk[0][x] = cmyk[1][x] = cmyk[2][x] = 0;
                cmyk[3][x] = 65535;
            }
    }
    const uint8_t *restrict deep = t->deep;
    for (size_t x = 0; x < count; x++)
        history[x] = (uint8_t)((history[x] & ~UNDER_SHADOW) |
                               ((kinds[x] == TINTED) & deep[x] ? UNDER_SHADOW : 0));
}
