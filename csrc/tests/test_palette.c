/* What the tiers of a palette's diffuser share, and so cannot check in each other. */
#include <stdlib.h>

#include "check.h"
#include "diffusion/palette.h"

static uint16_t colours[HT_MAX_COLOURS][3];

static ht_diffuser_options options_for(uint32_t count) {
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = (ht_format){64, 3, count, 0};
    options.palette = colours[0];
    return options;
}

/* A tight cloud, as a photograph's colours are, with some grays and some repeats. */
static void choose_colours(uint32_t count) {
    for (uint32_t index = 0; index < count; index++) {
        const uint32_t gray = random_below(200), is_gray = index < 2 || !random_below(8);
        for (int n = 0; n < 3; n++)
            colours[index][n] = (uint16_t)(257 * (gray + (is_gray ? 0 : random_below(50))));
        if (index > 2 && !random_below(16))
            memcpy(colours[index], colours[index - 1], sizeof colours[index]);
    }
}

/* By comparing with every colour. Of those that are as near, the first counts. */
static size_t nearest(const ht_diffuser *d, const int place[3], int only_grays) {
    size_t best = 0;
    int32_t least = INT32_MAX;
    for (size_t index = 0; index < d->format.levels; index++) {
        int32_t square = 0;
        for (int n = 0; n < 3; n++) {
            const int apart = ht_to_fixed(colours[index][n]) - place[n];
            square += apart * apart;
        }
        square >>= only_grays ? 0 : HT_RANK_DISTANCE_SHIFT;
        if (square < least && (!only_grays || ht_colour_at(d, index)->is_gray)) {
            least = square;
            best = index;
        }
    }
    return best;
}

static void cache_holds_the_nearest(uint32_t count, uint32_t grid) {
    choose_colours(count);
    ht_diffuser_options options = options_for(count);
    options.cache_choices = grid;
    options.keep_grays = 1;
    ht_diffuser *d;
    CHECK(ht_diffuser_create(&options, &d) == HT_OK);
    const ht_choice_cache *cache = &d->palette->cache;
    const int side = cache->side, cells = side * side * side;
    for (int cell = 0; cell < cells; cell += count < 16 ? 1 : 1 + (int)random_below(60)) {
        const int place[3] = {cache->middles[cell / side / side],
                              cache->middles[cell / side % side], cache->middles[cell % side]};
        CHECK(cache->choices[cell] == nearest(d, place, 0));
    }
    for (int gray = 0; gray <= HT_ONE; gray += 4)
        CHECK(cache->choices[cells + gray] == nearest(d, (const int[3]){gray, gray, gray}, 1));
    ht_diffuser_destroy(d);
}

/* Among 256 colours some share a hash, and many share a cell. */
static void own_colours_stay(uint32_t grid) {
    choose_colours(HT_MAX_COLOURS);
    FOR_EACH_TIER (tier) {
        ht_diffuser_options options = options_for(HT_MAX_COLOURS);
        options.format.width = HT_MAX_COLOURS;
        options.cache_choices = grid;
        options.tier = tier;
        ht_diffuser *d;
        CHECK(ht_diffuser_create(&options, &d) == HT_OK);
        uint8_t indices[HT_MAX_COLOURS];
        const ht_source source = ht_dense_source(&options.format, colours, 16);
        CHECK(ht_diffuser_process(d, &source, &(ht_target){indices, 0, 1, 0}, 1) == HT_OK);
        for (size_t x = 0; x < HT_MAX_COLOURS; x++)
            CHECK(indices[x] <= x && !memcmp(colours[indices[x]], colours[x], sizeof colours[x]));
        ht_diffuser_destroy(d);
    }
}

static ht_status verdict(const ht_diffuser_options *options) {
    size_t bytes;
    return ht_diffuser_memory(options, &bytes);
}

static void refusals(void) {
    static const float SAME[] = {1.2f, 1.2f, 1.2f}, UNEQUAL[] = {1.2f, 1.2f, 1.3f};
    static const ht_ink_tap TWO_AHEAD[] = {{0, 0, {2, 0, 1}}};
    ht_diffuser_options allowed = options_for(HT_MAX_OVERLAPPING), options;
    allowed.rho = SAME;
    allowed.hysteresis = 1;
    CHECK(verdict(&allowed) == HT_OK);
    for (int fault = 0; fault < 5; fault++) {
        options = allowed;
        options.format.levels += fault == 0;
        options.format.inks -= fault == 1;
        options.cache_choices = fault == 2;
        options.rho = fault == 3 ? UNEQUAL : SAME;
        options.feedback_taps = fault == 4 ? TWO_AHEAD : NULL;
        options.feedback_tap_count = 1;
        CHECK(verdict(&options) == HT_ERROR_COMBINATION);
    }
}

int main(void) {
    for (uint32_t grid = 1; grid <= HT_EVEN_GRID; grid++) {
        cache_holds_the_nearest(5, grid);
        cache_holds_the_nearest(HT_MAX_COLOURS, grid);
        own_colours_stay(grid);
    }
    refusals();
    return 0;
}
