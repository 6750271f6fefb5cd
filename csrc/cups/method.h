/* From the settings to a page's pipeline. */
#ifndef METHOD_H
#define METHOD_H

#include "mask.h"
#include "rules/rules.h"

/* What a pipeline points to. */
typedef struct tables {
    uint16_t decoding[HT_FULL_CURVE];
    uint16_t corrections[4][HT_FULL_CURVE];
    masks masks;
} tables;

/* Gives NULL after reporting an error. */
ht_pipeline *create_pipeline(const settings *chosen, const cups_page_header2_t *page,
                             const space *from, const space *to, int packed, tables *kept);

#endif
