#ifndef HT_SCREEN_H
#define HT_SCREEN_H

#include "levels.h"

/* Kernels take this many pixels a step, so each mask row repeats for that many more cells. */
enum { HT_SCREEN_STEP = 64 };

/* With uneven levels, a vector tier works out for each cell the highest coverage that stays at each
 * level. A pixel's level is then the number of those limits that it is above. That is only quick
 * for a few levels. */
enum { HT_MOST_LIMITS = 7 };

/* A dense run of one ink against one row of the mask. */
typedef struct ht_screen_run {
    const uint8_t *coverage;
    size_t count;
    uint32_t depth, levels;
    const uint16_t *thresholds;
    const int8_t *thresholds8; /* on the 8-bit scale, less 128 for signed comparison */
    size_t period, phase;      /* the mask's width, and its column under the first pixel */
    /* Above 0 if the thresholds are limits: a row for each level but the last, this far apart. */
    size_t limits_apart;
} ht_screen_run;

typedef struct ht_screen_kernels {
    /* To `bits` a pixel, as ht_output_bits gives them. */
    void (*screen)(const ht_screen_run *run, uint8_t *to, unsigned bits);
    /* Four 8-bit runs that are interleaved, to two levels. */
    void (*quads_to_bits)(const ht_screen_run runs[4], uint8_t *const to[4]);
    /* From a row of thresholds, to the limits of a level. The scalar tier has none. */
    void (*find_limits)(const ht_levels *, uint32_t level, const uint16_t *thresholds, size_t count,
                        uint16_t *limits, int8_t *limits8);
} ht_screen_kernels;

HT_DECLARE_TIERS(ht_screen_kernels, ht_screen_kernels);

/* A threshold as `thresholds8` holds it. */
static inline int8_t ht_narrow_threshold(uint16_t threshold) {
    return (int8_t)(threshold / 257 - 128);
}

/* Copies the first ink's thresholds for `count` pixels of a page row, starting at `column`. `to`
 * needs room for `count` rounded up to HT_SCREEN_STEP. */
void ht_screen_thresholds(const ht_screen *, size_t row, size_t column, uint16_t *to, size_t count);

#endif
