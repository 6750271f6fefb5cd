/* The vector tiers' own ways through uneven levels, dot overlap and varying weights, which
 * test_diffuser.c's random options seldom take. Each must give the scalar tier's dots. */
#include "check.h"
#include "diffusion/diffuser.h"

enum { ROWS = 6, MOST_WIDTH = 1100, MOST_INKS = 4 };

static uint16_t page[ROWS * MOST_WIDTH * MOST_INKS];

/* Noise, with stretches of paper, solid and flat tones. Its bytes serve as an 8-bit page. */
static void fill_page(void) {
    static const uint16_t flats[] = {0, 65535, 85 * 257, 128 * 257};
    for (size_t at = 0, end = sizeof page / sizeof *page; at < end;) {
        const uint32_t kind = random_below(12);
        for (size_t left = 1 + random_below(90); left && at < end; left--, at++)
            page[at] = kind < 4 ? flats[kind] : (uint16_t)random_below(65536);
    }
}

static void check_tiers(ht_diffuser_options options, uint32_t depth) {
    static uint8_t reference[ROWS * MOST_WIDTH * MOST_INKS];
    const ht_source source = ht_dense_source(&options.format, page, depth);
    const size_t bytes = ROWS * ht_row_bytes(&options.format) * options.format.inks;
    FOR_EACH_TIER (tier) {
        options.tier = tier;
        ht_diffuser *diffuser;
        CHECK(ht_diffuser_create(&options, &diffuser) == HT_OK);
        const ht_target target = ht_dense_target(&options.format, guarded_new(bytes));
        CHECK(ht_diffuser_process(diffuser, &source, &target, ROWS) == HT_OK);
        if (tier == HT_TIER_SCALAR)
            memcpy(reference, target.data, bytes);
        CHECK(!memcmp(reference, target.data, bytes));
        guarded_free(target.data, bytes);
        ht_diffuser_destroy(diffuser);
    }
}

static ht_diffuser_options random_layout(const char *kernel, uint32_t levels) {
    static const uint32_t inks[] = {1, 1, 1, 1, 3, MOST_INKS};
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    const size_t width = 1 + random_below(random_below(2) ? 300 : MOST_WIDTH);
    options.format = (ht_format){width, inks[random_below(6)], levels, random_below(3) > 0};
    options.kernel = ht_kernel_named(kernel);
    options.serpentine = random_below(3) > 0;
    options.seed = random_below(100);
    return options;
}

static int fits_lines(const uint16_t *coverages, uint32_t count) {
    uint16_t copy[HT_MOST_LINES], by_byte[256];
    const ht_levels levels = {count, copy, by_byte, NULL};
    ht_levels_fill(&levels, coverages);
    ht_level_lines lines;
    ht_fit_level_lines(&levels, &lines);
    return lines.bytes.are_exact;
}

/* Every sample of that depth gets the scalar tier's tone and level, which dots would hardly show.
 */
static void check_splitting(const uint16_t *coverages, uint32_t levels, uint32_t depth) {
    static uint16_t words[65536];
    static uint8_t bytes[256], found_levels[65536], scalar_levels[65536];
    static int16_t scalar_tones[65536];
    const size_t width = (size_t)1 << depth;
    for (size_t x = 0; x < width; x++)
        bytes[x % 256] = (uint8_t)(words[x] = (uint16_t)x);
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = (ht_format){width, 1, levels, 1};
    options.level_coverages = coverages;
    FOR_EACH_TIER (tier) {
        options.tier = tier;
        ht_diffuser *d;
        CHECK(ht_diffuser_create(&options, &d) == HT_OK);
        ht_load_ink(d, d->inks, (ht_run){depth == 8 ? bytes : (uint8_t *)words, depth, 0});
        ht_stages(d)->write_levels(d, d->inks,
                                   tier == HT_TIER_SCALAR ? scalar_levels : found_levels);
        for (size_t x = 0; x < width; x++) {
            const int16_t tone = d->inks->tone[ht_place_of(d, x)];
            scalar_tones[x] = tier == HT_TIER_SCALAR ? tone : scalar_tones[x];
            CHECK(tone == scalar_tones[x]);
        }
        CHECK(tier == HT_TIER_SCALAR ||
              !memcmp(found_levels, scalar_levels, ht_row_bytes(&options.format)));
        ht_diffuser_destroy(d);
    }
}

static void check_uneven(const uint16_t *coverages, uint32_t levels) {
    ht_diffuser_options options = random_layout("floyd-steinberg", levels);
    options.level_coverages = coverages;
    check_tiers(options, 8);
    check_tiers(options, 16);
    check_splitting(coverages, levels, 8);
    if (levels == 4 || levels == 6) /* the counts that have lines for 16 bits */
        check_splitting(coverages, levels, 16);
}

static void uneven_levels(void) {
    uint16_t coverages[17];
    for (uint32_t round = 0; round < 45; round++) {
        const uint32_t levels = 3 + round % 15;
        random_coverages(coverages, levels);
        CHECK(levels > HT_MOST_LINES || fits_lines(coverages, levels));
        check_uneven(coverages, levels);
    }
    const uint16_t crowded[] = {0, 1, 2, 300, 514, 65300, 65534, 65535};
    check_uneven(crowded, 8);
    const uint16_t odd_gap[] = {0, 1, 65534, 65535}, even_gap[] = {0, 2, 5, 6, 60006, 65535};
    check_uneven(odd_gap, 4);
    check_uneven(even_gap, 6);
    const uint16_t without_lines[] = {0, 1000, 53200, 65535};
    CHECK(!fits_lines(without_lines, 4));
    check_uneven(without_lines, 4);
}

static void fused_passes(void) {
    static const char *const kernels[] = {"floyd-steinberg", "balanced", "zhou-fang",
                                          "ostromoukhov"};
    static const float rho[MOST_INKS] = {1.1f, 1.05f, 1, 1.15f};
    for (uint32_t round = 0; round < 64; round++) {
        ht_diffuser_options options = random_layout(kernels[round % 4], 2);
        options.rho = round % 4 < 2 ? rho : NULL;
        options.edge_noise = options.format.width < 300 && options.format.inks == 1;
        check_tiers(options, 8u << random_below(2));
    }
}

int main(void) {
    fill_page();
    uneven_levels();
    fused_passes();
    return 0;
}
