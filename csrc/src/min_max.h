/* The smaller or larger of two numbers, for each type that needs it. */
#ifndef HT_MIN_MAX_H
#define HT_MIN_MAX_H

#include <stddef.h>
#include <stdint.h>

static inline int32_t ht_min(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t ht_max(int32_t a, int32_t b) { return a > b ? a : b; }

static inline size_t ht_smaller(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t ht_larger(size_t a, size_t b) { return a > b ? a : b; }

static inline float ht_least(float a, float b) { return a < b ? a : b; }
static inline float ht_most(float a, float b) { return a > b ? a : b; }

static inline int ht_within(int value, int low, int high) {
    const int capped = value > high ? high : value;
    return value < low ? low : capped;
}

static inline int16_t ht_saturate(int32_t value) {
    return (int16_t)ht_within(value, INT16_MIN, INT16_MAX);
}

#endif
