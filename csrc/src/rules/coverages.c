#include <math.h>

#include "levels.h"

ht_status ht_level_coverages(const double *shares, uint32_t levels, uint16_t *coverages) {
    if (!shares || !coverages)
        return HT_ERROR_NULL;
    if (levels < 2 || levels > 256)
        return HT_ERROR_LEVELS;
    if (shares[0] != 0 || shares[levels - 1] != 1)
        return HT_ERROR_COVERAGES;
    for (uint32_t level = 0; level < levels; level++) {
        const int is_in_range = shares[level] >= 0 && shares[level] <= 1; /* NaN is not */
        if (!is_in_range)
            return HT_ERROR_COVERAGES;
        coverages[level] = (uint16_t)lrint(shares[level] * 65535);
    }
    return ht_levels_fit(coverages, levels) ? HT_OK : HT_ERROR_COVERAGES;
}
