/* A serial scan in vectors, exactly.
 *
 * A row forgets its start: two runs along it from different states soon reach the same state, and
 * agree from there on. So all segments run at once from a guess, then again from their neighbours'
 * true ends, until each has rejoined what it had. At worst the truth advances one segment a pass,
 * which costs about as much as the scalar scan. */
#include "diffusion/scan.h"
#include "diffusion_lanes.h"

/* Runs along the segments. A rerun stops, and returns 1, once every lane has rejoined. */
typedef int pass_function(const ht_diffuser *, const ht_ink *, uint32_t count, int rerun);

enum { TWO_ERRORS = 1, FEEDBACK = 2, VARYING = 4, MODELLED = 8 };

HT_INLINE v_int area_shift(v_int area) { return v_shr16(v_sub16(area, v_set16(HT_ONE)), 1); }

HT_INLINE int simple_pass(const ht_diffuser *d, const ht_ink *ink, int rerun, int features,
                          ptrdiff_t advance) {
    const ht_simple_weights weights = ht_simple_weights_of(ink);
    const v_int last_weight = v_set16(weights.last_error), one = v_set16(HT_ONE);
    const v_int weight_before = v_set16(weights.error_before), pull = v_set16(weights.last_dot);
    const int16_t *values = ink->value, *thresholds = ink->threshold;
    const int16_t *area_alone = ink->area[0], *area_after_dot = ink->area[1];
    int16_t *errors = ink->error, *dots = ink->dots;
    const size_t blocks = d->steps / HT_BLOCK;
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    uint16_t *bits = ink->bits + (advance > 0 ? 0 : (blocks - 1) * LANES);

    v_int last[VECTORS], before[VECTORS], dot[VECTORS];
    UNROLLED (part, VECTORS) {
        const ptrdiff_t i = at + part * HT_LANES16;
        last[part] = v_load(errors + i - advance);
        before[part] = v_load(errors + i - 2 * advance);
        dot[part] = features & FEEDBACK ? v_load(dots + i - advance) : v_zero();
    }
    for (size_t block = 0; block < blocks; block++) {
        UNROLLED (line, HT_BLOCK * LANES / 64) {
            __builtin_prefetch((const void *)(d->upcoming + block * HT_BLOCK * LANES + 64u * line),
                               0, 2);
        }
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
                if (features & FEEDBACK)
                    threshold = v_subs16(threshold, v_and(dot[part], pull));
                if (features & MODELLED) {
                    area = v_select(dot[part], v_load(area_after_dot + i), v_load(area_alone + i));
                    threshold = v_adds16(threshold, area_shift(area));
                }
                dot[part] = v_gt16(value, threshold);
                before[part] = last[part];
                last[part] = v_sub16(value, v_and(dot[part], area));
                if (n >= HT_BLOCK - (features & TWO_ERRORS ? 2 : 1))
                    changed = v_or(changed, v_xor(last[part], v_load(errors + i)));
                if (n == HT_BLOCK - 1 && features & FEEDBACK)
                    changed = v_or(changed, v_xor(dot[part], v_load(dots + i)));
                v_store(errors + i, last[part]);
                if (features & FEEDBACK)
                    v_store(dots + i, dot[part]);
                byte[part] = advance > 0
                                 ? v_sub16(v_add16(byte[part], byte[part]), dot[part])
                                 : v_or(v_shr_u16(byte[part], 1), v_and(dot[part], v_set16(0x80)));
            }
        }
        UNROLLED (part, VECTORS) {
            v_store(bits + part * HT_LANES16, byte[part]);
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
        return d->advance > 0 ? simple_pass(d, ink, rerun, features, LANES)                        \
                              : simple_pass(d, ink, rerun, features, -LANES);                      \
    }
SIMPLE_PASS(one_error_pass, 0)
SIMPLE_PASS(two_error_pass, TWO_ERRORS)
SIMPLE_PASS(varying_pass, VARYING)
SIMPLE_PASS(feedback_pass, FEEDBACK)
SIMPLE_PASS(wide_feedback_pass, TWO_ERRORS | FEEDBACK)
SIMPLE_PASS(modelled_pass, TWO_ERRORS | FEEDBACK | MODELLED)

HT_INLINE void add_error_beside(const ht_ink *ink, size_t at, v_int value[VECTORS]) {
    UNROLLED (part, VECTORS) {
        value[part] = v_load(ink->value + at + part * HT_LANES16);
    }
    HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
        UNROLLED (part, VECTORS) {
            const size_t i = at + part * HT_LANES16;
            const v_int weight = term->weights ? v_load(term->weights + i) : v_set16(term->weight);
            value[part] = v_adds16(value[part], v_mulround16(v_load(term->source + i), weight));
        }
    }
}

