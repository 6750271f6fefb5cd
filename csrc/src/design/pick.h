/* The neighbourhood checks of Mitsa and Parker's step 6. Not part of the public interface. */
#ifndef HT_PICK_H
#define HT_PICK_H

#include <stddef.h>
#include <stdint.h>

enum { HT_HOLE, HT_DOT, HT_NEW_DOT };

/* Windows are given by their half sizes, which must be less than half of the tile. */
typedef struct ht_pick_rules {
    uint32_t apart_y, apart_x;   /* no other new dot within this window */
    uint32_t window_y, window_x; /* the window in which holes are counted */
    uint32_t least_holes;        /* that must remain there */
    uint32_t longest_run;        /* of dots, along the row or the column */
} ht_pick_rules;

enum { HT_PLACE_BITS = 22 }; /* a mask has 2048 by 2048 cells at most */

/* Writes a key for each hole, and returns how many. Sorted, the keys run from the highest error to
 * the lowest. Their low bits are the hole's entry in `places`, which breaks ties. `keys` needs room
 * for one more than the holes. */
size_t ht_key_holes(const uint8_t *pattern, const float *errors, const uint32_t *places,
                    size_t cells, int64_t *keys);

/* Turns holes into new dots in the order of `candidates`, passing over those that break a rule,
 * until `wanted` are turned. Returns how many were turned. */
size_t ht_pick_dots(uint8_t *pattern, uint32_t height, uint32_t width, const uint32_t *candidates,
                    size_t count, size_t wanted, const ht_pick_rules *rules);

#endif
