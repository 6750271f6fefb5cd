/* Floats give the dots of the 16-bit samples that they round to, and bad ones are reported. */
#include <math.h>

#include "check.h"
#include "doubles.h"

enum { WIDTH = 1300, INKS = 2 };

/* One row, through a screen if `screens` is set, and else through a diffuser. */
static ht_status run(ht_tier tier, int screens, const ht_source *source, uint8_t *dots) {
    const ht_format format = {WIDTH, source->pixel_stride == source->ink_stride ? 1 : INKS, 256, 0};
    const ht_target target = ht_dense_target(&format, dots);
    ht_screen_options masking;
    ht_screen_options_init(&masking);
    ht_diffuser_options diffusing;
    ht_diffuser_options_init(&diffusing);
    masking.format = diffusing.format = format;
    masking.tier = diffusing.tier = tier;
    masking.thresholds = (const uint16_t[]){1, 30000, 65000};
    masking.mask_width = 3;
    masking.mask_height = 1;
    ht_screen *screen;
    ht_diffuser *diffuser;
    CHECK(!ht_screen_create(&masking, &screen) && !ht_diffuser_create(&diffusing, &diffuser));
    const ht_status status = screens ? ht_screen_process(screen, source, &target, 1)
                                     : ht_diffuser_process(diffuser, source, &target, 1);
    ht_screen_destroy(screen);
    ht_diffuser_destroy(diffuser);
    return status;
}

int main(void) {
    static float floats[WIDTH * INKS];
    static double doubles[WIDTH * INKS];
    static uint16_t samples[WIDTH * INKS], rounded[WIDTH * INKS];
    static uint8_t expected[WIDTH * INKS], dots[WIDTH * INKS];
    const float bad[] = {NAN, -NAN, INFINITY, -1e-30f, 1.0000001f};
    for (size_t n = 0; n < WIDTH * INKS; n++) {
        if (n % 9)
            floats[n] = (float)random_below(1 << 17) / (1 << 17);
        else /* the ends of the range */
            floats[n] = n % 2 ? -0.0f : 1;
        doubles[n] = floats[n];
        const float scaled = floats[n] * 65535;
        samples[n] = (uint16_t)lrintf(scaled);
    }
    FOR_EACH_TIER (tier) {
        CHECK(ht_round_doubles(tier, rounded, doubles, WIDTH * INKS) == HT_OK);
        for (size_t n = 0; n < WIDTH * INKS; n++)
            CHECK(rounded[n] == lrint(doubles[n] * 65535));
        for (int way = 0; way < 4; way++) {
            const ptrdiff_t inks = 1 + way / 2;
            const ht_source source = {floats, 0, 4 * inks, 4, 32};
            CHECK(run(tier, way % 2, &(ht_source){samples, 0, 2 * inks, 2, 16}, expected) == HT_OK);
            CHECK(run(tier, way % 2, &source, dots) == HT_OK);
            CHECK(!memcmp(dots, expected, WIDTH * (size_t)inks));
            for (size_t n = 0; n < 10; n++) {
                const size_t at = n % 2 ? WIDTH - 1 : 100;
                const float good = floats[at];
                doubles[at] = floats[at] = bad[n / 2];
                CHECK(run(tier, way % 2, &source, dots) == HT_ERROR_SAMPLE);
                CHECK(ht_round_doubles(tier, rounded, doubles, WIDTH) == HT_ERROR_SAMPLE);
                doubles[at] = floats[at] = good;
            }
        }
    }
    return 0;
}
