/* The area that a dot adds to the print, by Pappas and Neuhoff's circular dot-overlap model. This
 * repeats ht_overlap_table in plain floats, which give the same bits with any maths library, and
 * need no doubles. */
#include <stdlib.h>

#include "diffusion/diffuser.h"
#include "printer/overlap.h"

/* Newton's method, for 0 to 4. */
static float square_root(float square) {
    float root = 2;
    for (int round = 0; round < 24; round++)
        root = (root + square / root) / 2;
    return root;
}

/* The Taylor series, for 0 to 0.71. */
static float arc_sine(float sine) {
    float term = sine, sum = 0;
    for (int odd = 1; odd < 48; odd += 2) {
        sum += term / (float)odd;
        term *= sine * sine * (float)odd / (float)(odd + 1);
    }
    return sum;
}

static ht_overlap_areas areas_of(float rho) {
    const float square = rho * rho, past_side = square_root(square - 1);
    const float segment =
        square_root(2 * square - 1) / 4 + square * arc_sine(1 / square_root(2 * square)) / 2;
    const float alpha = segment - 0.5f;
    const float beta = 3.1415927f * square / 8 - segment + 0.25f;
    const float gamma = square * arc_sine(past_side / rho) / 2 - past_side / 2 - beta;
    return (ht_overlap_areas){alpha, beta, gamma};
}

/* A pattern is a code as in printer/overlap.h, with the new dot in the middle. The four bits below
 * that one are the pixels already decided: three above, and one behind. */
enum { CELLS = 9, NEW_DOT = 1 << HT_CODE_MIDDLE };

/* The pattern as it is seen from another of its cells. */
static int centred_on(int pattern, int cell) {
    int code = 0;
    for (int dot = 0; dot < CELLS; dot++) {
        const int dy = dot / HT_CODE_ROW - cell / HT_CODE_ROW;
        const int dx = dot % HT_CODE_ROW - cell % HT_CODE_ROW;
        const int has_dot = pattern >> dot & 1;
        if (has_dot && abs(dy) <= 1 && abs(dx) <= 1)
            code |= 1 << (HT_CODE_MIDDLE + dy * HT_CODE_ROW + dx);
    }
    return code;
}

/* Sums over all nine cells that the dot touches. Charging all of that to the dot's own pixel keeps
 * the printed tone right, with no need to revise the errors of earlier pixels. */
void ht_measure_dot_areas(float rho, int16_t areas[2][8]) {
    const ht_overlap_areas overlaps = areas_of(rho);
    for (int decided = 0; decided < NEW_DOT; decided++) {
        float added = 0;
        for (int cell = 0; cell < CELLS; cell++) {
            const int with = centred_on(decided | NEW_DOT, cell),
                      without = centred_on(decided, cell);
            added += ht_inked_share(overlaps, with) - ht_inked_share(overlaps, without);
        }
        const int area = (int)(added * HT_ONE + 0.5f);
        const int dot_behind = decided >> 3, dots_above = decided & 7;
        areas[dot_behind][dots_above] = (int16_t)(area < HT_ONE ? HT_ONE : area);
    }
}
