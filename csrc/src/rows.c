#include "rows.h"

#include "arena.h"

size_t ht_row_bytes(const ht_format *format) {
    const size_t per_byte = 8 / ht_output_bits(format);
    return format->width / per_byte + (format->width % per_byte != 0);
}

ht_source ht_dense_source(const ht_format *format, const void *data, uint32_t depth) {
    const size_t sample = depth / 8, pixel = sample * format->inks;
    return (ht_source){data, (ptrdiff_t)(pixel * format->width), (ptrdiff_t)pixel,
                       (ptrdiff_t)sample, depth};
}

ht_target ht_dense_target(const ht_format *format, uint8_t *data) {
    const size_t bytes = ht_row_bytes(format);
    const ptrdiff_t row = (ptrdiff_t)(bytes * format->inks);
    return format->packed ? (ht_target){data, row, 1, (ptrdiff_t)bytes}
                          : (ht_target){data, row, (ptrdiff_t)format->inks, 1};
}

ht_status ht_check_format(const ht_format *format) {
    if (format->width < 1 || format->width > HT_MAX_WIDTH)
        return HT_ERROR_WIDTH;
    if (format->inks < 1 || format->inks > HT_MAX_INKS)
        return HT_ERROR_INKS;
    return format->levels < 2 || format->levels > 256 ? HT_ERROR_LEVELS : HT_OK;
}

/* An offset sums three spans, of rows, pixels and inks. So each gets a third of the range. */
static int span_fits(size_t count, ptrdiff_t stride) {
    const size_t step = stride < 0 ? 0 - (size_t)stride : (size_t)stride;
    return ht_size_product(count - 1, step) <= PTRDIFF_MAX / 3;
}

ht_status ht_check_source(const ht_format *format, const ht_source *source, size_t rows) {
    if (!source || (rows && !source->data))
        return HT_ERROR_NULL;
    if (source->depth != 8 && source->depth != 16 && source->depth != 32)
        return HT_ERROR_DEPTH;
    const int fits = span_fits(rows, source->row_stride) &&
                     span_fits(format->inks, source->ink_stride) &&
                     span_fits(format->width, source->pixel_stride);
    return fits || !rows ? HT_OK : HT_ERROR_TOO_LARGE;
}

ht_status ht_check_target(const ht_format *format, const ht_target *target, size_t rows) {
    if (!target || (rows && !target->data))
        return HT_ERROR_NULL;
    const int fits = span_fits(rows, target->row_stride) &&
                     span_fits(format->inks, target->ink_stride) &&
                     (format->packed || span_fits(format->width, target->pixel_stride));
    return fits || !rows ? HT_OK : HT_ERROR_TOO_LARGE;
}

ht_status ht_check_rows(const ht_format *format, const ht_source *source, const ht_target *target,
                        size_t rows) {
    const ht_status status = ht_check_source(format, source, rows);
    return status ? status : ht_check_target(format, target, rows);
}

void ht_write_runs(const ht_row_kernels *kernels, const ht_format *format, const ht_target *target,
                   size_t row, size_t x, const uint8_t *runs, size_t run_stride, size_t count) {
    const unsigned bits = ht_output_bits(format);
    if (!format->packed && target->pixel_stride != 1) {
        ht_target part = *target;
        part.data = ht_target_row(target, row, 0) + (ptrdiff_t)x * target->pixel_stride;
        kernels->scatter(&part, runs, run_stride, count, format->inks);
        return;
    }
    for (uint32_t ink = 0; ink < format->inks; ink++) {
        uint8_t *to = ht_target_row(target, row, ink) + x / 8 * bits;
        if (bits == 8)
            memcpy(to, runs + ink * run_stride, count);
        else
            kernels->pack(to, runs + ink * run_stride, count, bits);
    }
}

static void gather(uint8_t *run, const uint8_t *from, ptrdiff_t stride, size_t count,
                   size_t sample_bytes) {
    if (sample_bytes == 1)
        for (size_t x = 0; x < count; x++)
            run[x] = from[(ptrdiff_t)x * stride];
    else
        for (size_t x = 0; x < count; x++)
            memcpy(run + 2 * x, from + (ptrdiff_t)x * stride, 2);
}

static void scatter(const ht_target *row, const uint8_t *runs, size_t run_stride, size_t count,
                    uint32_t inks) {
    const ptrdiff_t stride = row->pixel_stride;
    for (uint32_t ink = 0; ink < inks; ink++) {
        uint8_t *to = ht_target_row(row, 0, ink);
        for (size_t x = 0; x < count; x++)
            to[(ptrdiff_t)x * stride] = runs[ink * run_stride + x];
    }
}

static void pack(uint8_t *to, const uint8_t *run, size_t count, unsigned bits) {
    for (size_t x = 0; x < count;) {
        unsigned byte = 0;
        for (unsigned used = 0; used < 8; used += bits, x++)
            byte = byte << bits | (x < count ? run[x] : 0);
        *to++ = (uint8_t)byte;
    }
}

static void unpack(uint8_t *run, const uint8_t *bits, size_t count) {
    for (size_t x = 0; x < count; x++)
        run[x] = bits[x / 8] >> (7 - x % 8) & 1;
}

static void split_quads(uint8_t *runs, size_t run_stride, const uint8_t *from, size_t count) {
    for (size_t ink = 0; ink < 4; ink++)
        gather(runs + ink * run_stride, from + ink, 4, count, 1);
}

static int pack_solids(uint8_t *bits, const uint8_t *run, size_t count, uint32_t depth) {
    for (size_t x = 0; x < count; x++) {
        const uint16_t sample = ht_sample16(run + x * depth / 8, depth);
        if (sample && sample != UINT16_MAX)
            return 0;
        const unsigned earlier_bits = x % 8 ? bits[x / 8] : 0;
        const unsigned this_bit = 0x80u >> x % 8;
        bits[x / 8] = (uint8_t)(earlier_bits | (sample & this_bit));
    }
    return 1;
}

const ht_row_kernels ht_row_kernels_scalar = {gather, scatter,     pack,
                                              unpack, split_quads, pack_solids};
