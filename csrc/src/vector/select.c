#include "tier.h"
#if HT_BUILDS_A_TIER

#include "printer/select.h"

#include "lanes.h"

enum { VECTORS = HT_CANDIDATES / HT_LANES32 };

static size_t best(const ht_selector *s, const float *features, const float *covered,
                   const float *base, float (*components)[HT_CANDIDATES]) {
    const float *seam = features + s->components * HT_CANDIDATES;
    /* Bare pixels of the seam change nothing, so list the others, without branches. */
    size_t inked[HT_MAX_SEAM], count = 0;
    for (size_t pixel = 0; pixel < s->seam; pixel++) {
        inked[count] = pixel;
        count += covered[pixel] > 0;
    }
    v_float costs[VECTORS];
    UNROLLED (k, VECTORS) {
        costs[k] = v_setf(0);
    }
    for (size_t n = 0; n < s->components; n++) {
        const float *weights = s->seam_components + n * s->seam;
        v_float sums[VECTORS];
        UNROLLED (k, VECTORS) {
            sums[k] = v_loadf(features + n * HT_CANDIDATES + k * HT_LANES32);
        }
        for (size_t i = 0; i < count; i++) {
            const v_float weight = v_setf(covered[inked[i]] * weights[inked[i]]);
            const float *grays = seam + inked[i] * HT_CANDIDATES;
            UNROLLED (k, VECTORS) {
                sums[k] = v_subf(sums[k], v_mulf(weight, v_loadf(grays + k * HT_LANES32)));
            }
        }
        UNROLLED (k, VECTORS) {
            v_storef(components[n] + k * HT_LANES32, sums[k]);
            const v_float error = v_addf(sums[k], v_setf(base[n]));
            costs[k] = v_addf(costs[k], v_mulf(error, error));
        }
    }
    v_float least = costs[0];
    UNROLLED (k, VECTORS) {
        least = v_minf(least, costs[k]);
    }
    least = v_setf(v_hminf(least));
    uint32_t winners = 0;
    UNROLLED (k, VECTORS) {
        winners |= v_bits32(v_eqf(costs[k], least)) << k * HT_LANES32;
    }
    return ht_lowest_bit(winners);
}

const ht_select_kernels HT_TIERED(ht_select_kernels) = {best};

#endif
