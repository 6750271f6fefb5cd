/* From the caller's taps and matrices to checked fixed-point terms. It uses no doubles, which a
 * microcontroller would have to link routines for. */
#include <math.h>
#include <stdlib.h>

#include "diffusion/diffuser.h"
#include "diffusion/exact.h"

#define SLACK 1e-4f /* for weights that were rounded on the way here */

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

/* Of the weights alone. */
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
    return matrix         ? matrix[to * options->format.inks + tap.to]
           : to == tap.to ? options->hysteresis
                          : 0;
}

static float mixing(const ht_diffuser_options *options, uint32_t to, uint32_t from) {
    const float *matrix = options->interference_matrix;
    return matrix       ? matrix[to * options->format.inks + from]
           : to == from ? 1
                        : options->interference;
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
        if (!(fabsf(tap.weight) <= 1) || tap.dy > HT_MAX_REACH || tap.dx > HT_MAX_REACH ||
            tap.dx < -HT_MAX_REACH || each.to >= inks || each.from >= inks)
            return HT_ERROR_WEIGHT_RANGE;
    }
    return HT_OK;
}

/* Unless S is positive definite, some mix of errors pushes the decisions the wrong way. */
static ht_status check_interference(const ht_diffuser_options *options, ht_diffuser *d) {
    const uint32_t inks = options->format.inks;
    float rest[HT_MAX_INKS][HT_MAX_INKS];
    for (uint32_t i = 0; i < inks; i++)
        for (uint32_t j = 0; j < inks; j++) {
            const float entry = interference(options, i, j);
            if (!(fabsf(entry) <= 1))
                return HT_ERROR_INTERFERENCE;
            rest[i][j] = (entry + interference(options, j, i)) / 2;
            d->coupled |= i != j && interference_q15(options, i, j);
        }
    for (uint32_t k = 0; k < inks; k++) {
        if (!(rest[k][k] > SLACK))
            return HT_ERROR_INTERFERENCE;
        for (uint32_t i = k + 1; i < inks; i++)
            for (uint32_t j = k + 1; j < inks; j++)
                rest[i][j] -= rest[i][k] * rest[k][j] / rest[k][k];
    }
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
    float received[HT_MAX_INKS] = {0}, given[HT_MAX_INKS] = {0}, size[HT_MAX_INKS] = {0};
    unsigned beside[HT_MAX_INKS] = {0}; /* bit dx */
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        note_reach(d, each.to, each);
        received[each.to] += each.tap.weight;
        given[each.from] += each.tap.weight;
        size[each.to] += fabsf(each.tap.weight);
        if (!each.tap.dy) {
            d->simple &= each.tap.dx <= 2 && !(beside[each.to] >> each.tap.dx & 1);
            beside[each.to] |= 1u << each.tap.dx;
        }
        d->needs_trial |= each.to != each.from;
    }
    int gains = 0, spends = 0;
    for (uint32_t ink = 0; ink < options->format.inks; ink++) {
        gains |= received[ink] > 1 + SLACK;
        spends |= given[ink] > 1 + SLACK;
        d->needs_trial |= size[ink] > 1 + SLACK;
    }
    return gains && spends ? HT_ERROR_DIVERGES : HT_OK;
}

/* Also bounds the error, which exceeds 1/2 only by what moves the threshold or enlarges a dot. */
static ht_status study_feedback(const ht_diffuser_options *options, ht_diffuser *d) {
    const tap_list list = feedback_taps(options);
    const float noise = (d->edge_noise ? (float)(HT_UNSEEN_NOISE + HT_EDGE_NOISE) / HT_ONE : 0) +
                        (d->variation == HT_ZHOU_FANG) / 4.0f +
                        (d->modelled ? (float)HT_LEAN_LIMIT / HT_ONE : 0);
    for (uint32_t ink = 0; ink < options->format.inks; ink++) {
        float size = 0, size_beside = 0;
        for (size_t n = 0; n < list.count; n++) {
            const ht_ink_tap each = tap_at(list, n);
            const float weight = fabsf(feedback_gain(options, ink, each) * each.tap.weight);
            if (weight == 0)
                continue;
            size += weight;
            note_reach(d, ink, each);
            d->feeds_back = d->keeps_dots = 1;
            if (!each.tap.dy) {
                d->simple &= each.tap.dx == 1 && size_beside == 0;
                size_beside += weight;
            }
        }
        if (!(size <= 4 + SLACK))
            return HT_ERROR_HYSTERESIS;
        const float rho = options->rho ? options->rho[ink] : 1;
        if (!(rho >= 1 && rho <= 1.4142137f))
            return HT_ERROR_RHO;
        const float spill = options->rho ? 1.5707964f * rho * rho - 1 : 0;
        /* A balanced threshold spans the whole scale, and undoes the mean of the other two. */
        const float error_bound = noise + (d->balanced ? 1 + !d->modelled / 8.0f + size + spill
                                                       : 0.5f + size / 2 + spill * 5 / 8);
        d->simple &= error_bound + size_beside + noise + spill * 3 / 8 < 3.95f;
        d->needs_trial |= error_bound > 3.5f;
    }
    return HT_OK;
}

/* Whether each ink passes all of its error to the four nearest pixels, by one tap each. */
static int has_nearest_taps_only(const ht_diffuser_options *options) {
    const tap_list list = error_taps(options);
    unsigned places[HT_MAX_INKS] = {0};
    int nearest = 1;
    for (size_t n = 0; n < list.count && nearest; n++) {
        const ht_ink_tap each = tap_at(list, n);
        nearest = abs(each.tap.dx) <= 1 && each.tap.dy <= 1;
        const unsigned place = nearest ? 1u << (3 * each.tap.dy + each.tap.dx) : 0;
        nearest &= !(places[each.from] & place);
        places[each.from] |= place;
    }
    for (uint32_t ink = 0; ink < options->format.inks; ink++)
        nearest &= passes_all_on(list, ink);
    return nearest;
}

