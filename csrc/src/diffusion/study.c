/* Checks a diffuser's options, bounds its error, and picks the quickest scan that can run it. */
#include <math.h>
#include <stdlib.h>

#include "diffusion/palette.h"
#include "diffusion/taps.h"

#define MAX_HYSTERESIS 4
#define MAX_RHO 1.4142137f /* the square root of 2, rounded up */
#define HALF_PI 1.5707964f

/* In units of solid ink, of which an int16 holds 4.01. */
#define SIMPLE_LIMIT 3.95f /* sums that stay below this need no saturation */
#define TRIAL_LIMIT 3.5f   /* a bound on the error above this calls for a trial run */

static ht_status check_taps(ht_tap_list list, uint32_t inks) {
    if (list.count > HT_MAX_TAPS)
        return HT_ERROR_TOO_LARGE;
    if (list.count && !list.given && !list.kernel->taps)
        return HT_ERROR_NULL;
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        const ht_tap tap = each.tap;
        if (tap.dy < 0 || (tap.dy == 0 && tap.dx <= 0))
            return HT_ERROR_LOOKS_AHEAD;
        const int weight_fits = fabsf(tap.weight) <= 1; /* and is not NaN */
        const int is_near =
            tap.dy <= HT_MAX_REACH && tap.dx <= HT_MAX_REACH && tap.dx >= -HT_MAX_REACH;
        const int inks_exist = each.to < inks && each.from < inks;
        if (!weight_fits || !is_near || !inks_exist)
            return HT_ERROR_WEIGHT_RANGE;
    }
    return HT_OK;
}

/* Cholesky's test, without the square roots: eliminating a symmetric matrix must meet only positive
 * pivots. It overwrites the matrix. */
static int is_positive_definite(float matrix[HT_MAX_INKS][HT_MAX_INKS], uint32_t size) {
    for (uint32_t k = 0; k < size; k++) {
        if (!(matrix[k][k] > HT_WEIGHT_SLACK))
            return 0;
        for (uint32_t i = k + 1; i < size; i++)
            for (uint32_t j = k + 1; j < size; j++)
                matrix[i][j] -= matrix[i][k] * matrix[k][j] / matrix[k][k];
    }
    return 1;
}

/* Unless S is positive definite, some mix of errors pushes the decisions the wrong way. */
static ht_status check_interference(const ht_diffuser_options *options, ht_diffuser *d) {
    const uint32_t inks = options->format.inks;
    float symmetric[HT_MAX_INKS][HT_MAX_INKS];
    for (uint32_t i = 0; i < inks; i++)
        for (uint32_t j = 0; j < inks; j++) {
            const float entry = ht_interference(options, i, j);
            if (!(fabsf(entry) <= 1))
                return HT_ERROR_INTERFERENCE;
            symmetric[i][j] = (entry + ht_interference(options, j, i)) / 2;
            d->coupled |= i != j && ht_interference_q15(options, i, j);
        }
    if (!is_positive_definite(symmetric, inks))
        return HT_ERROR_INTERFERENCE;
    d->needs_trial |= d->coupled;
    return HT_OK;
}

static void note_reach(ht_diffuser *d, uint32_t to, ht_ink_tap each) {
    const size_t across = (size_t)abs(each.tap.dx), down = (size_t)each.tap.dy;
    d->reach = across > d->reach ? across : d->reach;
    d->depth = down > d->depth ? down : d->depth;
    d->coupled |= to != each.from;
}

static ht_status study_error(const ht_diffuser_options *options, ht_diffuser *d) {
    const ht_tap_list list = ht_error_taps(options);
    float received[HT_MAX_INKS] = {0}, given[HT_MAX_INKS] = {0};
    float magnitude[HT_MAX_INKS] = {0}; /* of the weights received */
    unsigned beside[HT_MAX_INKS] = {0}; /* bit dx is set for each tap along the row */
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        note_reach(d, each.to, each);
        received[each.to] += each.tap.weight;
        given[each.from] += each.tap.weight;
        magnitude[each.to] += fabsf(each.tap.weight);
        if (!each.tap.dy) {
            const int is_repeated = beside[each.to] >> each.tap.dx & 1;
            d->simple &= each.tap.dx <= 2 && !is_repeated;
            beside[each.to] |= 1u << each.tap.dx;
        }
        d->needs_trial |= each.to != each.from;
    }
    /* Error can grow only if some ink receives more than all of it, and some ink gives more. */
    int receives_too_much = 0, gives_too_much = 0;
    for (uint32_t ink = 0; ink < options->format.inks; ink++) {
        receives_too_much |= received[ink] > 1 + HT_WEIGHT_SLACK;
        gives_too_much |= given[ink] > 1 + HT_WEIGHT_SLACK;
        d->needs_trial |= magnitude[ink] > 1 + HT_WEIGHT_SLACK;
    }
    return receives_too_much && gives_too_much ? HT_ERROR_DIVERGES : HT_OK;
}

