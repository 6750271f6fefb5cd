#include "pipeline/choker.h"

#include "pipeline/planes.h"

void ht_choker_plan(ht_choker *c, const ht_pipeline_options *options, size_t width, size_t height,
                    uint32_t planes) {
    *c = (ht_choker){
        .kernels = HT_PICK_TIER(ht_ink_kernels, options->tier),
        .width = width,
        .height = height,
        .across = options->choke[0],
        .down = options->choke[1],
        .planes = planes,
        .underbase = ht_separated_inks(options),
    };
}

static size_t pitch(const ht_choker *c) { return ht_padded(c->width); }

void ht_choker_lay_out(ht_choker *c, ht_arena *arena) {
    const size_t rows = (c->down + 1) * c->planes;
    c->rows = ht_arena_take(arena, ht_size_product(rows, pitch(c)), sizeof *c->rows);
    c->whites = ht_arena_take(arena, ht_size_product(c->down, pitch(c)), sizeof *c->whites);
    c->column = ht_arena_take(arena, pitch(c) + 2 * c->across, sizeof *c->column);
    c->choked = ht_arena_take(arena, pitch(c), sizeof *c->choked);
}

void ht_choker_reset(ht_choker *c) { c->rows_taken = c->rows_given = 0; }

static uint16_t *row_at(const ht_choker *c, size_t row, uint32_t plane) {
    return c->rows + ((row % (c->down + 1)) * c->planes + plane) * pitch(c);
}

static uint16_t *white_above(const ht_choker *c, size_t row) {
    return c->whites + (row % c->down) * pitch(c);
}

void ht_choker_take(ht_choker *c, uint16_t **planes) {
    for (uint32_t plane = 0; plane < c->planes; plane++)
        planes[plane] = row_at(c, c->rows_taken, plane);
    c->rows_taken++;
}

int ht_choker_ready(const ht_choker *c) {
    return c->rows_taken == c->height || c->rows_taken > c->rows_given + c->down;
}

/* Each radius is half a pixel longer, so that the ellipse does not end in single pixels. */
static int is_in_ellipse(const ht_choker *c, uint64_t dx, uint64_t dy) {
    const uint64_t wide = 2 * c->across + 1, high = 2 * c->down + 1;
    const uint64_t x = 2 * dx * high, y = 2 * dy * wide, radius = wide * high;
    return dy <= c->down && x * x + y * y <= radius * radius;
}

/* The ellipse's columns grow taller toward its middle. So one running minimum down the page serves
 * them all, taken from the sides inward. Beyond the picture there is no white. */
static void erode(const ht_choker *c) {
    const size_t row = c->rows_given, bytes = c->width * sizeof *c->choked;
    if (row < c->down || row + c->down >= c->height) {
        memset(c->choked, 0, bytes);
        return;
    }
    uint16_t *column = c->column + c->across;
    memcpy(column, row_at(c, row, c->underbase), bytes);
    memcpy(c->choked, column, bytes);
    size_t dy = 0;
    for (size_t step = 0; step <= c->across; step++) {
        const size_t dx = c->across - step;
        while (is_in_ellipse(c, dx, dy + 1)) {
            dy++;
            c->kernels->keep_least(column, white_above(c, row - dy), c->width);
            c->kernels->keep_least(column, row_at(c, row + dy, c->underbase), c->width);
        }
        c->kernels->keep_least(c->choked, column - dx, c->width);
        c->kernels->keep_least(c->choked, column + dx, c->width);
    }
}

void ht_choker_give(ht_choker *c, uint16_t *const *planes) {
    const size_t bytes = c->width * sizeof *c->rows;
    erode(c);
    uint16_t *colours[HT_MAX_PLANES];
    uint32_t colour_count = 0;
    for (uint32_t plane = 0; plane < c->planes; plane++) {
        memcpy(planes[plane], row_at(c, c->rows_given, plane), bytes);
        if (plane != c->underbase)
            colours[colour_count++] = planes[plane];
    }
    if (c->down)
        memcpy(white_above(c, c->rows_given), planes[c->underbase], bytes);
    c->kernels->choke(planes[c->underbase], c->choked, colours, colour_count, c->width);
    c->rows_given++;
}
