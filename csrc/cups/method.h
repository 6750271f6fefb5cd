/* From the settings to a page's pipeline. */
#ifndef METHOD_H
#define METHOD_H

#include "layout.h"
#include "mask.h"
#include "rules/rules.h"

/* What a pipeline points to. */
typedef struct tables {
    uint16_t decoding[HT_FULL_CURVE];
    uint16_t corrections[4][HT_FULL_CURVE];
    masks masks;
    ht_setup setup;
} tables;

/* Starts the options from the page and any set-up, and says what its layout must hold. Gives 0
 * after reporting an error. */
int start_options(const settings *chosen, const cups_page_header2_t *page, const space *from,
                  tables *kept, ht_pipeline_options *options, dot_format *made);

/* Completes those options for the layout. Gives NULL after reporting an error. */
ht_pipeline *create_pipeline(const settings *chosen, const cups_page_header2_t *page,
                             const space *from, const layout *planned, tables *kept,
                             const ht_pipeline_options *started);

#endif
