/* The size that a set-up gives its page, and where a picture then lies. */
#ifndef HT_PAGE_SIZE_H
#define HT_PAGE_SIZE_H

#include "halftone.h"

enum { HT_CONTAIN, HT_COVER, HT_STRETCH };
enum { HT_KEEP_TO_CENTER, HT_KEEP_TO_START, HT_KEEP_TO_END }; /* the start is the left or the top */

typedef struct ht_page_size {
    /* The width and height in pixels, unrounded, as a length in millimetres leaves them. A side of
     * 0 follows from the picture. */
    double box[2];
    uint32_t fit;
    uint32_t align[2]; /* across and down */
} ht_page_size;

/* Sets the options' width, height and placement for their picture, whose pixels are square. */
ht_status ht_size_page(ht_pipeline_options *, const ht_page_size *, const double dpi[2]);

#endif
