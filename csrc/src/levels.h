/* Output levels of uneven coverage, such as an inkjet's drop sizes. Coverage is first stretched so
 * that the levels are evenly spaced, and the kernels then need not know. */
#ifndef HT_LEVELS_H
#define HT_LEVELS_H

#include "arena.h"
#include "samples.h"

typedef struct ht_levels {
    uint32_t count;
    uint16_t *coverages; /* NULL if they are even */
    uint16_t *by_byte;
    uint16_t *by_word; /* only on vector tiers: a small printer has no room for it */
} ht_levels;

/* Whether they rise from 0 to 65535, or are NULL. */
int ht_levels_fit(const uint16_t *coverages, uint32_t count);

void ht_levels_lay_out(ht_levels *, const uint16_t *coverages, uint32_t count, ht_tier, ht_arena *);
void ht_levels_fill(const ht_levels *, const uint16_t *coverages);

/* Even levels may fall between two 16-bit values. A level's own coverage then leaves up to this
 * fraction of a step, which must not put a dot. */
static inline uint16_t ht_levels_slack(const ht_levels *levels) {
    return (uint16_t)(levels->coverages && 65535 % (levels->count - 1) ? levels->count / 2 : 0);
}

/* The run on the even scale. It goes to the plane `room`, where a 16-bit run may already lie. */
ht_run ht_even_out(const ht_levels *, ht_run, size_t count, uint16_t *room);

#endif
