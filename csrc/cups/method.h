/* From the settings to a page's pipeline. */
#ifndef METHOD_H
#define METHOD_H

#include "settings.h"

enum { GAIN_POINTS = 255 * 16 + 1 }; /* with a point at each 8-bit level */

/* What pipelines point to. Clustered dots take a moment to design, so the next page reuses them. */
typedef struct tables {
    uint16_t gain[4][GAIN_POINTS];
    ht_clustered_options designed;
    ht_mask screen;
    void *screen_memory;
} tables;

/* Gives NULL after reporting an error. */
ht_pipeline *create_pipeline(const settings *chosen, const cups_page_header2_t *page,
                             const space *from, const space *to, int packed, tables *kept);

#endif
