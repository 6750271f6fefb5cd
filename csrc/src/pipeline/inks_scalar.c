/* The kernels of underbases, light inks and ink limits in plain C: the definition that the vector
 * ones must equal. As in tone_scalar.c, each step in floats is stored or passed, which rounds it.
 */
#include "pipeline/kernels.h"

static void fade(uint16_t *const *planes, uint32_t colour_count, const uint16_t *alpha, float stock,
                 size_t count) {
    const float gain = 1 - stock;
    for (size_t x = 0; x < count; x++) {
        const float opacity = (float)alpha[x] / 65535;
        const float white = (float)planes[colour_count][x] / 65535;
        const float ground = stock + (float)(white * gain), of_picture = opacity * ground;
        const float of_stock = (float)(1 - opacity) * stock;
        const float share = of_picture / (float)(of_picture + of_stock);
        for (uint32_t ink = 0; ink < colour_count; ink++) {
            const float tint = (float)planes[ink][x] / 65535;
            planes[ink][x] = ht_round_share(tint * share);
        }
        planes[colour_count][x] = ht_round_share(white * opacity);
    }
}

static void keep_least(uint16_t *least, const uint16_t *other, size_t count) {
    for (size_t x = 0; x < count; x++)
        least[x] = other[x] < least[x] ? other[x] : least[x];
}

static void keep_most(uint16_t *most, const uint16_t *other, size_t count) {
    for (size_t x = 0; x < count; x++)
        most[x] = other[x] > most[x] ? other[x] : most[x];
}

static size_t excess(size_t value, size_t limit) { return value > limit ? value - limit : 0; }

static void choke(uint16_t *white, const uint16_t *eroded, const uint16_t *wide,
                  uint16_t *const *colours, uint32_t colour_count, size_t count) {
    for (size_t x = 0; x < count; x++) {
        size_t colour = 0;
        for (uint32_t ink = 0; ink < colour_count; ink++)
            colour += colours[ink][x];
        /* White hardly shows beside a pale tint. So choking starts where the colours add up to a
         * quarter of the white, and is complete at three quarters. */
        const size_t uncovered = excess(white[x], 2 * excess(colour, white[x] / 4u));
        /* Both are doubled, so that half of this white or more nearby is a shade, not an edge. */
        const size_t inner = 2u * eroded[x];
        const size_t thin = excess(white[x], 2u * wide[x]);
        white[x] = (uint16_t)ht_larger(ht_smaller(inner + thin, white[x]), uncovered);
    }
}

/* The light ink for a tint of the dark one. It makes pale tints alone, levels off just short of
 * solid, and falls to nothing as the tint nears solid. The curve has no corners, which could show
 * as a line in a gradient. */
static float light_ink_for(float tint, float strength) {
    const float alone = ht_least(tint / strength, HT_KNEE_END); /* what would match the tint */
    const float into_knee = ht_most(alone - HT_KNEE_START, 0), squared = into_knee * into_knee;
    const float levelled = alone - (float)(squared * HT_KNEE_BEND);
    const float knee_tint = HT_KNEE_START * strength, span = 1 - knee_tint;
    const float toward_solid = ht_most(tint - knee_tint, 0) / span;
    const float left = 1 - (float)(toward_solid * toward_solid);
    return ht_least(levelled * left, 1);
}

static void split_light(uint16_t *const cmyk[4], uint16_t *const light[2], float strength,
                        float limit, size_t count) {
    for (size_t x = 0; x < count; x++) {
        float tints[2], amounts[2], added = 0;
        for (int ink = 0; ink < 2; ink++) {
            tints[ink] = (float)cmyk[ink][x] / 65535;
            amounts[ink] = light_ink_for(tints[ink], strength);
            /* A unit of light ink saves at least this much of the dark one. */
            const float bare = 1 - tints[ink], saved = strength * bare, cost = 1 - saved;
            added += (float)(amounts[ink] * cost);
        }
        const float total = (float)(cmyk[0][x] + cmyk[1][x] + cmyk[2][x] + cmyk[3][x]) / 65535;
        const float kept = ht_least(ht_most(limit - total, 0) / ht_most(added, HT_TINY), 1);
        for (int ink = 0; ink < 2; ink++) {
            const float amount = amounts[ink] * kept, absorbed = amount * strength;
            const float dark = ht_most(tints[ink] - absorbed, 0) / (float)(1 - absorbed);
            cmyk[ink][x] = ht_round_share(dark);
            light[ink][x] = ht_round_share(amount);
        }
    }
}

static void limit_total(uint16_t *const *planes, uint32_t plane_count, uint32_t spared, float limit,
                        size_t count) {
    const uint32_t rough_limit = ht_rough_limit(limit);
    const float most = limit * 65535;
    for (size_t x = 0; x < count; x++) {
        uint32_t rough_total = 0, total = 0;
        for (uint32_t plane = 0; plane < plane_count; plane++) {
            rough_total += planes[plane][x] >> HT_ROUGH_SHIFT;
            total += plane == spared ? 0 : planes[plane][x];
        }
        if (rough_total <= rough_limit)
            continue;
        const float allowed = most - (spared < plane_count ? (float)planes[spared][x] : 0);
        const float kept = allowed / ht_most((float)total, 1);
        for (uint32_t plane = 0; plane < plane_count; plane++)
            if (plane != spared)
                planes[plane][x] = (uint16_t)(float)((float)planes[plane][x] * kept);
    }
}

const ht_ink_kernels ht_ink_kernels_scalar = {fade,  keep_least,  keep_most,
                                              choke, split_light, limit_total};
