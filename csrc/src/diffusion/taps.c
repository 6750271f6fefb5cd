#include "diffusion/taps.h"

#include <math.h>

#include "diffusion/diffuser.h"
#include "diffusion/exact.h"

static ht_tap_list list_of(const ht_ink_tap *given, size_t count, const ht_kernel *kernel,
                           uint32_t inks) {
    return (ht_tap_list){given, kernel, given ? count : ht_size_product(kernel->tap_count, inks)};
}

ht_ink_tap ht_tap_at(ht_tap_list list, size_t n) {
    if (list.given)
        return list.given[n];
    const uint32_t ink = (uint32_t)(n / list.kernel->tap_count);
    return (ht_ink_tap){ink, ink, list.kernel->taps[n % list.kernel->tap_count]};
}

int ht_kernel_is(const ht_diffuser_options *options, ht_variation variation) {
    return !options->error_taps && options->kernel->variation == variation;
}

int ht_is_trained(const ht_diffuser_options *options) {
    return ht_kernel_is(options, HT_FINE) && !options->palette;
}

ht_variation ht_variation_of(const ht_diffuser_options *options) {
    const int fixed = options->error_taps || ht_kernel_is(options, HT_BALANCED) ||
                      ht_kernel_is(options, HT_NO_STRIPES) || ht_kernel_is(options, HT_FINE);
    return fixed ? HT_FIXED_WEIGHTS : (ht_variation)options->kernel->variation;
}

static const ht_kernel *fine_for_palette(const ht_diffuser_options *options) {
    /* The trained weights would draw clusters out along the rows. */
    const int has_hysteresis = ht_feedback_gain(options, 0, (ht_ink_tap){0}) != 0;
    if (has_hysteresis)
        return ht_kernel_named("balanced");
    /* Training tries out weights in a kernel of its own. */
    return options->kernel->taps ? options->kernel : ht_kernel_named("fine");
}

/* Where weights vary, only the places of these taps are used. */
static const ht_kernel *kernel_with_taps(const ht_diffuser_options *options) {
    /* A trained diffuser has terms along the row only: it spreads the rest by itself. */
    static const ht_tap two_ahead[] = {{1, 0, 0}, {2, 0, 0}};
    static const ht_kernel along_the_row = {NULL, two_ahead, 2, HT_FIXED_WEIGHTS};
    switch (options->kernel->variation) {
    case HT_ULICHNEY:
        return ht_kernel_named("floyd-steinberg");
    case HT_OSTROMOUKHOV:
    case HT_ZHOU_FANG:
        return ht_kernel_named("sierra-lite");
    case HT_BALANCED:
        return ht_kernel_named("balanced");
    case HT_FINE:
        return ht_is_trained(options) ? &along_the_row : fine_for_palette(options);
    default:
        return options->kernel;
    }
}

ht_tap_list ht_error_taps(const ht_diffuser_options *options) {
    const ht_kernel *kernel = options->error_taps ? NULL : kernel_with_taps(options);
    return list_of(options->error_taps, options->error_tap_count, kernel, options->format.inks);
}

ht_tap_list ht_feedback_taps(const ht_diffuser_options *options) {
    /* A cluster grows more easily along the row than downward, so Levien's halves give stripes. */
    static const ht_tap uneven[] = {{1, 0, 0.4f}, {0, 1, 0.6f}};
    static const ht_kernel without_stripes = {NULL, uneven, 2, HT_FIXED_WEIGHTS};
    const int has_own = ht_kernel_is(options, HT_NO_STRIPES) ||
                        ht_kernel_is(options, HT_BALANCED) || ht_kernel_is(options, HT_FINE);
    return list_of(options->feedback_taps, options->feedback_tap_count,
                   has_own ? &without_stripes : ht_kernel_named("levien"), options->format.inks);
}

float ht_feedback_gain(const ht_diffuser_options *options, uint32_t to, ht_ink_tap tap) {
    const float *matrix = options->hysteresis_matrix;
    if (matrix)
        return matrix[to * options->format.inks + tap.to];
    return to == tap.to ? options->hysteresis : 0;
}

/* An entry of S. */
static float mixing(const ht_diffuser_options *options, uint32_t to, uint32_t from) {
    const float *matrix = options->interference_matrix;
    if (matrix)
        return matrix[to * options->format.inks + from];
    return to == from ? 1 : options->interference;
}

float ht_interference(const ht_diffuser_options *options, uint32_t to, uint32_t from) {
    const float diagonal = mixing(options, to, to);
    return diagonal > 0 ? mixing(options, to, from) / diagonal : NAN;
}

static int16_t ratio_to_q15(float part, float whole) {
    return ht_clamp(ht_round_ratio(part, whole, 15), INT16_MAX);
}

int16_t ht_weight_q15(float weight) { return ratio_to_q15(weight, 1); }

int16_t ht_interference_q15(const ht_diffuser_options *options, uint32_t to, uint32_t from) {
    return ratio_to_q15(mixing(options, to, from), mixing(options, to, to));
}

int ht_passes_all_on(ht_tap_list list, uint32_t ink) {
    float given = 0;
    for (size_t n = 0; n < list.count; n++)
        given += ht_tap_at(list, n).from == ink ? ht_tap_at(list, n).tap.weight : 0;
    return fabsf(given - 1) <= HT_WEIGHT_SLACK;
}
