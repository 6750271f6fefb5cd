#include "receiver.h"

#include "report.h"

/* The PPD functions are deprecated, but a filter has no other way to its queue's other filters. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#define THIS_FILTER "rastertohalftone"

enum { TWO_BIT_DESKJET = 2 }; /* the cupsModelNumber for which rastertohp sends four levels */

static const char *const LABEL_SPACES[] = {"k", NULL};
static const char *const PCL_SPACES[] = {"k", "cmy", "kcmy", NULL};
static const char *const PWG_SPACES[] = {"k", "sw", "srgb", "rgb", "cmyk", NULL};
static const char *const APPLE_SPACES[] = {"sw", "w", "srgb", "rgb", "cmyk", NULL};

/* `type` may have more words after it. */
static raster_format format_of(const char *type) {
    char word[32] = "";
    if (type)
        sscanf(type, "%31s", word);
    if (!strcmp(word, "image/pwg-raster"))
        return PWG_FORMAT;
    return strcmp(word, "image/urf") ? CUPS_FORMAT : APPLE_FORMAT;
}

/* A PPD's line for a filter has types and a cost, and then the program's name or path. */
static int runs(const char *line, const char *program) {
    const char *found = line ? strstr(line, program) : NULL;
    if (!found || found == line)
        return 0;
    const char before = found[-1], after = found[strlen(program)];
    return strchr(" \t/", before) && (after == '\0' || strchr(" \t", after));
}

static const char *line_that_runs(ppd_file_t *ppd, const char *keyword, const char *program) {
    for (ppd_attr_t *line = ppdFindAttr(ppd, keyword, NULL); line;
         line = ppdFindNextAttr(ppd, keyword, NULL))
        if (runs(line->value, program))
            return line->value;
    return NULL;
}

/* The scheduler ignores cupsFilter in a PPD that has cupsFilter2. */
static int ends_with_filter(ppd_file_t *ppd, const char *program) {
    if (ppdFindAttr(ppd, "cupsFilter2", NULL))
        return line_that_runs(ppd, "cupsFilter2", program) != NULL;
    for (int i = 0; ppd && i < ppd->num_filters; i++)
        if (runs(ppd->filters[i], program))
            return 1;
    return 0;
}

static receiver describe(ppd_file_t *ppd, raster_format written, raster_format final) {
    if (final == PWG_FORMAT)
        return (receiver){"PWG raster", PWG_SPACES, CUPS_ORDER_CHUNKED, 8, written, final};
    if (final == APPLE_FORMAT)
        return (receiver){"Apple raster", APPLE_SPACES, CUPS_ORDER_CHUNKED, 8, written, final};
    if (ends_with_filter(ppd, "rastertolabel"))
        return (receiver){"rastertolabel", LABEL_SPACES, ANY_ORDER, 1, written, final};
    if (ends_with_filter(ppd, "rastertohp")) {
        const unsigned bits = ppd->model_number == TWO_BIT_DESKJET ? 2 : 1;
        return (receiver){"rastertohp", PCL_SPACES, CUPS_ORDER_BANDED, bits, written, final};
    }
    return (receiver){"the next filter", NULL, ANY_ORDER, 8, written, final};
}

int find_receiver(ppd_file_t *ppd, const char *final_type, receiver *found) {
    const char *pre_filter = line_that_runs(ppd, "cupsPreFilter", THIS_FILTER);
    if (pre_filter && ends_with_filter(ppd, THIS_FILTER))
        return fail("the PPD runs " THIS_FILTER " twice: remove its cupsPreFilter line");
    /* A pre-filter is never last: it must give the type that it takes, whatever the final one. */
    const raster_format written = format_of(pre_filter ? pre_filter : final_type);
    *found = describe(ppd, written, written == CUPS_FORMAT ? format_of(final_type) : written);
    return 1;
}

int takes_space(const receiver *next, const space *wanted) {
    for (size_t i = 0; next->spaces && next->spaces[i]; i++)
        if (!strcmp(next->spaces[i], wanted->name))
            return 1;
    return !next->spaces;
}

static int refuse_space(const receiver *next, const space *to) {
    char listed[64] = "";
    for (size_t i = 0; next->spaces[i]; i++) {
        const char *joint = i == 0 ? "" : next->spaces[i + 1] ? ", " : " or ";
        const size_t used = strlen(listed);
        snprintf(listed + used, sizeof listed - used, "%s%s", joint, next->spaces[i]);
    }
    return fail("%s cannot take the colour space %s: set halftone-output to %s", next->name,
                to->name, listed);
}

int check_receiver(const receiver *next, const space *to, cups_order_t order, unsigned levels,
                   unsigned bits) {
    if (!takes_space(next, to))
        return refuse_space(next, to);
    if (levels > 1u << next->most_bits)
        return fail("%s cannot take %u bits a colour: set halftone-levels=%u", next->name, bits,
                    1u << next->most_bits);
    if (bits > next->most_bits)
        return fail("%s cannot take %u bits a colour: set halftone-bits=auto", next->name, bits);
    if (to->channels > 1 && next->order != ANY_ORDER && (int)order != next->order)
        return fail("%s cannot take %s colours: set halftone-order=%s", next->name,
                    ORDER_NAMES[order], ORDER_NAMES[next->order]);
    return 1;
}
