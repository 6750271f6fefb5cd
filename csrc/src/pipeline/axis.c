#include "pipeline/axis.h"

/* Positions count in 1 / (2 to) of a source pixel, so that every centre is a whole number. The
 * filter's unit is the larger pixel of the two, and it reaches two units each way. */
static int64_t unit(const ht_axis *axis) {
    return 2 * (int64_t)(ht_shrinks(axis) ? axis->from : axis->to);
}

static int64_t centre(const ht_axis *axis, size_t result) {
    return (2 * (int64_t)result + 1) * (int64_t)axis->from;
}

/* Keys' cubic with a = -1/2, in Q16. */
static int64_t cubic(const ht_axis *axis, size_t result, size_t pixel) {
    enum { ONE = 1 << 16 };
    if (axis->crisp)
        return ONE;
    const int64_t offset = (2 * (int64_t)pixel + 1) * (int64_t)axis->to - centre(axis, result);
    const int64_t t = (offset < 0 ? -offset : offset) * ONE / unit(axis);
    const int64_t square = t * t >> 16, cube = square * t >> 16;
    return t < ONE ? (3 * cube - 5 * square) / 2 + ONE : (5 * square - cube) / 2 - 4 * t + 2 * ONE;
}

size_t ht_most_taps(const ht_axis *axis) {
    const uint64_t taps = axis->crisp ? 1 : (2 * (uint64_t)unit(axis) + axis->to - 1) / axis->to;
    return taps < axis->from ? (size_t)taps : axis->from;
}

/* How many of the source's pixels have their centres before a position. */
static size_t pixels_before(const ht_axis *axis, int64_t position) {
    const int64_t to = (int64_t)axis->to, count = position < 0 ? 0 : (position + to - 1) / (2 * to);
    return count < (int64_t)axis->from ? (size_t)count : axis->from;
}

ht_window ht_window_span(const ht_axis *axis, size_t result) {
    const int64_t middle = centre(axis, result), reach = 2 * unit(axis);
    const size_t first =
        axis->crisp ? ht_nearest(axis, result) : pixels_before(axis, middle - reach + 1);
    const size_t end = axis->crisp ? first + 1 : pixels_before(axis, middle + reach);
    return (ht_window){result, first, end, .next = first};
}

ht_window ht_window_open(const ht_axis *axis, size_t result) {
    ht_window window = ht_window_span(axis, result);
    for (size_t pixel = window.first; pixel < window.end; pixel++)
        window.total += cubic(axis, result, pixel);
    return window;
}

/* It is the running sum that is rounded, so the weights add up exactly however many there are. */
int16_t ht_window_next_weight(const ht_axis *axis, ht_window *window) {
    window->passed += cubic(axis, window->result, window->next++);
    const int64_t lifted = window->passed + window->total; /* never negative, to round evenly */
    const int32_t due = (int32_t)((lifted * HT_UNIT + window->total / 2) / window->total) - HT_UNIT;
    const int32_t weight = due - window->given;
    window->given = due;
    return (int16_t)weight;
}
