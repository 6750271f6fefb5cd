/* A palette through a mask. A table holds, for each colour, the palette's colours that mix to it
 * and their shares. The mask's threshold picks one of them for each pixel. */
#ifndef HT_MIXTURES_H
#define HT_MIXTURES_H

#include "pipeline/tone.h"

/* From row `row` of the page, as 1 - sRGB, to a byte for each pixel. The indices that it returns
 * overwrite the first plane. */
const uint8_t *ht_choose_from_mixtures(const ht_tone *, uint16_t *const *planes, size_t count,
                                       const ht_screen *, size_t row);

#endif
