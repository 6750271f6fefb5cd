/* What a dot adds to the print. This is ht_overlap_table's model in plain floats, which give the
 * same bits with any maths library, and need no doubles. */
#include <stdlib.h>

#include "diffusion/diffuser.h"
#include "printer/overlap.h"

/* For 0 to 4. */
static float square_root(float square) {
    float root = 2;
    for (int round = 0; round < 24; round++)
        root = (root + square / root) / 2;
    return root;
}

/* For 0 to 0.71. */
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
    const float beta = 3.1415927f * square / 8 - segment + 0.25f;
    return (ht_overlap_areas){segment - 0.5f, beta,
                              square * arc_sine(past_side / rho) / 2 - past_side / 2 - beta};
}

/* Over all nine cells that the dot touches. Charging that to the dot's own pixel makes the error
 * sum to the printed tone's, with no need to revise it. */
void ht_measure_dot_areas(float rho, int16_t areas[2][8]) {
    const ht_overlap_areas overlaps = areas_of(rho);
    for (int decided = 0; decided < 16; decided++) { /* bits as in the table's own index */
        float added = 0;
        for (int cell = 0; cell < 9; cell++) {
            int without = 0, with = 0;
            for (int dot = 0; dot < 5; dot++) {
                const int dy = dot / 3 - cell / 3, dx = dot % 3 - cell % 3;
                const int bit = abs(dy) <= 1 && abs(dx) <= 1 ? 1 << (4 + 3 * dy + dx) : 0;
                without |= decided >> dot & 1 ? bit : 0;
                with = without | bit; /* the last round is the new dot's */
            }
            added += ht_inked_share(overlaps, with) - ht_inked_share(overlaps, without);
        }
        const int area = (int)(added * HT_ONE + 0.5f);
        areas[decided >> 3][decided & 7] = (int16_t)(area < HT_ONE ? HT_ONE : area);
    }
}
