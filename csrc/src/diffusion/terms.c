/* From the caller's taps and matrices to checked fixed-point terms. It uses no doubles, which a
 * microcontroller would have to link routines for. */
#include <math.h>
#include <stdlib.h>

#include "diffusion/exact.h"
#include "diffusion/palette.h"

#define SLACK 1e-4f /* for weights that were rounded on the way here */
#define MAX_HYSTERESIS 4
#define MAX_RHO 1.4142137f /* the square root of 2, rounded up */
#define HALF_PI 1.5707964f

/* In units of solid ink, of which an int16 holds 4.01. */
#define SIMPLE_LIMIT 3.95f /* sums that stay below this need no saturation */
#define TRIAL_LIMIT 3.5f   /* a bound on the error above this calls for a trial run */

/* Either a list of the caller's, or one kernel repeated for each ink. */
typedef struct tap_list {
    const ht_ink_tap *given;
    const ht_kernel *kernel;
    size_t count;
} tap_list;

static tap_list list_of(const ht_ink_tap *given, size_t count, const ht_kernel *kernel,
                        uint32_t inks) {
    return (tap_list){given, kernel, given ? count : ht_size_product(kernel->tap_count, inks)};
}

static ht_ink_tap tap_at(tap_list list, size_t n) {
    if (list.given)
        return list.given[n];
    const uint32_t ink = (uint32_t)(n / list.kernel->tap_count);
    return (ht_ink_tap){ink, ink, list.kernel->taps[n % list.kernel->tap_count]};
}

static int is_kind(const ht_diffuser_options *options, ht_variation variation) {
    return !options->error_taps && options->kernel->variation == variation;
}

/* A palette has no tones to class, so there HT_FINE is HT_BALANCED with other taps. */
static int is_trained(const ht_diffuser_options *options) {
    return is_kind(options, HT_FINE) && !options->palette;
}

/* How the weights vary. Some kinds of kernel differ in other ways, and have fixed weights. */
static ht_variation variation_of(const ht_diffuser_options *options) {
    const int fixed = options->error_taps || is_kind(options, HT_BALANCED) ||
                      is_kind(options, HT_NO_STRIPES) || is_kind(options, HT_FINE);
    return fixed ? HT_FIXED_WEIGHTS : (ht_variation)options->kernel->variation;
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
        return is_trained(options) ? &along_the_row : ht_kernel_named("fine");
    default:
        return options->kernel;
    }
}

static tap_list error_taps(const ht_diffuser_options *options) {
    const ht_kernel *kernel = options->error_taps ? NULL : kernel_with_taps(options);
    return list_of(options->error_taps, options->error_tap_count, kernel, options->format.inks);
}

static tap_list feedback_taps(const ht_diffuser_options *options) {
    /* A cluster grows more easily along the row than downward, so Levien's halves give stripes. */
    static const ht_tap uneven[] = {{1, 0, 0.4f}, {0, 1, 0.6f}};
    static const ht_kernel without_stripes = {NULL, uneven, 2, HT_FIXED_WEIGHTS};
    const int has_own = is_kind(options, HT_NO_STRIPES) || is_kind(options, HT_BALANCED) ||
                        is_kind(options, HT_FINE);
    return list_of(options->feedback_taps, options->feedback_tap_count,
                   has_own ? &without_stripes : ht_kernel_named("levien"), options->format.inks);
}

/* The entry of H that an entry of A is multiplied by. */
static float feedback_gain(const ht_diffuser_options *options, uint32_t to, ht_ink_tap tap) {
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

/* An entry of S over its row's diagonal: scaling a row leaves its decision alone. */
static float interference(const ht_diffuser_options *options, uint32_t to, uint32_t from) {
    const float diagonal = mixing(options, to, to);
    return diagonal > 0 ? mixing(options, to, from) / diagonal : NAN;
}

static int16_t ratio_to_q15(float part, float whole) {
    return ht_clamp(ht_round_ratio(part, whole, 15), INT16_MAX);
}

static int16_t to_q15(float weight) { return ratio_to_q15(weight, 1); }

static int16_t interference_q15(const ht_diffuser_options *options, uint32_t to, uint32_t from) {
    return ratio_to_q15(mixing(options, to, from), mixing(options, to, to));
}

static ht_status check_taps(tap_list list, uint32_t inks) {
    if (list.count > HT_MAX_TAPS)
        return HT_ERROR_TOO_LARGE;
    if (list.count && !list.given && !list.kernel->taps)
        return HT_ERROR_NULL;
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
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
        if (!(matrix[k][k] > SLACK))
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
            const float entry = interference(options, i, j);
            if (!(fabsf(entry) <= 1))
                return HT_ERROR_INTERFERENCE;
            symmetric[i][j] = (entry + interference(options, j, i)) / 2;
            d->coupled |= i != j && interference_q15(options, i, j);
        }
    if (!is_positive_definite(symmetric, inks))
        return HT_ERROR_INTERFERENCE;
    d->needs_trial |= d->coupled;
    return HT_OK;
}

