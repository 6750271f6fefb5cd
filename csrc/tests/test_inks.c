/* What halftone.h says of other inks, on flat colours, and which options go with them. */
#include <math.h>

#include "flat_pipeline.h"

enum { WHITE, CYAN, MAGENTA, YELLOW, BLACK, LIGHT_CYAN, LIGHT_MAGENTA, SPOT, EVERY_PLANE };
enum { SOLID = 65535, TABLE_VALUES = 2 * 2 * 2 * 4 };

static const uint16_t ZEROS[TABLE_VALUES];

static ht_pipeline_options with_every_plane(void) {
    ht_pipeline_options options = coverage_options(1, 1, 4, EVERY_PLANE);
    options.underbase = HT_UNDERBASE_BY_ALPHA;
    options.light_inks = 0.5f;
    options.picture_spots = 1;
    return options;
}

/* In solids. */
static double total_of(ht_pipeline_options options, const uint16_t *colour, uint32_t first,
                       uint32_t last) {
    double total = 0;
    for (uint32_t ink = first; ink <= last; ink++)
        total += flat_coverage(options, colour, ink);
    return total / SOLID;
}

static void each_plane_takes_its_own_curve(void) {
    uint16_t flats[EVERY_PLANE][2];
    ht_curve curves[EVERY_PLANE];
    for (uint32_t ink = 0; ink < EVERY_PLANE; ink++) {
        flats[ink][0] = flats[ink][1] = (uint16_t)(1000 * (ink + 1));
        curves[ink] = (ht_curve){flats[ink], 2};
    }
    ht_pipeline_options options = with_every_plane();
    options.all_ink_curves = curves;
    for (uint32_t ink = 0; ink < EVERY_PLANE; ink++)
        CHECK(flat_coverage(options, (uint16_t[]){9, 9, 9, 9, 9}, ink) == flats[ink][0]);
}

static void the_final_limit_counts_light_inks_and_spares_black(void) {
    const uint16_t colour[] = {20000, 20000, 50000, 40000, 60000};
    const ht_curve heavier = {(uint16_t[]){0, 50000, 60000, SOLID}, 4};
    const ht_curve curves[EVERY_PLANE] = {[LIGHT_CYAN] = heavier, [LIGHT_MAGENTA] = heavier};
    ht_pipeline_options options = with_every_plane();
    options.all_ink_curves = curves;
    options.final_ink_limit = 2.5f;
    CHECK(fabs(total_of(options, colour, CYAN, LIGHT_MAGENTA) - 2.5) < 0.002);
    CHECK(flat_coverage(options, colour, BLACK) == 40000);
    CHECK(flat_coverage(options, colour, WHITE) == SOLID);
    CHECK(flat_coverage(options, colour, SPOT) == 60000);
}

static void light_ink_fills_the_room_under_the_limit(void) {
    const uint16_t colour[] = {SOLID / 5, 0, SOLID, SOLID * 3 / 5, 0};
    ht_pipeline_options options = with_every_plane();
    options.final_ink_limit = 2;
    const double total = total_of(options, colour, CYAN, LIGHT_MAGENTA);
    CHECK(total > 1.96 && total <= 2);
}

static void the_final_limit_holds_below_that_of_black_generation(void) {
    const uint16_t navy[] = {0, 0, 15000};
    ht_pipeline_options options = coverage_options(1, 1, 3, 4);
    options.ink_limit = 3;
    CHECK(total_of(options, navy, 0, 3) > 2.5);
    options.final_ink_limit = 2;
    CHECK(fabs(total_of(options, navy, 0, 3) - 2) < 0.002);
}

static void colours_stay_whole_until_black_starts(void) {
    const uint16_t dark_gray[] = {6000, 6000, 6000};
    ht_pipeline_options options = coverage_options(1, 1, 3, 4);
    options.ink_limit = 4;
    options.black_start = 0.95f;
    CHECK(flat_coverage(options, dark_gray, 0) == SOLID - 6000);
    CHECK(flat_coverage(options, dark_gray, 3) == 0);
}

static void a_pictures_spot_is_treated_as_its_inks_are(void) {
    const uint16_t tint = 12345, alpha = 50000, colour[] = {0, 0, tint, 0, tint, alpha};
    ht_pipeline_options options = with_every_plane();
    options.picture.alpha = 1;
    options.contrast = 2;
    for (options.invert = 0; options.invert < 2; options.invert++) {
        CHECK(flat_coverage(options, colour, SPOT) == flat_coverage(options, colour, YELLOW));
        CHECK(flat_coverage(options, colour, WHITE) == alpha);
    }
}

/* The white of a square's rim goes as the ink on it rises from a quarter to three. */
static void the_choke_grows_with_the_total_of_every_colour(void) {
    ht_pipeline_options options = with_every_plane();
    options.picture.width = options.picture.height = 9;
    options.choke[0] = options.choke[1] = 1;
    uint16_t page[MOST_SAMPLES];
    for (int sixteenths = 0; sixteenths <= 8; sixteenths++) {
        const uint16_t each = (uint16_t)(4096 * sixteenths), colour[] = {0, 0, each, 0, each};
        const double ink = 2.0 * each / SOLID, expected = fmin(fmax(1.5 - 2 * ink, 0), 1);
        cover_page(options, colour, page);
        CHECK(fabs((double)page[WHITE] / SOLID - expected) < 0.001);
    }
}

