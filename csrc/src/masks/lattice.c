#include "masks/lattice.h"

#include <math.h>

enum { LEAST_SIDE = 32, MOST_SIDE = 8192, WAVES = 2 * HT_MAX_INKS };
#define TOLERANCE 0.005 /* on each axis; so at most 0.71% in ruling and 0.41 degrees */
#define BEATS_UP_TO 12  /* the longest period, in pixels, whose moire is worth removing */

/* Where three waves' frequencies sum to zero, as in screens 30 degrees apart, their rounded
 * frequencies must too. Otherwise the remainder shows as a slow moire. `misses` are the errors of
 * rounding, in cycles. */
static int keeps_sums(double (*directions)[2], const double *misses, uint32_t count) {
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = a + 1; b < count; b++)
            for (uint32_t c = b + 1; c < count; c++)
                for (int signs = 0; signs < 4; signs++) {
                    const double s = signs & 1 ? -1 : 1, t = signs & 2 ? -1 : 1;
                    const double down =
                        directions[a][0] + s * directions[b][0] + t * directions[c][0];
                    const double across =
                        directions[a][1] + s * directions[b][1] + t * directions[c][1];
                    const int cancel = hypot(down, across) < 1e-9;
                    if (cancel && fabs(misses[a] + s * misses[b] + t * misses[c]) >= 0.5)
                        return 0;
                }
    return 1;
}

/* The shortest side along which every wave has nearly whole cycles, or 0 if there is none. `rate`
 * is the ruling in cycles a pixel. */
static uint32_t fit_side(double (*directions)[2], uint32_t count, int axis, double rate) {
    for (uint32_t side = LEAST_SIDE; side < MOST_SIDE; side++) {
        double misses[WAVES];
        int fits = 1;
        for (uint32_t wave = 0; wave < count; wave++) {
            const double wanted = side * rate * directions[wave][axis];
            misses[wave] = rint(wanted) - wanted;
            fits &= fabs(misses[wave]) <= TOLERANCE * side * rate;
        }
        if (fits && keeps_sums(directions, misses, count))
            return side;
    }
    return 0;
}

int ht_fit_lattices(double lpi, const double *angles, uint32_t count, const double dpi[2],
                    ht_lattice *lattices) {
    double directions[WAVES][2]; /* down and across; angles are anticlockwise on paper */
    for (uint32_t n = 0; n < count; n++) {
        const double radians = fmod(angles[n], 360) * (HT_PI / 180);
        double *along = directions[2 * n], *at_right_angles = directions[2 * n + 1];
        along[0] = -sin(radians);
        along[1] = cos(radians);
        at_right_angles[0] = cos(radians);
        at_right_angles[1] = sin(radians);
    }
    uint32_t sides[2];
    for (int axis = 0; axis < 2; axis++) {
        const double rate = lpi / dpi[1 - axis]; /* dpi is (x, y), and the axes are (y, x) */
        sides[axis] = fit_side(directions, 2 * count, axis, rate);
        if (!sides[axis])
            return 0;
        for (uint32_t wave = 0; wave < 2 * count; wave++)
            lattices[wave / 2].cycles[wave % 2][axis] =
                (int32_t)rint(sides[axis] * rate * directions[wave][axis]);
    }
    for (uint32_t n = 0; n < count; n++) {
        lattices[n].height = sides[0];
        lattices[n].width = sides[1];
    }
    return 1;
}

void ht_choose_blur(double lpi, const double dpi[2], double blur[2]) {
    const int coarse = fmin(dpi[0], dpi[1]) / lpi > BEATS_UP_TO;
    for (int axis = 0; axis < 2; axis++)
        blur[axis] = coarse ? 0 : dpi[1 - axis] / lpi / 2;
}
