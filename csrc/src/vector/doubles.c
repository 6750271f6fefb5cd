#include "tier.h"
#if HT_BUILDS_A_TIER

#include "doubles.h"

#include "lanes.h"

static int round_run(uint16_t *run, const double *shares, size_t count) {
    return ht_round_each_double(run, shares, count);
}

const ht_double_kernels HT_TIERED(ht_double_kernels) = {round_run};

#endif
