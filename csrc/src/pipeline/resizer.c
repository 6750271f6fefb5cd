#include "pipeline/resizer.h"

#include "pipeline/planes.h"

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

/* In linear light, dark grays are so near to solid that ringing would give them a black rim. A
 * table for one ink or for spot inks is much the same. The picture's own values ring far less to
 * the eye. */
static int limits_ringing(const ht_pipeline_options *options, int to_palette) {
    if (to_palette || options->resample != HT_RESAMPLE_AUTO)
        return 0;
    const int has_gray_table = options->separation.values && ht_separated_inks(options) == 1;
    return options->linear || has_gray_table || options->spot_tables;
}

/* The ring holds a result's own row, the rows below that it waits for, and the one that ends the
 * wait. Source rows must also stay for as far as the filter reaches upward. */
static size_t count_slots(const ht_resizer *r) {
    enum { FILTER_REACH = HT_CUBIC_TAPS / 2 };
    const size_t awaited = r->finds_line_art ? r->line_art.reach : FILTER_REACH;
    return 2 + awaited + (ht_shrinks(&r->down) ? 0 : FILTER_REACH);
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
    r->filter.limits_ringing = limits_ringing(options, to_palette);
    /* A smooth underbase would show as a white rim round a crisp colour. */
    const int as_one_colour = to_palette || options->underbase == HT_UNDERBASE_BY_TABLE;
    if (r->finds_line_art)
        ht_line_art_plan(&r->line_art, r->kernels, across, down, planes, as_one_colour);
    r->slots = count_slots(r);
}

void ht_resizer_lay_out(ht_resizer *r, ht_arena *arena) {
    ht_row_filter *filter = &r->filter;
    const size_t weights = ht_size_product(filter->pitch, filter->taps);
    const size_t ring = ht_size_product(r->slots * r->planes, filter->pitch);
    filter->starts = ht_arena_take(arena, filter->pitch, sizeof *filter->starts);
    filter->weights = ht_arena_take(arena, weights, sizeof *filter->weights);
    r->ring = ht_arena_take(arena, ring, sizeof *r->ring);
    if (ht_shrinks(&r->down)) {
        const size_t sums = ht_size_product(HT_CUBIC_TAPS * r->planes, filter->pitch);
        r->filtered = ht_arena_take(arena, filter->pitch, sizeof *r->filtered);
        r->windows = ht_arena_take(arena, HT_CUBIC_TAPS, sizeof *r->windows);
        r->sums = ht_arena_take(arena, sums, sizeof *r->sums);
        if (filter->limits_ringing)
            r->darkest = ht_arena_take(arena, sums, sizeof *r->darkest);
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
    r->rows_taken = r->rows_opened = r->rows_closed = r->rows_given = 0;
    if (r->finds_line_art)
        ht_line_art_reset(&r->line_art);
}

size_t ht_resizer_source_pitch(const ht_resizer *r) {
    return ht_padded(r->across.from + r->filter.taps);
}

/* Taps past the end of the row have no weight. They get paper, so that they are not the darkest. */
static void filter_across(const ht_resizer *r, int16_t *centred, uint16_t *row) {
    if (r->filter.limits_ringing)
        memset(row + r->across.from, 0, r->filter.taps * sizeof *row);
    r->kernels->filter_row(centred, row, &r->filter);
}

static uint16_t *ring_row(const ht_resizer *r, size_t row, uint32_t plane) {
    const size_t slot = row % r->slots;
    return r->ring + (slot * r->planes + plane) * r->filter.pitch;
}

static ht_window span_of(const ht_resizer *r, size_t row) {
    return ht_window_span(&r->down, r->down.first + row);
}

/* ---- Shrinking down the page ---------------------------------------------------------------- */

static ht_window *window_of(const ht_resizer *r, size_t row) {
    return &r->windows[row % HT_CUBIC_TAPS];
}

static size_t sums_offset(const ht_resizer *r, size_t row, uint32_t plane) {
    return ((row % HT_CUBIC_TAPS) * r->planes + plane) * r->filter.pitch;
}

/* Begins the results whose windows start at the source's next row. */
static void open_results(ht_resizer *r) {
    const size_t samples = r->planes * r->filter.pitch;
    while (r->rows_opened < r->down.count && span_of(r, r->rows_opened).first <= r->rows_taken) {
        const size_t row = r->rows_opened++, offset = sums_offset(r, row, 0);
        *window_of(r, row) = ht_window_open(&r->down, r->down.first + row);
        memset(r->sums + offset, 0, samples * sizeof *r->sums);
        if (r->darkest)
            for (size_t n = 0; n < samples; n++)
                r->darkest[offset + n] = INT16_MIN;
    }
}

static void add_to_results(ht_resizer *r, uint16_t *const *planes) {
    const size_t open = r->rows_opened - r->rows_closed, width = r->filter.count;
    if (!open)
        return;
    int16_t weights[HT_CUBIC_TAPS];
    for (size_t n = 0; n < open; n++)
        weights[n] = ht_window_next_weight(&r->down, window_of(r, r->rows_closed + n));
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        filter_across(r, r->filtered, planes[plane]);
        for (size_t n = 0; n < open; n++) {
            const size_t offset = sums_offset(r, r->rows_closed + n, plane);
            r->kernels->add_row(r->sums + offset, r->filtered, weights[n], width);
            if (r->darkest && weights[n] > 0) /* the rows that it lies between are enough */
                r->kernels->keep_darkest(r->darkest + offset, r->filtered, width);
        }
    }
}

