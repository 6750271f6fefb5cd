/* One page: CUPS's layouts of rows on either side of the pipeline. */
#ifndef PAGE_H
#define PAGE_H

#include "method.h"
#include "streams.h"

/* Gives 0 after reporting an error, or if the job was cancelled. */
int filter_page(reader *in, writer *out, const cups_page_header2_t *header, unsigned number,
                const settings *chosen, tables *kept);

#endif
