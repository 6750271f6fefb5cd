/* From a picture's samples to coverage, or to the channels that a palette is diffused in. */
#ifndef HT_TONE_H
#define HT_TONE_H

#include "arena.h"
#include "pipeline/exact_colors.h"
#include "pipeline/piece.h"
#include "pipeline/planes.h"
#include "pipeline/text_black.h"

typedef struct ht_tone {
    const ht_pipeline_options *options;
    int to_palette;
    uint32_t planes;         /* that ht_tone_read fills */
    uint32_t working_planes; /* that a row needs on its way, which may be more */

    /* Each has room for a piece of a row, or is NULL if the job does not use it. */
    uint16_t *alpha;
    uint16_t *unseparated[3]; /* the sRGB that a table was given */
    uint16_t *gray_pixels;    /* three pieces: their columns, values and results */
    uint16_t *thresholds;     /* of the mask that chooses from mixtures */

    uint16_t *contrast_of_bytes; /* its result for each 8-bit sample, or NULL */
    uint32_t *luminance_parts;   /* the table of luminance.h, or NULL */
    ht_exact_colors exact_colors;
    ht_text_black text_black;
} ht_tone;

enum { HT_WHITE_PAPER = 0xFFFFFF };

/* Whether a table separates the picture, and not formulas. */
static inline int ht_has_table(const ht_pipeline_options *options) {
    return options->separation.values || options->spot_tables;
}

/* Whether a CMYK picture's inks go to the page with no conversion. */
static inline int ht_keeps_its_inks(const ht_pipeline_options *options) {
    const int is_converted = options->to_srgb.values || options->spot_tables;
    return options->picture.channels == 4 && ht_separated_inks(options) == 4 && !is_converted;
}

/* The plane of the black ink, or HT_MAX_PLANES if there is none. */
static inline uint32_t ht_black_plane(const ht_pipeline_options *options) {
    if (options->spot_tables)
        return options->text_black ? options->black_spot : HT_MAX_PLANES;
    return ht_separated_inks(options) == 4 ? HT_BLACK : HT_MAX_PLANES;
}

static inline int ht_separates_before_resizing(const ht_tone *tone) {
    return !tone->to_palette && !ht_keeps_its_inks(tone->options);
}

/* Whether the options of tone are in range, and apply to the picture, the page and each other. */
int ht_tone_options_fit(const ht_pipeline_options *, int to_palette);

/* The options must last as long as the stage. */
void ht_tone_plan(ht_tone *, const ht_pipeline_options *, int to_palette);
void ht_tone_lay_out(ht_tone *, ht_arena *);
void ht_tone_fill(ht_tone *);

/* The user's changes to the picture. */
void ht_adjust(const ht_tone *, ht_piece *);

/* The steps before resizing, on the source's first row. It leaves coverage in the planes.
 *
 * For a palette it leaves 1 - sRGB, and the table comes after resizing. That way the search for
 * line art still sees black and white, and exact colours still match. */
void ht_tone_read(const ht_tone *, uint16_t *const *planes, const ht_source *, size_t count);

/* The steps after resizing. */
void ht_tone_finish(const ht_tone *, uint16_t *const *planes, size_t count);

#endif
