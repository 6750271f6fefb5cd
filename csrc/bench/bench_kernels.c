#include "timing.h"
#include "workloads.h"

static void run(void *context, ht_tier tier) {
    const workload *each = context;
    each->run(tier, each->timed_side, each->timed_side);
}

int main(void) {
    print_heading("Design and printer kernels, with their set-up");
    for (size_t n = 0; n < sizeof WORKLOADS / sizeof *WORKLOADS; n++) {
        workload each = WORKLOADS[n];
        char name[80];
        snprintf(name, sizeof name, "%s, %ux%u", each.name, each.timed_side, each.timed_side);
        time_tiers(name, run, &each);
    }
    return 0;
}
