/* The blue noise in the thresholds of HT_BALANCED. */
#include "diffusion/diffuser.h"

enum { SIDE = 64 };

/* The ranks of masks.blue_noise(64, seed=1), divided by 16. The first row comes again at the end,
 * since a read runs on from one row into the next. */
static const uint8_t MASK[(SIDE + 1) * SIDE] = {
#include "masks/balanced.inc"
};

/* Two rounds of multiplicative hashing, with xxHash's first two primes. */
static uint32_t hash(uint32_t number) {
    const uint32_t mixed = number * 0x9E3779B1u;
    return (mixed ^ mixed >> 15) * 0x85EBCA77u;
}

/* Each tile of the page has the mask at another offset, and perhaps upside down. So it never
 * repeats, and the error hides the seams. */
void ht_lay_mask(const ht_diffuser *d, size_t number, uint8_t *to) {
    const uint64_t key = ht_scramble(ht_scramble(d->seed) + number);
    const uint64_t row = (uint64_t)(d->row + 2 * SIDE); /* the warm-up rows are then above 0 */
    const uint32_t row_of_tiles = (uint32_t)ht_scramble(key + row / SIDE);
    for (size_t x = 0, width = d->format.width; x < width; x += SIDE) {
        const uint32_t random = hash(row_of_tiles + (uint32_t)(x / SIDE));
        /* The hash's best bits are its highest: six for each offset, and one for the flip. */
        const size_t left = random >> 26, top = random >> 20;
        const size_t flip = random >> 19 & 1 ? SIDE - 1 : 0;
        const size_t mask_row = ((row + top) ^ flip) % SIDE;
        memcpy(to + x, MASK + mask_row * SIDE + left, SIDE);
    }
}
