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

/* A page of up to 1000 samples from a flat picture, which must come out flat. It gives one ink. */
static inline uint16_t flat_coverage(ht_pipeline_options options, const uint16_t *colour,
                                     uint32_t ink) {
    ht_pipeline *pipeline;
    CHECK(ht_pipeline_create(&options, &pipeline) == HT_OK);
    const ht_format format = ht_pipeline_format(pipeline);
    uint16_t page[1000];
    const ht_source dense = ht_dense_source(&format, page, 16);
    const ht_target target = {(uint8_t *)page, dense.row_stride, dense.pixel_stride, 2};
    size_t rows = options.picture.height, room = ht_pipeline_height(pipeline);
    CHECK(ht_pipeline_process(pipeline, &(ht_source){colour, 0, 0, 2, 16}, &rows, &target, &room) ==
          HT_OK);
    for (size_t n = 0; n < ht_pipeline_height(pipeline) * format.width; n++)
        CHECK(page[n * format.inks + ink] == page[ink]);
    ht_pipeline_destroy(pipeline);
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
