#include <math.h>

#include "flat_pipeline.h"
#include "random_pipeline.h"

static void flat_tones_survive_any_size(void) {
    static const size_t sides[] = {1, 2, 3, 7, 30, 1001, 70001};
    for (size_t from = 0; from < 7; from++)
        for (size_t to = 0; to < 5; to++)
            for (uint32_t value = 0; value < 65536; value += 21845) {
                ht_pipeline_options options = coverage_options(sides[from], sides[6 - from], 1, 1);
                options.format.width = sides[to];
                options.height = sides[(to + from) % 5];
                CHECK(flat_coverage(options, &(uint16_t){(uint16_t)value}, 0) == 65535 - value);
            }
}

static void the_built_in_tone_is_srgbs(void) {
    for (uint32_t value = 0; value < 65536; value += 257 * 3 + (value % 2) * 100) {
        const uint16_t gray[3] = {(uint16_t)value, (uint16_t)value, (uint16_t)value};
        const double encoded = value / 65535.0;
        const double light =
            encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
        ht_pipeline_options options = coverage_options(1, 1, 3, 1);
        CHECK(flat_coverage(options, gray, 0) == 65535 - value);
        options.linear = 1;
        CHECK(fabs(flat_coverage(options, gray, 0) - 65535 * (1 - light)) < 1.5);
        CHECK(fabs(flat_coverage(options, (uint16_t[]){0, gray[0], 0}, 0) -
                   65535 * (1 - 0.71515 * light)) < 2);
        options = coverage_options(1, 1, 3, 4);
        CHECK(flat_coverage(options, gray, 0) == 0 &&
              flat_coverage(options, gray, 3) == 65535 - value);
    }
}

static void adjustments_keep_white_black_and_gray(void) {
    for (int round = 0; round < 200; round++) {
        ht_pipeline_options options = coverage_options(3, 2, 3, 3);
        options.contrast = random_between(random_below, 0.1f, 10);
        options.saturation = random_between(random_below, 0, 10);
        options.sharpen = random_between(random_below, 0, 20);
        const uint16_t value = (uint16_t)random_below(65536), gray[3] = {value, value, value};
        for (uint32_t ink = 0; ink < 3; ink++) {
            CHECK(flat_coverage(options, (uint16_t[]){65535, 65535, 65535}, ink) == 0);
            CHECK(flat_coverage(options, (uint16_t[]){0, 0, 0}, ink) == 65535);
            CHECK(flat_coverage(options, gray, ink) == flat_coverage(options, gray, 0));
        }
    }
}

/* The total of each ink on a page of coverage. */
static void sum_inks(const random_pipeline *r, const uint8_t *picture, uint64_t sums[HT_MAX_INKS]) {
    ht_pipeline *pipeline;
    CHECK(ht_pipeline_create(&r->options, &pipeline) == HT_OK);
    const ht_format format = ht_pipeline_format(pipeline);
    const size_t samples = ht_pipeline_height(pipeline) * format.width * format.inks;
    uint16_t *page = malloc(samples * sizeof *page);
    CHECK(page);
    run_in_bands(r, pipeline, picture, (uint8_t *)page, 5);
    for (size_t n = 0; n < samples; n++)
        sums[n % format.inks] += page[n];
    free(page);
    ht_pipeline_destroy(pipeline);
}

/* An overflow, or a flow lost at an edge, would change the total. */
static void sharpening_and_mirroring_keep_each_ink(void) {
    for (int round = 0; round < 400; round++) {
        random_pipeline r;
        randomize_pipeline(&r, random_below);
        const int has_later_steps = r.options.diffuser || r.options.light_inks != 0;
        if (!r.options.coverage_only || has_later_steps)
            continue;
        /* These come afterward too. */
        memset(r.options.ink_curves, 0, sizeof r.options.ink_curves);
        memset(r.options.choke, 0, sizeof r.options.choke);
        r.options.all_ink_curves = NULL;
        r.options.final_ink_limit = HT_MAX_INKS;
        uint8_t *picture = random_picture(&r, random_below);
        uint64_t plain[HT_MAX_INKS] = {0}, changed[HT_MAX_INKS] = {0};
        r.options.sharpen = 0;
        r.options.mirror = 0;
        sum_inks(&r, picture, plain);
        r.options.sharpen = random_between(random_below, 0.1f, 20);
        r.options.mirror = random_below(2);
        sum_inks(&r, picture, changed);
        CHECK(!memcmp(plain, changed, sizeof plain));
        free(picture);
    }
}

static void transparent_stays_bare_where_white_is_a_tint(void) {
    uint16_t tint[2 * 2 * 2 * 4];
    for (size_t n = 0; n < sizeof tint / sizeof *tint; n++)
        tint[n] = 1000;
    ht_pipeline_options options = coverage_options(1, 1, 3, 4);
    options.picture.alpha = 1;
    options.separation = (ht_table){tint, 2};
    CHECK(flat_coverage(options, (uint16_t[]){9, 9, 9, 1}, 2) == 1000);
    CHECK(flat_coverage(options, (uint16_t[]){9, 9, 9, 0}, 2) == 0);
}

