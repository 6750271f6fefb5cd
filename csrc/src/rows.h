/* Converts between the caller's rows, in any layout, and runs. A run is what the kernels work on:
 * consecutive samples of one ink, with no gaps between them. */
#ifndef HT_ROWS_H
#define HT_ROWS_H

#include <string.h>

#include "tier.h"

typedef struct ht_row_kernels {
    /* `count` samples of `sample_bytes` each, `stride` bytes apart, to a dense run. */
    void (*gather)(uint8_t *run, const uint8_t *from, ptrdiff_t stride, size_t count,
                   size_t sample_bytes);
    /* One dense run for each ink, `run_stride` apart, to a row of byte output. */
    void (*scatter)(const ht_target *row, const uint8_t *runs, size_t run_stride, size_t count,
                    uint32_t inks);
    /* A byte for each pixel to 1, 2 or 4 bits. */
    void (*pack)(uint8_t *to, const uint8_t *run, size_t count, unsigned bits);
    /* A bit for each pixel to a byte. */
    void (*unpack)(uint8_t *run, const uint8_t *bits, size_t count);
    /* Pixels of four bytes to four runs, `run_stride` apart. */
    void (*split_quads)(uint8_t *runs, size_t run_stride, const uint8_t *from, size_t count);
    /* Packs a run of only paper and solid, a bit for each sample. At any other tone it stops, and
     * returns 0. */
    int (*pack_solids)(uint8_t *bits, const uint8_t *run, size_t count, uint32_t depth);
} ht_row_kernels;

HT_DECLARE_TIERS(ht_row_kernels, ht_row_kernels);

ht_status ht_check_format(const ht_format *format);

/* These also prove that no offset into a buffer overflows. */
ht_status ht_check_source(const ht_format *format, const ht_source *source, size_t rows);
ht_status ht_check_target(const ht_format *format, const ht_target *target, size_t rows);
ht_status ht_check_rows(const ht_format *format, const ht_source *source, const ht_target *target,
                        size_t rows);

/* Writes one dense run for each ink to a row of the target, from pixel `x`, a multiple of 8. */
void ht_write_runs(const ht_row_kernels *kernels, const ht_format *format, const ht_target *target,
                   size_t row, size_t x, const uint8_t *runs, size_t run_stride, size_t count);

static inline unsigned ht_output_bits(const ht_format *format) {
    const uint32_t levels = format->levels;
    if (!format->packed || levels > 16)
        return 8;
    return levels > 4 ? 4 : levels > 2 ? 2 : 1;
}

/* Whether it is interleaved 8-bit CMYK, which has kernels of its own. */
static inline int ht_holds_quads(const ht_source *source, uint32_t inks) {
    return inks == 4 && source->depth == 8 && source->pixel_stride == 4 && source->ink_stride == 1;
}

static inline const uint8_t *ht_source_at(const ht_source *source, size_t row, size_t x,
                                          uint32_t ink) {
    return (const uint8_t *)source->data + (ptrdiff_t)row * source->row_stride +
           (ptrdiff_t)x * source->pixel_stride + (ptrdiff_t)ink * source->ink_stride;
}

static inline uint8_t *ht_target_row(const ht_target *target, size_t row, uint32_t ink) {
    return target->data + (ptrdiff_t)row * target->row_stride + (ptrdiff_t)ink * target->ink_stride;
}

/* A sample on the 16-bit scale. */
static inline uint16_t ht_sample16(const uint8_t *sample, uint32_t depth) {
    uint16_t value = (uint16_t)(*sample * 257);
    if (depth == 16)
        memcpy(&value, sample, sizeof value);
    return value;
}

#endif
