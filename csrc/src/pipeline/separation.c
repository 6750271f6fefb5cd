#include "pipeline/separation.h"

#include "pipeline/srgb.h"

/* The colours fade out where all of R, G and B are below 40, which covers JPEG's noise in black
 * text. They stay whole until black ink starts. */
static ht_black_rule black_rule_of(const ht_pipeline_options *options) {
    const float encoded = 40 / 255.0f, decoded = 0.0212f;
    const float fade = options->linear ? decoded : encoded, span = 1 - options->black_start;
    return (ht_black_rule){options->black_start, options->ink_limit, fade < span ? fade : span};
}

static void separate_by_formulas(const ht_tone *tone, ht_piece *piece) {
    const ht_pipeline_options *options = tone->options;
    const uint32_t inks = ht_separated_inks(options);
    if (options->linear)
        ht_piece_apply_curve(piece, ht_decoding_of(options));
    if (inks == 1 && piece->channels == 3) {
        const uint16_t *weights = options->linear ? ht_luminance_weights : ht_luma_weights;
        ht_piece_to_light(piece);
        piece->kernels->weigh(piece->planes, weights, piece->count, piece->is_8_bit);
        piece->channels = 1;
    }
    if (tone->to_palette)
        ht_piece_to_light(piece);
    else
        ht_piece_to_ink(piece);
    if (inks > 1)
        ht_piece_to_three_channels(piece);
    if (inks == 4)
        piece->kernels->generate_black(piece->planes, black_rule_of(options), piece->count);
}

/* Gives the gray pixels of a colour piece their inks from the gray curves. They are first moved
 * together, to be looked up as one run. */
static void separate_gray_pixels(const ht_tone *tone, const ht_piece *piece) {
    const uint16_t *red = tone->unseparated[0];
    const uint16_t *green = tone->unseparated[1];
    const uint16_t *blue = tone->unseparated[2];
    uint16_t *columns = tone->gray_pixels;
    uint16_t *values = columns + HT_PIECE;
    uint16_t *results = values + HT_PIECE;
    size_t count = 0;
    for (size_t x = 0; x < piece->count; x++) {
        const int has_colour = (red[x] ^ green[x]) | (red[x] ^ blue[x]); /* one branch, not two */
        if (!has_colour) {
            columns[count] = (uint16_t)x;
            values[count] = red[x];
            count++;
        }
    }
    for (uint32_t ink = 0; ink < ht_separated_inks(tone->options); ink++) {
        const ht_curve curve = tone->options->grays[ink];
        ht_apply_curve(piece->tier, results, values, curve, count, piece->is_8_bit);
        for (size_t n = 0; n < count; n++)
            piece->planes[ink][columns[n]] = results[n];
    }
}

static void separate_by_table(const ht_tone *tone, ht_piece *piece) {
    const ht_pipeline_options *options = tone->options;
    uint16_t *const *rgb = tone->unseparated;
    const int has_gray_curves = options->grays[0].values != NULL;
    ht_piece_copy_rgb(piece, rgb);
    if (has_gray_curves && piece->channels == 1) {
        for (uint32_t ink = 0; ink < ht_separated_inks(options); ink++)
            ht_apply_curve(piece->tier, piece->planes[ink], rgb[0], options->grays[ink],
                           piece->count, piece->is_8_bit);
    } else {
        const ht_table_kernels *kernels = HT_PICK_TIER(ht_table_kernels, piece->tier);
        kernels->apply_table(piece->planes, rgb, 3, options->separation, piece->count);
        if (has_gray_curves)
            separate_gray_pixels(tone, piece);
    }
    if (options->exact_color_count)
        ht_exact_colors_apply(&tone->exact_colors, options, rgb, piece);
}

static void separate_into_spots(const ht_tone *tone, ht_piece *piece) {
    const ht_pipeline_options *options = tone->options;
    const ht_table_kernels *kernels = HT_PICK_TIER(ht_table_kernels, piece->tier);
    ht_piece_copy_rgb(piece, tone->unseparated);
    for (uint32_t first = 0; first < ht_table_outputs(options); first += HT_NODE_VALUES) {
        const ht_table table = options->spot_tables[first / HT_NODE_VALUES];
        kernels->apply_table(piece->planes + first, tone->unseparated, 3, table, piece->count);
    }
}

void ht_separate(const ht_tone *tone, ht_piece *piece) {
    if (tone->options->spot_tables)
        separate_into_spots(tone, piece);
    else if (tone->options->separation.values)
        separate_by_table(tone, piece);
    else
        separate_by_formulas(tone, piece);
}
