/* Which plane holds which ink.
 *
 * The stages work on the planes in the order in which they are made: the inks that the picture is
 * separated into, the underbase, the picture's spot channels, and the light inks. The page has them
 * in printing order, as halftone.h gives it. */
#ifndef HT_PLANES_H
#define HT_PLANES_H

#include "pipeline/kernels.h"

enum { HT_CYAN, HT_MAGENTA, HT_YELLOW, HT_BLACK };
enum { HT_LIGHT_INKS = 2 }; /* light cyan and light magenta */

static inline uint32_t ht_underbase_planes(const ht_pipeline_options *options) {
    return options->underbase != HT_NO_UNDERBASE;
}

static inline uint32_t ht_light_planes(const ht_pipeline_options *options) {
    return options->light_inks != 0 ? HT_LIGHT_INKS : 0;
}

/* The planes besides those of the separation. */
static inline uint32_t ht_added_planes(const ht_pipeline_options *options) {
    return ht_underbase_planes(options) + options->picture_spots + ht_light_planes(options);
}

/* How many inks the picture is separated into. It is also the underbase's plane. */
static inline uint32_t ht_separated_inks(const ht_pipeline_options *options) {
    return options->format.inks - ht_added_planes(options);
}

static inline uint32_t ht_first_spot_plane(const ht_pipeline_options *options) {
    return ht_separated_inks(options) + ht_underbase_planes(options);
}

static inline uint32_t ht_first_light_plane(const ht_pipeline_options *options) {
    return options->format.inks - ht_light_planes(options);
}

/* The planes that a separation table fills, or `spot_tables` together. */
static inline uint32_t ht_table_outputs(const ht_pipeline_options *options) {
    return ht_separated_inks(options) + (options->underbase == HT_UNDERBASE_BY_TABLE);
}

/* A plane's place on the page. Those past the last ink are scratch, and stay where they are. */
static inline uint32_t ht_place_on_page(const ht_pipeline_options *options, uint32_t plane) {
    const uint32_t separated = ht_separated_inks(options);
    if (plane < separated)
        return ht_underbase_planes(options) + plane;
    if (plane < ht_first_spot_plane(options))
        return 0;
    if (plane < ht_first_light_plane(options))
        return plane + ht_light_planes(options);
    return plane < options->format.inks ? plane - options->picture_spots : plane;
}

#endif
