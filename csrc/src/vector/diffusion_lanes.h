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

HT_INLINE v_int force_solids(v_int threshold, v_int tone) {
    threshold = v_min16(threshold, v_xor(v_eq16(tone, v_set16(HT_ONE)), v_set16(INT16_MAX)));
    return v_max16(threshold, v_xor(v_eq16(tone, v_zero()), v_set16(INT16_MIN)));
}

HT_INLINE v_int area_shift(v_int area) { return v_shr16(v_sub16(area, v_set16(HT_ONE)), 1); }

/* Stores a vector, and gives the bits that this changed. */
HT_INLINE v_int replace(int16_t *at, v_int fresh) {
    const v_int changed = v_xor(fresh, v_load(at));
    v_store(at, fresh);
    return changed;
}

/* Runs along the segments. A rerun stops, and returns 1, once every lane has rejoined. */
typedef int ht_pass(const ht_diffuser *, const ht_ink *, uint32_t count, int rerun);

/* The pass for a diffuser that is `simple`, and for any other. */
ht_pass *HT_TIERED(ht_simple_pass)(const ht_diffuser *, const ht_ink *);
ht_pass *HT_TIERED(ht_general_pass)(const ht_diffuser *);

void HT_TIERED(ht_gather)(const ht_diffuser *, const ht_ink *);

#endif
