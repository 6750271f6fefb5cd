#include "tier.h"
#if HT_BUILDS_A_TIER

#include "color/delta_e.h"

#include "lanes.h"

HT_INLINE v_float lab_curve(v_float ratio) {
    const v_float cube = v_maxf(ratio, v_setf(HT_LAB_KNEE)), third = v_setf(1.0f / 3);
    const v_int bits = v_truncate_to_int(v_mulf(v_int_to_float(v_as_int(cube)), third));
    v_float root = v_as_float(v_add32(bits, v_set32(HT_CUBE_ROOT_BIAS)));
    UNROLLED (step, 3) {
        root = v_mulf(v_addf(v_addf(root, root), v_divf(cube, v_mulf(root, root))), third);
    }
    return v_addf(root, v_mulf(v_subf(ratio, cube), v_setf(HT_LAB_TOE_SLOPE)));
}

static void squared(const ht_colour_pair *pair, float *result, size_t at, size_t count) {
    for (; at + HT_LANES32 <= count; at += HT_LANES32) {
        v_float steps[3];
        UNROLLED (n, 3) {
            v_float curved[2];
            UNROLLED (side, 2) {
                v_float ratio = v_setf(0);
                UNROLLED (plane, 3) {
                    ratio = v_addf(ratio, v_mulf(v_setf(pair->to_ratios[n][plane]),
                                                 v_loadf(pair->planes[side][plane] + at)));
                }
                curved[side] = lab_curve(ratio);
            }
            steps[n] = v_subf(curved[0], curved[1]);
        }
        const v_float l = v_mulf(v_setf(116), steps[1]);
        const v_float a = v_mulf(v_setf(500), v_subf(steps[0], steps[1]));
        const v_float b = v_mulf(v_setf(200), v_subf(steps[1], steps[2]));
        v_storef(result + at, v_addf(v_addf(v_mulf(l, l), v_mulf(a, a)), v_mulf(b, b)));
    }
    ht_delta_e_kernels_scalar.squared(pair, result, at, count);
}

const ht_delta_e_kernels HT_TIERED(ht_delta_e_kernels) = {squared};

#endif
