/* The public face of clustered-dot screens. */
#include <math.h>

#include "masks/lattice.h"
#include "options.h"

static double round_dot(double x, double y) {
    const double a = 1 - fabs(x), b = 1 - fabs(y);
    return fabs(x) + fabs(y) <= 1 ? x * x + y * y : 2 - a * a - b * b;
}

static double elliptical(double x, double y) {
    return -0.8 * cos(acos(-1) * x) - cos(acos(-1) * y);
}
static double square(double x, double y) { return fmax(fabs(x), fabs(y)); }
static double line(double x, double y) { return (void)x, fabs(y); }
static double diamond(double x, double y) { return fabs(x) + fabs(y); }

void ht_clustered_options_init_sized(ht_clustered_options *options, size_t size) {
    const ht_clustered_options defaults = {size, {600, 600}, 0, 45, 1, HT_DOT_ROUND};
    ht_write_defaults(options, size, &defaults, sizeof defaults);
}

typedef struct design {
    ht_ranking ranking;
    ht_lattice lattices[HT_MOST_SCREENS];
    uint32_t inks;
} design;

static ht_status plan(const ht_clustered_options *given, design *made) {
    static double (*const SPOTS[])(double, double) = {round_dot, elliptical, square, line, diamond};
    ht_clustered_options options;
    ht_clustered_options_init(&options);
    ht_status status = ht_read_options(&options, sizeof options, given);
    if (status)
        return status;
    if (options.inks - 1 >= HT_MOST_SCREENS || options.shape > HT_DOT_DIAMOND ||
        !isfinite(options.angle))
        return HT_ERROR_ARGUMENT;
    const double lpi =
        options.lpi != 0 ? options.lpi : fmin(175, fmin(options.dpi[0], options.dpi[1]) / sqrt(32));
    for (int axis = 0; axis < 2; axis++)
        if (!(lpi > 0 && options.dpi[axis] / lpi >= 2.5 && options.dpi[axis] / lpi <= 400))
            return HT_ERROR_RULING;
    const double angles[] = {options.angle - 30, options.angle + 30, options.angle - 45,
                             options.angle};
    *made = (design){.ranking.spot = SPOTS[options.shape], .inks = options.inks};
    if (!ht_fit_lattices(lpi, options.inks == 1 ? angles + 3 : angles, options.inks, options.dpi,
                         made->lattices))
        return HT_ERROR_RULING;
    ht_choose_blur(lpi, options.dpi, made->ranking.blur);
    return ht_tier_resolve(HT_TIER_AUTO, &made->ranking.tier);
}

/* The inks take turns in one piece of scratch. */
static ht_mask build(design *made, ht_arena *arena) {
    const size_t pixels = (size_t)made->lattices->height * made->lattices->width;
    uint16_t *thresholds =
        ht_arena_take(arena, ht_size_product(pixels, made->inks), sizeof *thresholds);
    uint32_t *ranks = ht_arena_take(arena, pixels, sizeof *ranks);
    const size_t start = arena->used;
    for (uint32_t ink = 0; ink < made->inks; ink++) {
        ht_arena scratch = {arena->base, start, NULL};
        made->ranking.lattice = made->lattices[ink];
        ht_rank_pixels(&made->ranking, &scratch, ranks);
        arena->used = scratch.used > arena->used ? scratch.used : arena->used;
        if (ranks) {
            ht_thresholds_from_ranks(ranks, pixels, thresholds + ink * pixels);
            memset(arena->base + start, 0, scratch.used - start);
        }
    }
    return (ht_mask){thresholds, made->lattices->width, made->lattices->height, made->inks};
}

ht_status ht_clustered_memory(const ht_clustered_options *options, size_t *bytes) {
    design made;
    ht_arena arena = {0};
    const ht_status status = plan(options, &made);
    if (status)
        return status;
    build(&made, &arena);
    return ht_arena_bytes(&arena, bytes);
}

ht_status ht_clustered_mask(const ht_clustered_options *options, void *memory, size_t memory_size,
                            ht_mask *mask) {
    design made;
    ht_arena arena = {0};
    ht_status status = memory && mask ? plan(options, &made) : HT_ERROR_NULL;
    if (status)
        return status;
    build(&made, &arena);
    if (!(status = ht_arena_open(&arena, memory, memory_size)))
        *mask = build(&made, &arena);
    return status;
}
