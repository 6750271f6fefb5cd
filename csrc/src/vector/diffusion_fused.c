/* The first pass of a diffuser that is `fused`. The scan waits on latency, so the stages before it
 * are done as it goes. It leaves the planes as those stages would, for the reruns.
 *
 * A pixel receives the error above it, less the shares that were given away, and a share of each
 * error beside that one. So each share is worked out once, and carried to the next step. */
#include "diffusion/scan.h"
#include "diffusion_model.h"

/* The features of a job. Given as a constant, they leave a loop with no branches. */
enum { BALANCED = 1, MODELLED = 2 };

/* What a row's steps read. It is a copy, so that the compiler knows that no store changes it. */
typedef struct row_state {
    ht_ink ink;
    dot_model model;
    v_int from_next,
        from_last; /* the weights of the errors above and ahead, and above and behind */
    v_int ahead, base_threshold;
} row_state;

/* What one vector of lanes carries from step to step. */
typedef struct lane_state {
    v_int error, dot;
    v_int carried; /* the part of the next pixel's value that is known */
    v_int dot_above, stripes;
} lane_state;

HT_INLINE row_state start_row(const ht_ink *ink, ptrdiff_t advance, int features) {
    row_state row = {.ink = *ink,
                     .from_next = v_zero(),
                     .from_last = v_zero(),
                     .ahead = v_set16(ht_simple_weights_of(ink).last_error),
                     .base_threshold = v_set16(ink->base_threshold)};
    HT_FOR_TERMS (term, ink, HT_ERROR_ABOVE) {
        if (term->source == ink->error_above + advance)
            row.from_next = v_set16(term->weight);
        else
            row.from_last = v_set16(term->weight);
    }
    if (features & MODELLED)
        row.model = dot_model_of(ink);
    return row;
}

HT_INLINE lane_state start_lanes(const row_state *row, ptrdiff_t i, ptrdiff_t advance,
                                 int features) {
    const int16_t *above = row->ink.error + i;
    const v_int kept = v_sub16(v_load(above), v_mulround16(v_load(above), row->from_next));
    const v_int passed = v_mulround16(v_load(above - advance), row->from_last);
    lane_state lanes = {.error = v_zero(), .dot = v_zero(), .carried = v_add16(kept, passed)};
    if (features & MODELLED) {
        lanes.dot_above = v_load(row->ink.dots + i - advance);
        lanes.stripes = v_load(row->ink.stripes + i - advance);
    }
    return lanes;
}

/* The error that the row above passes down. */
HT_INLINE v_int receive(const row_state *row, lane_state *lanes, ptrdiff_t i, ptrdiff_t advance) {
    const v_int above = v_load(row->ink.error + i), next = v_load(row->ink.error + i + advance);
    const v_int taken = v_mulround16(next, row->from_next);
    const v_int passed = v_mulround16(above, row->from_last);
    const v_int given = v_add16(passed, v_mulround16(above, row->ahead));
    const v_int received = v_sub16(v_add16(lanes->carried, taken), given);
    lanes->carried = v_add16(v_sub16(next, taken), passed);
    return received;
}

/* force_solids for a fixed threshold, in fewer operations. The unsigned mean of twice the threshold
 * and 0 is the threshold; with a true comparison's all ones, it is far below 0. A true comparison
 * shifted right is INT16_MAX. */
HT_INLINE v_int force_solids_fixed(v_int threshold, v_int tone) {
    const v_int is_solid = v_eq16(tone, v_set16(HT_ONE)), is_paper = v_eq16(tone, v_zero());
    return v_or(v_mean_u16(is_solid, v_add16(threshold, threshold)), v_shr_u16(is_paper, 1));
}

