#include "page.h"

#include <stdlib.h>

#include "report.h"

#define MOST_HELD_BYTES 0xF0000000u /* it fits a 32-bit size_t */

enum { MOST_PIXEL_BYTES = 8 }; /* four channels of 16 bits */

/* One side of the filter. A planar page is held whole, and any other a row at a time. */
typedef struct side {
    cups_page_header2_t header;
    const space *space;
    uint8_t *held;
    const numbers *black; /* coming in: the colour to make black, or NULL */
    const uint8_t *tones; /* going out: the byte for each level, or NULL to write the levels */
} side;

static int is_planar(const side *each) {
    return each->space->channels > 1 && each->header.cupsColorOrder == CUPS_ORDER_PLANAR;
}

static int is_chunked(const side *each) {
    return each->space->channels > 1 && each->header.cupsColorOrder == CUPS_ORDER_CHUNKED;
}

static uint64_t held_rows(const side *each) {
    return is_planar(each) ? (uint64_t)each->header.cupsHeight * each->space->channels : 1;
}

static int hold(side *each, unsigned number) {
    const unsigned row_bytes = each->header.cupsBytesPerLine;
    if (held_rows(each) <= MOST_HELD_BYTES / row_bytes)
        each->held = malloc(held_rows(each) * row_bytes);
    return each->held || fail("page %u is too large to hold: ask for banded, not planar", number);
}

/* Where row `y` of one of gray, RGB or CMYK begins. Not for chunked pixels of under 8 bits. */
static uint8_t *channel_start(const side *each, unsigned channel, unsigned y) {
    const size_t place = each->space->place[channel], row_bytes = each->header.cupsBytesPerLine;
    if (is_planar(each))
        return each->held + (place * each->header.cupsHeight + y) * row_bytes;
    if (is_chunked(each))
        return each->held + place * (each->header.cupsBitsPerColor / 8);
    return each->held + place * (row_bytes / each->space->channels);
}

/* ---- In ------------------------------------------------------------------------------------- */

static int check_input(const side *from, unsigned number) {
    const cups_page_header2_t *header = &from->header;
    if (!from->space)
        return fail("page %u is in colour space %d: set the PPD's cupsColorSpace to " SPACE_NAMES,
                    number, (int)header->cupsColorSpace);
    if (header->cupsBitsPerColor != 8 && header->cupsBitsPerColor != 16)
        return fail("page %u has %u bit(s) a colour: set the PPD's cupsBitsPerColor to 8 or 16",
                    number, header->cupsBitsPerColor);
    const uint64_t samples =
        (uint64_t)header->cupsWidth * (is_planar(from) ? 1 : from->space->channels);
    if (!samples || (unsigned)header->cupsColorOrder > CUPS_ORDER_PLANAR ||
        header->cupsBytesPerLine != samples * header->cupsBitsPerColor / 8)
        return fail("the header of page %u is damaged: its sizes and order disagree", number);
    return header->cupsWidth <= HT_MAX_WIDTH || fail("page %u is too wide", number);
}

static int read_rows(reader *in, const side *from, unsigned y, unsigned number) {
    const unsigned bytes = from->header.cupsBytesPerLine;
    const int is_held_already = is_planar(from) && y > 0;
    for (size_t row = 0; !is_held_already && row < held_rows(from); row++)
        if (cupsRasterReadPixels(in->raster, from->held + row * bytes, bytes) != bytes)
            return !cancelled &&
                   fail("the job is truncated at row %zu of page %u", y + row + 1, number);
    return !cancelled;
}

static unsigned byte_at(const uint8_t *sample, size_t size) {
    uint16_t wide;
    if (size == 1)
        return *sample;
    memcpy(&wide, sample, sizeof wide);
    return (wide + 128u) / 257;
}

/* A renderer turns a document's black ink into one very dark colour, not into black. Halftoned as
 * it is, that puts holes in text and barcodes. */
static void restore_black(const side *from, unsigned y, const numbers *black) {
    const size_t size = from->header.cupsBitsPerColor / 8, step = size * (is_chunked(from) ? 3 : 1);
    uint8_t *red = channel_start(from, 0, y), *green = channel_start(from, 1, y);
    uint8_t *blue = channel_start(from, 2, y);
    const unsigned wanted[3] = {(unsigned)black->values[0], (unsigned)black->values[1],
                                (unsigned)black->values[2]};
    for (size_t at = 0, end = from->header.cupsWidth * step; at < end; at += step) {
        if (byte_at(red + at, size) != wanted[0] || byte_at(green + at, size) != wanted[1] ||
            byte_at(blue + at, size) != wanted[2])
            continue;
        memset(red + at, 0, size);
        memset(green + at, 0, size);
        memset(blue + at, 0, size);
    }
}

/* Copies a channel of a row whose samples lie side by side, or are chunked with three others. */
static void copy_channel(uint8_t *to, const uint8_t *samples, size_t width, size_t size,
                         size_t step) {
    if (step == size)
        memcpy(to, samples, width * size);
    else if (size == 1)
        for (size_t x = 0; x < width; x++)
            to[x] = samples[x * 4];
    else
        for (size_t x = 0; x < width; x++)
            memcpy(to + x * 2, samples + x * 8, 2);
}

/* Strides can follow every order of inks but KCMY and YMCK, which are copied to `spare`. */
static ht_source source_of(const side *from, unsigned y, uint8_t *spare) {
    const unsigned channels = from->space->channels, depth = from->header.cupsBitsPerColor;
    const size_t size = depth / 8, step = size * (is_chunked(from) ? channels : 1);
    const size_t width = from->header.cupsWidth;
    const uint8_t *first = channel_start(from, 0, y);
    if (channels < 4 || from->space->code == CUPS_CSPACE_CMYK) {
        const ptrdiff_t ink_stride = channels > 1 ? channel_start(from, 1, y) - first : 0;
        return (ht_source){first, 0, (ptrdiff_t)step, ink_stride, depth};
    }
    for (unsigned channel = 0; channel < channels; channel++)
        copy_channel(spare + channel * width * size, channel_start(from, channel, y), width, size,
                     step);
    return (ht_source){spare, 0, (ptrdiff_t)size, (ptrdiff_t)(width * size), depth};
}

