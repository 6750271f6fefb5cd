/* A PAPPL printer application whose dots come from libhalftone. Its "printer language" is PBM:
 * put your printer's commands in start_page and send_row.
 *
 *     pappl_printer PORT SPOOL_FOLDER DEVICE_URI [SETUP]
 *
 * SETUP is a file from `halftone-c setup`. Without one, the method is `fine`. The application
 * listens on loopback alone and does not announce itself. */
#define _DEFAULT_SOURCE
#include <errno.h>
#include <halftone.h>
#include <pappl/pappl.h>
#include <sys/stat.h>

enum { DPI = 203 };
enum { BEYOND_ANY_PAGE = 1 << 20 }; /* rows: 130 metres */

static void *setup_bytes; /* NULL if there is no set-up */
static size_t setup_size;

typedef struct page {
    ht_pipeline *pipeline; /* NULL if the rows are dots already */
    ht_setup setup;        /* which the pipeline points to */
    size_t row_bytes;
    unsigned held_rows; /* of a client's own dots, or 0 if each row is sent at once */
    uint8_t dots[];
} page;

static void forget_page(pappl_job_t *job) {
    page *state = papplJobGetData(job);
    if (state)
        ht_pipeline_destroy(state->pipeline);
    free(state);
    papplJobSetData(job, NULL);
}

static bool start_job(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device) {
    (void)job, (void)options, (void)device;
    return true;
}

static bool end_job(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device) {
    (void)options, (void)device;
    forget_page(job); /* one that failed was never ended */
    return true;
}

/* PAPPL passes on the header of a client's raster only if it has 8 bits. With 1 bit it passes the
 * rows as they are, under the header that it made itself, which says 8. So that is the only sign.
 */
static bool client_sends_dots(pappl_job_t *job, const pappl_pr_options_t *options) {
    if (strcmp(papplJobGetFormat(job), "image/pwg-raster"))
        return false;
    pappl_pr_options_t *own = papplJobCreatePrintOptions(job, options->num_pages, false);
    const bool has_own_header = own && !memcmp(&own->header, &options->header, sizeof own->header);
    papplJobDeletePrintOptions(own);
    return has_own_header;
}

/* Nor does PAPPL say whether 1 is ink, as in black_1, or paper, as in sgray_1. But it pads a short
 * page with the client's paper. So ask for more rows than any client sends: the last is paper. */
static void describe_dots(cups_page_header2_t *header) {
    header->cupsColorSpace = CUPS_CSPACE_K;
    header->cupsBitsPerColor = header->cupsBitsPerPixel = 1;
    header->cupsBytesPerLine = (header->cupsWidth + 7) / 8;
    header->cupsHeight = BEYOND_ANY_PAGE;
}

/* Gives the reason if the set-up does not suit the printer at this resolution, or else NULL. */
static const char *load_setup(const unsigned dpi[2], ht_setup *setup,
                              ht_pipeline_options *options) {
    const ht_status status = ht_setup_load(setup_bytes, setup_size, setup, options);
    if (status)
        return ht_status_message(status);
    if (strcmp(setup->inks, "k") || options->format.levels != 2)
        return "the printer has one ink and two levels: make the set-up again for those";
    if (setup->has_size)
        return "PAPPL sets the size: make the set-up again without --width and --height";
    for (int axis = 0; axis < 2; axis++)
        if (setup->dpi[axis] != 0 && (unsigned)(setup->dpi[axis] + 0.5) != dpi[axis])
            return "the set-up was made for another resolution: make it again with --dpi";
    return NULL;
}

