/* The scan of HT_FINE, and the spreading of its error to the rows below. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_fine.h"

/* Block -1 is the last one of the lane before, and the block past the end is the first one of the
 * lane after. */
HT_INLINE lane_settings block_settings(const ht_fine_ink *fine, ptrdiff_t blocks, ptrdiff_t block,
                                       int part) {
    ptrdiff_t at = block * LANES;
    if (block < 0)
        at = (blocks - 1) * LANES - 1;
    else if (block == blocks)
        at = 1;
    return settings_of(fine, v_load(fine->classes + at + part * HT_LANES16));
}

/* All that the scan carries from a pixel to the next. */
typedef struct scan_state {
    v_int from_last, from_before, next_from_before, dot;
} scan_state;

HT_INLINE void give_ahead(scan_state *state, v_int error, const v_int weights[2]) {
    state->from_last = v_mulround16(error, weights[0]);
    state->from_before = state->next_from_before;
    state->next_from_before = v_mulround16(error, weights[1]);
}

HT_INLINE void fetch_ahead(const ht_fine_ink *fine, ptrdiff_t blocks, ptrdiff_t block, int part,
                           v_int weights[2]) {
    const lane_settings settings = block_settings(fine, blocks, block, part);
    weights[0] = setting(&settings, HT_FINE_AHEAD);
    weights[1] = setting(&settings, HT_FINE_AHEAD + 1);
}

/* Gives the error. */
HT_INLINE v_int decide(const ht_ink *ink, ptrdiff_t at, scan_state *state, int features) {
    const v_int received = v_adds16(v_load(ink->value + at), state->from_before);
    const v_int value = v_max16(v_adds16(received, state->from_last), v_set16(HT_FINE_LOWEST));
    v_int threshold = v_load(ink->threshold + at), area = v_set16(HT_ONE);
    if (features & PULLS)
        threshold = v_subs16(threshold, v_and(state->dot, v_load(ink->pull + at)));
    if (features & MODELLED)
        area = v_select(state->dot, v_load(ink->area[1] + at), v_load(ink->area[0] + at));
    state->dot = v_gt16(value, threshold);
    return v_subs16(value, v_and(state->dot, area));
}

HT_INLINE int scan_with(const ht_diffuser *d, const ht_ink *shared, int rerun, int features,
                        ptrdiff_t direction) {
    const ht_ink ink = *shared;
    const ht_fine_ink fine = *ink.fine;
    const ptrdiff_t blocks = (ptrdiff_t)d->steps / HT_BLOCK, advance = direction * LANES;
    ptrdiff_t block = direction > 0 ? 0 : blocks - 1;
    ptrdiff_t step = direction > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    scan_state states[VECTORS];
    v_int weights[VECTORS][2];
    UNROLLED (part, VECTORS) {
        const ptrdiff_t last = step + part * HT_LANES16 - advance;
        states[part].next_from_before = v_zero();
        states[part].dot = features & PULLS ? v_load(ink.dots + last) : v_zero();
        fetch_ahead(&fine, blocks, block - direction, part, weights[part]);
        give_ahead(&states[part], v_load(ink.error + last - advance), weights[part]);
        give_ahead(&states[part], v_load(ink.error + last), weights[part]);
    }
    for (ptrdiff_t done = 0; done < blocks; done++, block += direction) {
        fetch_next_row(d, (size_t)done);
        v_int byte[VECTORS] = {v_zero(), v_zero()}, changed = v_zero();
        UNROLLED (part, VECTORS) {
            fetch_ahead(&fine, blocks, block, part, weights[part]);
        }
        UNROLLED (n, HT_BLOCK) {
            UNROLLED (part, VECTORS) {
                const ptrdiff_t at = step + part * HT_LANES16;
                const v_int error = decide(&ink, at, &states[part], features);
                const v_int dot = states[part].dot;
                give_ahead(&states[part], error, weights[part]);
                /* The last two errors and the last dot are all that the next block reads. */
                if (n >= HT_BLOCK - 2)
                    changed = v_or(changed, v_xor(error, v_load(ink.error + at)));
                if (n == HT_BLOCK - 1 && features & PULLS)
                    changed = v_or(changed, v_xor(dot, v_load(ink.dots + at)));
                v_store(ink.error + at, error);
                if (features & PULLS)
                    v_store(ink.dots + at, dot);
                byte[part] = with_dot(byte[part], dot, advance);
            }
            step += advance;
        }
        UNROLLED (part, VECTORS) {
            v_store(ink.bits + block * LANES + part * HT_LANES16, as_byte(byte[part], advance));
        }
        if (rerun && !v_any(changed))
            return 1;
    }
    return 0;
}

