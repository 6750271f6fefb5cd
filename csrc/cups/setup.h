/* A job that was compiled by `halftone-c setup`. Only the PPD may name its file: a path from a job
 * would let anyone who can print have the filter open a file. */
#ifndef SETUP_H
#define SETUP_H

#include <halftone.h>

#include "sources.h"

typedef struct setup_file {
    char *path; /* NULL if the job has no set-up */
    void *bytes;
    size_t size;
} setup_file;

/* Reads the set-up that the PPD names for this job, if any. */
int read_setup(const sources *given, setup_file *file);
void free_setup(setup_file *file);

/* Fills options that have the page's picture and size. `loaded` must last as long as the pipeline.
 * Reports an error unless the set-up suits such a page of CUPS raster. */
int load_setup(const setup_file *file, const unsigned dpi[2], ht_setup *loaded,
               ht_pipeline_options *options);

#endif
