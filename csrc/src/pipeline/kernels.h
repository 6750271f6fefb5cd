/* The pipeline's work for each pixel, on the planes of samples.h. */
#ifndef HT_PIPELINE_KERNELS_H
#define HT_PIPELINE_KERNELS_H

#include "min_max.h"
#include "samples.h"

enum {
    HT_MAX_CHANNELS = 4,        /* of a picture, and of one colour table */
    HT_MAX_PLANES = HT_MAX_INKS /* of a page */
};

/* ---- Tone ----------------------------------------------------------------------------------- */

/* Takes the place of a divisor of 0, where the dividend is 0 too or the quotient is capped. */
#define HT_TINY 1e-6f

/* How black ink replaces the other three. */
typedef struct ht_black_rule {
    float start; /* the gray at which it begins */
    float limit; /* on the total of the four */
    float fade;  /* the light below which the colours fade out, so that near-black is black alone */
} ht_black_rule;

/* With `is_8_bit`, every sample is 257 times a byte, and so is every result. */
typedef struct ht_tone_kernels {
    /* The source's first row to a plane for each channel. It reads no more than `count` pixels. */
    void (*load)(uint16_t *const *planes, const ht_source *source, uint32_t channels, size_t count);
    void (*invert)(uint16_t *plane, size_t count);
    /* plane = plane * factor / 65535 */
    void (*scale)(uint16_t *plane, const uint16_t *factor, size_t count, int is_8_bit);
    /* The weighted sum of three planes, into the first. The weights sum to 65536. Green's must be
     * even, and the other two below 32768. */
    void (*weigh)(uint16_t *const *planes, const uint16_t weights[3], size_t count, int is_8_bit);
    /* CMY to CMYK, in place. */
    void (*generate_black)(uint16_t *const *planes, ht_black_rule rule, size_t count);
    /* Multiplies the slope at mid-gray by `factor`, and keeps both ends. */
    void (*change_contrast)(uint16_t *plane, float factor, size_t count);
    /* Multiplies each of three channels' distance from their luma by `factor`, and clips. */
    void (*change_saturation)(uint16_t *const *planes, float factor, size_t count);
} ht_tone_kernels;

/* ---- Colour tables -------------------------------------------------------------------------- */

enum { HT_NODE_VALUES = 4 }; /* at each node of an ht_table */

typedef struct ht_table_kernels {
    /* 3 or 4 planes to 4, which may be the same ones. From 3, the fourth may be NULL. */
    void (*apply_table)(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count);
    /* Three planes to the first: the index of the colour on which each threshold falls, when the
     * shares of the nodes around the pixel are laid end to end. Indices have `bits` bits. */
    void (*choose_colours)(uint16_t *const *planes, const uint16_t *thresholds, ht_table mixtures,
                           unsigned bits, size_t count);
    /* A bit for each of 64 samples that has one of the values; the first is bit 0. */
    uint64_t (*find_values)(const uint16_t *plane, const uint16_t *values, size_t value_count);
} ht_table_kernels;

/* ---- Size ----------------------------------------------------------------------------------- */

/* Bicubic interpolation reads four pixels. In shrinking, a pixel is read by up to four results. */
enum { HT_CUBIC_TAPS = 4 };

/* Each result is a weighted sum of `taps` neighbouring samples. */
typedef struct ht_row_filter {
    size_t count, pitch; /* results, and the same with its padding */
    size_t taps;         /* a multiple of 4 */
    uint32_t *starts;    /* each result's first sample */
    int16_t *weights;    /* [taps / 2][pitch][2] */
    int limits_ringing;
} ht_row_filter;

/* Between the two directions samples are `centred`: less HT_CENTRE, for signed multiplies. */
enum { HT_CENTRE = 32768 };

/* The coverages that line art may have. */
typedef struct ht_extremes {
    uint16_t least_solid, most_bare;
} ht_extremes;

/* Beside a light edge the filter rings, and a result is darker than any of its samples. Where that
 * is limited, it may be darker by only an eighth of the darkest sample's light. */
enum { HT_RINGING_SHIFT = 3 };

