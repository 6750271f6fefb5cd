#include <math.h>

#include "rules/rules.h"

/* Linear light on the 16-bit scale, for an sRGB value from 0 to 1, by IEC 61966-2-1. */
static uint16_t light_of(double value) {
    const double light = value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
    return (uint16_t)lrint(light * 65535);
}

void ht_srgb_decoding(uint16_t values[HT_FULL_CURVE]) {
    for (uint32_t value = 0; value < HT_FULL_CURVE; value++)
        values[value] = light_of(value / 65535.0);
}

ht_status ht_srgb_level_coverages(uint32_t levels, uint16_t *coverages) {
    if (!coverages)
        return HT_ERROR_NULL;
    if (levels < 2 || levels > 256)
        return HT_ERROR_LEVELS;
    const double step = 255.0 / (levels - 1);
    for (uint32_t level = 0; level < levels; level++) {
        const double shown = rint((levels - 1 - level) * step); /* level 0 is paper, or 255 */
        coverages[level] = (uint16_t)(65535 - light_of(shown / 255));
    }
    return HT_OK;
}
