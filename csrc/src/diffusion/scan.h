/* What the scalar and the vector scans share. */
#ifndef HT_SCAN_H
#define HT_SCAN_H

#include "diffusion/diffuser.h"

/* An ink's terms along the row, for a diffuser that is `simple`. */
typedef struct ht_simple_weights {
    int16_t last_error, error_before; /* of the pixels one and two behind */
    int16_t last_dot;                 /* hysteresis */
    const int16_t *varying;           /* in place of last_error, unless NULL */
} ht_simple_weights;

static inline ht_simple_weights ht_simple_weights_of(const ht_ink *ink) {
    ht_simple_weights weights = {0};
    HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
        if (term->dx == 1)
            weights.last_error = term->weight;
        else
            weights.error_before = term->weight;
        weights.varying = term->weights;
    }
    HT_FOR_TERMS (term, ink, HT_DOTS_BESIDE) {
        weights.last_dot = term->weight;
    }
    return weights;
}

#endif
