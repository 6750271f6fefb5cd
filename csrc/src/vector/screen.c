#include "tier.h"
#if HT_BUILDS_A_TIER

#include "screen/screen.h"

#include "lanes.h"

enum { FETCH_AHEAD = 2048 }; /* bytes */

/* -1 for a dot. The comparison is signed, so 128 is taken off both sides. */
HT_INLINE v_int dots8(v_int coverage, const int8_t *thresholds8) {
    return v_gt8(v_xor(coverage, v_set8(-128)), v_load(thresholds8));
}

/* For bytes the level is (coverage * steps + 254 - threshold) / 255. That division is done as
 * n / 255 = (n + 1) * 257 >> 16, so `lift` is 255 - threshold. There is no multiply for bytes, so
 * the even and odd ones go through 16-bit lanes separately. */
HT_INLINE v_int levels8(v_int coverage, const int8_t *thresholds8, uint32_t levels) {
    const v_int lift = v_sub8(v_set8(127), v_load(thresholds8));
    const v_int steps = v_set16((int)levels - 1), low = v_set16(255), scale = v_set16(257);
    const v_int even = v_add16(v_mul16(v_and(coverage, low), steps), v_and(lift, low));
    const v_int odd = v_add16(v_mul16(v_shr_u16(coverage, 8), steps), v_shr_u16(lift, 8));
    return v_or(v_mulhi_u16(even, scale), v_shl16(v_mulhi_u16(odd, scale), 8));
}

/* The level is the quotient of coverage * steps by 65535, plus 1 if the remainder is above the
 * threshold. With the product in 16-bit halves, it equals high * 65535 + (high + low). So the level
 * is high, plus 1 if high + low is above the threshold, plus 1 if high + low - 65535 is too. */
HT_INLINE v_int level16(v_int coverage, v_int threshold, uint32_t levels) {
    if (levels == 2)
        return v_shr_u16(v_gt_u16(coverage, threshold), 15);
    const v_int steps = v_set16((int)levels - 1);
    const v_int high = v_mulhi_u16(coverage, steps), low = v_mul16(coverage, steps);
    const v_int first = v_gt_u16(v_adds_u16(high, low), threshold);
    const v_int second = v_gt_u16(v_subs_u16(high, v_xor(low, v_set16(-1))), threshold);
    return v_sub16(v_sub16(high, first), second); /* a true comparison is -1 */
}

/* How many of its cell's limits each pixel is above, a byte each. */
HT_INLINE v_int count_limits(const ht_screen_run *run, const uint8_t *coverage, size_t cell) {
    v_int counts[2] = {v_zero(), v_zero()};
    for (uint32_t level = 0; level + 1 < run->levels; level++, cell += run->limits_apart) {
        if (run->depth == 8) {
            counts[0] = v_sub8(counts[0], dots8(v_load(coverage), run->thresholds8 + cell));
            continue;
        }
        UNROLLED (half, 2) {
            const v_int samples = v_load(coverage + half * HT_VECTOR_BYTES);
            const v_int limits = v_load(run->thresholds + cell + half * HT_LANES16);
            counts[half] = v_sub16(counts[half], v_gt_u16(samples, limits));
        }
    }
    return run->depth == 8 ? counts[0] : v_narrow16(counts[0], counts[1]);
}

/* A vector of output levels, a byte each. */
HT_INLINE v_int screen_vector(const ht_screen_run *run, const uint8_t *coverage, size_t cell) {
    if (run->limits_apart)
        return count_limits(run, coverage, cell);
    if (run->depth == 8)
        return run->levels == 2 ? v_sub8(v_zero(), dots8(v_load(coverage), run->thresholds8 + cell))
                                : levels8(v_load(coverage), run->thresholds8 + cell, run->levels);
    v_int halves[2];
    UNROLLED (half, 2) {
        halves[half] = level16(v_load(coverage + half * HT_VECTOR_BYTES),
                               v_load(run->thresholds + cell + half * HT_LANES16), run->levels);
    }
    return v_narrow16(halves[0], halves[1]);
}

/* HT_SCREEN_STEP pixels, written with `bits` bits each. */
HT_INLINE void screen_step(const ht_screen_run *run, const uint8_t *coverage, size_t cell,
                           uint8_t *to, unsigned bits) {
    enum { COUNT = HT_SCREEN_STEP / HT_VECTOR_BYTES };
    v_int levels[COUNT];
    UNROLLED (n, COUNT) {
        const size_t x = n * HT_VECTOR_BYTES;
        if (bits == 1 && run->depth == 8)
            v_store_dots(to + x / 8, dots8(v_load(coverage + x), run->thresholds8 + cell + x));
        else
            levels[n] = screen_vector(run, coverage + x * run->depth / 8, cell + x);
        if (bits == 1 && run->depth == 16)
            v_store_dots(to + x / 8, v_sub8(v_zero(), levels[n]));
        if (bits == 8)
            v_store(to + x, levels[n]);
    }
    if (bits != 2 && bits != 4)
        return;
    UNROLLED (n, COUNT / 2) {
        levels[n] = v_join_pairs(levels[2 * n], levels[2 * n + 1], (int)bits);
    }
    if (bits == 2)
        levels[0] = v_join_pairs(levels[0], levels[COUNT / 2 - 1], 4);
    memcpy(to, levels, HT_SCREEN_STEP / 8 * bits);
}

