/* The constants of sRGB. */
#ifndef HT_SRGB_H
#define HT_SRGB_H

#include "halftone.h"

/* Of red, green and blue. Each set sums to 65536. */
extern const uint16_t ht_luma_weights[3];      /* for encoded values: ITU-R BT.601, as in JPEG */
extern const uint16_t ht_luminance_weights[3]; /* for linear light: the Y of sRGB's primaries */

/* The curve to linear light: the caller's own, or else sRGB's. */
ht_curve ht_decoding_of(const ht_pipeline_options *);

#endif
