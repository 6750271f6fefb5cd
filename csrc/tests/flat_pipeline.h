/* Pipelines that turn one colour into coverage. */
#ifndef HT_FLAT_PIPELINE_H
#define HT_FLAT_PIPELINE_H

#include "check.h"

static inline ht_pipeline_options coverage_options(size_t width, size_t height, uint32_t channels,
                                                   uint32_t inks) {
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){width, height, channels, 0};
    options.format.inks = inks;
    options.coverage_only = 1;
    return options;
}

enum { MOST_SAMPLES = 1000 };

/* The page for a flat picture. It returns how many samples that has. */
static inline size_t cover_page(ht_pipeline_options options, const uint16_t *colour,
                                uint16_t page[MOST_SAMPLES]) {
    ht_pipeline *pipeline;
    CHECK(ht_pipeline_create(&options, &pipeline) == HT_OK);
    const ht_format format = ht_pipeline_format(pipeline);
    const ht_source dense = ht_dense_source(&format, page, 16);
    const ht_target target = {(uint8_t *)page, dense.row_stride, dense.pixel_stride, 2};
    size_t rows = options.picture.height, room = ht_pipeline_height(pipeline);
    const size_t samples = room * format.width * format.inks;
    CHECK(samples <= MOST_SAMPLES);
    CHECK(ht_pipeline_process(pipeline, &(ht_source){colour, 0, 0, 2, 16}, &rows, &target, &room) ==
          HT_OK);
    ht_pipeline_destroy(pipeline);
    return samples;
}

/* One ink of that page, which must come out flat. */
static inline uint16_t flat_coverage(ht_pipeline_options options, const uint16_t *colour,
                                     uint32_t ink) {
    uint16_t page[MOST_SAMPLES] = {0};
    const size_t samples = cover_page(options, colour, page);
    for (size_t n = ink; n < samples; n += options.format.inks)
        CHECK(page[n] == page[ink]);
    return page[ink];
}

static inline ht_status verdict_on(ht_pipeline_options options) {
    ht_pipeline *pipeline;
    const ht_status status = ht_pipeline_create(&options, &pipeline);
    CHECK(!status == !!pipeline);
    ht_pipeline_destroy(pipeline);
    return status;
}

#endif