HT_INLINE int scan_either_way(const ht_diffuser *d, const ht_ink *ink, int rerun, int features) {
    return d->advance > 0 ? scan_with(d, ink, rerun, features, 1)
                          : scan_with(d, ink, rerun, features, -1);
}

int HT_TIERED(ht_fine_pass)(const ht_diffuser *d, const ht_ink *ink, uint32_t count, int rerun) {
    (void)count;
    if (d->modelled)
        return scan_either_way(d, ink, rerun, MODELLED);
    return d->feeds_back ? scan_either_way(d, ink, rerun, FEEDS_BACK)
                         : scan_either_way(d, ink, rerun, 0);
}

static void fill_weights(const ht_diffuser *d, const ht_ink *ink) {
    const ptrdiff_t blocks = (ptrdiff_t)d->steps / HT_BLOCK;
    for (ptrdiff_t block = 0; block < blocks; block++)
        UNROLLED (part, VECTORS) {
            v_int weights[2];
            fetch_ahead(ink->fine, blocks, block, part, weights);
            UNROLLED (n, HT_BLOCK) {
                const ptrdiff_t at = (block * HT_BLOCK + n) * LANES + part * HT_LANES16;
                v_store(ink->weights[0] + at, weights[0]);
                v_store(ink->weights[1] + at, weights[1]);
            }
        }
}

enum { TAPS_A_ROW = 5, SIDE_TAPS = TAPS_A_ROW / 2 };

/* One row below, for `count` steps from the left. `partial_sums` holds the sums of the four pixels
 * that have had some of their shares. Each step completes the sum that lies two steps back, and
 * stores it on top of `base`, if there is one. The first `skipped` sums would fall before the halo.
 */
HT_INLINE void give_to_row(v_int partial_sums[4], const int16_t *errors,
                           const v_int weights[TAPS_A_ROW], int count, int skipped,
                           const int16_t *base, int16_t *to) {
    UNROLLED (n, count) {
        const v_int error = v_load(errors + n * LANES);
        const ptrdiff_t back = (n - SIDE_TAPS) * LANES;
        const v_int complete = v_add16(partial_sums[0], v_mulround16(error, weights[0]));
        UNROLLED (tap, 3) {
            partial_sums[tap] =
                v_add16(partial_sums[tap + 1], v_mulround16(error, weights[tap + 1]));
        }
        partial_sums[3] = v_mulround16(error, weights[4]);
        if (n >= skipped)
            v_store(to + back, base ? v_add16(complete, v_load(base + back)) : complete);
    }
}

typedef struct spreading {
    ht_fine_ink fine;
    const int16_t *error;
    int16_t *value;
    ptrdiff_t blocks, direction;
    v_int partial_sums[VECTORS][2][4];
} spreading;

HT_INLINE void spread_steps(spreading *s, ptrdiff_t block, ptrdiff_t step, int count, int skipped) {
    UNROLLED (part, VECTORS) {
        const lane_settings settings = block_settings(&s->fine, s->blocks, block, part);
        const ptrdiff_t at = step * LANES + part * HT_LANES16;
        int16_t *far_error = s->fine.far_error + at;
        UNROLLED (far, 2) {
            const int middle = (far ? HT_FINE_FAR_BELOW : HT_FINE_BELOW) + SIDE_TAPS;
            v_int weights[TAPS_A_ROW];
            UNROLLED (tap, TAPS_A_ROW) {
                weights[tap] = setting(&settings, middle + (tap - SIDE_TAPS) * (int)s->direction);
            }
            give_to_row(s->partial_sums[part][far], s->error + at, weights, count, skipped,
                        far ? NULL : far_error, far ? far_error : s->value + at);
        }
    }
}

HT_INLINE void spread_toward(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t direction) {
    spreading s = {*ink->fine, ink->error,    ink->value, (ptrdiff_t)d->steps / HT_BLOCK,
                   direction,  {{{v_zero()}}}};
    spread_steps(&s, -1, -SIDE_TAPS, SIDE_TAPS, SIDE_TAPS);
    for (ptrdiff_t block = 0; block < s.blocks; block++)
        spread_steps(&s, block, block * HT_BLOCK, HT_BLOCK, 0);
    spread_steps(&s, s.blocks, s.blocks * HT_BLOCK, SIDE_TAPS, 0);
}

static void spread(const ht_diffuser *d, const ht_ink *ink) {
    if (d->advance > 0)
        spread_toward(d, ink, 1);
    else
        spread_toward(d, ink, -1);
}

const ht_fine_kernels HT_TIERED(ht_fine_kernels) = {HT_TIERED(ht_prepare_fine), fill_weights,
                                                    spread, HT_TIERED(ht_fill_fade),
                                                    HT_TIERED(ht_fill_push)};

#endif
