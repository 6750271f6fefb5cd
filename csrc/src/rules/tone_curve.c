#include <math.h>

#include "rules/rules.h"

/* The value at `x` of the straight line from point `first` to the next. */
static double on_line(double x, const double *xs, const double *ys, size_t first) {
    if (x == xs[first]) /* the slope may be too steep for a double */
        return ys[first];
    const double slope = (ys[first + 1] - ys[first]) / (xs[first + 1] - xs[first]);
    return slope * (x - xs[first]) + ys[first];
}

double ht_rank_tone(ht_tone_curve curve, size_t rank, size_t cells) {
    const double nominal = ((double)rank + 0.5) / (double)cells;
    size_t below = 0, above = curve.points - 1; /* a binary search for the points on either side */
    while (above - below > 1) {
        const size_t middle = (below + above) / 2;
        if (curve.nominal[middle] <= nominal)
            below = middle;
        else
            above = middle;
    }
    return on_line(nominal, curve.nominal, curve.printed, below);
}

void ht_tone_correction(ht_tone_curve curve, uint16_t *values, uint32_t points) {
    const double step = 1.0 / (points - 1);
    size_t below = 0;
    for (uint32_t point = 1; point + 1 < points; point++) {
        const double wanted = point * step;
        while (below + 2 < curve.points && curve.printed[below + 1] <= wanted)
            below++;
        const double share = on_line(wanted, curve.printed, curve.nominal, below);
        values[point] = (uint16_t)rint(share * 65535);
    }
    /* Paper and solids stay as they are, even if the curve ends flat. */
    values[0] = 0;
    values[points - 1] = 65535;
}

/* By more than the steps of a small mask could. */
static int adds_ink(ht_curve correction) {
    enum { SLACK = 65535 / 512 };
    for (uint32_t point = 0; point < correction.points; point++) {
        const uint32_t wanted = point * 65535u / (correction.points - 1);
        if (correction.values[point] > wanted + SLACK)
            return 1;
    }
    return 0;
}

int ht_pipeline_must_correct(const ht_curve *corrections, uint32_t count, int has_mask,
                             uint32_t levels, int has_ink_limit) {
    /* Thresholds choose only between two neighbouring levels, so they cannot hold a whole curve. */
    if (has_mask && levels > 2)
        return 1;
    /* The limit can hold back only ink that is added before it. */
    for (uint32_t ink = 0; has_ink_limit && ink < count; ink++)
        if (adds_ink(corrections[ink]))
            return 1;
    return 0;
}
