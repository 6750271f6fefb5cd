/* Rounding without doubles gives what doubles give. */
#include <math.h>

#include "check.h"
#include "diffusion/exact.h"

/* Some have few digits, so that products fall exactly on halves. */
static float random_float(void) {
    const int bits = 1 + (int)random_below(24);
    const float size = ldexpf((float)random_below(1u << bits), -bits - (int)random_below(12));
    return random_below(2) ? size : -size;
}

int main(void) {
    for (int trial = 0; trial < 100000; trial++) {
        const float a = random_float(), b = 4 * random_float();
        const uint32_t scale = 1u << random_below(15);
        CHECK(ht_round_product(a, b, scale) == lround((double)a * b * scale));
        if (b > 0 && fabsf(a) <= b)
            CHECK(ht_round_ratio(a, b, 14) == lround((double)a / b * 16384));
    }
    return 0;
}
