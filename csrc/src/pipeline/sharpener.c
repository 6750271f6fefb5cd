#include "pipeline/sharpener.h"

/* The kernel's gain for an amount of 1: a neighbour's weight of 1/6, in Q16 units of flow. */
#define UNIT_GAIN (65536.0f / 6 / (1 << HT_FLOW_SHIFT))

void ht_sharpener_plan(ht_sharpener *s, const ht_pipeline_options *options, size_t width,
                       size_t height, uint32_t planes) {
    const float gain = options->sharpen * UNIT_GAIN;
    *s = (ht_sharpener){
        .kernels = HT_PICK_TIER(ht_finish_kernels, options->tier),
        .width = width,
        .height = height,
        .planes = planes,
        .gain = (uint16_t)gain,
    };
}

/* The kernel reads and writes one sample past its last step. */
static size_t pitch(const ht_sharpener *s) { return ht_padded(s->width) + HT_PLANE_STEP; }

void ht_sharpener_lay_out(ht_sharpener *s, ht_arena *arena) {
    s->rows = ht_arena_take(arena, ht_size_product(2 * s->planes, pitch(s)), sizeof *s->rows);
    s->flows = ht_arena_take(arena, ht_size_product(s->planes + 1, pitch(s)), sizeof *s->flows);
}

void ht_sharpener_reset(ht_sharpener *s) {
    s->rows_taken = s->rows_given = 0;
    memset(s->flows, 0, s->planes * pitch(s) * sizeof *s->flows);
}

static uint16_t *row_at(const ht_sharpener *s, size_t row, uint32_t plane) {
    return s->rows + ((row % 2) * s->planes + plane) * pitch(s);
}

void ht_sharpener_take(ht_sharpener *s, uint16_t **planes) {
    for (uint32_t plane = 0; plane < s->planes; plane++)
        planes[plane] = row_at(s, s->rows_taken, plane);
    s->rows_taken++;
}

int ht_sharpener_ready(const ht_sharpener *s) {
    return s->rows_taken == s->height || s->rows_taken > s->rows_given + 1;
}

/* At the picture's edges a pixel is its own neighbour, so that nothing flows out. */
void ht_sharpener_give(ht_sharpener *s, uint16_t *const *planes) {
    const size_t row_below = ht_smaller(s->rows_given + 1, s->height - 1);
    int16_t *flows_across = s->flows + s->planes * pitch(s);
    for (uint32_t plane = 0; plane < s->planes; plane++) {
        uint16_t *row = row_at(s, s->rows_given, plane);
        row[s->width] = row[s->width - 1];
        s->kernels->sharpen(planes[plane], row, row_at(s, row_below, plane),
                            s->flows + plane * pitch(s), flows_across, s->gain, s->width);
    }
    s->rows_given++;
}
