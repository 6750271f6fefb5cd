/* A piece of a row: as many pixels as pass through every step of tone together, within the cache.
 */
#ifndef HT_PIECE_H
#define HT_PIECE_H

#include "pipeline/kernels.h"

enum { HT_PIECE = 1024 };

typedef struct ht_piece {
    ht_tier tier;
    const ht_tone_kernels *kernels;
    uint16_t *planes[HT_MAX_PLANES];
    uint32_t channels; /* the planes that are in use */
    size_t count;
    int is_ink;   /* 65535 is solid, not white; planes are inverted only when a step needs it */
    int is_8_bit; /* every sample is still 257 times a byte */
} ht_piece;

/* The piece that begins at pixel `x` of a row of `width` pixels. */
static inline ht_piece ht_piece_at(ht_tier tier, uint16_t *const *planes, size_t x, size_t width) {
    ht_piece piece = {
        .tier = tier,
        .kernels = HT_PICK_TIER(ht_tone_kernels, tier),
        .count = ht_smaller(width - x, HT_PIECE),
    };
    for (int plane = 0; plane < HT_MAX_PLANES; plane++)
        piece.planes[plane] = planes[plane] ? planes[plane] + x : NULL;
    return piece;
}

void ht_piece_to_ink(ht_piece *);
void ht_piece_to_light(ht_piece *);

/* Copies a gray piece's plane, to make three. */
void ht_piece_to_three_channels(ht_piece *);

/* Copies its light to three planes, whether it has one or three. */
void ht_piece_copy_rgb(ht_piece *, uint16_t *const rgb[3]);

/* Applies a curve to the light of each channel. */
void ht_piece_apply_curve(ht_piece *, ht_curve);

#endif
