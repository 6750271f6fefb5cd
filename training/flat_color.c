/* Runs the library's own HT_FINE on a flat colour in a palette, with weights that are on trial. */
#include "diffusion/diffuser.h"

/* The tone and the colours are in the channels that are diffused. Fills a square of indices. */
ht_status run_palette_trial(const float weights[HT_FINE_TAPS], const uint16_t *colors,
                            uint32_t count, uint32_t keep_grays, const uint16_t tone[3],
                            size_t side, uint8_t *indices) {
    ht_tap taps[HT_FINE_TAPS];
    for (int n = 0; n < HT_FINE_TAPS; n++)
        taps[n] = (ht_tap){ht_fine_palette_taps[n].dx, ht_fine_palette_taps[n].dy, weights[n]};
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = (ht_format){side, .inks = 3, .levels = count};
    options.kernel = &(ht_kernel){NULL, taps, HT_FINE_TAPS, HT_FINE};
    options.palette = colors;
    options.keep_grays = keep_grays;
    options.edge_noise = 1;

    ht_diffuser *d;
    ht_status status = ht_diffuser_create(&options, &d);
    const ht_source flat = {tone, .ink_stride = sizeof *tone, .depth = 16};
    const ht_target target = {indices, .row_stride = (ptrdiff_t)side, .pixel_stride = 1};
    if (!status)
        status = ht_diffuser_process(d, &flat, &target, side);
    ht_diffuser_destroy(d);
    return status;
}
