/* What the job, or else the printer's PPD, asks for. docs/drivers.md lists the options. */
#ifndef SETTINGS_H
#define SETTINGS_H

#include <halftone.h>

#include "spaces.h"

typedef enum method { DIFFUSION, READY_MASK, CLUSTERED_DOT, THRESHOLD } method;

typedef struct numbers {
    double values[256];
    unsigned count;
} numbers;

typedef struct settings {
    method method;
    char method_name[32];
    double hysteresis, interference, seed;
    int independent_inks;
    double lpi, angle;
    int shape;
    numbers rho, dot_gain; /* none, one for all inks, or one for each */
    unsigned levels;
    uint16_t level_coverages[256];
    int has_uneven_levels, linear;
    const space *output; /* NULL to follow the page */
    int order;           /* a cups_order_t, or -1 to follow the page */
    int only_black;      /* the printer has no colours */
    int pwg;
    unsigned copies; /* 0 keeps the page's */
} settings;

/* `ppd_path` may be NULL. */
int read_settings(const char *job_options, const char *ppd_path, settings *chosen);

#endif
