/* Runs of the search on made-up blocks, for workloads.h. */
#ifndef HT_SEARCH_WORKLOADS_H
#define HT_SEARCH_WORKLOADS_H

#include "search/search.h"
#include "workspace.h"

enum { SEARCH_SWEEPS = 2, SEARCH_COLOURS = 5 };

/* The first is for a palette alone, and round dots take the next three. */
static const ht_move SEARCH_MOVES[] = {
    {1, {0}, {0}},
    {2, {0, 0}, {0, 1}},
    {2, {0, 1}, {1, 0}},
    {4, {0, 0, 1, 1}, {0, 1, 1, 0}},
    {4, {0, 0, 2, 2}, {0, 1, 1, 0}},
};

static inline size_t plane_size(const ht_search *search) {
    return search->pitch * (search->height + 2 * HT_SEARCH_MARGIN);
}

static inline size_t first_cell(const ht_search *search) {
    return HT_SEARCH_MARGIN * (search->pitch + 1);
}

static inline int is_in_block(const ht_search *search, size_t place) {
    const size_t y = place / search->pitch, x = place % search->pitch;
    return y - HT_SEARCH_MARGIN < search->height && x - HT_SEARCH_MARGIN < search->width;
}

static inline float made_up_tap(int apart) {
    return abs(apart) > HT_SEARCH_REACH ? 0 : expf((float)-(apart * apart) / 9);
}

/* One blur serves every axis. */
static inline ht_search_axis made_up_eye(workspace *w, const ht_move *moves, size_t move_count) {
    enum { AREA = HT_FOOTPRINT_AREA, COLUMNS = HT_FOOTPRINT_COLUMNS, SIDE = HT_PATCH_SIDE };
    float *correlation = take(w, (1 + move_count) * AREA, sizeof(float));
    float *footprints = correlation + AREA;
    for (int n = 0; n < AREA; n++) {
        const int y = n / COLUMNS - HT_SEARCH_REACH, x = n % COLUMNS - HT_SEARCH_REACH;
        correlation[n] = made_up_tap(y) * made_up_tap(x);
        for (size_t m = 0; m < move_count; m++)
            for (int cell = 0; cell < moves[m].count; cell++)
                footprints[m * AREA + (size_t)n] += (cell % 2 ? -1.0f : 1.0f) *
                                                    made_up_tap(y - moves[m].rows[cell]) *
                                                    made_up_tap(x - moves[m].columns[cell]);
    }
    float *couplings = take(w, HT_PATCH_AREA * HT_PATCH_AREA, sizeof(float));
    for (int a = 0; a < HT_PATCH_AREA; a++)
        for (int b = 0; b < HT_PATCH_AREA; b++)
            couplings[a * HT_PATCH_AREA + b] =
                made_up_tap(a / SIDE - b / SIDE) * made_up_tap(a % SIDE - b % SIDE) / 2;
    return (ht_search_axis){.reach = HT_SEARCH_REACH,
                            .correlation = correlation,
                            .footprints = footprints,
                            .couplings = couplings};
}

/* A search of the moves from `first_move` up to `end_move`, with fields of random errors. */
static inline ht_search made_up_search(workspace *w, ht_tier tier, uint32_t height, uint32_t width,
                                       size_t axes, size_t first_move, size_t end_move) {
    ht_search search = {.tier = tier,
                        .height = height,
                        .width = width,
                        .pitch = round_up(width, HT_SEARCH_GROUP) + 2 * HT_SEARCH_MARGIN,
                        .axis_count = axes,
                        .moves = SEARCH_MOVES + first_move,
                        .move_count = end_move - first_move,
                        .least_change = 0.002f};
    search.limits = random_floats(w, HT_SEARCH_LIMITS + search.pitch + HT_SEARCH_RUN, 0.05f);
    const size_t size = plane_size(&search), first = first_cell(&search);
    const float *errors = random_floats(w, size + axes, 0.5f) + first;
    float *fields = (float *)take(w, (axes + 1) * size, sizeof(float)) + first;
    float taps[HT_SEARCH_REACH + 1];
    for (int n = 0; n <= HT_SEARCH_REACH; n++)
        taps[n] = made_up_tap(n);
    const ht_search_axis eye = made_up_eye(w, search.moves, search.move_count);
    for (size_t a = 0; a < axes; a++) {
        search.axes[a] = eye;
        if (a == 2) /* its footprints are then read askew, which still tells tiers apart */
            search.axes[a].reach = HT_SHORT_REACH;
        search.axes[a].field = fields + a * size;
        ht_search_add_error(tier, height, search.pitch, fields + a * size, errors + a,
                            fields + axes * size, taps, 0.5f);
    }
    return search;
}

static inline uint64_t finish_search(workspace *w, const ht_search *search) {
    for (uint32_t sweep = 0; sweep < SEARCH_SWEEPS; sweep++)
        CHECK(ht_search_sweep(search, sweep) > 0);
    const float *fields = search->axes[0].field - first_cell(search);
    return finish(w, fields, search->axis_count * plane_size(search) * sizeof *fields);
}

/* Random steps of 1 and -1, with some locked cells, and room for three more planes. */
static inline float *random_steps(workspace *w, const ht_search *search) {
    float *steps = take(w, HT_SEARCH_AXES * plane_size(search), sizeof *steps);
    for (size_t place = 0; place < plane_size(search); place++) {
        const float chance = unit_random(w);
        if (is_in_block(search, place) && chance > 0.1f)
            steps[place] = chance < 0.4f ? -1.0f : 1.0f;
    }
    return steps;
}

