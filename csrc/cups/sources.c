#include "sources.h"

#include <stdlib.h>

#include "report.h"

/* The PPD functions are deprecated, but a filter has no other way to its printer's defaults. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#define CUSTOM "Custom."

int open_sources(const char *job_options, const char *ppd_path, sources *given) {
    *given = (sources){.ppd = ppd_path ? ppdOpenFile(ppd_path) : NULL};
    given->count = cupsParseOptions(job_options, 0, &given->options);
    if (!given->ppd)
        return !ppd_path || fail("cannot read the PPD %s", ppd_path);
    ppdMarkDefaults(given->ppd);
    cupsMarkOptions(given->ppd, given->count, given->options);
    return 1;
}

void close_sources(sources *given) {
    cupsFreeOptions(given->count, given->options);
    ppdClose(given->ppd);
}

const char *from_job(const sources *given, const char *name) {
    return cupsGetOption(name, given->count, given->options);
}

static const char *from_ppd(ppd_file_t *ppd, const char *name) {
    const ppd_option_t *option = ppdFindOption(ppd, name);
    if (option)
        return option->defchoice;
    char keyword[PPD_MAX_NAME];
    snprintf(keyword, sizeof keyword, "Default%s", name);
    const ppd_attr_t *attribute = ppdFindAttr(ppd, keyword, NULL);
    return attribute ? attribute->value : NULL;
}

/* A print dialogue sends "None" for an option that is not set, and CUSTOM before typed text. */
const char *lookup(const sources *given, const char *name) {
    const char *text = from_job(given, name);
    if (!text && given->ppd)
        text = from_ppd(given->ppd, name);
    if (!text || !strcasecmp(text, "None"))
        return NULL;
    const int is_custom = !strncasecmp(text, CUSTOM, strlen(CUSTOM));
    return is_custom ? text + strlen(CUSTOM) : text;
}

int is_menus_default(const sources *given, const char *name) {
    const ppd_option_t *menu = ppdFindOption(given->ppd, name);
    const char *text = from_job(given, name);
    return menu && text && !strcasecmp(text, menu->defchoice);
}

int read_numbers(const sources *given, const char *name, double least, double most,
                 unsigned most_count, numbers *found) {
    const char *text = lookup(given, name);
    found->count = 0;
    for (const char *next = text; next;) {
        char *end;
        const double value = strtod(next, &end);
        const int is_number = end != next && (*end == '\0' || *end == ',');
        const int is_in_range = value >= least && value <= most;
        if (!is_number || !is_in_range || found->count == most_count)
            return fail("%s must be %s from %g to %g, got \"%s\"", name,
                        most_count > 1 ? "numbers" : "a number", least, most, text);
        found->values[found->count++] = value;
        next = *end ? end + 1 : NULL;
    }
    return 1;
}

int read_number(const sources *given, const char *name, double least, double most, double *value) {
    numbers found;
    if (!read_numbers(given, name, least, most, 1, &found))
        return 0;
    *value = found.count ? found.values[0] : *value;
    return 1;
}

int read_word(const sources *given, const char *name, const char *const *words, int *index) {
    const char *text = lookup(given, name);
    char listed[128] = "";
    for (int i = 0; text && words[i]; i++) {
        if (!strcasecmp(text, words[i])) {
            *index = i;
            return 1;
        }
        snprintf(listed + strlen(listed), sizeof listed - strlen(listed), " %s,", words[i]);
    }
    return !text || fail("%s must be one of%s got \"%s\"", name, listed, text);
}

int read_flag(const sources *given, const char *name, int *flag) {
    static const char *const OFF_AND_ON[] = {"false", "true", "no", "yes", "off", "on", NULL};
    int index = 0;
    const int good = read_word(given, name, OFF_AND_ON, &index);
    *flag = index % 2;
    return good;
}
