/* The kernels of mask design and printer models agree on every tier, to the last bit. */
#include "workloads.h"

int main(void) {
    /* Tall and wide, with widths that are whole vectors and widths that are not. */
    static const uint32_t SIZES[][2] = {{37, 27}, {27, 32}, {44, 51}, {64, 56}};
    for (size_t n = 0; n < sizeof WORKLOADS / sizeof *WORKLOADS; n++)
        for (size_t size = 0; size < sizeof SIZES / sizeof *SIZES; size++) {
            const uint32_t height = SIZES[size][0], width = SIZES[size][1];
            printf("%s, %u by %u\n", WORKLOADS[n].name, height, width);
            const uint64_t reference = WORKLOADS[n].run(HT_TIER_SCALAR, height, width);
            FOR_EACH_TIER (tier) {
                CHECK(tier == HT_TIER_SCALAR || WORKLOADS[n].run(tier, height, width) == reference);
            }
        }
    for (int32_t value = 1; value < 1 << 29; value += 1 + value / 100)
        CHECK(fabs(ht_log(value) - log(value)) < 5e-6);
    return 0;
}
