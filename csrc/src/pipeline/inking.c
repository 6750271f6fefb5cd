#include "pipeline/inking.h"

#include "pipeline/tone.h"

/* Whether the picture is separated by black generation. */
static int generates_black(const ht_pipeline_options *options) {
    return ht_separated_inks(options) == 4 && !ht_keeps_its_inks(options) && !ht_has_table(options);
}

/* 0 if there is none. */
static float limit_of(const ht_pipeline_options *options) {
    if (options->final_ink_limit == 0 && generates_black(options))
        return options->ink_limit;
    return options->final_ink_limit;
}

static void apply_curves(const ht_pipeline_options *options, uint16_t *const *planes,
                         size_t count) {
    const ht_curve *curves = options->all_ink_curves;
    const uint32_t given = curves ? options->format.inks : HT_MAX_CHANNELS;
    for (uint32_t plane = 0; plane < options->format.inks; plane++) {
        const uint32_t ink = ht_place_on_page(options, plane);
        if (ink >= given)
            continue;
        const ht_curve curve = curves ? curves[ink] : options->ink_curves[ink];
        if (curve.values)
            ht_apply_curve(options->tier, planes[plane], planes[plane], curve, count, 0);
    }
}

/* Resizing, sharpening and curves can each raise a total that the separation had limited. Black
 * keeps its amount, as it holds the most tone. */
static void apply_limit(const ht_pipeline_options *options, uint16_t *const *planes, float limit,
                        size_t count) {
    uint16_t *limited[HT_MAX_PLANES];
    uint32_t inks = 0;
    for (uint32_t plane = 0; plane < options->format.inks; plane++)
        if (plane < ht_separated_inks(options) || plane >= ht_first_light_plane(options))
            limited[inks++] = planes[plane];
    const ht_ink_kernels *kernels = HT_PICK_TIER(ht_ink_kernels, options->tier);
    kernels->limit_total(limited, inks, ht_black_plane(options), limit, count);
}

void ht_finish_inks(const ht_pipeline_options *options, uint16_t *const *planes, size_t count) {
    const float limit = limit_of(options);
    if (ht_light_planes(options)) {
        const ht_ink_kernels *kernels = HT_PICK_TIER(ht_ink_kernels, options->tier);
        kernels->split_light(planes, planes + ht_first_light_plane(options), options->light_inks,
                             limit != 0 ? limit : HT_MAX_INKS, count);
    }
    apply_curves(options, planes, count);
    if (limit != 0)
        apply_limit(options, planes, limit, count);
}
