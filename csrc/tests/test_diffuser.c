#include <math.h>

#include "check.h"
#include "diffusion/diffuser.h"

typedef struct random_options {
    ht_diffuser_options options;
    ht_ink_tap error_taps[64], feedback_taps[32];
    float hysteresis[HT_MAX_INKS * HT_MAX_INKS], rho[HT_MAX_INKS];
    uint16_t palette[256 * HT_MAX_INKS], coverages[256];
    ht_curve curves[HT_MAX_INKS];
} random_options;

static const uint16_t DOT_GAIN[] = {0, 9000, 30001, 65535};

static float random_between(float low, float high) {
    return low + (high - low) * (float)random_below(1001) / 1000;
}

static void random_taps(ht_ink_tap *taps, size_t count, uint32_t inks, int crossing) {
    for (size_t n = 0; n < count; n++) {
        const int dy = (int)random_below(random_below(4) ? 2 : HT_MAX_REACH + 1);
        const int dx = dy ? (int)random_below(17) - 8 : 1 + (int)random_below(8);
        const uint32_t to = (uint32_t)(n % inks);
        taps[n] = (ht_ink_tap){
            to, crossing ? random_below(inks) : to, {dx, dy, (float)inks / (float)count}};
    }
}

/* Its colours come from few values, which the page's flat tones then hit exactly. */
static void random_palette(random_options *random) {
    static const uint16_t flats[] = {0, 0, 65535, 85 * 257, 128 * 257};
    ht_diffuser_options *options = &random->options;
    if (random_below(4))
        options->format.inks = 3;
    const uint32_t inks = options->format.inks;
    for (size_t n = 0; n < 256 * HT_MAX_INKS; n++)
        random->palette[n] =
            random_below(2) ? (uint16_t)random_below(65536) : flats[random_below(5)];
    options->palette = random->palette;
    options->keep_grays = random_below(2);
    options->edge_noise = random_below(2);
    for (size_t n = 0; n < 2 * inks && options->keep_grays; n++)
        random->palette[n] = n < inks ? 85 * 257 : 65535;
    if (inks != 3)
        return;
    options->cache_choices = random_below(4) ? 0 : 1 + random_below(2);
    options->hysteresis = random_below(4) ? 0 : random_between(-0.5f, 3);
    if (options->format.levels <= 16 && !options->cache_choices && !random_below(3)) {
        random->rho[0] = random->rho[1] = random->rho[2] = random_between(1, 1.414f);
        options->rho = random->rho;
    }
}

static void randomize(random_options *random, size_t width) {
    static const uint32_t levels[] = {2, 2, 2, 2, 3, 4, 16, 256},
                          ink_counts[] = {1, 1, 1, 3, 4, 16};
    ht_diffuser_options *options = &random->options;
    ht_diffuser_options_init(options);
    const uint32_t inks = ink_counts[random_below(6)];
    options->format = (ht_format){width, inks, levels[random_below(8)], random_below(2)};
    options->kernel = ht_kernel_at(random_below(17));
    options->serpentine = random_below(2);
    if (!random_below(5)) {
        random_palette(random);
        return;
    }
    if (!random_below(5)) {
        random_coverages(random->coverages, options->format.levels);
        options->level_coverages = random->coverages;
    }
    if (!random_below(3))
        options->kernel = ht_kernel_named(random_below(3) ? "fine" : "balanced");
    options->independent_inks = !random_below(4);
    if (!random_below(5)) {
        for (uint32_t ink = 0; ink < inks; ink++)
            random->curves[ink] = (ht_curve){ink % 3 == 2 ? NULL : DOT_GAIN, 4};
        options->curves = random->curves;
    }
    options->edge_noise = !random_below(3);
    options->seed = random_below(100);
    options->hysteresis = random_below(2) ? 0 : random_between(-0.5f, 3);
    if (!random_below(4))
        options->interference = random_between(-0.4f / (float)inks, 0.25f);
    if (!random_below(5)) {
        options->error_taps = random->error_taps;
        options->error_tap_count = 4 * inks;
        random_taps(random->error_taps, 4 * inks, inks, (int)random_below(2));
    }
    if (!random_below(6)) {
        options->feedback_taps = random->feedback_taps;
        options->feedback_tap_count = 2 * inks;
        random_taps(random->feedback_taps, 2 * inks, inks, 1);
        for (uint32_t n = 0; n < inks * inks; n++)
            random->hysteresis[n] = random_between(-0.5f, 1.5f) / (float)inks;
        options->hysteresis_matrix = random->hysteresis;
    }
    if (options->format.levels == 2 && !random_below(4)) {
        for (uint32_t ink = 0; ink < inks; ink++)
            random->rho[ink] = random_between(1, 1.414f);
        options->rho = random->rho;
    }
}

