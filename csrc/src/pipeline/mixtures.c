#include "pipeline/mixtures.h"

#include "screen/screen.h"

static unsigned bits_to_hold(uint16_t index) {
    unsigned bits = 1;
    while (index >> bits)
        bits++;
    return bits;
}

/* A table that names colours past the last must not spill into other pixels' bits. */
static void narrow_indices(uint8_t *restrict to, const uint16_t *restrict from, uint16_t last,
                           size_t count) {
    for (size_t x = 0; x < count; x++)
        to[x] = (uint8_t)(from[x] < last ? from[x] : last);
}

const uint8_t *ht_choose_from_mixtures(const ht_tone *tone, uint16_t *const *planes, size_t count,
                                       const ht_screen *screen, size_t row) {
    const ht_pipeline_options *options = tone->options;
    const ht_table_kernels *kernels = HT_PICK_TIER(ht_table_kernels, options->tier);
    const uint16_t last_index = (uint16_t)(options->format.levels - 1);
    const unsigned bits = bits_to_hold(last_index);
    uint8_t *indices = (uint8_t *)planes[0];
    for (size_t x = 0; x < count; x += HT_PIECE) {
        ht_piece piece = ht_piece_at(options->tier, planes, x, count);
        piece.channels = tone->planes;
        piece.is_ink = 1;
        ht_piece_copy_rgb(&piece, tone->unseparated);
        ht_piece_to_three_channels(&piece);
        ht_screen_thresholds(screen, row, x, tone->thresholds, piece.count);
        kernels->choose_colours(piece.planes, tone->thresholds, options->mixtures, bits,
                                piece.count);
        if (options->exact_color_count)
            ht_exact_colors_apply(&tone->exact_colors, options, tone->unseparated, &piece);

        /* The bytes go where the samples lie, so those move first. The thresholds are spent. */
        uint16_t *chosen = tone->thresholds;
        memcpy(chosen, piece.planes[0], piece.count * sizeof *chosen);
        narrow_indices(indices + x, chosen, last_index, piece.count);
    }
    return indices;
}
