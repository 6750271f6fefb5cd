#ifndef HT_SCREEN_H
#define HT_SCREEN_H

#include "tier.h"

/* Kernels take this many pixels a step, so each mask row repeats for that many more cells. */
enum { HT_SCREEN_STEP = 64 };

/* A dense run of one ink against one row of the mask. */
typedef struct ht_screen_run {
    const uint8_t *coverage;
    size_t count;
    uint32_t depth, levels;
    const uint16_t *thresholds;
    const int8_t *thresholds8; /* on the 8-bit scale, less 128 for signed comparison */
    size_t period, phase;
} ht_screen_run;

typedef struct ht_screen_kernels {
    void (*to_bytes)(const ht_screen_run *run, uint8_t *to);
    void (*to_bits)(const ht_screen_run *run, uint8_t *to); /* two levels only */
} ht_screen_kernels;

HT_DECLARE_TIERS(ht_screen_kernels, ht_screen_kernels);

#endif
