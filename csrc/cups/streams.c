#include "streams.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

volatile sig_atomic_t cancelled;

/* It gives what has arrived without waiting for more, so that no page is held back. */
static ssize_t read_some(void *context, unsigned char *to, size_t wanted) {
    reader *in = context;
    ssize_t count;
    do
        count = read(in->file, to, wanted);
    while (count < 0 && errno == EINTR && !cancelled);
    for (ssize_t i = 0; i < count && in->delivered + (size_t)i < sizeof in->sync; i++)
        in->sync[in->delivered + (size_t)i] = to[i];
    in->delivered += count > 0 ? (size_t)count : 0;
    in->failed |= count < 0;
    in->last_wanted = wanted;
    return count;
}

int open_reader(reader *in, int file) {
    *in = (reader){.file = file};
    return (in->raster = cupsRasterOpenIO(read_some, in, CUPS_RASTER_READ)) != NULL;
}

static size_t header_bytes(const reader *in) {
    enum { APPLE_HEADER_BYTES = 32 };
    uint32_t sync;
    memcpy(&sync, in->sync, sizeof sync);
    if (sync == CUPS_RASTER_SYNCapple || sync == CUPS_RASTER_REVSYNCapple)
        return APPLE_HEADER_BYTES;
    if (sync == CUPS_RASTER_SYNCv1 || sync == CUPS_RASTER_REVSYNCv1)
        return sizeof(cups_page_header_t);
    return sizeof(cups_page_header2_t);
}

/* libcups reports a cut header just as it does a clean end. But it reads ahead, and asks for a
 * whole header only if it holds no part of one. */
header_result read_header(reader *in, cups_page_header2_t *header) {
    const size_t before = in->delivered;
    in->last_wanted = 0;
    if (cupsRasterReadHeader2(in->raster, header))
        return HEADER_READ;
    const int clean = !in->failed && in->delivered == before && in->last_wanted == header_bytes(in);
    return clean ? HEADER_END : HEADER_DAMAGED;
}

/* libcups clears PWG's image box, print quality and vendor data, which lie in these fields. */
static void restore_pwg_fields(cups_page_header2_t *written, const cups_page_header2_t *original) {
    for (size_t i = 0; i < sizeof original->cupsReal / sizeof *original->cupsReal; i++) {
        uint32_t word;
        memcpy(&word, &original->cupsReal[i], sizeof word);
        word = htonl(word);
        memcpy(&written->cupsReal[i], &word, sizeof word);
        written->cupsInteger[i] = htonl(original->cupsInteger[i]);
    }
    memcpy(written->cupsString, original->cupsString, sizeof written->cupsString);
}

static ssize_t write_some(void *context, unsigned char *from, size_t count) {
    const writer *out = context;
    cups_page_header2_t header;
    if (out->pwg_header && count == sizeof header) {
        memcpy(&header, from, sizeof header);
        restore_pwg_fields(&header, out->pwg_header);
        from = (unsigned char *)&header;
    }
    return fwrite(from, 1, count, stdout) == count ? (ssize_t)count : -1;
}

int open_writer(writer *out, raster_format format) {
    static const cups_mode_t MODES[] = {
        [CUPS_FORMAT] = CUPS_RASTER_WRITE,
        [PWG_FORMAT] = CUPS_RASTER_WRITE_PWG,
        [APPLE_FORMAT] = CUPS_RASTER_WRITE_APPLE,
    };
    *out = (writer){.format = format};
    out->raster = cupsRasterOpenIO(write_some, out, MODES[format]);
    return out->raster != NULL;
}

int write_header(writer *out, cups_page_header2_t *header) {
    const int came_as_pwg = !strcmp(header->MediaClass, "PwgRaster");
    out->pwg_header = out->format == PWG_FORMAT && came_as_pwg ? header : NULL;
    const unsigned written = cupsRasterWriteHeader2(out->raster, header);
    out->pwg_header = NULL;
    return written != 0;
}
