/* Ready masks and clustered screens: every tone is there, and nothing is written out of place. */
#include <math.h>

#include "check.h"

static void check_tones(ht_mask mask, size_t min_dot) {
    const size_t cells = (size_t)mask.width * mask.height;
    CHECK(mask.thresholds && cells >= 256);
    for (uint32_t plane = 0; plane < mask.planes; plane++)
        for (unsigned tone = 0; tone <= 65535; tone += 4369) {
            size_t dots = 0;
            for (size_t cell = 0; cell < cells; cell++)
                dots += tone > mask.thresholds[plane * cells + cell];
            const double slack = 1 + (double)min_dot / 2 + (double)cells / 65535;
            CHECK(fabs((double)dots - tone / 65535.0 * (double)cells) <= slack);
        }
}

static void ready_masks(void) {
    static const char *const NAMES[] = {"bayer", "blue-noise", "green-noise", "jointly-blue"};
    for (size_t name = 0; name < 4; name++)
        for (uint32_t inks = 1; inks <= 5; inks++) {
            const ht_mask mask = ht_mask_named(NAMES[name], inks);
            CHECK(mask.planes == (name >= 2 && inks <= 4 ? inks : 1));
            check_tones(mask, 0);
        }
    CHECK(!ht_mask_named("plaid", 1).thresholds && !ht_mask_named(NULL, 1).thresholds);
}

/* Every shape and count of inks, with square pixels and tall ones. Sets of inks have rulings
 * with small tiles, since the work grows faster than a tile's area. */
static const struct {
    uint32_t shape, inks;
    double dpi_down, lpi, angle;
    size_t min_dot;
} SCREENS[] = {
    {HT_DOT_ROUND, 1, 300, 0, -56, 0}, /* the usual ruling */
    {HT_DOT_ELLIPTICAL, 2, 600, 112, 105, 0},
    {HT_DOT_SQUARE, 3, 600, 118, 210, 0},
    {HT_DOT_LINE, 4, 300, 119, 36, 0},
    {HT_DOT_SQUARE, 2, 600, 112, 105, 9},
    /* Too coarse to have its moire removed, and with more pixels than there are thresholds. */
    {HT_DOT_DIAMOND, 1, 600, 45, 244, 0},
};

static void clustered_screens(void) {
    for (size_t n = 0; n < sizeof SCREENS / sizeof *SCREENS; n++) {
        ht_clustered_options options;
        ht_clustered_options_init(&options);
        options.dpi[1] = SCREENS[n].dpi_down;
        options.lpi = SCREENS[n].lpi;
        options.angle = SCREENS[n].angle;
        options.shape = SCREENS[n].shape;
        options.inks = SCREENS[n].inks;
        options.min_dot = SCREENS[n].min_dot;
        size_t bytes;
        CHECK(ht_clustered_memory(&options, &bytes) == HT_OK);
        uint8_t *memory = guarded_new(bytes);
        ht_mask mask;
        CHECK(ht_clustered_mask(&options, memory, bytes - 1, &mask) == HT_ERROR_MEMORY_SIZE);
        CHECK(ht_clustered_mask(&options, memory, bytes, &mask) == HT_OK);
        CHECK(mask.planes == options.inks);
        check_tones(mask, options.min_dot);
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
    options.angles = (double[]){45, 75, 15, 0, 30};
    CHECK(ht_clustered_memory(&options, &bytes) == HT_OK);
    options.min_dot = 12;
    CHECK(ht_clustered_memory(&options, &bytes) == HT_ERROR_ARGUMENT);
}

int main(void) {
    ready_masks();
    clustered_screens();
    bad_screens();
    return 0;
}
