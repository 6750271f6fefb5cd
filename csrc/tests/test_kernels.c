/* The kernels of mask design and printer models agree on every tier, to the last bit. */
#include "workloads.h"

int main(void) {
    for (size_t n = 0; n < sizeof WORKLOADS / sizeof *WORKLOADS; n++)
        for (uint32_t side = 27; side < 75; side += side % 2 ? 5 : 19) {
            printf("%s, %u\n", WORKLOADS[n].name, side);
            const uint64_t reference = WORKLOADS[n].run(HT_TIER_SCALAR, side);
            FOR_EACH_TIER (tier) {
                CHECK(tier == HT_TIER_SCALAR || WORKLOADS[n].run(tier, side) == reference);
            }
        }
    for (int32_t value = 1; value < 1 << 29; value += 1 + value / 100)
        CHECK(fabs(ht_log(value) - log(value)) < 5e-6);
    return 0;
}
