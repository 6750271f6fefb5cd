/* The reader of set-ups, on bytes that are written here, and a panel's own indices. */
#include "setup_bytes.h"

enum { EVERY_PICTURE = 7, ONLY_GRAY = 1 };

typedef struct draft {
    _Alignas(4) uint8_t bytes[1024];
    size_t size;
} draft;

static void add(draft *d, const char *name, uint32_t pictures, const void *value, size_t size) {
    uint8_t *record = d->bytes + d->size;
    memcpy(record, name, strlen(name));
    put_word(record + 24, pictures);
    put_word(record + 28, (uint32_t)size);
    memcpy(record + RECORD_HEADER, value, size);
    d->size += RECORD_HEADER + (size + 3) / 4 * 4;
    seal_setup(d->bytes, d->size);
}

static void add_word(draft *d, const char *name, uint32_t value) {
    add(d, name, EVERY_PICTURE, &value, sizeof value);
}

/* One black ink, diffused. */
static draft plain_setup(void) {
    draft d = {.size = SETUP_HEADER};
    add_word(&d, "inks", 1);
    add_word(&d, "levels", 2);
    add(&d, "ink_letters", EVERY_PICTURE, "k", 2);
    add(&d, "ink_names", EVERY_PICTURE, "black", 6);
    return d;
}

static ht_pipeline_options options_for(uint32_t channels) {
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){40, 30, channels, 0};
    return options;
}

/* It reads from a block of just that size, so that a sanitizer sees any read past it. */
static ht_status verdict_on(const uint8_t *bytes, size_t size) {
    uint8_t *copy = malloc(size + !size);
    CHECK(copy);
    ht_setup setup;
    ht_pipeline_options options = options_for(3), before;
    memcpy(&before, &options, sizeof options);
    const ht_status status = ht_setup_load(memcpy(copy, bytes, size), size, &setup, &options);
    CHECK(status == HT_OK || !memcmp(&before, &options, sizeof options));
    free(copy);
    return status;
}

static void tables_are_read_where_they_lie(void) {
    draft d = plain_setup();
    const uint8_t *curve = d.bytes + d.size + RECORD_HEADER;
    add(&d, "curve", ONLY_GRAY, (uint16_t[]){0, 100, 65535}, 6);
    add(&d, "kernel", EVERY_PICTURE, "stucki", 7);
    add(&d, "box", EVERY_PICTURE, (double[]){100, 100}, 16);

    ht_setup setup;
    ht_pipeline_options options = options_for(1);
    options.format.packed = options.invert = 1;
    options.tier = HT_TIER_SCALAR;
    options.memory = &d;
    options.memory_size = 5;
    CHECK(ht_setup_load(d.bytes, sizeof d.bytes, &setup, &options) == HT_OK);
    CHECK((const uint8_t *)options.curve.values == curve && options.curve.points == 3);
    CHECK(options.diffuser->kernel == ht_kernel_named("stucki") && !options.invert);
    CHECK(options.format.packed && options.tier == HT_TIER_SCALAR);
    CHECK(options.memory == &d && options.memory_size == 5);
    CHECK(setup.has_size && !strcmp(setup.ink_names[0], "black") && !setup.palette);
    CHECK(options.format.width == 100 && options.height == 100);
    CHECK(options.placement.top == 12 && options.placement.height == 75);

    options = options_for(3);
    options.format.width = 64;
    CHECK(ht_setup_load(d.bytes, d.size, &setup, &options) == HT_OK);
    CHECK(options.format.width == 64 && options.height == 48);

    options = options_for(3);
    options.format.width = 64;
    options.placement = (ht_placement){.left = 3, .width = 20};
    CHECK(ht_setup_load(d.bytes, d.size, &setup, &options) == HT_OK);
    CHECK(!options.curve.values);
    CHECK(options.format.width == 64 && options.height == 0 && options.placement.left == 3);
}