/* Stores a vector, and gives the bits that this changed. */
HT_INLINE v_int replace(int16_t *at, v_int fresh) {
    const v_int changed = v_xor(fresh, v_load(at));
    v_store(at, fresh);
    return changed;
}

HT_INLINE v_int decide_step(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at) {
    v_int values[HT_MAX_INKS][VECTORS], sums[VECTORS], changed = v_zero();
    for (uint32_t n = 0; n < count; n++) {
        const ht_ink *ink = &inks[n];
        add_error_beside(ink, at, values[n]);
        UNROLLED (part, VECTORS) {
            sums[part] = v_load(ink->threshold + at + part * HT_LANES16);
        }
        HT_FOR_TERMS (term, ink, HT_DOTS_BESIDE) {
            UNROLLED (part, VECTORS) {
                const v_int dots = v_load(term->source + at + part * HT_LANES16);
                sums[part] = v_subs16(sums[part], v_and(dots, v_set16(term->weight)));
            }
        }
        UNROLLED (part, VECTORS) {
            v_store(ink->margin + part * HT_LANES16, v_subs16(values[n][part], sums[part]));
        }
    }
    for (uint32_t n = 0; n < count; n++) {
        const ht_ink *ink = &inks[n];
        UNROLLED (part, VECTORS) {
            sums[part] = v_load(ink->margin + part * HT_LANES16);
        }
        HT_FOR_TERMS (term, ink, HT_OTHER_INKS) {
            UNROLLED (part, VECTORS) {
                const v_int margin = v_load(term->source + part * HT_LANES16);
                sums[part] = v_adds16(sums[part], v_mulround16(margin, v_set16(term->weight)));
            }
        }
        UNROLLED (part, VECTORS) {
            const size_t i = at + part * HT_LANES16;
            const v_int tone = v_load(ink->tone + i), one = v_set16(HT_ONE);
            const v_int area = !d->modelled
                                   ? one
                                   : v_select(v_load(ink->dots + i - d->advance),
                                              v_load(ink->area[1] + i), v_load(ink->area[0] + i));
            const v_int dot =
                v_andnot(v_eq16(tone, v_zero()),
                         v_or(v_gt16(sums[part], area_shift(area)), v_eq16(tone, one)));
            changed = v_or(changed, replace(ink->dots + i, dot));
            changed =
                v_or(changed, replace(ink->error + i, v_subs16(values[n][part], v_and(dot, area))));
        }
    }
    return changed;
}

HT_INLINE v_int palette_step(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at) {
    v_int values[HT_MAX_INKS][VECTORS], chosen[HT_MAX_INKS], changed = v_zero();
    for (uint32_t n = 0; n < count; n++)
        add_error_beside(&inks[n], at, values[n]);
    for (int part = 0; part < VECTORS; part++) {
        const size_t i = at + (size_t)part * HT_LANES16;
        v_int best_score = v_set16(INT16_MIN), best = v_zero();
        for (uint32_t n = 0; n < count; n++)
            chosen[n] = v_set16(d->palette[n]);
        for (uint32_t index = 0; index < d->format.levels; index++) {
            const int16_t *colour = d->palette + index * (count + 1);
            v_int score = v_set16(-colour[count]), exact = v_set16(INT16_MAX);
            for (uint32_t n = 0; n < count; n++) {
                const v_int centred = v_subs16(values[n][part], v_set16(HT_ONE / 2));
                score = v_adds16(score, v_mulhi16(centred, v_set16(ht_palette_pull(d, colour[n]))));
                exact = v_and(exact, v_eq16(v_load(inks[n].tone + i), v_set16(colour[n])));
            }
            score =
                v_select(v_gt16(exact, v_zero()), exact, v_min16(score, v_set16(INT16_MAX - 1)));
            const v_int better = v_gt16(score, best_score);
            best_score = v_max16(score, best_score);
            best = v_select(better, v_set16((int)index), best);
            for (uint32_t n = 0; n < count; n++)
                chosen[n] = v_select(better, v_set16(colour[n]), chosen[n]);
        }
        v_store(inks->dots + i, best);
        const v_int limit = v_and(real_lanes(d, at / LANES, part), v_set16(HT_PALETTE_ERROR_LIMIT));
        for (uint32_t n = 0; n < count; n++) {
            const v_int error = v_min16(v_subs16(values[n][part], chosen[n]), limit);
            changed =
                v_or(changed, replace(inks[n].error + i, v_max16(error, v_sub16(v_zero(), limit))));
        }
    }
    return changed;
}

