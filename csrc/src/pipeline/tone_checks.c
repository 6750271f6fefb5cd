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

static int spot_tables_fit(const ht_pipeline_options *options) {
    if (options->linear || options->separation.values || options->paper > HT_WHITE_PAPER)
        return 0;
    if (options->text_black && options->black_spot >= ht_separated_inks(options))
        return 0;
    for (uint32_t first = 0; first < ht_table_outputs(options); first += HT_NODE_VALUES) {
        const ht_table table = options->spot_tables[first / HT_NODE_VALUES];
        if (!table.values || !table_fits(table, 3))
            return 0;
    }
    return 1;
}

static int separation_fits(const ht_pipeline_options *options) {
    if (options->spot_tables)
        return spot_tables_fit(options);
    if (options->paper != HT_WHITE_PAPER || options->underbase == HT_UNDERBASE_BY_TABLE)
        return 0;
    if (!options->separation.values)
        return !options->text_black;
    if (options->linear || ht_keeps_its_inks(options))
        return 0;
    if (options->text_black && ht_separated_inks(options) != 4)
        return 0;
    return table_fits(options->separation, 3);
}

/* They go with a separation table, and every ink has one or none does. */
static int gray_curves_fit(const ht_pipeline_options *options) {
    const int uses_grays = options->separation.values && options->grays[0].values;
    for (uint32_t ink = 0; ink < HT_MAX_CHANNELS; ink++) {
        const int is_given = options->grays[ink].values != NULL;
        const int is_wanted = uses_grays && ink < ht_separated_inks(options);
        if (is_given != is_wanted || !ht_curve_fits(options->grays[ink]))
            return 0;
    }
    return 1;
}

static int exact_colors_fit(const ht_pipeline_options *options) {
    if (!options->exact_color_count)
        return 1;
    const int has_table = options->separation.values || options->mixtures.values;
    return has_table && !ht_added_planes(options) && options->format.inks != 4 &&
           options->exact_colors && options->exact_color_count <= HT_MAX_EXACT_COLORS;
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
        if (curve.values && options->all_ink_curves)
            return 0;
    }
    for (uint32_t ink = 0; options->all_ink_curves && ink < inks; ink++)
        if (!ht_curve_fits(options->all_ink_curves[ink]))
            return 0;
    return 1;
}

static int underbase_fits(const ht_pipeline_options *options) {
    const uint32_t most_choke = options->underbase ? HT_MAX_CHOKE : 0;
    return options->underbase <= HT_UNDERBASE_BY_TABLE && options->choke[0] <= most_choke &&
           options->choke[1] <= most_choke;
}

static int added_inks_fit(const ht_pipeline_options *options) {
    const int can_be_cmyk = ht_separated_inks(options) == 4;
    if (options->light_inks != 0 && !(can_be_cmyk && is_between(options->light_inks, 0.05f, 0.95f)))
        return 0;
    if (options->final_ink_limit != 0 && !is_between(options->final_ink_limit, 1, HT_MAX_INKS))
        return 0;
    return underbase_fits(options) && (!options->picture_spots || options->picture.channels == 4);
}

static int suits_a_palette(const ht_pipeline_options *options) {
    const int has_inks =
        options->spot_tables || options->all_ink_curves || ht_added_planes(options);
    return options->format.inks == 3 && !has_inks && options->final_ink_limit == 0;
}

int ht_tone_options_fit(const ht_pipeline_options *options, int to_palette) {
    if (to_palette && !suits_a_palette(options))
        return 0;
    if (options->palette_grays > (to_palette ? options->format.levels : 0))
        return 0;
    const uint32_t inks = to_palette ? 0 : options->format.inks; /* a palette has only channels */
    return adjustments_fit(options) && formulas_fit(options) && separation_fits(options) &&
           gray_curves_fit(options) && exact_colors_fit(options) && mixtures_fit(options) &&
           ink_curves_fit(options, inks) && added_inks_fit(options);
}
