/* Pipelines with random options, and a run of one in random bands: for the test and the fuzzer. */
#ifndef HT_RANDOM_PIPELINE_H
#define HT_RANDOM_PIPELINE_H

#include "check.h"

/* Gives a number below its argument. */
typedef uint32_t chooser(uint32_t);

typedef struct random_pipeline {
    ht_pipeline_options options;
    ht_diffuser_options diffuser;
    ht_screen_options screen;
    ht_exact_color exact[5];
    ht_table spot_tables[HT_MAX_INKS / 4];
    ht_curve curves[HT_MAX_INKS];
    uint8_t indices[256];
    uint32_t depth;
    size_t sample_count; /* in a pixel, with any that are unused */
} random_pipeline;

enum { NOISE_VALUES = 65536 };

/* Tables end where the noise does, so that a read past one is a read past the allocation. */
static inline const uint16_t *last_of_noise(size_t count) {
    static uint16_t *noise;
    if (!noise) {
        CHECK(noise = malloc(NOISE_VALUES * sizeof *noise));
        for (size_t n = 0; n < NOISE_VALUES; n++)
            noise[n] = (uint16_t)(random_below(4) ? random_below(65535) : 65534 * random_below(2));
    }
    return noise + NOISE_VALUES - count;
}

static inline ht_curve random_curve(chooser *below) {
    static const uint32_t sizes[] = {2, 7, 256, 4097, 65536};
    const uint32_t points = sizes[below(5)];
    return (ht_curve){last_of_noise(points), points};
}

static inline ht_table random_table(chooser *below, uint32_t inputs) {
    const uint32_t points = 2 + below(inputs == 4 ? 9 : 22);
    return (ht_table){last_of_noise(4 * points * points * points * (inputs == 4 ? points : 1)),
                      points};
}

static inline size_t random_side(chooser *below, uint32_t usual) {
    return 1 + below(below(4) ? usual : below(2) ? 4 : 6 * usual);
}

static inline void randomize_tone(random_pipeline *r, chooser *below) {
    ht_pipeline_options *options = &r->options;
    const uint32_t channels = options->picture.channels, inks = options->format.inks;
    if (channels > 1 && !below(5))
        options->to_srgb = random_table(below, channels);
    options->invert = !below(4);
    if (!below(5))
        options->curve = random_curve(below);
    options->black_start = below(2) ? 0 : (float)below(100) / 100;
    options->ink_limit = 1 + (float)below(31) / 10;
    for (uint32_t ink = 0; ink < inks && !r->diffuser.palette; ink++)
        if (!below(5))
            options->ink_curves[ink] = random_curve(below);
    if (channels == 4 && inks == 4 && !options->to_srgb.values)
        return;
    if (below(options->screen && inks == 3 ? 2 : 4)) {
        options->linear = !below(3);
        if (options->linear && below(2))
            options->decoding = random_curve(below);
        return;
    }
    options->separation = random_table(below, 3);
    for (uint32_t ink = 0, count = inks * below(2); ink < count; ink++)
        options->grays[ink] = random_curve(below);
    options->text_black = options->format.inks == 4 && below(2);
    options->exact_colors = r->exact;
    options->exact_color_count = inks < 4 ? below(6) : 0;
    for (size_t n = 0; n < 5 * 3; n++) {
        r->exact[n / 3].rgb[n % 3] = (uint16_t)(65535 * below(2));
        r->exact[n / 3].result[n % 3] = (uint16_t)below(65536);
    }
}

/* From `low` to `high`, and often one of the two. */
static inline float random_between(chooser *below, float low, float high) {
    if (!below(3))
        return below(2) ? low : high;
    const float share = (float)below(1000) / 1000;
    return low + (high - low) * share * share;
}

static inline void randomize_adjustments(ht_pipeline_options *options, chooser *below) {
    if (!below(4))
        options->contrast = random_between(below, 0.1f, 10);
    if (!below(4))
        options->saturation = random_between(below, 0, 10);
    if (!below(3))
        options->sharpen = random_between(below, 0, 20);
    options->mirror = !below(4);
}

static inline void randomize_spot_tables(random_pipeline *r, chooser *below) {
    ht_pipeline_options *options = &r->options;
    memset(options->grays, 0, sizeof options->grays);
    options->separation.values = options->decoding.values = NULL;
    options->linear = 0;
    options->spot_tables = r->spot_tables;
    for (size_t n = 0; n < HT_MAX_INKS / 4; n++)
        r->spot_tables[n] = random_table(below, 3);
    options->underbase = below(3);
    options->format.inks = below(9) + (options->underbase != HT_UNDERBASE_BY_TABLE);
    options->text_black = options->format.inks && below(2);
    options->black_spot = options->text_black ? below(options->format.inks) : 0;
    options->paper = below(2) ? 0xFFFFFF : below(1 << 8) * 0x010305 & 0xFFFFFF;
}

