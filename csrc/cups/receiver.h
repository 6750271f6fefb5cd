/* What takes the filter's output: the queue's next filter, or the printer itself. */
#ifndef RECEIVER_H
#define RECEIVER_H

#include <cups/ppd.h>

#include "spaces.h"
#include "streams.h"

enum { ANY_ORDER = -1 };

typedef struct receiver {
    const char *name;
    const char *const *spaces; /* the names of those that it takes, up to NULL; or NULL for all */
    int order;                 /* the cups_order_t of several inks, or ANY_ORDER */
    unsigned most_bits;        /* for each colour */
    raster_format written_format;
    raster_format final_format; /* not the same if rastertopwg follows */
} receiver;

/* `ppd` and `final_type`, the job's FINAL_CONTENT_TYPE, may be NULL. */
int find_receiver(ppd_file_t *ppd, const char *final_type, receiver *found);

int takes_space(const receiver *next, const space *wanted);

/* Reports an error if the receiver would misread such a page. */
int check_receiver(const receiver *next, const space *to, cups_order_t order, unsigned levels,
                   unsigned bits);

#endif
