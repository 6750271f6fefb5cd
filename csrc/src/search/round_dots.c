/* The print of dots that spill onto their neighbours, as in printer/overlap.h.
 *
 * A darker colour covers a lighter one, so a print is a stack of layers: layer n has a dot in each
 * cell whose colour is n or darker, and turns colour n + 1 into n. An ink is one layer. A move
 * toggles dots in some layers, one after another. */
#include "search/kernels.h"

enum { SIDE = HT_PATCH_SIDE, MOST_TOGGLES = HT_MOVE_CELLS * (HT_ROUND_COLOURS - 1) };

/* Bit 4 y + x is set if that cell of the patch has a dot in the layer. */
static unsigned dots_in_layer(const uint8_t *corner, size_t pitch, unsigned layer) {
    const uint32_t each_byte = 0x01010101, gather_into_top_byte = 0x01020408;
    unsigned dots = 0;
    for (size_t y = 0; y < SIDE; y++, corner += pitch) {
        const uint32_t row = (uint32_t)corner[0] | (uint32_t)corner[1] << 8 |
                             (uint32_t)corner[2] << 16 | (uint32_t)corner[3] << 24;
        /* A byte keeps its top bit unless its colour is lighter than the layer. */
        const uint32_t has_dot = ((0x80 + layer) * each_byte - row) >> 7 & each_byte;
        dots |= has_dot * gather_into_top_byte >> 24 << SIDE * y;
    }
    return dots;
}

/* The code of the 3x3 dots whose top left is bit 0 of a patch's. */
static unsigned code_of(unsigned dots) {
    return (dots & 0x007) | (dots >> 1 & 0x038) | (dots >> 2 & 0x1C0);
}

/* The toggles that give a move's cells new colours. Returns their number. */
static size_t list_toggles(const ht_search *search, const ht_placed_move *placed, size_t anchor,
                           const uint8_t *colours, ht_toggle *toggles) {
    const ht_move *move = search->moves + placed->number;
    const size_t axes = search->axis_count;
    unsigned darkest = UINT8_MAX, lightest = 0;
    for (int n = 0; n < placed->count; n++) {
        darkest = colours[n] < darkest ? colours[n] : darkest;
        lightest = colours[n] > lightest ? colours[n] : lightest;
    }

    size_t count = 0;
    for (unsigned layer = darkest; layer < lightest; layer++) {
        const float *dark = search->colours + layer * axes, *light = dark + axes;
        unsigned dots =
            dots_in_layer(search->cells + anchor - search->pitch - 1, search->pitch, layer);
        for (int n = 0; n < placed->count; n++) {
            const int place = SIDE * move->rows[n] + move->columns[n];
            const unsigned bit = 1u << (SIDE + 1) << place;
            const int wanted = colours[n] <= layer, present = (dots & bit) != 0;
            if (wanted == present)
                continue;
            /* Each entry ends in zeros, so reading it early moves it down and to the right. */
            toggles[count].grays =
                search->dot_grays + code_of(dots >> place) * HT_PATCH_AREA - place;
            for (size_t a = 0; a < axes; a++)
                toggles[count].weights[a] = (float)(wanted - present) * (dark[a] - light[a]);
            count++;
            dots ^= bit;
        }
    }
    return count;
}

static void add_patch(const ht_search *search, ptrdiff_t corner, float amounts[][HT_PATCH_AREA]) {
    for (size_t a = 0; a < search->axis_count; a++)
        for (int n = 0; n < HT_PATCH_AREA; n++) {
            const ptrdiff_t cell = corner + n / SIDE * (ptrdiff_t)search->pitch + n % SIDE;
            if (amounts[a][n] == 0)
                continue;
            ht_stamp(search, a, cell, search->axes[a].correlation, amounts[a][n]);
            if (search->axes[a].printed)
                search->axes[a].printed[cell] += amounts[a][n];
        }
}

int ht_print_round_dots(const ht_search *search, const ht_placed_move *move, size_t anchor,
                        const uint8_t *colours, float scale, float limit) {
    ht_toggle toggles[MOST_TOGGLES];
    float amounts[HT_SEARCH_AXES][HT_PATCH_AREA];
    const ptrdiff_t corner = (ptrdiff_t)anchor - (ptrdiff_t)search->pitch - 1;
    const size_t count = list_toggles(search, move, anchor, colours, toggles);
    const float cost = ht_kernels_of(search)->patch_cost(search, corner, toggles, count, amounts);
    if (!ht_accepts(search, cost, scale, limit))
        return 0;
    add_patch(search, corner, amounts);
    return 1;
}
