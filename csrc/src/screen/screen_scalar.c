#include "rows.h"
#include "screen/screen.h"

HT_INLINE void to_levels(const ht_screen_run *shared, uint8_t *to, unsigned bits) {
    const ht_screen_run run = *shared;
    for (size_t x = 0, cell = run.phase; x < run.count;) {
        unsigned byte = 0;
        for (unsigned used = 0; used < 8; used += bits, x++) {
            const uint32_t coverage =
                x < run.count ? ht_sample16(run.coverage + x * (run.depth / 8), run.depth) : 0;
            /* It rounds up if the remainder is above the threshold. */
            const uint32_t level =
                (coverage * (run.levels - 1) + 65534 - run.thresholds[cell]) / 65535;
            byte = byte << bits | level;
            cell = cell + 1 < run.period ? cell + 1 : 0;
        }
        *to++ = (uint8_t)byte;
    }
}

/* Two levels, packed, from samples that are `stride` bytes apart. */
HT_INLINE void spaced_to_bits(const ht_screen_run *shared, uint8_t *to, size_t stride) {
    const ht_screen_run run = *shared;
    const size_t advance = 8 % run.period;
    for (size_t x = 0, cell = run.phase; x < run.count; x += 8) {
        unsigned byte = 0;
        for (size_t bit = 0; bit < 8 && x + bit < run.count; bit++) {
            const uint8_t *sample = run.coverage + (x + bit) * stride;
            const unsigned dot = ht_sample16(sample, run.depth) > run.thresholds[cell + bit];
            byte |= dot << (7 - bit);
        }
        *to++ = (uint8_t)byte;
        cell += advance;
        cell -= cell >= run.period ? run.period : 0;
    }
}

static void screen(const ht_screen_run *run, uint8_t *to, unsigned bits) {
    if (bits == 1)
        spaced_to_bits(run, to, run->depth / 8);
    else if (bits == 8)
        to_levels(run, to, 8);
    else
        to_levels(run, to, bits);
}

static void quads_to_bits(const ht_screen_run runs[4], uint8_t *const to[4]) {
    for (int ink = 0; ink < 4; ink++)
        spaced_to_bits(&runs[ink], to[ink], 4);
}

const ht_screen_kernels ht_screen_kernels_scalar = {screen, quads_to_bits, NULL};
