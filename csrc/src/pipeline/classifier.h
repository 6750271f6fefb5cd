/* Sorts the pixels of a source row into solid, bare paper and the "tones" between them.
 *
 * JPEG's ringing leaves specks beside the edges of line art, and one speck of tone would make all
 * around it smooth. So a speck takes the colour that it lies in. It is a tone near enough to that
 * colour, in a run of at most two tones across and down. */
#ifndef HT_CLASSIFIER_H
#define HT_CLASSIFIER_H

#include "arena.h"
#include "pipeline/kernels.h"

typedef struct ht_classifier {
    const ht_size_kernels *kernels;
    size_t width;
    uint32_t planes;
    /* For each plane. They are yours to set, before the first row. */
    ht_extremes limits[HT_MAX_PLANES], speck_limits[HT_MAX_PLANES];
    /* [planes][2][words]: the columns whose last row was a tone, and whose last two were. NULL if
     * specks stay tones. */
    uint64_t *tones_above;
} ht_classifier;

void ht_classifier_lay_out(ht_classifier *, int removes_specks, ht_arena *);
void ht_classifier_reset(const ht_classifier *);

/* Takes a plane's next row, and gives a bit for each of its solid and its bare pixels. */
void ht_classify(const ht_classifier *, uint32_t plane, const uint16_t *samples, uint64_t *solid,
                 uint64_t *bare);

#endif
