/* Dot-pattern selection of Lee, Park and Yun: each pixel becomes the cell of dots that looks best
 * beside the three cells already chosen in its 2x2 block.
 *
 * The block's error after the contrast sensitivity function is a sum of squared Fourier
 * components, of which only a few pass that filter. A cell's components are kept, and moving the
 * cell half a block only changes their signs. Not part of the public interface. */
#ifndef HT_SELECT_H
#define HT_SELECT_H

#include "tier.h"

enum {
    HT_CANDIDATES = 32, /* in a group */
    HT_GROUPS = 4,      /* for each tone; a hash of the position picks one */
    HT_TONES = 256,
    HT_MAX_COMPONENTS = 64,
    HT_MAX_SEAM = 36 /* pixels, for a cell of 8x8: two rows of 10, and eight of 2 */
};

/* A cell's ink spills into a border of one pixel around it. The seam is the part of the cell and
 * that border where ink from earlier cells may lie too: the two top rows, then the two left pixels
 * of each further row. */
typedef struct ht_selector {
    ht_tier tier;
    size_t width;                     /* in cells */
    uint32_t cell_height, cell_width; /* 2 to 8 */
    uint32_t components, seam;
    uint32_t seed;
    int random; /* take any candidate */
    int carry;  /* diffuse each cell's tone error to the next cells */

    const uint64_t *patterns; /* [tones][groups][candidates]; bit 8 y + x is a dot */
    /* [tones][groups][components + seam][candidates]: each pattern's components on bare paper,
     * then its gray on the seam. */
    const float *features;
    const float *seam_components; /* [components][seam]: of one gray pixel */
    const float *flat_components; /* [components]: of a solid cell */
    const float *signs;           /* [3][components]: for the cell to the left, above, and both */
    const float *gray_table;      /* [512], as from ht_overlap_table */
    const float *dot_areas;       /* [512]: what a dot adds amid that neighbourhood */

    /* These two hold an even and an odd row of cells, and are zero at first. */
    float *errors; /* [2][width + 1][components]: of each chosen cell's error */
    float *owed;   /* [2][width + 2]: the tone error that has been diffused to each cell */
    uint8_t *dots; /* the page's first pixel, with a margin of 2 all round */
    size_t pitch;
} ht_selector;

typedef struct ht_select_kernels {
    /* Fills each candidate's components, less what earlier ink has covered, and returns the first
     * candidate with the least error when `base` is added. */
    size_t (*best)(const ht_selector *, const float *features, const float *covered,
                   const float *base, float (*components)[HT_CANDIDATES]);
} ht_select_kernels;

HT_DECLARE_TIERS(ht_select_kernels, ht_select_kernels);

/* Chooses row `y` of cells, for a dense row of 16-bit coverage. Rows come in order. */
void ht_select_row(const ht_selector *, const uint16_t *coverage, size_t y);

#endif
