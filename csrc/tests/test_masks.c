/* Ready masks and clustered screens: every tone is there, and nothing is written out of place. */
#include <math.h>

#include "check.h"

static void check_tones(ht_mask mask) {
    const size_t cells = (size_t)mask.width * mask.height;
    CHECK(mask.thresholds && cells >= 256);
    for (uint32_t plane = 0; plane < mask.planes; plane++)
        for (unsigned tone = 0; tone <= 65535; tone += 4369) {
            size_t dots = 0;
            for (size_t cell = 0; cell < cells; cell++)
                dots += tone > mask.thresholds[plane * cells + cell];
            CHECK(fabs((double)dots - tone / 65535.0 * (double)cells) <= 1 + (double)cells / 65535);
        }
}

static void ready_masks(void) {
    static const char *const NAMES[] = {"bayer", "blue-noise", "green-noise", "jointly-blue"};
    for (size_t name = 0; name < 4; name++)
        for (uint32_t inks = 1; inks <= 5; inks++) {
            const ht_mask mask = ht_mask_named(NAMES[name], inks);
            CHECK(mask.planes == (name >= 2 && inks <= 4 ? inks : 1));
            check_tones(mask);
        }
    CHECK(!ht_mask_named("plaid", 1).thresholds && !ht_mask_named(NULL, 1).thresholds);
}

static void clustered_screens(void) {
    for (uint32_t trial = 0; trial < 5; trial++) {
        ht_clustered_options options;
        ht_clustered_options_init(&options);
        options.dpi[1] = trial % 3 ? 600 : 300;
        options.lpi = trial ? 40 + random_below(80) : 0;
        options.angle = (double)random_below(720) - 360;
        options.shape = trial % 5;
        options.inks = trial % 4 + 1;
        size_t bytes;
        CHECK(ht_clustered_memory(&options, &bytes) == HT_OK);
        uint8_t *memory = guarded_new(bytes);
        ht_mask mask;
        CHECK(ht_clustered_mask(&options, memory, bytes - 1, &mask) == HT_ERROR_MEMORY_SIZE);
        CHECK(ht_clustered_mask(&options, memory, bytes, &mask) == HT_OK);
        CHECK(mask.planes == options.inks);
        check_tones(mask);
        guarded_free(memory, bytes);
    }
}

static void bad_screens(void) {
    const double rulings[] = {-1, 1, 241, NAN, INFINITY};
    ht_clustered_options options;
    size_t bytes;
    for (size_t i = 0; i < sizeof rulings / sizeof *rulings; i++) {
        ht_clustered_options_init(&options);
        options.lpi = rulings[i];
        CHECK(ht_clustered_memory(&options, &bytes) == HT_ERROR_RULING);
    }
    ht_clustered_options_init(&options);
    CHECK(ht_clustered_mask(&options, NULL, 0, &(ht_mask){0}) == HT_ERROR_NULL);
    options.inks = 5;
    CHECK(ht_clustered_memory(&options, &bytes) == HT_ERROR_ARGUMENT);
}

int main(void) {
    ready_masks();
    clustered_screens();
    bad_screens();
    return 0;
}
