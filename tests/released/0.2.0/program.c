/* A driver that uses what the header beside it added to that of 0.1.0. It prints a hash of each
 * result. */
#include <halftone.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 203, ROWS = 24, INKS = 4, PAGE_WIDTH = 150, PAGE_ROWS = 20 };

static uint16_t samples[ROWS * WIDTH * INKS];
static uint8_t dots[ROWS * WIDTH * INKS];
static const uint16_t DROPS[] = {0, 9000, 30000, 65535}, GAIN[] = {0, 20000, 65535};

static void must(ht_status status) {
    if (status != HT_OK) {
        puts(ht_status_message(status));
        exit(1);
    }
}

static void report(const char *name, const ht_format *format, size_t rows) {
    uint32_t hash = 2166136261u;
    for (size_t n = 0; n < rows * ht_row_bytes(format) * format->inks; n++)
        hash = (hash ^ dots[n]) * 16777619u;
    printf("%s %08lx\n", name, (unsigned long)hash);
}

static void diffuse(const char *name, const ht_diffuser_options *options) {
    ht_format written = options->format;
    written.inks = options->palette ? 1 : written.inks;
    const ht_source source = ht_dense_source(&options->format, samples, 16);
    const ht_target target = ht_dense_target(&written, dots);
    ht_diffuser *diffuser;
    must(ht_diffuser_create(options, &diffuser));
    must(ht_diffuser_process(diffuser, &source, &target, ROWS));
    ht_diffuser_destroy(diffuser);
    report(name, &written, ROWS);
}

static void diffusion(void) {
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = (ht_format){WIDTH, 3, 2, 1};
    for (size_t index = 14; index < 16; index++) {
        options.kernel = ht_kernel_at(index);
        diffuse(options.kernel->name, &options);
    }
    const float rho[] = {1.1f, 1.25f, 1.4f};
    options.kernel = &(ht_kernel){NULL, NULL, 0, HT_BALANCED};
    options.rho = rho;
    diffuse("rho", &options);

    const ht_curve curves[] = {{GAIN, 3}, {NULL, 0}, {DROPS, 4}};
    options.rho = NULL;
    options.curves = curves;
    options.format.levels = 4;
    options.level_coverages = DROPS;
    diffuse("drops", &options);

    const uint16_t palette[] = {0, 0, 0, 65535, 65535, 65535, 65535, 0, 0, 0, 30000, 65535};
    options.curves = NULL;
    options.level_coverages = NULL;
    options.palette = palette;
    options.keep_grays = options.cache_choices = 1;
    diffuse("palette", &options);
}

static void screen_by(const char *name, ht_mask mask) {
    ht_screen_options options;
    ht_screen_options_init(&options);
    ht_screen_options_use(&options, mask);
    options.format = (ht_format){WIDTH, INKS, 4, 0};
    options.level_coverages = DROPS;
    const ht_source source = ht_dense_source(&options.format, samples, 16);
    const ht_target target = ht_dense_target(&options.format, dots);
    ht_screen *screen;
    must(ht_screen_create(&options, &screen));
    must(ht_screen_process(screen, &source, &target, ROWS));
    ht_screen_destroy(screen);
    report(name, &options.format, ROWS);
}

static void screening(void) {
    screen_by("bayer", ht_mask_bayer());
    screen_by("blue-noise", ht_mask_blue_noise());
    screen_by("green-noise", ht_mask_green_noise(INKS));
    screen_by("jointly-blue", ht_mask_jointly_blue(INKS));
    screen_by("named", ht_mask_named("green-noise", INKS + 1));

    ht_clustered_options options;
    ht_clustered_options_init(&options);
    options.lpi = 100;
    options.shape = HT_DOT_DIAMOND;
    size_t bytes;
    must(ht_clustered_memory(&options, &bytes));
    void *memory = malloc(bytes);
    ht_mask mask;
    must(ht_clustered_mask(&options, memory, bytes, &mask));
    printf("clustered %u %u %u\n", mask.width, mask.height, mask.planes);
    free(memory);
}

static void run_pipeline(const char *name, ht_pipeline_options *options) {
    must(ht_pipeline_memory(options, &options->memory_size));
    options->memory = malloc(options->memory_size);
    ht_pipeline *pipeline;
    must(ht_pipeline_create(options, &pipeline));
    const ht_format read = {WIDTH, options->picture.channels + options->picture.alpha, 2, 0};
    const ht_format written = ht_pipeline_format(pipeline);
    const ht_source source = ht_dense_source(&read, samples, 16);
    const ht_target target = ht_dense_target(&written, dots);
    size_t taken = 3, given = ht_pipeline_height(pipeline);
    must(ht_pipeline_process(pipeline, &source, &taken, &target, &given));
    ht_pipeline_reset(pipeline);
    taken = ROWS;
    given = ht_pipeline_height(pipeline);
    must(ht_pipeline_process(pipeline, &source, &taken, &target, &given));
    ht_tier tier;
    must(ht_tier_resolve(ht_pipeline_tier(pipeline), &tier));
    ht_pipeline_destroy(pipeline);
    free(options->memory);
    report(name, &written, given);
}

static void pipelines(void) {
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){WIDTH, ROWS, 3, 1};
    run_pipeline("pipeline", &options);

    ht_screen_options screen;
    ht_screen_options_init(&screen);
    ht_screen_options_use(&screen, ht_mask_bayer());
    options.screen = &screen;
    options.format = (ht_format){PAGE_WIDTH, 3, 2, 1};
    options.height = PAGE_ROWS;
    options.placement = (ht_placement){-4, 2, 140, 16};
    options.resample = HT_RESAMPLE_SMOOTH;
    options.invert = options.linear = 1;
    options.curve = options.ink_curves[1] = (ht_curve){GAIN, 3};
    run_pipeline("placed", &options);
}

int main(void) {
    for (size_t n = 0; n < sizeof samples / sizeof *samples; n++)
        samples[n] = (uint16_t)(257 * ((n * n / 97 + n) % 256));
    diffusion();
    screening();
    pipelines();
    return 0;
}
