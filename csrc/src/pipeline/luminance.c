#include "pipeline/luminance.h"

#include "pipeline/srgb.h"

void ht_luminance_fill(uint32_t *parts, const ht_pipeline_options *options) {
    uint16_t light[256];
    for (int byte = 0; byte < 256; byte++)
        light[byte] = (uint16_t)(257 * byte);
    ht_apply_curve(options->tier, light, light, ht_decoding_of(options), 256, 1);
    for (int channel = 0; channel < 3; channel++) {
        /* The general steps round light's halves up, so coverage's halves round down. */
        const uint32_t rounding = channel == 0 ? 0x7FFF : 0;
        for (int byte = 0; byte < 256; byte++) {
            const uint32_t coverage = UINT16_MAX - light[byte];
            parts[256 * channel + byte] = coverage * ht_luminance_weights[channel] + rounding;
        }
    }
}

void ht_luminance_read(const uint32_t *parts, uint16_t *restrict coverage, const ht_source *source,
                       size_t count) {
    const uint32_t *of_red = parts, *of_green = parts + 256, *of_blue = parts + 2 * 256;
    const uint8_t *row = source->data;
    const ptrdiff_t step = source->pixel_stride;
    const ptrdiff_t green = source->ink_stride, blue = 2 * source->ink_stride;
    HT_UNROLL(4)
    for (size_t x = 0; x < count; x++) {
        const uint8_t *pixel = row + (ptrdiff_t)x * step;
        const uint32_t sum = of_red[pixel[0]] + of_green[pixel[green]] + of_blue[pixel[blue]];
        coverage[x] = (uint16_t)(sum >> 16);
    }
}
