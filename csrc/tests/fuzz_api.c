/* libFuzzer target: any options must be refused, or give the scalar tier's bits on every tier. */
#include "check.h"

typedef struct bytes {
    const uint8_t *data;
    size_t size, used;
} bytes;

static uint8_t next(bytes *in) { return in->data[in->used++ % in->size]; }

/* Mostly plausible, and now and then any bits at all. */
static uint32_t integer(bytes *in, uint32_t usual) {
    uint32_t value = 0;
    const int wild = next(in) == 255;
    for (int n = 0; n < (wild ? 4 : 2); n++)
        value = value << 8 | next(in);
    return wild ? value : value % usual;
}

static float real(bytes *in, float scale) {
    const uint32_t bits = integer(in, 256);
    float value;
    memcpy(&value, &bits, sizeof value);
    return bits < 256 ? (float)(int8_t)bits / 128 * scale : value;
}

static void fill_taps(bytes *in, ht_ink_tap *taps, size_t count, uint32_t inks) {
    for (size_t n = 0; n < count; n++) {
        taps[n].to = integer(in, inks);
        taps[n].from = integer(in, inks);
        taps[n].tap.dx = (int32_t)(integer(in, 12) - 3);
        taps[n].tap.dy = (int32_t)integer(in, 9);
        taps[n].tap.weight = real(in, 1);
    }
}

enum { ROWS = 3, MOST_WIDTH = 300, MOST_SAMPLES = ROWS * MOST_WIDTH * HT_MAX_INKS, TAPS = 6 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size)
        return 0;
    bytes in = {data, size, 0};
    ht_format format;
    format.width = integer(&in, MOST_WIDTH);
    format.inks = 1 + integer(&in, 4);
    format.levels = next(&in) % 2 ? 2 : integer(&in, 258);
    format.packed = next(&in) % 2;
    const uint32_t inks = format.inks - 1 < HT_MAX_INKS ? format.inks : 1;

    static uint16_t table[256 * HT_MAX_INKS];
    ht_screen_options screen;
    ht_screen_options_init(&screen);
    screen.format = format;
    screen.thresholds = table;
    screen.mask_width = integer(&in, 16);
    screen.mask_height = integer(&in, 16);
    screen.mask_planes = next(&in) % 2 ? 1 : inks;
    screen.origin_row = screen.origin_column =
        (int64_t)((uint64_t)integer(&in, 99) << 32 | next(&in));

    ht_ink_tap error_taps[TAPS], feedback_taps[TAPS];
    float matrices[2][HT_MAX_INKS * HT_MAX_INKS], rho[HT_MAX_INKS];
    ht_diffuser_options diffuser;
    ht_diffuser_options_init(&diffuser);
    const unsigned features = next(&in), more = next(&in);
    diffuser.format = format;
    diffuser.kernel = ht_kernel_at(integer(&in, 17));
    diffuser.serpentine = more & 1;
    diffuser.independent_inks = more & 64;
    diffuser.edge_noise = (more & 14) == 14;
    diffuser.hysteresis = features & 1 ? real(&in, 4.5f) : 0;
    diffuser.interference = features & 2 ? real(&in, 0.5f) : 0;
    fill_taps(&in, error_taps, diffuser.error_tap_count = next(&in) % TAPS, inks);
    fill_taps(&in, feedback_taps, diffuser.feedback_tap_count = next(&in) % TAPS, inks);
    for (uint32_t n = 0; n < inks * inks; n++) {
        matrices[0][n] = real(&in, 2);
        matrices[1][n] = real(&in, 0.4f) + (float)(n % (inks + 1) == 0);
        rho[n % inks] = 1.2f + real(&in, 0.22f);
    }
    diffuser.error_taps = features & 4 ? error_taps : NULL;
    diffuser.feedback_taps = features & 8 ? feedback_taps : NULL;
    diffuser.hysteresis_matrix = features & 16 ? matrices[0] : NULL;
    diffuser.interference_matrix = features & 32 ? matrices[1] : NULL;
    diffuser.rho = features & 64 ? rho : NULL;
    diffuser.palette = features & 128 ? table : NULL;

    size_t needed;
    const int screens = more & 16 && ht_screen_memory(&screen, &needed) == HT_OK;
    if (!screens && ht_diffuser_memory(&diffuser, &needed) != HT_OK)
        return 0;
    if (format.width > MOST_WIDTH || (screens && (screen.mask_width | screen.mask_height) > 15))
        return 0;
    for (size_t n = 0; n < 256 * inks; n++)
        table[n] = (uint16_t)(next(&in) * 256 + n % 255);
    if (!screens && diffuser.palette)
        format.inks = 1;
    const uint32_t depth = more & 32 ? 16 : 8;
    const size_t in_bytes = ROWS * format.width * inks * depth / 8;
    const size_t out_bytes = ROWS * ht_row_bytes(&format) * format.inks;
    uint8_t *coverage = malloc(in_bytes), *dots = malloc(out_bytes);
    static uint8_t reference[MOST_SAMPLES];
    for (size_t n = 0; n < in_bytes; n++)
        coverage[n] = next(&in);
    const ht_source source = ht_dense_source(&diffuser.format, coverage, depth);
    const ht_target target = ht_dense_target(&format, dots);
    ht_status verdict = HT_OK;
    FOR_EACH_TIER (tier) {
        screen.tier = diffuser.tier = tier;
        ht_screen *a = NULL;
        ht_diffuser *b = NULL;
        const ht_status status =
            screens ? ht_screen_create(&screen, &a) : ht_diffuser_create(&diffuser, &b);
        verdict = tier == HT_TIER_SCALAR ? status : verdict;
        CHECK(status == verdict);
        if (status)
            continue;
        CHECK(!(a ? ht_screen_process(a, &source, &target, ROWS)
                  : ht_diffuser_process(b, &source, &target, ROWS)));
        if (tier == HT_TIER_SCALAR)
            memcpy(reference, dots, out_bytes);
        CHECK(!memcmp(reference, dots, out_bytes));
        ht_screen_destroy(a);
        ht_diffuser_destroy(b);
    }
    free(coverage);
    free(dots);
    return 0;
}
