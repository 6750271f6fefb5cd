#include "design/pick.h"

typedef struct torus {
    const uint8_t *cells;
    uint32_t height, width;
} torus;

/* For a position that is less than one period outside 0..period. */
static uint32_t wrapped(int64_t position, uint32_t period) {
    return (uint32_t)(position < 0         ? position + period
                      : position >= period ? position - period
                                           : position);
}

static uint8_t at(torus tile, int64_t y, int64_t x) {
    return tile.cells[(size_t)wrapped(y, tile.height) * tile.width + wrapped(x, tile.width)];
}

static uint32_t count_in(const uint8_t *cells, uint32_t length, uint8_t value) {
    uint32_t count = 0;
    for (uint32_t n = 0; n < length; n++)
        count += cells[n] == value;
    return count;
}

/* Whether the window holds more than `most` cells of that value. */
static int has_more_near(torus tile, int64_t y, int64_t x, uint32_t down, uint32_t across,
                         uint8_t value, uint32_t most) {
    const uint32_t left = wrapped(x - across, tile.width), length = 2 * across + 1;
    const uint32_t before_edge = length < tile.width - left ? length : tile.width - left;
    uint32_t count = 0;
    for (int64_t row = y - down; row <= y + down && count <= most; row++) {
        const uint8_t *cells = tile.cells + (size_t)wrapped(row, tile.height) * tile.width;
        count += count_in(cells + left, before_edge, value);
        count += count_in(cells, length - before_edge, value);
    }
    return count > most;
}

/* The length of the run of dots that a dot in this hole would be part of. The loops must end,
 * because at worst they wrap round to this hole. */
static uint32_t run_through(torus tile, int64_t y, int64_t x, int64_t dy, int64_t dx) {
    uint32_t ahead = 1, behind = 1;
    while (at(tile, y + ahead * dy, x + ahead * dx) != HT_HOLE)
        ahead++;
    while (at(tile, y - behind * dy, x - behind * dx) != HT_HOLE)
        behind++;
    return ahead + behind - 1;
}

static int keeps_rules(torus tile, uint32_t y, uint32_t x, const ht_pick_rules *rules) {
    if (has_more_near(tile, y, x, rules->apart_y, rules->apart_x, HT_NEW_DOT, 0))
        return 0;
    if (!has_more_near(tile, y, x, rules->window_y, rules->window_x, HT_HOLE, rules->least_holes))
        return 0;
    return run_through(tile, y, x, 0, 1) <= rules->longest_run &&
           run_through(tile, y, x, 1, 0) <= rules->longest_run;
}

size_t ht_key_holes(const uint8_t *pattern, const float *errors, const uint32_t *places,
                    size_t cells, int64_t *keys) {
    size_t count = 0;
    for (size_t cell = 0; cell < cells; cell++) { /* with no branch, which would be a guess */
        keys[count] = (int64_t)(errors[cell] * -0x1p30f) * (1 << HT_PLACE_BITS) + places[cell];
        count += pattern[cell] == HT_HOLE;
    }
    return count;
}

size_t ht_pick_dots(uint8_t *pattern, uint32_t height, uint32_t width, const uint32_t *candidates,
                    size_t count, size_t wanted, const ht_pick_rules *rules) {
    const torus tile = {pattern, height, width};
    size_t picked = 0;
    for (size_t n = 0; n < count && picked < wanted; n++) {
        const uint32_t y = candidates[n] / width, x = candidates[n] % width;
        if (pattern[candidates[n]] == HT_HOLE && keeps_rules(tile, y, x, rules)) {
            pattern[candidates[n]] = HT_NEW_DOT;
            picked++;
        }
    }
    return picked;
}
