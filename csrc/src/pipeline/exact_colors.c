#include "pipeline/exact_colors.h"

/* The table is at most an eighth full, so most probes end at their first slot. */
enum { SLOT_BITS = 12, SLOTS = 1 << SLOT_BITS };

/* With up to this many colours, it pays to rule pixels out by their green before hashing. */
enum { FEW_COLORS = 32 };

void ht_exact_colors_lay_out(ht_exact_colors *exact, const ht_pipeline_options *options,
                             ht_arena *arena) {
    exact->slots = ht_arena_take(arena, SLOTS, sizeof *exact->slots);
    exact->greens = ht_arena_take(arena, options->exact_color_count, sizeof *exact->greens);
}

/* Multiplicative hashing, with the first three 32-bit primes of xxHash. */
HT_INLINE uint32_t first_slot(uint32_t red, uint32_t green, uint32_t blue) {
    const uint32_t hash = red * 0x9E3779B1u + green * 0x85EBCA77u + blue * 0xC2B2AE3Du;
    return hash >> (32 - SLOT_BITS);
}

/* The slot that holds a colour, or the empty one where it would go. */
HT_INLINE uint16_t *find_slot(uint16_t *slots, const ht_exact_color *colors, uint32_t red,
                              uint32_t green, uint32_t blue) {
    for (uint32_t at = first_slot(red, green, blue);; at = (at + 1) % SLOTS) {
        if (!slots[at])
            return slots + at;
        const uint16_t *rgb = colors[slots[at] - 1].rgb;
        if (rgb[0] == red && rgb[1] == green && rgb[2] == blue)
            return slots + at;
    }
}

void ht_exact_colors_fill(const ht_exact_colors *exact, const ht_pipeline_options *options) {
    const ht_exact_color *colors = options->exact_colors;
    for (size_t index = 0; index < options->exact_color_count; index++) {
        const uint16_t *rgb = colors[index].rgb;
        uint16_t *slot = find_slot(exact->slots, colors, rgb[0], rgb[1], rgb[2]);
        if (!*slot) /* of equal colours, the first counts */
            *slot = (uint16_t)(index + 1);
        exact->greens[index] = rgb[1];
    }
}

void ht_exact_colors_apply(const ht_exact_colors *exact, const ht_pipeline_options *options,
                           uint16_t *const rgb[3], const ht_piece *piece) {
    const ht_table_kernels *kernels = HT_PICK_TIER(ht_table_kernels, options->tier);
    const ht_exact_color *colors = options->exact_colors;
    const size_t color_count = options->exact_color_count;
    for (size_t start = 0; start < piece->count; start += 64) {
        uint64_t candidates = UINT64_MAX; /* a bit for each pixel */
        if (color_count <= FEW_COLORS)
            candidates = kernels->find_values(rgb[1] + start, exact->greens, color_count);
        while (candidates) {
            const size_t x = start + ht_pop_bit(&candidates);
            const uint16_t slot = *find_slot(exact->slots, colors, rgb[0][x], rgb[1][x], rgb[2][x]);
            if (slot)
                for (int channel = 0; channel < 3; channel++)
                    piece->planes[channel][x] = colors[slot - 1].result[channel];
        }
    }
}
