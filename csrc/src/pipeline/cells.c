#include "pipeline/cells.h"

#include "pipeline/bit_rows.h"

static size_t cell_size(const ht_axis *axis) { return (axis->from + axis->to - 1) / axis->to; }

/* Whether a source pixel is the first of the cell after `cell`. */
static int starts_next_cell(const ht_axis *axis, size_t cell, size_t pixel) {
    const size_t next = cell + 1;
    if (next == ht_cell_count(axis))
        return 0;
    return pixel == (ht_shrinks(axis) ? ht_nearest(axis, next) : next);
}

static int is_nearest_pixel(const ht_axis *axis, size_t cell, size_t pixel) {
    return !ht_shrinks(axis) || pixel == ht_nearest(axis, cell);
}

void ht_cells_plan(ht_cells *cells, const ht_size_kernels *kernels, ht_axis across, ht_axis down,
                   uint32_t planes, size_t reach) {
    *cells = (ht_cells){
        .classifier = {.kernels = kernels, .width = across.from, .planes = planes},
        .across = across,
        .down = down,
        .planes = planes,
        .width = cell_size(&across),
        .height = cell_size(&down),
        .column_words = ht_words(across.from),
        .cell_words = ht_words(ht_cell_count(&across)),
        /* Two more than are read, as the last source row can finish two rows of cells. */
        .slots = (2 * reach + 1) + 2,
    };
    cells->slot_words = HT_COLUMN_ROWS * cells->column_words;
    if (ht_cells_have_marks(cells))
        cells->slot_words += HT_MARK_ROWS * cells->cell_words;
}

void ht_cells_lay_out(ht_cells *cells, ht_arena *arena) {
    const size_t source_rows = ht_size_product(cells->height + 1, cells->planes * HT_COLOURS);
    const size_t source_words = ht_size_product(source_rows, cells->column_words);
    const size_t ring_words = ht_size_product(cells->slots * cells->planes, cells->slot_words);
    ht_classifier_lay_out(&cells->classifier, !cells->across.crisp, arena);
    if (ht_cells_have_marks(cells))
        cells->cell_of_column = ht_arena_take(arena, cells->across.from, sizeof(uint32_t));
    cells->source_rows = ht_arena_take(arena, source_words, sizeof(uint64_t));
    cells->ring = ht_arena_take(arena, ring_words, sizeof(uint64_t));
}

void ht_cells_fill(const ht_cells *cells) {
    if (!ht_cells_have_marks(cells))
        return;
    uint32_t cell = 0;
    for (size_t x = 0; x < cells->across.from; x++) {
        if (starts_next_cell(&cells->across, cell, x))
            cell++;
        cells->cell_of_column[x] = cell;
    }
}

void ht_cells_reset(ht_cells *cells) {
    cells->rows_taken = cells->rows_finished = 0;
    ht_classifier_reset(&cells->classifier);
}

static uint64_t *source_bits(const ht_cells *cells, size_t row, uint32_t plane, int colour) {
    const size_t slot = (row % (cells->height + 1)) * cells->planes + plane;
    return cells->source_rows + (slot * HT_COLOURS + (size_t)colour) * cells->column_words;
}

/* Marks the cells of those columns whose bits are set in one word. */
static void mark_cells(const ht_cells *cells, uint64_t *marks, size_t word, uint64_t columns) {
    while (columns)
        ht_set_bit(marks, cells->cell_of_column[64 * word + ht_pop_bit(&columns)]);
}

/* A run is marked at its last pixel. If a result's nearest pixel is in the run, that is the same
 * cell, so a line is never drawn twice. The picture's edge ends a run as the other colour does. */
static void mark_upright_runs(const ht_cells *cells, uint32_t plane, int colour,
                              uint64_t *wide_ends) {
    const size_t words = cells->column_words;
    const uint64_t *bits = source_bits(cells, cells->rows_taken, plane, colour);
    const uint64_t *other = source_bits(cells, cells->rows_taken, plane, !colour);
    uint64_t *marks = ht_mark_bits(cells, cells->rows_finished, plane, HT_UPRIGHT_MARKS + colour);
    const uint64_t last_column = ~(ht_last_word_mask(cells->across.from) >> 1);
    memcpy(wide_ends, bits, words * sizeof *bits);
    ht_keep_ends_of_runs(wide_ends, words, cells->width);
    for (size_t word = 0; word < words; word++) {
        const uint64_t from_next_word = word + 1 < words ? other[word + 1] << 63 : last_column;
        const uint64_t ends = bits[word] & (other[word] >> 1 | from_next_word);
        mark_cells(cells, marks, word, ends & ~wide_ends[word]);
    }
}

