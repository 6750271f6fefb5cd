/* Finds line art in each plane of coverage, and paints it crisp over the smooth result.
 *
 * Line art is where solid meets bare paper with no tone in between nearby. There a result takes
 * its nearest pixel. In shrinking, that would miss what is thinner than a result: so thin lines
 * are drawn in, and fine patterns are left smooth.
 *
 * A cell is a pixel of the source or of the result, whichever is larger. In shrinking, it holds
 * the source from its own nearest pixel up to the next cell's. */
#ifndef HT_LINE_ART_H
#define HT_LINE_ART_H

#include "arena.h"
#include "pipeline/axis.h"

typedef struct ht_line_art {
    const ht_size_kernels *kernels;
    ht_axis across, down;
    uint32_t planes;
    int as_one_colour;              /* a tone in any plane makes all of them smooth */
    size_t cell_width, cell_height; /* in source pixels, rounded up: a shorter run is thin */
    size_t reach;                   /* the rows of cells below a result that decide it */
    size_t words, cell_words, result_words; /* in a row of bits */
    size_t slots, slot_words;
    uint32_t *cell_of_column, *nearest_column;
    uint64_t *history; /* [cell_height + 1][planes][solid, bare][words]: the last source rows */
    uint64_t *cells;   /* [slots][planes][slot_words]: what each row of cells holds */
    uint64_t *paint;   /* [planes][solid, bare][result_words], for the row of cells `painted` */
    uint64_t *scratch;
    size_t taken, finished, painted; /* source rows, and rows of cells */
} ht_line_art;

void ht_line_art_plan(ht_line_art *, const ht_size_kernels *, ht_axis across, ht_axis down,
                      uint32_t planes, int as_one_colour);
void ht_line_art_lay_out(ht_line_art *, ht_arena *);
void ht_line_art_fill(ht_line_art *);
void ht_line_art_reset(ht_line_art *);

void ht_line_art_take(ht_line_art *, uint16_t *const *planes);
int ht_line_art_ready(const ht_line_art *, size_t result_row);
void ht_line_art_paint(ht_line_art *, size_t result_row, uint16_t *const *planes);

#endif