/* The sums of the magnitudes of an ink's hysteresis weights. */
typedef struct feedback_sums {
    float all, beside;
} feedback_sums;

static feedback_sums study_feedback_taps(const ht_diffuser_options *options, ht_diffuser *d,
                                         uint32_t ink) {
    const ht_tap_list list = ht_feedback_taps(options);
    feedback_sums sums = {0};
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        const float weight = fabsf(ht_feedback_gain(options, ink, each) * each.tap.weight);
        if (weight == 0)
            continue;
        sums.all += weight;
        note_reach(d, ink, each);
        d->feeds_back = d->keeps_dots = 1;
        if (!each.tap.dy) {
            d->simple &= each.tap.dx == 1 && sums.beside == 0;
            sums.beside += weight;
        }
    }
    return sums;
}

/* The most that noise and the stripe correction can move a threshold. */
static float threshold_noise(const ht_diffuser *d) {
    const float edges = d->edge_noise ? (float)(HT_WARM_UP_NOISE + HT_EDGE_NOISE) / HT_ONE : 0;
    const float modulation = d->variation == HT_ZHOU_FANG ? 0.25f : 0;
    const float stripes = d->modelled ? (float)HT_STRIPE_LIMIT / HT_ONE : 0;
    return edges + modulation + stripes;
}

/* The error exceeds 1/2 only by what moves the threshold or enlarges a dot. `spill` is a lone dot's
 * area outside its own cell. HT_AREA_SHARE puts 3/8 of that in the threshold, which leaves 5/8. */
static void bound_error(ht_diffuser *d, feedback_sums feedback, float spill) {
    const float noise = threshold_noise(d);
    float error_bound = noise;
    if (d->balanced) {
        /* Its threshold spans the whole scale, and also cancels the mean of feedback and spill. */
        const float sharpening = d->modelled ? 0 : 0.125f;
        error_bound += 1 + sharpening + feedback.all + spill;
    } else {
        error_bound += 0.5f + feedback.all / 2 + spill * 5 / 8;
    }
    const float largest_sum = error_bound + feedback.beside + noise + spill * 3 / 8;
    d->simple &= largest_sum < SIMPLE_LIMIT;
    d->needs_trial |= error_bound > TRIAL_LIMIT;
}

static ht_status study_feedback_and_rho(const ht_diffuser_options *options, ht_diffuser *d) {
    for (uint32_t ink = 0; ink < options->format.inks; ink++) {
        const feedback_sums feedback = study_feedback_taps(options, d, ink);
        if (!(feedback.all <= MAX_HYSTERESIS + HT_WEIGHT_SLACK))
            return HT_ERROR_HYSTERESIS;
        const float rho = options->rho ? options->rho[ink] : 1;
        if (!(rho >= 1 && rho <= MAX_RHO))
            return HT_ERROR_RHO;
        const float spill = options->rho ? HALF_PI * rho * rho - 1 : 0;
        bound_error(d, feedback, spill);
    }
    return HT_OK;
}

/* Whether each ink passes all of its error to the four nearest pixels, by one tap each. */
static int has_nearest_taps_only(const ht_diffuser_options *options) {
    const ht_tap_list list = ht_error_taps(options);
    unsigned taken[HT_MAX_INKS] = {0}; /* a bit for each place */
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        if (abs(each.tap.dx) > 1 || each.tap.dy > 1)
            return 0;
        const unsigned place = 1u << (3 * each.tap.dy + each.tap.dx);
        if (taken[each.from] & place)
            return 0;
        taken[each.from] |= place;
    }
    for (uint32_t ink = 0; ink < options->format.inks; ink++)
        if (!ht_passes_all_on(list, ink))
            return 0;
    return 1;
}

