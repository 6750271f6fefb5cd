#include "screen/screen.h"

#include "lanes.h"

HT_INLINE v_int coverage16(const uint8_t *coverage, size_t x, uint32_t depth) {
    return depth == 16 ? v_load(coverage + 2 * x)
                       : v_mul16(v_load_u8_as_16(coverage + x), v_set16(257));
}

/* coverage * steps is high * 65535 + (high + low), and that last sum may pass 65535 once more. */
HT_INLINE v_int level16(v_int coverage, v_int threshold, uint32_t levels) {
    if (levels == 2)
        return v_shr_u16(v_gt_u16(coverage, threshold), 15);
    const v_int steps = v_set16((int)levels - 1);
    const v_int high = v_mulhi_u16(coverage, steps), low = v_mul16(coverage, steps);
    const v_int first = v_gt_u16(v_adds_u16(high, low), threshold);
    const v_int second = v_gt_u16(v_subs_u16(high, v_xor(low, v_set16(-1))), threshold);
    return v_sub16(v_sub16(high, first), second);
}

HT_INLINE void screen_step(const ht_screen_run *run, const uint8_t *coverage, size_t cell,
                           uint8_t *to, int packed) {
    for (size_t x = 0; x < HT_SCREEN_STEP; x += HT_VECTOR_BYTES) {
        v_int levels, dots;
        if (run->depth == 8 && run->levels == 2) {
            dots = v_gt8(v_xor(v_load(coverage + x), v_set8(-128)),
                         v_load(run->thresholds8 + cell + x));
            levels = v_sub8(v_zero(), dots);
        } else {
            v_int halves[2];
            for (size_t half = 0, at = x; half < 2; half++, at += HT_LANES16)
                halves[half] = level16(coverage16(coverage, at, run->depth),
                                       v_load(run->thresholds + cell + at), run->levels);
            levels = v_narrow16(halves[0], halves[1]);
            dots = v_sub8(v_zero(), levels);
        }
        if (packed)
            v_store_dots(to + x / 8, dots);
        else
            v_store(to + x, levels);
    }
}

HT_INLINE void screen_run(ht_screen_run run, uint8_t *to, uint32_t depth, uint32_t levels,
                          int packed) {
    run.depth = depth;
    run.levels = levels;
    const size_t advance = HT_SCREEN_STEP % run.period;
    size_t cell = run.phase, left = run.count;
    for (; left >= HT_SCREEN_STEP; left -= HT_SCREEN_STEP) {
        screen_step(&run, run.coverage, cell, to, packed);
        run.coverage += HT_SCREEN_STEP * depth / 8;
        to += packed ? HT_SCREEN_STEP / 8 : HT_SCREEN_STEP;
        cell += advance;
        cell -= cell >= run.period ? run.period : 0;
    }
    if (left) {
        uint8_t coverage[2 * HT_SCREEN_STEP] = {0}, dots[HT_SCREEN_STEP];
        memcpy(coverage, run.coverage, left * depth / 8);
        screen_step(&run, coverage, cell, dots, packed);
        memcpy(to, dots, packed ? (left + 7) / 8 : left);
    }
}

static void to_bytes(const ht_screen_run *run, uint8_t *to) {
    if (run->depth == 16)
        screen_run(*run, to, 16, run->levels, 0);
    else if (run->levels == 2)
        screen_run(*run, to, 8, 2, 0);
    else
        screen_run(*run, to, 8, run->levels, 0);
}

static void to_bits(const ht_screen_run *run, uint8_t *to) {
    if (run->depth == 16)
        screen_run(*run, to, 16, 2, 1);
    else
        screen_run(*run, to, 8, 2, 1);
}

const ht_screen_kernels HT_TIERED(ht_screen_kernels) = {to_bytes, to_bits};
