/* libFuzzer target: any bytes must be refused, or give a pipeline that runs within them. Start it
 * on the samples in tests/samples/setups. */
#include "setup_bytes.h"

enum { SIDE = 5, MOST_MEMORY = 1 << 22, MOST_ROW_BYTES = 1 << 12, ROWS = 3 };

static volatile size_t sink;

/* All that a caller may read. */
static void read_facts(const ht_setup *setup, const ht_format *page) {
    CHECK(strlen(setup->inks) == (setup->palette ? 0 : page->inks));
    for (size_t plane = 0; setup->inks[plane]; plane++)
        sink = strlen(setup->ink_names[plane]);
    if (setup->palette)
        sink = setup->palette[3 * page->levels - 1];
}

static void run(const uint8_t *bytes, size_t size, uint32_t channels) {
    ht_setup setup;
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){SIDE, SIDE, channels, 1};
    options.format.packed = channels != 3;
    size_t memory;
    ht_pipeline *pipeline;
    if (ht_setup_load(bytes, size, &setup, &options) || ht_pipeline_memory(&options, &memory) ||
        memory > MOST_MEMORY || ht_pipeline_create(&options, &pipeline))
        return;
    const ht_format page = ht_pipeline_format(pipeline);
    read_facts(&setup, &page);

    uint8_t picture[SIDE * SIDE * 5];
    for (size_t at = 0; at < sizeof picture; at++)
        picture[at] = at % 7 ? (uint8_t)(at * at * 37) : 255;
    const ht_source source = {picture, SIDE * 5, 5, 1, 8};
    const size_t row_bytes = page.inks * ht_row_bytes(&page);
    if (row_bytes <= MOST_ROW_BYTES) {
        const ht_target target = ht_dense_target(&page, malloc(ROWS * row_bytes));
        size_t taken = SIDE, given = ROWS;
        CHECK(ht_pipeline_process(pipeline, &source, &taken, &target, &given) == HT_OK);
        free(target.data);
    }
    ht_pipeline_destroy(pipeline);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run(data, size, 3);
    if (size < SETUP_HEADER)
        return 0;
    /* The checksum stops nearly every change, so it is made true, to reach what lies behind it. */
    size -= size % 4;
    uint8_t *sealed = malloc(size);
    CHECK(sealed);
    seal_setup(memcpy(sealed, data, size), size);
    run(sealed, size, 1);
    run(sealed, size, 3);
    run(sealed, size, 4);
    free(sealed);
    return 0;
}