/* Decides the vector at `i`. Its error and dots replace those of the row above. */
HT_INLINE void decide(const row_state *row, lane_state *lanes, ptrdiff_t i, ptrdiff_t advance,
                      v_int jitter, v_int real, int features) {
    const ht_ink *ink = &row->ink;
    const v_int tone = v_load((features & MODELLED ? ink->tone : ink->value) + i);
    v_int value = v_and(v_add16(v_add16(tone, jitter), receive(row, lanes, i, advance)), real);
    v_store(ink->value + i, value);

    v_int threshold = features & BALANCED ? v_load(ink->threshold + i) : row->base_threshold;
    v_int area = v_set16(HT_ONE), pull = v_zero();
    if (features & MODELLED) {
        const dots_above dots = {lanes->dot_above, v_load(ink->dots + i),
                                 v_load(ink->dots + i + advance)};
        const modelled_dot dot = model_dot(&row->model, i, advance, dots, tone, &lanes->stripes);
        lanes->dot_above = dots.above;
        v_store(ink->area[0] + i, dot.area[0]);
        v_store(ink->area[1] + i, dot.area[1]);
        v_store(ink->pull + i, dot.pull);
        threshold = v_add16(threshold, dot.raise);
        area = v_select(lanes->dot, dot.area[1], dot.area[0]);
        pull = v_and(lanes->dot, dot.pull);
    }
    threshold = features ? force_solids(threshold, tone) : force_solids_fixed(threshold, tone);
    v_store(ink->threshold + i, threshold);

    value = v_add16(value, v_mulround16(lanes->error, row->ahead));
    lanes->dot = v_gt16(value, features & MODELLED ? v_subs16(threshold, pull) : threshold);
    lanes->error = v_sub16(value, v_and(lanes->dot, area));
    v_store(ink->error + i, lanes->error);
    if (features & MODELLED)
        v_store(ink->dots + i, lanes->dot);
}

HT_INLINE void scan_toward(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t advance,
                           int features) {
    const row_state row = start_row(ink, advance, features);
    const size_t blocks = d->steps / HT_BLOCK;
    const ptrdiff_t padding_at = (ptrdiff_t)d->padding_step * LANES;
    const int16_t *const real_at_first = d->real[0], *const real_later = d->real[1];
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    v_int jitters[HT_BLOCK];
    UNROLLED (n, HT_BLOCK) {
        jitters[n] = v_set16(HT_JITTER[advance > 0 ? n : HT_BLOCK - 1 - n]);
    }
    lane_state lanes[VECTORS];
    UNROLLED (part, VECTORS) {
        lanes[part] = start_lanes(&row, at + part * HT_LANES16, advance, features);
    }
    for (size_t done = 0; done < blocks; done++) {
        fetch_next_row(d, done);
        v_int byte[VECTORS] = {v_zero(), v_zero()};
        HT_UNROLL(1) /* more would outgrow the registers */
        for (int n = 0; n < HT_BLOCK; n++, at += advance) {
            const int16_t *real = at < padding_at ? real_at_first : real_later;
            UNROLLED (part, VECTORS) {
                const ptrdiff_t lane = part * HT_LANES16;
                decide(&row, &lanes[part], at + lane, advance, jitters[n], v_load(real + lane),
                       features);
                byte[part] = with_dot(byte[part], lanes[part].dot, advance);
            }
        }
        uint16_t *bits = row.ink.bits + (advance > 0 ? done : blocks - 1 - done) * LANES;
        UNROLLED (part, VECTORS) {
            v_store(bits + part * HT_LANES16, as_byte(byte[part], advance));
        }
    }
}

#define FUSED_PASS(name, features)                                                                 \
    static HT_NOINLINE void name(const ht_diffuser *d, const ht_ink *ink) {                        \
        if (d->advance > 0)                                                                        \
            scan_toward(d, ink, LANES, features);                                                  \
        else                                                                                       \
            scan_toward(d, ink, -LANES, features);                                                 \
    }
FUSED_PASS(plain_pass, 0)
FUSED_PASS(balanced_pass, BALANCED)
FUSED_PASS(modelled_pass, MODELLED)
FUSED_PASS(balanced_modelled_pass, BALANCED | MODELLED)

void HT_TIERED(ht_fused_pass)(const ht_diffuser *d, const ht_ink *ink) {
    if (d->modelled) {
        (d->balanced ? balanced_modelled_pass : modelled_pass)(d, ink);
        ht_clear_beyond(d, ink->stripes);
    } else {
        (d->balanced ? balanced_pass : plain_pass)(d, ink);
    }
}