static int has_all_its_rows(const ht_window *window) { return window->next == window->end; }

/* Moves the results that are complete into the ring. */
static void close_results(ht_resizer *r) {
    while (r->rows_closed < r->rows_opened && has_all_its_rows(window_of(r, r->rows_closed))) {
        const size_t row = r->rows_closed++;
        for (uint32_t plane = 0; plane < r->planes; plane++) {
            uint16_t *results = ring_row(r, row, plane);
            const size_t offset = sums_offset(r, row, plane);
            r->kernels->round_sums(results, r->sums + offset, r->filter.count);
            if (r->darkest)
                r->kernels->limit_ringing(results, r->darkest + offset, r->filter.count);
        }
    }
}

static void give_closed(const ht_resizer *r, uint16_t *const *planes) {
    for (uint32_t plane = 0; plane < r->planes; plane++)
        memcpy(planes[plane], ring_row(r, r->rows_given, plane), r->filter.count * sizeof *r->ring);
}

/* ---- Enlarging down the page ---------------------------------------------------------------- */

static void keep_row(const ht_resizer *r, uint16_t *const *planes) {
    if (r->rows_taken < span_of(r, r->rows_given).first) /* it is cropped away */
        return;
    for (uint32_t plane = 0; plane < r->planes; plane++)
        filter_across(r, (int16_t *)ring_row(r, r->rows_taken, plane), planes[plane]);
}

static void give_blend(const ht_resizer *r, uint16_t *const *planes) {
    ht_window window = ht_window_open(&r->down, r->down.first + r->rows_given);
    int16_t weights[HT_CUBIC_TAPS] = {0};
    for (int tap = 0; !has_all_its_rows(&window); tap++)
        weights[tap] = ht_window_next_weight(&r->down, &window);
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        const int16_t *rows[HT_CUBIC_TAPS];
        for (size_t tap = 0; tap < HT_CUBIC_TAPS; tap++) {
            const size_t row = ht_smaller(window.first + tap, window.end - 1);
            rows[tap] = (const int16_t *)ring_row(r, row, plane);
        }
        r->kernels->blend_rows(planes[plane], rows, weights, r->filter.limits_ringing,
                               r->filter.count);
    }
}

/* ---- Either way ----------------------------------------------------------------------------- */

void ht_resizer_take(ht_resizer *r, uint16_t *const *planes) {
    if (r->finds_line_art)
        ht_line_art_take(&r->line_art, planes);
    if (ht_shrinks(&r->down)) {
        open_results(r);
        add_to_results(r, planes);
        close_results(r);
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
        give_closed(r, planes);
    else
        give_blend(r, planes);
    if (r->finds_line_art)
        ht_line_art_paint(&r->line_art, r->down.first + r->rows_given, planes);
    r->rows_given++;
}
