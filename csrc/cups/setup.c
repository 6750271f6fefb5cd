#include "setup.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "report.h"

/* The PPD functions are deprecated, but a filter has no other way to its printer's set-ups. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#define KEYWORD "HalftoneSetup"

/* As for CUPS's own colour profiles, a line may be for certain choices of these. */
static const char *const QUALIFIERS[] = {"ColorModel", "MediaType", "Resolution", NULL};

typedef enum choice_state { UNKNOWN, NOT_CHOSEN, CHOSEN } choice_state;

static choice_state state_of(ppd_file_t *ppd, const char *name) {
    choice_state state = UNKNOWN;
    for (size_t i = 0; QUALIFIERS[i]; i++) {
        const ppd_choice_t *choice = ppdFindChoice(ppdFindOption(ppd, QUALIFIERS[i]), name);
        if (choice && choice->marked)
            return CHOSEN;
        state = choice ? NOT_CHOSEN : state;
    }
    return state;
}

/* `fit` is how many choices the line names, as in CMYK.600dpi; or -1 unless the job has all. */
static int fit_of(ppd_file_t *ppd, const ppd_attr_t *line, int *fit) {
    char names[sizeof line->spec];
    strcpy(names, line->spec);
    int count = 0, has_all = 1;
    for (const char *name = strtok(names, "."); name; name = strtok(NULL, "."), count++) {
        const choice_state state = state_of(ppd, name);
        if (state == UNKNOWN)
            return fail("the PPD has a *" KEYWORD " for %s, which is none of its choices of "
                        "ColorModel, MediaType or Resolution",
                        name);
        has_all &= state == CHOSEN;
    }
    *fit = has_all ? count : -1;
    return 1;
}

/* The line that names the most of the job's choices, or the first of those. */
static int find_path(ppd_file_t *ppd, const char **path) {
    int best_fit = -1;
    for (int i = 0; ppd && i < ppd->num_attrs; i++) {
        const ppd_attr_t *line = ppd->attrs[i];
        int fit = -1;
        if (!strcasecmp(line->name, KEYWORD) && !fit_of(ppd, line, &fit))
            return 0;
        if (fit > best_fit) {
            best_fit = fit;
            *path = line->value ? line->value : "";
        }
    }
    return 1;
}

/* Gives the reason if it cannot, or else NULL. */
static const char *read_bytes(FILE *stream, setup_file *file) {
    struct stat facts;
    if (!stream || fstat(fileno(stream), &facts))
        return strerror(errno);
    if (!S_ISREG(facts.st_mode))
        return "it is not a file";
    if (!(file->bytes = malloc((size_t)facts.st_size + 1))) /* malloc(0) may give NULL */
        return "out of memory";
    file->size = fread(file->bytes, 1, (size_t)facts.st_size, stream);
    return ferror(stream) ? strerror(errno) : NULL;
}

int read_setup(const sources *given, setup_file *file) {
    if (from_job(given, KEYWORD) || lookup(given, PREFIX "setup"))
        return fail("an option cannot name a set-up: the PPD must, in a line such as "
                    "*" KEYWORD ": \"/etc/cups/printer.hts\"");
    const char *path = NULL;
    if (!find_path(given->ppd, &path))
        return 0;
    if (!path)
        return 1;
    if (path[0] != '/')
        return fail("the PPD's *" KEYWORD " must be an absolute path, got \"%s\"", path);
    file->path = strdup(path);
    FILE *stream = fopen(path, "rb");
    const char *reason = file->path ? read_bytes(stream, file) : "out of memory";
    if (stream)
        fclose(stream);
    return !reason || fail("cannot read the set-up %s: %s", path, reason);
}

void free_setup(setup_file *file) {
    free(file->path);
    free(file->bytes);
}

/* CUPS has only whole resolutions: 203 stands for 8 dots a millimetre. */
static int suits_resolution(const ht_setup *loaded, const unsigned dpi[2]) {
    const int is_for_any = loaded->dpi[0] == 0;
    return is_for_any || (fabs(loaded->dpi[0] - dpi[0]) < 1 && fabs(loaded->dpi[1] - dpi[1]) < 1);
}

int load_setup(const setup_file *file, const unsigned dpi[2], ht_setup *loaded,
               ht_pipeline_options *options) {
    const ht_status status = ht_setup_load(file->bytes, file->size, loaded, options);
    if (status)
        return fail("%s: %s", file->path, ht_status_message(status));
    if (loaded->has_size)
        return fail("the set-up %s has a size, which CUPS sets: make it again without --width and "
                    "--height",
                    file->path);
    const char *inks = loaded->inks;
    if (strcmp(inks, "k") && strcmp(inks, "cmy") && strcmp(inks, "cmyk"))
        return fail("the set-up %s has %s, which the filter cannot write: make it for plain gray, "
                    "cmy or cmyk",
                    file->path, loaded->palette ? "a palette" : "other inks");
    if (!suits_resolution(loaded, dpi))
        return fail("the set-up %s is for %gx%g dpi, and the page has %ux%u: print at its "
                    "resolution, or name a set-up for each Resolution in the PPD",
                    file->path, loaded->dpi[0], loaded->dpi[1], dpi[0], dpi[1]);
    return 1;
}