/* Gives the reason if it cannot, or else NULL. */
static const char *create_pipeline(const pappl_pr_options_t *job, page *state) {
    const cups_page_header2_t *header = &job->header;
    ht_diffuser_options fine;
    ht_diffuser_options_init(&fine);
    fine.kernel = ht_kernel_named("fine");
    static const uint16_t half = 32767;
    ht_screen_options threshold;
    ht_screen_options_init(&threshold);
    ht_screen_options_use(&threshold, (ht_mask){&half, 1, 1, 1});

    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture =
        (ht_picture){header->cupsWidth, header->cupsHeight, header->cupsBitsPerPixel / 8, 0};
    options.format.width = header->cupsWidth;
    options.height = header->cupsHeight;
    options.placement =
        (ht_placement){0, 0, header->cupsWidth, header->cupsHeight}; /* no resizing */
    options.format.packed = 1;
    const char *problem = NULL;
    if (job->print_color_mode == PAPPL_COLOR_MODE_BI_LEVEL)
        options.screen = &threshold;
    else if (setup_bytes)
        problem = load_setup(header->HWResolution, &state->setup, &options);
    else
        options.diffuser = &fine;
    if (problem)
        return problem;
    if (header->cupsColorSpace == CUPS_CSPACE_K) /* ink is the negative of gray */
        options.invert = !options.invert;
    const ht_status status = ht_pipeline_create(&options, &state->pipeline);
    return status ? ht_status_message(status) : NULL;
}

static bool start_page(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device,
                       unsigned number) {
    /* PAPPL would go on through a picture's copies, and leave them blank. */
    if (papplJobIsCanceled(job))
        return false;
    const cups_page_header2_t *header = &options->header;
    const unsigned width = header->cupsWidth, height = header->cupsHeight;
    const unsigned held_rows = client_sends_dots(job, options) ? height : 0;
    if (held_rows)
        describe_dots(&options->header);
    const size_t row_bytes = (width + 7) / 8;
    page *state = calloc(1, sizeof *state + row_bytes * (held_rows ? held_rows : 1));
    const char *problem = state ? NULL : "out of memory";
    if (state && header->cupsBitsPerPixel > 1)
        problem = create_pipeline(options, state);
    if (problem) {
        papplLogJob(job, PAPPL_LOGLEVEL_ERROR, "Page %u: %s", number, problem);
        free(state);
        return false;
    }
    state->row_bytes = row_bytes;
    state->held_rows = held_rows;
    papplJobSetData(job, state);
    return papplDevicePrintf(device, "P4\n%u %u\n", width, height) > 0;
}

static bool send_row(pappl_device_t *device, const uint8_t *dots, size_t bytes) {
    return papplDeviceWrite(device, dots, bytes) > 0;
}

/* Holds a client's dots until the row of paper comes. Whatever differs from that is ink. */
static bool take_dots(page *state, pappl_device_t *device, unsigned y, const uint8_t *row) {
    const size_t row_bytes = state->row_bytes;
    if (y < state->held_rows)
        memcpy(state->dots + y * row_bytes, row, row_bytes);
    if (y + 1 < BEYOND_ANY_PAGE)
        return true;
    for (size_t number = 0; number < state->held_rows; number++) {
        uint8_t *dots = state->dots + number * row_bytes;
        for (size_t byte = 0; byte < row_bytes; byte++)
            dots[byte] ^= row[byte];
        if (!send_row(device, dots, row_bytes))
            return false;
    }
    return true;
}

static bool take_row(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device,
                     unsigned y, const unsigned char *row) {
    page *state = papplJobGetData(job);
    if (state->held_rows)
        return take_dots(state, device, y, row);
    if (!state->pipeline) /* PAPPL has made the dots */
        return send_row(device, row, state->row_bytes);
    const ht_source source = {row, 0, options->header.cupsBitsPerPixel / 8, 1, 8};
    const ht_target target = {state->dots, 0, 1, 0};
    /* Offer the row until it is taken, and send rows until none is given. */
    for (size_t left = 1, given = 1; given;) {
        size_t taken = left;
        if (ht_pipeline_process(state->pipeline, &source, &taken, &target, &given) ||
            (given && !send_row(device, state->dots, state->row_bytes)))
            return false;
        left -= taken;
    }
    return true;
}

static bool end_page(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device,
                     unsigned number) {
    (void)options, (void)number;
    forget_page(job);
    papplDeviceFlush(device);
    return true;
}

/* To leave the dots to PAPPL instead, with a table from `halftone-c mask table.h --size 16 --format
 * pappl-gray`, compile with -include table.h -DDITHER_TABLE=table_dither. */
