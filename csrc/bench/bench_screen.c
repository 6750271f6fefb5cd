#include "timing.h"

enum { SIDE = 256 };
static uint16_t thresholds[SIDE * SIDE];

static void screen_page(void *context, ht_tier tier) {
    const page_job *job = context;
    ht_screen_options options;
    ht_screen_options_init(&options);
    options.format = job->layout.format;
    options.tier = tier;
    options.thresholds = thresholds;
    options.mask_width = options.mask_height = SIDE;
    ht_screen *screen;
    CHECK(ht_screen_create(&options, &screen) == HT_OK);
    for (size_t top = 0; top < job->rows; top += job->layout.band) {
        ht_source source;
        ht_target target;
        page_job_band(job, top, &source, &target);
        CHECK(ht_screen_process(screen, &source, &target, job->layout.band) == HT_OK);
    }
    ht_screen_destroy(screen);
}

int main(void) {
    for (size_t cell = 0; cell < SIDE * SIDE; cell++)
        thresholds[cell] = (uint16_t)random_below(65535);
    print_heading("256x256 mask, 33.8 million samples");
    for (size_t i = 0; i < sizeof PAGE_LAYOUTS / sizeof *PAGE_LAYOUTS; i++) {
        page_job job = page_job_new(PAGE_LAYOUTS[i]);
        time_tiers(job.layout.name, screen_page, &job);
        page_job_free(&job);
    }
    return 0;
}
