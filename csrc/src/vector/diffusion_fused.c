/* The first pass of a diffuser that is `fused`. The scan waits on latency, so the stages before it
 * are done as it goes. It leaves the planes as those stages would, for the reruns.
 *
 * A pixel receives the error above it, less the shares that were given away, and a share of each
 * error beside that one. So each share is worked out once, and carried to the next step. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion/scan.h"
#include "diffusion_model.h"
#include "diffusion_weights.h"

/* The features of a job. Given as a constant, they leave a loop with no branches. */
enum { BALANCED = 1, MODELLED = 2 };
/* The weights are in planes. Their one tap below and behind reaches the next pixel of a serpentine
 * scan, and the one before in a raster. */
enum { VARYING = 4, RASTER = 8, NOISY = 16 };

/* What a row's steps read. It is a copy, so that the compiler knows that no store changes it. */
typedef struct row_state {
    ht_ink ink;
    dot_model model;
    v_int from_next,
        from_last; /* the weights of the errors above and ahead, and above and behind */
    v_int ahead, base_threshold;
    const ht_pair_weights *table;
    uint32_t noise_key;
} row_state;

/* What differs between the steps of a block, in the order of the scan. */
typedef struct step_state {
    v_int jitter, real[VECTORS];
    v_int noise_step; /* what it adds to the block's first_noise_round */
} step_state;

/* What one vector of lanes carries from step to step. */
typedef struct lane_state {
    v_int error, dot, byte;
    v_int ahead;   /* the weight of that error, where it varies */
    v_int carried; /* the part of the next pixel's error that is known */
    v_int dot_above, stripes;
    v_int noise; /* the first round of the hash, at the left of the block */
} lane_state;

HT_INLINE row_state start_row(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t advance,
                              int features) {
    row_state row = {.ink = *ink,
                     .from_next = v_zero(),
                     .from_last = v_zero(),
                     .ahead = v_set16(ht_simple_weights_of(ink).last_error),
                     .base_threshold = v_set16(ink->base_threshold),
                     .table = d->pair_table};
    HT_FOR_TERMS (term, ink, HT_ERROR_ABOVE) {
        if (term->source == ink->error_above + advance)
            row.from_next = v_set16(term->weight);
        else
            row.from_last = v_set16(term->weight);
    }
    if (features & MODELLED)
        row.model = dot_model_of(ink);
    if (features & NOISY)
        row.noise_key = ht_threshold_key(d, ink);
    return row;
}

HT_INLINE void start_steps(const row_state *row, step_state steps[HT_BLOCK], ptrdiff_t advance,
                           int features) {
    for (int n = 0; n < HT_BLOCK; n++) {
        const int in_block = advance > 0 ? n : HT_BLOCK - 1 - n;
        steps[n].jitter = v_set16(HT_JITTER[in_block]);
        if (features & NOISY)
            steps[n].noise_step = first_noise_round(v_set16(in_block), row->noise_key % HT_BLOCK);
    }
}

HT_INLINE void mark_real_lanes(const ht_diffuser *d, size_t block, step_state steps[HT_BLOCK],
                               ptrdiff_t advance) {
    for (size_t n = 0; n < HT_BLOCK; n++)
        UNROLLED (part, VECTORS) {
            steps[advance > 0 ? n : HT_BLOCK - 1 - n].real[part] =
                real_lanes(d, block * HT_BLOCK + n, part);
        }
}

/* The shares of the error above `i` that go to the pixel before it in the scan, and after it. */
HT_INLINE v_int share_back(const row_state *row, v_int error, ptrdiff_t i, int features) {
    if (!(features & VARYING))
        return v_mulround16(error, row->from_next);
    return features & RASTER ? v_mulround16(error, v_load(row->ink.weights[1] + i)) : v_zero();
}

HT_INLINE v_int share_onward(const row_state *row, v_int error, ptrdiff_t i, int features) {
    if (!(features & VARYING))
        return v_mulround16(error, row->from_last);
    return features & RASTER ? v_zero() : v_mulround16(error, v_load(row->ink.weights[1] + i));
}

HT_INLINE lane_state start_lanes(const row_state *row, ptrdiff_t i, ptrdiff_t advance,
                                 int features) {
    const v_int above = v_load(row->ink.error + i), last = v_load(row->ink.error + i - advance);
    const v_int kept = v_sub16(above, share_back(row, above, i, features));
    const v_int carried = v_add16(kept, share_onward(row, last, i - advance, features));
    lane_state lanes = {.error = v_zero(), .dot = v_zero(), .ahead = v_zero(), .carried = carried};
    if (features & MODELLED) {
        lanes.dot_above = v_load(row->ink.dots + i - advance);
        lanes.stripes = v_load(row->ink.stripes + i - advance);
    }
    return lanes;
}