static void use_table(pappl_pr_driver_data_t *driver) {
#ifdef DITHER_TABLE
    driver->raster_types |= PAPPL_PWG_RASTER_TYPE_BLACK_1;
    driver->force_raster_type = PAPPL_PWG_RASTER_TYPE_BLACK_1;
    memcpy(driver->gdither, DITHER_TABLE, sizeof driver->gdither);
    memcpy(driver->pdither, DITHER_TABLE, sizeof driver->pdither);
#else
    (void)driver;
#endif
}

static bool describe(pappl_system_t *system, const char *name, const char *uri, const char *id,
                     pappl_pr_driver_data_t *driver, ipp_t **attributes, void *context) {
    (void)system, (void)name, (void)uri, (void)id, (void)attributes, (void)context;
    driver->rstartjob_cb = start_job;
    driver->rendjob_cb = end_job;
    driver->rstartpage_cb = start_page;
    driver->rwriteline_cb = take_row;
    driver->rendpage_cb = end_page;

    strcpy(driver->make_and_model, "Example Label Printer");
    driver->ppm = 1;
    driver->color_supported = PAPPL_COLOR_MODE_MONOCHROME | PAPPL_COLOR_MODE_BI_LEVEL;
    driver->color_default = PAPPL_COLOR_MODE_MONOCHROME;
    /* No raster type is forced, so PAPPL hands over continuous tone. */
    driver->raster_types = PAPPL_PWG_RASTER_TYPE_SGRAY_8 | PAPPL_PWG_RASTER_TYPE_BLACK_8;
    driver->num_resolution = driver->num_media = driver->num_source = driver->num_type = 1;
    driver->x_resolution[0] = driver->y_resolution[0] = driver->x_default = driver->y_default = DPI;
    driver->media[0] = "na_index-4x6_4x6in";
    driver->source[0] = "main-roll";
    driver->type[0] = "labels";
    driver->media_default = driver->media_ready[0] = (pappl_media_col_t){
        .size_name = "na_index-4x6_4x6in",
        .size_width = 10160, /* hundredths of a millimetre */
        .size_length = 15240,
        .source = "main-roll",
        .type = "labels",
    };
    use_table(driver);
    return true;
}

/* Reads the set-up, and tries it, so that a wrong one stops the application and not each job. */
static const char *read_setup(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return strerror(errno);
    struct stat facts;
    if (!fstat(fileno(file), &facts) && (setup_bytes = malloc((size_t)facts.st_size + 1)))
        setup_size = fread(setup_bytes, 1, (size_t)facts.st_size, file);
    fclose(file);
    if (!setup_bytes)
        return "out of memory";
    ht_setup setup;
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){.width = 1, .height = 1, .channels = 1};
    return load_setup((unsigned[]){DPI, DPI}, &setup, &options);
}

int main(int count, char **words) {
    if (count != 4 && count != 5) {
        fputs("Usage: pappl_printer PORT SPOOL_FOLDER DEVICE_URI [SETUP]\n", stderr);
        return EXIT_FAILURE;
    }
    const char *problem = count == 5 ? read_setup(words[4]) : NULL;
    if (problem) {
        fprintf(stderr, "%s: %s\n", words[4], problem);
        return EXIT_FAILURE;
    }
    static pappl_pr_driver_t drivers[] = {{"example", "Example Label Printer", NULL, NULL}};
    pappl_system_t *system =
        papplSystemCreate(PAPPL_SOPTIONS_NO_TLS, "Halftone", atoi(words[1]), NULL, words[2], "-",
                          PAPPL_LOGLEVEL_INFO, NULL, false);
    if (!system || !papplSystemAddListeners(system, "127.0.0.1"))
        return EXIT_FAILURE;
    papplSystemSetDNSSDName(system, NULL);
    papplSystemSetPrinterDrivers(system, 1, drivers, NULL, NULL, describe, NULL);
    pappl_printer_t *printer = papplPrinterCreate(system, 0, "labels", "example", NULL, words[3]);
    if (printer) {
        papplPrinterSetDNSSDName(printer, NULL);
        papplSystemRun(system);
    }
    papplSystemDelete(system);
    return printer ? EXIT_SUCCESS : EXIT_FAILURE;
}
