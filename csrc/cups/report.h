/* Messages for the scheduler. */
#ifndef REPORT_H
#define REPORT_H

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Always 0, so that a function can fail with `return fail(...)`. */
static inline int fail(const char *format, ...) {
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

#endif
