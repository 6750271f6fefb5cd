/* The first half of the search for line art: it sums up the source's rows as bits, cell by cell.
 *
 * A "cell" is a pixel of the source or of the result, whichever is larger. In shrinking, it holds
 * the source from the result's nearest pixel up to the next result's. A run of solid or of bare
 * paper that is shorter than a cell, and ends at the other colour, is a "thin mark". */
#ifndef HT_CELLS_H
#define HT_CELLS_H

#include "pipeline/axis.h"
#include "pipeline/classifier.h"

enum ht_colour { HT_SOLID, HT_BARE, HT_COLOURS };

/* A row of cells has these rows of bits, with a bit for each source column. */
enum ht_column_row {
    HT_ANY_SOLID, /* in any of the cell's source rows */
    HT_ANY_BARE,
    HT_ANY_TONE,
    HT_NEAREST_SOLID, /* in the source row that is nearest to the result */
    HT_COLUMN_ROWS
};

/* And it has these, with a bit for each cell that holds a thin mark. Add the mark's colour. */
enum ht_mark_row {
    HT_FLAT_MARKS = 0,             /* thin down the page */
    HT_UPRIGHT_MARKS = HT_COLOURS, /* thin across it */
    HT_MARK_ROWS = 2 * HT_COLOURS
};

typedef struct ht_cells {
    ht_classifier classifier;
    ht_axis across, down;
    uint32_t planes;
    size_t width, height;     /* of a cell, in source pixels, rounded up */
    size_t column_words;      /* in a row with a bit for each source column */
    size_t cell_words;        /* in a row with a bit for each cell */
    size_t slots, slot_words; /* rows of cells that are kept, and the size of one plane's */
    uint32_t *cell_of_column; /* only if there can be thin marks */
    uint64_t *source_rows;    /* [height + 1][planes][colours][column_words]: the last ones */
    uint64_t *ring;           /* [slots][planes][slot_words] */
    size_t rows_taken;        /* of the source */
    size_t rows_finished;     /* of cells */
} ht_cells;

static inline size_t ht_cell_count(const ht_axis *axis) { return ht_smaller(axis->from, axis->to); }

static inline size_t ht_cell_of_result(const ht_axis *axis, size_t result) {
    return ht_shrinks(axis) ? result : ht_nearest(axis, result);
}

static inline int ht_cells_have_marks(const ht_cells *cells) {
    return cells->width > 1 || cells->height > 1;
}

/* It keeps the rows of cells within `reach` of the one that is being painted. */
void ht_cells_plan(ht_cells *, const ht_size_kernels *, ht_axis across, ht_axis down,
                   uint32_t planes, size_t reach);
void ht_cells_lay_out(ht_cells *, ht_arena *);
void ht_cells_fill(const ht_cells *);
void ht_cells_reset(ht_cells *);

/* Takes the source's next row. `scratch` has room for `column_words`. */
void ht_cells_take(ht_cells *, uint16_t *const *planes, uint64_t *scratch);

/* `kind` is an ht_column_row. */
static inline uint64_t *ht_column_bits(const ht_cells *cells, size_t cell_row, uint32_t plane,
                                       int kind) {
    const size_t slot = (cell_row % cells->slots) * cells->planes + plane;
    return cells->ring + slot * cells->slot_words + (size_t)kind * cells->column_words;
}

/* `kind` is an ht_mark_row plus a colour. The rows of marks follow one another. */
static inline uint64_t *ht_mark_bits(const ht_cells *cells, size_t cell_row, uint32_t plane,
                                     int kind) {
    uint64_t *first = ht_column_bits(cells, cell_row, plane, HT_COLUMN_ROWS);
    return first + (size_t)kind * cells->cell_words;
}

#endif
