#include "printer/search.h"

#include "lanes.h"

static void stamp(float *field, size_t pitch, const float *footprint, float amount) {
    for (size_t y = 0; y < HT_SEARCH_ROWS; y++, field += pitch, footprint += HT_SEARCH_SIDE)
        for (size_t x = 0; x < HT_SEARCH_SIDE; x += HT_LANES32)
            v_storef(field + x,
                     v_addf(v_loadf(field + x), v_mulf(v_setf(amount), v_loadf(footprint + x))));
}

HT_INLINE v_int lacks(v_int states, int flags) {
    return v_eq32(v_and(states, v_set32(flags)), v_zero());
}

/* Negates the lanes whose cell has a dot. */
HT_INLINE v_float signed_by(v_float value, v_int states) {
    return v_as_float(v_xor(v_as_int(value), v_shl32(states, 31))); /* HT_INKED is the low bit */
}

static uint64_t find_movable(const ht_search *shared, size_t first, size_t top, size_t end) {
    enum { TILE = HT_SEARCH_TILE, CELLS = HT_SEARCH_CELLS, LATER = HT_TOGGLE - HT_FIRST_AHEAD };
    const ht_search search = *shared;
    const float *tile_heat = ht_heat_of_tile(&search, first);
    const v_float own_cost = v_setf(*search.own_costs);
    v_float swap_costs[LATER];
    UNROLLED (later, LATER) {
        swap_costs[later] = v_setf(ht_swap_cost(&search, HT_FIRST_AHEAD + later));
    }
    uint64_t found = 0;
    for (size_t place = top * TILE; place < end * TILE; place += HT_LANES32) {
        const size_t cell = first + place / TILE * search.pitch + place % TILE;
        const uint8_t *cells = search.cells + cell;
        const float *field = search.field + cell, *heat = tile_heat + place;
        const v_int here = v_load_u8_as_32(cells);
        const v_int opposite = v_andnot(here, v_set32(HT_INKED));
        const v_float toggle_cost = v_addf(signed_by(v_loadf(field), here), own_cost);
        v_int movable =
            v_and(v_gtf(v_loadf(heat + HT_TOGGLE * CELLS), toggle_cost), lacks(here, HT_NO_TOGGLE));
        UNROLLED (later, LATER) {
            const int n = HT_FIRST_AHEAD + later;
            const ptrdiff_t step = ht_neighbour(n, search.pitch);
            const v_float cost = v_addf(
                signed_by(v_subf(v_loadf(field), v_loadf(field + step)), here), swap_costs[later]);
            const v_int there = v_and(v_load_u8_as_32(cells + step), v_set32(HT_INKED | HT_LOCKED));
            movable = v_or(movable,
                           v_and(v_gtf(v_loadf(heat + n * CELLS), cost), v_eq32(there, opposite)));
        }
        found |= (uint64_t)v_bits32(v_and(movable, lacks(here, HT_LOCKED))) << place;
    }
    return found;
}

/* HT_INKED is shifted into each lane's sign bit, which is all that v_bits32 reads. */
static uint64_t find_straight(const ht_search *search, size_t first) {
    enum { TILE = HT_SEARCH_TILE, CELLS = HT_SEARCH_CELLS };
    const size_t pitch = search->pitch;
    const v_float cost = v_setf(ht_swap_cost(search, HT_RIGHT));
    uint64_t found = 0;
    for (size_t x = 0; x < TILE; x += HT_LANES32) {
        const uint8_t *cells = search->cells + first + x;
        const float *field = search->field + first + x, *heat = ht_heat_of_tile(search, first) + x;
        v_int inked = v_shl32(v_load_u8_as_32(cells), 31);
        v_float here = v_loadf(field);
        UNROLLED (y, TILE) {
            const v_int inked_beside[2] = {v_shl32(v_load_u8_as_32(cells + 1), 31),
                                           v_shl32(v_load_u8_as_32(cells + pitch), 31)};
            const v_float beside[2] = {v_loadf(field + 1), v_loadf(field + pitch)};
            v_int movable = v_zero();
            UNROLLED (n, 2) {
                const v_float slope = v_as_float(v_xor(v_as_int(v_subf(here, beside[n])), inked));
                const v_float limit = v_loadf(heat + (n ? HT_BELOW : HT_RIGHT) * CELLS + y * TILE);
                movable = v_or(movable, v_and(v_gtf(limit, v_addf(slope, cost)),
                                              v_xor(inked, inked_beside[n])));
            }
            found |= (uint64_t)v_bits32(movable) << ((size_t)y * TILE + x);
            inked = inked_beside[1];
            here = beside[1];
            cells += pitch;
            field += pitch;
        }
    }
    return found;
}

static void spread(const ht_search *search, float *field, const float *errors) {
    enum { MIDDLE = HT_SEARCH_MIDDLE };
    const ptrdiff_t pitch = (ptrdiff_t)search->pitch;
    for (ptrdiff_t x = 0; x < HT_SEARCH_TILE; x += HT_LANES32) {
        v_float pairs[MIDDLE];
        UNROLLED (dx, MIDDLE) {
            pairs[dx] = dx ? v_addf(v_loadf(errors + x - dx), v_loadf(errors + x + dx))
                           : v_loadf(errors + x);
        }
        for (ptrdiff_t dy = 0; dy < MIDDLE; dy++) {
            const float *weights = search->correlation + (MIDDLE + dy) * HT_SEARCH_SIDE + MIDDLE;
            v_float sum = v_mulf(pairs[0], v_setf(weights[0]));
            UNROLLED (n, MIDDLE - 1) {
                sum = v_addf(sum, v_mulf(pairs[n + 1], v_setf(weights[n + 1])));
            }
            v_storef(field + x + dy * pitch, v_addf(v_loadf(field + x + dy * pitch), sum));
            if (dy)
                v_storef(field + x - dy * pitch, v_addf(v_loadf(field + x - dy * pitch), sum));
        }
    }
}

const ht_search_kernels HT_TIERED(ht_search_kernels) = {stamp, find_movable, find_straight, spread};
