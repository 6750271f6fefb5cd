/* The twins of search/kernels_scalar.c. A lane is an anchor, unless a kernel says otherwise. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "search/kernels.h"

#include "lanes.h"

HT_INLINE v_float multiply_add(v_float sum, v_float a, v_float b) {
    return v_addf(sum, v_mulf(a, b));
}

HT_INLINE uint64_t marked_steps_of(const ht_search *search, const ht_placed_move *move,
                                   size_t first, size_t count, const float *limits, int cells) {
    const v_float cost = v_setf(move->marked_cost), scale = v_setf(move->swap_costs[0]);
    const float *field[HT_MOVE_CELLS];
    UNROLLED (n, cells) {
        field[n] = search->axes[0].field + first + move->offsets[n];
    }
    uint64_t found = 0;
    HT_UNROLL(16)
    for (size_t x = 0; x < HT_SEARCH_RUN; x += HT_LANES32) {
        v_float slope = v_subf(v_loadf(field[0] + x), v_loadf(field[1] + x));
        if (cells == 4)
            slope = v_subf(v_addf(slope, v_loadf(field[2] + x)), v_loadf(field[3] + x));
        const v_float gain = v_as_float(v_and(v_as_int(slope), v_set32(INT32_MAX)));
        found |= (uint64_t)v_bits32(v_gtf(multiply_add(gain, v_loadf(limits + x), scale), cost))
                 << x;
    }
    /* A whole run is quicker than a loop that counts. A short one read on into the next row. */
    return found & UINT64_MAX >> (HT_SEARCH_RUN - count);
}

static uint64_t find_marked_steps(const ht_search *search, const ht_placed_move *move, size_t first,
                                  size_t count, const float *limits) {
    return move->count == 2 ? marked_steps_of(search, move, first, count, limits, 2)
                            : marked_steps_of(search, move, first, count, limits, 4);
}

HT_INLINE uint64_t steps_of(const ht_search *search, const ht_placed_move *move, size_t first,
                            size_t count, const float *limits, int cells, int axes) {
    const v_float zero = v_setf(0);
    uint64_t found = 0;
    for (size_t x = 0; x < count; x += HT_LANES32) {
        v_float cost = zero, scale = zero;
        v_int alternates = v_set32(-1);
        UNROLLED (a, axes) {
            const ht_search_axis *axis = search->axes + a;
            v_float steps[HT_MOVE_CELLS];
            UNROLLED (n, cells) {
                const size_t cell = first + x + move->offsets[n];
                steps[n] = v_loadf(axis->steps + cell);
                if (a == 0 && n > 0)
                    alternates = v_and(alternates, v_gtf(zero, v_mulf(steps[n - 1], steps[n])));
                v_float field = v_loadf(axis->field + cell);
                UNROLLED (other, n + 1) {
                    field = multiply_add(field, v_setf(move->couplings[a][n][other]), steps[other]);
                }
                cost = multiply_add(cost, steps[n], field);
            }
            scale = multiply_add(scale, v_mulf(steps[0], steps[0]), v_setf(move->swap_costs[a]));
        }
        const v_int is_below = v_gtf(v_mulf(v_loadf(limits + x), scale), cost);
        found |= (uint64_t)v_bits32(v_and(alternates, is_below)) << x;
    }
    return found;
}

static uint64_t find_steps(const ht_search *search, const ht_placed_move *move, size_t first,
                           size_t count, const float *limits) {
    if (search->axis_count == 1)
        return move->count == 2 ? steps_of(search, move, first, count, limits, 2, 1)
                                : steps_of(search, move, first, count, limits, 4, 1);
    return move->count == 2 ? steps_of(search, move, first, count, limits, 2, 4)
                            : steps_of(search, move, first, count, limits, 4, 4);
}

