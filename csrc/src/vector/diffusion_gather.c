/* Sums what earlier rows pass down. Nothing here depends on the order along the row. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_lanes.h"

/* Each term is applied to this many vectors at a time, to spread the cost of loading it. */
enum { BATCH = 8, BATCH_STEPS = BATCH / VECTORS };

/* Kernels the size of Floyd-Steinberg's keep all their terms in registers instead. */
enum { FEW_GIVEN = 3, FEW_ABOVE = 2 };

/* The features of a job. Given as a constant, they leave a loop with no branches. */
enum { VARIES = 1, FEEDBACK = 2, SIMPLE = 4 };

HT_INLINE v_int add(v_int a, v_int b, int simple) {
    return simple ? v_add16(a, b) : v_adds16(a, b);
}

HT_INLINE v_int share(const ht_term *term, size_t at, int varies) {
    const v_int weight = varies ? v_load(term->weights + at) : v_set16(term->weight);
    return v_mulround16(v_load(term->source + at), weight);
}

HT_INLINE void fill_thresholds(const ht_diffuser *d, const ht_ink *ink, int simple) {
    const int16_t *tone = ink->tone;
    int16_t *threshold = ink->threshold;
    for (size_t start = 0, end = d->steps * LANES; start < end; start += BATCH_STEPS * LANES) {
        v_int batch[BATCH];
        UNROLLED (n, BATCH) {
            batch[n] = d->balanced ? v_load(threshold + start + n * HT_LANES16)
                                   : v_set16(ink->base_threshold);
        }
        HT_FOR_TERMS (term, ink, HT_DOTS_ABOVE) {
            const int16_t *dots = term->source + start;
            UNROLLED (n, BATCH) {
                batch[n] = add(
                    batch[n], v_and(v_load(dots + n * HT_LANES16), v_set16(-term->weight)), simple);
            }
        }
        UNROLLED (n, BATCH) {
            const size_t at = start + n * HT_LANES16;
            v_store(threshold + at, simple ? force_solids(batch[n], v_load(tone + at)) : batch[n]);
        }
    }
}

HT_INLINE void gather_any(const ht_diffuser *d, const ht_ink *ink, int features) {
    const int varies = features & VARIES, simple = features & SIMPLE;
    fill_thresholds(d, ink, simple);
    const int16_t *tone = ink->tone, *above = ink->error_above;
    int16_t *value = ink->value;
    const v_int takes_rest = v_set16(-ink->takes_rest);
    for (size_t step = 0, steps = d->steps; step < steps; step += BATCH_STEPS) {
        const size_t start = step * LANES;
        v_int sums[BATCH];
        UNROLLED (n, BATCH) {
            sums[n] = v_and(v_load(above + start + n * HT_LANES16), takes_rest);
        }
        HT_FOR_TERMS (term, ink, HT_GIVEN) {
            const v_int times = v_set16(-term->times);
            UNROLLED (n, BATCH) {
                sums[n] = add(sums[n], v_mul16(share(term, start + n * HT_LANES16, varies), times),
                              simple);
            }
        }
        HT_FOR_TERMS (term, ink, HT_ERROR_ABOVE) {
            UNROLLED (n, BATCH) {
                sums[n] = add(sums[n], share(term, start + n * HT_LANES16, varies), simple);
            }
        }
        UNROLLED (n, BATCH) {
            const size_t at = start + n * HT_LANES16;
            const v_int jitter = v_set16(HT_JITTER[step % HT_BLOCK + n / VECTORS]);
            v_store(value + at, add(sums[n], v_add16(v_load(tone + at), jitter), simple));
        }
    }
}

HT_INLINE size_t count_of(const ht_ink *ink, ht_term_kind kind) {
    return (size_t)(ink->terms[kind].end - ink->terms[kind].begin);
}

/* The nth term, or one that adds nothing. */
HT_INLINE ht_term term_or_none(const ht_ink *ink, ht_term_kind kind, size_t n) {
    return n < count_of(ink, kind) ? ink->terms[kind].begin[n]
                                   : (ht_term){.source = ink->error_above};
}

