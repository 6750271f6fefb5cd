/* Products and ratios of floats, rounded to integers without a rounding on the way. Halves go away
 * from zero. */
#ifndef HT_EXACT_H
#define HT_EXACT_H

#include <stdint.h>
#include <string.h>

/* A finite float's size is digits * 2^power. */
typedef struct ht_parts {
    uint64_t digits;
    int power, sign;
} ht_parts;

static inline ht_parts ht_parts_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int exponent = (int)(bits >> 23 & 255);
    return (ht_parts){(bits & 0x7FFFFF) | (exponent ? 0x800000 : 0),
                      (exponent ? exponent : 1) - 150, bits >> 31 ? -1 : 1};
}

/* a * b * scale, for a scale under 2^15 and a result under 2^23. */
static inline int ht_round_product(float a, float b, uint32_t scale) {
    const ht_parts first = ht_parts_of(a), second = ht_parts_of(b);
    const int halves_shift = -(first.power + second.power) - 1;
    if (halves_shift < 0 || halves_shift > 63)
        return 0;
    const uint64_t halves = first.digits * second.digits * scale >> halves_shift;
    return first.sign * second.sign * (int)((halves + 1) / 2);
}

/* 2^bits * part / whole, where the whole is above 0 and no smaller than the part. */
static inline int ht_round_ratio(float part, float whole, int bits) {
    const ht_parts above = ht_parts_of(part), below = ht_parts_of(whole);
    const int shift = above.power - below.power + bits + 1;
    if (shift < -24 || shift > 39)
        return 0;
    const uint64_t halves = shift < 0 ? above.digits / (below.digits << -shift)
                                      : (above.digits << shift) / below.digits;
    return above.sign * (int)((halves + 1) / 2);
}

#endif