static int passes_all_on(tap_list list, uint32_t ink) {
    float given = 0;
    for (size_t n = 0; n < list.count; n++)
        given += tap_at(list, n).from == ink ? tap_at(list, n).tap.weight : 0;
    return fabsf(given - 1) <= SLACK;
}

static void note_reach(ht_diffuser *d, uint32_t to, ht_ink_tap each) {
    const size_t across = (size_t)abs(each.tap.dx), down = (size_t)each.tap.dy;
    d->reach = across > d->reach ? across : d->reach;
    d->depth = down > d->depth ? down : d->depth;
    d->coupled |= to != each.from;
}

static ht_status study_error(const ht_diffuser_options *options, ht_diffuser *d) {
    const tap_list list = error_taps(options);
    float received[HT_MAX_INKS] = {0}, given[HT_MAX_INKS] = {0};
    float magnitude[HT_MAX_INKS] = {0}; /* of the weights received */
    unsigned beside[HT_MAX_INKS] = {0}; /* bit dx is set for each tap along the row */
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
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
        receives_too_much |= received[ink] > 1 + SLACK;
        gives_too_much |= given[ink] > 1 + SLACK;
        d->needs_trial |= magnitude[ink] > 1 + SLACK;
    }
    return receives_too_much && gives_too_much ? HT_ERROR_DIVERGES : HT_OK;
}

/* The sums of the magnitudes of an ink's hysteresis weights. */
typedef struct feedback_sums {
    float all, beside;
} feedback_sums;

static feedback_sums study_feedback_taps(const ht_diffuser_options *options, ht_diffuser *d,
                                         uint32_t ink) {
    const tap_list list = feedback_taps(options);
    feedback_sums sums = {0};
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        const float weight = fabsf(feedback_gain(options, ink, each) * each.tap.weight);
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
        if (!(feedback.all <= MAX_HYSTERESIS + SLACK))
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
    const tap_list list = error_taps(options);
    unsigned taken[HT_MAX_INKS] = {0}; /* a bit for each place */
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        if (abs(each.tap.dx) > 1 || each.tap.dy > 1)
            return 0;
        const unsigned place = 1u << (3 * each.tap.dy + each.tap.dx);
        if (taken[each.from] & place)
            return 0;
        taken[each.from] |= place;
    }
    for (uint32_t ink = 0; ink < options->format.inks; ink++)
        if (!passes_all_on(list, ink))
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
    const tap_list list = feedback_taps(options);
    for (size_t n = 0; n < list.count && d->feeds_back; n++)
        if (!is_next_or_below(tap_at(list, n).tap))
            return 0;
    const int has_few_colours = options->format.levels <= HT_MAX_OVERLAPPING && !d->caches_choices;
    return !rho || (has_few_colours && rho[0] == rho[1] && rho[0] == rho[2]);
}

int16_t ht_palette_pull(const ht_diffuser_options *options, uint32_t channel, int dy) {
    enum { ONE_IN_Q13 = 1 << 13 };
    const tap_list list = feedback_taps(options);
    int32_t sum = 0;
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        const float gain = feedback_gain(options, channel, each);
        if (each.tap.dy == dy && gain * each.tap.weight != 0)
            sum += ht_round_product(gain, each.tap.weight, ONE_IN_Q13);
    }
    return ht_clamp(sum, INT16_MAX);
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
    d->quiets_mask &= !options->rho; /* large dots need all of its noise */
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
    d->variation = variation_of(options);
    if ((unsigned)d->variation > HT_ZHOU_FANG)
        return HT_ERROR_ARGUMENT;
    d->trained = is_trained(options);
    d->quiets_mask = is_kind(options, HT_FINE) && !d->trained;
    d->balanced = is_kind(options, HT_BALANCED) || d->quiets_mask;
    d->reach = d->depth = 1;
    d->simple = 1;
    ht_status status;
    if ((status = check_taps(error_taps(options), options->format.inks)) ||
        (status = check_taps(feedback_taps(options), options->format.inks)) ||
        (status = check_interference(options, d)) || (status = study_error(options, d)) ||
        (status = study_feedback_and_rho(options, d)) ||
        (status = check_curves_and_levels(options)) || (status = study_palette(options, d)))
        return status;
    choose_scan(options, d);
    return HT_OK;
}

/* Writes to the arena's free end, or only counts while that is NULL. */
typedef struct term_writer {
    ht_term *terms;
    size_t count;
} term_writer;

/* Which of an ink's `weights` a varying tap reads. HT_FINE has two taps ahead, and none below. */
static int weight_plane_of(ht_tap tap) {
    if (tap.dy == 0)
        return tap.dx - 1;
    return tap.dx < 0 ? 1 : 2;
}

