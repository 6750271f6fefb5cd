/* A family of kernels is a table of functions, defined once in plain C as NAME_scalar and once in
 * src/vector as HT_TIERED(NAME), which the build compiles for each tier. */
#ifndef HT_TIER_H
#define HT_TIER_H

#include "compiler.h"
#include "halftone.h"

#define HT_DECLARE_TIERS(type, name)                                                               \
    extern const type name##_scalar, name##_sse2, name##_avx2, name##_neon, name##_unused

/* A constant, so that a small chip's build drops what only vector tiers use. */
#if defined(HT_HAVE_AVX2) || defined(HT_HAVE_NEON)
#define HT_HAS_VECTOR_TIERS 1
#else
#define HT_HAS_VECTOR_TIERS 0
#endif

/* Arduino compiles every file, with no flags of ours. Those of src/vector are then empty. */
#if defined(HT_BUILD_SSE2) || defined(HT_BUILD_AVX2) || defined(HT_BUILD_NEON)
#define HT_BUILDS_A_TIER 1
#else
#define HT_BUILDS_A_TIER 0
#endif

/* The table for a tier that ht_tier_resolve gave. */
#if defined(HT_HAVE_AVX2)
#define HT_PICK_TIER(name, tier)                                                                   \
    ((tier) == HT_TIER_AVX2 ? &name##_avx2 : (tier) == HT_TIER_SSE2 ? &name##_sse2 : &name##_scalar)
#elif defined(HT_HAVE_NEON)
#define HT_PICK_TIER(name, tier) ((tier) == HT_TIER_NEON ? &name##_neon : &name##_scalar)
#else
#define HT_PICK_TIER(name, tier) ((void)(tier), &name##_scalar)
#endif

#endif
