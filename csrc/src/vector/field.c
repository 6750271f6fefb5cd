#include "design/field.h"

#include "lanes.h"

HT_INLINE void add_signed(int32_t *to, size_t to_pitch, const int32_t *from, size_t from_pitch,
                          size_t rows, size_t columns, int sign) {
    const size_t whole = columns - columns % HT_LANES32;
    for (size_t y = 0; y < rows; y++, to += to_pitch, from += from_pitch) {
        for (size_t x = 0; x < whole; x += HT_LANES32)
            v_store(to + x, sign > 0 ? v_add32(v_load(to + x), v_load(from + x))
                                     : v_sub32(v_load(to + x), v_load(from + x)));
        for (size_t x = 0; x < columns % HT_LANES32; x++)
            to[whole + x] += sign * from[whole + x];
    }
}

static void add(int32_t *to, size_t to_pitch, const int32_t *from, size_t from_pitch, size_t rows,
                size_t columns, int sign) {
    if (sign > 0)
        add_signed(to, to_pitch, from, from_pitch, rows, columns, 1);
    else
        add_signed(to, to_pitch, from, from_pitch, rows, columns, -1);
}

static int32_t block_minimum(const int32_t *block, size_t pitch) {
    v_int least = v_set32(INT32_MAX);
    for (size_t y = 0; y < HT_FIELD_BLOCK; y++)
        for (size_t x = 0; x < HT_FIELD_BLOCK; x += HT_LANES32)
            least = v_min32(least, v_load(block + y * pitch + x));
    return v_hmin32(least);
}

const ht_field_kernels HT_TIERED(ht_field_kernels) = {add, block_minimum};
