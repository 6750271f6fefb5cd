/* The cost of Kwon et al.'s modified jointly-blue mask: how far each of the seven overlays of three
 * inks is from its own mean colour, in CIELAB. Not part of the public interface. */
#ifndef HT_OVERLAYS_H
#define HT_OVERLAYS_H

#include "color/delta_e.h"

enum {
    HT_OVERLAYS = 7,
    HT_DELTA_E_UNIT = 1 << 16 /* differences are summed as integers, so in any order */
};

/* Overlay n has the inks whose bits are set in n + 1. */
typedef struct ht_overlays {
    /* [ink][X, Y, Z]: what the ink takes from each cell as the eye blurs it, in units of `scale`.
     */
    const int32_t *absorbed[3][3];
    float scale;
    float paper[3];              /* XYZ over the white's */
    float means[HT_OVERLAYS][3]; /* likewise */
} ht_overlays;

typedef struct ht_overlay_kernels {
    /* Over the cells from `at` to `end`. Its `means` have been through CIELAB's curve. */
    int64_t (*sum_differences)(const ht_overlays *, size_t at, size_t end);
} ht_overlay_kernels;

HT_DECLARE_TIERS(ht_overlay_kernels, ht_overlay_kernels);

/* The mean delta E of all overlays, on a tile whose rows are `pitch` cells apart. */
double ht_overlay_difference(ht_overlays, size_t height, size_t width, size_t pitch, ht_tier);

#endif