HT_INLINE void screen_run(ht_screen_run run, uint8_t *to, uint32_t levels, unsigned bits) {
    run.levels = levels;
    const size_t advance = HT_SCREEN_STEP % run.period;
    size_t cell = run.phase, left = run.count;
    for (; left >= HT_SCREEN_STEP; left -= HT_SCREEN_STEP) {
        ht_prefetch((uintptr_t)run.coverage + FETCH_AHEAD);
        screen_step(&run, run.coverage, cell, to, bits);
        run.coverage += HT_SCREEN_STEP * run.depth / 8;
        to += HT_SCREEN_STEP / 8 * bits;
        cell += advance;
        cell -= cell >= run.period ? run.period : 0;
    }
    if (left) {
        uint8_t coverage[2 * HT_SCREEN_STEP] = {0}, dots[HT_SCREEN_STEP];
        memcpy(coverage, run.coverage, left * run.depth / 8);
        screen_step(&run, coverage, cell, dots, bits);
        memcpy(to, dots, (left * bits + 7) / 8);
    }
}

HT_INLINE void screen_by_limits(ht_screen_run run, uint8_t *to, unsigned bits) {
    if (bits == 2 && run.levels == 3)
        screen_run(run, to, 3, 2);
    else if (bits == 2)
        screen_run(run, to, 4, 2);
    else if (bits == 4)
        screen_run(run, to, run.levels, 4);
    else
        screen_run(run, to, run.levels, 8);
}

/* Each case is compiled with its constants folded in. */
HT_INLINE void screen_depth(ht_screen_run run, uint8_t *to, uint32_t depth, unsigned bits) {
    run.depth = depth;
    /* The clamp changes nothing, but lets the compiler drop the code for two levels. */
    const uint32_t many = run.levels < 3 ? 3 : run.levels;
    if (run.limits_apart)
        screen_by_limits(run, to, bits);
    else if (bits == 1)
        screen_run(run, to, 2, 1);
    else if (run.levels == 2)
        screen_run(run, to, 2, 8);
    else if (bits == 2)
        screen_run(run, to, many, 2);
    else if (bits == 4)
        screen_run(run, to, many, 4);
    else
        screen_run(run, to, many, 8);
}

static void screen(const ht_screen_run *run, uint8_t *to, unsigned bits) {
    if (run->depth == 16)
        screen_depth(*run, to, 16, bits);
    else
        screen_depth(*run, to, 8, bits);
}

static void quads_to_bits(const ht_screen_run runs[4], uint8_t *const to[4]) {
    const size_t count = runs->count, period = runs->period, advance = HT_VECTOR_BYTES % period;
    ht_screen_run rest[4] = {runs[0], runs[1], runs[2], runs[3]};
    uint8_t *rest_to[4] = {to[0], to[1], to[2], to[3]};
    size_t x = 0;
    for (; x + HT_VECTOR_BYTES <= count; x += HT_VECTOR_BYTES) {
        const uint8_t *pixels = runs->coverage + 4 * x;
        UNROLLED (line, 4 * HT_VECTOR_BYTES / 64) {
            ht_prefetch((uintptr_t)pixels + FETCH_AHEAD + 64u * line);
        }
        v_int inks[4];
        v_load_quads(pixels, inks);
        UNROLLED (ink, 4) {
            size_t *cell = &rest[ink].phase;
            v_store_dots(rest_to[ink] + x / 8, dots8(inks[ink], rest[ink].thresholds8 + *cell));
            *cell += advance;
            *cell -= *cell >= period ? period : 0;
        }
    }
    if (x == count)
        return;
    ht_screen_run tail[4];
    uint8_t *tail_to[4];
    UNROLLED (ink, 4) {
        tail[ink] = rest[ink];
        tail[ink].coverage += 4 * x;
        tail[ink].count -= x;
        tail_to[ink] = rest_to[ink] + x / 8;
    }
    ht_screen_kernels_scalar.quads_to_bits(tail, tail_to);
}

/* It undoes each rounding of the stretch in levels.c in turn. The thresholds keep to the slack, so
 * every limit lies between this level and the next. */
static void find_limits(const ht_levels *levels, uint32_t level, const uint16_t *thresholds,
                        size_t count, uint16_t *limits, int8_t *limits8) {
    const uint32_t steps = levels->count - 1, start = levels->coverages[level];
    const uint32_t gap = levels->coverages[level + 1] - start, base = level * 65535;
    const uint32_t reciprocal = UINT32_MAX / steps + 1; /* in Q32, since vectors cannot divide */
    for (size_t x = 0; x < count; x++) {
        const uint32_t last_stretched =
            (uint32_t)((uint64_t)(base + thresholds[x]) * reciprocal >> 32);
        const uint32_t first_fraction_above = (last_stretched + 1) * steps - steps / 2 - base;
        limits[x] = (uint16_t)(start + (first_fraction_above * gap - gap / 2 - 1) / 65535);
    }
    for (size_t x = 0; x < count; x++)
        limits8[x] = ht_narrow_threshold(limits[x]);
}

const ht_screen_kernels HT_TIERED(ht_screen_kernels) = {screen, quads_to_bits, find_limits};

#endif
