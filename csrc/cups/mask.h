/* The thresholds of the methods that use a mask. */
#ifndef MASK_H
#define MASK_H

#include "settings.h"

/* What a screen's options point to. Clustered dots take a moment to design, so the next page reuses
 * them. */
typedef struct masks {
    ht_clustered_options designed;
    ht_mask clustered;
    const uint32_t *clustered_ranks; /* only if there is dot gain */
    void *clustered_memory;
    uint16_t *compensated;
} masks;

/* `gains` has each ink's dot gain, which is built into the thresholds; or it is NULL. */
ht_status choose_mask(const settings *chosen, const unsigned dpi[2], unsigned inks,
                      const double *gains, masks *kept, ht_mask *mask);

void free_masks(masks *kept);

#endif
