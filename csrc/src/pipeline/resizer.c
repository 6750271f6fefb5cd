#include "pipeline/resizer.h"

void ht_resizer_plan(ht_resizer *r, const ht_pipeline_options *options, ht_axis across,
                     ht_axis down, uint32_t planes, int as_one_colour) {
    across.crisp = down.crisp = options->resample == HT_RESAMPLE_CRISP;
    *r = (ht_resizer){
        .kernels = HT_PICK_TIER(ht_size_kernels, options->tier),
        .across = across,
        .down = down,
        .planes = planes,
        .filter = {across.count, ht_padded(across.count),
                   .taps = (ht_most_taps(&across) + 3) / 4 * 4},
        .finds_line_art = options->resample == HT_RESAMPLE_AUTO ||
                          (across.crisp && (ht_shrinks(&across) || ht_shrinks(&down))),
    };
    if (r->finds_line_art)
        ht_line_art_plan(&r->line_art, r->kernels, across, down, planes, as_one_colour);
    /* A result waits for the rows of line art below it, and the filter reaches on from there. */
    r->slots = (r->finds_line_art ? r->line_art.reach : 2) + 5;
}

void ht_resizer_lay_out(ht_resizer *r, ht_arena *arena) {
    ht_row_filter *filter = &r->filter;
    const size_t ring = ht_size_product(r->slots * r->planes, filter->pitch);
    filter->starts = ht_arena_take(arena, filter->pitch, sizeof *filter->starts);
    filter->weights = ht_arena_take(arena, ht_size_product(filter->pitch, filter->taps), 2);
    r->rows = ht_arena_take(arena, ht_shrinks(&r->down) ? filter->pitch : ring, sizeof *r->rows);
    if (ht_shrinks(&r->down)) {
        r->sums = ht_arena_take(arena, ring, sizeof *r->sums);
        r->windows = ht_arena_take(arena, r->slots, sizeof *r->windows);
    }
    if (r->finds_line_art)
        ht_line_art_lay_out(&r->line_art, arena);
}

void ht_resizer_fill(ht_resizer *r) {
    const ht_row_filter *filter = &r->filter;
    for (size_t x = 0; x < filter->count; x++) {
        ht_window window = ht_window_open(&r->across, r->across.first + x);
        filter->starts[x] = (uint32_t)window.first;
        for (size_t tap = 0; window.next < window.end; tap++)
            filter->weights[(tap / 2 * filter->pitch + x) * 2 + tap % 2] =
                ht_window_next_weight(&r->across, &window);
    }
    if (r->finds_line_art)
        ht_line_art_fill(&r->line_art);
}

void ht_resizer_reset(ht_resizer *r) {
    r->taken = r->opened = r->given = 0;
    if (r->finds_line_art)
        ht_line_art_reset(&r->line_art);
}

size_t ht_resizer_source_pitch(const ht_resizer *r) {
    return ht_padded(r->across.from + r->filter.taps);
}

static size_t ring_offset(const ht_resizer *r, size_t row, uint32_t plane) {
    return (row % r->slots * r->planes + plane) * r->filter.pitch;
}

static ht_window span_of(const ht_resizer *r, size_t row) {
    return ht_window_span(&r->down, r->down.first + row);
}

static void add_to_results(ht_resizer *r, uint16_t *const *planes) {
    for (; r->opened < r->down.count && span_of(r, r->opened).first <= r->taken; r->opened++) {
        r->windows[r->opened % r->slots] = ht_window_open(&r->down, r->down.first + r->opened);
        memset(r->sums + ring_offset(r, r->opened, 0), 0,
               r->planes * r->filter.pitch * sizeof *r->sums);
    }
    size_t first = r->given;
    while (first < r->opened && r->windows[first % r->slots].end <= r->taken)
        first++;
    int16_t weights[4]; /* windows are four results wide, so a row is in no more than four */
    for (size_t row = first; row < r->opened; row++)
        weights[row - first] = ht_window_next_weight(&r->down, &r->windows[row % r->slots]);
    for (uint32_t plane = 0; plane < r->planes && first < r->opened; plane++) {
        r->kernels->filter_row(r->rows, planes[plane], &r->filter);
        for (size_t row = first; row < r->opened; row++)
            r->kernels->add_row(r->sums + ring_offset(r, row, plane), r->rows, weights[row - first],
                                r->filter.count);
    }
}

void ht_resizer_take(ht_resizer *r, uint16_t *const *planes) {
    if (r->finds_line_art)
        ht_line_art_take(&r->line_art, planes);
    if (ht_shrinks(&r->down))
        add_to_results(r, planes);
    else if (r->taken >= span_of(r, r->given).first)
        for (uint32_t plane = 0; plane < r->planes; plane++)
            r->kernels->filter_row(r->rows + ring_offset(r, r->taken, plane), planes[plane],
                                   &r->filter);
    r->taken++;
}

int ht_resizer_ready(const ht_resizer *r) {
    return r->given < r->down.count && r->taken >= span_of(r, r->given).end &&
           (!r->finds_line_art || ht_line_art_ready(&r->line_art, r->down.first + r->given));
}

static void blend(const ht_resizer *r, uint16_t *const *planes) {
    ht_window window = ht_window_open(&r->down, r->down.first + r->given);
    int16_t weights[4] = {0};
    for (int tap = 0; window.next < window.end; tap++)
        weights[tap] = ht_window_next_weight(&r->down, &window);
    for (uint32_t plane = 0; plane < r->planes; plane++) {
        const int16_t *rows[4];
        for (size_t tap = 0; tap < 4; tap++)
            rows[tap] = r->rows + ring_offset(r, window.first + tap, plane);
        r->kernels->blend_rows(planes[plane], rows, weights, r->filter.count);
    }
}

void ht_resizer_give(ht_resizer *r, uint16_t *const *planes) {
    if (ht_shrinks(&r->down))
        for (uint32_t plane = 0; plane < r->planes; plane++)
            r->kernels->round_sums(planes[plane], r->sums + ring_offset(r, r->given, plane),
                                   r->filter.count);
    else
        blend(r, planes);
    if (r->finds_line_art)
        ht_line_art_paint(&r->line_art, r->down.first + r->given, planes);
    r->given++;
}
