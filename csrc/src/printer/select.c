#include "printer/select.h"

#include <string.h>

/* The dots around a cell, a word for each row: bit x + 2 of word y + 2 is the cell's (y, x). */
typedef struct surroundings {
    uint32_t rows[12];
} surroundings;

static surroundings read_surroundings(const ht_selector *s, const uint8_t *corner) {
    surroundings around = {{0}};
    const uint8_t *row = corner - 2 * s->pitch - 2;
    for (uint32_t y = 0; y < s->cell_height + 2; y++, row += s->pitch)
        for (uint32_t x = 0, known = y < 2 ? s->cell_width + 4 : 2; x < known; x++)
            around.rows[y] |= (uint32_t)row[x] << x;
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
        const uint32_t y = (uint32_t)ht_lowest_bit(pattern) / 8,
                       x = (uint32_t)ht_lowest_bit(pattern) % 8;
        area += s->dot_areas[code_at(around, y + 1, x + 1)];
        around->rows[y + 2] |= 4u << x;
        corner[y * s->pitch + x] = 1;
    }
    return area;
}

static uint32_t position_hash(uint32_t seed, size_t y, size_t x) {
    uint32_t bits = (seed + (uint32_t)y) * 0x9E3779B1u + (uint32_t)x * 0x85EBCA77u;
    bits = (bits ^ bits >> 15) * 0x2C1B3C6Du;
    bits = (bits ^ bits >> 13) * 0x297A2D39u;
    return bits ^ bits >> 16;
}

static size_t choose(const ht_selector *s, size_t group, const surroundings *around, float tone,
                     size_t y, size_t x) {
    const size_t count = s->components, row = (s->width + 1) * count;
    const float *above = s->errors + (~y & 1) * row + (x + 1) * count;
    float *here = s->errors + (y & 1) * row + (x + 1) * count;
    float base[HT_MAX_COMPONENTS] = {0}, covered[HT_MAX_SEAM] = {0},
          components[HT_MAX_COMPONENTS][HT_CANDIDATES];
    for (size_t n = 0; n < count; n++)
        base[n] = s->signs[n] * (here - count)[n] + s->signs[count + n] * above[n] +
                  s->signs[2 * count + n] * (above - count)[n] - tone * s->flat_components[n];
    for (uint32_t down = 0, n = 0; down < s->cell_height + 2; down++)
        for (uint32_t across = 0; across < (down < 2 ? s->cell_width + 2 : 2); across++)
            covered[n++] = s->gray_table[code_at(around, down, across)];
    const float *features = s->features + group * (count + s->seam) * HT_CANDIDATES;
    const size_t chosen =
        HT_PICK_TIER(ht_select_kernels, s->tier)->best(s, features, covered, base, components);
    for (size_t n = 0; n < count; n++)
        here[n] = components[n][chosen] - tone * s->flat_components[n];
    return chosen;
}

void ht_select_row(const ht_selector *s, const uint16_t *coverage, size_t y) {
    float *owed = s->owed + (y & 1) * (s->width + 2) + 1;
    float *owed_below = s->owed + (~y & 1) * (s->width + 2) + 1;
    memset(owed_below - 1, 0, (s->width + 2) * sizeof *owed);
    const float per_pixel = 1.0f / (float)(s->cell_height * s->cell_width);
    for (size_t x = 0; x < s->width; x++) {
        /* Small cells have few tones, so what one cannot give is asked of the next. */
        const int solid = coverage[x] == 0 || coverage[x] == 65535;
        const float tone = (float)coverage[x] * (1.0f / 65535),
                    asked = solid ? tone : tone + owed[x];
        const int nearest = (int)(asked * (HT_TONES - 1) + 0.5f);
        const size_t level = (size_t)(nearest < 0          ? 0
                                      : nearest < HT_TONES ? nearest
                                                           : HT_TONES - 1);
        const uint32_t hash = position_hash(s->seed, y, x);
        const size_t group = level * HT_GROUPS + hash % HT_GROUPS;
        uint8_t *corner = s->dots + y * s->cell_height * s->pitch + x * s->cell_width;
        surroundings around = read_surroundings(s, corner);
        const size_t chosen =
            s->random ? hash / HT_GROUPS % HT_CANDIDATES : choose(s, group, &around, asked, y, x);
        const float printed =
            print_cell(s, corner, &around, s->patterns[group * HT_CANDIDATES + chosen]) * per_pixel;
        const float rest = solid || !s->carry ? 0 : asked - printed;
        const float limited = rest < -1 ? -1 : rest > 1 ? 1 : rest;
        owed[x + 1] += limited * (7.0f / 16);
        (owed_below - 1)[x] += limited * (3.0f / 16);
        owed_below[x] += limited * (5.0f / 16);
        owed_below[x + 1] += limited * (1.0f / 16);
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
