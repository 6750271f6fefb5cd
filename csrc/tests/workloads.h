/* A run of each private kernel on made-up data, for the tests to compare and the benchmark to
 * time. Each gives a hash of all that it wrote. */
#ifndef HT_WORKLOADS_H
#define HT_WORKLOADS_H

#include <math.h>

#include "check.h"
#include "color/bilateral.h"
#include "color/delta_e.h"
#include "design/green.h"
#include "design/overlays.h"
#include "design/separable.h"
#include "printer/select.h"
#include "search_workloads.h"
#include "workspace.h"

/* A field with no tree or padding, and a Gaussian footprint of `size` by `size`. */
static inline ht_field bell_field(workspace *w, ht_tier tier, int32_t *values, uint32_t height,
                                  uint32_t width, uint32_t size, float peak) {
    const uint32_t padded = round_up(size, HT_FIELD_BLOCK);
    int32_t *footprint = take(w, (size_t)size * padded, sizeof *footprint);
    for (uint32_t y = 0; y < size; y++)
        for (uint32_t x = 0; x < size; x++) {
            const float radius = hypotf((float)y - (float)(size / 2), (float)x - (float)(size / 2));
            footprint[y * padded + x] =
                (int32_t)(peak * expf(-36 * radius * radius / (float)(size * size)));
        }
    return (ht_field){.tier = tier,
                      .height = height,
                      .width = width,
                      .rows = height,
                      .pitch = width,
                      .values = values,
                      .footprint = footprint,
                      .footprint_height = size,
                      .footprint_width = size,
                      .footprint_pitch = padded};
}

static inline uint64_t place_dots(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    const uint32_t rows = round_up(height, HT_FIELD_BLOCK), pitch = round_up(width, HT_FIELD_BLOCK);
    const size_t cells = (size_t)height * width, padded = (size_t)rows * pitch;
    int32_t *values = take(&w, padded, sizeof *values);
    for (size_t n = 0; n < padded; n++) {
        const int inside = n / pitch < height && n % pitch < width;
        values[n] = inside ? (int32_t)(64 * unit_random(&w)) : HT_FIELD_TAKEN;
    }
    ht_field field = bell_field(&w, tier, values, height, width, 17, 1e6f);
    field.rows = rows;
    field.pitch = pitch;
    field.tree = take(&w, 2 * padded / (HT_FIELD_BLOCK * HT_FIELD_BLOCK), sizeof *field.tree);
    uint32_t *order = take(&w, cells, sizeof *order);
    uint8_t *seen = take(&w, cells, 1);
    ht_field_start(&field, seen, 1);
    ht_field_place(&field, order, cells / 10);
    ht_field_relax(&field, order, cells / 10);
    ht_field_place(&field, order + cells / 10, cells - cells / 10);
    for (size_t n = 0; n < cells; n++)
        CHECK(order[n] < cells && !seen[order[n]]++);
    return finish(&w, order, cells * sizeof *order);
}

/* Grows clusters of five to a quarter of the tile, then thins them to an eighth. */
static inline uint64_t pick_clusters(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    const size_t cells = (size_t)height * width;
    ht_green_ink ink = {.cluster_size = 5, .doomed = -1};
    int32_t **planes[] = {&ink.likelihood, &ink.concentration, &ink.to_go, &ink.owner};
    for (size_t n = 0; n < 4; n++)
        *planes[n] = take(&w, cells, sizeof(int32_t));
    ink.minority = take(&w, cells, 1);
    ink.pickable = memset(take(&w, cells, 1), 1, cells);
    ink.to_keep = take(&w, cells, sizeof(float));
    ink.to_change = take(&w, cells, sizeof(float));
    ink.clusters = take(&w, cells, sizeof *ink.clusters);
    for (size_t n = 0; n < cells; n++)
        ink.likelihood[n] = (int32_t)(-1e5f * unit_random(&w));
    const ht_field shaping = bell_field(&w, tier, ink.likelihood, height, width, 13, -1e4f);
    ink.shaping = &shaping;
    ink.low_pass = bell_field(&w, tier, ink.concentration, height, width, 27, 1e6f);
    ht_green green = {
        .tier = tier, .inks = 1, .height = height, .width = width, .unit = 1e-5f, .ink = &ink};
    for (; green.thinning < 2; green.thinning++) {
        ink.wanted = cells / (green.thinning ? 8 : 4);
        ht_green_start(&green);
        while (ink.wanted)
            ht_green_pick(&green, 64);
        memcpy(ink.pickable, ink.minority, cells);
    }
    CHECK(ink.minority_count == cells / 4 - cells / 8);
    CHECK(fabs((double)ink.minority_count / (double)ink.cluster_count - 5) < 1);
    return finish(&w, ink.to_go, cells * sizeof *ink.to_go);
}