HT_INLINE void gather_few(const ht_diffuser *d, const ht_ink *ink, int given_count, int above_count,
                          int features) {
    const int varies = features & VARIES, simple = features & SIMPLE;
    ht_term given[FEW_GIVEN], terms[FEW_ABOVE];
    UNROLLED (n, given_count) {
        given[n] = term_or_none(ink, HT_GIVEN, (size_t)n);
    }
    UNROLLED (n, above_count) {
        terms[n] = term_or_none(ink, HT_ERROR_ABOVE, (size_t)n);
    }
    const ht_term dots = term_or_none(ink, HT_DOTS_ABOVE, 0);
    const int16_t *tones = ink->tone, *above = ink->error_above;
    int16_t *values = ink->value, *thresholds = ink->threshold;
    const int balanced = d->balanced;
    const v_int base = v_set16(ink->base_threshold);
    for (size_t step = 0, steps = d->steps; step < steps; step++)
        UNROLLED (part, VECTORS) {
            const size_t at = step * LANES + part * HT_LANES16;
            const v_int tone = v_load(tones + at), error = v_load(above + at);
            v_int sum = error;
            UNROLLED (n, given_count) {
                const v_int weight =
                    varies ? v_load(given[n].weights + at) : v_set16(given[n].weight);
                const v_int part_given = v_mulround16(error, weight);
                sum = simple ? v_sub16(sum, part_given) : v_subs16(sum, part_given);
            }
            UNROLLED (n, above_count) {
                sum = add(sum, share(&terms[n], at, varies), simple);
            }
            v_int threshold = balanced ? v_load(thresholds + at) : base;
            if (features & FEEDBACK)
                threshold =
                    add(threshold, v_and(v_load(dots.source + at), v_set16(-dots.weight)), simple);
            v_store(thresholds + at, simple ? force_solids(threshold, tone) : threshold);
            v_store(values + at,
                    add(sum, v_add16(tone, v_set16(HT_JITTER[step % HT_BLOCK])), simple));
        }
}

static int has_few_terms(const ht_ink *ink) {
    int few = ink->takes_rest && count_of(ink, HT_GIVEN) <= FEW_GIVEN &&
              count_of(ink, HT_ERROR_ABOVE) <= FEW_ABOVE && count_of(ink, HT_DOTS_ABOVE) <= 1;
    HT_FOR_TERMS (term, ink, HT_GIVEN) {
        few &= term->times == 1;
    }
    return few;
}

static void clear_padding(const ht_diffuser *d, int16_t *value) {
    const size_t first_padded_lane = d->format.width / d->steps;
    for (size_t step = 0; step < d->steps; step++)
        for (int part = (int)(first_padded_lane / HT_LANES16); part < VECTORS; part++) {
            int16_t *at = value + step * LANES + part * HT_LANES16;
            v_store(at, v_and(v_load(at), real_lanes(d, step, part)));
        }
}

void HT_TIERED(ht_gather)(const ht_diffuser *d, const ht_ink *ink) {
    if (!d->simple && !d->variation && has_few_terms(ink))
        gather_few(d, ink, FEW_GIVEN, FEW_ABOVE, FEEDBACK);
    else if (!d->simple)
        gather_any(d, ink, d->variation ? VARIES : 0);
    else if (d->variation == HT_ULICHNEY)
        gather_few(d, ink, FEW_GIVEN, FEW_ABOVE, SIMPLE | VARIES);
    else if (d->variation) /* Ostromoukhov's and Zhou and Fang's have one tap fewer */
        gather_few(d, ink, FEW_GIVEN - 1, FEW_ABOVE - 1, SIMPLE | VARIES);
    else if (!has_few_terms(ink))
        gather_any(d, ink, SIMPLE);
    else if (count_of(ink, HT_DOTS_ABOVE))
        gather_few(d, ink, FEW_GIVEN, FEW_ABOVE, SIMPLE | FEEDBACK);
    else
        gather_few(d, ink, FEW_GIVEN, FEW_ABOVE, SIMPLE);
    if (d->steps * LANES != d->format.width)
        clear_padding(d, ink->value);
}

#endif
