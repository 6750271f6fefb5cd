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
    /* [slots][planes][pitch]. Enlarging, it holds centred source rows. Shrinking, it holds finished
     * results, so it stays short whatever the factor. */
    uint16_t *ring;
    size_t slots;
    /* Shrinking, up to HT_CUBIC_TAPS results are open, and each source row is added to those. */
    int16_t *filtered;  /* [pitch]: that row */
    ht_window *windows; /* [HT_CUBIC_TAPS] */
    int32_t *sums;      /* [HT_CUBIC_TAPS][planes][pitch] */
    int16_t *darkest;   /* the same, if ringing is limited */
    int finds_line_art;
    ht_line_art line_art;
    size_t rows_taken;                           /* of the source */
    size_t rows_opened, rows_closed, rows_given; /* of results */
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
