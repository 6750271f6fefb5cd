/* The stages around the scan. stages_scalar.c explains what they work out. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_model.h"
#include "diffusion_weights.h"

/* Bytes are transposed in pairs, so the last round may spill a block past the plane's end. */
HT_INLINE void load_depth(size_t steps, const uint8_t *const starts[LANES], size_t bytes,
                          int16_t *tone) {
    for (size_t step = 0; step < steps; step += 16 / bytes)
        for (size_t lane = 0; lane < LANES; lane += HT_LANES16) {
            v_int words[8];
            load_words(starts + lane, step * bytes, words);
            int16_t *to = tone + step * LANES + lane;
            UNROLLED (n, 8) {
                if (bytes == 2) {
                    v_store(to + n * LANES, to_fixed(words[n]));
                } else {
                    /* HT_ONE is also the mask of a byte that has been shifted into place. */
                    const v_int even = v_shl16(words[n], HT_BYTE_SHIFT);
                    const v_int odd = v_shr_u16(words[n], 8 - HT_BYTE_SHIFT);
                    v_store(to + 2 * n * LANES, v_and(even, v_set16(HT_ONE)));
                    v_store(to + (2 * n + 1) * LANES, v_and(odd, v_set16(HT_ONE)));
                }
            }
        }
}

static void load(const ht_diffuser *d, ht_run run, int16_t *tone) {
    const uint8_t *starts[LANES];
    find_lanes(d, run, starts);
    if (run.depth == 8)
        load_depth(d->steps, starts, 1, tone);
    else
        load_depth(d->steps, starts, 2, tone);
}

/* Sixteen blocks at a time. The last group may be short, and spill into the next lane's bytes: so
 * it goes first, and is then overwritten. */
static void order_bytes(uint8_t *packed, const uint16_t *from, size_t blocks) {
    for (size_t group = (blocks + 15) / 16; group--;)
        for (size_t lane = 0; lane < LANES; lane += HT_LANES16) {
            const uint16_t *bits = from + 16 * group * LANES + lane;
            v_int words[8];
            UNROLLED (n, 8) {
                const size_t block = 16 * group + 2 * (size_t)n;
                const v_int even = block < blocks ? v_load(bits + 2 * n * LANES) : v_zero();
                const v_int odd =
                    block + 1 < blocks ? v_load(bits + (2 * n + 1) * LANES) : v_zero();
                words[n] = v_or(even, v_shl16(odd, 8));
            }
            store_words(packed + lane * blocks + 16 * group, blocks, words);
        }
}

/* Zhou and Fang's noise is made in the same loop, where the CPU would only wait for the table. */
HT_INLINE void look_up_with(const ht_diffuser *d, const ht_ink *shared, const int16_t *shares,
                            uint32_t key, int noisy) {
    const ht_pair_weights *table = d->pair_table;
    const uint16_t *lane_start = d->lane_start;
    const ht_ink ink = *shared;
    block_entries entries;
    for (size_t step = 0, steps = d->steps; step < steps; step += 2) {
        if (step % HT_BLOCK == 0)
            find_entries(shares + step * LANES, &entries);
        UNROLLED (part, VECTORS) {
            weights found[2];
            look_up_pair(table, entries.halves[step % HT_BLOCK / 2] + part * HT_LANES16, found);
            UNROLLED (n, 2) {
                const size_t at = (step + n) * LANES + part * HT_LANES16;
                v_store(ink.weights[0] + at, found[n].ahead);
                v_store(ink.weights[1] + at, found[n].behind);
                if (!noisy)
                    continue;
                const v_int noise = noise_at(columns_at(lane_start, step + n, part), key);
                const v_int shift = v_mulround16(noise, found[n].noise);
                v_store(ink.threshold + at, v_adds16(v_load(ink.threshold + at), shift));
            }
        }
    }
}

static void look_up_weights(const ht_diffuser *d, const ht_ink *ink, const int16_t *shares,
                            uint32_t key) {
    if (d->variation == HT_ZHOU_FANG)
        look_up_with(d, ink, shares, key, 1);
    else
        look_up_with(d, ink, shares, key, 0);
}

static void add_noise(const ht_diffuser *d, int16_t *plane, uint32_t key, int16_t size) {
    const uint16_t *lane_start = d->lane_start;
    for (size_t step = 0, steps = d->steps; step < steps; step++)
        UNROLLED (part, VECTORS) {
            const size_t at = step * LANES + part * HT_LANES16;
            const v_int noise = noise_at(columns_at(lane_start, step, part), key);
            v_store(plane + at, v_adds16(v_load(plane + at), v_mulround16(noise, v_set16(size))));
        }
}

