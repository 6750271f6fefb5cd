/* Clustered-dot screens: fitting their lattices into a tile, and ranking its pixels. Not part of
 * the public interface. */
#ifndef HT_LATTICE_H
#define HT_LATTICE_H

#include "arena.h"

#define HT_PI 3.14159265358979323846

/* A screen is two waves at right angles, with a dot wherever both peak. So that the tile repeats,
 * each has a whole number of cycles down and across it: cycles[wave][axis]. */
typedef struct ht_lattice {
    uint32_t height, width;
    int32_t cycles[2][2];
} ht_lattice;

/* Each cell holds one dot. */
static inline size_t ht_cells_of(const ht_lattice *lattice) {
    const int32_t (*cycles)[2] = lattice->cycles;
    const int64_t determinant =
        (int64_t)cycles[0][0] * cycles[1][1] - (int64_t)cycles[0][1] * cycles[1][0];
    return (size_t)(determinant < 0 ? -determinant : determinant);
}

/* Lattices on the smallest common tile, within 0.5% along each axis. Gives 0 if there is none. */
int ht_fit_lattices(double lpi, const double *angles, uint32_t count, const double dpi[2],
                    ht_lattice *lattices);

/* Where a pixel lies in its cell, from -1 to 1 along each wave. */
void ht_place_in_cell(const ht_lattice *, size_t pixel, double place[2]);

/* `blur` is the sigma, in pixels down and across, of the Gaussian that evens out the moire between
 * the dots and the pixel grid. 0 leaves that step out. */
typedef struct ht_ranking {
    ht_lattice lattice;
    double blur[2];
    ht_tier tier;
    /* The spot function: its value at each pixel, or if that is NULL, the function itself. Lower
     * values ink first. */
    const double *spots;
    double (*spot)(double x, double y);
    size_t min_dot; /* see min_dot.h; 0 or 1 for none */
} ht_ranking;

/* Half the screen's period; or 0 for a coarse screen, whose moire is too weak to see. */
void ht_choose_blur(double lpi, const double dpi[2], double blur[2]);

/* Ranks the pixels, with scratch from the arena. On an empty arena it only counts the bytes. */
void ht_rank_pixels(const ht_ranking *, ht_arena *, uint32_t *ranks);

#endif
