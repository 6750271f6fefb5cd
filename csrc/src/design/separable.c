#include "design/separable.h"

void ht_filter_run(float *to, const float *from, size_t count, ht_taps taps, ht_tier tier) {
    HT_PICK_TIER(ht_separable_kernels, tier)->filter(to, from, count, taps);
}

static void filter(float *to, const float *from, size_t count, ht_taps taps) {
    for (size_t x = 0; x < count; x++) {
        float sum = 0;
        for (size_t n = 0; n < taps.count; n++)
            sum += taps.weights[n] * from[x + n * taps.apart];
        to[x] = sum;
    }
}

const ht_separable_kernels ht_separable_kernels_scalar = {filter};
