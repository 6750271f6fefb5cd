/* Shorter option structs are accepted, and nothing past their end is read or written. */
#include "check.h"

enum { WIDTH = 40 };

static void diffuse_row(const ht_diffuser_options *options, uint8_t dots[WIDTH]) {
    ht_diffuser *diffuser;
    size_t bytes;
    CHECK(ht_diffuser_memory(options, &bytes) == HT_OK);
    CHECK(ht_diffuser_create(options, &diffuser) == HT_OK);
    const ht_source source = {&(uint8_t){77}, 0, 0, 0, 8};
    CHECK(ht_diffuser_process(diffuser, &source, &(ht_target){dots, 0, 1, 0}, 2) == HT_OK);
    ht_diffuser_destroy(diffuser);
}

/* What lies past a short struct is the guard's bytes, which no option accepts. */
static void short_diffuser_options(void) {
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format.width = WIDTH;
    uint8_t expected[WIDTH], dots[WIDTH];
    diffuse_row(&options, expected);
    for (size_t size = offsetof(ht_diffuser_options, kernel); size < sizeof options;
         size += sizeof(void *)) {
        memset(&options, GUARD_BYTE, sizeof options);
        ht_diffuser_options_init_sized(&options, size);
        CHECK(((uint8_t *)&options)[size] == GUARD_BYTE);
        options.format.width = WIDTH;
        diffuse_row(&options, dots);
        CHECK(!memcmp(dots, expected, WIDTH));
    }
}

static void short_screen_options(void) {
    ht_screen_options options;
    memset(&options, GUARD_BYTE, sizeof options);
    ht_screen_options_init_sized(&options, offsetof(ht_screen_options, origin_row));
    options.format.width = options.mask_width = options.mask_height = 1;
    options.thresholds = &(uint16_t){100};
    ht_screen *screen;
    CHECK(ht_screen_create(&options, &screen) == HT_OK);
    ht_screen_destroy(screen);
}

static void unknown_sizes(void) {
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format.width = WIDTH;
    const size_t sizes[] = {0, sizeof(size_t), sizeof options - 1, sizeof options + 8, SIZE_MAX};
    for (size_t n = 0, bytes; n < sizeof sizes / sizeof *sizes; n++) {
        options.size = sizes[n];
        CHECK(ht_diffuser_memory(&options, &bytes) == HT_ERROR_STRUCT_SIZE);
    }
}

int main(void) {
    short_diffuser_options();
    short_screen_options();
    unknown_sizes();
    return 0;
}
