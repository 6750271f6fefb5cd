#include "pipeline/extremes.h"

#include "pipeline/separation.h"

/* How far from black or white a value may be. JPEG's ringing stays within the first down to a
 * quality of about 80, and within the second down to 50. */
enum { MARGIN = 65536 / 8 - 1, SPECK_MARGIN = 65536 / 4 - 1 };

/* The pixels of a probe. */
enum { DARK, PALE, WHITE, PROBES };

/* The adjusted light of the palest value that counts as black, and of the darkest that counts as
 * white. The adjustments may swap the two. */
static void find_light(const ht_tone *tone, uint16_t *const *scratch, uint16_t margin,
                       uint16_t light[PROBES]) {
    ht_piece piece = ht_piece_at(tone->options->tier, scratch, 0, 2);
    uint16_t *adjusted = piece.planes[0];
    piece.channels = 1;
    adjusted[0] = light[DARK] = margin;
    adjusted[1] = light[PALE] = UINT16_MAX - margin;
    light[WHITE] = UINT16_MAX;
    ht_adjust(tone, &piece);
    ht_piece_to_light(&piece);
    for (int n = 0; n < 2; n++) {
        if (adjusted[n] < light[DARK])
            light[DARK] = adjusted[n];
        if (adjusted[n] > light[PALE])
            light[PALE] = adjusted[n];
    }
}

/* The coverage of one ink at each probe. Black is probed with grays, and cyan, magenta and yellow
 * with tints of their own colour. */
static const uint16_t *find_coverage(const ht_tone *tone, uint16_t *const *scratch,
                                     const uint16_t light[PROBES], uint32_t ink) {
    const ht_pipeline_options *options = tone->options;
    ht_piece piece = ht_piece_at(options->tier, scratch, 0, PROBES);
    if (!ht_separates_before_resizing(tone)) {
        for (int n = 0; n < PROBES; n++)
            scratch[0][n] = UINT16_MAX - light[n];
        return scratch[0];
    }
    const int is_black = ht_separated_inks(options) == 1 || ink == HT_BLACK;
    piece.channels = is_black ? 1 : 3;
    for (uint32_t channel = 0; channel < piece.channels; channel++)
        for (int n = 0; n < PROBES; n++)
            piece.planes[channel][n] = is_black || channel == ink ? light[n] : UINT16_MAX;
    ht_separate(tone, &piece);
    return piece.planes[ink];
}

/* Line art is painted fully solid or bare. So a table whose black is not near solid, or whose white
 * is not near bare, does not move that limit. */
static ht_extremes limits_from(const uint16_t coverage[PROBES], uint16_t margin) {
    ht_extremes limits = {.least_solid = UINT16_MAX - margin, .most_bare = margin};
    if (coverage[DARK] > limits.least_solid)
        limits.least_solid = coverage[DARK];
    if (coverage[WHITE] <= margin)
        limits.most_bare = coverage[PALE];
    if (limits.most_bare > UINT16_MAX / 2) /* whatever the table, no pixel may be both */
        limits.most_bare = UINT16_MAX / 2;
    return limits;
}

static void find_limits(const ht_tone *tone, uint16_t *const *scratch, uint16_t margin,
                        ht_extremes *limits) {
    uint16_t light[PROBES];
    find_light(tone, scratch, margin, light);
    const uint32_t probed = tone->options->spot_tables ? 0 : ht_separated_inks(tone->options);
    /* Nothing says which colours make any other plane solid, and its tints may be far from them. */
    const uint16_t narrow = margin / 8;
    for (uint32_t plane = 0; plane < tone->planes; plane++)
        if (plane < probed)
            limits[plane] = limits_from(find_coverage(tone, scratch, light, plane), margin);
        else
            limits[plane] = (ht_extremes){.least_solid = UINT16_MAX - narrow, .most_bare = narrow};
}

void ht_find_extremes(const ht_tone *tone, uint16_t *const *scratch, ht_classifier *classifier) {
    find_limits(tone, scratch, MARGIN, classifier->limits);
    find_limits(tone, scratch, SPECK_MARGIN, classifier->speck_limits);
}
