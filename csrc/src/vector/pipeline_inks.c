/* The vector twins of pipeline/inks_scalar.c. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "pipeline/kernels.h"
#include "sample_lanes.h"

HT_INLINE v_float load_shares(const uint16_t *from) {
    return v_divf(v_int_to_float(load_as_32(from)), v_setf(65535));
}

HT_INLINE void scale_plane(uint16_t *at, const v_float factors[2]) {
    const v_int first = to_samples(v_mulf(load_shares(at), factors[0]));
    const v_int second = to_samples(v_mulf(load_shares(at + HT_LANES32), factors[1]));
    v_store(at, v_narrow32(first, second));
}

static void fade(uint16_t *const *planes, uint32_t colour_count, const uint16_t *alpha, float stock,
                 size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_float opacities[2], shares[2];
        UNROLLED (half, 2) {
            const v_float opacity = opacities[half] = load_shares(alpha + x + half * HT_LANES32);
            const v_float white = load_shares(planes[colour_count] + x + half * HT_LANES32);
            const v_float ground = v_addf(v_setf(stock), v_mulf(white, v_setf(1 - stock)));
            const v_float of_picture = v_mulf(opacity, ground);
            const v_float of_stock = v_mulf(v_subf(v_setf(1), opacity), v_setf(stock));
            shares[half] = v_divf(of_picture, v_addf(of_picture, of_stock));
        }
        for (uint32_t ink = 0; ink < colour_count; ink++)
            scale_plane(planes[ink] + x, shares);
        scale_plane(planes[colour_count] + x, opacities);
    }
}

HT_INLINE v_int lesser(v_int a, v_int b) { return v_sub16(a, v_subs_u16(a, b)); }
HT_INLINE v_int greater(v_int a, v_int b) { return v_add16(b, v_subs_u16(a, b)); }

static void keep_least(uint16_t *least, const uint16_t *other, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(least + x, lesser(v_load(least + x), v_load(other + x)));
}

static void keep_most(uint16_t *most, const uint16_t *other, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(most + x, greater(v_load(most + x), v_load(other + x)));
}

static void choke(uint16_t *white, const uint16_t *eroded, const uint16_t *wide,
                  uint16_t *const *colours, uint32_t colour_count, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int colour = v_zero();
        for (uint32_t ink = 0; ink < colour_count; ink++)
            colour = v_adds_u16(colour, v_load(colours[ink] + x));
        const v_int whole = v_load(white + x), least = v_load(eroded + x);
        const v_int covering = v_subs_u16(colour, v_shr_u16(whole, 2));
        const v_int uncovered = v_subs_u16(whole, v_adds_u16(covering, covering));
        const v_int nearby = v_load(wide + x);
        const v_int thin = v_subs_u16(whole, v_adds_u16(nearby, nearby));
        const v_int kept = v_adds_u16(v_adds_u16(least, least), thin);
        v_store(white + x, greater(lesser(kept, whole), uncovered));
    }
}

HT_INLINE v_float light_ink_for(v_float tint, float strength) {
    const v_float zero = v_setf(0), one = v_setf(1);
    const v_float alone = v_minf(v_divf(tint, v_setf(strength)), v_setf(HT_KNEE_END));
    const v_float into_knee = v_maxf(v_subf(alone, v_setf(HT_KNEE_START)), zero);
    const v_float squared = v_mulf(into_knee, into_knee);
    const v_float levelled = v_subf(alone, v_mulf(squared, v_setf(HT_KNEE_BEND)));
    const float knee_tint = HT_KNEE_START * strength, span = 1 - knee_tint;
    const v_float toward_solid =
        v_divf(v_maxf(v_subf(tint, v_setf(knee_tint)), zero), v_setf(span));
    const v_float left = v_subf(one, v_mulf(toward_solid, toward_solid));
    return v_minf(v_mulf(levelled, left), one);
}

/* One vector of 32-bit lanes. */
HT_INLINE void split_vector(v_int darks[2], v_int lights[2], uint16_t *const cmyk[4], size_t x,
                            float strength, float limit) {
    const v_float zero = v_setf(0), one = v_setf(1), solid = v_setf(65535);
    v_float tints[2], amounts[2], added = zero;
    v_int sum = v_add32(load_as_32(cmyk[2] + x), load_as_32(cmyk[3] + x));
    UNROLLED (ink, 2) {
        const v_int samples = load_as_32(cmyk[ink] + x);
        sum = v_add32(sum, samples);
        tints[ink] = v_divf(v_int_to_float(samples), solid);
        amounts[ink] = light_ink_for(tints[ink], strength);
        const v_float saved = v_mulf(v_setf(strength), v_subf(one, tints[ink]));
        added = v_addf(added, v_mulf(amounts[ink], v_subf(one, saved)));
    }
    const v_float room = v_maxf(v_subf(v_setf(limit), v_divf(v_int_to_float(sum), solid)), zero);
    const v_float kept = v_minf(v_divf(room, v_maxf(added, v_setf(HT_TINY))), one);
    UNROLLED (ink, 2) {
        const v_float amount = v_mulf(amounts[ink], kept);
        const v_float absorbed = v_mulf(amount, v_setf(strength));
        const v_float missing = v_maxf(v_subf(tints[ink], absorbed), zero);
        darks[ink] = to_samples(v_divf(missing, v_subf(one, absorbed)));
        lights[ink] = to_samples(amount);
    }
}

