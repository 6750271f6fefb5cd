/* Runs the library's own HT_FINE on a flat tone, with a table that is on trial. */
#include <stdlib.h>

#include "diffusion/fine.h"

typedef struct trial {
    ht_fine_table table;
    double tone, rho /* 0 for no printer model */, hysteresis;
    uint32_t serpentine, seed, width, height;
} trial;

/* The mean error leaves out the sides of the page, where an ordered dither decides. */
enum { MARGIN = 16, ROWS_A_SAMPLE = 4 };

static double mean_error_of_row(const ht_diffuser *d) {
    long sum = 0;
    for (size_t x = MARGIN; x < d->format.width - MARGIN; x++)
        sum += d->inks->error[ht_place_of(d, x)];
    return (double)sum / HT_ONE / (double)(d->format.width - 2 * MARGIN);
}

static ht_status create(const trial *given, ht_diffuser **created) {
    const float rho = (float)given->rho;
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format.width = given->width;
    options.kernel = ht_kernel_named("fine");
    options.rho = rho ? &rho : NULL;
    options.hysteresis = (float)given->hysteresis;
    options.serpentine = given->serpentine;
    options.seed = given->seed;
    const ht_status status = ht_diffuser_create(&options, created);
    if (!status)
        ht_use_fine_table((*created)->inks, &given->table);
    return status;
}

/* Fills the dots, the simulated print if there is a model, and the mean error of the lower half. */
ht_status run_trial(const trial *given, uint8_t *dots, float *printed, double *mean_error) {
    ht_diffuser *d;
    ht_status status = create(given, &d);
    const size_t width = given->width, height = given->height;
    uint16_t *row = malloc(width * sizeof *row);
    for (size_t x = 0; row && x < width; x++)
        row[x] = (uint16_t)(given->tone * 65535 + 0.5);
    double sum = 0, samples = 0;
    for (size_t y = 0; y < height && !status; y++) {
        const ht_source source = {row, 0, sizeof *row, 0, 16};
        status = ht_diffuser_process(d, &source, &(ht_target){dots + y * width, 0, 1, 0}, 1);
        if (y >= height / 2 && y % ROWS_A_SAMPLE == 0) {
            sum += mean_error_of_row(d);
            samples++;
        }
    }
    free(row);
    ht_diffuser_destroy(d);
    *mean_error = sum / samples;
    if (status || !given->rho)
        return status;
    return ht_overlap_simulate((float)given->rho, dots, width, printed, width, height, width, 0,
                               HT_TIER_AUTO);
}

/* The class of a tone from 0 to 1. */
int class_of(double tone, int modelled) {
    int16_t block[HT_BLOCK];
    for (int n = 0; n < HT_BLOCK; n++)
        block[n] = (int16_t)(tone * HT_ONE + 0.5);
    return ht_block_class(block, modelled) >> 8;
}