HT_INLINE void balance_with(const ht_diffuser *d, const ht_ink *ink, const int16_t *shares,
                            ht_balance_terms terms) {
    const v_int half = v_set16(HT_ONE / 2);
    const int16_t *tone = ink->tone;
    int16_t *threshold = ink->threshold;
    for (size_t at = 0, end = d->steps * LANES; at < end; at += HT_LANES16) {
        const v_int centred = v_sub16(v_load(shares + at), half);
        const v_int past_bend = v_sub16(centred, clamp16(centred, v_set16(HT_BEND)));
        const v_int noise = v_sub16(v_set16(HT_MIDDLE_NOISE), v_shl16(v_abs16(past_bend), 2));
        v_int sum = v_add16(v_add16(v_set16(HT_MIDDLE_THRESHOLD), past_bend),
                            v_mulround16(centred, v_set16(HT_BALANCE_SLOPE)));
        sum = v_add16(sum, v_mulround16(v_sub16(v_load(threshold + at), half), noise));
        const v_int twice = v_add16(v_load(tone + at), v_load(tone + at));
        if (terms.sharpens) {
            const v_int ridge =
                v_sub16(v_sub16(twice, v_load(tone + at - LANES)), v_load(tone + at + LANES));
            sum = v_sub16(sum, v_shr16(clamp16(ridge, v_set16(HT_MOST_RIDGE)), HT_RIDGE_SHIFT));
        }
        if (terms.offsets) {
            const v_int shadow_depth = v_shl16(v_max16(past_bend, v_zero()), 5);
            const v_int shadow_weight = v_mulround16(shadow_depth, v_set16(terms.shadow));
            const v_int below_top = v_sub16(v_load(threshold + at), v_set16(HT_ONE));
            sum = v_add16(sum, v_mulround16(v_add16(below_top, below_top), shadow_weight));
            const v_int tone_squared = v_mulround16(twice, twice);
            sum = v_adds16(sum, v_mulround16(tone_squared, v_set16(terms.bend)));
            const v_int sloped = v_mulround16(v_shl16(centred, 3), v_set16(terms.slope));
            sum = v_adds16(sum, v_adds16(v_set16(terms.bias), sloped));
        }
        v_store(threshold + at, sum);
    }
}

static void balance(const ht_diffuser *d, const ht_ink *ink, const int16_t *shares,
                    ht_balance_terms terms) {
    if (shares == ink->tone && terms.sharpens && !terms.offsets)
        balance_with(d, ink, ink->tone, (ht_balance_terms){.sharpens = 1});
    else
        balance_with(d, ink, shares, terms);
}

HT_INLINE void model_dots_toward(const ht_diffuser *d, const ht_ink *shared, ptrdiff_t advance) {
    const ht_ink ink = *shared;
    const dot_model model = dot_model_of(shared);
    ptrdiff_t at = advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    v_int stripes_behind[VECTORS];
    UNROLLED (part, VECTORS) {
        stripes_behind[part] = v_load(ink.stripes + at - advance + part * HT_LANES16);
    }
    for (size_t left = d->steps; left; left--, at += advance)
        UNROLLED (part, VECTORS) {
            const ptrdiff_t i = at + part * HT_LANES16;
            const int16_t *above = ink.dots_above + i;
            const dots_above dots = {v_load(above - advance), v_load(above),
                                     v_load(above + advance)};
            const modelled_dot dot =
                model_dot(&model, i, advance, dots, v_load(ink.tone + i), &stripes_behind[part]);
            v_store(ink.area[0] + i, dot.area[0]);
            v_store(ink.area[1] + i, dot.area[1]);
            v_store(ink.pull + i, dot.pull);
            v_store(ink.threshold + i, v_adds16(v_load(ink.threshold + i), dot.raise));
        }
}

static void model_dots(const ht_diffuser *d, const ht_ink *ink) {
    if (d->advance > 0)
        model_dots_toward(d, ink, LANES);
    else
        model_dots_toward(d, ink, -LANES);
}

const ht_stage_kernels HT_TIERED(ht_stage_kernels) = {LANES,
                                                      HT_TIERED(ht_load_levels),
                                                      HT_TIERED(ht_write_levels),
                                                      load,
                                                      order_bytes,
                                                      HT_TIERED(ht_gather),
                                                      add_noise,
                                                      look_up_weights,
                                                      balance,
                                                      model_dots};

#endif
