#include <math.h>

#include "rules/rules.h"

/* A power law in the share of bare paper, with the exponent that gives the gain at 50%. */
ht_status ht_dot_gain_curve(double percent, double nominal[HT_DOT_GAIN_POINTS],
                            double printed[HT_DOT_GAIN_POINTS]) {
    const int is_in_range = fabs(percent) <= HT_MAX_DOT_GAIN; /* NaN is not */
    if (!is_in_range)
        return HT_ERROR_ARGUMENT;
    const double exponent = -log2(0.5 - percent / 100);
    for (int point = 0; point < HT_DOT_GAIN_POINTS; point++) {
        nominal[point] = point / (HT_DOT_GAIN_POINTS - 1.0);
        printed[point] = 1 - pow(1 - nominal[point], exponent);
    }
    return HT_OK;
}

ht_status ht_undo_dot_gain(double percent, uint16_t *values, uint32_t points) {
    if (!values)
        return HT_ERROR_NULL;
    if (points < 2 || points > HT_FULL_CURVE)
        return HT_ERROR_ARGUMENT;
    double nominal[HT_DOT_GAIN_POINTS], printed[HT_DOT_GAIN_POINTS];
    const ht_status status = ht_dot_gain_curve(percent, nominal, printed);
    if (!status)
        ht_tone_correction((ht_tone_curve){nominal, printed, HT_DOT_GAIN_POINTS}, values, points);
    return status;
}
