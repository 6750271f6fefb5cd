/* How options become curves, levels and defaults. The Python package and the CUPS filter both call
 * these, and so give the same dots. halftone.h has the rules that other programs may want.
 *
 * Each subject has a file of its own, so that a program links only the rules that it uses. */
#ifndef HT_RULES_H
#define HT_RULES_H

#include "halftone.h"

enum { HT_FULL_CURVE = 65536 }; /* the points of a curve that has one for each 16-bit value */

/* ---- A printer's tone curve: tone_curve.c and dot_gain.c ------------------------------------ */

/* The coverage on paper that each share of dots gives, joined by straight lines. Both lists run
 * from 0 to 1, and never fall. */
typedef struct ht_tone_curve {
    const double *nominal, *printed;
    size_t points;
} ht_tone_curve;

/* The coverage on paper at which the cell of this rank switches on, in a mask of `cells`. */
double ht_rank_tone(ht_tone_curve curve, size_t rank, size_t cells);

/* The curve's inverse, for an ht_curve: from the coverage wanted to the one to halftone. */
void ht_tone_correction(ht_tone_curve curve, uint16_t *values, uint32_t points);

enum { HT_DOT_GAIN_POINTS = 257 };

/* Fills the two lists of the curve on which 50% prints as 50% plus `percent`. */
ht_status ht_dot_gain_curve(double percent, double nominal[HT_DOT_GAIN_POINTS],
                            double printed[HT_DOT_GAIN_POINTS]);

/* Whether the corrections must be the pipeline's `ink_curves`. If not, it is quicker to give them
 * to the diffuser, or to build them into the mask's thresholds. */
int ht_pipeline_must_correct(const ht_curve *corrections, uint32_t count, int has_mask,
                             uint32_t levels, int has_ink_limit);

/* ---- Linear light: light.c ------------------------------------------------------------------ */

/* The pipeline's `decoding`. Its own, shorter curve is exact only for 8-bit values. */
void ht_srgb_decoding(uint16_t values[HT_FULL_CURVE]);

/* Whether a job that does not say is in linear light. A model, of a printer or of a panel, predicts
 * the light that the print reflects. But a profile does its own decoding. */
static inline int ht_usual_linear(int has_model, int has_profile) {
    return has_model && !has_profile;
}

/* Whether, in linear light, a count of levels stands for ht_srgb_level_coverages. Gray and RGB hold
 * evenly spaced sRGB values. Other values are amounts of ink, and a printer's curve was measured on
 * even levels: those stay even. */
static inline int ht_has_srgb_levels(int is_gray_or_cmy, int has_model) {
    return is_gray_or_cmy && !has_model;
}

/* ---- Kernels -------------------------------------------------------------------------------- */

/* Whether the kernel decides the inks together, so that `independent_inks` applies to it. */
static inline int ht_joins_inks(const ht_kernel *kernel) {
    return kernel->variation == HT_FINE || kernel->variation == HT_BALANCED;
}

#endif
