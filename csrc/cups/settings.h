/* What the job, or else the printer's PPD, asks for. docs/drivers.md lists the options. */
#ifndef SETTINGS_H
#define SETTINGS_H

#include <halftone.h>

#include "receiver.h"
#include "setup.h"

typedef enum method { DIFFUSION, READY_MASK, CLUSTERED_DOT, THRESHOLD } method;

typedef struct settings {
    /* A set-up takes the place of the fields from `method` to `linear`, which are then not read. */
    setup_file setup;
    method method;
    char method_name[32];
    double hysteresis, interference, seed;
    int independent_inks;
    double lpi, angle;
    int shape;
    numbers rho, dot_gain;        /* none, one for all inks, or one for each */
    numbers contrast, saturation; /* none or one */
    unsigned levels;
    uint16_t level_coverages[256];
    int has_uneven_levels, linear;

    numbers sharpen;     /* none or one */
    numbers black;       /* none, or the red, green and blue that print as solid black */
    const space *output; /* NULL to follow the page */
    int order;           /* a cups_order_t, or ANY_ORDER to follow the page */
    int only_black;      /* the printer has no colours */
    int whole_bytes;     /* each level is written as its tone, in 8 bits */
    receiver next;
    /* Options that suit only some pages. On any other they are an error, if the job set them. */
    const char *needs_light, *needs_rgb, *needs_inks;
    unsigned copies; /* 0 keeps the page's */
} settings;

/* `ppd_path` and `final_type` may be NULL. Free the set-up even if this fails. */
int read_settings(const char *job_options, const char *ppd_path, const char *final_type,
                  settings *chosen);

/* Whether rho or dot gain says what the printer does to this method's dots. */
int has_printer_model(const settings *chosen);

/* Reports an error if the job has an option that would do nothing to such a page. */
int check_options_apply(const settings *chosen, const space *from, const space *to);

#endif
