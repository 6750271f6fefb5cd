/* Output levels of uneven coverage, such as an inkjet's drop sizes. Coverage is first stretched so
 * that the levels are evenly spaced, and the kernels then need not know. */
#ifndef HT_LEVELS_H
#define HT_LEVELS_H

#include "arena.h"
#include "samples.h"

typedef struct ht_levels {
    uint32_t count;
    uint16_t *coverages; /* NULL if they are even */
    uint16_t *by_byte;   /* the stretched value of each 8-bit sample */
    uint16_t *by_word;   /* and of each 16-bit one; NULL if that is not wanted */
} ht_levels;

/* Whether they rise from 0 to 65535, or are NULL. */
int ht_levels_fit(const uint16_t *coverages, uint32_t count);

/* `by_word` takes 128 KB, which a small printer does not have: it is for vector tiers only. */
void ht_levels_lay_out(ht_levels *, const uint16_t *coverages, uint32_t count, int by_word,
                       ht_arena *);
void ht_levels_fill(const ht_levels *, const uint16_t *coverages);

/* How far thresholds must stay from the ends of their range. Unless 65535 divides into whole steps,
 * a stretched level is rounded by up to this many 65535ths of a step, and a more extreme threshold
 * would mix a neighbouring level into an area of exactly that coverage. */
static inline uint16_t ht_levels_slack(const ht_levels *levels) {
    const int rounded = levels->coverages && 65535 % (levels->count - 1) != 0;
    return (uint16_t)(rounded ? levels->count / 2 : 0);
}

/* Stretches a run into the plane `room`, and returns the result. A 16-bit run may be in `room`
 * already. */
ht_run ht_even_out(const ht_levels *, ht_run, size_t count, uint16_t *room);

#endif
