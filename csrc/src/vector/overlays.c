#include "tier.h"
#if HT_BUILDS_A_TIER

#include "design/overlays.h"

#include "lanes.h"

enum { FETCH_AHEAD = 1024 }; /* bytes */

/* The cube roots of rough_curve, in place. Each stage is done for all overlays before the next,
 * since one overlay's chain of operations is too long for the CPU to look past. */
HT_INLINE void take_roots(v_float values[HT_OVERLAYS]) {
    v_float guesses[HT_OVERLAYS];
    UNROLLED (each, HT_OVERLAYS) {
        const v_float third = v_mulf(v_int_to_float(v_as_int(values[each])), v_setf(1.0f / 3));
        guesses[each] = v_as_float(v_add32(v_truncate_to_int(third), v_set32(HT_CUBE_ROOT_BIAS)));
    }
    UNROLLED (each, HT_OVERLAYS) {
        const v_float guess = guesses[each], cube = v_mulf(v_mulf(guess, guess), guess);
        const v_float both = v_addf(cube, values[each]);
        values[each] = v_divf(v_mulf(guess, v_addf(both, values[each])), v_addf(both, cube));
    }
}

/* rough_curve, in place. Blurred patterns are seldom dark enough for its toe. */
HT_INLINE void curve(v_float ratios[HT_OVERLAYS]) {
    v_float least = ratios[0], toes[HT_OVERLAYS];
    UNROLLED (each, HT_OVERLAYS - 1) {
        least = v_minf(least, ratios[each + 1]);
    }
    if (!v_any(v_gtf(v_setf(HT_LAB_KNEE), least))) {
        take_roots(ratios);
        return;
    }
    UNROLLED (each, HT_OVERLAYS) {
        const v_float wanted = v_maxf(ratios[each], v_setf(HT_LAB_KNEE));
        toes[each] = v_mulf(v_subf(ratios[each], wanted), v_setf(HT_LAB_TOE_SLOPE));
        ratios[each] = wanted;
    }
    take_roots(ratios);
    UNROLLED (each, HT_OVERLAYS) {
        ratios[each] = v_addf(ratios[each], toes[each]);
    }
}

/* How far each overlay is from its mean in one of X, Y and Z, after the curve. */
static HT_NOINLINE void find_steps(const ht_overlays *overlays, int n, size_t at,
                                   v_float steps[HT_OVERLAYS]) {
    v_float absorbed[3], ratios[HT_OVERLAYS];
    UNROLLED (ink, 3) {
        const v_float units = v_int_to_float(v_load(overlays->absorbed[ink][n] + at));
        ht_prefetch((uintptr_t)(overlays->absorbed[ink][n] + at) + FETCH_AHEAD);
        absorbed[ink] = v_mulf(units, v_setf(overlays->scale));
    }
    UNROLLED (each, HT_OVERLAYS) {
        ratios[each] = v_setf(overlays->paper[n]);
        UNROLLED (ink, 3) {
            if ((each + 1) >> ink & 1)
                ratios[each] = v_subf(ratios[each], absorbed[ink]);
        }
    }
    curve(ratios);
    UNROLLED (each, HT_OVERLAYS) {
        steps[each] = v_subf(ratios[each], v_setf(overlays->means[each][n]));
    }
}

/* In HT_DELTA_E_UNIT. */
HT_INLINE v_int delta_e(v_float x, v_float y, v_float z) {
    const v_float l = v_mulf(y, v_setf(116));
    const v_float a = v_mulf(v_subf(x, y), v_setf(500)), b = v_mulf(v_subf(y, z), v_setf(200));
    const v_float distance = v_sqrtf(v_addf(v_addf(v_mulf(l, l), v_mulf(a, a)), v_mulf(b, b)));
    return v_truncate_to_int(v_mulf(distance, v_setf(HT_DELTA_E_UNIT)));
}

static int64_t sum_differences(const ht_overlays *overlays, size_t at, size_t end) {
    int64_t sum = 0;
    for (; at + HT_LANES32 <= end; at += HT_LANES32) {
        v_float steps[3][HT_OVERLAYS];
        for (int n = 0; n < 3; n++)
            find_steps(overlays, n, at, steps[n]);
        v_int sums = v_zero();
        UNROLLED (each, HT_OVERLAYS) {
            sums = v_add32(sums, delta_e(steps[0][each], steps[1][each], steps[2][each]));
        }
        int32_t lanes[HT_LANES32];
        v_store(lanes, sums);
        UNROLLED (lane, HT_LANES32) {
            sum += lanes[lane];
        }
    }
    return sum + ht_overlay_kernels_scalar.sum_differences(overlays, at, end);
}

const ht_overlay_kernels HT_TIERED(ht_overlay_kernels) = {sum_differences};

#endif
