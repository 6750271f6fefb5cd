#include "pipeline/classifier.h"

#include "pipeline/bit_rows.h"

static size_t history_words(const ht_classifier *c) { return c->planes * 2 * ht_words(c->width); }

void ht_classifier_lay_out(ht_classifier *c, int removes_specks, ht_arena *arena) {
    if (removes_specks)
        c->tones_above = ht_arena_take(arena, history_words(c), sizeof(uint64_t));
}

void ht_classifier_reset(const ht_classifier *c) {
    if (c->tones_above)
        memset(c->tones_above, 0, history_words(c) * sizeof(uint64_t));
}

/* The pixels of a word that have a set bit within two columns. */
static uint64_t near_bits(const uint64_t *row, size_t words, size_t word) {
    const uint64_t bits = row[word];
    const uint64_t before = word > 0 ? row[word - 1] : 0;
    const uint64_t after = word + 1 < words ? row[word + 1] : 0;
    const uint64_t from_left = bits << 1 | bits << 2 | before >> 63 | before >> 62;
    const uint64_t from_right = bits >> 1 | bits >> 2 | after << 63 | after << 62;
    return from_left | from_right;
}

/* Only the third and later tones of a run are known to be no specks. That is enough, as they make
 * everything within two pixels smooth. */
static void remove_specks(const ht_classifier *c, uint32_t plane, const uint16_t *samples,
                          uint64_t *solid, uint64_t *bare) {
    const size_t words = ht_words(c->width);
    uint64_t *one_above = c->tones_above + plane * 2 * words;
    uint64_t *two_above = one_above + words;
    uint64_t before = 0; /* the tones of the word to the left */
    for (size_t word = 0; word < words; word++) {
        const uint64_t tones = ~(solid[word] | bare[word]);
        const uint64_t two_left = (tones << 1 | before >> 63) & (tones << 2 | before >> 62);
        const uint64_t specks = tones & ~two_left & ~two_above[word];
        two_above[word] = tones & one_above[word];
        one_above[word] = before = tones;
        if (!specks)
            continue;
        uint64_t dark, pale;
        c->kernels->classify(&dark, &pale, samples + 64 * word, c->speck_limits[plane], 1);
        solid[word] |= specks & dark & near_bits(solid, words, word);
        bare[word] |= specks & pale & near_bits(bare, words, word);
    }
}

static void clear_padding(uint64_t *solid, uint64_t *bare, size_t width) {
    const size_t last = ht_words(width) - 1;
    solid[last] &= ht_last_word_mask(width);
    bare[last] &= ht_last_word_mask(width);
}

void ht_classify(const ht_classifier *c, uint32_t plane, const uint16_t *samples, uint64_t *solid,
                 uint64_t *bare) {
    c->kernels->classify(solid, bare, samples, c->limits[plane], ht_words(c->width));
    clear_padding(solid, bare, c->width);
    if (c->tones_above) {
        remove_specks(c, plane, samples, solid, bare);
        clear_padding(solid, bare, c->width);
    }
}