typedef struct ht_size_kernels {
    void (*filter_row)(int16_t *centred, const uint16_t *from, const ht_row_filter *filter);
    /* For enlarging down the page: the weighted sum of four rows. */
    void (*blend_rows)(uint16_t *to, const int16_t *const centred[HT_CUBIC_TAPS],
                       const int16_t weights[HT_CUBIC_TAPS], int limits_ringing, size_t count);
    /* For shrinking, rows are added up as they come. Each tier lays the sums out in its own way. */
    void (*add_row)(int32_t *sums, const int16_t *centred, int16_t weight, size_t count);
    void (*round_sums)(uint16_t *to, const int32_t *sums, size_t count);
    /* To limit ringing there, the darkest of those rows' samples are kept beside the sums. */
    void (*keep_darkest)(int16_t *darkest, const int16_t *centred, size_t count);
    void (*limit_ringing)(uint16_t *results, const int16_t *darkest, size_t count);
    /* A bit for each sample that is solid, and for each that is bare; the first is bit 0. */
    void (*classify)(uint64_t *solid, uint64_t *bare, const uint16_t *from, ht_extremes limits,
                     size_t words);
    /* Makes those of 64 samples solid or bare whose bits are set. */
    void (*paint)(uint16_t *to, uint64_t solid, uint64_t bare);
} ht_size_kernels;

/* ---- At the page's size --------------------------------------------------------------------- */

/* To fit 16-bit lanes, sharpening counts flows in units of 16. Each of a pixel's four flows may use
 * a quarter of its headroom. */
enum { HT_FLOW_SHIFT = 4, HT_HEADROOM_SHIFT = HT_FLOW_SHIFT + 2 };

typedef struct ht_finish_kernels {
    /* A row of sharpener.h. `row` has a sample after its last, and `scratch` room for as many.
     * `flows_up` holds what the row above took from this one, and is left with what this one took
     * from `below`. A flow is a difference times `gain`, which is Q16 and below a half. */
    void (*sharpen)(uint16_t *to, const uint16_t *row, const uint16_t *below, int16_t *flows_up,
                    int16_t *scratch, uint16_t gain, size_t count);
    /* Reverses exactly `count` samples. */
    void (*mirror)(uint16_t *plane, size_t count);
} ht_finish_kernels;

/* ---- Underbases, light inks and ink limits ------------------------------------------------- */

/* A light ink makes a tint alone until it covers 80% of the paper. From there a parabola levels it
 * off, and reaches 100% where a straight line would reach 120%. */
#define HT_KNEE_START 0.8f
#define HT_KNEE_END 1.2f
#define HT_KNEE_BEND 1.25f

/* Totals are first compared without their low bits, so that 16 inks fit 16-bit lanes. The step of
 * slack leaves alone a total that was limited before, and then rounded. */
enum { HT_ROUGH_SHIFT = 4 };

static inline uint16_t ht_rough_limit(float limit) {
    const float steps = limit * (65535.0f / (1 << HT_ROUGH_SHIFT));
    return (uint16_t)ht_least(steps + 1, 65535);
}

typedef struct ht_ink_kernels {
    /* Makes the colours and the underbase after them as transparent as `alpha`, in linear light.
     * `stock` is the paper's luminance. On dark stock it is the white that fades, and the colours
     * stay to cover it. */
    void (*fade)(uint16_t *const *planes, uint32_t colour_count, const uint16_t *alpha, float stock,
                 size_t count);
    void (*keep_least)(uint16_t *least, const uint16_t *other, size_t count);
    void (*keep_most)(uint16_t *most, const uint16_t *other, size_t count);
    /* Lowers `white` toward `eroded`, as far as colours cover it. `wide` is the white of the wide
     * shapes nearby: much more than that belongs to a thin stroke, and stays. */
    void (*choke)(uint16_t *white, const uint16_t *eroded, const uint16_t *wide,
                  uint16_t *const *colours, uint32_t colour_count, size_t count);
    /* Shares cyan and magenta with their light inks, so that in ideal inks the colour stays the
     * same. Near the limit on the total, the dark inks keep more. */
    void (*split_light)(uint16_t *const cmyk[4], uint16_t *const light[2], float strength,
                        float limit, size_t count);
    /* Where the planes add up to more than `limit`, scales them down to it, but for `spared`. */
    void (*limit_total)(uint16_t *const *planes, uint32_t plane_count, uint32_t spared, float limit,
                        size_t count);
} ht_ink_kernels;

HT_DECLARE_TIERS(ht_ink_kernels, ht_ink_kernels);
HT_DECLARE_TIERS(ht_tone_kernels, ht_tone_kernels);
HT_DECLARE_TIERS(ht_table_kernels, ht_table_kernels);
HT_DECLARE_TIERS(ht_size_kernels, ht_size_kernels);
HT_DECLARE_TIERS(ht_finish_kernels, ht_finish_kernels);

#endif
