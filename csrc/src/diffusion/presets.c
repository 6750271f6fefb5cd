/* The named error filters. The published ones bear their authors' names. */
#include <string.h>

#include "diffusion/diffuser.h"

/* clang-format off */
#define ROW3(dy, sum, a, b, c) {-1, dy, a / sum}, {0, dy, b / sum}, {1, dy, c / sum}
#define ROW5(dy, sum, a, b, c, d, e) {-2, dy, a / sum}, ROW3(dy, sum, b, c, d), {2, dy, e / sum}
#define AHEAD(sum, a, b) {1, 0, a / sum}, {2, 0, b / sum}

static const ht_tap FLOYD_STEINBERG[] = {{1, 0, 7 / 16.f}, ROW3(1, 16.f, 3, 5, 1)};
static const ht_tap JARVIS[] = {AHEAD(48.f, 7, 5), ROW5(1, 48.f, 3, 5, 7, 5, 3), ROW5(2, 48.f, 1, 3, 5, 3, 1)};
static const ht_tap STUCKI[] = {AHEAD(42.f, 8, 4), ROW5(1, 42.f, 2, 4, 8, 4, 2), ROW5(2, 42.f, 1, 2, 4, 2, 1)};
static const ht_tap BURKES[] = {AHEAD(32.f, 8, 4), ROW5(1, 32.f, 2, 4, 8, 4, 2)};
static const ht_tap SIERRA[] = {AHEAD(32.f, 5, 3), ROW5(1, 32.f, 2, 4, 5, 4, 2), ROW3(2, 32.f, 2, 3, 2)};
static const ht_tap SIERRA_TWO_ROW[] = {AHEAD(16.f, 4, 3), ROW5(1, 16.f, 1, 2, 3, 2, 1)};
static const ht_tap SIERRA_LITE[] = {{1, 0, 2 / 4.f}, {-1, 1, 1 / 4.f}, {0, 1, 1 / 4.f}};
static const ht_tap ATKINSON[] = {AHEAD(8.f, 1, 1), ROW3(1, 8.f, 1, 1, 1), {0, 2, 1 / 8.f}};
static const ht_tap SHIAU_FAN[] = {{1, 0, 4 / 8.f}, {-2, 1, 1 / 8.f}, {-1, 1, 1 / 8.f}, {0, 1, 2 / 8.f}};
static const ht_tap SHIAU_FAN_2[] = {
    {1, 0, 8 / 16.f}, {-3, 1, 1 / 16.f}, {-2, 1, 1 / 16.f}, {-1, 1, 2 / 16.f}, {0, 1, 4 / 16.f}};
static const ht_tap LEVIEN[] = {{1, 0, 1 / 2.f}, {0, 1, 1 / 2.f}};
static const ht_tap BALANCED[] = {{1, 0, 0.40f}, {-1, 1, 0.28f}, {0, 1, 0.32f}};

#define FIXED(name, taps) {name, taps, sizeof taps / sizeof *taps, HT_FIXED_WEIGHTS}
/* clang-format on */

static const ht_kernel PRESETS[] = {
    FIXED("floyd-steinberg", FLOYD_STEINBERG),
    FIXED("jarvis-judice-ninke", JARVIS),
    FIXED("stucki", STUCKI),
    FIXED("burkes", BURKES),
    FIXED("sierra", SIERRA),
    FIXED("sierra-two-row", SIERRA_TWO_ROW),
    FIXED("sierra-lite", SIERRA_LITE),
    FIXED("atkinson", ATKINSON),
    FIXED("shiau-fan", SHIAU_FAN),
    FIXED("shiau-fan-2", SHIAU_FAN_2),
    FIXED("levien", LEVIEN),
    {"ulichney", NULL, 0, HT_ULICHNEY},
    {"ostromoukhov", NULL, 0, HT_OSTROMOUKHOV},
    {"zhou-fang", NULL, 0, HT_ZHOU_FANG},
    {"balanced", BALANCED, sizeof BALANCED / sizeof *BALANCED, HT_BALANCED},
    {"levien-even", LEVIEN, sizeof LEVIEN / sizeof *LEVIEN, HT_NO_STRIPES},
    {"fine", ht_fine_palette_taps, HT_FINE_TAPS, HT_FINE},
};

const ht_kernel *ht_kernel_at(size_t index) {
    return index < sizeof PRESETS / sizeof *PRESETS ? &PRESETS[index] : NULL;
}

const ht_kernel *ht_kernel_named(const char *name) {
    const ht_kernel *kernel;
    for (size_t index = 0; name && (kernel = ht_kernel_at(index)); index++)
        if (!strcmp(kernel->name, name))
            return kernel;
    return NULL;
}
