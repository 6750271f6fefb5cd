#include "design/overlays.h"

#include <math.h>

/* CIELAB's curve within 1 in 20,000, which will do to compare two patterns: a guess at the cube
 * root, and one step of Halley's method. */
static float rough_curve(float ratio) {
    union {
        float value;
        int32_t bits;
    } guess = {ratio > HT_LAB_KNEE ? ratio : HT_LAB_KNEE};
    const float wanted = guess.value;
    guess.bits = (int32_t)((float)guess.bits * (1.0f / 3)) + HT_CUBE_ROOT_BIAS;
    const float cube = guess.value * guess.value * guess.value, both = cube + wanted;
    return guess.value * (both + wanted) / (both + cube) + (ratio - wanted) * HT_LAB_TOE_SLOPE;
}

static int64_t sum_differences(const ht_overlays *overlays, size_t at, size_t end) {
    int64_t sum = 0;
    for (; at < end; at++)
        for (int overlay = 0; overlay < HT_OVERLAYS; overlay++) {
            float steps[3];
            for (int n = 0; n < 3; n++) {
                float ratio = overlays->paper[n];
                for (int ink = 0; ink < 3; ink++)
                    if ((overlay + 1) >> ink & 1)
                        ratio -= (float)overlays->absorbed[ink][n][at] * overlays->scale;
                steps[n] = rough_curve(ratio) - overlays->means[overlay][n];
            }
            const float l = steps[1] * 116, a = (steps[0] - steps[1]) * 500;
            const float b = (steps[1] - steps[2]) * 200;
            sum += (int32_t)(sqrtf(l * l + a * a + b * b) * HT_DELTA_E_UNIT);
        }
    return sum;
}

double ht_overlay_difference(ht_overlays overlays, size_t height, size_t width, size_t pitch,
                             ht_tier tier) {
    for (int overlay = 0; overlay < HT_OVERLAYS; overlay++)
        for (int n = 0; n < 3; n++)
            overlays.means[overlay][n] = rough_curve(overlays.means[overlay][n]);
    const ht_overlay_kernels *kernels = HT_PICK_TIER(ht_overlay_kernels, tier);
    int64_t sum = 0;
    for (size_t y = 0; y < height; y++)
        sum += kernels->sum_differences(&overlays, y * pitch, y * pitch + width);
    return (double)sum / HT_DELTA_E_UNIT / (double)(HT_OVERLAYS * height * width);
}

const ht_overlay_kernels ht_overlay_kernels_scalar = {sum_differences};
