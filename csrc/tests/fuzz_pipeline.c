/* libFuzzer target: any options must be refused, or give the scalar tier's page on every tier. */
#include "random_pipeline.h"

static const uint8_t *input;
static size_t input_size, input_used;

static uint32_t below(uint32_t limit) {
    uint32_t value = input[input_used++ % input_size];
    if (limit > 256)
        value = value << 8 | input[input_used++ % input_size];
    return value % limit;
}

static size_t wild(void) { return (size_t)(((uint64_t)below(65536) << below(50)) - below(3)); }

/* Sizes and numbers are the caller's to get wrong. Pointers and their lengths are not. */
static void spoil(ht_pipeline_options *options) {
    size_t *sizes[] = {&options->picture.width,   &options->picture.height,
                       &options->format.width,    &options->height,
                       &options->placement.width, &options->placement.height,
                       &options->palette_grays};
    void *words[] = {&options->placement.left, &options->placement.top, &options->resample,
                     &options->black_start,    &options->ink_limit,     &options->linear,
                     &options->coverage_only,  &options->invert,        &options->contrast,
                     &options->saturation,     &options->sharpen,       &options->mirror};
    for (uint32_t count = below(3); count; count--)
        if (below(2))
            *sizes[below(sizeof sizes / sizeof *sizes)] = wild();
        else
            memcpy(words[below(sizeof words / sizeof *words)], &(uint32_t){(uint32_t)wild()}, 4);
}

static int is_small(const ht_pipeline_options *options, size_t bytes) {
    const size_t width = options->format.width ? options->format.width : options->picture.width;
    const size_t height = options->height
                              ? options->height
                              : options->picture.height * width / options->picture.width;
    return bytes < 1 << 22 && width * height < 1 << 16 &&
           options->picture.width * options->picture.height < 1 << 16;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size)
        return 0;
    input = data, input_size = size, input_used = 0;
    random_pipeline random;
    randomize_pipeline(&random, below);
    spoil(&random.options);
    size_t bytes;
    if (ht_pipeline_memory(&random.options, &bytes) != HT_OK || !is_small(&random.options, bytes))
        return 0;
    uint8_t *picture = random_picture(&random, below);
    check_tiers_agree(&random, picture);
    free(picture);
    return 0;
}