HT_INLINE uint64_t swaps_of(const ht_search *search, const ht_placed_move *move, size_t first,
                            size_t count, const float *limits, int pairs) {
    uint64_t found = 0;
    for (size_t x = 0; x < count; x += HT_LANES32) {
        v_float cost = v_setf(0), scale = v_setf(0);
        UNROLLED (a, 3) {
            const float *values = search->axes[a].values + first + x;
            const float *field = search->axes[a].field + first + x;
            v_float amounts[2];
            UNROLLED (pair, pairs) {
                const size_t here = move->offsets[2 * pair], there = move->offsets[2 * pair + 1];
                amounts[pair] = v_subf(v_loadf(values + there), v_loadf(values + here));
                v_float slope = v_subf(v_loadf(field + here), v_loadf(field + there));
                slope = multiply_add(slope, v_setf(move->pair_costs[a]), amounts[pair]);
                if (pair)
                    slope = multiply_add(slope, v_setf(move->pair_couplings[a]), amounts[0]);
                cost = multiply_add(cost, amounts[pair], slope);
            }
            scale =
                multiply_add(scale, v_mulf(amounts[0], amounts[0]), v_setf(move->swap_costs[a]));
        }
        found |= (uint64_t)v_bits32(v_gtf(v_mulf(v_loadf(limits + x), scale), cost)) << x;
    }
    return found;
}

static uint64_t find_swaps(const ht_search *search, const ht_placed_move *move, size_t first,
                           size_t count, const float *limits) {
    return move->count == 2 ? swaps_of(search, move, first, count, limits, 1)
                            : swaps_of(search, move, first, count, limits, 2);
}

/* A lane is one of a cell's alternatives. */
static uint64_t find_changes(const ht_search *search, const ht_placed_move *move, size_t first,
                             size_t count, const float *limits) {
    (void)move;
    const float *first_drifts = ht_drifts_at(search, first);
    uint64_t found = 0;
    for (size_t x = 0; x < count; x++) {
        const ht_changes *changes = search->changes + search->cells[first + x];
        const float *drifts = first_drifts + 3 * (x / HT_DRIFT_TILE);
        uint32_t below = 0;
        for (size_t n = 0; n < HT_ALTERNATIVES; n += HT_LANES32) {
            v_float cost = v_loadf(changes->own_costs + n);
            UNROLLED (a, 3) {
                const v_float field =
                    v_addf(v_setf(search->axes[a].field[first + x]), v_setf(drifts[a]));
                cost = multiply_add(cost, v_loadf(changes->amounts[a] + n), field);
            }
            const v_float limit = v_mulf(v_loadf(limits + x + n), v_loadf(changes->scales + n));
            below |= v_bits32(v_gtf(limit, cost));
        }
        found |= (uint64_t)(below != 0) << x;
    }
    return found;
}

/* Part of a patch: one of its rows, or two if a vector holds them. */
HT_INLINE v_float load_patch(const float *corner, size_t pitch, int part) {
    const float *row = corner + (size_t)(part * HT_LANES32 / HT_PATCH_SIDE) * pitch;
    return v_as_float(v_load_rows(row, row + pitch));
}

/* A lane is a cell of the patch. */
static float patch_cost(const ht_search *search, ptrdiff_t corner, const ht_toggle *toggles,
                        size_t count, float amounts[][HT_PATCH_AREA]) {
    enum { PARTS = HT_PATCH_AREA / HT_LANES32 };
    v_float terms[PARTS];
    UNROLLED (part, PARTS) {
        terms[part] = v_setf(0);
    }
    for (size_t a = 0; a < search->axis_count; a++) {
        const ht_search_axis *axis = search->axes + a;
        v_float added[PARTS];
        UNROLLED (part, PARTS) {
            added[part] = v_setf(0);
        }
        for (size_t t = 0; t < count; t++)
            UNROLLED (part, PARTS) {
                added[part] = multiply_add(added[part], v_setf(toggles[t].weights[a]),
                                           v_loadf(toggles[t].grays + part * HT_LANES32));
            }
        UNROLLED (part, PARTS) {
            added[part] =
                v_mulf(added[part], load_patch(axis->factors + corner, search->pitch, part));
            v_storef(amounts[a] + part * HT_LANES32, added[part]);
        }
        UNROLLED (part, PARTS) {
            v_float sums[2] = {load_patch(axis->field + corner, search->pitch, part), v_setf(0)};
            UNROLLED (other, HT_PATCH_AREA) {
                const float *couplings =
                    axis->couplings + other * HT_PATCH_AREA + part * HT_LANES32;
                sums[other % 2] =
                    multiply_add(sums[other % 2], v_setf(amounts[a][other]), v_loadf(couplings));
            }
            terms[part] = multiply_add(terms[part], added[part], v_addf(sums[0], sums[1]));
        }
    }
    float stored[HT_PATCH_AREA];
    UNROLLED (part, PARTS) {
        v_storef(stored + part * HT_LANES32, terms[part]);
    }
    return ht_patch_sum(stored);
}