/* The error that the row above passes down. */
HT_INLINE v_int receive(const row_state *row, lane_state *lanes, ptrdiff_t i, ptrdiff_t advance,
                        int features) {
    const v_int above = v_load(row->ink.error + i), next = v_load(row->ink.error + i + advance);
    const v_int ahead = features & VARYING ? v_load(row->ink.weights[0] + i) : row->ahead;
    const v_int taken = share_back(row, next, i + advance, features);
    const v_int passed = share_onward(row, above, i, features);
    const v_int given = v_add16(passed, v_mulround16(above, ahead));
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

/* Decides one vector of the step at `at`. Its error, dots and weights replace
 * those of the row above. */
HT_INLINE void decide(const row_state *row, lane_state *lanes, ptrdiff_t at, const step_state *step,
                      int part, const weights *varying, ptrdiff_t advance, int features) {
    const ht_ink *ink = &row->ink;
    const ptrdiff_t i = at + part * HT_LANES16;
    const v_int tone = v_load((features & (MODELLED | VARYING) ? ink->tone : ink->value) + i);
    v_int value = v_add16(v_add16(tone, step->jitter), receive(row, lanes, i, advance, features));
    value = v_and(value, step->real[part]);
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
    threshold = features & (BALANCED | MODELLED) ? force_solids(threshold, tone)
                                                 : force_solids_fixed(threshold, tone);
    if (features & NOISY) { /* paper and solid have none, so they stay forced */
        const v_int noise = finish_noise(v_add16(lanes->noise, step->noise_step), row->noise_key);
        threshold = v_add16(threshold, v_mulround16(noise, varying->noise));
    }
    v_store(ink->threshold + i, threshold);

    value =
        v_add16(value, v_mulround16(lanes->error, features & VARYING ? lanes->ahead : row->ahead));
    lanes->dot = v_gt16(value, features & MODELLED ? v_subs16(threshold, pull) : threshold);
    lanes->error = v_sub16(value, v_and(lanes->dot, area));
    v_store(ink->error + i, lanes->error);
    if (features & MODELLED)
        v_store(ink->dots + i, lanes->dot);
    if (features & VARYING) {
        lanes->ahead = varying->ahead;
        v_store(ink->weights[0] + i, varying->ahead);
        v_store(ink->weights[1] + i, varying->behind);
    }
    lanes->byte = with_dot(lanes->byte, lanes->dot, advance);
}

HT_INLINE void decide_block(const row_state *row, const step_state *steps,
                            lane_state lanes[VECTORS], ptrdiff_t at, ptrdiff_t advance,
                            int features) {
    HT_UNROLL(1) /* more would outgrow the registers */
    for (int n = 0; n < HT_BLOCK; n++, at += advance)
        UNROLLED (part, VECTORS) {
            decide(row, &lanes[part], at, &steps[n], part, NULL, advance, features);
        }
}

/* Two steps at a time, since they share a look-up. */
HT_INLINE void decide_varying_block(const row_state *row, const step_state *steps,
                                    lane_state lanes[VECTORS], ptrdiff_t at, ptrdiff_t advance,
                                    int features) {
    block_entries entries;
    find_entries(row->ink.tone + at - (advance > 0 ? 0 : (HT_BLOCK - 1) * LANES), &entries);
    HT_UNROLL(1)
    for (int n = 0; n < HT_BLOCK; n += 2, at += 2 * advance) {
        const uint16_t *halves = entries.halves[advance > 0 ? n / 2 : (HT_BLOCK - 1 - n) / 2];
        UNROLLED (part, VECTORS) {
            weights found[2];
            look_up_pair(row->table, halves + part * HT_LANES16, found);
            UNROLLED (later, 2) {
                decide(row, &lanes[part], at + later * advance, &steps[n + later], part,
                       &found[advance > 0 ? later : 1 - later], advance, features);
            }
        }
    }
}

HT_INLINE void scan_toward(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t advance,
                           int features) {
    const row_state row = start_row(d, ink, advance, features);
    const size_t blocks = d->steps / HT_BLOCK;
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    const size_t padding_block = d->padding_step / HT_BLOCK;
    step_state steps[HT_BLOCK];
    start_steps(&row, steps, advance, features);
    lane_state lanes[VECTORS];
    UNROLLED (part, VECTORS) {
        lanes[part] = start_lanes(&row, at + part * HT_LANES16, advance, features);
    }
    for (size_t done = 0, last_block = 0; done < blocks; done++, at += HT_BLOCK * advance) {
        fetch_next_row(d, done);
        const size_t block = advance > 0 ? done : blocks - 1 - done;
        /* The lanes of real pixels change once, in the block where the padding starts. */
        if (done == 0 || block == padding_block || last_block == padding_block)
            mark_real_lanes(d, block, steps, advance);
        last_block = block;
        UNROLLED (part, VECTORS) {
            lanes[part].byte = v_zero();
            if (features & NOISY) {
                const v_int columns = columns_at(d->lane_start, block * HT_BLOCK, part);
                lanes[part].noise = first_noise_round(columns, row.noise_key / HT_BLOCK * HT_BLOCK);
            }
        }
        if (features & VARYING)
            decide_varying_block(&row, steps, lanes, at, advance, features);
        else
            decide_block(&row, steps, lanes, at, advance, features);
        uint16_t *bits = row.ink.bits + block * LANES;
        UNROLLED (part, VECTORS) {
            v_store(bits + part * HT_LANES16, as_byte(lanes[part].byte, advance));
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

HT_INLINE void scan_varying(const ht_diffuser *d, const ht_ink *ink, int features) {
    if (!d->serpentine)
        scan_toward(d, ink, LANES, features | RASTER);
    else if (d->advance > 0)
        scan_toward(d, ink, LANES, features);
    else
        scan_toward(d, ink, -LANES, features);
}

static HT_NOINLINE void varying_pass(const ht_diffuser *d, const ht_ink *ink) {
    if (d->variation == HT_ZHOU_FANG)
        scan_varying(d, ink, VARYING | NOISY);
    else
        scan_varying(d, ink, VARYING);
}

void HT_TIERED(ht_fused_pass)(const ht_diffuser *d, const ht_ink *ink) {
    if (d->variation) {
        varying_pass(d, ink);
        ht_fill_halos(d, ink->weights[0]);
        ht_fill_halos(d, ink->weights[1]);
    } else if (d->modelled) {
        (d->balanced ? balanced_modelled_pass : modelled_pass)(d, ink);
        ht_clear_beyond(d, ink->stripes);
    } else {
        (d->balanced ? balanced_pass : plain_pass)(d, ink);
    }
}

#endif
