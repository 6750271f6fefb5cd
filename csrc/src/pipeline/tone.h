/* From a picture's samples to coverage, or to the channels that a palette is diffused in. */
#ifndef HT_TONE_H
#define HT_TONE_H

#include "arena.h"
#include "pipeline/kernels.h"
#include "pipeline/text_black.h"

typedef struct ht_tone {
    const ht_pipeline_options *options;
    const ht_tone_kernels *kernels;
    int to_palette;
    uint32_t planes, working_planes; /* that ht_tone_read fills, and that either part needs */
    uint16_t *alpha, *unseparated[3], *gray_run, *thresholds;
    uint16_t *exact_slots; /* a hash table of 1 + the index of each exact colour */
    uint16_t *exact_greens;
    uint32_t *luminances; /* [3][256]: each byte's part of a pixel's */
    ht_text_black text_black;
} ht_tone;

/* Checks the options of tone. They must last as long as the stage. */
ht_status ht_tone_plan(ht_tone *, const ht_pipeline_options *, int to_palette);
void ht_tone_lay_out(ht_tone *, ht_arena *);
void ht_tone_fill(ht_tone *);

/* The steps before resizing, on the source's first row. It leaves coverage in the planes.
 * For a palette it leaves 1 - sRGB: looked up only after resizing, black
 * and white are still extremes to the search for line art, and exact colours are still exact. */
void ht_tone_read(const ht_tone *, uint16_t *const *planes, const ht_source *, size_t count);

/* The steps after resizing. */
void ht_tone_finish(const ht_tone *, uint16_t *const *planes, size_t count);

/* With `mixtures`, the last step: a row of the page to its indices, a byte each, in the first
 * plane. */
void ht_tone_choose(const ht_tone *, uint16_t *const *planes, size_t count, const ht_screen *,
                    size_t row);

extern const ht_curve ht_srgb_decoding;

#endif
