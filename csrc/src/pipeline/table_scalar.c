/* The kernels of colour tables in plain C: the definition that the vector ones must equal. */
#include "pipeline/kernels.h"

typedef struct corner {
    const uint16_t *node;
    int32_t weight; /* those of one pixel sum to HT_UNIT */
} corner;

/* Simplex interpolation: a walk from a cell's first corner to its last, along the axes in order of
 * falling fraction. With three inputs it is tetrahedral interpolation, so grays read only the
 * table's own grays. */
HT_INLINE void find_corners(corner corners[HT_MAX_CHANNELS + 1], uint16_t *const *from, size_t x,
                            uint32_t inputs, ht_table table) {
    /* A move has the fraction along an axis in its high half, and the axis's stride in its low
     * half. So sorting the moves sorts the fractions. */
    int32_t moves[HT_MAX_CHANNELS + 1] = {0};
    uint32_t node = 0;
    for (uint32_t sorted = 0, stride = 1; sorted < inputs; sorted++, stride *= table.points) {
        int32_t fraction;
        node += stride * ht_locate(from[inputs - 1 - sorted][x], table.points, &fraction);
        const int32_t move = fraction << 16 | (int32_t)stride;
        uint32_t place = sorted;
        for (; place && moves[place - 1] < move; place--)
            moves[place] = moves[place - 1];
        moves[place] = move;
    }
    int32_t previous_fraction = HT_UNIT;
    for (uint32_t n = 0; n <= inputs; n++) {
        const int32_t fraction = moves[n] >> 16;
        corners[n] = (corner){table.values + HT_NODE_VALUES * node, previous_fraction - fraction};
        previous_fraction = fraction;
        node += (uint32_t)moves[n] & 0xFFFF;
    }
}

static void apply_table(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count) {
    for (size_t x = 0; x < count; x++) {
        corner corners[HT_MAX_CHANNELS + 1];
        find_corners(corners, from, x, inputs, table);
        for (uint32_t plane = 0; plane < HT_MAX_CHANNELS && to[plane]; plane++) {
            int32_t sum = HT_UNIT / 2;
            for (uint32_t n = 0; n <= inputs; n++)
                sum += corners[n].node[plane] * corners[n].weight;
            to[plane][x] = (uint16_t)(sum >> HT_UNIT_BITS);
        }
    }
}

/* The share of a pixel's mixture that the colours below `index` have, out of 255 * HT_UNIT. */
static int32_t share_below(const corner corners[4], int index) {
    int32_t sum = 0;
    for (int n = 0; n < 4; n++)
        for (int value = 0; value < HT_NODE_VALUES; value++) {
            const int colour = corners[n].node[value] >> 8;
            const int share = corners[n].node[value] & 255;
            sum += colour < index ? share * corners[n].weight : 0;
        }
    return sum;
}

/* A binary search for the highest index whose lower ones together do not pass the threshold. */
static void choose_colours(uint16_t *const *planes, const uint16_t *thresholds, ht_table mixtures,
                           unsigned bits, size_t count) {
    for (size_t x = 0; x < count; x++) {
        corner corners[HT_MAX_CHANNELS + 1];
        find_corners(corners, planes, x, 3, mixtures);
        const int32_t threshold = thresholds[x] * 255 >> (16 - HT_UNIT_BITS);
        int index = 0;
        for (int step = (1 << bits) / 2; step; step /= 2)
            if (share_below(corners, index + step) <= threshold)
                index += step;
        planes[0][x] = (uint16_t)index;
    }
}

static uint64_t find_values(const uint16_t *plane, const uint16_t *values, size_t value_count) {
    uint64_t found = 0;
    for (size_t x = 0; x < 64; x++)
        for (size_t n = 0; n < value_count; n++)
            found |= (uint64_t)(plane[x] == values[n]) << x;
    return found;
}

const ht_table_kernels ht_table_kernels_scalar = {apply_table, choose_colours, find_values};
