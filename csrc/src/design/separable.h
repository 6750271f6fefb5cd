/* One pass of a separable filter. Not part of the public interface. */
#ifndef HT_SEPARABLE_H
#define HT_SEPARABLE_H

#include "tier.h"

typedef struct ht_taps {
    const float *weights;
    size_t count, apart; /* 1 apart along the rows, and a row's length apart down the columns */
} ht_taps;

typedef struct ht_separable_kernels {
    /* to[x] is the sum of weights[n] * from[x + n * apart], taken in order. */
    void (*filter)(float *to, const float *from, size_t count, ht_taps);
} ht_separable_kernels;

HT_DECLARE_TIERS(ht_separable_kernels, ht_separable_kernels);

void ht_filter_run(float *to, const float *from, size_t count, ht_taps, ht_tier);

#endif
