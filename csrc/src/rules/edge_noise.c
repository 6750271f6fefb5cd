#include "options.h"

static int has_hysteresis(const ht_diffuser_options *options, uint32_t inks) {
    if (!options->hysteresis_matrix)
        return options->hysteresis != 0;
    for (size_t entry = 0; entry < (size_t)inks * inks; entry++)
        if (options->hysteresis_matrix[entry] != 0)
            return 1;
    return 0;
}

uint32_t ht_usual_edge_noise(const ht_diffuser_options *given, uint32_t inks) {
    ht_diffuser_options options = {0};
    if (ht_read_options(&options, sizeof options, given))
        return 0; /* the diffuser will refuse them */
    const int has_preset = options.kernel && !options.error_taps;
    const ht_variation variation = has_preset ? options.kernel->variation : HT_FIXED_WEIGHTS;
    if (variation == HT_FINE) /* an ordered dither decides near every edge */
        return 0;
    /* Equal inks, and different seeds, should give different dots. HT_BALANCED's do already. */
    const int must_vary = inks > 1 || options.seed != 0;
    return has_hysteresis(&options, inks) || (must_vary && variation != HT_BALANCED);
}
