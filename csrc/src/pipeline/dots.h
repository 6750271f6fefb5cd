/* The pipeline's last stage: a row of the page goes to a diffuser or a screen, or out as it is. */
#ifndef HT_DOTS_H
#define HT_DOTS_H

#include "pipeline/renumberer.h"
#include "pipeline/tone.h"

/* The caller's options for the diffuser or screen, with the pipeline's format. This is needed only
 * during creation. */
typedef struct ht_dots_plan {
    ht_diffuser_options diffuser;
    ht_screen_options screen;
    void *memory;
    size_t bytes;
} ht_dots_plan;

typedef struct ht_dots {
    ht_diffuser *diffuser;
    ht_screen *screen;
    ht_renumberer renumberer;      /* used only with `written_indices` */
    uint16_t paper[HT_MAX_PLANES]; /* what each plane holds beside the picture */
} ht_dots;

ht_status ht_dots_make_plan(ht_dots_plan *, const ht_pipeline_options *);

void ht_dots_lay_out(ht_dots *, ht_dots_plan *, const ht_pipeline_options *, ht_arena *);
ht_status ht_dots_create(ht_dots *, ht_dots_plan *, const ht_pipeline_options *);
void ht_dots_reset(const ht_dots *);

/* What the target holds. */
ht_format ht_dots_format(const ht_tone *);

/* Writes row `row` of the page to the target's first row. The planes are `pitch` samples apart, and
 * may be overwritten. */
void ht_dots_write(const ht_dots *, const ht_tone *, uint16_t *const *planes, size_t pitch,
                   size_t row, const ht_target *);

#endif
