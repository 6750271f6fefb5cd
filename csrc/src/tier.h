/* A family of kernels is a table of functions, defined once in plain C as NAME_scalar and once in
 * src/vector as HT_TIERED(NAME), which the build compiles for each tier. */
#ifndef HT_TIER_H
#define HT_TIER_H

#include "halftone.h"

#define HT_DECLARE_TIERS(type, name)                                                               \
    extern const type name##_scalar, name##_sse2, name##_avx2, name##_neon

/* The table for a tier that ht_tier_resolve gave. */
#if defined(HT_HAVE_AVX2)
#define HT_PICK_TIER(name, tier)                                                                   \
    ((tier) == HT_TIER_AVX2 ? &name##_avx2 : (tier) == HT_TIER_SSE2 ? &name##_sse2 : &name##_scalar)
#elif defined(HT_HAVE_NEON)
#define HT_PICK_TIER(name, tier) ((tier) == HT_TIER_NEON ? &name##_neon : &name##_scalar)
#else
#define HT_PICK_TIER(name, tier) ((void)(tier), &name##_scalar)
#endif

/* For functions whose constant arguments must fold into each caller. */
#define HT_INLINE static inline __attribute__((always_inline))
#define HT_NOINLINE __attribute__((noinline))

/* Takes the lowest set bit out of a word, and gives its place. */
HT_INLINE size_t ht_pop_bit(uint64_t *bits) {
    const size_t place = (size_t)__builtin_ctzll(*bits);
    *bits &= *bits - 1;
    return place;
}

/* A hint, so the address need not be valid. */
HT_INLINE void ht_prefetch(uintptr_t address) { __builtin_prefetch((const void *)address, 0, 2); }

#endif
