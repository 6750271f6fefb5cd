/* The tone kernels in plain C: the definition that the vector ones must equal. */
#include "pipeline/kernels.h"
#include "pipeline/srgb.h"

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

/* From here on, each step is stored or passed as a float. That rounds it, even on CPUs that work in
 * more bits. */

/* The share of the light that tints of cyan, magenta and yellow absorb. */
static float absorbed(const float inks[3]) {
    float sum = 0;
    for (int ink = 0; ink < 3; ink++) {
        const float part = inks[ink] * (ht_luma_weights[ink] / 65536.0f);
        sum += part;
    }
    return sum;
}

/* t^3 (4 - 3t): it rises from 0 to 1, late, and is level at both ends. */
static float ease(float t) {
    const float square = t * t, cube = square * t, triple = 3 * t;
    return cube * (float)(4 - triple);
}

/* Gray component replacement: black takes the gray part of a colour, and the other inks absorb what
 * it lets through. Near black that is almost nothing, and a trace of colour would make them solid.
 * So there they fade out, and black takes over what they absorbed. They are then scaled down to the
 * ink limit. */
static void generate_black(uint16_t *const *planes, ht_black_rule rule, size_t count) {
    const float span = 1 - rule.start, per_fade = 1 / rule.fade;
    for (size_t x = 0; x < count; x++) {
        float inks[3];
        for (int ink = 0; ink < 3; ink++)
            inks[ink] = (float)planes[ink][x] / 65535;
        const float gray = ht_least(ht_least(inks[0], inks[1]), inks[2]);
        float black = ht_most(gray - rule.start, 0) / span;
        const float let_through = 1 - black;
        for (int ink = 0; ink < 3; ink++)
            inks[ink] = ht_most(inks[ink] - black, 0) / ht_most(let_through, HT_TINY);

        const float lightest = 1 - gray, height = ht_least(lightest * per_fade, 1);
        const float strength = ease(height);
        const float unfaded = absorbed(inks), faded = unfaded * strength;
        const float taken_over = (float)(unfaded - faded) / ht_most(1 - faded, HT_TINY);
        black += (float)(let_through * taken_over);
        float total = 0;
        for (int ink = 0; ink < 3; ink++) {
            inks[ink] *= strength;
            total += inks[ink];
        }

        const float allowed = rule.limit - black;
        const float kept = ht_least(allowed / ht_most(total, HT_TINY), 1);
        for (int ink = 0; ink < 3; ink++)
            planes[ink][x] = ht_round_share(inks[ink] * kept);
        planes[3][x] = ht_round_share(black);
    }
}

/* Schlick's gain function (Graphics Gems IV, 1994). With u running from -1 at one end to 1 at the
 * other, it is factor * u / (factor * |u| + 1 - |u|). */
static void change_contrast(uint16_t *plane, float factor, size_t count) {
    const float per_sample = 1.0f / 65535;
    for (size_t x = 0; x < count; x++) {
        const float centred = (float)(2 * plane[x] - 65535) * per_sample;
        const float distance = ht_most(centred, -centred);
        const float stretched = factor * distance;
        const float rest = 1 - distance;
        const float divisor = stretched + rest;
        const float dividend = factor / 2 * centred;
        const float from_middle = dividend / divisor;
        plane[x] = ht_round_share(from_middle + 0.5f);
    }
}

/* Luma is measured from green, so that a gray's is exactly its own value. */
static void change_saturation(uint16_t *const *planes, float factor, size_t count) {
    const float red_weight = ht_luma_weights[0] / 65536.0f;
    const float blue_weight = ht_luma_weights[2] / 65536.0f;
    for (size_t x = 0; x < count; x++) {
        const int32_t green = planes[1][x];
        const float of_red = (float)(planes[0][x] - green) * red_weight;
        const float of_blue = (float)(planes[2][x] - green) * blue_weight;
        const float above_green = of_red + of_blue;
        const float luma = (float)green + above_green;
        for (int channel = 0; channel < 3; channel++) {
            const float chroma = (float)planes[channel][x] - luma;
            const float changed = chroma * factor;
            const float clipped = ht_least(ht_most(luma + changed, 0), 65535);
            planes[channel][x] = (uint16_t)(float)(clipped + 0.5f);
        }
    }
}

const ht_tone_kernels ht_tone_kernels_scalar = {
    load, invert, scale, weigh, generate_black, change_contrast, change_saturation};
