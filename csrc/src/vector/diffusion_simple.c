/* Passes of the scan that keep their state in registers, for diffusers that are `simple`. */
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

#define SIMPLE_PASS(name, features)                                                                \
    static int name(const ht_diffuser *d, const ht_ink *ink, uint32_t count, int rerun) {          \
        (void)count;                                                                               \
        return d->advance > 0 ? simple_pass(d, ink, rerun, features, LANES, 0)                     \
                              : simple_pass(d, ink, rerun, features, -LANES, 0);                   \
    }
SIMPLE_PASS(two_error_pass, TWO_ERRORS)
SIMPLE_PASS(varying_pass, VARYING)
SIMPLE_PASS(feedback_pass, FEEDBACK)
SIMPLE_PASS(wide_feedback_pass, TWO_ERRORS | FEEDBACK)
SIMPLE_PASS(modelled_pass, TWO_ERRORS | FEEDBACK | MODELLED)

static int one_error_pass_from(const ht_diffuser *d, const ht_ink *ink, int rerun, size_t skipped) {
    return d->advance > 0 ? simple_pass(d, ink, rerun, 0, LANES, skipped)
                          : simple_pass(d, ink, rerun, 0, -LANES, skipped);
}

/* force_solids for a fixed threshold, in fewer operations. The unsigned mean of `twice_threshold`
 * and 0 is the threshold; with a true comparison's all ones, it is far below 0. A true comparison
 * shifted right is INT16_MAX. */
HT_INLINE v_int force_solids_fixed(v_int twice_threshold, v_int tone) {
    const v_int is_solid = v_eq16(tone, v_set16(HT_ONE)), is_paper = v_eq16(tone, v_zero());
    return v_or(v_mean_u16(is_solid, twice_threshold), v_shr_u16(is_paper, 1));
}

/* Gathers and scans at once, and leaves the planes as gathering would, for the reruns.
 *
 * A pixel receives the error above it, less the three shares that were given away, and a share of
 * each error beside that one. So each share is worked out once, and carried to the next step. */
HT_INLINE void gather_and_scan(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t advance,
                               int balanced) {
    /* The weights of the errors above and ahead, and above and behind. */
    v_int from_next = v_zero(), from_last = v_zero();
    HT_FOR_TERMS (term, ink, HT_ERROR_ABOVE) {
        if (term->source == ink->error_above + advance)
            from_next = v_set16(term->weight);
        else
            from_last = v_set16(term->weight);
    }
    const v_int ahead = v_set16(ht_simple_weights_of(ink).last_error), one = v_set16(HT_ONE);
    const v_int twice_base = v_set16(2 * ink->base_threshold);
    const int16_t *aboves = ink->error_above; /* may be the same plane as `errors` */
    int16_t *restrict values = ink->value, *restrict thresholds = ink->threshold;
    int16_t *errors = ink->error;
    const size_t blocks = d->steps / HT_BLOCK;
    const ptrdiff_t padding_at = (ptrdiff_t)d->padding_step * LANES;
    const int16_t *const real_at_first = d->real[0], *const real_later = d->real[1];
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    v_int last[VECTORS], carried[VECTORS], jitters[HT_BLOCK];
    UNROLLED (n, HT_BLOCK) {
        jitters[n] = v_set16(HT_JITTER[advance > 0 ? n : HT_BLOCK - 1 - n]);
    }
    UNROLLED (part, VECTORS) {
        const int16_t *above = aboves + at + part * HT_LANES16;
        last[part] = v_zero();
        carried[part] = v_add16(v_sub16(v_load(above), v_mulround16(v_load(above), from_next)),
                                v_mulround16(v_load(above - advance), from_last));
    }
    for (size_t done = 0; done < blocks; done++) {
        fetch_next_row(d, done);
        v_int byte[VECTORS] = {v_zero(), v_zero()};
        HT_UNROLL(1) /* more would outgrow the registers */
        for (int n = 0; n < HT_BLOCK; n++, at += advance) {
            const int16_t *real = at < padding_at ? real_at_first : real_later;
            UNROLLED (part, VECTORS) {
                const ptrdiff_t i = at + part * HT_LANES16;
                const v_int tone = v_load(values + i), above = v_load(aboves + i),
                            next = v_load(aboves + i + advance);
                const v_int taken = v_mulround16(next, from_next),
                            passed = v_mulround16(above, from_last);
                v_int value = v_add16(v_add16(tone, jitters[n]), v_add16(carried[part], taken));
                value = v_sub16(value, v_add16(passed, v_mulround16(above, ahead)));
                value = v_and(value, v_load(real + part * HT_LANES16));
                carried[part] = v_add16(v_sub16(next, taken), passed);
                const v_int threshold = balanced ? force_solids(v_load(thresholds + i), tone)
                                                 : force_solids_fixed(twice_base, tone);
                v_store(values + i, value);
                v_store(thresholds + i, threshold);

                value = v_add16(value, v_mulround16(last[part], ahead));
                const v_int dot = v_gt16(value, threshold);
                last[part] = v_sub16(value, v_and(dot, one));
                v_store(errors + i, last[part]);
                byte[part] = with_dot(byte[part], dot, advance);
            }
        }
        uint16_t *bits = ink->bits + (advance > 0 ? done : blocks - 1 - done) * LANES;
        UNROLLED (part, VECTORS) {
            v_store(bits + part * HT_LANES16, as_byte(byte[part], advance));
        }
    }
}

HT_INLINE void gather_and_scan_toward(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t advance) {
    if (d->balanced)
        gather_and_scan(d, ink, advance, 1);
    else
        gather_and_scan(d, ink, advance, 0);
}

/* The page's edges are ignored at first. They are then continued, and the scan is run again from
 * each of them until it agrees with the first run. */
static void fused_first_pass(const ht_diffuser *d, const ht_ink *ink) {
    if (d->advance > 0)
        gather_and_scan_toward(d, ink, LANES);
    else
        gather_and_scan_toward(d, ink, -LANES);
    if (!d->edge_noise)
        return;
    ht_continue_edges(d, ink);
    const size_t last_block = d->steps / HT_BLOCK - 1;
    const size_t right_block = d->edges[1].at[0] / LANES / HT_BLOCK;
    const size_t blocks_to_first_edge = d->advance > 0 ? 0 : last_block - right_block;
    const size_t blocks_to_second_edge = d->advance > 0 ? right_block : last_block;
    one_error_pass_from(d, ink, 1, blocks_to_first_edge);
    one_error_pass_from(d, ink, 1, blocks_to_second_edge);
}

static int one_error_pass(const ht_diffuser *d, const ht_ink *ink, uint32_t count, int rerun) {
    (void)count;
    if (rerun || !ht_fuses_row(d))
        return one_error_pass_from(d, ink, rerun, 0);
    fused_first_pass(d, ink);
    return 0;
}

ht_pass *HT_TIERED(ht_simple_pass)(const ht_diffuser *d, const ht_ink *ink) {
    if (d->trained)
        return HT_TIERED(ht_fine_pass);
    if (d->modelled)
        return modelled_pass;
    if (d->variation)
        return varying_pass;
    if (ht_simple_weights_of(ink).error_before)
        return d->keeps_dots ? wide_feedback_pass : two_error_pass;
    return d->keeps_dots ? feedback_pass : one_error_pass;
}
