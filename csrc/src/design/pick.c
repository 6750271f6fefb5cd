#include "design/pick.h"

typedef struct torus {
    const uint8_t *cells;
    uint32_t height, width;
} torus;

static uint8_t at(torus tile, uint32_t y, uint32_t x) {
    return tile.cells[(size_t)(y % tile.height) * tile.width + x % tile.width];
}

static uint32_t count_near(torus tile, uint32_t y, uint32_t x, uint32_t down, uint32_t across,
                           uint8_t value) {
    uint32_t count = 0;
    for (uint32_t row = y + tile.height - down; row <= y + tile.height + down; row++)
        for (uint32_t column = x + tile.width - across; column <= x + tile.width + across; column++)
            count += at(tile, row, column) == value;
    return count;
}

/* The length of the run of dots that a dot in this hole would be part of. The loops must end,
 * because at worst they wrap round to this hole. */
static uint32_t run_through(torus tile, uint32_t y, uint32_t x, uint32_t dy, uint32_t dx) {
    uint32_t ahead = 1, behind = 1;
    while (at(tile, y + ahead * dy, x + ahead * dx) != HT_HOLE)
        ahead++;
    while (at(tile, y + tile.height - behind * dy, x + tile.width - behind * dx) != HT_HOLE)
        behind++;
    return ahead + behind - 1;
}

static int keeps_rules(torus tile, uint32_t y, uint32_t x, const ht_pick_rules *rules) {
    if (count_near(tile, y, x, rules->apart_y, rules->apart_x, HT_NEW_DOT))
        return 0;
    if (count_near(tile, y, x, rules->window_y, rules->window_x, HT_HOLE) <= rules->least_holes)
        return 0;
    return run_through(tile, y, x, 0, 1) <= rules->longest_run &&
           run_through(tile, y, x, 1, 0) <= rules->longest_run;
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