/* Ideal black ink on solid white, half faded: the print should be half as light as the stock. */
static void transparency_fades_into_a_light_stock(void) {
    const double orange = 0.464; /* the luminance of 0xFFA000 */
    uint16_t solids[TABLE_VALUES];
    for (size_t n = 0; n < TABLE_VALUES; n++)
        solids[n] = SOLID - 1;
    ht_pipeline_options options = coverage_options(1, 1, 3, 2);
    options.picture.alpha = 1;
    options.spot_tables = &(ht_table){solids, 2};
    options.underbase = HT_UNDERBASE_BY_TABLE;
    options.paper = 0xFFA000;
    const uint16_t colour[] = {9, 9, 9, SOLID / 2};
    const double white = total_of(options, colour, 0, 0), black = total_of(options, colour, 1, 1);
    const double printed = (orange + white * (1 - orange)) * (1 - black);
    CHECK(fabs(white - 0.5) < 0.001 && fabs(printed - orange / 2) < 0.015);
}

/* The further arguments change `options`, a copy of the accepted ones. */
#define REFUSES(accepted, ...)                                                                     \
    do {                                                                                           \
        ht_pipeline_options options = accepted;                                                    \
        CHECK(verdict_on(options) == HT_OK);                                                       \
        __VA_ARGS__;                                                                               \
        CHECK(verdict_on(options) == HT_ERROR_TONE);                                               \
    } while (0)

static void refusals_of_tables(void) {
    const ht_table table = {ZEROS, 2};
    ht_pipeline_options spots = coverage_options(1, 1, 3, 5);
    spots.spot_tables = (ht_table[]){table, table};
    REFUSES(spots, options.linear = 1);
    REFUSES(spots, options.separation = table);
    REFUSES(spots, options.paper = 0x1000000);
    REFUSES(spots, options.text_black = 1, options.black_spot = 5);
    REFUSES(spots, options.spot_tables = (ht_table[]){table, {NULL, 2}});
    REFUSES(spots, options.spot_tables = (ht_table[]){table, {ZEROS, 1}});
    REFUSES(spots, options.underbase = HT_UNDERBASE_BY_TABLE + 1);
    REFUSES(spots, options.light_inks = 0.3f);

    REFUSES(coverage_options(1, 1, 1, 1), options.to_srgb = table);
    REFUSES(coverage_options(1, 1, 4, 3), options.to_srgb = (ht_table){ZEROS, 41});
    REFUSES(coverage_options(1, 1, 4, 4), options.linear = 1);
    REFUSES(coverage_options(1, 1, 3, 4), options.text_black = 1);

    static const ht_exact_color exact[513];
    ht_pipeline_options cmy = coverage_options(1, 1, 3, 3);
    cmy.separation = table;
    cmy.exact_colors = exact;
    cmy.exact_color_count = 512;
    REFUSES(cmy, options.text_black = 1);
    REFUSES(cmy, options.exact_color_count = 513);
    REFUSES(cmy, options.format.inks = 2, options.underbase = HT_UNDERBASE_BY_ALPHA);
}

static void refusals_of_added_inks(void) {
    const ht_curve line = {ZEROS, 2}, none[EVERY_PLANE] = {0};
    const ht_curve last_too_short[EVERY_PLANE] = {[SPOT] = {ZEROS, 1}};
    REFUSES(coverage_options(1, 1, 3, 3), options.ink_curves[3] = line);
    REFUSES(with_every_plane(), options.all_ink_curves = none, options.ink_curves[0] = line);
    REFUSES(with_every_plane(), options.all_ink_curves = last_too_short);
    REFUSES(with_every_plane(), options.choke[0] = HT_MAX_CHOKE + 1);
    REFUSES(with_every_plane(), options.light_inks = 0.04f);
    REFUSES(with_every_plane(), options.light_inks = 0.96f);

    ht_diffuser_options diffuser;
    ht_diffuser_options_init(&diffuser);
    diffuser.palette = (uint16_t[]){0, 0, 0, SOLID, SOLID, SOLID};
    ht_pipeline_options palette = coverage_options(1, 1, 3, 3);
    palette.diffuser = &diffuser;
    REFUSES(palette, options.all_ink_curves = none);
    REFUSES(palette, options.final_ink_limit = 2);
}

int main(void) {
    each_plane_takes_its_own_curve();
    the_final_limit_counts_light_inks_and_spares_black();
    light_ink_fills_the_room_under_the_limit();
    the_final_limit_holds_below_that_of_black_generation();
    colours_stay_whole_until_black_starts();
    a_pictures_spot_is_treated_as_its_inks_are();
    the_choke_grows_with_the_total_of_every_colour();
    transparency_fades_into_a_light_stock();
    refusals_of_tables();
    refusals_of_added_inks();
    return 0;
}
