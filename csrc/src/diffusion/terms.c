/* Compiles checked taps and matrices into each ink's fixed-point terms. */
#include "diffusion/exact.h"
#include "diffusion/palette.h"
#include "diffusion/taps.h"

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
static int count_equal_weights(ht_tap_list list, size_t n, uint32_t ink) {
    const float weight = ht_tap_at(list, n).tap.weight;
    int count = 0;
    for (size_t m = 0; m < list.count; m++) {
        const ht_ink_tap other = ht_tap_at(list, m);
        if (!gives(other, ink) || other.tap.weight != weight)
            continue;
        if (m < n)
            return 0;
        count++;
    }
    return count;
}

static int has_varying_weights(const ht_diffuser_options *options) {
    return ht_variation_of(options) != HT_FIXED_WEIGHTS || ht_is_trained(options);
}

/* Taps of equal weight share one term. Few kernels have more than a handful of different ones. */
static void append_given(term_writer *writer, const ht_diffuser_options *options, uint32_t number) {
    const ht_tap_list list = ht_error_taps(options);
    const int varies = has_varying_weights(options);
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        if (!gives(each, number))
            continue;
        const int times = varies ? 1 : count_equal_weights(list, n, number);
        if (times)
            append(writer, each, ht_weight_q15(each.tap.weight), times, varies);
    }
}

static void append_error(term_writer *writer, const ht_diffuser_options *options, uint32_t number,
                         const ht_ink *ink, int beside) {
    const ht_tap_list list = ht_error_taps(options);
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        const int is_beside = each.tap.dy == 0;
        const int is_remainder = ink->takes_rest && is_own_below(each); /* see HT_GIVEN */
        if (each.to == number && is_beside == beside && !is_remainder)
            append(writer, each, ht_weight_q15(each.tap.weight), 1, has_varying_weights(options));
    }
}

/* Equation 23 counts paper as -1/2 and a dot as 1/2. So half of each weight goes into the base
 * threshold, and a dot takes the whole weight off again. */
static void append_hysteresis(term_writer *writer, const ht_diffuser_options *options,
                              uint32_t number, ht_ink *ink, int beside) {
    const ht_tap_list list = ht_feedback_taps(options);
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        const int is_beside = each.tap.dy == 0;
        const float gain = ht_feedback_gain(options, number, each);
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
        const int16_t weight = ht_interference_q15(options, number, from);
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
    ink->takes_rest = ht_passes_all_on(ht_error_taps(options), number);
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

int16_t ht_palette_pull(const ht_diffuser_options *options, uint32_t channel, int dy) {
    enum { ONE_IN_Q13 = 1 << 13 };
    const ht_tap_list list = ht_feedback_taps(options);
    int32_t sum = 0;
    for (size_t n = 0; n < list.count; n++) {
        const ht_ink_tap each = ht_tap_at(list, n);
        const float gain = ht_feedback_gain(options, channel, each);
        if (each.tap.dy == dy && gain * each.tap.weight != 0)
            sum += ht_round_product(gain, each.tap.weight, ONE_IN_Q13);
    }
    return ht_clamp(sum, INT16_MAX);
}