static inline uint64_t simulate_print(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    const size_t cells = (size_t)height * width;
    uint8_t *dots = take(&w, cells, 1);
    for (size_t n = 0; n < cells; n++)
        dots[n] = unit_random(&w) < 0.3f;
    float *printed = take(&w, cells, sizeof *printed);
    const int wrap = width % 2;
    CHECK(!ht_overlap_simulate(1.25f, dots, width, printed, width, height, width, wrap, tier));
    return finish(&w, printed, cells * sizeof *printed);
}

/* A ramp in cells of 4x4, from random patterns that grow darker through the table. */
static inline uint64_t select_patterns(ht_tier tier, uint32_t height, uint32_t width) {
    enum { WAVES = 5, SEAM = 20, PATTERNS = HT_TONES * HT_GROUPS * HT_CANDIDATES };
    workspace w = {0};
    uint64_t *patterns = take(&w, PATTERNS, sizeof *patterns);
    for (size_t n = 0; n < PATTERNS; n++)
        for (int dot = 0; dot < 16; dot++)
            patterns[n] |= (uint64_t)(unit_random(&w) * PATTERNS < (float)n)
                           << (dot / 4 * 8 + dot % 4);
    float table[512];
    CHECK(!ht_overlap_table(1.25f, table));
    const size_t rows = 4 * height + 4, pitch = 4 * width + 4; /* with a margin of 2 all round */
    uint8_t *dots = take(&w, rows, pitch);
    ht_selector s = {.tier = tier,
                     .width = width,
                     .cell_height = 4,
                     .cell_width = 4,
                     .components = WAVES,
                     .seam = SEAM,
                     .carry = 1,
                     .patterns = patterns,
                     .gray_table = table,
                     .dots = dots + 2 * pitch + 2,
                     .pitch = pitch};
    s.features = random_floats(&w, PATTERNS * (WAVES + SEAM), 1);
    s.seam_components = random_floats(&w, WAVES * SEAM, 0.1f);
    s.flat_components = random_floats(&w, WAVES, 1);
    s.signs = random_floats(&w, 3 * WAVES, -1);
    s.dot_areas = random_floats(&w, 512, 2);
    s.errors = take(&w, 2 * (width + 1) * WAVES, sizeof(float));
    s.owed = take(&w, 2 * (width + 2), sizeof(float));
    uint16_t *row = take(&w, width, sizeof *row);
    for (size_t x = 0; x < width; x++)
        row[x] = (uint16_t)(x * 65535 / (width - 1));
    for (size_t y = 0; y < height; y++)
        ht_select_row(&s, row, y);
    return finish(&w, dots, rows * pitch);
}