HT_INLINE void stamp_part(float *field, size_t pitch, const float *footprint, float amount,
                          size_t rows, size_t columns) {
    for (size_t y = 0; y < rows; y++, field += pitch, footprint += HT_FOOTPRINT_COLUMNS)
        for (size_t x = 0; x < columns; x += HT_LANES32)
            v_storef(field + x,
                     multiply_add(v_loadf(field + x), v_setf(amount), v_loadf(footprint + x)));
}

static void stamp(float *field, size_t pitch, const float *footprint, size_t reach, float amount) {
    if (reach == HT_SHORT_REACH)
        stamp_part(field, pitch, footprint, amount, HT_SHORT_SIDE, HT_SHORT_SIDE);
    else
        stamp_part(field, pitch, footprint, amount, HT_FOOTPRINT_ROWS, HT_FOOTPRINT_COLUMNS);
}

static void add_filtered(float *sums, const float *from, size_t count, ptrdiff_t stride,
                         const float *taps, float weight) {
    v_float weights[HT_SEARCH_REACH + 1];
    UNROLLED (n, HT_SEARCH_REACH + 1) {
        weights[n] = v_setf(taps[n]);
    }
    for (size_t x = 0; x < count; x += HT_LANES32) {
        const float *middle = from + x;
        v_float sum = v_mulf(v_loadf(middle), weights[0]);
        UNROLLED (n, HT_SEARCH_REACH) {
            const ptrdiff_t apart = (n + 1) * stride;
            const v_float pair = v_addf(v_loadf(middle - apart), v_loadf(middle + apart));
            sum = multiply_add(sum, pair, weights[n + 1]);
        }
        v_storef(sums + x, multiply_add(v_loadf(sums + x), sum, v_setf(weight)));
    }
}

static void overprint(const ht_overprint *shared) {
    const ht_overprint print = *shared; /* a copy, which no store can alter */
    for (size_t cell = 0; cell < print.cells; cell += HT_LANES32) {
        const v_float factor = v_loadf(print.factors + cell);
        v_float light[3] = {factor, factor, factor};
        for (size_t ink = 0; ink < print.inks; ink++) {
            const v_float coverage = v_loadf(print.coverages + ink * print.cells + cell);
            const float *absorptances = print.absorptances + 3 * ink;
            UNROLLED (c, 3) {
                const v_float absorbed = v_mulf(coverage, v_setf(absorptances[c]));
                light[c] = v_mulf(light[c], v_subf(v_setf(1), absorbed));
            }
        }
        float *results = print.results + cell;
        UNROLLED (a, 3) {
            v_float sum = v_mulf(light[0], v_setf(print.to_axes[a]));
            sum = multiply_add(sum, light[1], v_setf(print.to_axes[3 + a]));
            sum = multiply_add(sum, light[2], v_setf(print.to_axes[6 + a]));
            v_storef(results + (size_t)a * print.cells, sum);
        }
    }
}

const ht_search_kernels HT_TIERED(ht_search_kernels) = {
    find_marked_steps, find_steps, find_swaps,   find_changes,
    patch_cost,        stamp,      add_filtered, overprint,
};

#endif
