#include "pipeline/tone.h"

#include "pipeline/inking.h"
#include "pipeline/luminance.h"
#include "pipeline/separation.h"
#include "pipeline/srgb.h"

static uint32_t count_working_planes(const ht_pipeline_options *options) {
    size_t planes = ht_larger(options->format.inks, options->picture.channels);
    /* A table writes at least three planes, even if fewer are wanted. */
    if (options->separation.values || options->to_srgb.values)
        planes = ht_larger(planes, 3);
    if (options->spot_tables) {
        const size_t last_table = (ht_table_outputs(options) - 1) / HT_NODE_VALUES;
        planes = ht_larger(planes, last_table * HT_NODE_VALUES + 3);
    }
    return (uint32_t)planes;
}

void ht_tone_plan(ht_tone *tone, const ht_pipeline_options *options, int to_palette) {
    const int stays_gray = to_palette && options->picture.channels == 1;
    *tone = (ht_tone){
        .options = options,
        .to_palette = to_palette,
        .planes = stays_gray ? 1 : ht_first_light_plane(options),
        .working_planes = count_working_planes(options),
    };
}

/* Whether nothing happens to an RGB picture but that its luminance becomes one ink. */
static int takes_only_luminance(const ht_pipeline_options *options) {
    const int is_plain_rgb =
        options->picture.channels == 3 && !options->picture.alpha && !options->to_srgb.values;
    const int is_adjusted = options->invert || options->curve.values || options->contrast != 1 ||
                            options->saturation != 1;
    return is_plain_rgb && !is_adjusted && options->linear && options->format.inks == 1;
}

static uint16_t *take_pieces(ht_arena *arena, size_t count) {
    return ht_arena_take(arena, count * HT_PIECE, sizeof(uint16_t));
}

void ht_tone_lay_out(ht_tone *tone, ht_arena *arena) {
    const ht_pipeline_options *options = tone->options;
    if (options->picture.alpha)
        tone->alpha = take_pieces(arena, 1);
    if (ht_has_table(options) || options->mixtures.values)
        for (int channel = 0; channel < 3; channel++)
            tone->unseparated[channel] = take_pieces(arena, 1);
    if (options->mixtures.values)
        tone->thresholds = take_pieces(arena, 1);
    if (options->grays[0].values)
        tone->gray_pixels = take_pieces(arena, 3);
    if (options->contrast != 1)
        tone->contrast_of_bytes = ht_arena_take(arena, 256, sizeof(uint16_t));
    /* The scalar tier takes the general steps, which define the result. */
    if (takes_only_luminance(options) && options->tier != HT_TIER_SCALAR)
        tone->luminance_parts = ht_arena_take(arena, HT_LUMINANCE_PARTS, sizeof(uint32_t));
    if (options->text_black)
        ht_text_black_lay_out(&tone->text_black, options->picture.width, ht_table_outputs(options),
                              ht_black_plane(options), arena);
    if (options->exact_color_count)
        ht_exact_colors_lay_out(&tone->exact_colors, options, arena);
}

static void fill_contrast_of_bytes(const ht_tone *tone) {
    const ht_tone_kernels *kernels = HT_PICK_TIER(ht_tone_kernels, tone->options->tier);
    for (int byte = 0; byte < 256; byte++)
        tone->contrast_of_bytes[byte] = (uint16_t)(257 * byte);
    kernels->change_contrast(tone->contrast_of_bytes, tone->options->contrast, 256);
}

void ht_tone_fill(ht_tone *tone) {
    if (tone->contrast_of_bytes)
        fill_contrast_of_bytes(tone);
    if (tone->luminance_parts)
        ht_luminance_fill(tone->luminance_parts, tone->options);
    ht_exact_colors_fill(&tone->exact_colors, tone->options);
}

