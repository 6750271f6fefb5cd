/* The circular dot-overlap model of Pappas and Neuhoff, as Lee, Park and Yun use it. */
#include <math.h>

#include "halftone.h"

ht_status ht_overlap_table(float rho, float table[512]) {
    if (!table)
        return HT_ERROR_NULL;
    if (!(rho >= 1 && rho <= 1.4142137f))
        return HT_ERROR_RHO;
    const double pi = acos(-1), square = (double)rho * rho;
    const double segment = sqrt(2 * square - 1) / 4 + square * asin(1 / sqrt(2 * square)) / 2;
    const double side = segment - 0.5;                      /* alpha */
    const double corner = pi * square / 8 - segment + 0.25; /* beta */
    const double shared = /* gamma: what two sides at right angles both cover */
        square * asin(sqrt(square - 1) / rho) / 2 - sqrt(square - 1) / 2 - corner;
    for (int code = 0; code < 512; code++) {
        double area = 0;
        for (int dy = -1; dy <= 1; dy += 2)
            for (int dx = -1; dx <= 1; dx += 2) {
                const int vertical = code >> (4 + 3 * dy) & 1, horizontal = code >> (4 + dx) & 1;
                area += side / 2 * (vertical + horizontal) - shared * (vertical && horizontal);
                if (!vertical && !horizontal)
                    area += corner * (code >> (4 + 3 * dy + dx) & 1);
            }
        table[code] = code & 16 ? 1.0f : (float)fmin(fmax(area, 0), 1);
    }
    return HT_OK;
}