static void append(term_writer *writer, ht_ink_tap each, int16_t weight, int times, int varies) {
    if (writer->terms)
        writer->terms[writer->count] = (ht_term){
            .weight = weight,
            .times = (int16_t)times,
            .from = (int8_t)each.from,
            .dx = (int8_t)each.tap.dx,
            .dy = (int8_t)each.tap.dy,
            .weight_plane = (int8_t)(varies ? weight_plane_of(each.tap) : HT_NO_PLANE),
        };
    writer->count++;
}

static int is_own_below(ht_ink_tap each) {
    return each.to == each.from && each.tap.dx == 0 && each.tap.dy == 1;
}

static int gives(ht_ink_tap each, uint32_t ink) { return each.from == ink && !is_own_below(each); }

/* How many of the taps that an ink gives by have the nth tap's weight; 0 unless that is the first.
 */
static int count_equal_weights(tap_list list, size_t n, uint32_t ink) {
    const float weight = tap_at(list, n).tap.weight;
    int count = 0;
    for (size_t m = 0; m < list.count; m++) {
        const ht_ink_tap other = tap_at(list, m);
        if (!gives(other, ink) || other.tap.weight != weight)
            continue;
        if (m < n)
            return 0;
        count++;
    }
    return count;
}

static int has_varying_weights(const ht_diffuser_options *options) {
    return variation_of(options) != HT_FIXED_WEIGHTS || is_trained(options);
}

/* Taps of equal weight share one term. Few kernels have more than a handful of different ones. */
static void append_given(term_writer *writer, const ht_diffuser_options *options, uint32_t number) {
    const tap_list list = error_taps(options);
    const int varies = has_varying_weights(options);
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        if (!gives(each, number))
            continue;
        const int times = varies ? 1 : count_equal_weights(list, n, number);
        if (times)
            append(writer, each, to_q15(each.tap.weight), times, varies);
    }
}

static void append_error(term_writer *writer, const ht_diffuser_options *options, uint32_t number,
                         const ht_ink *ink, int beside) {
    const tap_list list = error_taps(options);
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        const int is_beside = each.tap.dy == 0;
        const int is_remainder = ink->takes_rest && is_own_below(each); /* see HT_GIVEN */
        if (each.to == number && is_beside == beside && !is_remainder)
            append(writer, each, to_q15(each.tap.weight), 1, has_varying_weights(options));
    }
}

/* Equation 23 counts paper as -1/2 and a dot as 1/2. So half of each weight goes into the base
 * threshold, and a dot takes the whole weight off again. */
static void append_hysteresis(term_writer *writer, const ht_diffuser_options *options,
                              uint32_t number, ht_ink *ink, int beside) {
    const tap_list list = feedback_taps(options);
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        const int is_beside = each.tap.dy == 0;
        const float gain = feedback_gain(options, number, each);
        if (gain * each.tap.weight == 0 || is_beside != beside)
            continue;
        const int16_t half = (int16_t)ht_round_product(gain, each.tap.weight, HT_ONE / 2);
        ink->base_threshold = ht_saturate(ink->base_threshold + half);
        ink->feedback += each.from == number ? 2 * half : 0;
        append(writer, each, (int16_t)(2 * half), 1, 0);
    }
}

static void append_interference(term_writer *writer, const ht_diffuser_options *options,
                                uint32_t number) {
    for (uint32_t from = 0; from < options->format.inks; from++) {
        const int16_t weight = interference_q15(options, number, from);
        if (from != number && weight)
            append(writer, (ht_ink_tap){.from = from}, weight, 1, 0);
    }
}

static void append_kind(term_writer *writer, const ht_diffuser_options *options, uint32_t number,
                        ht_ink *ink, ht_term_kind kind) {
    if (kind == HT_GIVEN && ink->takes_rest)
        append_given(writer, options, number);
    else if (kind == HT_ERROR_ABOVE || kind == HT_ERROR_BESIDE)
        append_error(writer, options, number, ink, kind == HT_ERROR_BESIDE);
    else if ((kind == HT_DOTS_ABOVE || kind == HT_DOTS_BESIDE) && !options->palette)
        append_hysteresis(writer, options, number, ink, kind == HT_DOTS_BESIDE);
    else if (kind == HT_OTHER_INKS)
        append_interference(writer, options, number);
}

void ht_build_terms(const ht_diffuser_options *options, uint32_t number, ht_ink *ink,
                    ht_arena *arena) {
    ink->takes_rest = passes_all_on(error_taps(options), number);
    ink->base_threshold = HT_MIDDLE_THRESHOLD;
    term_writer writer = {ht_arena_take(arena, 0, sizeof(ht_term)), 0};
    for (ht_term_kind kind = 0; kind < HT_TERM_KINDS; kind++) {
        const size_t first = writer.count;
        append_kind(&writer, options, number, ink, kind);
        if (writer.terms)
            ink->terms[kind] = (ht_terms){writer.terms + first, writer.terms + writer.count};
    }
    ht_arena_take(arena, writer.count, sizeof(ht_term));
    if (options->rho && writer.terms)
        ht_measure_dot_areas(options->rho[number], ink->areas);
}
