#include "tier.h"
#if HT_BUILDS_A_TIER

#include "design/separable.h"

#include "lanes.h"

enum { SUMS = 8 }; /* at a time, since each waits on its own additions */

static void filter(float *to, const float *from, size_t count, ht_taps taps) {
    size_t x = 0;
    for (; x + SUMS * HT_LANES32 <= count; x += SUMS * HT_LANES32) {
        v_float sums[SUMS];
        UNROLLED (part, SUMS) {
            sums[part] = v_setf(0);
        }
        for (size_t n = 0; n < taps.count; n++) {
            const v_float weight = v_setf(taps.weights[n]);
            const float *samples = from + x + n * taps.apart;
            UNROLLED (part, SUMS) {
                sums[part] =
                    v_addf(sums[part], v_mulf(weight, v_loadf(samples + part * HT_LANES32)));
            }
        }
        UNROLLED (part, SUMS) {
            v_storef(to + x + part * HT_LANES32, sums[part]);
        }
    }
    ht_separable_kernels_scalar.filter(to + x, from + x, count - x, taps);
}

const ht_separable_kernels HT_TIERED(ht_separable_kernels) = {filter};

#endif
