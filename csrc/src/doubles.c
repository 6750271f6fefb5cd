#include "doubles.h"

static int round_run(uint16_t *run, const double *shares, size_t count) {
    return ht_round_each_double(run, shares, count);
}

const ht_double_kernels ht_double_kernels_scalar = {round_run};

ht_status ht_round_doubles(ht_tier tier, uint16_t *run, const double *shares, size_t count) {
    return HT_PICK_TIER(ht_double_kernels, tier)->round(run, shares, count) ? HT_OK
                                                                            : HT_ERROR_SAMPLE;
}
