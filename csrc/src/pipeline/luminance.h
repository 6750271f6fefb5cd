/* A shortcut from 8-bit RGB to black ink in linear light: three look-ups and a sum for each pixel.
 * Look-ups gain nothing from vectors, so it reads the bytes where they lie. Its result is that of
 * the general steps. */
#ifndef HT_LUMINANCE_H
#define HT_LUMINANCE_H

#include "pipeline/kernels.h"

/* The table is [channel][byte]: what that sample adds to its pixel's coverage, times 65536. */
enum { HT_LUMINANCE_PARTS = 3 * 256 };

void ht_luminance_fill(uint32_t *parts, const ht_pipeline_options *);
void ht_luminance_read(const uint32_t *parts, uint16_t *restrict coverage, const ht_source *,
                       size_t count);

#endif
