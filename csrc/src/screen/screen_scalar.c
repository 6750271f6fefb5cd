#include "rows.h"
#include "screen/screen.h"

static void to_bytes(const ht_screen_run *shared, uint8_t *to) {
    const ht_screen_run run = *shared;
    for (size_t x = 0, cell = run.phase; x < run.count; x++) {
        const uint32_t coverage = ht_sample16(run.coverage + x * (run.depth / 8), run.depth);
        to[x] = (uint8_t)((coverage * (run.levels - 1) + 65534 - run.thresholds[cell]) / 65535);
        cell = cell + 1 < run.period ? cell + 1 : 0;
    }
}

static void to_bits(const ht_screen_run *shared, uint8_t *to) {
    const ht_screen_run run = *shared;
    const size_t advance = 8 % run.period;
    for (size_t x = 0, cell = run.phase; x < run.count; x += 8) {
        unsigned byte = 0;
        for (size_t bit = 0; bit < 8 && x + bit < run.count; bit++) {
            const uint8_t *sample = run.coverage + (x + bit) * (run.depth / 8);
            byte |= (unsigned)(ht_sample16(sample, run.depth) > run.thresholds[cell + bit])
                    << (7 - bit);
        }
        *to++ = (uint8_t)byte;
        cell += advance;
        cell -= cell >= run.period ? run.period : 0;
    }
}

const ht_screen_kernels ht_screen_kernels_scalar = {to_bytes, to_bits};
