/* A run of each private kernel on made-up data, for the tests to compare and the benchmark to
 * time. Each gives a hash of all that it wrote. */
#ifndef HT_WORKLOADS_H
#define HT_WORKLOADS_H

#include <math.h>

#include "check.h"
#include "color/bilateral.h"
#include "color/delta_e.h"
#include "design/green.h"
#include "printer/search.h"
#include "printer/select.h"

/* The same data on every tier, and memory that is freed together. */
typedef struct workspace {
    uint32_t state;
    void *blocks[32];
    size_t count;
} workspace;

static inline void *take(workspace *w, size_t count, size_t size) {
    CHECK(w->count < 32 && (w->blocks[w->count] = calloc(count, size)));
    return w->blocks[w->count++];
}

static inline float unit_random(workspace *w) {
    w->state = w->state * 1664525u + 1013904223u;
    return (float)(w->state >> 8) / (1 << 24);
}

static inline float *random_floats(workspace *w, size_t count, float scale) {
    float *values = take(w, count, sizeof *values);
    for (size_t n = 0; n < count; n++)
        values[n] = unit_random(w) * scale;
    return values;
}

static inline uint64_t finish(workspace *w, const void *result, size_t bytes) {
    uint64_t hash = 0, word = 0;
    for (size_t at = 0; at < bytes; at += 8) {
        memcpy(&word, (const uint8_t *)result + at, bytes - at < 8 ? bytes - at : 8);
        hash = (hash ^ hash >> 29 ^ word) * 0x9E3779B97F4A7C15u;
    }
    while (w->count)
        free(w->blocks[--w->count]);
    return hash;
}

static inline ht_field bell_field(workspace *w, ht_tier tier, int32_t *values, uint32_t side,
                                  uint32_t pitch, uint32_t size, float peak) {
    const uint32_t padded = (size + 7) / 8 * 8;
    int32_t *footprint = take(w, (size_t)size * padded, sizeof *footprint);
    for (uint32_t y = 0; y < size; y++)
        for (uint32_t x = 0; x < size; x++) {
            const float radius = hypotf((float)y - (float)(size / 2), (float)x - (float)(size / 2));
            footprint[y * padded + x] =
                (int32_t)(peak * expf(-36 * radius * radius / (float)(size * size)));
        }
    return (ht_field){tier, side, side, pitch, pitch, values, NULL, footprint, size, size, padded};
}

