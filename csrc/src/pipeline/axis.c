/* Positions are measured so that every centre is a whole number: a source pixel is 2 * `to` wide,
 * and a result 2 * `from`. */
#include "pipeline/axis.h"

enum { ONE = 1 << 16 }; /* for the filter's distances and values */

static int64_t pixel_centre(const ht_axis *axis, size_t pixel) {
    return (2 * (int64_t)pixel + 1) * (int64_t)axis->to;
}

static int64_t result_centre(const ht_axis *axis, size_t result) {
    return (2 * (int64_t)result + 1) * (int64_t)axis->from;
}

/* The filter is scaled to the wider of the two kinds of pixel. */
static int64_t filter_unit(const ht_axis *axis) {
    return 2 * (int64_t)(ht_shrinks(axis) ? axis->from : axis->to);
}

static int64_t filter_reach(const ht_axis *axis) { return HT_CUBIC_TAPS / 2 * filter_unit(axis); }

/* Keys' cubic convolution (1981) with a = -1/2, the Catmull-Rom spline, at a distance of 0 to 2. */
static int64_t cubic(int64_t distance) {
    const int64_t square = distance * distance >> 16;
    const int64_t cube = square * distance >> 16;
    if (distance < ONE)
        return (3 * cube - 5 * square) / 2 + ONE;
    return (5 * square - cube) / 2 - 4 * distance + 2 * ONE;
}

static int64_t filter_value(const ht_axis *axis, size_t result, size_t pixel) {
    if (axis->crisp)
        return ONE;
    const int64_t offset = pixel_centre(axis, pixel) - result_centre(axis, result);
    const int64_t distance = offset < 0 ? -offset : offset;
    return cubic(distance * ONE / filter_unit(axis));
}

size_t ht_most_taps(const ht_axis *axis) {
    if (axis->crisp)
        return 1;
    const int64_t filter_width = 2 * filter_reach(axis), pixel_width = 2 * (int64_t)axis->to;
    const int64_t taps = (filter_width + pixel_width - 1) / pixel_width;
    return taps < (int64_t)axis->from ? (size_t)taps : axis->from;
}

/* How many of the source's pixels have their centres before a position. */
static size_t pixels_before(const ht_axis *axis, int64_t position) {
    if (position < 0)
        return 0;
    const int64_t half_pixel = (int64_t)axis->to;
    const int64_t count = (position + half_pixel - 1) / (2 * half_pixel);
    return count < (int64_t)axis->from ? (size_t)count : axis->from;
}

ht_window ht_window_span(const ht_axis *axis, size_t result) {
    ht_window window = {.result = result};
    if (axis->crisp) {
        window.first = ht_nearest(axis, result);
        window.end = window.first + 1;
    } else { /* the filter is 0 at its very ends, so pixels there are left out */
        const int64_t centre = result_centre(axis, result);
        window.first = pixels_before(axis, centre - filter_reach(axis) + 1);
        window.end = pixels_before(axis, centre + filter_reach(axis));
    }
    window.next = window.first;
    return window;
}

ht_window ht_window_open(const ht_axis *axis, size_t result) {
    ht_window window = ht_window_span(axis, result);
    for (size_t pixel = window.first; pixel < window.end; pixel++)
        window.total += filter_value(axis, result, pixel);
    return window;
}

/* It is the running sum that is rounded, so the weights add up exactly however many there are. */
int16_t ht_window_next_weight(const ht_axis *axis, ht_window *window) {
    window->passed += filter_value(axis, window->result, window->next);
    window->next++;
    /* The sum can be negative, and division rounds toward 0. So add one whole, and take it off. */
    const int64_t positive = window->passed + window->total;
    const int64_t rounded = (positive * HT_UNIT + window->total / 2) / window->total;
    const int32_t sum = (int32_t)rounded - HT_UNIT;
    const int32_t weight = sum - window->weights_given;
    window->weights_given = sum;
    return (int16_t)weight;
}