#define REFUSES(change, status)                                                                    \
    do {                                                                                           \
        ht_pipeline_options options = coverage_options(4, 7, 3, 4);                                \
        CHECK(verdict_on(options) == HT_OK);                                                       \
        options.change;                                                                            \
        CHECK(verdict_on(options) == status);                                                      \
    } while (0)

static void refusals(void) {
    const uint16_t *values = last_of_noise(64);
    REFUSES(picture.channels = 2, HT_ERROR_PICTURE);
    REFUSES(picture.height = 0, HT_ERROR_PICTURE);
    REFUSES(format.inks = 5, HT_ERROR_PICTURE);
    REFUSES(placement.left = 4, HT_ERROR_PICTURE);
    REFUSES(placement.top = 7, HT_ERROR_PICTURE);
    REFUSES(placement.top = INT32_MIN, HT_ERROR_PICTURE);
    REFUSES(placement.width = SIZE_MAX, HT_ERROR_PICTURE);
    REFUSES(resample = 3, HT_ERROR_ARGUMENT);
    REFUSES(screen = &(ht_screen_options){0}, HT_ERROR_ARGUMENT);
    REFUSES(black_start = NAN, HT_ERROR_TONE);
    REFUSES(ink_limit = 0.5f, HT_ERROR_TONE);
    REFUSES(contrast = 0, HT_ERROR_TONE);
    REFUSES(contrast = INFINITY, HT_ERROR_TONE);
    REFUSES(saturation = -0.5f, HT_ERROR_TONE);
    REFUSES(sharpen = 20.5f, HT_ERROR_TONE);
    REFUSES(sharpen = NAN, HT_ERROR_TONE);
    REFUSES(palette_grays = 2, HT_ERROR_TONE);
    REFUSES(curve = ((ht_curve){values, 1}), HT_ERROR_TONE);
    REFUSES(decoding = ((ht_curve){values, 2}), HT_ERROR_TONE);
    REFUSES(grays[0] = ((ht_curve){values, 2}), HT_ERROR_TONE);
    REFUSES(separation = ((ht_table){values, 256}), HT_ERROR_TONE);
    REFUSES(spot_tables = &(ht_table){0}, HT_ERROR_TONE);
    REFUSES(paper = 0, HT_ERROR_TONE);
    REFUSES(underbase = HT_UNDERBASE_BY_TABLE, HT_ERROR_TONE);
    REFUSES(choke[1] = 1, HT_ERROR_TONE);
    REFUSES(light_inks = 0.3f, HT_ERROR_PICTURE);
    REFUSES(final_ink_limit = 0.5f, HT_ERROR_TONE);
    REFUSES(picture_spots = 1, HT_ERROR_TONE);
    REFUSES(picture_spots = UINT32_MAX, HT_ERROR_PICTURE);
    REFUSES(memory = &(char){0}, HT_ERROR_MEMORY_SIZE);

    const ht_pipeline_options options = coverage_options(9, 4, 1, 1);
    ht_pipeline *pipeline;
    CHECK(ht_pipeline_create(&options, &pipeline) == HT_OK);
    size_t rows = 5, room = 0;
    const ht_source source = {values, 0, 0, 0, 8};
    CHECK(ht_pipeline_process(pipeline, &source, &rows, NULL, &room) == HT_ERROR_ROWS && !rows);
    room = 1;
    CHECK(ht_pipeline_process(pipeline, &source, &rows, NULL, &room) == HT_ERROR_NULL && !room);
    ht_pipeline_destroy(pipeline);
}

static void memory_does_not_grow_with_the_height(void) {
    size_t bytes[2];
    for (size_t tall = 0; tall < 2; tall++) {
        ht_pipeline_options options = coverage_options(4000, tall ? 3000000 : 3000, 3, 1);
        options.format.width = 384;
        CHECK(ht_pipeline_memory(&options, &bytes[tall]) == HT_OK);
    }
    CHECK(bytes[0] == bytes[1]);
}

int main(void) {
    for (int round = 0; round < 1500; round++) {
        random_pipeline random;
        randomize_pipeline(&random, random_below);
        uint8_t *picture = random_picture(&random, random_below);
        check_tiers_agree(&random, picture);
        free(picture);
    }
    flat_tones_survive_any_size();
    the_built_in_tone_is_srgbs();
    transparent_stays_bare_where_white_is_a_tint();
    adjustments_keep_white_black_and_gray();
    sharpening_and_mirroring_keep_each_ink();
    refusals();
    memory_does_not_grow_with_the_height();
    return 0;
}
