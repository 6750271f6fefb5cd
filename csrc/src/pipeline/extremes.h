/* What the search for line art takes for solid and for bare paper.
 *
 * That is a value within an eighth of black or white, both in the picture itself and after the
 * user's adjustments. For a speck it is a quarter. The search sees only coverage, where linear
 * light or a profile has moved those limits. So they are sent through the same steps, once. */
#ifndef HT_EXTREMES_H
#define HT_EXTREMES_H

#include "pipeline/classifier.h"
#include "pipeline/tone.h"

/* Sets the classifier's limits. `scratch` has the tone stage's working planes. */
void ht_find_extremes(const ht_tone *, uint16_t *const *scratch, ht_classifier *);

#endif
