/* A step of the scan is two vectors wide: one alone would leave the CPU waiting on its latency. */
#ifndef HT_DIFFUSION_LANES_H
#define HT_DIFFUSION_LANES_H

#include "diffusion/diffuser.h"
#include "lanes.h"

enum { VECTORS = 2, LANES = VECTORS * HT_LANES16 };

/* -1 in the lanes of vector `part` that hold a real pixel at this step. */
HT_INLINE v_int real_lanes(const ht_diffuser *d, size_t step, int part) {
    return v_load(d->real[step >= d->padding_step] + part * HT_LANES16);
}

void HT_TIERED(ht_gather)(const ht_diffuser *, const ht_ink *);

#endif