static void split_light(uint16_t *const cmyk[4], uint16_t *const light[2], float strength,
                        float limit, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int darks[2][2], lights[2][2];
        UNROLLED (half, 2) {
            split_vector(darks[half], lights[half], cmyk, x + half * HT_LANES32, strength, limit);
        }
        UNROLLED (ink, 2) {
            v_store(cmyk[ink] + x, v_narrow32(darks[0][ink], darks[1][ink]));
            v_store(light[ink] + x, v_narrow32(lights[0][ink], lights[1][ink]));
        }
    }
}

/* The factor that brings a vector of 32-bit lanes down to the limit. */
HT_INLINE v_float share_kept(uint16_t *const *planes, uint32_t plane_count, uint32_t spared,
                             float most, size_t x) {
    v_int total = v_zero();
    v_float allowed = v_setf(most);
    for (uint32_t plane = 0; plane < plane_count; plane++) {
        const v_int samples = load_as_32(planes[plane] + x);
        if (plane == spared)
            allowed = v_subf(allowed, v_int_to_float(samples));
        else
            total = v_add32(total, samples);
    }
    return v_divf(allowed, v_maxf(v_int_to_float(total), v_setf(1)));
}

/* Centred, so that narrowing does not saturate them. */
HT_INLINE v_int scaled_samples(const uint16_t *from, v_float factor) {
    const v_float scaled = v_mulf(v_int_to_float(load_as_32(from)), factor);
    return v_sub32(v_truncate_to_int(scaled), v_set32(HT_CENTRE));
}

static void limit_total(uint16_t *const *planes, uint32_t plane_count, uint32_t spared, float limit,
                        size_t count) {
    const v_int rough_limit = v_set16((int16_t)ht_rough_limit(limit));
    const float most = limit * 65535;
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int rough_total = v_zero();
        for (uint32_t plane = 0; plane < plane_count; plane++)
            rough_total =
                v_add16(rough_total, v_shr_u16(v_load(planes[plane] + x), HT_ROUGH_SHIFT));
        const v_int is_over = v_gt_u16(rough_total, rough_limit);
        if (!v_any(is_over))
            continue;
        const v_float first = share_kept(planes, plane_count, spared, most, x);
        const v_float second = share_kept(planes, plane_count, spared, most, x + HT_LANES32);
        for (uint32_t plane = 0; plane < plane_count; plane++) {
            if (plane == spared)
                continue;
            uint16_t *at = planes[plane] + x;
            const v_int centred =
                v_narrow32(scaled_samples(at, first), scaled_samples(at + HT_LANES32, second));
            v_store(at, v_select(is_over, flip_centre(centred), v_load(at)));
        }
    }
}

const ht_ink_kernels HT_TIERED(ht_ink_kernels) = {fade,  keep_least,  keep_most,
                                                  choke, split_light, limit_total};

#endif
