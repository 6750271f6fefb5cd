#include "tier.h"

#include <stdlib.h>
#include <string.h>

const char *ht_tier_name(ht_tier tier) {
    static const char *const names[] = {"auto", "scalar", "sse2", "avx2", "neon"};
    return (unsigned)tier <= HT_TIER_NEON ? names[tier] : "unknown";
}

static int available(ht_tier tier) {
#if defined(HT_HAVE_AVX2)
    if (tier == HT_TIER_SSE2 || (tier == HT_TIER_AVX2 && ht_cpu_has_avx2()))
        return 1;
#elif defined(HT_HAVE_NEON)
    if (tier == HT_TIER_NEON)
        return 1;
#endif
    return tier == HT_TIER_SCALAR;
}

/* Caps compare vector widths, so that one setting means the same on x86 and ARM. */
static int vector_bits(ht_tier tier) {
    return tier == HT_TIER_AVX2 ? 256 : tier == HT_TIER_SCALAR ? 0 : 128;
}

static ht_tier tier_named(const char *name) {
    for (ht_tier tier = HT_TIER_SCALAR; tier <= HT_TIER_NEON; tier++)
        if (!strcmp(name, ht_tier_name(tier)))
            return tier;
    return HT_TIER_AUTO;
}

ht_status ht_tier_resolve(ht_tier wanted, ht_tier *tier) {
    if (!tier)
        return HT_ERROR_NULL;
    *tier = wanted;
    if (wanted != HT_TIER_AUTO)
        return available(wanted) ? HT_OK : HT_ERROR_TIER;
#if defined(HT_BARE_METAL)
    const char *setting = NULL;
#else
    const char *setting = getenv("HALFTONE_CPU");
#endif
    const ht_tier cap = setting && *setting ? tier_named(setting) : HT_TIER_AVX2;
    if (cap == HT_TIER_AUTO)
        return HT_ERROR_TIER;
    for (ht_tier candidate = HT_TIER_SCALAR; candidate <= HT_TIER_NEON; candidate++)
        if (available(candidate) && vector_bits(candidate) <= vector_bits(cap))
            *tier = candidate;
    return HT_OK;
}
