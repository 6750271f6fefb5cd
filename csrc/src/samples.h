/* Samples on their way to a kernel: floats become 16-bit, and curves are applied. */
#ifndef HT_SAMPLES_H
#define HT_SAMPLES_H

#include "rows.h"

/* A plane is a dense run of one channel's 16-bit samples. It is padded to HT_PLANE_STEP, and a
 * vector kernel may work on that padding. Weights are Q14, and those of one result sum to exactly
 * HT_UNIT, so flat areas and solids come through unchanged. */
enum { HT_PLANE_STEP = 64, HT_UNIT_BITS = 14, HT_UNIT = 1 << HT_UNIT_BITS };

typedef struct ht_sample_kernels {
    /* Dense floats to a run. Gives 0 if any was outside 0..1, or NaN: those take the nearer end. */
    int (*from_floats)(uint16_t *run, const uint8_t *floats, size_t count);
    /* Applies a curve, linearly between its points. */
    void (*interpolate)(uint16_t *to, const uint16_t *from, ht_curve curve, size_t count);
} ht_sample_kernels;

HT_DECLARE_TIERS(ht_sample_kernels, ht_sample_kernels);

static inline size_t ht_padded(size_t count) {
    return (count + HT_PLANE_STEP - 1) / HT_PLANE_STEP * HT_PLANE_STEP;
}

static inline int ht_curve_fits(ht_curve curve) {
    return !curve.values || (curve.points >= 2 && curve.points <= 65536);
}

/* The cell of a grid that a sample lies in, and in Q14 how far along. Nodes are hit exactly. */
static inline uint32_t ht_locate(uint16_t sample, uint32_t points, int32_t *fraction) {
    const uint32_t scaled = sample * (points - 1);
    /* scaled / 65535 in Q16, without a division; then in Q14. */
    const uint32_t position = (scaled + (scaled >> 16) + 1) >> (16 - HT_UNIT_BITS);
    const uint32_t node = position >> HT_UNIT_BITS;
    const uint32_t cell = node < points - 1 ? node : points - 2; /* the last node starts no cell */
    *fraction = (int32_t)(position - (cell << HT_UNIT_BITS));
    return cell;
}

/* A share from 0 to 1 as a 16-bit sample. Adding 2^23 leaves a float no bits for a fraction, so the
 * addition rounds to the nearest integer, with ties to even. */
static inline uint16_t ht_round_share(float share) {
    const float scaled = share * 65535, rounded = scaled + 0x1p23f;
    return (uint16_t)(uint32_t)rounded;
}

/* `to` and `from` are planes, and may be the same one. Set `narrow` if the samples were widened
 * from 8 bits, and so are all multiples of 257. */
void ht_apply_curve(ht_tier, uint16_t *to, const uint16_t *from, ht_curve, size_t count,
                    int narrow);

void ht_look_up_bytes(uint16_t *restrict to, const uint8_t *restrict from,
                      const uint16_t values[256], size_t count);

/* A dense run of one ink's samples, of 8 or 16 bits. */
typedef struct ht_run {
    const uint8_t *samples;
    uint32_t depth;
    int out_of_range; /* whether the source held a float outside 0..1, or NaN */
} ht_run;

/* Reads `count` samples of one ink. The run points into the source if that is dense and of
 * integers, and otherwise into the plane `room`, which is filled. */
ht_run ht_read_run(ht_tier, const ht_source *, size_t row, size_t x, uint32_t ink, size_t count,
                   uint16_t *room);

#endif
