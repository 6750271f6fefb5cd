#include "color/delta_e.h"

#include <string.h>

void ht_delta_e_squared(const ht_colour_pair *pair, float *result, size_t count, ht_tier tier) {
    HT_PICK_TIER(ht_delta_e_kernels, tier)->squared(pair, result, 0, count);
}

/* CIELAB's curve: a guess at the cube root from the bits, then three steps of Newton's method. */
static float lab_curve(float ratio) {
    const float cube = ratio > HT_LAB_KNEE ? ratio : HT_LAB_KNEE;
    int32_t bits;
    float root;
    memcpy(&bits, &cube, sizeof bits);
    bits = (int32_t)((float)bits * (1.0f / 3)) + HT_CUBE_ROOT_BIAS;
    memcpy(&root, &bits, sizeof root);
    for (int step = 0; step < 3; step++)
        root = (root + root + cube / (root * root)) * (1.0f / 3);
    return root + (ratio - cube) * HT_LAB_TOE_SLOPE;
}

static void squared(const ht_colour_pair *pair, float *result, size_t from, size_t count) {
    for (size_t at = from; at < count; at++) {
        float steps[3]; /* the two colours' difference in curved X, Y and Z */
        for (int n = 0; n < 3; n++) {
            float curved[2];
            for (int side = 0; side < 2; side++) {
                float ratio = 0;
                for (int plane = 0; plane < 3; plane++)
                    ratio += pair->to_ratios[n][plane] * pair->planes[side][plane][at];
                curved[side] = lab_curve(ratio);
            }
            steps[n] = curved[0] - curved[1];
        }
        const float l = 116 * steps[1];
        const float a = 500 * (steps[0] - steps[1]);
        const float b = 200 * (steps[1] - steps[2]);
        result[at] = l * l + a * a + b * b;
    }
}

const ht_delta_e_kernels ht_delta_e_kernels_scalar = {squared};
