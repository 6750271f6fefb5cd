/* The core of Ulichney's void-and-cluster method: each new dot goes into the largest void of a tile
 * whose edges wrap.
 *
 * The field is the pattern convolved with a filter, the footprint, so the largest void is its
 * lowest cell. It is kept in integers, which makes adding and removing dots exact. A tournament
 * tree over the minima of 8x8 blocks finds the lowest cell without a search of the whole tile. For
 * the package's mask designers; not part of the public interface. */
#ifndef HT_FIELD_H
#define HT_FIELD_H

#include "tier.h"

enum {
    HT_FIELD_BLOCK = 8,
    HT_FIELD_TAKEN = 1 << 30 /* added to cells that cannot take a dot; fields stay within 2^29 */
};

typedef struct ht_field {
    ht_tier tier;
    uint32_t height, width;
    uint32_t rows, pitch; /* height and width, rounded up to whole blocks */
    int32_t *values;      /* [rows][pitch]; the padding is HT_FIELD_TAKEN */
    /* [2 * blocks]: node n is the lesser of nodes 2 n and 2 n + 1, and node 1 is the root. A leaf
     * has its block's minimum in the high 32 bits, and the block's number in the low ones. */
    int64_t *tree;
    /* [footprint_height][footprint_pitch], no larger than the tile, with the dot at
     * (height / 2, width / 2). Rows are padded with zeros to whole blocks. */
    const int32_t *footprint;
    uint32_t footprint_height, footprint_width, footprint_pitch;
} ht_field;

typedef struct ht_field_kernels {
    /* to += sign * from, for a sign of 1 or -1 */
    void (*add)(int32_t *to, size_t to_pitch, const int32_t *from, size_t from_pitch, size_t rows,
                size_t columns, int sign);
    int32_t (*block_minimum)(const int32_t *block, size_t pitch);
    /* A bit for each of up to 64 bytes that differ, the first in the lowest. */
    uint64_t (*differences)(const uint8_t *a, const uint8_t *b, size_t count);
} ht_field_kernels;

HT_DECLARE_TIERS(ht_field_kernels, ht_field_kernels);

/* Adds `sign` times the footprints of a [height][width] pattern, then readies the tree. */
void ht_field_start(ht_field *field, const uint8_t *pattern, int sign);

/* Changes which cells are taken, to those that are set in [height][width] bytes. */
void ht_field_retake(ht_field *field, const uint8_t *taken);

/* Adds or removes a footprint wherever `pattern` differs from `last`, which is then made equal to
 * it. Both hold 0 and 1. It leaves the tree alone. */
void ht_field_follow(const ht_field *field, uint8_t *last, const uint8_t *pattern);

/* Adds one footprint, and leaves the tree alone. */
void ht_field_stamp(const ht_field *field, uint32_t y, uint32_t x);

/* Places `count` dots, and writes their cells. At least that many cells must be free. */
void ht_field_place(ht_field *field, uint32_t *cells, size_t count);

/* Removes each of these dots in turn, and puts it in the largest void. Returns how many moved. */
size_t ht_field_relax(ht_field *field, uint32_t *cells, size_t count);

#endif