static inline uint64_t place_dots(ht_tier tier, uint32_t side) {
    workspace w = {0};
    const uint32_t pitch = (side + 7) / 8 * 8;
    const size_t cells = (size_t)side * side;
    int32_t *values = take(&w, (size_t)pitch * pitch, sizeof *values);
    for (uint32_t n = 0; n < pitch * pitch; n++)
        values[n] =
            n / pitch < side && n % pitch < side ? (int32_t)(64 * unit_random(&w)) : HT_FIELD_TAKEN;
    ht_field field = bell_field(&w, tier, values, side, pitch, 17, 1e6f);
    field.tree = take(&w, (size_t)pitch * pitch / 32, sizeof *field.tree);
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
static inline uint64_t pick_clusters(ht_tier tier, uint32_t side) {
    workspace w = {0};
    const size_t cells = (size_t)side * side;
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
    const ht_field shaping = bell_field(&w, tier, ink.likelihood, side, side, 13, -1e4f);
    ink.shaping = &shaping;
    ink.low_pass = bell_field(&w, tier, ink.concentration, side, side, 27, 1e6f);
    ht_green green = {tier, 1, side, side, 0, 1e-5f, &ink};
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

static inline uint64_t simulate_print(ht_tier tier, uint32_t side) {
    workspace w = {0};
    const size_t cells = (size_t)side * side;
    uint8_t *dots = take(&w, cells, 1);
    for (size_t n = 0; n < cells; n++)
        dots[n] = unit_random(&w) < 0.3f;
    float *printed = take(&w, cells, sizeof *printed);
    CHECK(!ht_overlap_simulate(1.25f, dots, side, printed, side, side, side, side % 2, tier));
    return finish(&w, printed, cells * sizeof *printed);
}

static inline uint64_t search_dots(ht_tier tier, uint32_t side, int modelled) {
    enum { AREA = HT_SEARCH_SIDE * HT_SEARCH_SIDE, MARGIN = HT_SEARCH_MARGIN };
    workspace w = {0};
    const size_t pitch = (side + 7) / 8 * 8 + 2 * MARGIN, all = pitch * (side + 2 * MARGIN);
    const size_t first = MARGIN * (pitch + 1), tiles = (side / 8 + 3) * (side / 8 + 3);
    float *footprints = take(&w, 256 * AREA, sizeof(float)),
          *grays = take(&w, 256 * 12, sizeof(float));
    float *own_costs = take(&w, 256, sizeof(float)), *swaps = take(&w, 4 * AREA, sizeof(float));
    const size_t error_pitch = side + 2 * HT_SEARCH_SIDE;
    float *error = (float *)take(&w, error_pitch * side, sizeof(float)) + HT_SEARCH_SIDE;
    for (int n = 0; n < 256 * AREA; n++) {
        const int dy = n % AREA / HT_SEARCH_SIDE - HT_SEARCH_MIDDLE,
                  dx = n % HT_SEARCH_SIDE - HT_SEARCH_MIDDLE;
        footprints[n] = n < AREA ? expf((float)-(dy * dy + dx * dx) / 9) : footprints[n - AREA];
        grays[n / AREA * 12 + 5] = 1;
        own_costs[n / AREA] = 0.5f;
    }
    for (int n = 0; n < 4 * AREA; n++)
        swaps[n] = footprints[AREA + n] -
                   footprints[AREA + n - ht_neighbour(HT_FIRST_AHEAD + n / AREA, HT_SEARCH_SIDE)];
    uint8_t *cells = memset(take(&w, all, 1), HT_LOCKED, all);
    for (size_t n = 0; n < (size_t)side * side; n++)
        error[n / side * error_pitch + n % side] =
            (float)(cells[first + n / side * pitch + n % side] = unit_random(&w) < 0.3f) - 0.3f;
    float *field = take(&w, all, sizeof *field);
    ht_search search = {tier,
                        side,
                        side,
                        pitch,
                        modelled,
                        cells + first,
                        field + first,
                        take(&w, tiles, 1),
                        footprints,
                        grays,
                        footprints,
                        swaps,
                        own_costs,
                        random_floats(&w, HT_SEARCH_HEAT + 9 * HT_SEARCH_CELLS, 0.01f),
                        0};
    ht_search_add_error(&search, error, error_pitch, 0, side);
    for (int sweep = 0; sweep < 10; sweep++) {
        memset(search.awake, 1, tiles);
        search.quick = sweep % 2;
        const size_t moves = ht_search_sweep(&search, 0, side);
        CHECK(moves || sweep);
    }
    return finish(&w, field, all * sizeof *field);
}

static inline uint64_t search_plain(ht_tier tier, uint32_t side) {
    return search_dots(tier, side, 0);
}
static inline uint64_t search_modelled(ht_tier tier, uint32_t side) {
    return search_dots(tier, side, 1);
}

static inline uint64_t select_patterns(ht_tier tier, uint32_t side) {
    enum { WAVES = 5, SEAM = 20, PATTERNS = HT_TONES * HT_GROUPS * HT_CANDIDATES };
    workspace w = {0};
    uint64_t *patterns = take(&w, PATTERNS, sizeof *patterns);
    for (size_t n = 0; n < PATTERNS; n++)
        for (int dot = 0; dot < 16; dot++)
            patterns[n] |= (uint64_t)(unit_random(&w) * PATTERNS < (float)n)
                           << (dot / 4 * 8 + dot % 4);
    float table[512];
    CHECK(!ht_overlap_table(1.25f, table));
    const size_t pitch = 4 * side + 4;
    uint8_t *dots = take(&w, pitch, pitch);
    ht_selector s = {tier,
                     side,
                     4,
                     4,
                     WAVES,
                     SEAM,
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
    s.errors = take(&w, 2 * (side + 1) * WAVES, sizeof(float));
    s.owed = take(&w, 2 * (side + 2), sizeof(float));
    uint16_t *row = take(&w, side, sizeof *row);
    for (size_t x = 0; x < side; x++)
        row[x] = (uint16_t)(x * 65535 / (side - 1));
    for (size_t y = 0; y < side; y++)
        ht_select_row(&s, row, y);
    return finish(&w, dots, pitch * pitch);
}

static inline uint64_t filter_bilaterally(ht_tier tier, uint32_t side) {
    enum { REACH = 10, SPAN = 2 * REACH + 1 };
    workspace w = {0};
    const size_t pitch = side + 2 * REACH, cells = (size_t)side * side;
    const float *lab = random_floats(&w, 3 * pitch * pitch, 100);
    float *filtered = take(&w, 3 * cells, sizeof *filtered);
    int32_t offsets[SPAN * SPAN];
    for (int n = 0; n < SPAN * SPAN; n++)
        offsets[n] = (n / SPAN - REACH) * (int32_t)pitch + n % SPAN - REACH;
    ht_bilateral_row row = {.width = side, .offsets = offsets, .count = SPAN * SPAN};
    row.sharpness = random_floats(&w, side, 0.01f);
    row.weights = random_floats(&w, SPAN * SPAN, 1);
    for (size_t y = 0; y < side; y++) {
        for (size_t plane = 0; plane < 3; plane++) {
            row.lab[plane] = lab + (plane * pitch + y + REACH) * pitch + REACH;
            row.filtered[plane] = filtered + plane * cells + y * side;
        }
        ht_bilateral_filter(&row, tier);
    }
    return finish(&w, filtered, 3 * cells * sizeof *filtered);
}

static inline uint64_t compare_colours(ht_tier tier, uint32_t side) {
    workspace w = {0};
    const size_t cells = (size_t)side * side;
    const float *values = random_floats(&w, cells + 5, 1);
    const ht_colour_pair pair = {
        {{values, values + 1, values + 2}, {values + 3, values + 4, values + 5}},
        {{1, -0.5f, 0}, {0, 1, 0}, {0.1f, 0, 0.8f}}};
    float *result = take(&w, cells, sizeof *result);
    ht_delta_e_squared(&pair, result, cells, tier);
    return finish(&w, result, cells * sizeof *result);
}

typedef struct workload {
    const char *name;
    uint64_t (*run)(ht_tier, uint32_t side);
    uint32_t timed_side;
} workload;

static const workload WORKLOADS[] = {
    {"void-and-cluster ranking", place_dots, 512},
    {"green noise, to 1/4 and back to 1/8", pick_clusters, 256},
    {"dot overlap", simulate_print, 2048},
    {"direct binary search, 10 sweeps", search_plain, 512},
    {"the same with a printer model", search_modelled, 512},
    {"pattern selection, 4x4 cells", select_patterns, 512},
    {"bilateral filter, 441 samples", filter_bilaterally, 256},
    {"delta E", compare_colours, 1024},
};

#endif
