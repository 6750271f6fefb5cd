/* The circular dot-overlap model of Pappas and Neuhoff, as Lee, Park and Yun use it. */
#include "printer/overlap.h"

#include <math.h>

#include "arena.h"

#define LARGEST_RHO 1.4142137f /* sqrt(2), rounded up */

static ht_overlap_areas areas_of(float rho) {
    const double pi = acos(-1), square = (double)rho * rho;
    const double segment = sqrt(2 * square - 1) / 4 + square * asin(1 / sqrt(2 * square)) / 2;
    const double alpha = segment - 0.5;
    const double beta = pi * square / 8 - segment + 0.25;
    const double gamma = square * asin(sqrt(square - 1) / rho) / 2 - sqrt(square - 1) / 2 - beta;
    /* At rho = 1 the last two are 0, and rounding could make them negative. */
    return (ht_overlap_areas){(float)alpha, (float)fmax(beta, 0), (float)fmax(gamma, 0)};
}

ht_status ht_overlap_table(float rho, float table[512]) {
    if (!table)
        return HT_ERROR_NULL;
    if (!(rho >= 1 && rho <= LARGEST_RHO))
        return HT_ERROR_RHO;
    const ht_overlap_areas areas = areas_of(rho);
    for (int code = 0; code < 512; code++)
        table[code] = ht_inked_share(areas, code);
    return HT_OK;
}

/* One cell, with checks for the page's edges. A NULL row is paper. */
static float edge_cell(const float table[512], const uint8_t *const rows[3], size_t x, size_t width,
                       int wrap) {
    unsigned code = 0;
    for (size_t n = 0; n < 9; n++) {
        const uint8_t *row = rows[n / 3];
        const size_t column = x + n % 3 - 1; /* SIZE_MAX to the left of the page */
        if (row && (wrap || column < width))
            code |= (unsigned)(row[(column + width) % width] != 0) << n;
    }
    return table[code];
}

ht_status ht_overlap_simulate(float rho, const uint8_t *dots, size_t dots_stride, float *printed,
                              size_t printed_stride, size_t height, size_t width, int wrap,
                              ht_tier tier) {
    float table[512];
    ht_status status;
    if ((status = ht_overlap_table(rho, table)) || (status = ht_tier_resolve(tier, &tier)))
        return status;
    if (!dots || !printed)
        return HT_ERROR_NULL;
    if (width < 1 || width > HT_MAX_WIDTH)
        return HT_ERROR_WIDTH;
    const size_t longer_stride = dots_stride > printed_stride ? dots_stride : printed_stride;
    if (ht_size_product(height, longer_stride) > PTRDIFF_MAX / 8)
        return HT_ERROR_TOO_LARGE;
    const ht_overlap_areas areas = areas_of(rho);
    for (size_t y = 0; y < height; y++) {
        const uint8_t *rows[3];
        for (size_t n = 0; n < 3; n++) {
            const size_t source_y = y + n - 1; /* SIZE_MAX above the page */
            const int exists = wrap || source_y < height;
            rows[n] = exists ? dots + (source_y + height) % height * dots_stride : NULL;
        }
        /* The kernel takes the cells that have all eight neighbours. */
        float *row = printed + y * printed_stride;
        const size_t inner = rows[0] && rows[2] && width > 2 ? width - 2 : 0;
        if (inner)
            HT_PICK_TIER(ht_overlap_kernels, tier)->row(&areas, table, rows, row + 1, inner);
        row[0] = edge_cell(table, rows, 0, width, wrap);
        for (size_t x = 1 + inner; x < width; x++)
            row[x] = edge_cell(table, rows, x, width, wrap);
    }
    return HT_OK;
}

/* The dots at x, as the left column of a code. */
static unsigned column_bits(const uint8_t *const rows[3], size_t x) {
    return (unsigned)((rows[0][x] != 0) | (rows[1][x] != 0) << 3 | (rows[2][x] != 0) << 6);
}

static void row(const ht_overlap_areas *areas, const float table[512], const uint8_t *const rows[3],
                float *printed, size_t count) {
    enum { LEFT_TWO_COLUMNS = 0333 }; /* in octal, which has a digit for each row */
    (void)areas;
    unsigned code = column_bits(rows, 0) << 1 | column_bits(rows, 1) << 2;
    for (size_t x = 0; x < count; x++) {
        code = (code >> 1 & LEFT_TWO_COLUMNS) | column_bits(rows, x + 2) << 2;
        printed[x] = table[code];
    }
}

const ht_overlap_kernels ht_overlap_kernels_scalar = {row};
