/* A driver that uses every part of the header beside it. It prints a hash of each result. */
#include <halftone.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 203, ROWS = 24, INKS = 4 };

static uint16_t coverage[ROWS * WIDTH * INKS];
static uint8_t dots[ROWS * WIDTH * INKS];

static void must(ht_status status) {
    if (status != HT_OK) {
        puts(ht_status_message(status));
        exit(1);
    }
}

static void report(const char *name, size_t bytes) {
    uint32_t hash = 2166136261u;
    for (size_t n = 0; n < bytes; n++)
        hash = (hash ^ dots[n]) * 16777619u;
    printf("%s %08lx\n", name, (unsigned long)hash);
}

static void diffuse(const char *name, ht_diffuser_options *options) {
    ht_format written = options->format;
    written.inks = options->palette ? 1 : written.inks;
    const ht_source source = ht_dense_source(&options->format, coverage, 16);
    const ht_target target = ht_dense_target(&written, dots);
    must(ht_diffuser_memory(options, &options->memory_size));
    options->memory = malloc(options->memory_size);
    ht_diffuser *diffuser;
    must(ht_diffuser_create(options, &diffuser));
    must(ht_diffuser_process(diffuser, &source, &target, 3));
    ht_diffuser_reset(diffuser);
    must(ht_diffuser_process(diffuser, &source, &target, ROWS));
    ht_tier tier;
    must(ht_tier_resolve(ht_diffuser_tier(diffuser), &tier));
    ht_diffuser_destroy(diffuser);
    free(options->memory);
    report(name, ROWS * ht_row_bytes(&written) * written.inks);
}

static void diffusion(void) {
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format = (ht_format){WIDTH, 1, 2, 1};
    for (size_t index = 0; index < 14; index++) {
        options.kernel = ht_kernel_at(index);
        diffuse(options.kernel->name, &options);
    }
    const ht_tap taps[] = {{1, 0, 0.75f}, {0, 1, 0.25f}};
    const ht_kernel own = {"own", taps, 2, HT_FIXED_WEIGHTS};
    options.kernel = &own;
    options.format = (ht_format){WIDTH, INKS, 2, 0};
    options.hysteresis = 1;
    options.interference = -0.125f;
    options.edge_noise = 1;
    options.seed = 5;
    options.first_ink = 2;
    diffuse("coupled", &options);

    const uint16_t palette[] = {0, 0, 0, 65535, 65535, 65535, 65535, 0, 0};
    ht_diffuser_options_init(&options);
    options.format = (ht_format){WIDTH, 3, 3, 1};
    options.kernel = ht_kernel_named("stucki");
    options.serpentine = 0;
    options.palette = palette;
    diffuse("palette", &options);
}

static void screening(void) {
    const uint32_t ranks[] = {0, 4, 2, 5, 1, 3};
    uint16_t thresholds[6];
    must(ht_thresholds_from_ranks(ranks, 6, thresholds));
    ht_screen_options options;
    ht_screen_options_init(&options);
    options.format = (ht_format){WIDTH, INKS, 4, 0};
    options.thresholds = thresholds;
    options.mask_width = 3;
    options.mask_height = 2;
    options.origin_column = -7;
    const ht_source source = ht_dense_source(&options.format, coverage, 8);
    const ht_target target = ht_dense_target(&options.format, dots);
    ht_screen *screen;
    must(ht_screen_create(&options, &screen));
    must(ht_screen_process(screen, &source, &target, ROWS));
    ht_screen_reset(screen);
    must(ht_screen_block(screen, &source, &target, 5, 100, 1, 2));
    ht_screen_destroy(screen);
    report("screen", sizeof dots);
    options.mask_planes = 2;
    printf("statuses %d %d\n", ht_screen_create(&options, &screen) == HT_ERROR_MASK,
           ht_overlap_table(2, (float[512]){0}) == HT_ERROR_RHO);
}

int main(void) {
    for (size_t n = 0; n < sizeof coverage / sizeof *coverage; n++)
        coverage[n] = (uint16_t)(257 * ((n * n / 97 + n) % 256));
    diffusion();
    screening();
    const uint8_t dot[3] = {0, 1, 0};
    float printed[3];
    must(ht_overlap_simulate(1.25f, dot, 3, printed, 3, 1, 3, 0, HT_TIER_AUTO));
    uint32_t row, column;
    ht_ink_shift(1, 64, 64, &row, &column);
    printf("%.3f %u %u %s\n", printed[0], row, column, ht_tier_name(HT_TIER_SCALAR));
    return ht_version()[0] < HT_VERSION[0];
}
