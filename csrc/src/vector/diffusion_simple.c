/* Passes of the scan that keep their state in registers, for diffusers that are `simple`. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion/scan.h"
#include "diffusion_lanes.h"

/* The features of a job. Given as a constant, they leave a loop with no branches. */
enum { TWO_ERRORS = 1, FEEDBACK = 2, VARYING = 4, MODELLED = 8 };

/* It begins `skipped` blocks along the scan. */
HT_INLINE int simple_pass(const ht_diffuser *d, const ht_ink *ink, int rerun, int features,
                          ptrdiff_t advance, size_t skipped) {
    const ht_simple_weights weights = ht_simple_weights_of(ink);
    const v_int last_weight = v_set16(weights.last_error), one = v_set16(HT_ONE);
    const v_int weight_before = v_set16(weights.error_before), pull = v_set16(weights.last_dot);
    const int16_t *values = ink->value, *thresholds = ink->threshold;
    const int16_t *area_alone = ink->area[0], *area_after_dot = ink->area[1], *pulls = ink->pull;
    int16_t *errors = ink->error, *dots = ink->dots;
    const size_t blocks = d->steps / HT_BLOCK;
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    uint16_t *bits = ink->bits + (advance > 0 ? 0 : (blocks - 1) * LANES);
    at += (ptrdiff_t)skipped * HT_BLOCK * advance;
    bits += (ptrdiff_t)skipped * advance;

    v_int last[VECTORS], before[VECTORS], dot[VECTORS];
    UNROLLED (part, VECTORS) {
        const ptrdiff_t i = at + part * HT_LANES16;
        last[part] = v_load(errors + i - advance);
        before[part] = v_load(errors + i - 2 * advance);
        dot[part] = features & FEEDBACK ? v_load(dots + i - advance) : v_zero();
    }
    for (size_t block = skipped; block < blocks; block++) {
        fetch_next_row(d, block);
        v_int byte[VECTORS], changed = v_zero();
        UNROLLED (part, VECTORS) {
            byte[part] = v_zero();
        }
        UNROLLED (n, HT_BLOCK) {
            UNROLLED (part, VECTORS) {
                const ptrdiff_t i = at + n * advance + part * HT_LANES16;
                v_int value = v_load(values + i), threshold = v_load(thresholds + i), area = one;
                if (features & TWO_ERRORS)
                    value = v_add16(value, v_mulround16(before[part], weight_before));
                const v_int weight = features & VARYING ? v_load(weights.varying + i) : last_weight;
                value = v_add16(value, v_mulround16(last[part], weight));
                if (features & MODELLED) {
                    area = v_select(dot[part], v_load(area_after_dot + i), v_load(area_alone + i));
                    threshold =
                        v_subs16(threshold, v_and(dot[part], v_add16(pull, v_load(pulls + i))));
                } else if (features & FEEDBACK) {
                    threshold = v_subs16(threshold, v_and(dot[part], pull));
                }
                dot[part] = v_gt16(value, threshold);
                before[part] = last[part];
                last[part] = v_sub16(value, v_and(dot[part], area));
                /* Only the state that the next block reads must agree with the pass before. */
                if (n >= HT_BLOCK - (features & TWO_ERRORS ? 2 : 1))
                    changed = v_or(changed, v_xor(last[part], v_load(errors + i)));
                if (n == HT_BLOCK - 1 && features & FEEDBACK)
                    changed = v_or(changed, v_xor(dot[part], v_load(dots + i)));
                v_store(errors + i, last[part]);
                if (features & FEEDBACK)
                    v_store(dots + i, dot[part]);
                byte[part] = with_dot(byte[part], dot[part], advance);
            }
        }
        UNROLLED (part, VECTORS) {
            v_store(bits + part * HT_LANES16, as_byte(byte[part], advance));
        }
        if (rerun && !v_any(changed))
            return 1;
        at += HT_BLOCK * advance;
        bits += block + 1 < blocks ? advance : 0;
    }
    return 0;
}

typedef int pass_from(const ht_diffuser *, const ht_ink *, int rerun, size_t skipped);

#define SIMPLE_PASS(name, features)                                                                \
    static int name(const ht_diffuser *d, const ht_ink *ink, int rerun, size_t skipped) {          \
        return d->advance > 0 ? simple_pass(d, ink, rerun, features, LANES, skipped)               \
                              : simple_pass(d, ink, rerun, features, -LANES, skipped);             \
    }
SIMPLE_PASS(one_error_pass, 0)
SIMPLE_PASS(two_error_pass, TWO_ERRORS)
SIMPLE_PASS(varying_pass, VARYING)
SIMPLE_PASS(feedback_pass, FEEDBACK)
SIMPLE_PASS(wide_feedback_pass, TWO_ERRORS | FEEDBACK)
SIMPLE_PASS(modelled_pass, FEEDBACK | MODELLED)
SIMPLE_PASS(wide_modelled_pass, TWO_ERRORS | FEEDBACK | MODELLED)

static pass_from *choose_pass(const ht_diffuser *d, const ht_ink *ink) {
    const int is_wide = ht_simple_weights_of(ink).error_before != 0;
    if (d->modelled)
        return is_wide ? wide_modelled_pass : modelled_pass;
    if (d->variation)
        return varying_pass;
    if (d->keeps_dots)
        return is_wide ? wide_feedback_pass : feedback_pass;
    return is_wide ? two_error_pass : one_error_pass;
}

int HT_TIERED(ht_simple_pass)(const ht_diffuser *d, const ht_ink *ink, uint32_t count, int rerun) {
    (void)count;
    return choose_pass(d, ink)(d, ink, rerun, 0);
}

void HT_TIERED(ht_rerun_from_edges)(const ht_diffuser *d, const ht_ink *ink) {
    const size_t last_block = d->steps / HT_BLOCK - 1;
    const size_t right_block = d->edges[1].at[0] / LANES / HT_BLOCK;
    const size_t blocks_to_first_edge = d->advance > 0 ? 0 : last_block - right_block;
    const size_t blocks_to_second_edge = d->advance > 0 ? right_block : last_block;
    pass_from *pass = choose_pass(d, ink);
    pass(d, ink, 1, blocks_to_first_edge);
    pass(d, ink, 1, blocks_to_second_edge);
}

#endif
