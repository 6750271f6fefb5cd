#include "printer/search.h"

#include "lanes.h"

static void stamp(float *field, size_t pitch, const float *footprint, float amount) {
    for (size_t y = 0; y < HT_SEARCH_SIDE; y++, field += pitch, footprint += HT_SEARCH_SIDE)
        for (size_t x = 0; x < HT_SEARCH_SIDE; x += HT_LANES32)
            v_storef(field + x,
                     v_addf(v_loadf(field + x), v_mulf(v_setf(amount), v_loadf(footprint + x))));
}

HT_INLINE v_int lacks(v_int states, int flags) {
    return v_eq32(v_and(states, v_set32(flags)), v_zero());
}

HT_INLINE v_float signed_by(v_float value, v_int states) {
    return v_as_float(v_xor(v_as_int(value), v_shl32(states, 31))); /* HT_INKED is the low bit */
}

static size_t first_movable(const ht_search *search, size_t cell, size_t from) {
    const float *heat = ht_heat_at(search, cell);
    uint32_t found = 1u << HT_SEARCH_TILE;
    for (size_t x = 0; x < HT_SEARCH_TILE; x += HT_LANES32) {
        const uint8_t *cells = search->cells + cell + x;
        const float *field = search->field + cell + x;
        const v_int here = v_load_u8_as_32(cells), opposite = v_andnot(here, v_set32(HT_INKED));
        const v_float toggle = v_addf(signed_by(v_loadf(field), here), v_setf(*search->own_costs));
        v_int movable =
            v_and(v_gtf(v_loadf(heat + 8 * HT_SEARCH_TILE + x), toggle), lacks(here, HT_NO_TOGGLE));
        UNROLLED (later, 8 - HT_FIRST_AHEAD) {
            const int n = HT_FIRST_AHEAD + later;
            const ptrdiff_t step = ht_neighbour(n, search->pitch);
            const v_float cost =
                v_addf(signed_by(v_subf(v_loadf(field), v_loadf(field + step)), here),
                       v_setf(ht_swap_cost(search, n)));
            const v_int there = v_and(v_load_u8_as_32(cells + step), v_set32(HT_INKED | HT_LOCKED));
            movable = v_or(movable, v_and(v_gtf(v_loadf(heat + n * HT_SEARCH_TILE + x), cost),
                                          v_eq32(there, opposite)));
        }
        found |= v_bits32(v_and(movable, lacks(here, HT_LOCKED))) << x;
    }
    return (size_t)__builtin_ctz(found >> from << from);
}

const ht_search_kernels HT_TIERED(ht_search_kernels) = {stamp, first_movable};
