/* Rows of one bit a pixel, the first in the lowest bit of a word: 64 pixels to an operation. */
#ifndef HT_BIT_ROWS_H
#define HT_BIT_ROWS_H

#include "pipeline/kernels.h"

static inline size_t ht_words(size_t bits) { return (bits + 63) / 64; }
static inline int ht_bit(const uint64_t *row, size_t x) { return (row[x / 64] >> (x % 64)) & 1; }
static inline void ht_set_bit(uint64_t *row, size_t x) { row[x / 64] |= (uint64_t)1 << (x % 64); }

/* The bits of a row's last word that are pixels. */
static inline uint64_t ht_last_word_mask(size_t width) {
    const size_t padding = 64 * ht_words(width) - width;
    return UINT64_MAX >> padding;
}

static inline int ht_any_bit(const uint64_t *row, size_t words) {
    uint64_t any = 0;
    for (size_t word = 0; word < words; word++)
        any |= row[word];
    return any != 0;
}

static inline void ht_add_bits(uint64_t *restrict to, const uint64_t *restrict from, size_t words) {
    for (size_t word = 0; word < words; word++)
        to[word] |= from[word];
}

/* The 64 bits from pixel `x` on. Those outside the row are 0. */
HT_INLINE uint64_t ht_bits_at(const uint64_t *row, size_t words, ptrdiff_t x) {
    const size_t shift = (size_t)x % 64;
    const size_t word = (size_t)((x - (ptrdiff_t)shift) / 64); /* wraps around left of the row */
    const uint64_t low = word < words ? row[word] : 0;
    const uint64_t high = word + 1 < words ? row[word + 1] : 0;
    return (low >> shift) | (high << 1 << (63 - shift)); /* one shift by 64 would be undefined */
}

/* Erosion: clears each bit that is not the last of `length` set ones. Each pass doubles the length
 * that has been checked. */
static inline void ht_keep_ends_of_runs(uint64_t *row, size_t words, size_t length) {
    for (size_t checked = 1; checked < length;) {
        const size_t step = ht_smaller(checked, length - checked);
        for (size_t word = words; word--;)
            row[word] &= ht_bits_at(row, words, (ptrdiff_t)(64 * word) - (ptrdiff_t)step);
        checked += step;
    }
}

/* Dilation: sets each bit within `reach` of a set one. It too goes by doubling. */
static inline void ht_spread_bits(uint64_t *row, size_t words, size_t reach) {
    for (size_t reached = 0; reached < reach;) {
        const size_t step = ht_smaller(reached + 1, reach - reached);
        for (size_t word = words; word--;)
            row[word] |= ht_bits_at(row, words, (ptrdiff_t)(64 * word) - (ptrdiff_t)step);
        for (size_t word = 0; word < words; word++)
            row[word] |= ht_bits_at(row, words, (ptrdiff_t)(64 * word + step));
        reached += step;
    }
}

#endif
