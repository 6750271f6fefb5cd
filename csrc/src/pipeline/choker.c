#include "pipeline/choker.h"

#include "pipeline/planes.h"

typedef void combiner(uint16_t *so_far, const uint16_t *other, size_t count);

static ht_radii half_as_large_again(ht_radii radii) {
    return (ht_radii){(3 * radii.across + 1) / 2, (3 * radii.down + 1) / 2};
}

void ht_choker_plan(ht_choker *c, const ht_pipeline_options *options, size_t width, size_t height,
                    uint32_t planes) {
    *c = (ht_choker){
        .kernels = HT_PICK_TIER(ht_ink_kernels, options->tier),
        .width = width,
        .height = height,
        .choke = {options->choke[0], options->choke[1]},
        .planes = planes,
        .underbase = ht_separated_inks(options),
    };
    /* A shape with a core is three chokes wide, so a third of its white remains. */
    c->to_core = half_as_large_again(c->choke);
    /* A square corner lies sqrt(2) times as far from the core as a side does. */
    c->from_core = half_as_large_again(c->to_core);
}

static size_t pitch(const ht_choker *c) { return ht_padded(c->width); }

/* How many later rows a row depends on. */
static size_t delay(const ht_choker *c) { return c->to_core.down + c->from_core.down; }

static uint16_t *take_rows(const ht_choker *c, size_t count, ht_arena *arena) {
    return ht_arena_take(arena, ht_size_product(count, pitch(c)), sizeof(uint16_t));
}

static ht_row_ring take_ring(const ht_choker *c, size_t count, ht_arena *arena) {
    return (ht_row_ring){take_rows(c, count, arena), count};
}

void ht_choker_lay_out(ht_choker *c, ht_arena *arena) {
    for (uint32_t plane = 0; plane < c->planes; plane++) {
        const size_t rows_above = plane == c->underbase ? c->choke.down : 0;
        c->rings[plane] = take_ring(c, rows_above + 1 + delay(c), arena);
    }
    c->cores = take_ring(c, 2 * c->from_core.down + 1, arena);
    c->bare = take_rows(c, 1, arena);
    c->eroded = take_rows(c, 1, arena);
    c->wide = take_rows(c, 1, arena);
    c->column = ht_arena_take(arena, pitch(c) + 2 * c->from_core.across, sizeof *c->column);
}

void ht_choker_reset(ht_choker *c) { c->rows_taken = c->cores_made = c->rows_given = 0; }

/* A row above the first wraps round to a huge number, and so is beyond the picture too. */
static uint16_t *row_of(const ht_choker *c, ht_row_ring ring, size_t row) {
    return row < c->height ? ring.rows + row % ring.count * pitch(c) : c->bare;
}

void ht_choker_take(ht_choker *c, uint16_t **planes) {
    for (uint32_t plane = 0; plane < c->planes; plane++)
        planes[plane] = row_of(c, c->rings[plane], c->rows_taken);
    c->rows_taken++;
}

int ht_choker_ready(const ht_choker *c) {
    return c->rows_taken == c->height || c->rows_taken > c->rows_given + delay(c);
}

/* Each radius is half a pixel longer, so that the ellipse does not end in single pixels. */
static int is_in_ellipse(ht_radii radii, uint64_t dx, uint64_t dy) {
    const uint64_t wide = 2 * radii.across + 1, high = 2 * radii.down + 1;
    const uint64_t x = 2 * dx * high, y = 2 * dy * wide, radius = wide * high;
    return dy <= radii.down && x * x + y * y <= radius * radius;
}

/* The least or the most within an ellipse round each pixel of a row. The ellipse's columns grow
 * taller toward its middle, so one running result down the page serves them all, taken from the
 * sides inward. */
static void sweep_ellipse(const ht_choker *c, combiner *combine, ht_radii radii, ht_row_ring ring,
                          size_t row, uint16_t *result) {
    const size_t bytes = c->width * sizeof *result;
    uint16_t *column = c->column + c->from_core.across;
    memcpy(column, row_of(c, ring, row), bytes);
    memcpy(result, column, bytes);
    size_t dy = 0;
    for (size_t step = 0; step <= radii.across; step++) {
        const size_t dx = radii.across - step;
        while (is_in_ellipse(radii, dx, dy + 1)) {
            dy++;
            combine(column, row_of(c, ring, row - dy), c->width);
            combine(column, row_of(c, ring, row + dy), c->width);
        }
        combine(result, column - dx, c->width);
        combine(result, column + dx, c->width);
    }
}

static void find_eroded_and_wide(ht_choker *c) {
    const ht_ink_kernels *kernels = c->kernels;
    const ht_row_ring whites = c->rings[c->underbase];
    const size_t cores_needed = ht_smaller(c->rows_given + c->from_core.down + 1, c->height);
    for (; c->cores_made < cores_needed; c->cores_made++) {
        uint16_t *core = row_of(c, c->cores, c->cores_made);
        sweep_ellipse(c, kernels->keep_least, c->to_core, whites, c->cores_made, core);
    }
    sweep_ellipse(c, kernels->keep_most, c->from_core, c->cores, c->rows_given, c->wide);
    sweep_ellipse(c, kernels->keep_least, c->choke, whites, c->rows_given, c->eroded);
}

void ht_choker_give(ht_choker *c, uint16_t *const *planes) {
    find_eroded_and_wide(c);
    uint16_t *colours[HT_MAX_PLANES];
    uint32_t colour_count = 0;
    for (uint32_t plane = 0; plane < c->planes; plane++) {
        const uint16_t *row = row_of(c, c->rings[plane], c->rows_given);
        memcpy(planes[plane], row, c->width * sizeof *row);
        if (plane != c->underbase)
            colours[colour_count++] = planes[plane];
    }
    c->kernels->choke(planes[c->underbase], c->eroded, c->wide, colours, colour_count, c->width);
    c->rows_given++;
}
