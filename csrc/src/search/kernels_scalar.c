/* The search's kernels in plain C, which define what the vector tiers give. */
#include <math.h>

#include "search/kernels.h"

/* The marks give the slope the opposite sign to the first cell's step. */
static uint64_t find_marked_steps(const ht_search *search, const ht_placed_move *move, size_t first,
                                  size_t count, const float *limits) {
    uint64_t found = 0;
    for (size_t x = 0; x < count; x++) {
        const float gain = fabsf(ht_slope(search, move, first + x));
        found |= (uint64_t)(gain + limits[x] * move->swap_costs[0] > move->marked_cost) << x;
    }
    return found;
}

static uint64_t find_steps(const ht_search *search, const ht_placed_move *move, size_t first,
                           size_t count, const float *limits) {
    uint64_t found = 0;
    for (size_t x = 0; x < count; x++) {
        ht_amounts amounts = {0};
        if (!ht_read_steps(search, move, first + x, &amounts))
            continue;
        const float limit = limits[x] * ht_move_scale(search, move, &amounts);
        found |= (uint64_t)(ht_move_cost(search, move, first + x, &amounts) < limit) << x;
    }
    return found;
}

/* What one cell of a pair gains the other loses, which makes this shorter than ht_move_cost. */
static float swap_cost(const ht_search *search, const ht_placed_move *move, size_t anchor,
                       const ht_amounts *amounts) {
    float cost = 0;
    for (size_t a = 0; a < search->axis_count; a++)
        for (int n = 0; n < move->count; n += 2) {
            const float *field = search->axes[a].field + anchor;
            float slope = field[move->offsets[n]] - field[move->offsets[n + 1]];
            slope += move->pair_costs[a] * amounts->of[a][n];
            if (n)
                slope += move->pair_couplings[a] * amounts->of[a][0];
            cost += amounts->of[a][n] * slope;
        }
    return cost;
}

static uint64_t find_swaps(const ht_search *search, const ht_placed_move *move, size_t first,
                           size_t count, const float *limits) {
    uint64_t found = 0;
    for (size_t x = 0; x < count; x++) {
        ht_amounts amounts = {0};
        ht_read_swaps(search, move, first + x, &amounts);
        const float limit = limits[x] * ht_move_scale(search, move, &amounts);
        found |= (uint64_t)(swap_cost(search, move, first + x, &amounts) < limit) << x;
    }
    return found;
}

static uint64_t find_changes(const ht_search *search, const ht_placed_move *move, size_t first,
                             size_t count, const float *limits) {
    (void)move;
    uint64_t found = 0;
    for (size_t x = 0; x < count; x++) {
        const float *scales = search->changes[search->cells[first + x]].scales;
        const float *drifts = ht_drifts_at(search, first + x);
        for (int n = 0; n < HT_ALTERNATIVES; n++)
            if (ht_change_cost(search, first + x, drifts, n) < limits[x + (size_t)n] * scales[n])
                found |= (uint64_t)1 << x;
    }
    return found;
}

static float patch_cost(const ht_search *search, ptrdiff_t corner, const ht_toggle *toggles,
                        size_t count, float amounts[][HT_PATCH_AREA]) {
    ptrdiff_t cells[HT_PATCH_AREA];
    for (int n = 0; n < HT_PATCH_AREA; n++)
        cells[n] = corner + n / HT_PATCH_SIDE * (ptrdiff_t)search->pitch + n % HT_PATCH_SIDE;
    float terms[HT_PATCH_AREA] = {0};
    for (size_t a = 0; a < search->axis_count; a++) {
        const ht_search_axis *axis = search->axes + a;
        for (int n = 0; n < HT_PATCH_AREA; n++) {
            float amount = 0;
            for (size_t t = 0; t < count; t++)
                amount += toggles[t].weights[a] * toggles[t].grays[n];
            amounts[a][n] = amount * axis->factors[cells[n]];
        }
        for (int n = 0; n < HT_PATCH_AREA; n++) {
            /* Two sums, so that each addition need not wait for the last. */
            float sums[2] = {axis->field[cells[n]], 0};
            for (int other = 0; other < HT_PATCH_AREA; other++)
                sums[other % 2] += amounts[a][other] * axis->couplings[other * HT_PATCH_AREA + n];
            terms[n] += amounts[a][n] * (sums[0] + sums[1]);
        }
    }
    return ht_patch_sum(terms);
}

static void stamp(float *field, size_t pitch, const float *footprint, size_t reach, float amount) {
    const size_t rows = reach == HT_SHORT_REACH ? HT_SHORT_SIDE : HT_FOOTPRINT_ROWS;
    const size_t columns = reach == HT_SHORT_REACH ? HT_SHORT_SIDE : HT_FOOTPRINT_COLUMNS;
    for (size_t y = 0; y < rows; y++)
        for (size_t x = 0; x < columns; x++)
            field[y * pitch + x] += amount * footprint[y * HT_FOOTPRINT_COLUMNS + x];
}

static void add_filtered(float *sums, const float *from, size_t count, ptrdiff_t stride,
                         const float *taps, float weight) {
    for (size_t x = 0; x < count; x++) {
        const float *middle = from + x;
        float sum = *middle * taps[0];
        for (ptrdiff_t n = 1; n <= HT_SEARCH_REACH; n++)
            sum += (middle[-n * stride] + middle[n * stride]) * taps[n];
        sums[x] += sum * weight;
    }
}

static void overprint(const ht_overprint *print) {
    for (size_t cell = 0; cell < print->cells; cell++) {
        const float factor = print->factors[cell];
        float light[3] = {factor, factor, factor};
        for (size_t ink = 0; ink < print->inks; ink++)
            for (size_t c = 0; c < 3; c++)
                light[c] *= 1 - print->coverages[ink * print->cells + cell] *
                                    print->absorptances[3 * ink + c];
        for (size_t a = 0; a < 3; a++)
            print->results[a * print->cells + cell] = light[0] * print->to_axes[a] +
                                                      light[1] * print->to_axes[3 + a] +
                                                      light[2] * print->to_axes[6 + a];
    }
}

const ht_search_kernels ht_search_kernels_scalar = {
    find_marked_steps, find_steps, find_swaps,   find_changes,
    patch_cost,        stamp,      add_filtered, overprint,
};
