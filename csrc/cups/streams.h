/* Raster streams: libcups does the formats, and this adds what it leaves out. */
#ifndef STREAMS_H
#define STREAMS_H

#include <cups/raster.h>
#include <signal.h>

extern volatile sig_atomic_t cancelled;

typedef struct reader {
    cups_raster_t *raster;
    int file;
    unsigned char sync[4]; /* the stream's first bytes, which name its format */
    size_t delivered, last_wanted;
    int failed;
} reader;

typedef enum header_result { HEADER_READ, HEADER_END, HEADER_DAMAGED } header_result;

int open_reader(reader *in, int file);
header_result read_header(reader *in, cups_page_header2_t *header);

typedef enum raster_format { CUPS_FORMAT, PWG_FORMAT, APPLE_FORMAT } raster_format;

typedef struct writer {
    cups_raster_t *raster;
    raster_format format;
    const cups_page_header2_t *pwg_header; /* set while libcups writes this header */
} writer;

/* To standard output. */
int open_writer(writer *out, raster_format format);
int write_header(writer *out, cups_page_header2_t *header);

#endif
