/* A CUPS filter: 8-bit gray, black or CMYK raster in, 1-bit raster out, a row at a time.
 *
 *     rastertohalftone JOB USER TITLE COPIES OPTIONS [FILE]
 *
 * docs/embedding.md lists the options. */
#define _POSIX_C_SOURCE 200809L

#include <cups/cups.h>
#include <cups/raster.h>
#include <errno.h>
#include <halftone.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HEADER_BYTES = 1796, BAYER_SIDE = 16 };

static volatile sig_atomic_t cancelled;

static void cancel(int signal_number) { cancelled = signal_number; }

/* Always 0, so that a function can fail with `return fail(...)`. */
static int fail(const char *format, ...) {
    char message[512];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    /* The scheduler obeys each line that it reads, so a job's text must not start a new one. */
    message[strcspn(message, "\r\n")] = '\0';
    fprintf(stderr, "ERROR: %s\n", message);
    return 0;
}

/* ---- Input ---------------------------------------------------------------------------------- */

/* libcups reads ahead, and reports a cut page header just as it does a clean end. Handing it the
 * stream's last bytes one at a time shows whether any were left over. */
typedef struct input {
    FILE *file;
    unsigned char buffer[1 << 16];
    size_t start, end, delivered;
} input;

static ssize_t read_input(void *context, unsigned char *to, size_t wanted) {
    input *in = context;
    if (in->end - in->start <= HEADER_BYTES && !feof(in->file)) {
        memmove(in->buffer, in->buffer + in->start, in->end -= in->start);
        in->start = 0;
        in->end += fread(in->buffer + in->end, 1, sizeof in->buffer - in->end, in->file);
    }
    const size_t held = in->end - in->start;
    const size_t ready = held > HEADER_BYTES ? held - HEADER_BYTES : held > 0;
    const size_t count = ready < wanted ? ready : wanted;
    memcpy(to, in->buffer + in->start, count);
    in->start += count;
    in->delivered += count;
    return (ssize_t)count;
}

/* ---- Options -------------------------------------------------------------------------------- */

typedef struct settings {
    const ht_kernel *kernel; /* NULL for ordered dither */
    float hysteresis, interference, rho, seed;
    unsigned copies;
    int pwg;
} settings;

static int read_number(const char *name, int count, cups_option_t *options, float *value) {
    const char *text = cupsGetOption(name, count, options);
    if (!text)
        return 1;
    char *end;
    *value = strtof(text, &end);
    return (end != text && !*end && isfinite(*value)) ||
           fail("%s must be a number, got \"%s\"", name, text);
}

static int read_settings(const char *text, settings *chosen) {
    cups_option_t *options = NULL;
    const int count = cupsParseOptions(text, 0, &options);
    const char *method = cupsGetOption("halftone-method", count, options);
    chosen->kernel = method ? ht_kernel_named(method) : ht_kernel_at(0);
    int good = read_number("halftone-hysteresis", count, options, &chosen->hysteresis) &&
               read_number("halftone-interference", count, options, &chosen->interference) &&
               read_number("halftone-rho", count, options, &chosen->rho) &&
               read_number("halftone-seed", count, options, &chosen->seed);
    if (good && (chosen->seed < 0 || chosen->seed > 1e6f || chosen->seed != floorf(chosen->seed)))
        good = fail("halftone-seed must be a whole number up to a million");
    if (good && !chosen->kernel) {
        if (strcmp(method, "bayer"))
            good = fail("halftone-method must be bayer or a kernel such as stucki, got \"%s\"",
                        method);
        else if (chosen->hysteresis != 0 || chosen->interference != 0 || chosen->rho != 0 ||
                 chosen->seed != 0)
            good = fail("halftone-method=bayer takes no other halftone option");
    }
    cupsFreeOptions(count, options);
    return good;
}

/* ---- Halftoning ----------------------------------------------------------------------------- */

static ht_status create_screen(ht_format format, ht_screen **screen) {
    /* A real driver would include a mask from `halftone-c mask OUT.h` instead. */
    uint32_t ranks[BAYER_SIDE * BAYER_SIDE] = {0};
    for (uint32_t cell = 0; cell < BAYER_SIDE * BAYER_SIDE; cell++)
        for (uint32_t y = cell / BAYER_SIDE, x = cell % BAYER_SIDE, bit = 0; bit < 4; bit++)
            ranks[cell] = ranks[cell] << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
    uint16_t thresholds[BAYER_SIDE * BAYER_SIDE];
    ht_thresholds_from_ranks(ranks, BAYER_SIDE * BAYER_SIDE, thresholds);
    ht_screen_options options;
    ht_screen_options_init(&options);
    options.format = format;
    options.thresholds = thresholds;
    options.mask_width = options.mask_height = BAYER_SIDE;
    return ht_screen_create(&options, screen);
}

static ht_status create_diffuser(const settings *chosen, ht_format format, ht_diffuser **diffuser) {
    const float rho[4] = {chosen->rho, chosen->rho, chosen->rho, chosen->rho};
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = format;
    options.kernel = chosen->kernel;
    options.hysteresis = chosen->hysteresis;
    options.interference = chosen->interference;
    options.seed = (uint64_t)chosen->seed;
    options.edge_noise = format.inks > 1 || options.hysteresis != 0 || options.seed;
    options.rho = chosen->rho != 0 ? rho : NULL;
    return ht_diffuser_create(&options, diffuser);
}