static void load(const ht_tone *tone, ht_piece *piece, const ht_source *source, size_t x) {
    const ht_picture *picture = &tone->options->picture;
    ht_source part = *source;
    part.data = ht_source_at(source, 0, x, 0);
    uint16_t *with_alpha[HT_MAX_CHANNELS + 1];
    memcpy(with_alpha, piece->planes, picture->channels * sizeof *with_alpha);
    with_alpha[picture->channels] = tone->alpha;
    if (tone->options->picture_spots && picture->alpha) { /* it follows them */
        piece->kernels->load(with_alpha, &part, picture->channels, piece->count);
        part.data = ht_source_at(source, 0, x, picture->channels + tone->options->picture_spots);
        piece->kernels->load(&tone->alpha, &part, 1, piece->count);
    } else {
        piece->kernels->load(with_alpha, &part, picture->channels + picture->alpha, piece->count);
    }
    piece->channels = picture->channels;
    piece->is_ink = picture->channels == 4;
    piece->is_8_bit = source->depth == 8;
}

static void multiply_channels(const ht_piece *piece, const uint16_t *factors) {
    for (uint32_t channel = 0; channel < piece->channels; channel++)
        piece->kernels->scale(piece->planes[channel], factors, piece->count, piece->is_8_bit);
}

static void convert_to_srgb(ht_piece *piece, ht_table table) {
    if (table.values) {
        const ht_table_kernels *kernels = HT_PICK_TIER(ht_table_kernels, piece->tier);
        kernels->apply_table(piece->planes, piece->planes, piece->channels, table, piece->count);
        piece->channels = 3;
        piece->is_ink = 0;
        piece->is_8_bit = 0;
    } else if (piece->channels == 4) {
        /* Each ideal ink absorbs its own band, and black all three. */
        ht_piece_to_light(piece);
        piece->channels = 3;
        multiply_channels(piece, piece->planes[3]);
    }
}

static void change_contrast(const ht_tone *tone, ht_piece *piece) {
    const ht_curve of_bytes = {tone->contrast_of_bytes, 256};
    for (uint32_t channel = 0; channel < piece->channels; channel++) {
        uint16_t *plane = piece->planes[channel];
        if (piece->is_8_bit)
            ht_apply_curve(piece->tier, plane, plane, of_bytes, piece->count, piece->is_8_bit);
        else
            piece->kernels->change_contrast(plane, tone->options->contrast, piece->count);
    }
    piece->is_8_bit = 0;
}

void ht_adjust(const ht_tone *tone, ht_piece *piece) {
    const ht_pipeline_options *options = tone->options;
    if (options->invert) /* light that is read as ink is the negative */
        piece->is_ink = !piece->is_ink;
    if (options->curve.values)
        ht_piece_apply_curve(piece, options->curve);
    /* These two do the same to ink as to light. */
    if (options->contrast != 1)
        change_contrast(tone, piece);
    if (options->saturation != 1 && piece->channels >= 3) {
        piece->kernels->change_saturation(piece->planes, options->saturation, piece->count);
        piece->is_8_bit = 0;
    }
}

static void lay_on_white(ht_piece *piece, const uint16_t *alpha) {
    ht_piece_to_ink(piece);
    multiply_channels(piece, alpha);
}

/* Roughly, as a power of 2 for sRGB's curve. Below the least, colours would come in too suddenly as
 * the picture stops being transparent. */
static float luminance_of_paper(uint32_t paper) {
    const float least = 0.05f;
    uint32_t sum = 0;
    for (int channel = 0; channel < 3; channel++) {
        const uint32_t byte = paper >> (16 - 8 * channel) & 0xFF;
        sum += byte * byte * ht_luminance_weights[channel];
    }
    return ht_most((float)(sum >> 16) / (255 * 255), least);
}

static void fade_into_stock(const ht_tone *tone, const ht_piece *piece) {
    const ht_pipeline_options *options = tone->options;
    const ht_ink_kernels *kernels = HT_PICK_TIER(ht_ink_kernels, options->tier);
    kernels->fade(piece->planes, ht_separated_inks(options), tone->alpha,
                  luminance_of_paper(options->paper), piece->count);
}

