#include "timing.h"

enum { PHOTO_WIDTH = 4000, PHOTO_HEIGHT = 3000, BAND = 16, POINTS = 33 };

typedef struct photo_job {
    uint8_t *pixels;
    ht_pipeline_options options;
} photo_job;

static void run(void *context, ht_tier tier) {
    photo_job *job = context;
    job->options.tier = tier;
    ht_pipeline *pipeline;
    CHECK(ht_pipeline_create(&job->options, &pipeline) == HT_OK);
    const ht_format read = {PHOTO_WIDTH, job->options.picture.channels, 2, 0};
    const ht_format written = ht_pipeline_format(pipeline);
    static uint8_t dots[BAND * PAGE_WIDTH];
    const ht_target target = ht_dense_target(&written, dots);
    ht_source source = ht_dense_source(&read, job->pixels, 8);
    for (size_t left = PHOTO_HEIGHT, given = BAND; given == BAND;) {
        size_t taken = left;
        CHECK(ht_pipeline_process(pipeline, &source, &taken, &target, &given) == HT_OK);
        source.data = (const uint8_t *)source.data + (ptrdiff_t)taken * source.row_stride;
        left -= taken;
    }
    ht_pipeline_destroy(pipeline);
}

static ht_pipeline_options *start(photo_job *job, uint32_t channels, uint32_t inks, size_t width) {
    ht_pipeline_options_init(&job->options);
    job->options.picture = (ht_picture){PHOTO_WIDTH, PHOTO_HEIGHT, channels, 0};
    job->options.format = (ht_format){width, inks, 2, 1};
    return &job->options;
}

int main(void) {
    print_heading("The pipeline, from 12 megapixels to Floyd-Steinberg");
    photo_job job = {.pixels = synthetic_page(PHOTO_WIDTH, PHOTO_HEIGHT, 3, 8)};
    start(&job, 3, 1, 0);
    time_tiers("RGB to black", run, &job);
    start(&job, 3, 1, 0)->linear = 1;
    time_tiers("the same in linear light", run, &job);
    start(&job, 3, 1, 0)->sharpen = 2;
    time_tiers("RGB to black, sharpened", run, &job);
    start(&job, 3, 1, 384);
    time_tiers("RGB to a 384-dot label", run, &job);
    start(&job, 3, 1, 5100);
    time_tiers("RGB to a 600 dpi page", run, &job);
    start(&job, 3, 4, 0);
    time_tiers("RGB to CMYK", run, &job);
    static uint16_t table[POINTS * POINTS * POINTS][4];
    for (size_t node = 0; node < sizeof table / sizeof *table; node++)
        for (size_t ink = 0; ink < 4; ink++)
            table[node][ink] = (uint16_t)(node * (ink + 1) / 3);
    start(&job, 3, 4, 0)->separation = (ht_table){table[0], POINTS};
    time_tiers("the same through a table", run, &job);
    for (size_t n = 0; n < (size_t)PHOTO_WIDTH * PHOTO_HEIGHT; n++)
        job.pixels[n] = job.pixels[n] > random_below(255) ? 255 : 0;
    start(&job, 1, 1, 2707);
    time_tiers("a dithered picture, from 300 to 203 dpi", run, &job);
    free(job.pixels);
    return 0;
}