static inline uint64_t filter_bilaterally(ht_tier tier, uint32_t height, uint32_t width) {
    enum { REACH = 10, SPAN = 2 * REACH + 1 };
    workspace w = {0};
    const size_t rows = height + 2 * REACH, pitch = width + 2 * REACH;
    const size_t cells = (size_t)height * width;
    const float *lab = random_floats(&w, 3 * rows * pitch, 100);
    float *filtered = take(&w, 3 * cells, sizeof *filtered);
    int32_t offsets[SPAN * SPAN];
    for (int n = 0; n < SPAN * SPAN; n++)
        offsets[n] = (n / SPAN - REACH) * (int32_t)pitch + n % SPAN - REACH;
    ht_bilateral_row row = {.width = width, .offsets = offsets, .count = SPAN * SPAN};
    row.sharpness = random_floats(&w, width, 0.01f);
    row.weights = random_floats(&w, SPAN * SPAN, 1);
    for (size_t y = 0; y < height; y++) {
        for (size_t plane = 0; plane < 3; plane++) {
            row.lab[plane] = lab + (plane * rows + y + REACH) * pitch + REACH;
            row.filtered[plane] = filtered + plane * cells + y * width;
        }
        ht_bilateral_filter(&row, tier);
    }
    return finish(&w, filtered, 3 * cells * sizeof *filtered);
}

static inline uint64_t compare_colours(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    const size_t cells = (size_t)height * width;
    const float *values = random_floats(&w, cells + 5, 1);
    const ht_colour_pair pair = {
        {{values, values + 1, values + 2}, {values + 3, values + 4, values + 5}},
        {{1, -0.5f, 0}, {0, 1, 0}, {0.1f, 0, 0.8f}}};
    float *result = take(&w, cells, sizeof *result);
    ht_delta_e_squared(&pair, result, cells, tier);
    return finish(&w, result, cells * sizeof *result);
}

static inline uint64_t filter_columns(ht_tier tier, uint32_t height, uint32_t width) {
    enum { TAPS = 11 };
    workspace w = {.state = height};
    const size_t cells = (size_t)height * width;
    const float *picture = random_floats(&w, cells + (TAPS - 1) * width, 1);
    float *filtered = take(&w, cells, sizeof *filtered);
    const ht_taps taps = {random_floats(&w, TAPS, 1), TAPS, width};
    ht_filter_run(filtered, picture, cells, taps, tier);
    return finish(&w, filtered, cells * sizeof *filtered);
}

/* The inks take so much that some overlays reach the toe of CIELAB's curve. */
static inline uint64_t judge_overlays(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {.state = height};
    const size_t cells = (size_t)height * width;
    ht_overlays overlays = {.scale = 0.1f / 32768, .paper = {1, 0.9f, 0.8f}};
    uint8_t *pattern = take(&w, cells, 1);
    for (int ink = 0; ink < 3; ink++) {
        for (size_t cell = 0; cell < cells; cell++)
            pattern[cell] = unit_random(&w) < 0.5f;
        for (int n = 0; n < 3; n++) {
            int32_t *values = take(&w, cells, sizeof *values);
            const ht_field field = bell_field(&w, tier, values, height, width, 9, 24000);
            ht_field_follow(&field, take(&w, cells, 1), pattern);
            overlays.absorbed[ink][n] = values;
        }
    }
    const double difference = ht_overlay_difference(overlays, height, width, width, tier);
    return finish(&w, &difference, sizeof difference);
}

typedef struct workload {
    const char *name;
    uint64_t (*run)(ht_tier, uint32_t height, uint32_t width);
    uint32_t timed_side;
} workload;

static const workload WORKLOADS[] = {
    {"void-and-cluster ranking", place_dots, 512},
    {"green noise, to 1/4 and back to 1/8", pick_clusters, 256},
    {"a separable filter's pass, 11 taps", filter_columns, 1024},
    {"following dots, and judging overlays", judge_overlays, 256},
    {"dot overlap", simulate_print, 2048},
    {"direct binary search, two sweeps of one ink", search_one_ink, 256},
    {"the same with uneven levels", search_uneven_levels, 256},
    {"the same among other inks", search_among_inks, 256},
    {"the same over a palette", search_palette, 256},
    {"the same with round dots", search_round_dots, 256},
    {"pattern selection, 4x4 cells", select_patterns, 512},
    {"bilateral filter, 441 samples", filter_bilaterally, 256},
    {"delta E", compare_colours, 1024},
};

#endif
