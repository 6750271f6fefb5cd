/* Products and ratios of floats, rounded to integers without a rounding on the way. Halves go away
 * from zero. */
#ifndef HT_EXACT_H
#define HT_EXACT_H

#include <stdint.h>
#include <string.h>

/* The fields of an IEEE 754 float. */
enum { HT_FRACTION_BITS = 23, HT_EXPONENT_BIAS = 127 };

/* A finite float is sign * digits * 2^power. */
typedef struct ht_parts {
    uint64_t digits;
    int power, sign;
} ht_parts;

static inline ht_parts ht_parts_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    const uint32_t leading_one = (uint32_t)1 << HT_FRACTION_BITS;
    const uint32_t fraction = bits & (leading_one - 1);
    const int exponent = (int)(bits >> HT_FRACTION_BITS & 255);
    const int is_subnormal = exponent == 0;
    return (ht_parts){
        .digits = is_subnormal ? fraction : leading_one | fraction,
        .power = (is_subnormal ? 1 : exponent) - HT_EXPONENT_BIAS - HT_FRACTION_BITS,
        .sign = bits >> 31 ? -1 : 1,
    };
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
    if (shift < -24 || shift > 39) /* digits have 24 bits: it would round to 0, or overflow */
        return 0;
    const uint64_t halves = shift < 0 ? above.digits / (below.digits << -shift)
                                      : (above.digits << shift) / below.digits;
    return above.sign * (int)((halves + 1) / 2);
}

#endif
