#include "pipeline/resizer.h"

/* Whether the nearest pixel makes all of the source's pixels about equally wide. */
static int enlarges_evenly(const ht_axis *axis) {
    enum { LARGE_FACTOR = 3 };
    return axis->to % axis->from == 0 || axis->to / axis->from >= LARGE_FACTOR;
}

static int needs_line_art(const ht_pipeline_options *options, const ht_axis *across,
                          const ht_axis *down, int to_palette) {
    if (options->resample == HT_RESAMPLE_CRISP) /* only for the thin lines that it would miss */
        return ht_shrinks(across) || ht_shrinks(down);
    if (options->resample == HT_RESAMPLE_SMOOTH)
        return 0;
    const size_t grays = to_palette ? options->palette_grays : options->format.levels;
    return grays < HT_GRAYS_FOR_SMOOTHING || (enlarges_evenly(across) && enlarges_evenly(down));
}

static ht_row_filter plan_row_filter(const ht_axis *across) {
    return (ht_row_filter){
        .count = across->count,
        .pitch = ht_padded(across->count),
        .taps = (ht_most_taps(across) + 3) / 4 * 4,
    };
}

void ht_resizer_plan(ht_resizer *r, const ht_pipeline_options *options, ht_axis across,
                     ht_axis down, uint32_t planes, int to_palette) {
    across.crisp = down.crisp = options->resample == HT_RESAMPLE_CRISP;
    *r = (ht_resizer){
        .kernels = HT_PICK_TIER(ht_size_kernels, options->tier),
        .across = across,
        .down = down,
        .planes = planes,
        .filter = plan_row_filter(&across),
        .finds_line_art = needs_line_art(options, &across, &down, to_palette),
    };
    if (r->finds_line_art)
        ht_line_art_plan(&r->line_art, r->kernels, across, down, planes, to_palette);
    /* The ring holds a filter's length of rows, and those below that a result waits for. */
    const size_t rows_awaited = r->finds_line_art ? r->line_art.reach : HT_CUBIC_TAPS / 2;
    r->slots = rows_awaited + HT_CUBIC_TAPS;
}

void ht_resizer_lay_out(ht_resizer *r, ht_arena *arena) {
    ht_row_filter *filter = &r->filter;
    const size_t weights = ht_size_product(filter->pitch, filter->taps);
    const size_t ring = ht_size_product(r->slots * r->planes, filter->pitch);
    filter->starts = ht_arena_take(arena, filter->pitch, sizeof *filter->starts);
    filter->weights = ht_arena_take(arena, weights, sizeof *filter->weights);
    if (ht_shrinks(&r->down)) {
        r->rows = ht_arena_take(arena, filter->pitch, sizeof *r->rows);
        r->sums = ht_arena_take(arena, ring, sizeof *r->sums);
        r->windows = ht_arena_take(arena, r->slots, sizeof *r->windows);
    } else {
        r->rows = ht_arena_take(arena, ring, sizeof *r->rows);
    }
    if (r->finds_line_art)
        ht_line_art_lay_out(&r->line_art, arena);
}

void ht_resizer_fill(ht_resizer *r) {
    const ht_row_filter *filter = &r->filter;
    for (size_t x = 0; x < filter->count; x++) {
        ht_window window = ht_window_open(&r->across, r->across.first + x);
        filter->starts[x] = (uint32_t)window.first;
        for (size_t tap = 0; window.next < window.end; tap++) {
            int16_t *pair = filter->weights + 2 * ((tap / 2) * filter->pitch + x);
            pair[tap % 2] = ht_window_next_weight(&r->across, &window);
        }
    }
    if (r->finds_line_art)
        ht_line_art_fill(&r->line_art);
}

void ht_resizer_reset(ht_resizer *r) {
    r->rows_taken = r->rows_opened = r->rows_given = 0;
    if (r->finds_line_art)
        ht_line_art_reset(&r->line_art);
}

size_t ht_resizer_source_pitch(const ht_resizer *r) {
    return ht_padded(r->across.from + r->filter.taps);
}