/* Marks the runs that end just above row `rows_taken`, which may be the end of the picture. */
static void mark_flat_runs(const ht_cells *cells, uint32_t plane, int colour) {
    const size_t row = cells->rows_taken;
    const uint64_t *bits = source_bits(cells, row - 1, plane, colour);
    const uint64_t *other = row < cells->down.from ? source_bits(cells, row, plane, !colour) : NULL;
    uint64_t *marks = ht_mark_bits(cells, cells->rows_finished, plane, HT_FLAT_MARKS + colour);
    for (size_t word = 0; word < cells->column_words; word++) {
        const uint64_t ends = other ? bits[word] & other[word] : bits[word];
        uint64_t tall_ends = row < cells->height ? 0 : ends;
        for (size_t up = 2; up <= cells->height && tall_ends; up++)
            tall_ends &= source_bits(cells, row - up, plane, colour)[word];
        mark_cells(cells, marks, word, ends & ~tall_ends);
    }
}

static void mark_all_flat_runs(const ht_cells *cells) {
    if (cells->height > 1)
        for (uint32_t plane = 0; plane < cells->planes; plane++)
            for (int colour = 0; colour < HT_COLOURS; colour++)
                mark_flat_runs(cells, plane, colour);
}

static void classify_row(const ht_cells *cells, const uint16_t *samples, uint32_t plane) {
    uint64_t *solid = source_bits(cells, cells->rows_taken, plane, HT_SOLID);
    uint64_t *bare = source_bits(cells, cells->rows_taken, plane, HT_BARE);
    ht_classify(&cells->classifier, plane, samples, solid, bare);
}

static void begin_row_of_cells(const ht_cells *cells) {
    uint64_t *slot = ht_column_bits(cells, cells->rows_finished, 0, 0);
    memset(slot, 0, cells->planes * cells->slot_words * sizeof *slot);
}

static void add_row_to_cells(const ht_cells *cells, uint32_t plane, uint64_t *scratch) {
    const size_t words = cells->column_words;
    const uint64_t *solid = source_bits(cells, cells->rows_taken, plane, HT_SOLID);
    const uint64_t *bare = source_bits(cells, cells->rows_taken, plane, HT_BARE);
    uint64_t *restrict rows = ht_column_bits(cells, cells->rows_finished, plane, 0);
    for (size_t word = 0; word < words; word++) {
        rows[HT_ANY_SOLID * words + word] |= solid[word];
        rows[HT_ANY_BARE * words + word] |= bare[word];
        rows[HT_ANY_TONE * words + word] |= ~(solid[word] | bare[word]);
    }
    rows[HT_ANY_TONE * words + words - 1] &= ht_last_word_mask(cells->across.from);
    if (is_nearest_pixel(&cells->down, cells->rows_finished, cells->rows_taken))
        memcpy(rows + HT_NEAREST_SOLID * words, solid, words * sizeof *solid);
    if (cells->width > 1)
        for (int colour = 0; colour < HT_COLOURS; colour++)
            mark_upright_runs(cells, plane, colour, scratch);
}

void ht_cells_take(ht_cells *cells, uint16_t *const *planes, uint64_t *scratch) {
    for (uint32_t plane = 0; plane < cells->planes; plane++)
        classify_row(cells, planes[plane], plane);
    if (cells->rows_taken == 0) {
        begin_row_of_cells(cells);
    } else {
        mark_all_flat_runs(cells);
        if (starts_next_cell(&cells->down, cells->rows_finished, cells->rows_taken)) {
            cells->rows_finished++;
            begin_row_of_cells(cells);
        }
    }
    for (uint32_t plane = 0; plane < cells->planes; plane++)
        add_row_to_cells(cells, plane, scratch);
    cells->rows_taken++;
    if (cells->rows_taken == cells->down.from) {
        mark_all_flat_runs(cells);
        cells->rows_finished++;
    }
}