/* The same page at one bit, with each ink's row after the last: libhalftone's packed order. */
static cups_page_header2_t one_bit_header(cups_page_header2_t header, const ht_format *format,
                                          unsigned copies) {
    header.cupsBitsPerColor = header.cupsBitsPerPixel = 1;
    header.cupsBytesPerLine = (unsigned)ht_row_bytes(format) * format->inks;
    header.cupsColorSpace = format->inks == 1 ? CUPS_CSPACE_K : CUPS_CSPACE_CMYK;
    header.cupsColorOrder = format->inks == 1 ? CUPS_ORDER_CHUNKED : CUPS_ORDER_BANDED;
    header.cupsNumColors = format->inks;
    header.NumCopies = copies ? copies : header.NumCopies;
    return header;
}

static int filter_page(cups_raster_t *in, cups_raster_t *out, const cups_page_header2_t *header,
                       const settings *chosen, unsigned page) {
    const cups_cspace_t space = header->cupsColorSpace;
    const int is_light = space == CUPS_CSPACE_W || space == CUPS_CSPACE_SW;
    const ht_format format = {header->cupsWidth, space == CUPS_CSPACE_CMYK ? 4 : 1, 2, 1};
    if ((!is_light && space != CUPS_CSPACE_K && space != CUPS_CSPACE_CMYK) ||
        header->cupsBitsPerColor != 8 ||
        header->cupsBytesPerLine != (uint64_t)format.width * format.inks)
        return fail(
            "page %u must be 8-bit gray, black or chunky CMYK, got colour space %d at %u bits",
            page, (int)space, header->cupsBitsPerColor);
    if (chosen->pwg && format.inks > 1)
        return fail("page %u is CMYK, and PWG raster has no 1-bit form of that", page);

    ht_screen *screen = NULL;
    ht_diffuser *diffuser = NULL;
    const ht_status status = chosen->kernel ? create_diffuser(chosen, format, &diffuser)
                                            : create_screen(format, &screen);
    if (status != HT_OK)
        return fail("page %u: %s", page, ht_status_message(status));
    cups_page_header2_t written = one_bit_header(*header, &format, chosen->copies);
    uint8_t *coverage = malloc(header->cupsBytesPerLine), *dots = malloc(written.cupsBytesPerLine);
    const ht_source source = ht_dense_source(&format, coverage, 8);
    const ht_target target = ht_dense_target(&format, dots);
    int good = (coverage && dots) || fail("page %u: out of memory", page);
    good = good && (cupsRasterWriteHeader2(out, &written) || fail("cannot write page %u", page));
    for (unsigned y = 0; good && y < header->cupsHeight; y++) {
        if (cupsRasterReadPixels(in, coverage, header->cupsBytesPerLine) !=
                header->cupsBytesPerLine ||
            cancelled) {
            good = !cancelled && fail("the job is truncated at row %u of page %u", y + 1, page);
            break;
        }
        for (size_t x = 0; is_light && x < format.width; x++)
            coverage[x] = (uint8_t)~coverage[x];
        if (diffuser)
            ht_diffuser_process(diffuser, &source, &target, 1);
        else
            ht_screen_process(screen, &source, &target, 1);
        good = cupsRasterWritePixels(out, dots, written.cupsBytesPerLine) ||
               fail("cannot write page %u", page);
    }
    free(coverage);
    free(dots);
    ht_diffuser_destroy(diffuser);
    ht_screen_destroy(screen);
    return good;
}

static int filter_job(input *source, const settings *chosen) {
    cups_raster_t *in = cupsRasterOpenIO(read_input, source, CUPS_RASTER_READ);
    if (!in)
        return fail("the job is not PWG or CUPS raster");
    cups_raster_t *out =
        cupsRasterOpen(STDOUT_FILENO, chosen->pwg ? CUPS_RASTER_WRITE_PWG : CUPS_RASTER_WRITE);
    int good = out || fail("cannot write the output");
    for (unsigned page = 1; good; page++) {
        const size_t before = source->delivered;
        cups_page_header2_t header;
        if (!cupsRasterReadHeader2(in, &header)) {
            if (source->delivered != before || source->start != source->end || ferror(source->file))
                good = !cancelled &&
                       fail("the job is truncated or damaged at the header of page %u", page);
            else if (page == 1)
                good = fail("the job has no pages");
            break;
        }
        fprintf(stderr, "INFO: Halftoning page %u\n", page);
        good = filter_page(in, out, &header, chosen, page);
    }
    cupsRasterClose(in);
    cupsRasterClose(out);
    return good;
}

int main(int count, char **words) {
    if (count != 6 && count != 7) {
        fputs("Usage: rastertohalftone JOB USER TITLE COPIES OPTIONS [FILE]\n", stderr);
        return EXIT_FAILURE;
    }
    signal(SIGPIPE, SIG_IGN);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = cancel}, NULL);
    const char *final_type = getenv("FINAL_CONTENT_TYPE");
    const int copies = atoi(words[4]);
    settings chosen = {
        /* Copies fall to the first filter, which is the one that is given the file. */
        .copies = count == 7 && copies > 1 ? (unsigned)copies : 0,
        .pwg = final_type && !strcmp(final_type, "image/pwg-raster"),
    };
    static input source;
    source.file = count == 7 ? fopen(words[6], "rb") : stdin;
    const int good = (source.file || fail("cannot open %s: %s", words[6], strerror(errno))) &&
                     read_settings(words[5], &chosen) && filter_job(&source, &chosen);
    return good || cancelled ? EXIT_SUCCESS : EXIT_FAILURE;
}
