/* The .inc files are written by `make c-masks`. Each mask has an object file of its own, so that a
 * program links only those that it calls for. */
#ifndef HT_READY_H
#define HT_READY_H

#include "halftone.h"

/* A plane for each ink if the mask has that many. Otherwise its first, which the screen shifts. */
#define HT_EXPORTED_MASK(name, inks)                                                               \
    (ht_mask){name##_thresholds, name##_width, name##_height,                                      \
              (inks) && (inks) <= name##_planes ? (inks) : 1}

#endif
