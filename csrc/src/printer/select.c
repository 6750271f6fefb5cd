#include "printer/select.h"

#include <string.h>

/* The dots around a cell, a word for each row: bit x + 2 of word y + 2 is the cell's (y, x). */
typedef struct surroundings {
    uint32_t rows[2 + 8 + 2]; /* the tallest cell, and its margins */
} surroundings;

static surroundings read_surroundings(const ht_selector *s, const uint8_t *corner) {
    surroundings around = {{0}};
    const uint8_t *row = corner - 2 * s->pitch - 2;
    for (uint32_t y = 0; y < s->cell_height + 2; y++, row += s->pitch) {
        /* Only the cells above and to the left have been chosen. */
        const uint32_t known = y < 2 ? s->cell_width + 4 : 2;
        for (uint32_t x = 0; x < known; x++)
            around.rows[y] |= (uint32_t)row[x] << x;
    }
    return around;
}

/* The 3x3 neighbourhood whose top left is bit x of word y. */
static uint32_t code_at(const surroundings *around, uint32_t y, uint32_t x) {
    return (around->rows[y] >> x & 7) | (around->rows[y + 1] >> x & 7) << 3 |
           (around->rows[y + 2] >> x & 7) << 6;
}

/* Writes the pattern, and returns the area that it adds to the print. */
static float print_cell(const ht_selector *s, uint8_t *corner, surroundings *around,
                        uint64_t pattern) {
    float area = 0;
    for (; pattern; pattern &= pattern - 1) {
        const uint32_t bit = (uint32_t)ht_lowest_bit(pattern);
        const uint32_t y = bit / 8, x = bit % 8;
        area += s->dot_areas[code_at(around, y + 1, x + 1)];
        around->rows[y + 2] |= 1u << 2 << x;
        corner[y * s->pitch + x] = 1;
    }
    return area;
}

/* A multiply-xorshift hash. Changing any of its odd factors would change the dots. */
static uint32_t position_hash(uint32_t seed, size_t y, size_t x) {
    uint32_t bits = (seed + (uint32_t)y) * 0x9E3779B1u + (uint32_t)x * 0x85EBCA77u;
    bits = (bits ^ bits >> 15) * 0x2C1B3C6Du;
    bits = (bits ^ bits >> 13) * 0x297A2D39u;
    return bits ^ bits >> 16;
}

/* The inked share of each pixel of the seam, before this cell has any dots. */
static void read_seam(const ht_selector *s, const surroundings *around, float *covered) {
    for (uint32_t y = 0; y < s->cell_height + 2; y++) {
        const uint32_t length = y < 2 ? s->cell_width + 2 : 2;
        for (uint32_t x = 0; x < length; x++)
            *covered++ = s->gray_table[code_at(around, y, x)];
    }
}

/* Returns the group's candidate that leaves the least error in its 2x2 block of cells, and keeps
 * that candidate's own error for the blocks to come. */
static size_t choose(const ht_selector *s, size_t group, const surroundings *around, float tone,
                     size_t y, size_t x) {
    const size_t count = s->components, row = (s->width + 1) * count;
    float *here = s->errors + (y & 1) * row + (x + 1) * count;
    const float *above = s->errors + (~y & 1) * row + (x + 1) * count;
    const float *left = here - count, *above_left = above - count;

    /* The block's error if this cell were left blank. */
    float base[HT_MAX_COMPONENTS] = {0};
    for (size_t n = 0; n < count; n++)
        base[n] = s->signs[n] * left[n] + s->signs[count + n] * above[n] +
                  s->signs[2 * count + n] * above_left[n] - tone * s->flat_components[n];
    float covered[HT_MAX_SEAM] = {0};
    read_seam(s, around, covered);

    const float *features = s->features + group * (count + s->seam) * HT_CANDIDATES;
    float components[HT_MAX_COMPONENTS][HT_CANDIDATES];
    const size_t chosen =
        HT_PICK_TIER(ht_select_kernels, s->tier)->best(s, features, covered, base, components);
    for (size_t n = 0; n < count; n++)
        here[n] = components[n][chosen] - tone * s->flat_components[n];
    return chosen;
}

static size_t nearest_level(float tone) {
    const int nearest = (int)(tone * (HT_TONES - 1) + 0.5f);
    if (nearest < 0)
        return 0;
    return nearest < HT_TONES ? (size_t)nearest : HT_TONES - 1;
}

/* Floyd and Steinberg's weights. The pointers are to the cell's place in its row and the next. */
static void diffuse_error(float error, float *owed, float *owed_below) {
    const float limited = error < -1 ? -1 : error > 1 ? 1 : error;
    owed[1] += limited * (7.0f / 16);
    owed_below[-1] += limited * (3.0f / 16);
    owed_below[0] += limited * (5.0f / 16);
    owed_below[1] += limited * (1.0f / 16);
}

void ht_select_row(const ht_selector *s, const uint16_t *coverage, size_t y) {
    float *owed = s->owed + (y & 1) * (s->width + 2) + 1;
    float *owed_below = s->owed + (~y & 1) * (s->width + 2) + 1;
    memset(owed_below - 1, 0, (s->width + 2) * sizeof *owed);
    const float per_pixel = 1.0f / (float)(s->cell_height * s->cell_width);
    for (size_t x = 0; x < s->width; x++) {
        /* Small cells have few tones, so tone error is diffused. Paper and solids take no part. */
        const int solid = coverage[x] == 0 || coverage[x] == 65535;
        const float tone = (float)coverage[x] * (1.0f / 65535);
        const float asked = solid ? tone : tone + owed[x];
        const uint32_t hash = position_hash(s->seed, y, x);
        const size_t group = nearest_level(asked) * HT_GROUPS + hash % HT_GROUPS;
        uint8_t *corner = s->dots + y * s->cell_height * s->pitch + x * s->cell_width;
        surroundings around = read_surroundings(s, corner);
        const size_t chosen =
            s->random ? hash / HT_GROUPS % HT_CANDIDATES : choose(s, group, &around, asked, y, x);
        const uint64_t pattern = s->patterns[group * HT_CANDIDATES + chosen];
        const float printed = print_cell(s, corner, &around, pattern) * per_pixel;
        const float error = solid || !s->carry ? 0 : asked - printed;
        diffuse_error(error, owed + x, owed_below + x);
    }
}

static size_t best(const ht_selector *s, const float *features, const float *covered,
                   const float *base, float (*components)[HT_CANDIDATES]) {
    const float *seam = features + s->components * HT_CANDIDATES;
    float costs[HT_CANDIDATES] = {0};
    for (size_t n = 0; n < s->components; n++) {
        memcpy(components[n], features + n * HT_CANDIDATES, sizeof components[n]);
        for (size_t pixel = 0; pixel < s->seam; pixel++) {
            const float weight = covered[pixel] * s->seam_components[n * s->seam + pixel];
            for (size_t k = 0; k < HT_CANDIDATES; k++)
                components[n][k] -= weight * seam[pixel * HT_CANDIDATES + k];
        }
        for (size_t k = 0; k < HT_CANDIDATES; k++)
            costs[k] += (components[n][k] + base[n]) * (components[n][k] + base[n]);
    }
    size_t chosen = 0;
    for (size_t k = 1; k < HT_CANDIDATES; k++)
        chosen = costs[k] < costs[chosen] ? k : chosen;
    return chosen;
}

const ht_select_kernels ht_select_kernels_scalar = {best};