/* Runs of noise, solids and flat tones, which are the slowest to rejoin. */
static void fill_page(uint8_t *page, size_t row_bytes, size_t rows) {
    static const uint8_t flats[] = {0, 255, 85, 128, 1, 254};
    for (size_t at = 0; at < row_bytes * rows;) {
        const uint32_t kind = random_below(10);
        for (size_t left = 1 + random_below(2 * (uint32_t)row_bytes); left && at < row_bytes * rows;
             left--, at++)
            page[at] = kind < 6                      ? flats[kind]
                       : kind < 8 && at >= row_bytes ? page[at - row_bytes]
                                                     : (uint8_t)random_below(256);
    }
}

static void check_solids(const ht_format *format, const ht_source *source, const ht_target *target,
                         size_t rows) {
    for (size_t y = 0; y < rows; y++)
        for (size_t x = 0; x < format->width; x++)
            for (uint32_t ink = 0; ink < format->inks; ink++) {
                const uint16_t coverage =
                    ht_sample16(ht_source_at(source, y, x, ink), source->depth);
                const unsigned level = level_at(format, target, y, x, ink);
                CHECK(level < format->levels);
                CHECK(coverage != 0 || level == 0);
                CHECK(coverage != 65535 || level == format->levels - 1);
            }
}

/* Every tier, in any bands and after a reset, gives the scalar tier's bits for the whole page. */
static int tiers_agree(size_t width) {
    enum { ROWS = 12 };
    static random_options random;
    randomize(&random, width);
    ht_diffuser_options *options = &random.options;
    ht_format written = options->format;
    written.inks = options->palette ? 1 : written.inks;
    const uint32_t depth = 8 << random_below(2);
    const size_t row_bytes = width * options->format.inks * depth / 8;
    const size_t out_bytes = ROWS * ht_row_bytes(&written) * written.inks;
    uint8_t *page = malloc(ROWS * row_bytes), *reference = malloc(out_bytes);
    fill_page(page, row_bytes, ROWS);
    const ht_source source = ht_dense_source(&options->format, page, depth);

    ht_status verdict = HT_OK;
    FOR_EACH_TIER (tier) {
        options->tier = tier;
        CHECK(ht_diffuser_memory(options, &options->memory_size) == HT_OK);
        options->memory = guarded_new(options->memory_size);
        ht_diffuser *diffuser;
        const ht_status status = ht_diffuser_create(options, &diffuser);
        if (tier == HT_TIER_SCALAR)
            verdict = status;
        CHECK(status == verdict && (status == HT_OK || status == HT_ERROR_DIVERGES));
        if (verdict) {
            guarded_free(options->memory, options->memory_size);
            continue;
        }
        CHECK(ht_diffuser_tier(diffuser) == tier &&
              (diffuser->lanes > 1) == (tier != HT_TIER_SCALAR));
        const ht_target target = ht_dense_target(&written, guarded_new(out_bytes));
        CHECK(ht_diffuser_process(diffuser, &source, &target, ROWS) == HT_OK);
        if (tier == HT_TIER_SCALAR) {
            memcpy(reference, target.data, out_bytes);
            if (!options->palette)
                check_solids(&written, &source, &target, ROWS);
        }
        CHECK(!memcmp(reference, target.data, out_bytes));
        ht_diffuser_reset(diffuser);
        memset(target.data, 0xEE, out_bytes);
        for (size_t top = 0, rows; top < ROWS; top += rows) {
            rows = random_below((uint32_t)(ROWS - top + 1));
            ht_source band = source;
            ht_target band_target = target;
            band.data = page + top * row_bytes;
            band_target.data = ht_target_row(&target, top, 0);
            CHECK(ht_diffuser_process(diffuser, &band, &band_target, rows) == HT_OK);
        }
        CHECK(!memcmp(reference, target.data, out_bytes));
        ht_diffuser_destroy(diffuser);
        guarded_free(target.data, out_bytes);
        guarded_free(options->memory, options->memory_size);
    }
    free(page);
    free(reference);
    return verdict == HT_OK;
}

