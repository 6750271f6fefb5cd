/* The quick scan to a palette, for three channels and fixed weights.
 *
 * It speculates as diffusion_scan.c does. But two scans among colours take some thirty pixels to
 * agree, which on a panel is a whole lane. So here each pair of neighbouring lanes is one segment
 * of twice the length, and a step is one vector, whose state stays in registers. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion/scan.h"
#include "diffusion_palette.h"

enum { SEGMENTS = HT_LANES16 };

/* A pixel's rule has its exact colour in the low bits, with their sign, and two flags above. */
enum { EXACT_BITS = 9, REAL_BIT = 14, GRAY_BIT = 15 };

/* How a colour is chosen: one of these, or the side of a cache. */
enum { AMONG_EIGHT, AMONG_MORE };

/* From a step's two vectors to its even lanes and its odd ones, or back. Each 32-bit lane of the
 * result holds a segment from the row's first half, and one from its second. */
HT_INLINE void store_regrouped(int16_t *step, v_int first, v_int second) {
    const v_int low = v_set32(0xFFFF);
    v_store(step, v_or(v_and(first, low), v_shl32(second, 16)));
    v_store(step + HT_LANES16, v_or(v_shr_u32(first, 16), v_andnot(low, second)));
}

static void regroup(const ht_diffuser *d, int16_t *plane) {
    for (int16_t *step = plane, *end = plane + d->steps * LANES; step < end; step += LANES)
        store_regrouped(step, v_load(step), v_load(step + HT_LANES16));
}

static void fill_rules(const ht_diffuser *shared) {
    const ht_diffuser d = *shared;
    const ht_palette palette = *d.palette;
    for (size_t step = 0; step < d.steps; step++) {
        v_int rules[VECTORS];
        UNROLLED (part, VECTORS) {
            const size_t at = step * LANES + part * HT_LANES16;
            const v_int exact = v_and(v_load(palette.exact + at), v_set16((1 << EXACT_BITS) - 1));
            const v_int real = v_and(real_lanes(&d, step, part), v_set16(1 << REAL_BIT));
            rules[part] = v_or(v_or(exact, real), v_shl16(gray_tones(&d, 3, at), GRAY_BIT));
        }
        store_regrouped(palette.rules + step * LANES, rules[0], rules[1]);
    }
}

HT_INLINE void read_rules(v_int rules, ht_pixels *p) {
    p->exact = v_shr16(v_shl16(rules, 16 - EXACT_BITS), 16 - EXACT_BITS);
    p->is_real = v_shr16(v_shl16(rules, 15 - REAL_BIT), 15);
    p->stays_gray = v_shr16(rules, GRAY_BIT);
}

HT_INLINE void choose(const ht_palette *palette, uint32_t colours, int how, ht_pixels *p) {
    if (how > AMONG_MORE) {
        choose_from_cache(palette, how, p);
        return;
    }
    ht_contest contest = open_contest(p);
    for (uint32_t index = 0; index < colours; index++) {
        const ht_colour *colour = ht_colour_in(palette, index, 3);
        enter_colour(&contest, p, 3, colour, v_set32(colour->start));
    }
    p->index = unless_exact(p, contest.best);
    if (how == AMONG_EIGHT)
        look_up_colours(palette, 3, p->index, p->colour);
    else
        load_colours(palette, 3, p->index, p->colour);
}

/* The errors one and two pixels behind, for each channel. */
typedef struct history {
    v_int errors[2][3];
} history;

/* Runs from `state`, and leaves there the state at the segments' ends. A rerun stops, and gives 1,
 * once every segment has rejoined its last run. */
