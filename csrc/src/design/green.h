/* The binary pattern pair correlation construction algorithm (BIPPCCA) of Lau, Arce and Gallagher,
 * and its multichannel form (MBIPPCCA), with our own feedback on the size of clusters.
 *
 * Each pick turns the cell with the highest U * CM into a minority pixel. U is a random
 * probability, which earlier picks have multiplied by the shaping function. CM, the concentration
 * matrix, is high where minority pixels are few. Thinning removes minority pixels, by the same
 * algorithm on the negative. Not part of the public interface. */
#ifndef HT_GREEN_H
#define HT_GREEN_H

#include "design/field.h"

#define HT_BARRED (-1e30f) /* the bias of a cell that may not be picked */

typedef struct ht_moments {
    int32_t size, sum_y, sum_x; /* the sums are of offsets from the cluster's first cell */
} ht_moments;

typedef struct ht_cluster {
    ht_moments whole;
    ht_moments fixed; /* the pixels that thinning may not remove; the cluster shrinks toward them */
} ht_cluster;

/* One ink. Planes are [height][width]. */
typedef struct ht_green_ink {
    int32_t *likelihood;    /* the logarithm of U, in steps of `unit` */
    int32_t *concentration; /* the picks, convolved with the low-pass filter H_LP */
    uint8_t *minority, *pickable;
    const ht_field *shaping; /* for each ink, what a pick here adds to its likelihood */
    ht_field low_pass;
    int32_t *to_go; /* for each picked cell, how many picks came after it */
    size_t wanted;  /* picks still to make */

    /* The feedback, which a cluster_size of 0 turns off. A pick either changes the number of
     * clusters or keeps it, whichever brings their mean size nearer to cluster_size. */
    float cluster_size;
    float *to_keep, *to_change; /* each cell's bias, for either kind of pick */
    int32_t *owner;             /* each minority pixel's cluster, as the index of its first cell */
    ht_cluster *clusters;       /* by that index */
    int32_t doomed;             /* the cluster that thinning is removing, or -1 */
    size_t cluster_count, minority_count;
    int32_t lowest, highest; /* concentration; `lowest` may be stale, and so too low */
} ht_green_ink;

typedef struct ht_green {
    ht_tier tier;
    uint32_t inks, height, width;
    int thinning;
    float unit;
    ht_green_ink *ink;
} ht_green;

typedef struct ht_green_kernels {
    /* Widens `lowest` and `highest` to hold the values. */
    void (*extremes)(const int32_t *values, size_t count, int32_t *lowest, int32_t *highest);
    /* The first cell with the best ht_green_score, or `count` if all are barred. */
    size_t (*likeliest)(const ht_green_ink *, const float *bias, size_t count, float unit);
} ht_green_kernels;

HT_DECLARE_TIERS(ht_green_kernels, ht_green_kernels);

/* Counts the clusters and fills the biases. */
void ht_green_start(ht_green *green);

/* Steps 2 and 3: up to `rounds` picks for each ink that wants more, the inks taking turns. */
void ht_green_pick(ht_green *green, size_t rounds);

/* In clusters.c. Returns the cell that the feedback requires next. If it leaves the choice open,
 * it returns -1, and `bias` is the array to add to the scores. */
int64_t ht_clusters_advise(const ht_green *, const ht_green_ink *, const float **bias);

/* In clusters.c. Turns a picked cell, and updates its cluster and the biases around it. */
void ht_clusters_note(const ht_green *, ht_green_ink *, size_t cell, int changes_count);

/* The fields of an IEEE 754 float. */
enum { HT_MANTISSA_BITS = 23, HT_MANTISSA_MASK = (1 << HT_MANTISSA_BITS) - 1 };
enum { HT_EXPONENT_BIAS = 127, HT_BITS_OF_ONE = HT_EXPONENT_BIAS << HT_MANTISSA_BITS };
#define HT_LN_2 0.69314718f

/* The natural logarithm to 5e-6, in steps that every tier can repeat exactly. That of the mantissa
 * m is 2 atanh(z), for z = (m - 1) / (m + 1), from the series 2 (z + z^3 / 3 + ... + z^9 / 9). */
static inline float ht_log(int32_t positive) {
    const union {
        float value;
        int32_t bits;
    } whole = {(float)positive};
    const union {
        int32_t bits;
        float value;
    } mantissa = {(whole.bits & HT_MANTISSA_MASK) | HT_BITS_OF_ONE};
    const float z = (mantissa.value - 1) / (mantissa.value + 1), square = z * z;
    float series = 2.0f / 9;
    for (int odd = 7; odd > 0; odd -= 2)
        series = series * square + 2.0f / (float)odd;
    const int32_t exponent = (whole.bits >> HT_MANTISSA_BITS) - HT_EXPONENT_BIAS;
    return (float)exponent * HT_LN_2 + series * z;
}

/* log(U * CM) plus the bias. CM is (highest - concentration) / (highest - lowest), but that divisor
 * is the same for all cells, and is left out. */
static inline float ht_green_score(const ht_green_ink *ink, const float *bias, size_t cell,
                                   float unit) {
    return ((float)ink->likelihood[cell] * unit + bias[cell]) +
           ht_log(ink->highest + 1 - ink->concentration[cell]);
}

#endif