/* Adds planes to a page of inks, and may separate it into spot inks. */
static inline void randomize_other_inks(random_pipeline *r, chooser *below) {
    ht_pipeline_options *options = &r->options;
    options->exact_color_count = 0;
    memset(options->ink_curves, 0, sizeof options->ink_curves);
    options->underbase = below(2);
    if (below(2))
        randomize_spot_tables(r, below);
    if (options->format.inks == 4 && below(2)) {
        options->light_inks = random_between(below, 0.05f, 0.95f);
        options->format.inks += 2;
    }
    for (int axis = 0; axis < 2 && options->underbase; axis++)
        options->choke[axis] = below(20) ? below(4) : below(HT_MAX_CHOKE + 1);
    options->picture_spots = options->picture.channels == 4 ? below(4) : 0;
    options->format.inks += options->picture_spots + (options->underbase != HT_NO_UNDERBASE);
    r->sample_count += options->picture_spots;
    options->final_ink_limit = below(2) ? 0 : random_between(below, 1, HT_MAX_INKS);
    options->all_ink_curves = below(3) ? NULL : r->curves;
    for (size_t ink = 0; ink < HT_MAX_INKS; ink++)
        r->curves[ink] = below(2) ? random_curve(below) : (ht_curve){0};
}

static inline void randomize_indices(random_pipeline *r, chooser *below) {
    ht_pipeline_options *options = &r->options;
    options->written_indices = r->indices;
    options->written_levels = 2 + below(20);
    for (uint32_t level = 0; level < options->format.levels; level++)
        r->indices[level] = (uint8_t)below((uint32_t)options->written_levels);
}

static inline void randomize_pipeline(random_pipeline *r, chooser *below) {
    static const uint32_t spaces[] = {1, 1, 3, 4};
    ht_pipeline_options *options = &r->options;
    ht_pipeline_options_init(options);
    ht_diffuser_options_init(&r->diffuser);
    ht_screen_options_init(&r->screen);
    ht_picture *picture = &options->picture;
    picture->width = random_side(below, 150);
    picture->height = random_side(below, 30);
    picture->channels = spaces[below(4)];
    picture->alpha = !below(4);
    r->depth = 8 << below(2);
    r->sample_count = picture->channels + picture->alpha + !below(3);
    const int sized = below(4) != 0;
    options->format.width = sized ? random_side(below, 150) : picture->width;
    options->height = sized ? random_side(below, 30) : picture->height;
    options->format.inks = spaces[below(4)];
    options->format.levels = below(2) ? 2 : 2 + below(30);
    options->format.packed = below(2);
    ht_placement *placement = &options->placement;
    if (!below(3)) {
        placement->width = sized ? random_side(below, 150) : picture->width;
        placement->height = sized ? random_side(below, 30) : picture->height;
        placement->left = (int32_t)below((uint32_t)options->format.width);
        placement->left -= (int32_t)below((uint32_t)placement->width);
        placement->top = (int32_t)below((uint32_t)options->height);
        placement->top -= (int32_t)below((uint32_t)placement->height);
    }
    options->resample = below(2) ? HT_RESAMPLE_AUTO : below(3);
    const uint32_t dots = below(5);
    options->coverage_only = dots < 2;
    options->screen = dots == 2 ? &r->screen : NULL;
    options->diffuser = dots == 3 ? &r->diffuser : NULL;
    r->screen.thresholds = last_of_noise(35);
    r->screen.mask_width = 7;
    r->screen.mask_height = 5;
    if (dots == 3 && options->format.inks == 3) {
        r->diffuser.palette = last_of_noise(3 * options->format.levels);
        options->coverage_only = !below(4);
    }
    randomize_tone(r, below);
    randomize_adjustments(options, below);
    if (dots == 2 && options->format.inks == 3 && options->separation.values) {
        options->mixtures = options->separation;
        options->separation.values = NULL;
        memset(options->grays, 0, sizeof options->grays);
        memset(options->ink_curves, 0, sizeof options->ink_curves);
    }
    if (r->diffuser.palette || options->mixtures.values)
        options->palette_grays = below(options->format.levels + 1);
    else if (!below(4))
        randomize_other_inks(r, below);
    const int has_palette = r->diffuser.palette || options->mixtures.values;
    if ((has_palette || options->format.inks == 1) && !options->coverage_only && below(2))
        randomize_indices(r, below);
}

static inline size_t picture_bytes(const random_pipeline *r) {
    return r->options.picture.width * r->options.picture.height * r->sample_count * r->depth / 8;
}

enum { NOISE, DITHER, RULES, SLANTED_RULES, BARS, PATCH_KINDS };

