#ifndef HT_OVERLAP_H
#define HT_OVERLAP_H

#include "tier.h"

/* The areas of Pappas and Neuhoff's circular dot-overlap model, as shares of a cell. */
typedef struct ht_overlap_areas {
    float alpha; /* covered by the dot of a side neighbour */
    float beta;  /* covered by the dot of a corner neighbour, with no dot at either side of it */
    float gamma; /* covered twice, by the dots of two adjacent side neighbours */
} ht_overlap_areas;

/* A neighbourhood's code has bit 3 y + x set for a dot at (y, x). These are the bit of its middle
 * cell, and the step from one row to the next. */
enum { HT_CODE_MIDDLE = 4, HT_CODE_ROW = 3 };

/* Whether the code has a dot at this offset from its middle. */
static inline int ht_code_has_dot(int code, int dy, int dx) {
    return code >> (HT_CODE_MIDDLE + dy * HT_CODE_ROW + dx) & 1;
}

/* The inked share of the middle cell. */
static inline float ht_inked_share(ht_overlap_areas areas, int code) {
    const int vertical = ht_code_has_dot(code, -1, 0) + ht_code_has_dot(code, 1, 0);
    const int horizontal = ht_code_has_dot(code, 0, -1) + ht_code_has_dot(code, 0, 1);
    int lone_corners = 0;
    for (int dy = -1; dy <= 1; dy += 2)
        for (int dx = -1; dx <= 1; dx += 2) {
            const int beside = ht_code_has_dot(code, dy, 0) | ht_code_has_dot(code, 0, dx);
            lone_corners += ht_code_has_dot(code, dy, dx) & ~beside;
        }
    const float area =
        (float)(vertical + horizontal) * areas.alpha + (float)lone_corners * areas.beta -
        (float)(vertical * horizontal) * areas.gamma + (float)ht_code_has_dot(code, 0, 0);
    return area < 1 ? area : 1;
}

typedef struct ht_overlap_kernels {
    /* `count` cells of the middle row, all of whose neighbours lie within the three rows. */
    void (*row)(const ht_overlap_areas *, const float table[512], const uint8_t *const rows[3],
                float *printed, size_t count);
} ht_overlap_kernels;

HT_DECLARE_TIERS(ht_overlap_kernels, ht_overlap_kernels);

#endif
