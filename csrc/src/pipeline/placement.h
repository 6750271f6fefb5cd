/* The size of the page, and the part of the picture that lies on it. */
#ifndef HT_PLACEMENT_H
#define HT_PLACEMENT_H

#include "pipeline/axis.h"

/* Checks the picture, the page and the placement, and fills in a width or height of 0. */
ht_status ht_place_picture(ht_pipeline_options *, ht_axis *across, ht_axis *down);

#endif