static inline uint64_t search_one_ink(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    ht_search search = made_up_search(&w, tier, height, width, 1, 1, 5);
    float *steps = random_steps(&w, &search), *field = search.axes[0].field - first_cell(&search);
    search.axes[0].steps = steps + first_cell(&search);
    search.mark = 1;
    for (size_t place = 0; place < plane_size(&search); place++)
        field[place] -= steps[place];
    return finish_search(&w, &search);
}

static inline uint64_t search_uneven_levels(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    ht_search search = made_up_search(&w, tier, height, width, 1, 1, 5);
    float *steps = random_steps(&w, &search);
    for (size_t place = 0; place < plane_size(&search); place++)
        steps[place] *= unit_random(&w) < 0.2f ? 0.3f : 1;
    search.axes[0].steps = steps + first_cell(&search);
    return finish_search(&w, &search);
}

static inline uint64_t search_among_inks(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    ht_search search = made_up_search(&w, tier, height, width, HT_SEARCH_AXES, 1, 4);
    const size_t size = plane_size(&search);
    float *steps = random_steps(&w, &search);
    ht_overprint others = {.inks = 2, .cells = size, .factors = steps, .results = steps + size};
    others.coverages = random_floats(&w, others.inks * size, 1);
    others.absorptances = random_floats(&w, others.inks * 3, 1);
    others.to_axes = random_floats(&w, 3 * 3, 0.5f);
    ht_search_overprint(tier, &others);
    for (size_t a = 0; a < HT_SEARCH_AXES; a++)
        search.axes[a].steps = steps + a * size + first_cell(&search);
    return finish_search(&w, &search);
}

/* Random colours, of which the margin's and a few others are locked. */
static inline void use_random_colours(workspace *w, ht_search *search) {
    static const uint8_t forbidden_by[SEARCH_COLOURS] = {HT_LOCKED, HT_LOCKED, HT_LOCKED, HT_LOCKED,
                                                         HT_LOCKED};
    const size_t size = plane_size(search), first = first_cell(search);
    const float *colours = random_floats(w, SEARCH_COLOURS * 3, 1);
    uint8_t *cells = take(w, 2, size), *rules = cells + size;
    float *values = take(w, 3 * size, sizeof *values);
    for (size_t place = 0; place < size; place++) {
        cells[place] = (uint8_t)(unit_random(w) * SEARCH_COLOURS);
        rules[place] = is_in_block(search, place) && unit_random(w) > 0.1f ? 0 : HT_LOCKED;
        for (size_t a = 0; a < 3; a++)
            values[a * size + place] = colours[3u * cells[place] + a];
    }
    for (size_t a = 0; a < 3; a++)
        search->axes[a].values = values + a * size + first;
    search->colours = colours;
    search->cells = cells + first;
    search->rules = rules + first;
    search->forbidden_by = forbidden_by;
}

static inline uint64_t search_palette(ht_tier tier, uint32_t height, uint32_t width) {
    workspace w = {0};
    ht_search search = made_up_search(&w, tier, height, width, 3, 0, 4);
    use_random_colours(&w, &search);
    uint8_t alternatives[SEARCH_COLOURS * HT_ALTERNATIVES];
    ht_changes changes[SEARCH_COLOURS] = {0};
    for (int colour = 0; colour < SEARCH_COLOURS; colour++)
        for (int n = 0; n < HT_ALTERNATIVES; n++) {
            const int other = (colour + n) % SEARCH_COLOURS;
            alternatives[colour * HT_ALTERNATIVES + n] = (uint8_t)other;
            for (int a = 0; a < 3; a++) {
                const float amount = search.colours[3 * other + a] - search.colours[3 * colour + a];
                changes[colour].amounts[a][n] = amount;
                changes[colour].own_costs[n] += amount * amount;
                changes[colour].scales[n] += amount * amount / 10;
            }
        }
    search.alternatives = alternatives;
    search.changes = changes;
    search.drifts = take(&w, 3 * (height / HT_DRIFT_TILE + 1) * (width / HT_DRIFT_TILE + 1),
                         sizeof *search.drifts);
    for (int a = 0; a < 3; a++)
        search.drift_weights[a] = 1;
    return finish_search(&w, &search);
}

static inline uint64_t search_round_dots(ht_tier tier, uint32_t height, uint32_t width) {
    enum { CODES = 512 };
    workspace w = {0};
    ht_search search = made_up_search(&w, tier, height, width, 3, 1, 4);
    use_random_colours(&w, &search);
    const float *factors = random_floats(&w, plane_size(&search), 1) + first_cell(&search);
    for (size_t a = 0; a < 3; a++)
        search.axes[a].factors = factors;
    float *grays = (float *)take(&w, (1 + CODES) * HT_PATCH_AREA, sizeof(float)) + HT_PATCH_AREA;
    for (int code = 0; code < CODES; code++)
        for (int n = 0; n < 9; n++)
            grays[code * HT_PATCH_AREA + n / 3 * HT_PATCH_SIDE + n % 3] = unit_random(&w) / 3;
    search.dot_grays = grays;
    return finish_search(&w, &search);
}

#endif