/* Some tables print white as a tint, but what is transparent stays bare. */
static void clear_transparent(const ht_tone *tone, const ht_piece *piece) {
    const uint16_t *restrict alpha = tone->alpha;
    for (uint32_t ink = 0; ink < ht_table_outputs(tone->options); ink++) {
        uint16_t *restrict plane = piece->planes[ink];
        for (size_t x = 0, count = piece->count; x < count; x++)
            plane[x] = alpha[x] ? plane[x] : 0;
    }
}

static void fill_underbase_from_alpha(const ht_tone *tone, const ht_piece *piece) {
    uint16_t *white = piece->planes[ht_separated_inks(tone->options)];
    if (tone->alpha)
        memcpy(white, tone->alpha, piece->count * sizeof *white);
    else
        memset(white, 0xFF, piece->count * sizeof *white);
}

/* Each of the picture's spots is treated as one of its inks would be, if they were kept. */
static void read_spots(const ht_tone *tone, const ht_piece *whole, const ht_source *source,
                       size_t x) {
    const ht_pipeline_options *options = tone->options;
    for (uint32_t spot = 0; spot < options->picture_spots; spot++) {
        ht_piece piece = *whole;
        piece.planes[0] = whole->planes[ht_first_spot_plane(options) + spot];
        piece.channels = 1;
        piece.is_ink = 1;
        piece.is_8_bit = source->depth == 8;
        ht_source part = *source;
        part.data = ht_source_at(source, 0, x, options->picture.channels + spot);
        piece.kernels->load(piece.planes, &part, 1, piece.count);
        ht_adjust(tone, &piece);
        if (tone->alpha)
            lay_on_white(&piece, tone->alpha);
        ht_piece_to_ink(&piece);
    }
}

/* To the form in which a picture is resized. */
static void convert_to_coverage(const ht_tone *tone, ht_piece *piece) {
    if (ht_separates_before_resizing(tone))
        ht_separate(tone, piece);
    else
        ht_piece_to_ink(piece);
}

void ht_tone_read(const ht_tone *tone, uint16_t *const *planes, const ht_source *source,
                  size_t count) {
    const ht_pipeline_options *options = tone->options;
    if (tone->luminance_parts && source->depth == 8) {
        ht_luminance_read(tone->luminance_parts, planes[0], source, count);
        return;
    }
    for (size_t x = 0; x < count; x += HT_PIECE) {
        ht_piece piece = ht_piece_at(options->tier, planes, x, count);
        load(tone, &piece, source, x);
        if (!ht_keeps_its_inks(options))
            convert_to_srgb(&piece, options->to_srgb);
        ht_adjust(tone, &piece);
        const int fades_afterward = options->underbase == HT_UNDERBASE_BY_TABLE;
        if (tone->alpha && !fades_afterward)
            lay_on_white(&piece, tone->alpha);
        convert_to_coverage(tone, &piece);
        if (tone->alpha && fades_afterward)
            fade_into_stock(tone, &piece);
        else if (tone->alpha && ht_has_table(options) && !tone->to_palette)
            clear_transparent(tone, &piece);
        if (options->underbase == HT_UNDERBASE_BY_ALPHA)
            fill_underbase_from_alpha(tone, &piece);
        read_spots(tone, &piece, source, x);
        if (options->text_black)
            ht_text_black_classify(&tone->text_black, tone->unseparated, x, piece.count);
    }
    if (options->text_black)
        ht_text_black_apply(&tone->text_black, planes, count);
}

static void separate_for_palette(const ht_tone *tone, uint16_t *const *planes, size_t count) {
    for (size_t x = 0; x < count; x += HT_PIECE) {
        ht_piece piece = ht_piece_at(tone->options->tier, planes, x, count);
        piece.channels = tone->planes;
        piece.is_ink = 1;
        ht_separate(tone, &piece);
    }
}

void ht_tone_finish(const ht_tone *tone, uint16_t *const *planes, size_t count) {
    if (!tone->to_palette)
        ht_finish_inks(tone->options, planes, count);
    else if (!tone->options->mixtures.values) /* those are looked up with the mask's thresholds */
        separate_for_palette(tone, planes, count);
}
