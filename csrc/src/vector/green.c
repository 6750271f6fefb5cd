#include "tier.h"
#if HT_BUILDS_A_TIER

#include "design/green.h"

#include "lanes.h"

static void extremes(const int32_t *values, size_t count, int32_t *lowest, int32_t *highest) {
    v_int low = v_set32(*lowest), high = v_set32(*highest);
    size_t n = 0;
    for (; n + HT_LANES32 <= count; n += HT_LANES32) {
        low = v_min32(low, v_load(values + n));
        high = v_max32(high, v_load(values + n));
    }
    *lowest = v_hmin32(low);
    *highest = v_hmax32(high);
    ht_green_kernels_scalar.extremes(values + n, count - n, lowest, highest);
}

/* ht_log, lane by lane. */
HT_INLINE v_float v_log(v_int positive) {
    const v_int bits = v_as_int(v_int_to_float(positive));
    const v_float mantissa =
        v_as_float(v_or(v_and(bits, v_set32(HT_MANTISSA_MASK)), v_set32(HT_BITS_OF_ONE)));
    const v_float z = v_divf(v_subf(mantissa, v_setf(1)), v_addf(mantissa, v_setf(1)));
    const v_float exponent =
        v_int_to_float(v_sub32(v_shr32(bits, HT_MANTISSA_BITS), v_set32(HT_EXPONENT_BIAS)));
    v_float series = v_setf(2.0f / 9);
    for (int odd = 7; odd > 0; odd -= 2)
        series = v_addf(v_mulf(series, v_mulf(z, z)), v_setf(2.0f / (float)odd));
    return v_addf(v_mulf(exponent, v_setf(HT_LN_2)), v_mulf(series, z));
}

/* Most cells could not beat the best score even with the lowest concentration. They are skipped
 * before the logarithm, which is the costly part. */
static size_t likeliest(const ht_green_ink *ink, const float *bias, size_t count, float unit) {
    enum { GROUP = 2 * HT_LANES32 };
    const int32_t *likelihood = ink->likelihood, *concentration = ink->concentration;
    const v_int ceiling = v_set32(ink->highest + 1);
    const float log_error = 1e-4f; /* a safe bound on that of ht_log */
    const v_float most_added = v_setf(ht_log(ink->highest + 1 - ink->lowest) + log_error);
    size_t best = count, cell = 0;
    float best_score = HT_BARRED / 2;
    for (; cell + GROUP <= count; cell += GROUP) {
        v_float scores[2];
        for (size_t part = 0, at = cell; part < 2; part++, at += HT_LANES32)
            scores[part] = v_addf(v_mulf(v_int_to_float(v_load(likelihood + at)), v_setf(unit)),
                                  v_loadf(bias + at));
        const v_float upper_bound = v_addf(v_maxf(scores[0], scores[1]), most_added);
        if (!v_bits32(v_gtf(upper_bound, v_setf(best_score))))
            continue;
        for (size_t part = 0, at = cell; part < 2; part++, at += HT_LANES32) {
            const v_float score =
                v_addf(scores[part], v_log(v_sub32(ceiling, v_load(concentration + at))));
            if (v_bits32(v_gtf(score, v_setf(best_score)))) {
                best_score = v_hmaxf(score);
                best = at + ht_lowest_bit(v_bits32(v_eqf(score, v_setf(best_score))));
            }
        }
    }
    for (; cell < count; cell++) {
        const float score = ht_green_score(ink, bias, cell, unit);
        if (score > best_score) {
            best_score = score;
            best = cell;
        }
    }
    return best;
}

const ht_green_kernels HT_TIERED(ht_green_kernels) = {extremes, likeliest};

#endif
