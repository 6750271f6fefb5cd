#ifndef HT_OVERLAP_H
#define HT_OVERLAP_H

#include "tier.h"

/* What a side neighbour covers of a cell; a corner one alone; and two sides both. */
typedef struct ht_overlap_areas {
    float alpha, beta, gamma;
} ht_overlap_areas;

/* Of the middle cell, for a code as ht_overlap_table has them. */
static inline float ht_inked_share(ht_overlap_areas areas, int code) {
    const int vertical = (code >> 1 & 1) + (code >> 7 & 1);
    const int horizontal = (code >> 3 & 1) + (code >> 5 & 1);
    int lone_corners = 0;
    for (int dy = -3; dy <= 3; dy += 6)
        for (int dx = -1; dx <= 1; dx += 2)
            lone_corners += code >> (4 + dy + dx) & ~(code >> (4 + dy) | code >> (4 + dx)) & 1;
    const float area = (float)(vertical + horizontal) * areas.alpha +
                       (float)lone_corners * areas.beta -
                       (float)(vertical * horizontal) * areas.gamma + (float)(code >> 4 & 1);
    return area < 1 ? area : 1;
}

typedef struct ht_overlap_kernels {
    /* `count` cells of the middle row, all of whose neighbours lie within the three rows. */
    void (*row)(const ht_overlap_areas *, const float table[512], const uint8_t *const rows[3],
                float *printed, size_t count);
} ht_overlap_kernels;

HT_DECLARE_TIERS(ht_overlap_kernels, ht_overlap_kernels);

#endif
