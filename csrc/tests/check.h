/* What every C test shares: assertions, seeded numbers, guarded buffers and the tiers. */
#ifndef HT_CHECK_H
#define HT_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "halftone.h"

#define CHECK(condition)                                                                           \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), abort()))

static inline int tier_available(ht_tier tier) { return ht_tier_resolve(tier, &tier) == HT_OK; }

/* Scalar first, so that it can serve as the reference. */
#define FOR_EACH_TIER(tier)                                                                        \
    for (ht_tier tier = HT_TIER_SCALAR; tier <= HT_TIER_NEON; tier++)                              \
        if (tier_available(tier))

static inline uint32_t random_below(uint32_t limit) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((state >> 32) * limit >> 32);
}

enum { GUARD = 67, GUARD_BYTE = 0xA5 }; /* an odd count, to misalign the buffer */

static inline uint8_t *guarded_new(size_t bytes) {
    uint8_t *block = malloc(bytes + 2 * GUARD);
    CHECK(block);
    memset(block, GUARD_BYTE, bytes + 2 * GUARD);
    return block + GUARD;
}

static inline void guarded_free(uint8_t *buffer, size_t bytes) {
    for (size_t i = 0; i < GUARD; i++)
        CHECK((buffer - GUARD)[i] == GUARD_BYTE && buffer[bytes + i] == GUARD_BYTE);
    free(buffer - GUARD);
}

/* One output sample, read the way the header describes. */
static inline unsigned level_at(const ht_format *format, const ht_target *target, size_t y,
                                size_t x, uint32_t ink) {
    const uint8_t *row =
        target->data + (ptrdiff_t)y * target->row_stride + (ptrdiff_t)ink * target->ink_stride;
    if (!format->packed)
        return row[(ptrdiff_t)x * target->pixel_stride];
    unsigned bits = 1;
    while (1u << bits < format->levels)
        bits *= 2;
    return row[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1u << bits) - 1);
}

static inline void random_coverages(uint16_t *coverages, uint32_t levels) {
    const uint32_t step = 65535 / (levels - 1);
    for (uint32_t level = 0; level < levels; level++)
        coverages[level] = (uint16_t)(level ? level * step - random_below(step - 1) : 0);
    coverages[levels - 1] = 65535;
}

#endif
