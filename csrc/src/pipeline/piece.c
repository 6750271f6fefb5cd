#include "pipeline/piece.h"

static void invert(ht_piece *piece) {
    for (uint32_t channel = 0; channel < piece->channels; channel++)
        piece->kernels->invert(piece->planes[channel], piece->count);
    piece->is_ink = !piece->is_ink;
}

void ht_piece_to_ink(ht_piece *piece) {
    if (!piece->is_ink)
        invert(piece);
}

void ht_piece_to_light(ht_piece *piece) {
    if (piece->is_ink)
        invert(piece);
}

void ht_piece_to_three_channels(ht_piece *piece) {
    for (; piece->channels < 3; piece->channels++)
        memcpy(piece->planes[piece->channels], piece->planes[0], piece->count * sizeof(uint16_t));
}

void ht_piece_copy_rgb(ht_piece *piece, uint16_t *const rgb[3]) {
    ht_piece_to_light(piece);
    for (int channel = 0; channel < 3; channel++) {
        const uint16_t *from = piece->planes[piece->channels == 1 ? 0 : channel];
        memcpy(rgb[channel], from, piece->count * sizeof *from);
    }
}

void ht_piece_apply_curve(ht_piece *piece, ht_curve curve) {
    ht_piece_to_light(piece);
    for (uint32_t channel = 0; channel < piece->channels; channel++) {
        uint16_t *plane = piece->planes[channel];
        ht_apply_curve(piece->tier, plane, plane, curve, piece->count, piece->is_8_bit);
    }
    piece->is_8_bit = 0;
}
