#include "color/bilateral.h"

void ht_bilateral_filter(const ht_bilateral_row *row, ht_tier tier) {
    HT_PICK_TIER(ht_bilateral_kernels, tier)->filter(row, 0);
}

static void filter(const ht_bilateral_row *row, size_t from) {
    for (size_t x = from; x < row->width; x++) {
        const float sharpness = row->sharpness[x] * (1.0f / (1 << HT_SQUARINGS));
        float sums[3] = {0}, total = 0;
        for (size_t n = 0; n < row->count; n++) {
            float steps[3], distance = 0;
            for (int plane = 0; plane < 3; plane++) {
                steps[plane] = (row->lab[plane] + x)[row->offsets[n]] - row->lab[plane][x];
                distance += steps[plane] * steps[plane];
            }
            float weight = 1 - distance * sharpness;
            weight = weight > 0.5f ? weight : 0.5f;
            for (int round = 0; round < HT_SQUARINGS; round++)
                weight *= weight;
            weight *= row->weights[n];
            total += weight;
            for (int plane = 0; plane < 3; plane++)
                sums[plane] += weight * steps[plane];
        }
        for (int plane = 0; plane < 3; plane++)
            row->filtered[plane][x] = row->lab[plane][x] + sums[plane] / total;
    }
}

const ht_bilateral_kernels ht_bilateral_kernels_scalar = {filter};
