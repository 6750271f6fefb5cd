/* The rules that halftone.h gives for the options of tone. */
#include "pipeline/tone.h"

/* The kernels keep the stride of a table's first axis in 16 bits: 255^2 and 40^3 just fit. */
enum { MAX_RGB_POINTS = 255, MAX_CMYK_POINTS = 40 };

static int table_fits(ht_table table, uint32_t inputs) {
    if (!table.values)
        return 1;
    const uint32_t most = inputs == 4 ? MAX_CMYK_POINTS : MAX_RGB_POINTS;
    return inputs >= 3 && table.points >= 2 && table.points <= most;
}

/* False for NaN. */
static int is_between(float value, float low, float high) { return value >= low && value <= high; }

static int adjustments_fit(const ht_pipeline_options *options) {
    return table_fits(options->to_srgb, options->picture.channels) &&
           ht_curve_fits(options->curve) && is_between(options->contrast, 0.1f, 10) &&
           is_between(options->saturation, 0, 10) && is_between(options->sharpen, 0, 20);
}

static int formulas_fit(const ht_pipeline_options *options) {
    if (options->decoding.values && !options->linear)
        return 0;
    if (options->linear && ht_keeps_its_inks(options))
        return 0;
    return ht_curve_fits(options->decoding) && is_between(options->black_start, 0, 0.99f) &&
           is_between(options->ink_limit, 1, 4);
}

static int separation_fits(const ht_pipeline_options *options) {
    if (!options->separation.values)
        return !options->text_black;
    if (options->linear || ht_keeps_its_inks(options))
        return 0;
    if (options->text_black && options->format.inks != 4)
        return 0;
    return table_fits(options->separation, 3);
}

/* They go with a separation table, and every ink has one or none does. */
static int gray_curves_fit(const ht_pipeline_options *options) {
    const int uses_grays = options->separation.values && options->grays[0].values;
    for (uint32_t ink = 0; ink < HT_MAX_CHANNELS; ink++) {
        const int is_given = options->grays[ink].values != NULL;
        const int is_wanted = uses_grays && ink < options->format.inks;
        if (is_given != is_wanted || !ht_curve_fits(options->grays[ink]))
            return 0;
    }
    return 1;
}

static int exact_colors_fit(const ht_pipeline_options *options) {
    if (!options->exact_color_count)
        return 1;
    const int has_table = options->separation.values || options->mixtures.values;
    return has_table && options->format.inks != 4 && options->exact_colors &&
           options->exact_color_count <= HT_MAX_EXACT_COLORS;
}

static int mixtures_fit(const ht_pipeline_options *options) {
    if (!options->mixtures.values)
        return 1;
    return options->screen && !options->separation.values && !options->linear &&
           table_fits(options->mixtures, 3);
}

static int ink_curves_fit(const ht_pipeline_options *options, uint32_t inks) {
    for (uint32_t ink = 0; ink < HT_MAX_CHANNELS; ink++) {
        const ht_curve curve = options->ink_curves[ink];
        if (curve.values && (ink >= inks || !ht_curve_fits(curve)))
            return 0;
    }
    return 1;
}

int ht_tone_options_fit(const ht_pipeline_options *options, int to_palette) {
    if (to_palette && options->format.inks != 3)
        return 0;
    if (options->palette_grays > (to_palette ? options->format.levels : 0))
        return 0;
    const uint32_t inks = to_palette ? 0 : options->format.inks; /* a palette has only channels */
    return adjustments_fit(options) && formulas_fit(options) && separation_fits(options) &&
           gray_curves_fit(options) && exact_colors_fit(options) && mixtures_fit(options) &&
           ink_curves_fit(options, inks);
}
