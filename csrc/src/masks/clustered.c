/* The public functions for clustered-dot screens. masks/clustered/design.py has the same rules. */
#include <math.h>

#include "masks/min_dot.h"
#include "options.h"

#define FEWEST_PIXELS 2.5 /* from one dot to the next */
#define MOST_PIXELS 400
#define FINEST_USUAL_LPI 175

/* The spot functions. x and y run from -1 to 1 across a cell, and lower values ink first. */

/* The Euclidean dot: round dots, a checkerboard at half coverage, then round holes. */
static double round_dot(double x, double y) {
    const double a = 1 - fabs(x), b = 1 - fabs(y);
    return fabs(x) + fabs(y) <= 1 ? x * x + y * y : 2 - a * a - b * b;
}

static double elliptical(double x, double y) { return -0.8 * cos(HT_PI * x) - cos(HT_PI * y); }
static double square(double x, double y) { return fmax(fabs(x), fabs(y)); }
static double line(double x, double y) { return (void)x, fabs(y); }
static double diamond(double x, double y) { return fabs(x) + fabs(y); }

void ht_clustered_options_init_sized(ht_clustered_options *options, size_t size) {
    const ht_clustered_options defaults = {
        .size = size, .dpi = {600, 600}, .angle = 45, .inks = 1, .shape = HT_DOT_ROUND};
    ht_write_defaults(options, size, &defaults, sizeof defaults);
}

typedef struct design {
    ht_ranking ranking;
    ht_lattice lattices[HT_MAX_INKS];
    uint32_t inks;
    const uint32_t **kept_ranks; /* the caller's, or NULL */
} design;

/* A dot at every 4 pixels across and 4 down, as a screen at 45 degrees has: 106 lpi at 600 dpi. */
static double usual_lpi(const double dpi[2]) {
    return fmin(FINEST_USUAL_LPI, fmin(dpi[0], dpi[1]) / sqrt(4 * 4 + 4 * 4));
}

/* NaN fits nothing. */
static int ruling_fits(double lpi, double dpi) {
    return lpi > 0 && dpi / lpi >= FEWEST_PIXELS && dpi / lpi <= MOST_PIXELS;
}

/* Checks the options, and fits the lattices. */
static ht_status plan(const ht_clustered_options *given, design *made) {
    static double (*const SPOTS[])(double, double) = {round_dot, elliptical, square, line, diamond};
    ht_clustered_options options;
    ht_clustered_options_init(&options);
    ht_status status = ht_read_options(&options, sizeof options, given);
    if (status)
        return status;
    const uint32_t most_inks = options.angles ? HT_MAX_INKS : 4;
    if (options.inks < 1 || options.inks > most_inks || options.shape > HT_DOT_DIAMOND)
        return HT_ERROR_ARGUMENT;
    /* With black at 45 degrees, these are the conventional 15, 75, 0 and 45. */
    const double black = options.angle;
    const double cmyk_angles[] = {black - 30, black + 30, black - 45, black};
    const double *usual_angles = options.inks == 1 ? &black : cmyk_angles;
    const double *angles = options.angles ? options.angles : usual_angles;
    for (uint32_t ink = 0; ink < options.inks; ink++)
        if (!isfinite(angles[ink]))
            return HT_ERROR_ARGUMENT;
    const double lpi = options.lpi != 0 ? options.lpi : usual_lpi(options.dpi);
    if (!ruling_fits(lpi, options.dpi[0]) || !ruling_fits(lpi, options.dpi[1]))
        return HT_ERROR_RULING;
    *made = (design){
        .ranking.spot = SPOTS[options.shape], .inks = options.inks, .kept_ranks = options.ranks};
    if (!ht_fit_lattices(lpi, angles, options.inks, options.dpi, made->lattices))
        return HT_ERROR_RULING;
    made->ranking.min_dot = options.min_dot;
    for (uint32_t ink = 0; ink < options.inks; ink++)
        if (!ht_min_dot_fits(&made->lattices[ink], options.min_dot))
            return HT_ERROR_ARGUMENT;
    if (options.min_dot > 1)
        ht_repeat_for_min_dot(made->lattices, options.inks);
    ht_choose_blur(lpi, options.dpi, made->ranking.blur);
    return ht_tier_resolve(HT_TIER_AUTO, &made->ranking.tier);
}

/* Designs the mask, or on an empty arena only counts its bytes. The inks reuse one scratch area. */
static ht_mask build(design *made, ht_arena *arena) {
    const size_t pixels = (size_t)made->lattices->height * made->lattices->width;
    uint16_t *thresholds =
        ht_arena_take(arena, ht_size_product(pixels, made->inks), sizeof *thresholds);
    const uint32_t planes_of_ranks = made->kept_ranks ? made->inks : 1;
    uint32_t *ranks = ht_arena_take(arena, ht_size_product(pixels, planes_of_ranks), sizeof *ranks);
    if (ranks && made->kept_ranks)
        *made->kept_ranks = ranks;
    const size_t start = arena->used;
    for (uint32_t ink = 0; ink < made->inks; ink++) {
        ht_arena scratch = {arena->base, start, NULL};
        made->ranking.lattice = made->lattices[ink];
        ht_rank_pixels(&made->ranking, &scratch, ranks);
        arena->used = scratch.used > arena->used ? scratch.used : arena->used;
        if (ranks) {
            for (size_t pixel = 0; pixel < pixels; pixel++)
                ranks[pixel] =
                    ht_tied_rank(&made->lattices[ink], made->ranking.min_dot, ranks[pixel]);
            ht_thresholds_from_ranks(ranks, pixels, thresholds + ink * pixels);
            memset(arena->base + start, 0, scratch.used - start);
            ranks += made->kept_ranks ? pixels : 0;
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
    status = ht_arena_open(&arena, memory, memory_size);
    if (!status)
        *mask = build(&made, &arena);
    return status;
}
