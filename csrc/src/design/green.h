/* BIPPCCA and MBIPPCCA of Lau, Arce and Gallagher, with feedback on the size of clusters.
 *
 * A pick turns one cell: to a minority pixel, or back when thinning, which is the same algorithm
 * on the negative. Not part of the public interface. */
#ifndef HT_GREEN_H
#define HT_GREEN_H

#include "design/field.h"

#define HT_BARRED (-1e30f)

typedef struct ht_moments {
    int32_t size, sum_y, sum_x; /* the sums are of offsets from the cell that names the cluster */
} ht_moments;

typedef struct ht_cluster {
    ht_moments whole;
    ht_moments fixed; /* what thinning may not take, and so must shrink toward */
} ht_cluster;

/* One ink. Planes are [height][width]. */
typedef struct ht_green_ink {
    int32_t *likelihood;    /* the logarithm of U, in steps of `unit` */
    int32_t *concentration; /* H_LP convolved with the picks */
    uint8_t *minority, *pickable;
    const ht_field *shaping; /* for each ink, what a pick here adds to its likelihood */
    ht_field low_pass;
    int32_t *to_go; /* for each picked cell, how many picks came after it */
    size_t wanted;  /* picks still to make */

    /* The feedback; a cluster_size of 0 turns it off. A pick either changes the number of
     * clusters or keeps it, whichever brings their size nearer, and these bias each kind. */
    float cluster_size;
    float *to_keep, *to_change;
    int32_t *owner;       /* each minority pixel's cluster */
    ht_cluster *clusters; /* by the cell that names them */
    int32_t doomed;       /* the cluster that thinning is removing, or -1 */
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

/* In clusters.c. The first gives the cell that the feedback insists on, or -1 and a bias. */
int64_t ht_clusters_advise(const ht_green *, const ht_green_ink *, const float **bias);
void ht_clusters_note(const ht_green *, ht_green_ink *, size_t cell, int changes_count);

/* The natural logarithm to 5e-6, in steps that every tier can repeat exactly. */
static inline float ht_log(int32_t positive) {
    const union {
        float value;
        int32_t bits;
    } whole = {(float)positive};
    const union {
        int32_t bits;
        float value;
    } mantissa = {(whole.bits & 0x7FFFFF) | 0x3F800000};
    const float z = (mantissa.value - 1) / (mantissa.value + 1), square = z * z;
    float series = 2.0f / 9;
    for (int odd = 7; odd > 0; odd -= 2)
        series = series * square + 2.0f / (float)odd;
    return (float)((whole.bits >> 23) - 127) * 0.69314718f + series * z;
}

/* log(U * CM) and the bias. CM's divisor is the same for all cells, and is left out. */
static inline float ht_green_score(const ht_green_ink *ink, const float *bias, size_t cell,
                                   float unit) {
    return ((float)ink->likelihood[cell] * unit + bias[cell]) +
           ht_log(ink->highest + 1 - ink->concentration[cell]);
}

#endif
