#include "timing.h"

typedef struct diffusion_job {
    page_job page;
    ht_diffuser_options options;
} diffusion_job;

static void diffuse_page(void *context, ht_tier tier) {
    diffusion_job *job = context;
    job->options.format = job->page.layout.format;
    job->options.tier = tier;
    ht_diffuser *diffuser;
    CHECK(ht_diffuser_create(&job->options, &diffuser) == HT_OK);
    for (size_t top = 0; top < job->page.rows; top += job->page.layout.band) {
        ht_source source;
        ht_target target;
        page_job_band(&job->page, top, &source, &target);
        CHECK(ht_diffuser_process(diffuser, &source, &target, job->page.layout.band) == HT_OK);
    }
    ht_diffuser_destroy(diffuser);
}

/* Times the job as it stands, then puts its options back to the defaults. */
static void time_job(const char *name, diffusion_job *job) {
    time_tiers(name, diffuse_page, job);
    ht_diffuser_options_init(&job->options);
}

static void use_hysteresis(diffusion_job *job) {
    job->options.kernel = ht_kernel_named("levien");
    job->options.hysteresis = 1.5f;
    job->options.edge_noise = 1;
}

int main(void) {
    diffusion_job job;
    ht_diffuser_options_init(&job.options);
    print_heading("Serpentine Floyd-Steinberg, 33.8 million samples");
    for (size_t i = 0; i < sizeof PAGE_LAYOUTS / sizeof *PAGE_LAYOUTS; i++) {
        job.page = page_job_new(PAGE_LAYOUTS[i]);
        time_job(job.page.layout.name, &job);
        page_job_free(&job.page);
    }

    print_heading("Other diffusion, 33.8 million samples");
    job.page = page_job_new(PAGE_LAYOUTS[0]);
    job.options.serpentine = 0;
    time_job("floyd-steinberg, raster", &job);
    for (size_t index = 1; ht_kernel_at(index); index++) {
        job.options.kernel = ht_kernel_at(index);
        time_job(job.options.kernel->name, &job);
    }
    use_hysteresis(&job);
    time_job("levien, hysteresis 1.5", &job);
    job.options.rho = &(float){1.25f};
    time_job("floyd-steinberg, printer model", &job);
    memset(job.page.coverage, 85, (size_t)PAGE_WIDTH * PAGE_HEIGHT);
    time_job("floyd-steinberg, flat level 85", &job);
    page_job_free(&job.page);

    job.page = page_job_new((page_layout){"", {PAGE_WIDTH, 4, 2, 1}, 8, SIZE_MAX});
    use_hysteresis(&job);
    job.options.interference = -0.2f;
    time_job("CMYK, hysteresis 1.5, interference -0.2", &job);
    page_job_free(&job.page);

    uint16_t corners[8 * 3];
    for (int n = 0; n < 8 * 3; n++)
        corners[n] = (uint16_t)((n / 3 >> n % 3 & 1) * 65535);
    job.page = page_job_new((page_layout){"", {PAGE_WIDTH, 3, 8, 1}, 8, SIZE_MAX});
    job.options.palette = corners;
    time_job("RGB to a palette of eight", &job);
    page_job_free(&job.page);
    return 0;
}
