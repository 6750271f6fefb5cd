/* Resizes rows of coverage as they come, with a separable filter: first across, then down the page
 * through a short ring of rows. */
#ifndef HT_RESIZER_H
#define HT_RESIZER_H

#include "pipeline/line_art.h"

typedef struct ht_resizer {
    const ht_size_kernels *kernels;
    ht_axis across, down;
    uint32_t planes;
    ht_row_filter filter;
    /* Enlarging, a slot of the ring holds a source row. Shrinking, it holds the sums of a result,
     * so the ring stays short whatever the factor. */
    size_t slots;
    int16_t *rows;      /* enlarging: [slots][planes][pitch]; shrinking: one row in all */
    int32_t *sums;      /* shrinking: [slots][planes][pitch] */
    ht_window *windows; /* shrinking: one for each slot */
    int finds_line_art;
    ht_line_art line_art;
    size_t rows_taken;  /* of the source */
    size_t rows_opened; /* of results, whose sums have begun */
    size_t rows_given;  /* of results */
} ht_resizer;

/* With `to_palette` the planes are a colour's channels, not separate inks. */
void ht_resizer_plan(ht_resizer *, const ht_pipeline_options *, ht_axis across, ht_axis down,
                     uint32_t planes, int to_palette);
void ht_resizer_lay_out(ht_resizer *, ht_arena *);
void ht_resizer_fill(ht_resizer *);
void ht_resizer_reset(ht_resizer *);

/* The samples that each plane of a source row must have room for. */
size_t ht_resizer_source_pitch(const ht_resizer *);

/* Take a row only while none is ready to give. */
void ht_resizer_take(ht_resizer *, uint16_t *const *planes);
int ht_resizer_ready(const ht_resizer *);
void ht_resizer_give(ht_resizer *, uint16_t *const *planes);

#endif
