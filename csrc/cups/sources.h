/* An option's value: the job's, or else the PPD's default. */
#ifndef SOURCES_H
#define SOURCES_H

#include <cups/cups.h>
#include <cups/ppd.h>

#define PREFIX "halftone-"

typedef struct sources {
    cups_option_t *options; /* the job's */
    int count;
    ppd_file_t *ppd; /* with the job's choices marked; or NULL */
} sources;

typedef struct numbers {
    double values[256];
    unsigned count;
} numbers;

/* `ppd_path` may be NULL. Close them even if this fails. */
int open_sources(const char *job_options, const char *ppd_path, sources *given);
void close_sources(sources *given);

/* These two give NULL if the option is not set. */
const char *from_job(const sources *given, const char *name);
const char *lookup(const sources *given, const char *name);

/* Whether the job gives the choice that a menu of the PPD starts at. A print dialogue sends those
 * without being asked. */
int is_menus_default(const sources *given, const char *name);

/* These give 0 after reporting an error. If the option is not set, a list is empty, a flag is off,
 * and a number or an index is left as it was. `words` ends with NULL. */
int read_numbers(const sources *given, const char *name, double least, double most,
                 unsigned most_count, numbers *found);
int read_number(const sources *given, const char *name, double least, double most, double *value);
int read_word(const sources *given, const char *name, const char *const *words, int *index);
int read_flag(const sources *given, const char *name, int *flag);

#endif
