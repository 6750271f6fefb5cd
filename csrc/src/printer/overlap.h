#ifndef HT_OVERLAP_H
#define HT_OVERLAP_H

#include "tier.h"

/* What a side neighbour covers of a cell; a corner one alone; and two sides both. */
typedef struct ht_overlap_areas {
    float alpha, beta, gamma;
} ht_overlap_areas;

typedef struct ht_overlap_kernels {
    /* `count` cells of the middle row, all of whose neighbours lie within the three rows. */
    void (*row)(const ht_overlap_areas *, const float table[512], const uint8_t *const rows[3],
                float *printed, size_t count);
} ht_overlap_kernels;

HT_DECLARE_TIERS(ht_overlap_kernels, ht_overlap_kernels);

#endif