static size_t count_grays(const ht_diffuser_options *options) {
    const size_t inks = options->format.inks;
    size_t grays = 0;
    for (size_t index = 0; options->palette && index < options->format.levels; index++) {
        const uint16_t *colour = options->palette + index * inks;
        /* Each channel equals the next. */
        grays += memcmp(colour, colour + 1, (inks - 1) * sizeof *colour) == 0;
    }
    return grays;
}

static ht_status check_curves_and_levels(const ht_diffuser_options *options) {
    for (uint32_t ink = 0; options->curves && ink < options->format.inks; ink++)
        if (!ht_curve_fits(options->curves[ink]))
            return HT_ERROR_TONE;
    if (options->rho && !options->palette && options->format.levels != 2)
        return HT_ERROR_COMBINATION;
    if (!ht_levels_fit(options->level_coverages, options->format.levels))
        return HT_ERROR_COVERAGES;
    return HT_OK;
}

static int is_next_or_below(ht_tap tap) { return tap.dx >= 0 && tap.dx + tap.dy == 1; }

/* The rules that halftone.h gives for a palette's hysteresis and printer model. */
static int can_read_colours(const ht_diffuser_options *options, const ht_diffuser *d) {
    const float *rho = options->rho;
    if (options->format.inks != 3)
        return 0;
    const ht_tap_list list = ht_feedback_taps(options);
    for (size_t n = 0; n < list.count && d->feeds_back; n++)
        if (!is_next_or_below(ht_tap_at(list, n).tap))
            return 0;
    const int has_few_colours = options->format.levels <= HT_MAX_OVERLAPPING && !d->caches_choices;
    return !rho || (has_few_colours && rho[0] == rho[1] && rho[0] == rho[2]);
}

static ht_status study_palette(const ht_diffuser_options *options, ht_diffuser *d) {
    if (options->keep_grays && count_grays(options) < 2)
        return HT_ERROR_COMBINATION;
    if (options->cache_choices && (!options->palette || options->format.inks != 3))
        return HT_ERROR_COMBINATION;
    if (!options->palette)
        return HT_OK;
    d->reads_colours = d->feeds_back || options->rho;
    if (d->coupled || options->level_coverages)
        return HT_ERROR_COMBINATION;
    if (d->reads_colours && !can_read_colours(options, d))
        return HT_ERROR_COMBINATION;
    d->quiets_mask &= !d->reads_colours; /* large dots and clusters need all of its noise */
    d->coupled = 1;
    d->needs_trial = 0; /* its error is clamped */
    return HT_OK;
}

/* Picks the quickest scan that can run the job. */
static void choose_scan(const ht_diffuser_options *options, ht_diffuser *d) {
    const int varies_and_reads_dots = d->variation && (d->keeps_dots || d->modelled);
    d->simple &= !d->coupled && !d->needs_trial && !varies_and_reads_dots;
    d->keeps_dots |= d->modelled || !d->simple;
    d->decides_together =
        d->trained && !d->coupled && !options->independent_inks && options->format.inks > 1;
    d->fused = d->simple && !d->feeds_back && d->variation != HT_ULICHNEY &&
               has_nearest_taps_only(options);
    d->reach = d->reach < 2 ? 2 : d->reach; /* the simple scan always reads two errors */
}

ht_status ht_study_options(const ht_diffuser_options *options, ht_diffuser *d) {
    if (!options->kernel && !options->error_taps)
        return HT_ERROR_NULL;
    d->variation = ht_variation_of(options);
    if ((unsigned)d->variation > HT_ZHOU_FANG)
        return HT_ERROR_ARGUMENT;
    d->trained = ht_is_trained(options);
    d->quiets_mask = ht_kernel_is(options, HT_FINE) && !d->trained;
    d->balanced = ht_kernel_is(options, HT_BALANCED) || d->quiets_mask;
    d->reach = d->depth = 1;
    d->simple = 1;
    ht_status status;
    if ((status = check_taps(ht_error_taps(options), options->format.inks)) ||
        (status = check_taps(ht_feedback_taps(options), options->format.inks)) ||
        (status = check_interference(options, d)) || (status = study_error(options, d)) ||
        (status = study_feedback_and_rho(options, d)) ||
        (status = check_curves_and_levels(options)) || (status = study_palette(options, d)))
        return status;
    choose_scan(options, d);
    return HT_OK;
}