HT_INLINE int any_pass(const ht_diffuser *d, const ht_ink *inks, uint32_t count, int rerun,
                       int palette) {
    size_t at = d->advance > 0 ? 0 : (d->steps - 1) * LANES;
    for (size_t step = 0, unchanged = 0; step < d->steps; step++, at += (size_t)d->advance) {
        const v_int changed =
            palette ? palette_step(d, inks, count, at) : decide_step(d, inks, count, at);
        unchanged = v_any(changed) ? 0 : unchanged + 1;
        if (rerun && unchanged == d->reach)
            return 1;
    }
    return 0;
}

static int general_pass(const ht_diffuser *d, const ht_ink *inks, uint32_t count, int rerun) {
    return any_pass(d, inks, count, rerun, 0);
}

static int palette_pass(const ht_diffuser *d, const ht_ink *inks, uint32_t count, int rerun) {
    return count == 3 ? any_pass(d, inks, 3, rerun, 1) : any_pass(d, inks, count, rerun, 1);
}

static pass_function *choose_pass(const ht_diffuser *d, const ht_ink *ink) {
    if (!d->simple)
        return d->palette ? palette_pass : general_pass;
    if (d->modelled || d->variation)
        return d->modelled ? modelled_pass : varying_pass;
    if (ht_simple_weights_of(ink).error_before)
        return d->keeps_dots ? wide_feedback_pass : two_error_pass;
    return d->keeps_dots ? feedback_pass : one_error_pass;
}

/* Gives each lane, in its halo, the end of the lane before it; or zeros, for the first guess. */
HT_INLINE v_int hand_over(const ht_diffuser *d, int16_t *plane, const v_int fed[VECTORS]) {
    const ptrdiff_t halo = (ptrdiff_t)d->reach * LANES, end = (ptrdiff_t)d->steps * LANES;
    int16_t *to = d->advance > 0 ? plane - halo : plane + end;
    const int16_t *from = d->advance > 0 ? plane + end - halo - 1 : plane + 1;
    v_int changed = v_zero();
    for (ptrdiff_t at = 0; at < halo; at += LANES)
        UNROLLED (part, VECTORS) {
            const ptrdiff_t i = at + part * HT_LANES16;
            changed = v_or(changed, replace(to + i, v_and(v_load(from + i), fed[part])));
        }
    return changed;
}

static int hand_over_all(const ht_diffuser *d, const ht_ink *inks, uint32_t count,
                         const v_int fed[VECTORS]) {
    v_int changed = v_zero();
    for (uint32_t n = 0; n < count; n++) {
        changed = v_or(changed, hand_over(d, inks[n].error, fed));
        if (d->keeps_dots && !d->palette)
            changed = v_or(changed, hand_over(d, inks[n].dots, fed));
    }
    return v_any(changed);
}

static void collect_bits(const ht_diffuser *d, const ht_ink *ink) {
    for (size_t block = 0; block < d->steps / HT_BLOCK; block++)
        UNROLLED (part, VECTORS) {
            const int16_t *dots = ink->dots + block * HT_BLOCK * LANES + part * HT_LANES16;
            v_int byte = v_zero();
            UNROLLED (n, HT_BLOCK) {
                byte = v_sub16(v_add16(byte, byte), v_load(dots + n * LANES));
            }
            v_store(ink->bits + block * LANES + part * HT_LANES16, byte);
        }
}

static void scan(const ht_diffuser *d, const ht_ink *inks, uint32_t count) {
    /* The lane at the row's start has no neighbour, and lanes of padding need none. */
    static const int16_t row_start[LANES + 1] = {[0] = -1, [LANES] = -1};
    v_int fed[VECTORS], none[VECTORS];
    UNROLLED (part, VECTORS) {
        const v_int first = v_load(row_start + (d->advance < 0) + part * HT_LANES16);
        fed[part] = v_andnot(first, v_load(d->real[0] + part * HT_LANES16));
        none[part] = v_zero();
    }
    pass_function *pass = choose_pass(d, inks);
    hand_over_all(d, inks, count, none);
    pass(d, inks, count, 0);
    while (hand_over_all(d, inks, count, fed) && !pass(d, inks, count, 1))
        continue;
    for (uint32_t n = 0; n < count && !d->simple && !d->palette; n++)
        collect_bits(d, &inks[n]);
}

const ht_scan_kernels HT_TIERED(ht_scan_kernels) = {scan};
