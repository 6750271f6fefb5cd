/* Colour separation: from sRGB to the page's inks, or to the channels of a palette. */
#ifndef HT_SEPARATION_H
#define HT_SEPARATION_H

#include "pipeline/tone.h"

/* By the job's table if it has one, which leaves the sRGB in `unseparated`; else by formulas. */
void ht_separate(const ht_tone *, ht_piece *);

#endif
