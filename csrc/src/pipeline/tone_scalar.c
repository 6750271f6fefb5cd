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

static void scale(uint16_t *plane, const uint16_t *factor, size_t count, int is_8_bit) {
    for (size_t x = 0; x < count; x++)
        if (is_8_bit) {
            const uint32_t product = (uint32_t)(plane[x] >> 8) * (factor[x] >> 8);
            plane[x] = (uint16_t)((product + 255 / 2) / 255 * 257);
        } else {
            const uint32_t product = (uint32_t)plane[x] * factor[x];
            plane[x] = (uint16_t)((product + 65535 / 2) / 65535);
        }
}

static void weigh(uint16_t *const *planes, const uint16_t weights[3], size_t count, int is_8_bit) {
    const int shift = is_8_bit ? 8 : 0;
    const uint32_t widening = is_8_bit ? 257 : 1;
    for (size_t x = 0; x < count; x++) {
        uint32_t sum = 65536 / 2;
        for (int channel = 0; channel < 3; channel++)
            sum += (uint32_t)(planes[channel][x] >> shift) * weights[channel];
        planes[0][x] = (uint16_t)((sum >> 16) * widening);
    }
}

static float least(float a, float b) { return a < b ? a : b; }
static float most(float a, float b) { return a > b ? a : b; }

/* Gray component replacement: black takes the gray part of a colour, and the other inks absorb what
 * it lets through. They are then scaled down to the ink limit. Each step is rounded to a float,
 * even on CPUs that work in more bits. */
static void generate_black(uint16_t *const *planes, float start, float limit, size_t count) {
    const float span = 1 - start;
    for (size_t x = 0; x < count; x++) {
        float inks[3];
        for (int ink = 0; ink < 3; ink++)
            inks[ink] = (float)planes[ink][x] / 65535;
        const float gray = least(least(inks[0], inks[1]), inks[2]);
        const float black = most(gray - start, 0) / span;
        float total = 0;
        for (int ink = 0; ink < 3; ink++) {
            inks[ink] = most(inks[ink] - black, 0) / most(1 - black, HT_TINY);
            total += inks[ink];
        }
        const float allowed = limit - black;
        const float kept = least(allowed / most(total, HT_TINY), 1);
        for (int ink = 0; ink < 3; ink++)
            planes[ink][x] = ht_round_share(inks[ink] * kept);
        planes[3][x] = ht_round_share(black);
    }
}

const ht_tone_kernels ht_tone_kernels_scalar = {load, invert, scale, weigh, generate_black};
