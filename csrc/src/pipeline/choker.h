/* Shrinks the underbase, a row at a time, so that it does not show round the colours if the plates
 * are out of register. Each pixel takes the least white within an ellipse around it, which is
 * erosion. White with little colour on it is part of the picture, and keeps its size. */
#ifndef HT_CHOKER_H
#define HT_CHOKER_H

#include "arena.h"
#include "pipeline/kernels.h"

typedef struct ht_choker {
    const ht_ink_kernels *kernels;
    size_t width, height;
    size_t across, down; /* the ellipse's radii */
    uint32_t planes, underbase;
    uint16_t *rows;   /* [down + 1][planes][pitch]: the row to give next, and those below it */
    uint16_t *whites; /* [down][pitch]: the underbase of the rows above it, as it came */
    uint16_t *column; /* [across + pitch + across]: the least white in each column of some rows */
    uint16_t *choked; /* [pitch] */
    size_t rows_taken, rows_given;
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
