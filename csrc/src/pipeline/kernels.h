/* The pipeline's work for each pixel, on the planes of samples.h. */
#ifndef HT_PIPELINE_KERNELS_H
#define HT_PIPELINE_KERNELS_H

#include "samples.h"

enum { HT_MAX_PLANES = 4 };

typedef struct ht_tone_kernels {
    /* The source's first row to a plane for each channel. It reads no more than `count` pixels. */
    void (*load)(uint16_t *const *planes, const ht_source *source, uint32_t channels, size_t count);
    void (*invert)(uint16_t *plane, size_t count);
    /* plane = plane * factor / 65535. `narrow` samples are 8-bit ones, and so is their result. */
    void (*scale)(uint16_t *plane, const uint16_t *factor, size_t count, int narrow);
    /* Three planes to the first, by Q16 weights that sum to 1. Only green's passes 1/2, and is
     * even. */
    void (*weigh)(uint16_t *const *planes, const uint16_t weights[3], size_t count, int narrow);
    /* 3 or 4 planes to 4, which may be the same ones. From 3, the fourth may be NULL. */
    void (*apply_table)(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count);
    /* Three planes to the first: the index of the colour on which each threshold falls, when the
     * shares of the nodes around the pixel are laid end to end. Indices have `bits` bits. */
    void (*choose_colours)(uint16_t *const *planes, const uint16_t *thresholds, ht_table mixtures,
                           unsigned bits, size_t count);
    /* A bit for each of 64 samples that has one of the values; the first is bit 0. */
    uint64_t (*find_values)(const uint16_t *plane, const uint16_t *values, size_t value_count);
    /* CMY to CMYK, in place. */
    void (*generate_black)(uint16_t *const *planes, float start, float limit, size_t count);
} ht_tone_kernels;

/* Each result is a weighted sum of `taps` neighbouring samples. */
typedef struct ht_row_filter {
    size_t count, pitch; /* results, and the same with its padding */
    size_t taps;         /* a multiple of 4 */
    uint32_t *starts;
    int16_t *weights; /* [taps / 2][pitch][2] */
} ht_row_filter;

/* Between the two directions samples are `centred`: less 32768, for signed multiplies. */
typedef struct ht_size_kernels {
    void (*filter_row)(int16_t *centred, const uint16_t *from, const ht_row_filter *filter);
    /* Enlarging blends four rows. Shrinking adds many up, in an order that is the tier's own. */
    void (*blend_rows)(uint16_t *to, const int16_t *const centred[4], const int16_t weights[4],
                       size_t count);
    void (*add_row)(int32_t *sums, const int16_t *centred, int16_t weight, size_t count);
    void (*round_sums)(uint16_t *to, const int32_t *sums, size_t count);
    /* A bit for each sample within an eighth of solid, and of bare paper; the first is bit 0. */
    void (*find_extremes)(uint64_t *solid, uint64_t *bare, const uint16_t *from, size_t words);
    /* Makes those of 64 samples solid or bare whose bits are set. */
    void (*paint)(uint16_t *to, uint64_t solid, uint64_t bare);
} ht_size_kernels;

HT_DECLARE_TIERS(ht_tone_kernels, ht_tone_kernels);
HT_DECLARE_TIERS(ht_size_kernels, ht_size_kernels);

#endif