/* ---- Out ------------------------------------------------------------------------------------ */

/* The first pixel of a packed row is in the highest bits of its byte. */
static uint32_t level_at(const uint8_t *row, size_t x, unsigned bits) {
    const size_t first_bit = x * bits;
    const size_t shift = 8 - bits - first_bit % 8;
    return (row[first_bit / 8] >> shift) & ((1u << bits) - 1);
}

static void store_pixel(uint8_t *row, size_t x, uint32_t pixel, unsigned pixel_bits) {
    uint8_t *at = row + x * pixel_bits / 8;
    if (pixel_bits == 4)
        *at |= (uint8_t)(pixel << (x % 2 ? 0 : 4));
    else if (pixel_bits == 16) /* CUPS keeps these in the machine's byte order */
        memcpy(at, &(uint16_t){(uint16_t)pixel}, 2);
    else
        for (unsigned left = pixel_bits; left; left -= 8)
            *at++ = (uint8_t)(pixel >> (left - 8));
}

/* Interleaves the inks. `dots` holds their packed rows, one after another. */
static void chunk(const side *to, const uint8_t *dots, size_t ink_bytes) {
    const unsigned bits = to->header.cupsBitsPerColor, pixel_bits = to->header.cupsBitsPerPixel;
    const unsigned inks = to->space->channels;
    memset(to->held, 0, to->header.cupsBytesPerLine);
    for (size_t x = 0; x < to->header.cupsWidth; x++) {
        uint32_t pixel = 0;
        for (unsigned ink = 0; ink < inks; ink++) {
            const unsigned inks_after = inks - 1 - to->space->place[ink];
            pixel |= level_at(dots + ink * ink_bytes, x, bits) << (inks_after * bits);
        }
        store_pixel(to->held, x, pixel, pixel_bits);
    }
}

static int write_rows(writer *out, const side *to, unsigned y, uint8_t *dots, size_t ink_bytes) {
    const unsigned inks = to->space->channels, bytes = to->header.cupsBytesPerLine;
    for (size_t i = 0; to->tones && i < inks * ink_bytes; i++)
        dots[i] = to->tones[dots[i]];
    for (size_t i = 0; to->space->is_light && i < inks * ink_bytes; i++)
        dots[i] = (uint8_t)~dots[i];
    if (is_chunked(to))
        chunk(to, dots, ink_bytes);
    else
        for (unsigned ink = 0; ink < inks; ink++)
            memcpy(channel_start(to, ink, y), dots + ink * ink_bytes, ink_bytes);
    const int awaits_last_row = is_planar(to) && y + 1 < to->header.cupsHeight;
    for (size_t row = 0; !awaits_last_row && row < held_rows(to); row++)
        if (!cupsRasterWritePixels(out->raster, to->held + row * bytes, bytes))
            return 0;
    return 1;
}

/* ---- The page ------------------------------------------------------------------------------- */

static int run(reader *in, const side *from, ht_pipeline *pipeline, writer *out, side *to,
               unsigned number) {
    const ht_format format = ht_pipeline_format(pipeline);
    uint8_t *spare = calloc(format.width, MOST_PIXEL_BYTES);
    uint8_t *dots = calloc(ht_row_bytes(&format), format.inks);
    const ht_target target = {dots, 0, 1, (ptrdiff_t)ht_row_bytes(&format)};
    int good = (spare && dots) || fail("page %u: out of memory", number);
    int written = !good || write_header(out, &to->header);
    for (unsigned y = 0, y_out = 0; good && written && y < from->header.cupsHeight; y++) {
        if (!(good = read_rows(in, from, y, number)))
            break;
        if (from->black)
            restore_black(from, y, from->black);
        const ht_source source = source_of(from, y, spare);
        /* Offer the row until it is taken, and write rows until none is given. */
        for (size_t left = 1, given = 1; written && given;) {
            size_t taken = left;
            ht_pipeline_process(pipeline, &source, &taken, &target, &given);
            left -= taken;
            written = !given || write_rows(out, to, y_out++, dots, ht_row_bytes(&format));
        }
    }
    free(spare);
    free(dots);
    if (!good)
        return 0;
    if (!written || fflush(stdout) != 0)
        return fail("cannot write page %u", number);
    return 1;
}

int filter_page(reader *in, writer *out, const cups_page_header2_t *header, unsigned number,
                const settings *chosen, tables *kept) {
    side from = {.header = *header, .space = space_of_code(header->cupsColorSpace)};
    side to = {.header = *header};
    ht_pipeline_options options;
    dot_format made;
    layout planned;
    if (!check_input(&from, number) ||
        !start_options(chosen, header, from.space, kept, &options, &made) ||
        !plan_layout(chosen, from.space, made, &to.header, &planned))
        return 0;
    from.black = chosen->black.count && is_rgb(from.space) ? &chosen->black : NULL;
    to.space = planned.space;
    to.tones = planned.has_tones ? planned.tones : NULL;

    ht_pipeline *pipeline = create_pipeline(chosen, header, from.space, &planned, kept, &options);
    const int good = pipeline && hold(&from, number) && hold(&to, number) &&
                     run(in, &from, pipeline, out, &to, number);
    ht_pipeline_destroy(pipeline);
    free(from.held);
    free(to.held);
    return good;
}
