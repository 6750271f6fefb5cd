/* A diffuser's options as the taps and matrices of equation 23, whether the caller gave those or
 * named a kernel. Neither this nor its users, study.c and terms.c, use doubles, which a
 * microcontroller would have to link routines for. */
#ifndef HT_TAPS_H
#define HT_TAPS_H

#include "halftone.h"

#define HT_WEIGHT_SLACK 1e-4f /* for weights that were rounded on the way here */

/* Either a list of the caller's, or one kernel repeated for each ink. */
typedef struct ht_tap_list {
    const ht_ink_tap *given;
    const ht_kernel *kernel;
    size_t count;
} ht_tap_list;

ht_ink_tap ht_tap_at(ht_tap_list, size_t n);
ht_tap_list ht_error_taps(const ht_diffuser_options *);
ht_tap_list ht_feedback_taps(const ht_diffuser_options *);
/* Whether the weights by which an ink gives its error sum to 1. */
int ht_passes_all_on(ht_tap_list, uint32_t ink);

int ht_kernel_is(const ht_diffuser_options *, ht_variation);
/* A palette has no tones to class, so there HT_FINE is HT_BALANCED with other taps. */
int ht_is_trained(const ht_diffuser_options *);
/* How the weights vary. Some kinds of kernel differ in other ways, and have fixed weights. */
ht_variation ht_variation_of(const ht_diffuser_options *);

/* The entry of H that an entry of A is multiplied by. */
float ht_feedback_gain(const ht_diffuser_options *, uint32_t to, ht_ink_tap);
/* An entry of S over its row's diagonal: scaling a row leaves its decision alone. */
float ht_interference(const ht_diffuser_options *, uint32_t to, uint32_t from);
int16_t ht_interference_q15(const ht_diffuser_options *, uint32_t to, uint32_t from);
int16_t ht_weight_q15(float weight);

#endif
