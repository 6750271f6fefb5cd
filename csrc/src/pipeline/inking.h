/* The last steps before the dots: light inks, each ink's curve, and the limit on their total. */
#ifndef HT_INKING_H
#define HT_INKING_H

#include "pipeline/planes.h"

void ht_finish_inks(const ht_pipeline_options *, uint16_t *const *planes, size_t count);

#endif
