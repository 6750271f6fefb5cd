/* Replaces the method's own number for each colour or level by its `written_indices`. */
#ifndef HT_RENUMBERER_H
#define HT_RENUMBERER_H

#include "arena.h"

typedef struct ht_renumberer {
    ht_target row;    /* where the method writes */
    uint8_t *of_byte; /* what each byte of that row becomes, with all the pixels in it */
} ht_renumberer;

int ht_written_indices_fit(const ht_pipeline_options *, int to_palette);

/* Whether the method packs its row. It cannot where the written indices take other bits. */
uint32_t ht_method_packs(const ht_pipeline_options *);

void ht_renumberer_lay_out(ht_renumberer *, const ht_pipeline_options *, ht_arena *);
void ht_renumberer_fill(const ht_renumberer *, const ht_pipeline_options *);

/* From `row` to the target's first row. */
void ht_renumberer_write(const ht_renumberer *, const ht_pipeline_options *, const ht_target *);

#endif
