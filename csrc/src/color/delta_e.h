/* The last step of S-CIELAB, where most of its time would go. Not part of the public interface. */
#ifndef HT_DELTA_E_H
#define HT_DELTA_E_H

#include "tier.h"

/* CIELAB's curve is a cube root above (6/29)^3, and a straight line below. */
#define HT_LAB_KNEE (216.0f / 24389)
#define HT_LAB_TOE_SLOPE (841.0f / 108)
/* A float's bits, read as an integer, are nearly its logarithm. So a third of them, plus this bias
 * for the exponent, are the bits of its cube root within 4%. */
#define HT_CUBE_ROOT_BIAS 709921077

typedef struct ht_colour_pair {
    const float *planes[2][3];
    float to_ratios[3][3]; /* from the planes to XYZ over the white's */
} ht_colour_pair;

typedef struct ht_delta_e_kernels {
    void (*squared)(const ht_colour_pair *, float *result, size_t from, size_t count);
} ht_delta_e_kernels;

HT_DECLARE_TIERS(ht_delta_e_kernels, ht_delta_e_kernels);

/* The squared CIELAB distance of `count` pairs of colours. */
void ht_delta_e_squared(const ht_colour_pair *, float *result, size_t count, ht_tier);

#endif
