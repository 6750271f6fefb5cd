/* The colour space, order and depth in which a page is written. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "settings.h"

typedef struct layout {
    const space *space;
    /* Each sample is a byte with its level's tone. Otherwise it is the level, in the fewest bits.
     */
    int has_tones;
    uint8_t tones[256];
} layout;

/* What the method will make of a page. */
typedef struct dot_format {
    unsigned inks; /* 0 leaves them to the page and the queue, as no set-up has fixed them */
    unsigned levels;
    const uint16_t *tones; /* of each level, from 0 to 65535; NULL if they are even */
} dot_format;

/* Turns the header of the page that came into that of the page to write. Gives 0 after reporting an
 * error. */
int plan_layout(const settings *chosen, const space *from, dot_format made,
                cups_page_header2_t *header, layout *planned);

#endif