static size_t ring_offset(const ht_resizer *r, size_t row, uint32_t plane) {
    const size_t slot = row % r->slots;
    return (slot * r->planes + plane) * r->filter.pitch;
}

static ht_window span_of(const ht_resizer *r, size_t row) {
    return ht_window_span(&r->down, r->down.first + row);
}

/* ---- Shrinking down the page ---------------------------------------------------------------- */

static ht_window *window_of(const ht_resizer *r, size_t row) { return &r->windows[row % r->slots]; }

/* Begins the results whose windows start at the source's next row. */
static void open_results(ht_resizer *r) {
    while (r->rows_opened < r->down.count && span_of(r, r->rows_opened).first <= r->rows_taken) {
        const size_t row = r->rows_opened++;
        *window_of(r, row) = ht_window_open(&r->down, r->down.first + row);
        memset(r->sums + ring_offset(r, row, 0), 0, r->planes * r->filter.pitch * sizeof *r->sums);
    }
}

static void add_to_results(ht_resizer *r, uint16_t *const *planes) {
    size_t first = r->rows_given; /* the first result whose window holds this row */
    while (first < r->rows_opened && window_of(r, first)->end <= r->rows_taken)
        first++;
    const size_t count = r->rows_opened - first;
    if (!count)
        return;
    int16_t weights[HT_CUBIC_TAPS];
    for (size_t n = 0; n < count; n++)
        weights[n] = ht_window_next_weight(&r->down, window_of(r, first + n));
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        r->kernels->filter_row(r->rows, planes[plane], &r->filter);
        for (size_t n = 0; n < count; n++) {
            int32_t *sums = r->sums + ring_offset(r, first + n, plane);
            r->kernels->add_row(sums, r->rows, weights[n], r->filter.count);
        }
    }
}

static void give_sums(const ht_resizer *r, uint16_t *const *planes) {
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        const int32_t *sums = r->sums + ring_offset(r, r->rows_given, plane);
        r->kernels->round_sums(planes[plane], sums, r->filter.count);
    }
}

/* ---- Enlarging down the page ---------------------------------------------------------------- */

static void keep_row(const ht_resizer *r, uint16_t *const *planes) {
    if (r->rows_taken < span_of(r, r->rows_given).first) /* it is cropped away */
        return;
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        int16_t *slot = r->rows + ring_offset(r, r->rows_taken, plane);
        r->kernels->filter_row(slot, planes[plane], &r->filter);
    }
}

static void give_blend(const ht_resizer *r, uint16_t *const *planes) {
    ht_window window = ht_window_open(&r->down, r->down.first + r->rows_given);
    int16_t weights[HT_CUBIC_TAPS] = {0};
    for (int tap = 0; window.next < window.end; tap++)
        weights[tap] = ht_window_next_weight(&r->down, &window);
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        const int16_t *rows[HT_CUBIC_TAPS];
        for (size_t tap = 0; tap < HT_CUBIC_TAPS; tap++)
            rows[tap] = r->rows + ring_offset(r, window.first + tap, plane);
        r->kernels->blend_rows(planes[plane], rows, weights, r->filter.count);
    }
}

/* ---- Either way ----------------------------------------------------------------------------- */

void ht_resizer_take(ht_resizer *r, uint16_t *const *planes) {
    if (r->finds_line_art)
        ht_line_art_take(&r->line_art, planes);
    if (ht_shrinks(&r->down)) {
        open_results(r);
        add_to_results(r, planes);
    } else {
        keep_row(r, planes);
    }
    r->rows_taken++;
}

int ht_resizer_ready(const ht_resizer *r) {
    if (r->rows_given == r->down.count || r->rows_taken < span_of(r, r->rows_given).end)
        return 0;
    return !r->finds_line_art || ht_line_art_ready(&r->line_art, r->down.first + r->rows_given);
}

void ht_resizer_give(ht_resizer *r, uint16_t *const *planes) {
    if (ht_shrinks(&r->down))
        give_sums(r, planes);
    else
        give_blend(r, planes);
    if (r->finds_line_art)
        ht_line_art_paint(&r->line_art, r->down.first + r->rows_given, planes);
    r->rows_given++;
}