HT_INLINE int pass_with(const ht_diffuser *d, int how, int taps, history *state, int rerun) {
    const ht_palette palette = *d->palette;
    const uint32_t colours = d->format.levels;
    const int reads_thresholds = !palette.cache.ignores_thresholds;
    const ptrdiff_t advance = d->advance, last_step = (ptrdiff_t)(d->steps - 1) * LANES;
    int16_t *indices = d->inks->dots, *values[3], *thresholds[3], *errors[3];
    v_int weights[2][3];
    UNROLLED (n, 3) {
        const ht_simple_weights beside = ht_simple_weights_of(&d->inks[n]);
        weights[0][n] = v_set16(beside.last_error);
        weights[1][n] = v_set16(beside.error_before);
        values[n] = d->inks[n].value;
        thresholds[n] = d->inks[n].threshold;
        errors[n] = d->inks[n].error;
    }
    history behind = *state;
    int unchanged = 0;
    for (int half = 0; half < 2; half++) {
        ptrdiff_t at = advance > 0 ? half * HT_LANES16 : last_step + (1 - half) * HT_LANES16;
        for (size_t left = d->steps; left; left--, at += advance) {
            ht_pixels p;
            read_rules(v_load(palette.rules + at), &p);
            UNROLLED (n, 3) {
                p.values[n] = v_load(values[n] + at);
                UNROLLED (tap, taps) {
                    const v_int share = v_mulround16(behind.errors[tap][n], weights[tap][n]);
                    p.values[n] = v_adds16(p.values[n], share);
                }
                const v_int middle = how <= AMONG_MORE || reads_thresholds
                                         ? v_add16(v_load(thresholds[n] + at), v_set16(1))
                                         : v_set16(HT_ONE / 2);
                p.aims[n] = v_subs16(p.values[n], middle);
            }
            choose(&palette, colours, how, &p);
            v_store(indices + at, p.index);
            const v_int limit = error_limits(&palette, &p);
            v_int changed = v_zero();
            UNROLLED (n, 3) {
                behind.errors[1][n] = behind.errors[0][n];
                behind.errors[0][n] = clamp16(v_subs16(p.values[n], p.colour[n]), limit);
                changed = v_or(changed, replace(errors[n] + at, behind.errors[0][n]));
            }
            unchanged = rerun && !v_any(changed) ? unchanged + 1 : 0;
            if (unchanged == taps)
                return 1;
        }
    }
    UNROLLED (tap, taps) {
        memcpy(state->errors[tap], behind.errors[tap], sizeof behind.errors[tap]);
    }
    return 0;
}

HT_INLINE int pass_with_taps(const ht_diffuser *d, int taps, history *state, int rerun) {
    if (d->palette->cache.side == HT_EVEN_STEPS)
        return pass_with(d, HT_EVEN_STEPS, taps, state, rerun);
    if (d->palette->cache.side == HT_LIGHT_STEPS)
        return pass_with(d, HT_LIGHT_STEPS, taps, state, rerun);
    return d->format.levels <= 8 ? pass_with(d, AMONG_EIGHT, taps, state, rerun)
                                 : pass_with(d, AMONG_MORE, taps, state, rerun);
}

static int pass(const ht_diffuser *d, int taps, history *state, int rerun) {
    return taps == 1 ? pass_with_taps(d, 1, state, rerun) : pass_with_taps(d, 2, state, rerun);
}

/* Hands each segment's end on to the next one's start. The row's first starts with no error. A
 * segment's next lies two lanes on, but for the last of the first half, which is in the last lane
 * but one, and leads to the second lane. */
static v_int handed_on(v_int ends, ptrdiff_t advance) {
    int16_t lanes[2 + SEGMENTS + 2] = {0}, *own = lanes + 2;
    v_store(own, ends);
    own[-1] = own[SEGMENTS - 2];
    own[SEGMENTS] = own[1];
    return v_load(advance > 0 ? own - 2 : own + 2);
}

/* How many errors along the row a pixel reads, if they are the last one or two, in that order, with
 * fixed weights. Otherwise 0. */
static int count_taps(const ht_diffuser *d) {
    int most = 1;
    for (const ht_ink *ink = d->inks; ink < d->inks + 3; ink++) {
        int dx = 0;
        HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
            if (term->dx != ++dx || dx > 2 || term->weights)
                return 0;
        }
        most = dx > most ? dx : most;
    }
    return most;
}

int HT_TIERED(ht_scan_palette_in_pairs)(const ht_diffuser *d) {
    const int taps = d->format.inks == 3 && !d->reads_colours ? count_taps(d) : 0;
    if (!taps)
        return 0;
    fill_rules(d);
    for (const ht_ink *ink = d->inks; ink < d->inks + 3; ink++) {
        regroup(d, ink->value);
        if (!d->palette->cache.ignores_thresholds)
            regroup(d, ink->threshold);
    }
    history state;
    memset(&state, 0, sizeof state);
    for (int rerun = 0; !pass(d, taps, &state, rerun); rerun = 1)
        for (int n = 0; n < 3 * taps; n++)
            state.errors[n / 3][n % 3] = handed_on(state.errors[n / 3][n % 3], d->advance);
    for (const ht_ink *ink = d->inks; ink < d->inks + 3; ink++)
        regroup(d, ink->error);
    regroup(d, d->inks->dots);
    return 1;
}

#endif
