#include "pipeline/renumberer.h"

#include "rows.h"

enum { BYTE_VALUES = 256 };

static ht_format written_format(const ht_pipeline_options *options) {
    return (ht_format){options->format.width, .inks = 1,
                       .levels = (uint32_t)options->written_levels,
                       .packed = options->format.packed};
}

static ht_format method_format(const ht_pipeline_options *options) {
    return (ht_format){options->format.width, .inks = 1, .levels = options->format.levels,
                       .packed = ht_method_packs(options)};
}

int ht_written_indices_fit(const ht_pipeline_options *options, int to_palette) {
    if (!options->written_indices)
        return options->written_levels == 0;
    const int has_one_plane = to_palette || options->format.inks == 1;
    if (!has_one_plane || options->coverage_only)
        return 0;
    if (options->written_levels < 2 || options->written_levels > BYTE_VALUES)
        return 0;
    for (uint32_t level = 0; level < options->format.levels; level++)
        if (options->written_indices[level] >= options->written_levels)
            return 0;
    return 1;
}

uint32_t ht_method_packs(const ht_pipeline_options *options) {
    const ht_format written = written_format(options);
    if (options->written_indices && ht_output_bits(&written) != ht_output_bits(&options->format))
        return 0;
    return options->format.packed;
}

void ht_renumberer_lay_out(ht_renumberer *renumberer, const ht_pipeline_options *options,
                           ht_arena *arena) {
    const ht_format format = method_format(options);
    renumberer->row = ht_dense_target(&format, ht_arena_take(arena, ht_row_bytes(&format), 1));
    renumberer->of_byte = ht_arena_take(arena, BYTE_VALUES, 1);
}

void ht_renumberer_fill(const ht_renumberer *renumberer, const ht_pipeline_options *options) {
    const ht_format format = method_format(options);
    const unsigned bits = ht_output_bits(&format);
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        unsigned renumbered = 0;
        for (unsigned shift = 0; shift < 8; shift += bits) {
            const unsigned level = (byte >> shift) & ((1u << bits) - 1);
            if (level < format.levels) /* no other occurs */
                renumbered |= (unsigned)options->written_indices[level] << shift;
        }
        renumberer->of_byte[byte] = (uint8_t)renumbered;
    }
}

static void translate(uint8_t *to, const uint8_t *from, const uint8_t *restrict of_byte,
                      size_t count) {
    for (size_t x = 0; x < count; x++)
        to[x] = of_byte[from[x]];
}

void ht_renumberer_write(const ht_renumberer *renumberer, const ht_pipeline_options *options,
                         const ht_target *target) {
    const ht_format written = written_format(options);
    uint8_t *row = renumberer->row.data;
    if (ht_method_packs(options)) {
        const size_t bytes = ht_row_bytes(&written);
        translate(target->data, row, renumberer->of_byte, bytes);
        /* The padding was renumbered as if it were pixels, and must be 0 again. */
        const size_t padding_bits = 8 * bytes - written.width * ht_output_bits(&written);
        target->data[bytes - 1] &= (uint8_t)(0xFF << padding_bits);
    } else {
        translate(row, row, renumberer->of_byte, written.width);
        const ht_row_kernels *kernels = HT_PICK_TIER(ht_row_kernels, options->tier);
        ht_write_runs(kernels, &written, target, 0, 0, row, 0, written.width);
    }
}
