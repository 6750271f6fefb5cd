/* The tone kernels in plain C: the definition that the vector ones must equal. */
#include "pipeline/kernels.h"

static void load(uint16_t *const *planes, const ht_source *source, uint32_t channels,
                 size_t count) {
    const ptrdiff_t stride = source->pixel_stride;
    const uint32_t depth = source->depth;
    for (uint32_t channel = 0; channel < channels; channel++) {
        const uint8_t *from = ht_source_at(source, 0, 0, channel);
        for (size_t x = 0; x < count; x++)
            planes[channel][x] = ht_sample16(from + (ptrdiff_t)x * stride, depth);
    }
}

static void invert(uint16_t *plane, size_t count) {
    for (size_t x = 0; x < count; x++)
        plane[x] = (uint16_t)~plane[x];
}

static void scale(uint16_t *plane, const uint16_t *factor, size_t count, int narrow) {
    for (size_t x = 0; x < count; x++)
        plane[x] = (uint16_t)(narrow ? ((plane[x] >> 8) * (factor[x] >> 8) + 127u) / 255 * 257
                                     : ((uint32_t)plane[x] * factor[x] + 32767) / 65535);
}

static void weigh(uint16_t *const *planes, const uint16_t weights[3], size_t count, int narrow) {
    for (size_t x = 0; x < count; x++) {
        uint32_t sum = 0x8000;
        for (int channel = 0; channel < 3; channel++)
            sum += (uint32_t)(planes[channel][x] >> (narrow ? 8 : 0)) * weights[channel];
        planes[0][x] = (uint16_t)((sum >> 16) * (narrow ? 257 : 1));
    }
}

typedef struct corner {
    const uint16_t *node;
    int32_t weight;
} corner;

/* Walks from a cell's first corner to its last, along the axes in order of falling fraction. With
 * three inputs that is tetrahedral interpolation, so grays read only the table's own grays. */
HT_INLINE void find_corners(corner corners[HT_MAX_PLANES + 1], uint16_t *const *from, size_t x,
                            uint32_t inputs, ht_table table) {
    int32_t moves[HT_MAX_PLANES + 1] = {0}; /* a fraction above its axis's stride */
    uint32_t node = 0;
    for (uint32_t done = 0, stride = 1; done < inputs; done++, stride *= table.points) {
        int32_t fraction;
        node += stride * ht_locate(from[inputs - 1 - done][x], table.points, &fraction);
        const int32_t move = fraction << 16 | (int32_t)stride;
        uint32_t place = done;
        for (; place && moves[place - 1] < move; place--)
            moves[place] = moves[place - 1];
        moves[place] = move;
    }
    int32_t left = HT_UNIT;
    for (uint32_t n = 0; n <= inputs; n++) {
        corners[n] = (corner){table.values + 4 * node, left - (moves[n] >> 16)};
        left = moves[n] >> 16;
        node += (uint32_t)moves[n] & 0xFFFF;
    }
}

static void apply_table(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count) {
    for (size_t x = 0; x < count; x++) {
        corner corners[HT_MAX_PLANES + 1];
        find_corners(corners, from, x, inputs, table);
        for (uint32_t plane = 0; plane < HT_MAX_PLANES && to[plane]; plane++) {
            int32_t sum = HT_UNIT / 2;
            for (uint32_t n = 0; n <= inputs; n++)
                sum += corners[n].node[plane] * corners[n].weight;
            to[plane][x] = (uint16_t)(sum >> HT_UNIT_BITS);
        }
    }
}

/* A binary search for the highest index whose lower ones together do not pass the threshold. */
static void choose_colours(uint16_t *const *planes, const uint16_t *thresholds, ht_table mixtures,
                           unsigned bits, size_t count) {
    for (size_t x = 0; x < count; x++) {
        corner corners[HT_MAX_PLANES + 1];
        find_corners(corners, planes, x, 3, mixtures);
        int index = 0;
        for (int bit = 1 << bits >> 1; bit; bit >>= 1) {
            int32_t lower = 0;
            for (int n = 0; n < 16; n++) {
                const int entry = corners[n / 4].node[n % 4];
                lower += entry >> 8 < index + bit ? (entry & 255) * corners[n / 4].weight : 0;
            }
            index += lower > thresholds[x] * 255 >> 2 ? 0 : bit;
        }
        planes[0][x] = (uint16_t)index;
    }
}

static float least(float a, float b) { return a < b ? a : b; }
static float most(float a, float b) { return a > b ? a : b; }

/* Black replaces the gray part of a colour, and the rest is what remains to be absorbed. Each
 * step is rounded to a float, even on CPUs that work in more bits. */
static void generate_black(uint16_t *const *planes, float start, float limit, size_t count) {
    const float span = 1 - start;
    for (size_t x = 0; x < count; x++) {
        float inks[3], sum = 0;
        for (int ink = 0; ink < 3; ink++)
            inks[ink] = (float)planes[ink][x] / 65535;
        const float black = most(least(least(inks[0], inks[1]), inks[2]) - start, 0) / span;
        for (int ink = 0; ink < 3; ink++) {
            inks[ink] = most(inks[ink] - black, 0) / most(1 - black, 1e-6f);
            sum += inks[ink];
        }
        const float room = limit - black, kept = least(room / most(sum, 1e-6f), 1);
        for (int ink = 0; ink < 3; ink++)
            planes[ink][x] = ht_round_share(inks[ink] * kept);
        planes[3][x] = ht_round_share(black);
    }
}

static uint64_t find_values(const uint16_t *plane, const uint16_t *values, size_t value_count) {
    uint64_t found = 0;
    for (size_t x = 0; x < 64; x++)
        for (size_t n = 0; n < value_count; n++)
            found |= (uint64_t)(plane[x] == values[n]) << x;
    return found;
}

const ht_tone_kernels ht_tone_kernels_scalar = {
    load, invert, scale, weigh, apply_table, choose_colours, find_values, generate_black};
