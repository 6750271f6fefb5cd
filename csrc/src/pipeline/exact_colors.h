/* Colours that skip a table's interpolation, such as a palette's own. They are kept in a hash table
 * with linear probing. */
#ifndef HT_EXACT_COLORS_H
#define HT_EXACT_COLORS_H

#include "arena.h"
#include "pipeline/piece.h"

enum { HT_MAX_EXACT_COLORS = 512 };

typedef struct ht_exact_colors {
    uint16_t *slots;  /* 1 + a colour's index in the options, or 0 if empty */
    uint16_t *greens; /* of each colour */
} ht_exact_colors;

void ht_exact_colors_lay_out(ht_exact_colors *, const ht_pipeline_options *, ht_arena *);
void ht_exact_colors_fill(const ht_exact_colors *, const ht_pipeline_options *);

/* Where `rgb` is one of the colours, puts its result into the piece. */
void ht_exact_colors_apply(const ht_exact_colors *, const ht_pipeline_options *,
                           uint16_t *const rgb[3], const ht_piece *);

#endif