static void any_cut_or_flipped_bit_is_refused(void) {
    draft d = plain_setup();
    CHECK(verdict_on(d.bytes, d.size) == HT_OK);
    for (size_t size = 0; size < d.size; size++)
        CHECK(verdict_on(d.bytes, size) == HT_ERROR_SETUP_DAMAGED);
    for (size_t bit = 0; bit < 8 * d.size; bit++) {
        const int raises_version = bit > 64 && bit < 96;
        d.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        CHECK(verdict_on(d.bytes, d.size) ==
              (raises_version ? HT_ERROR_SETUP_VERSION : HT_ERROR_SETUP_DAMAGED));
        d.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
}

static ht_status verdict_with(const char *name, const void *value, size_t size) {
    draft d = plain_setup();
    add(&d, name, EVERY_PICTURE, value, size);
    return verdict_on(d.bytes, d.size);
}

static void nonsense_under_a_true_checksum_is_refused(void) {
    static const uint8_t zeros[64];
    const ht_status damaged = HT_ERROR_SETUP_DAMAGED;
    CHECK(verdict_with("rho", zeros, 4) == HT_OK && verdict_with("rho", zeros, 8) == damaged);
    CHECK(verdict_with("level_coverages", zeros, 2) == damaged); /* one level short */
    CHECK(verdict_with("separation", zeros, 64) == HT_OK);
    CHECK(verdict_with("separation", zeros, 56) == damaged);
    CHECK(verdict_with("unheard_of", zeros, 4) == damaged);
    CHECK(verdict_with("a_name_with_no_end_to_it", zeros, 4) == damaged);
    CHECK(verdict_with("levels", zeros, 4) == damaged); /* twice */
    CHECK(verdict_with("curve", zeros, 5) == damaged);
    CHECK(verdict_with("error_taps", zeros, 21) == damaged);
    CHECK(verdict_with("kernel", "fine", 4) == damaged);
    CHECK(verdict_with("kernel", "finest", 7) == damaged);
    CHECK(verdict_with("palette", zeros, 4) == damaged);        /* with no colours to write */
    CHECK(verdict_with("written_colors", zeros, 6) == damaged); /* beside an ink */
    CHECK(verdict_with("box", (double[]){-1, 0}, 16) == damaged);
    CHECK(verdict_with("dpi", (double[]){300, 0}, 16) == damaged);
    CHECK(verdict_with("fit", (uint32_t[]){3}, 4) == damaged);
    CHECK(verdict_with("align", (uint32_t[]){0, 3}, 8) == damaged);

    /* A record that is cut short, or that claims more than there is. */
    const draft whole = plain_setup();
    for (size_t size = whole.size - 4; size > whole.size - RECORD_HEADER - 8; size -= 4) {
        draft d = whole;
        seal_setup(d.bytes, size);
        CHECK(verdict_on(d.bytes, size) == damaged);
    }
}

static void a_wrong_call_gets_its_own_status(void) {
    draft d = plain_setup();
    ht_setup setup;
    ht_pipeline_options options = options_for(2);
    CHECK(ht_setup_load(d.bytes, d.size, &setup, &options) == HT_ERROR_PICTURE);
    options = options_for(1);
    CHECK(ht_setup_load(NULL, 0, &setup, &options) == HT_ERROR_NULL);
    CHECK(ht_setup_load(d.bytes, d.size, &setup, &(ht_pipeline_options){0}) ==
          HT_ERROR_STRUCT_SIZE);
    options.picture.width = 0;
    CHECK(ht_setup_load(d.bytes, d.size, &setup, &options) == HT_ERROR_PICTURE);
    memmove(d.bytes + 2, d.bytes, d.size);
    CHECK(ht_setup_load(d.bytes + 2, d.size, &setup, &options) == HT_ERROR_SETUP_ADDRESS);

    d = (draft){.size = SETUP_HEADER};
    add(&d, "inks", ONLY_GRAY, (uint32_t[]){1}, 4);
    CHECK(verdict_on(d.bytes, d.size) == HT_ERROR_SETUP_PICTURE);
}

enum { WIDTH = 77 };

static ht_format print_ramp(const ht_pipeline_options *options, uint8_t *row) {
    uint8_t ramp[WIDTH];
    for (size_t x = 0; x < WIDTH; x++)
        ramp[x] = (uint8_t)(x * 255 / (WIDTH - 1));
    ht_pipeline *pipeline;
    CHECK(ht_pipeline_create(options, &pipeline) == HT_OK);
    const ht_format page = ht_pipeline_format(pipeline);
    const ht_target target = ht_dense_target(&page, row);
    size_t taken = 1, given = 1;
    CHECK(!ht_pipeline_process(pipeline, &(ht_source){ramp, 0, 1, 0, 8}, &taken, &target, &given));
    ht_pipeline_destroy(pipeline);
    return page;
}

static void check_indices(ht_tier tier, uint32_t levels, uint32_t written_levels, uint32_t packed) {
    ht_pipeline_options options = options_for(1);
    options.picture.width = WIDTH;
    options.tier = tier;
    options.format.levels = levels;
    uint8_t own[WIDTH], row[WIDTH], indices[256];
    print_ramp(&options, own);

    for (uint32_t level = 0; level < levels; level++)
        indices[level] = (uint8_t)(written_levels - 1 - level % written_levels);
    options.written_indices = indices;
    options.written_levels = written_levels;
    options.format.packed = packed;
    const ht_format page = print_ramp(&options, row);
    const ht_target target = ht_dense_target(&page, row);
    CHECK(page.levels == written_levels);
    for (size_t x = 0; x < WIDTH; x++)
        CHECK(level_at(&page, &target, 0, x, 0) == indices[own[x]]);
    if (packed && written_levels <= 16)
        CHECK(level_at(&page, &target, 0, WIDTH, 0) == 0); /* the padding */
}

static void a_panel_gets_its_own_indices(void) {
    static const uint32_t counts[] = {2, 3, 5, 16, 17, 256};
    FOR_EACH_TIER (tier)
        for (size_t n = 0; n < 6 * 6 * 2; n++)
            check_indices(tier, counts[n % 6], counts[n / 6 % 6], n >= 36);

    size_t bytes;
    ht_pipeline_options options = options_for(1);
    options.written_levels = 2;
    CHECK(ht_pipeline_memory(&options, &bytes) == HT_ERROR_ARGUMENT);
    options.written_indices = (const uint8_t[]){0, 2};
    CHECK(ht_pipeline_memory(&options, &bytes) == HT_ERROR_ARGUMENT);
    options.written_levels = 3;
    CHECK(ht_pipeline_memory(&options, &bytes) == HT_OK);
    options.format.inks = 3;
    CHECK(ht_pipeline_memory(&options, &bytes) == HT_ERROR_ARGUMENT);
}

int main(void) {
    tables_are_read_where_they_lie();
    any_cut_or_flipped_bit_is_refused();
    nonsense_under_a_true_checksum_is_refused();
    a_wrong_call_gets_its_own_status();
    a_panel_gets_its_own_indices();
    return 0;
}
