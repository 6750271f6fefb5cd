/* An unsharp mask, a row at a time. Its blur gives each of a pixel's four neighbours a weight of
 * 1/6, which is as wide as a Gaussian with a sigma of 0.58 pixels.
 *
 * A plain unsharp mask overshoots and is clipped, which shifts tone and outlines gray shapes on
 * paper. This one is written as flows of ink between neighbours, from the lighter to the darker,
 * and each flow is limited so that nothing needs clipping. That is the anti-diffusion step of
 * flux-corrected transport (Boris and Book, 1973), with paper and solid as its bounds. So the total
 * of ink is kept exactly, and nothing flows to or from a pixel that is bare or solid. */
#ifndef HT_SHARPENER_H
#define HT_SHARPENER_H

#include "arena.h"
#include "pipeline/kernels.h"

typedef struct ht_sharpener {
    const ht_finish_kernels *kernels;
    size_t width, height;
    uint32_t planes;
    uint16_t gain;
    uint16_t *rows; /* [2][planes][pitch]: the row to give next, and the one below it */
    int16_t *flows; /* [planes][pitch] into the row above; then [pitch] for those across */
    size_t rows_taken, rows_given;
} ht_sharpener;

void ht_sharpener_plan(ht_sharpener *, const ht_pipeline_options *, size_t width, size_t height,
                       uint32_t planes);
void ht_sharpener_lay_out(ht_sharpener *, ht_arena *);
void ht_sharpener_reset(ht_sharpener *);

/* Only while no row is ready to give: sets the first of `planes` to where the next row goes. Fill
 * them before you ask whether it is ready. */
void ht_sharpener_take(ht_sharpener *, uint16_t **planes);
int ht_sharpener_ready(const ht_sharpener *);
void ht_sharpener_give(ht_sharpener *, uint16_t *const *planes);

#endif
