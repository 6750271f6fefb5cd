/* A CUPS filter: continuous-tone raster in, dots out. docs/drivers.md is its manual.
 *
 *     rastertohalftone JOB USER TITLE COPIES OPTIONS [FILE] */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "page.h"
#include "report.h"

/* The places of the arguments that are used. */
enum { COPIES = 4, OPTIONS = 5, FILE_NAME = 6 };

static void cancel(int signal_number) { cancelled = signal_number; }

static int filter_pages(reader *in, writer *out, const settings *chosen, tables *kept) {
    for (unsigned page = 1;; page++) {
        cups_page_header2_t header;
        const header_result result = read_header(in, &header);
        if (cancelled)
            return 0;
        if (result == HEADER_END)
            return page > 1 || fail("the job has no pages");
        if (result == HEADER_DAMAGED)
            return fail("the job is truncated or damaged at the header of page %u", page);
        fprintf(stderr, "INFO: Halftoning page %u\n", page);
        if (!filter_page(in, out, &header, page, chosen, kept))
            return 0;
    }
}

static int filter_job(int file, const settings *chosen) {
    static tables kept;
    reader in;
    writer out = {0};
    const int good =
        (open_reader(&in, file) || fail("the job is not PWG, Apple or CUPS raster")) &&
        (open_writer(&out, chosen->next.written_format) || fail("cannot write the output")) &&
        filter_pages(&in, &out, chosen, &kept);
    cupsRasterClose(in.raster);
    cupsRasterClose(out.raster);
    free_masks(&kept.masks);
    return good;
}

/* The first filter of a chain makes the copies. Only that one is given a file's `name`. */
static int filter_input(const char *name, int copies, settings *chosen) {
    chosen->copies = name && copies > 1 ? (unsigned)copies : 0;
    const int file = name ? open(name, O_RDONLY) : STDIN_FILENO;
    if (file < 0)
        return fail("cannot open %s: %s", name, strerror(errno));
    return filter_job(file, chosen);
}

int main(int count, char **words) {
    const int has_file = count == FILE_NAME + 1;
    if (count != OPTIONS + 1 && !has_file) {
        fputs("Usage: rastertohalftone JOB USER TITLE COPIES OPTIONS [FILE]\n", stderr);
        return EXIT_FAILURE;
    }
    signal(SIGPIPE, SIG_IGN);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = cancel}, NULL);
    settings chosen;
    const int good =
        read_settings(words[OPTIONS], getenv("PPD"), getenv("FINAL_CONTENT_TYPE"), &chosen) &&
        filter_input(has_file ? words[FILE_NAME] : NULL, atoi(words[COPIES]), &chosen);
    free_setup(&chosen.setup);
    return good || cancelled ? EXIT_SUCCESS : EXIT_FAILURE;
}
