/* Passes of the scan for coupled inks, and weights that may saturate. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion/scan.h"
#include "diffusion_lanes.h"

HT_INLINE v_int keep_solids(v_int dot, v_int tone) {
    return v_andnot(v_eq16(tone, v_zero()), v_or(dot, v_eq16(tone, v_set16(HT_ONE))));
}

/* Stores the ink's value minus its threshold, for the other inks to read. */
HT_INLINE void store_margin(const ht_diffuser *d, const ht_ink *ink, size_t at,
                            const v_int value[VECTORS]) {
    v_int threshold[VECTORS];
    UNROLLED (part, VECTORS) {
        threshold[part] = v_load(ink->threshold + at + part * HT_LANES16);
    }
    HT_FOR_TERMS (term, ink, HT_DOTS_BESIDE) {
        UNROLLED (part, VECTORS) {
            const v_int dots = v_load(term->source + at + part * HT_LANES16);
            threshold[part] = v_subs16(threshold[part], v_and(dots, v_set16(term->weight)));
        }
    }
    UNROLLED (part, VECTORS) {
        const size_t i = at + part * HT_LANES16;
        if (d->modelled) {
            const v_int last_dot = v_load(ink->dots + i - d->advance);
            threshold[part] = v_subs16(threshold[part], v_and(last_dot, v_load(ink->pull + i)));
        }
        v_store(ink->margin + part * HT_LANES16, v_subs16(value[part], threshold[part]));
    }
}

/* Interference: the ink's own margin, and a share of each other's. */
HT_INLINE void mix_margins(const ht_ink *ink, v_int mixed[VECTORS]) {
    UNROLLED (part, VECTORS) {
        mixed[part] = v_load(ink->margin + part * HT_LANES16);
    }
    HT_FOR_TERMS (term, ink, HT_OTHER_INKS) {
        UNROLLED (part, VECTORS) {
            const v_int margin = v_load(term->source + part * HT_LANES16);
            mixed[part] = v_adds16(mixed[part], v_mulround16(margin, v_set16(term->weight)));
        }
    }
}

HT_INLINE v_int dot_area(const ht_diffuser *d, const ht_ink *ink, size_t i) {
    if (!d->modelled)
        return v_set16(HT_ONE);
    const v_int last_dot = v_load(ink->dots + i - d->advance);
    return v_select(last_dot, v_load(ink->area[1] + i), v_load(ink->area[0] + i));
}

HT_INLINE v_int decide_step(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at) {
    v_int values[HT_MAX_INKS][VECTORS], changed = v_zero();
    for (uint32_t n = 0; n < count; n++) {
        add_error_beside(&inks[n], at, values[n]);
        store_margin(d, &inks[n], at, values[n]);
    }
    for (uint32_t n = 0; n < count; n++) {
        const ht_ink *ink = &inks[n];
        v_int mixed[VECTORS];
        mix_margins(ink, mixed);
        UNROLLED (part, VECTORS) {
            const size_t i = at + part * HT_LANES16;
            const v_int tone = v_load(ink->tone + i), area = dot_area(d, ink, i);
            const v_int dot = keep_solids(v_gt16(mixed[part], v_zero()), tone);
            changed = v_or(changed, replace(ink->dots + i, dot));
            const v_int error = v_subs16(values[n][part], v_and(dot, area));
            changed = v_or(changed, replace(ink->error + i, error));
        }
    }
    return changed;
}

static int general_pass(const ht_diffuser *d, const ht_ink *inks, uint32_t count, int rerun) {
    return pass_by_steps(decide_step, d, inks, count, rerun);
}

enum { FEW_INKS = 4 };

/* Whether the ink's only term of this kind, if any, is a fixed share of its own last pixel. */
static int reads_only_last_pixel(const ht_diffuser *d, const ht_ink *ink, ht_term_kind kind) {
    HT_FOR_TERMS (term, ink, kind) {
        const int is_first = term == ink->terms[kind].begin;
        const int is_own = &d->inks[term->from] == ink;
        if (!is_first || !is_own || term->dx != 1 || term->weights)
            return 0;
    }
    return 1;
}

/* The general pass for inks that read only their own last error and dot along the row, as in CMYK
 * with interference. It needs no loops over terms. */
HT_INLINE int few_inks_pass(const ht_diffuser *d, const ht_ink *inks, int count, int rerun) {
    v_int ahead[FEW_INKS], pull[FEW_INKS], mixing[FEW_INKS][FEW_INKS];
    ht_ink planes[FEW_INKS];
    UNROLLED (n, count) {
        const ht_simple_weights weights = ht_simple_weights_of(&inks[n]);
        planes[n] = inks[n];
        ahead[n] = v_set16(weights.last_error);
        pull[n] = v_set16(weights.last_dot);
        UNROLLED (other, count) {
            mixing[n][other] = v_zero();
        }
        HT_FOR_TERMS (term, &inks[n], HT_OTHER_INKS) {
            mixing[n][term->from] = v_set16(term->weight);
        }
    }
    const ptrdiff_t advance = d->advance;
    const v_int one = v_set16(HT_ONE);
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    uintptr_t upcoming = d->upcoming;
    for (size_t left = d->steps; left; left--, at += advance) {
        v_int changed = v_zero();
        UNROLLED (part, VECTORS) {
            const ptrdiff_t i = at + part * HT_LANES16;
            ht_prefetch(upcoming);
            upcoming += (uintptr_t)count * HT_LANES16;
            v_int values[FEW_INKS], margins[FEW_INKS];
            UNROLLED (n, count) {
                const ht_ink *ink = &planes[n];
                const v_int beside = v_mulround16(v_load(ink->error + i - advance), ahead[n]);
                values[n] = v_adds16(v_load(ink->value + i), beside);
                const v_int hysteresis = v_and(v_load(ink->dots + i - advance), pull[n]);
                margins[n] = v_subs16(values[n], v_subs16(v_load(ink->threshold + i), hysteresis));
            }
            UNROLLED (n, count) {
                v_int sum = margins[n];
                UNROLLED (other, count) {
                    if (other != n)
                        sum = v_adds16(sum, v_mulround16(margins[other], mixing[n][other]));
                }
                const v_int dot = keep_solids(v_gt16(sum, v_zero()), v_load(planes[n].tone + i));
                changed = v_or(changed, replace(planes[n].dots + i, dot));
                changed = v_or(changed,
                               replace(planes[n].error + i, v_subs16(values[n], v_and(dot, one))));
            }
        }
        if (rerun && !v_any(changed))
            return 1;
    }
    return 0;
}

static int cmy_or_cmyk_pass(const ht_diffuser *d, const ht_ink *inks, uint32_t count, int rerun) {
    return count == 3 ? few_inks_pass(d, inks, 3, rerun) : few_inks_pass(d, inks, 4, rerun);
}

ht_pass *HT_TIERED(ht_general_pass)(const ht_diffuser *d) {
    int few = d->coupled && !d->modelled && (d->format.inks == 3 || d->format.inks == 4);
    for (uint32_t n = 0; n < d->format.inks && few; n++)
        few = reads_only_last_pixel(d, &d->inks[n], HT_ERROR_BESIDE) &&
              reads_only_last_pixel(d, &d->inks[n], HT_DOTS_BESIDE);
    return few ? cmy_or_cmyk_pass : general_pass;
}

#endif
