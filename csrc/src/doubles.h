/* Coverage as doubles, which is NumPy's usual type. It is apart from samples.h, so that programs
 * for small CPUs link no double arithmetic. Not part of the public interface. */
#ifndef HT_DOUBLES_H
#define HT_DOUBLES_H

#include <string.h>

#include "tier.h"

typedef struct ht_double_kernels {
    int (*round)(uint16_t *run, const double *shares, size_t count);
} ht_double_kernels;

HT_DECLARE_TIERS(ht_double_kernels, ht_double_kernels);

/* Gives 0 if a share was outside 0..1, or NaN. Adding 2^52 leaves the rounded sample in the low
 * bits. There are no branches, so the compiler makes each tier's vectors of it. */
HT_INLINE int ht_round_each_double(uint16_t *restrict run, const double *restrict shares,
                                   size_t count) {
    const uint64_t one = 0x3FF0000000000000; /* the bits of 1.0 */
    uint64_t outside = 0;                    /* only its sign bit counts */
    for (size_t x = 0; x < count; x++) {
        const double share = shares[x] + 0.0; /* -0 becomes 0 */
        const double scaled = share * 65535, rounded = scaled + 0x1p52;
        uint64_t share_bits, rounded_bits;
        memcpy(&share_bits, &share, sizeof share);
        memcpy(&rounded_bits, &rounded, sizeof rounded);
        /* A negative share has its own sign bit set. One above 1, or NaN, sets the difference's. */
        outside |= share_bits | (one - share_bits);
        run[x] = (uint16_t)rounded_bits;
    }
    return !(outside >> 63);
}

ht_status ht_round_doubles(ht_tier, uint16_t *run, const double *shares, size_t count);

#endif