/* Long rows of flat tones that lock into cycles, and tall runs of solids that need no scan. */
static void shortcuts_are_exact(void) {
    enum { ROWS = 200, MOST = 3000 };
    static uint8_t page[ROWS * MOST], reference[ROWS * MOST], dots[ROWS * MOST];
    for (int round = 0; round < 60; round++) {
        ht_diffuser_options options;
        ht_diffuser_options_init(&options);
        options.format = (ht_format){1 + random_below(MOST), 1, 2, random_below(2)};
        options.kernel = ht_kernel_at(round % 2 ? round % 3 / 2 * 14 : (int)random_below(16));
        options.serpentine = random_below(4) != 0;
        options.edge_noise = !random_below(3);
        options.hysteresis = random_below(5) ? 0 : 1;
        const size_t width = options.format.width,
                     solid_rows = round % 3 ? 60 + random_below(9) : 0;
        for (size_t n = 0; n < ROWS * width; n++)
            page[n] = n / width % 100 < solid_rows ? (uint8_t)-!random_below(9)
                      : round % 4                  ? 85
                                                   : 170;
        const ht_source source = ht_dense_source(&options.format, page, 8);
        FOR_EACH_TIER (tier) {
            options.tier = tier;
            const ht_target target =
                ht_dense_target(&options.format, tier == HT_TIER_SCALAR ? reference : dots);
            ht_diffuser *diffuser;
            CHECK(ht_diffuser_create(&options, &diffuser) == HT_OK);
            CHECK(ht_diffuser_process(diffuser, &source, &target, 60) == HT_OK);
            const int is_plain = tier != HT_TIER_SCALAR && options.hysteresis == 0;
            CHECK(diffuser->inks->scanned == (is_plain && solid_rows ? 0 : 60));
            ht_diffuser_reset(diffuser);
            CHECK(ht_diffuser_process(diffuser, &source, &target, ROWS) == HT_OK);
            CHECK(!memcmp(reference, target.data, ROWS * (size_t)target.row_stride));
            ht_diffuser_destroy(diffuser);
        }
    }
}

/* Overlapping boxes of flat tones, paper and solid. A few span the page, and so make blank rows. */
static void draw_boxes(uint8_t *page, size_t width, size_t rows, uint32_t inks) {
    memset(page, random_below(2) ? 0 : 30, width * rows * inks);
    for (int box = 0; box < 8; box++) {
        const int spans_page = !random_below(4);
        const size_t left = spans_page ? 0 : random_below((uint32_t)width);
        const size_t right = spans_page ? width : left + 1 + random_below((uint32_t)(width - left));
        const size_t top = random_below((uint32_t)rows), bottom = top + 1 + random_below(12);
        for (uint32_t ink = 0; ink < inks; ink++) {
            const uint8_t tones[] = {0, 255, (uint8_t)random_below(40), (uint8_t)random_below(256)};
            const uint8_t tone = tones[random_below(4)];
            for (size_t y = top; y < bottom && y < rows; y++)
                for (size_t x = left; x < right; x++)
                    page[(y * width + x) * inks + ink] = tone;
        }
    }
}

/* HT_FINE has a quicker path for blocks far from any edge, which noisy pages never take. */
static void fine_agrees_far_from_edges(void) {
    enum { ROWS = 40, MOST = 1500, MOST_INKS = 4 };
    static uint8_t page[ROWS * MOST * MOST_INKS], reference[sizeof page], dots[sizeof page];
    static const float rho[MOST_INKS] = {1.1f, 1.25f, 1.4f, 1};
    for (int round = 0; round < 24; round++) {
        ht_diffuser_options options;
        ht_diffuser_options_init(&options);
        options.format =
            (ht_format){700 + random_below(MOST - 700), round % 3 ? 1 : MOST_INKS, 2, 1};
        options.kernel = ht_kernel_named("fine");
        options.rho = round % 4 == 1 ? rho : NULL;
        options.hysteresis = round % 5 == 2 ? 1.5f : 0;
        options.serpentine = round % 7 != 3;
        draw_boxes(page, options.format.width, ROWS, options.format.inks);
        const ht_source source = ht_dense_source(&options.format, page, 8);
        FOR_EACH_TIER (tier) {
            options.tier = tier;
            const ht_target target =
                ht_dense_target(&options.format, tier == HT_TIER_SCALAR ? reference : dots);
            ht_diffuser *diffuser;
            CHECK(ht_diffuser_create(&options, &diffuser) == HT_OK);
            CHECK(ht_diffuser_process(diffuser, &source, &target, ROWS) == HT_OK);
            CHECK(!memcmp(reference, target.data, ROWS * (size_t)target.row_stride));
            check_solids(&options.format, &source, &target, ROWS);
            ht_diffuser_destroy(diffuser);
        }
    }
}

