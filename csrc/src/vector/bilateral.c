#include "tier.h"
#if HT_BUILDS_A_TIER

#include "color/bilateral.h"

#include "lanes.h"

static void filter(const ht_bilateral_row *row, size_t x) {
    for (; x + HT_LANES32 <= row->width; x += HT_LANES32) {
        const v_float sharpness =
            v_mulf(v_loadf(row->sharpness + x), v_setf(1.0f / (1 << HT_SQUARINGS)));
        v_float own[3], sums[3], total = v_setf(0);
        UNROLLED (plane, 3) {
            own[plane] = v_loadf(row->lab[plane] + x);
            sums[plane] = v_setf(0);
        }
        for (size_t n = 0; n < row->count; n++) {
            v_float steps[3], distance = v_setf(0);
            UNROLLED (plane, 3) {
                steps[plane] = v_subf(v_loadf(row->lab[plane] + x + row->offsets[n]), own[plane]);
                distance = v_addf(distance, v_mulf(steps[plane], steps[plane]));
            }
            v_float weight = v_maxf(v_subf(v_setf(1), v_mulf(distance, sharpness)), v_setf(0.5f));
            UNROLLED (round, HT_SQUARINGS) {
                weight = v_mulf(weight, weight);
            }
            weight = v_mulf(weight, v_setf(row->weights[n]));
            total = v_addf(total, weight);
            UNROLLED (plane, 3) {
                sums[plane] = v_addf(sums[plane], v_mulf(weight, steps[plane]));
            }
        }
        UNROLLED (plane, 3) {
            v_storef(row->filtered[plane] + x, v_addf(own[plane], v_divf(sums[plane], total)));
        }
    }
    ht_bilateral_kernels_scalar.filter(row, x);
}

const ht_bilateral_kernels HT_TIERED(ht_bilateral_kernels) = {filter};

#endif
