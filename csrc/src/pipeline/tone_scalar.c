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

/* Walks from a cell's first corner to its last, along the axes in order of falling fraction. With
 * three inputs that is tetrahedral interpolation, so grays read only the table's own grays. */
static void apply_table(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count) {
    for (size_t x = 0; x < count; x++) {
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
        int32_t sums[HT_MAX_PLANES] = {0}, left = HT_UNIT;
        for (uint32_t corner = 0; corner <= inputs; corner++) {
            const int32_t fraction = moves[corner] >> 16;
            for (uint32_t plane = 0; plane < HT_MAX_PLANES; plane++)
                sums[plane] += table.values[4 * node + plane] * (left - fraction);
            left = fraction;
            node += (uint32_t)moves[corner] & 0xFFFF;
        }
        for (uint32_t plane = 0; plane < HT_MAX_PLANES; plane++)
            to[plane][x] = (uint16_t)((sums[plane] + HT_UNIT / 2) >> HT_UNIT_BITS);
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

const ht_tone_kernels ht_tone_kernels_scalar = {load,  invert,      scale,
                                                weigh, apply_table, generate_black};