static size_t count_grays(const ht_diffuser_options *options) {
    const size_t inks = options->format.inks;
    size_t grays = 0;
    for (size_t index = 0; options->palette && index < options->format.levels; index++) {
        const uint16_t *colour = options->palette + index * inks;
        grays += !memcmp(colour, colour + 1, (inks - 1) * sizeof *colour);
    }
    return grays;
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
        (status = study_feedback(options, d)))
        return status;
    for (uint32_t ink = 0; options->curves && ink < options->format.inks; ink++)
        if (!ht_curve_fits(options->curves[ink]))
            return HT_ERROR_TONE;
    if (options->rho && options->format.levels != 2)
        return HT_ERROR_COMBINATION;
    if (!ht_levels_fit(options->level_coverages, options->format.levels))
        return HT_ERROR_COVERAGES;
    if ((options->keep_grays && count_grays(options) < 2) ||
        (options->cache_choices && (!options->palette || options->format.inks != 3)))
        return HT_ERROR_COMBINATION;
    if (options->palette) {
        if (d->coupled || d->keeps_dots || options->rho || options->level_coverages)
            return HT_ERROR_COMBINATION;
        d->coupled = 1;
        d->needs_trial = 0; /* its error is clamped */
    }
    d->simple &=
        !d->coupled && !d->needs_trial && !(d->variation && (d->keeps_dots || d->modelled));
    d->keeps_dots |= d->modelled || !d->simple;
    d->decides_together =
        d->trained && !d->coupled && !options->independent_inks && options->format.inks > 1;
    d->fused = d->simple && !d->keeps_dots && !d->variation && has_nearest_taps_only(options);
    d->reach = d->reach < 2 ? 2 : d->reach; /* the simple scan always reads two errors */
    return HT_OK;
}

/* Writes to the arena's free end, or only counts while that is NULL. */
typedef struct term_writer {
    ht_term *terms;
    size_t count;
} term_writer;

static void append(term_writer *writer, ht_ink_tap each, int16_t weight, int times, int varies) {
    const ht_tap tap = each.tap;
    const int plane = !varies ? HT_NO_PLANE : !tap.dy ? tap.dx - 1 : tap.dx < 0 ? 1 : 2;
    if (writer->terms)
        writer->terms[writer->count] = (ht_term){
            NULL,           NULL,           weight,       (int16_t)times, (int8_t)each.from,
            (int8_t)tap.dx, (int8_t)tap.dy, (int8_t)plane};
    writer->count++;
}

static int is_own_below(ht_ink_tap each) {
    return each.to == each.from && each.tap.dx == 0 && each.tap.dy == 1;
}

static int gives(ht_ink_tap each, uint32_t ink) { return each.from == ink && !is_own_below(each); }

/* Equal weights are worked out once. Few kernels have more than a handful of different ones. */
static void append_given(term_writer *writer, tap_list list, uint32_t ink, int varies) {
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = tap_at(list, n);
        int times = gives(each, ink);
        for (size_t m = 0; m < list.count && times && !varies; m++) {
            const ht_ink_tap other = tap_at(list, m);
            if (m != n && gives(other, ink) && other.tap.weight == each.tap.weight)
                times = m < n ? 0 : times + 1;
        }
        if (times)
            append(writer, each, to_q15(each.tap.weight), times, varies);
    }
}

static void append_kind(term_writer *writer, const ht_diffuser_options *options, uint32_t number,
                        ht_ink *ink, ht_term_kind kind) {
    const int varies = variation_of(options) != HT_FIXED_WEIGHTS || is_trained(options);
    const int beside = kind == HT_ERROR_BESIDE || kind == HT_DOTS_BESIDE;
    if (kind == HT_GIVEN) {
        if (ink->takes_rest)
            append_given(writer, error_taps(options), number, varies);
    } else if (kind == HT_OTHER_INKS) {
        for (uint32_t from = 0; from < options->format.inks; from++) {
            const int16_t weight = interference_q15(options, number, from);
            if (from != number && weight)
                append(writer, (ht_ink_tap){.from = from}, weight, 1, 0);
        }
    } else if (kind == HT_ERROR_ABOVE || kind == HT_ERROR_BESIDE) {
        const tap_list list = error_taps(options);
        for (size_t n = 0; n < list.count; n++) {
            const ht_ink_tap each = tap_at(list, n);
            if (each.to == number && (each.tap.dy == 0) == beside &&
                !(ink->takes_rest && is_own_below(each)))
                append(writer, each, to_q15(each.tap.weight), 1, varies);
        }
    } else {
        const tap_list list = feedback_taps(options);
        for (size_t n = 0; n < list.count; n++) {
            const ht_ink_tap each = tap_at(list, n);
            const float gain = feedback_gain(options, number, each);
            if (gain * each.tap.weight == 0 || (each.tap.dy == 0) != beside)
                continue;
            /* Outputs count as -1/2 or 1/2: a dot takes off the threshold twice what this adds. */
            const int16_t half = (int16_t)ht_round_product(gain, each.tap.weight, HT_ONE / 2);
            ink->base_threshold = ht_saturate(ink->base_threshold + half);
            ink->feedback += each.from == number ? 2 * half : 0;
            append(writer, each, (int16_t)(2 * half), 1, 0);
        }
    }
}

void ht_build_terms(const ht_diffuser_options *options, uint32_t number, ht_ink *ink,
                    ht_arena *arena) {
    ink->takes_rest = passes_all_on(error_taps(options), number);
    ink->base_threshold = HT_ONE / 2 - 1;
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
