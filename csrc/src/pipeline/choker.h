/* Shrinks the underbase, a row at a time, so that it does not show round the colours if the plates
 * are out of register. Each pixel takes the least white within an ellipse around it, which is
 * erosion.
 *
 * Erosion alone would leave a thin stroke with no white, and so erase it on dark stock. A second,
 * deeper erosion finds the cores of the wide shapes, and a dilation grows those back. What they do
 * not reach is thin, and keeps its white. */
#ifndef HT_CHOKER_H
#define HT_CHOKER_H

#include "arena.h"
#include "pipeline/kernels.h"

typedef struct ht_radii {
    size_t across, down;
} ht_radii;

/* The last `count` rows of one plane. */
typedef struct ht_row_ring {
    uint16_t *rows;
    size_t count;
} ht_row_ring;

typedef struct ht_choker {
    const ht_ink_kernels *kernels;
    size_t width, height;
    ht_radii choke, to_core, from_core;
    uint32_t planes, underbase;
    ht_row_ring
        rings[HT_MAX_PLANES]; /* from the row to give next; the underbase has earlier ones */
    ht_row_ring cores;
    uint16_t *bare;   /* a row of no white, as lies beyond the picture */
    uint16_t *column; /* for each column of some rows, with a margin on either side */
    uint16_t *eroded, *wide;
    size_t rows_taken, cores_made, rows_given;
} ht_choker;

void ht_choker_plan(ht_choker *, const ht_pipeline_options *, size_t width, size_t height,
                    uint32_t planes);
void ht_choker_lay_out(ht_choker *, ht_arena *);
void ht_choker_reset(ht_choker *);

/* These work as the sharpener's do. */
void ht_choker_take(ht_choker *, uint16_t **planes);
int ht_choker_ready(const ht_choker *);
void ht_choker_give(ht_choker *, uint16_t *const *planes);

#endif
