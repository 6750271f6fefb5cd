#include "design/green.h"

static void widen_extremes(const ht_green *green, ht_green_ink *ink, size_t top, size_t rows) {
    HT_PICK_TIER(ht_green_kernels, green->tier)
        ->extremes(ink->concentration + top * green->width, rows * green->width, &ink->lowest,
                   &ink->highest);
}

/* Step 2. Returns the number of cells if none can be picked. `bias` is the one that was used. */
static size_t choose_cell(const ht_green *green, const ht_green_ink *ink, const float **bias) {
    const int64_t required = ht_clusters_advise(green, ink, bias);
    if (required >= 0)
        return (size_t)required;
    const ht_green_kernels *kernels = HT_PICK_TIER(ht_green_kernels, green->tier);
    const size_t cells = (size_t)green->height * green->width;
    const size_t cell = kernels->likeliest(ink, *bias, cells, green->unit);
    if (cell < cells)
        return cell;
    *bias = ink->to_keep; /* no cell could change the number of clusters */
    return kernels->likeliest(ink, *bias, cells, green->unit);
}

/* Step 3: what a pick does to every ink's likelihood, and to its own ink's concentration. */
static void stamp_pick(const ht_green *green, ht_green_ink *ink, size_t cell) {
    const uint32_t y = (uint32_t)(cell / green->width), x = (uint32_t)(cell % green->width);
    for (uint32_t other = 0; other < green->inks; other++)
        if (ink->shaping[other].footprint)
            ht_field_stamp(&ink->shaping[other], y, x);
    ht_field_stamp(&ink->low_pass, y, x);
    const size_t rows = ink->low_pass.footprint_height;
    const size_t top = (y + green->height - rows / 2) % green->height;
    const size_t before_edge = rows < green->height - top ? rows : green->height - top;
    widen_extremes(green, ink, top, before_edge);
    widen_extremes(green, ink, 0, rows - before_edge);
}

static void pick(const ht_green *green, ht_green_ink *ink) {
    const float *bias;
    const size_t cell = choose_cell(green, ink, &bias);
    if (cell == (size_t)green->height * green->width) {
        ink->wanted = 0;
        return;
    }
    ink->wanted--;
    ink->to_go[cell] = (int32_t)ink->wanted;
    ht_clusters_note(green, ink, cell, bias == ink->to_change);
    stamp_pick(green, ink, cell);
}

void ht_green_pick(ht_green *green, size_t rounds) {
    for (ht_green_ink *ink = green->ink; ink < green->ink + green->inks; ink++) {
        ink->lowest = ink->highest = ink->concentration[0];
        widen_extremes(green, ink, 0, green->height);
    }
    for (size_t round = 0; round < rounds; round++)
        for (ht_green_ink *ink = green->ink; ink < green->ink + green->inks; ink++)
            if (ink->wanted)
                pick(green, ink);
}

static void extremes(const int32_t *values, size_t count, int32_t *lowest, int32_t *highest) {
    int32_t low = *lowest, high = *highest;
    for (size_t n = 0; n < count; n++) {
        low = values[n] < low ? values[n] : low;
        high = values[n] > high ? values[n] : high;
    }
    *lowest = low;
    *highest = high;
}

static size_t likeliest(const ht_green_ink *ink, const float *bias, size_t count, float unit) {
    size_t best = count;
    float best_score = HT_BARRED / 2;
    for (size_t cell = 0; cell < count; cell++) {
        const float score =
            bias[cell] == HT_BARRED ? HT_BARRED : ht_green_score(ink, bias, cell, unit);
        if (score > best_score) {
            best_score = score;
            best = cell;
        }
    }
    return best;
}

const ht_green_kernels ht_green_kernels_scalar = {extremes, likeliest};
