#include <math.h>

#include "check.h"

static size_t tiled(int64_t position, uint32_t period) {
    return (size_t)((position % period + period) % period);
}

static uint32_t evened(const ht_screen_options *options, uint32_t coverage) {
    const uint16_t *levels = options->level_coverages;
    if (!levels)
        return coverage;
    uint32_t below = 0;
    while (levels[below + 1] < coverage)
        below++;
    const double share = (double)(coverage - levels[below]) / (levels[below + 1] - levels[below]);
    return (uint32_t)((below * 65535 + (uint32_t)(share * 65535 + 0.5)) /
                          (options->format.levels - 1.0) +
                      0.5);
}

static void check_against_definition(const ht_screen_options *options, const ht_source *source,
                                     const ht_target *target, size_t rows) {
    const ht_format *format = &options->format;
    const uint32_t height = options->mask_height, width = options->mask_width;
    for (uint32_t ink = 0; ink < format->inks; ink++) {
        uint32_t down = 0, across = 0;
        const uint16_t *plane = options->thresholds;
        if (options->mask_planes == 1)
            ht_ink_shift(ink, height, width, &down, &across);
        else
            plane += ink * height * width;
        for (size_t y = 0; y < rows; y++)
            for (size_t x = 0; x < format->width; x++) {
                const size_t at = (y * format->width + x) * format->inks + ink;
                const uint32_t coverage = source->depth == 8
                                              ? ((const uint8_t *)source->data)[at] * 257u
                                              : ((const uint16_t *)source->data)[at];
                const uint32_t scaled = evened(options, coverage) * (format->levels - 1);
                uint16_t threshold =
                    plane[tiled(options->origin_row + (int64_t)y + down, height) * width +
                          tiled(options->origin_column + (int64_t)x + across, width)];
                /* At a level's own coverage no threshold may add a dot. */
                for (uint32_t n = 0; options->level_coverages && n < format->levels; n++)
                    CHECK(coverage != options->level_coverages[n] ||
                          level_at(format, target, y, x, ink) == n);
                if (options->level_coverages && 65535 % (format->levels - 1))
                    threshold = (uint16_t)fmin(fmax(threshold, format->levels / 2),
                                               65534 - format->levels / 2);
                CHECK(level_at(format, target, y, x, ink) ==
                      scaled / 65535 + (scaled % 65535 > threshold));
            }
    }
}

static void random_case(size_t width) {
    static const uint32_t levels[] = {2, 2, 2, 3, 4, 7, 16, 17, 256}, inks[] = {1, 1, 3, 4, 16};
    enum { ROWS = 5 };
    ht_screen_options options;
    ht_screen_options_init(&options);
    options.format =
        (ht_format){width, inks[random_below(5)], levels[random_below(9)], random_below(2)};
    options.mask_width = 1 + random_below(90);
    options.mask_height = 1 + random_below(4);
    options.mask_planes = random_below(2) ? 1 : options.format.inks;
    options.origin_row = (int64_t)random_below(200) - 100;
    options.origin_column = (int64_t)random_below(200) - 100;
    uint16_t thresholds[90 * 4 * 16];
    for (size_t i = 0; i < sizeof thresholds / sizeof *thresholds; i++)
        thresholds[i] = (uint16_t)(random_below(8) ? random_below(65535) : random_below(2) * 65534);
    options.thresholds = thresholds;
    uint16_t coverages[256];
    random_coverages(coverages, options.format.levels);
    options.level_coverages = random_below(3) ? NULL : coverages;

    const uint32_t depth = 8 << random_below(2);
    const size_t in_bytes = ROWS * width * options.format.inks * depth / 8;
    const size_t out_bytes = ROWS * ht_row_bytes(&options.format) * options.format.inks;
    uint8_t *coverage = malloc(in_bytes), *reference = malloc(out_bytes);
    for (size_t i = 0; i < in_bytes; i++)
        coverage[i] = (uint8_t)(random_below(2) ? random_below(256) : random_below(2) * 255);
    const ht_source source = ht_dense_source(&options.format, coverage, depth);

    FOR_EACH_TIER (tier) {
        options.tier = tier;
        CHECK(ht_screen_memory(&options, &options.memory_size) == HT_OK);
        options.memory = guarded_new(options.memory_size);
        ht_screen *screen;
        CHECK(ht_screen_create(&options, &screen) == HT_OK && ht_screen_tier(screen) == tier);
        const ht_target target = ht_dense_target(&options.format, guarded_new(out_bytes));
        CHECK(ht_screen_process(screen, &source, &target, 1) == HT_OK);
        ht_screen_reset(screen);
        const size_t split = random_below(ROWS);
        ht_source rest = source;
        ht_target rest_target = target;
        rest.data = coverage + (ptrdiff_t)split * source.row_stride;
        rest_target.data += (ptrdiff_t)split * target.row_stride;
        CHECK(ht_screen_process(screen, &source, &target, split) == HT_OK);
        CHECK(ht_screen_process(screen, &rest, &rest_target, ROWS - split) == HT_OK);
        if (tier == HT_TIER_SCALAR) {
            check_against_definition(&options, &source, &target, ROWS);
            memcpy(reference, target.data, out_bytes);
        }
        CHECK(!memcmp(reference, target.data, out_bytes));
        ht_screen_destroy(screen);
        guarded_free(target.data, out_bytes);
        guarded_free(options.memory, options.memory_size);
    }
    free(coverage);
    free(reference);
}