static void error_stays_bounded(void) {
    enum { WIDTH = 300 };
    uint8_t row[WIDTH], dots[WIDTH];
    const ht_kernel *kernel;
    for (size_t index = 0; (kernel = ht_kernel_at(index)); index++) {
        ht_diffuser_options options;
        ht_diffuser_options_init(&options);
        options.format.width = WIDTH;
        options.kernel = kernel;
        ht_diffuser *diffuser;
        CHECK(ht_diffuser_create(&options, &diffuser) == HT_OK);
        for (int y = 0; y < 1500; y++) {
            for (int x = 0; x < WIDTH; x++)
                row[x] =
                    x / 20 % 3 ? (uint8_t)(x / 20 % 3 == 1 ? 0 : 255) : (uint8_t)(x / 60 * 62 + 1);
            const ht_source source = ht_dense_source(&options.format, row, 8);
            const ht_target target = ht_dense_target(&options.format, dots);
            CHECK(ht_diffuser_process(diffuser, &source, &target, 1) == HT_OK);
            /* Negative weights let it go a little further. It would saturate at 4. */
            const int limit = kernel->variation == HT_FINE ? 2 * HT_ONE : HT_ONE * 3 / 2;
            CHECK(ht_peak_error(diffuser) < limit);
        }
        ht_diffuser_destroy(diffuser);
    }
}

static ht_status verdict_on(const ht_tap *taps, size_t count, float hysteresis,
                            float interference) {
    const ht_kernel kernel = {NULL, taps, count, HT_FIXED_WEIGHTS};
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = (ht_format){10, 4, 2, 0};
    options.kernel = &kernel;
    options.hysteresis = hysteresis;
    options.interference = interference;
    ht_diffuser *diffuser;
    const ht_status status = ht_diffuser_create(&options, &diffuser);
    CHECK(!status == !!diffuser);
    ht_diffuser_destroy(diffuser);
    return status;
}

static void refusals(void) {
    const ht_tap halves[] = {{1, 0, 0.5f}, {0, 1, 0.5f}};
    CHECK(verdict_on(halves, 2, 1.5f, -0.2f) == HT_OK);
    CHECK(verdict_on(halves, 2, 4.5f, 0) == HT_ERROR_HYSTERESIS);
    CHECK(verdict_on(halves, 2, NAN, 0) == HT_ERROR_HYSTERESIS);
    CHECK(verdict_on(halves, 2, 0, -0.34f) == HT_ERROR_INTERFERENCE);
    CHECK(verdict_on(NULL, 2, 0, 0) == HT_ERROR_NULL);
    CHECK(verdict_on(halves, SIZE_MAX, 0, 0) == HT_ERROR_TOO_LARGE);
    CHECK(verdict_on((ht_tap[]){{-1, 0, 1}}, 1, 0, 0) == HT_ERROR_LOOKS_AHEAD);
    CHECK(verdict_on((ht_tap[]){{1, 0, 7}}, 1, 0, 0) == HT_ERROR_WEIGHT_RANGE);
    CHECK(verdict_on((ht_tap[]){{INT32_MIN, 1, 1}}, 1, 0, 0) == HT_ERROR_WEIGHT_RANGE);
    CHECK(verdict_on((ht_tap[]){{1, 0, 0.6f}, {0, 1, 0.5f}}, 2, 0, 0) == HT_ERROR_DIVERGES);
    CHECK(verdict_on((ht_tap[]){{1, 0, 1}, {0, 1, -1}, {1, 1, 1}, {2, 0, -1}, {-1, 1, 1}}, 5, 0,
                     0) == HT_ERROR_DIVERGES);
    CHECK(!ht_kernel_named("no such kernel") && !ht_kernel_named(NULL));
}

int main(void) {
    int cases = 0, accepted = 0;
    for (size_t width = 1; width < 540; width++, cases++)
        accepted += tiers_agree(width);
    for (int round = 0; round < 40; round++, cases++)
        accepted += tiers_agree(round % 2 ? 256 * (1 + random_below(8)) : 540 + random_below(2500));
    printf("%d of %d random cases were stable and compared\n", accepted, cases);
    CHECK(accepted > cases * 3 / 4);
    shortcuts_are_exact();
    fine_agrees_far_from_edges();
    error_stays_bounded();
    refusals();
    return 0;
}
