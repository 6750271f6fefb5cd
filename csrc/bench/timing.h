/* What every C benchmark shares: a table with a row for each job and a column for each tier. */
#ifndef HT_TIMING_H
#define HT_TIMING_H

#include <math.h>
#include <time.h>

#include "check.h"

enum { PAGE_WIDTH = 5120, PAGE_HEIGHT = 6600 };

static inline void print_heading(const char *title) {
    printf("\n%-52s", title);
    FOR_EACH_TIER (tier)
        printf("%10s", ht_tier_name(tier));
    printf("   (ms, best of 3)\n");
}

static inline void time_tiers(const char *name, void (*job)(void *, ht_tier), void *context) {
    printf("%-52s", name);
    FOR_EACH_TIER (tier) {
        double best = INFINITY;
        for (int round = 0; round < 3; round++) {
            const clock_t start = clock();
            job(context, tier);
            best = fmin(best, (double)(clock() - start) * 1e3 / CLOCKS_PER_SEC);
        }
        printf("%10.2f", best);
    }
    printf("\n");
    fflush(stdout);
}

/* Slow waves with a little grain, like a scanned photograph. Inks alternate. Yours to free. */
static inline uint8_t *synthetic_page(size_t width, size_t height, uint32_t inks, uint32_t depth) {
    uint8_t *page = malloc(width * height * inks * depth / 8);
    CHECK(page);
    for (size_t y = 0, at = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            for (uint32_t ink = 0; ink < inks; ink++, at++) {
                const int wave = abs((int)((x * (37 + 9 * ink) + y * 23) % 126000) - 63000);
                const uint16_t coverage = (uint16_t)(wave + 500 + (int)random_below(1500));
                if (depth == 8)
                    page[at] = (uint8_t)(coverage >> 8);
                else
                    memcpy(page + 2 * at, &coverage, 2);
            }
    return page;
}

/* The layouts in which every streaming kernel is timed, each with one page's worth of samples. */
typedef struct page_layout {
    const char *name;
    ht_format format;
    uint32_t depth;
    size_t band; /* rows a call */
} page_layout;

static const page_layout PAGE_LAYOUTS[] = {
    {"8-bit page, packed", {PAGE_WIDTH, 1, 2, 1}, 8, SIZE_MAX},
    {"384-pixel rows", {384, 1, 2, 1}, 8, SIZE_MAX},
    {"1024-pixel rows", {1024, 1, 2, 1}, 8, SIZE_MAX},
    {"16-bit input", {PAGE_WIDTH, 1, 2, 1}, 16, SIZE_MAX},
    {"byte output", {PAGE_WIDTH, 1, 2, 0}, 8, SIZE_MAX},
    {"four levels", {PAGE_WIDTH, 1, 4, 1}, 8, SIZE_MAX},
    {"four inks", {PAGE_WIDTH, 4, 2, 1}, 8, SIZE_MAX},
    {"one row a call", {PAGE_WIDTH, 1, 2, 1}, 8, 1},
};

typedef struct page_job {
    page_layout layout;
    size_t rows;
    uint8_t *coverage, *dots;
} page_job;

static inline page_job page_job_new(page_layout layout) {
    const ht_format format = layout.format;
    const size_t rows = (size_t)PAGE_WIDTH * PAGE_HEIGHT / format.width / format.inks;
    layout.band = layout.band < rows ? layout.band : rows;
    uint8_t *dots = calloc(rows * format.inks, ht_row_bytes(&format));
    CHECK(dots);
    return (page_job){layout, rows, synthetic_page(format.width, rows, format.inks, layout.depth),
                      dots};
}

static inline void page_job_band(const page_job *job, size_t top, ht_source *source,
                                 ht_target *target) {
    *source = ht_dense_source(&job->layout.format, job->coverage, job->layout.depth);
    *target = ht_dense_target(&job->layout.format, job->dots);
    source->data = job->coverage + (ptrdiff_t)top * source->row_stride;
    target->data += (ptrdiff_t)top * target->row_stride;
}

static inline void page_job_free(page_job *job) {
    free(job->coverage);
    free(job->dots);
}

#endif