static inline int is_white(size_t kind, size_t x, size_t y, size_t pitch, uint32_t hash) {
    switch (kind) {
    case DITHER:
        return hash >> 30 != 0;
    case RULES:
        return y % pitch != 0;
    case SLANTED_RULES:
        return (x + y) % pitch != 0;
    default:
        return x / pitch % 2 != 0;
    }
}

/* Patches of noise and of line art, which in some pictures has specks. Yours to free. */
static inline uint8_t *random_picture(const random_pipeline *r, chooser *below) {
    const size_t pixel_bytes = r->sample_count * r->depth / 8, width = r->options.picture.width;
    size_t kinds[4];
    for (size_t n = 0; n < 4; n++)
        kinds[n] = below(PATCH_KINDS);
    const size_t pitch = 2 + below(12);
    const uint32_t seed = below(65536), has_specks = below(2);
    uint8_t *picture = malloc(picture_bytes(r));
    CHECK(picture);
    for (size_t pixel = 0; pixel < width * r->options.picture.height; pixel++) {
        const size_t x = pixel % width, y = pixel / width;
        const uint32_t hash = (uint32_t)(pixel * (pixel + seed)) * 2654435761u; /* Knuth's */
        const size_t kind = kinds[(x / 50 + y / 20 + seed) % 4];
        const uint8_t speck = has_specks && (hash >> 20) % 16 == 0 ? (hash >> 12) % 80 : 0;
        const uint8_t line_art = is_white(kind, x, y, pitch, hash) ? 255 - speck : speck;
        uint8_t *bytes = picture + pixel * pixel_bytes;
        for (size_t n = 0; n < pixel_bytes; n++)
            bytes[n] = kind == NOISE ? (uint8_t)(hash >> (8 + n * 3) % 24) : line_art;
    }
    return picture;
}

static inline ht_target target_for(const random_pipeline *r, const ht_pipeline *pipeline) {
    const ht_format format = ht_pipeline_format(pipeline);
    const ht_source wide = ht_dense_source(&format, NULL, 16);
    return r->options.coverage_only
               ? (ht_target){NULL, wide.row_stride, wide.pixel_stride, wide.ink_stride}
               : ht_dense_target(&format, NULL);
}

/* Takes and gives up to `band` rows a call. */
static inline void run_in_bands(const random_pipeline *r, ht_pipeline *pipeline,
                                const uint8_t *picture, uint8_t *page, uint32_t band) {
    const ht_format read = {r->options.picture.width, (uint32_t)r->sample_count, 2, 0};
    ht_source source = ht_dense_source(&read, picture, r->depth);
    ht_target target = target_for(r, pipeline);
    size_t taken = 0, given = 0;
    while (taken < r->options.picture.height || given < ht_pipeline_height(pipeline)) {
        size_t offered = random_below(band + 1), room = random_below(band + 1);
        if (offered > r->options.picture.height - taken)
            offered = r->options.picture.height - taken;
        source.data = picture + (ptrdiff_t)taken * source.row_stride;
        target.data = page + (ptrdiff_t)given * target.row_stride;
        size_t took = offered, gave = room;
        CHECK(ht_pipeline_process(pipeline, &source, &took, &target, &gave) == HT_OK);
        CHECK(took <= offered && gave <= room && (took == offered || gave == room));
        taken += took;
        given += gave;
        CHECK(taken < r->options.picture.height || gave == room ||
              given == ht_pipeline_height(pipeline));
    }
}

/* Every tier, in any bands and after a reset, gives the scalar tier's page. */
static inline void check_tiers_agree(random_pipeline *r, const uint8_t *picture) {
    ht_pipeline_options *options = &r->options;
    uint8_t *reference = NULL;
    FOR_EACH_TIER (tier) {
        options->tier = tier;
        CHECK(ht_pipeline_memory(options, &options->memory_size) == HT_OK);
        options->memory = guarded_new(options->memory_size);
        ht_pipeline *pipeline;
        CHECK(ht_pipeline_create(options, &pipeline) == HT_OK);
        CHECK(ht_pipeline_tier(pipeline) == tier);
        const size_t bytes =
            ht_pipeline_height(pipeline) * (size_t)target_for(r, pipeline).row_stride;
        uint8_t *page = guarded_new(bytes);
        for (int round = 0; round < 2; round++) {
            memset(page, 0xEE * round, bytes);
            run_in_bands(r, pipeline, picture, page, round ? 3 : 1000);
            if (!reference)
                memcpy(reference = malloc(bytes), page, bytes);
            CHECK(!memcmp(reference, page, bytes));
            ht_pipeline_reset(pipeline);
        }
        ht_pipeline_destroy(pipeline);
        guarded_free(page, bytes);
        guarded_free(options->memory, options->memory_size);
    }
    free(reference);
}

#endif
