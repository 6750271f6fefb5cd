/* Finds line art in each plane of coverage, and paints it crisp over the smooth result.
 *
 * Line art is where solid meets bare paper with no tone nearby: a "hard edge". There a result takes
 * its nearest pixel. In shrinking, that would miss what is thinner than a result: so thin lines
 * are drawn in, and fine patterns are left smooth. cells.h and classifier.h define the other
 * terms. */
#ifndef HT_LINE_ART_H
#define HT_LINE_ART_H

#include "pipeline/cells.h"

typedef struct ht_line_art {
    ht_cells cells;
    int as_one_colour;        /* a tone in any plane makes all of them smooth */
    size_t reach;             /* the rows of cells below a result that decide it */
    size_t result_words;      /* in a row with a bit for each result */
    uint32_t *nearest_column; /* of each result */
    uint64_t *paint;          /* [planes][colours][result_words] */
    size_t painted_row;       /* the row of cells that `paint` is for */
    uint64_t *scratch;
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
