/* One direction of the resizing: `from` pixels of the picture become `to` pixels, the "results".
 * All of it is integer arithmetic, so that every CPU finds the same weights. */
#ifndef HT_AXIS_H
#define HT_AXIS_H

#include "pipeline/kernels.h"

typedef struct ht_axis {
    size_t from, to;
    size_t first, count; /* the results that lie on the page */
    size_t page_start;   /* where they begin there */
    int crisp;           /* the nearest pixel, not bicubic */
} ht_axis;

/* The source pixels of one result, and the state of a walk along their weights. */
typedef struct ht_window {
    size_t result;
    size_t first, end, next; /* source pixels */
    int64_t total;           /* of the filter's values at all of them */
    int64_t passed;          /* the same, at those before `next` */
    int32_t weights_given;   /* their sum, which ends at HT_UNIT */
} ht_window;

static inline int ht_shrinks(const ht_axis *axis) { return axis->to < axis->from; }

/* The source pixel under a result's centre. */
static inline size_t ht_nearest(const ht_axis *axis, size_t result) {
    return (size_t)((2 * (uint64_t)result + 1) * axis->from / (2 * (uint64_t)axis->to));
}

/* The most pixels that any window holds. */
size_t ht_most_taps(const ht_axis *);

/* Only `first` and `end` are set, which is quick. */
ht_window ht_window_span(const ht_axis *, size_t result);
ht_window ht_window_open(const ht_axis *, size_t result);

/* The weight of pixel `next`, which then moves on. */
int16_t ht_window_next_weight(const ht_axis *, ht_window *);

#endif
