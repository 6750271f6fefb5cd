/* Tomasi and Manduchi's bilateral filter, in CIELAB, over a list of sampled neighbours. Not part of
 * the public interface. */
#ifndef HT_BILATERAL_H
#define HT_BILATERAL_H

#include "tier.h"

typedef struct ht_bilateral_row {
    const float *lab[3];    /* the row, in planes padded so that every offset lies inside */
    const float *sharpness; /* for each pixel: 1 / (2 sigma_r^2) */
    float *filtered[3];
    size_t width;
    const int32_t *offsets; /* from a pixel to each of `count` neighbours */
    const float *weights;   /* spatial; the pixel's own must be above 0 */
    size_t count;
} ht_bilateral_row;

typedef struct ht_bilateral_kernels {
    /* Filters the row from pixel `from` to its end. */
    void (*filter)(const ht_bilateral_row *, size_t from);
} ht_bilateral_kernels;

HT_DECLARE_TIERS(ht_bilateral_kernels, ht_bilateral_kernels);

void ht_bilateral_filter(const ht_bilateral_row *, ht_tier);

/* exp(-x) is approximated by (1 - x / 64)^64, which takes six squarings and is off by under 0.005.
 * The base is clamped to at least 1/2, to keep the weight clear of denormals, which are slow. */
enum { HT_SQUARINGS = 6 };

#endif