/* Random samples seldom meet a threshold exactly, so here every sample meets each of a few. */
static void every_sample(uint32_t levels, uint32_t depth) {
    enum { ROWS = 5 };
    static uint16_t words[ROWS << 16];
    static uint8_t bytes[ROWS << 8], dots[ROWS << 16];
    const size_t width = (size_t)1 << depth;
    for (size_t at = 0; at < ROWS * width; at++) {
        words[at] = (uint16_t)at;
        bytes[at % sizeof bytes] = (uint8_t)at;
    }
    const uint16_t thresholds[ROWS] = {0, 65534, 4, (uint16_t)random_below(65535),
                                       (uint16_t)random_below(65535)};
    uint16_t coverages[256];
    random_coverages(coverages, levels);
    ht_screen_options options;
    ht_screen_options_init(&options);
    options.format = (ht_format){width, 1, levels, 1};
    options.level_coverages = coverages;
    ht_screen_options_use(&options, (ht_mask){thresholds, 1, ROWS, 1});
    const ht_source source =
        ht_dense_source(&options.format, depth == 8 ? (void *)bytes : words, depth);
    const ht_target target = ht_dense_target(&options.format, dots);
    ht_screen *screen;
    CHECK(ht_screen_create(&options, &screen) == HT_OK);
    CHECK(ht_screen_process(screen, &source, &target, ROWS) == HT_OK);
    check_against_definition(&options, &source, &target, ROWS);
    ht_screen_destroy(screen);
}

static void refusals(void) {
    uint16_t threshold = 65535;
    uint8_t byte = 0;
    ht_screen *screen;
    ht_screen_options options;
    ht_screen_options_init(&options);
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_WIDTH && !screen);
    options.format.width = 1;
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_MASK);
    options.mask_width = options.mask_height = 1;
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_NULL);
    options.thresholds = &threshold;
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_MASK);
    CHECK(ht_thresholds_from_ranks(&(uint32_t){1}, 1, &threshold) == HT_ERROR_MASK);
    CHECK(ht_thresholds_from_ranks(&(uint32_t){0}, 1, &threshold) == HT_OK && threshold == 32767);
    options.level_coverages = (const uint16_t[]){0, 65534};
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_COVERAGES);
    options.level_coverages = NULL;
    options.memory = &byte;
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_MEMORY_SIZE);
    options.memory = NULL;
    CHECK(ht_screen_create(&options, &screen) == HT_OK);
    const ht_target target = {&byte, 1, 1, 1};
    CHECK(ht_screen_process(screen, &(ht_source){&byte, 1, 1, 1, 12}, &target, 1) ==
          HT_ERROR_DEPTH);
    CHECK(ht_screen_process(screen, &(ht_source){&byte, PTRDIFF_MIN, 1, 1, 8}, &target, 3) ==
          HT_ERROR_TOO_LARGE);
    ht_screen_destroy(screen);
    options.size--;
    CHECK(ht_screen_create(&options, &screen) == HT_ERROR_STRUCT_SIZE);
}

int main(void) {
    for (size_t width = 1; width < 300; width++)
        random_case(width);
    for (int round = 0; round < 40; round++)
        random_case(300 + random_below(5000));
    for (uint32_t levels = 3; levels <= 9; levels++) {
        every_sample(levels, 8);
        every_sample(levels, 16);
    }
    refusals();
    return 0;
}
