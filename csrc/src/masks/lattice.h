/* Clustered-dot screens: fitting their lattices into a tile, and ranking its pixels. Not part of
 * the public interface. */
#ifndef HT_LATTICE_H
#define HT_LATTICE_H

#include "arena.h"

enum { HT_MOST_SCREENS = 4 };

/* A screen's two waves, each a whole number of cycles down and across the tile. */
typedef struct ht_lattice {
    uint32_t height, width;
    int32_t cycles[2][2];
} ht_lattice;

/* Lattices on the smallest common tile, within 0.5% along each axis. Gives 0 if there is none. */
int ht_fit_lattices(double lpi, const double *angles, uint32_t count, const double dpi[2],
                    ht_lattice *lattices);

/* Where a pixel lies in its cell, from -1 to 1 along each wave. */
void ht_place_in_cell(const ht_lattice *, size_t pixel, double place[2]);

/* `blur` is half the screen's period in pixels, down and across. Where it is 0, nothing is done
 * about the beat of the dots with the pixels. */
typedef struct ht_ranking {
    ht_lattice lattice;
    double blur[2];
    ht_tier tier;
    /* Lower values ink first. They come from the array, unless that is NULL. */
    const double *spots;
    double (*spot)(double x, double y);
} ht_ranking;

/* The blur that suits a ruling: coarse dots have no beat to speak of. */
void ht_choose_blur(double lpi, const double dpi[2], double blur[2]);

/* Takes its scratch from the arena, and ranks the pixels unless that is only counting. */
void ht_rank_pixels(const ht_ranking *, ht_arena *, uint32_t *ranks);

#endif
