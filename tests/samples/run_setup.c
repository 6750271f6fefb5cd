/* A driver for the tests: run_setup SETUP WIDTH HEIGHT CHANNELS ALPHA DEPTH PACKED PAGE_WIDTH
 * PAGE_HEIGHT < picture
 * It writes a line about the page, and then its rows. A failure writes the status's message. */
#include <halftone.h>
#include <stdio.h>
#include <stdlib.h>

static void require(ht_status status) {
    if (status != HT_OK) {
        fputs(ht_status_message(status), stderr);
        exit(1);
    }
}

static void *read_all(FILE *file, size_t *size) {
    enum { MOST = 1 << 25 };
    void *bytes = malloc(MOST);
    *size = fread(bytes, 1, MOST, file);
    return bytes;
}

int main(int count, char **words) {
    if (count != 10)
        return 2;
    size_t size;
    const void *bytes = read_all(fopen(words[1], "rb"), &size);
    ht_setup setup;
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){atoi(words[2]), atoi(words[3]), atoi(words[4]), atoi(words[5])};
    options.format.packed = atoi(words[7]);
    options.format.width = atoi(words[8]);
    options.height = atoi(words[9]);
    require(ht_setup_load(bytes, size, &setup, &options));
    ht_pipeline *pipeline;
    require(ht_pipeline_create(&options, &pipeline));

    const ht_picture picture = options.picture;
    const ht_format samples = {picture.width, picture.channels + picture.alpha, 2, 0};
    const ht_source source = ht_dense_source(&samples, read_all(stdin, &size), atoi(words[6]));
    const ht_format page = ht_pipeline_format(pipeline);
    size_t taken = picture.height, rows = ht_pipeline_height(pipeline);
    const size_t page_bytes = rows * page.inks * ht_row_bytes(&page);
    const ht_target target = ht_dense_target(&page, malloc(page_bytes));
    require(ht_pipeline_process(pipeline, &source, &taken, &target, &rows));

    printf("%zu %zu %u %gx%g", page.width, rows, (unsigned)page.inks, setup.dpi[0], setup.dpi[1]);
    for (size_t plane = 0; setup.inks[plane]; plane++)
        printf(" %s", setup.ink_names[plane]);
    for (size_t index = 0; setup.palette && index < page.levels; index++) {
        const uint8_t *rgb = setup.palette + 3 * index;
        printf(" %02x%02x%02x", rgb[0], rgb[1], rgb[2]);
    }
    puts("");
    return fwrite(target.data, 1, page_bytes, stdout) != page_bytes;
}
