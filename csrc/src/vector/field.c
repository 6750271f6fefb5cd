#include "tier.h"
#if HT_BUILDS_A_TIER

#include "design/field.h"

#include "lanes.h"

HT_INLINE v_int signed_sum(v_int a, v_int b, int sign) {
    return sign > 0 ? v_add32(a, b) : v_sub32(a, b);
}

/* The last vector of a row is moved back to end with it,
 * and adds nothing where it overlaps the one before. */
HT_INLINE void add_signed(int32_t *to, size_t to_pitch, const int32_t *from, size_t from_pitch,
                          size_t rows, size_t columns, int sign) {
    static const int32_t ramp[] = {0, 1, 2, 3, 4, 5, 6, 7};
    const size_t rest = columns % HT_LANES32, whole = columns - rest, last = columns - HT_LANES32;
    const v_int in_rest = v_gt32(v_load(ramp), v_set32(HT_LANES32 - 1 - (int32_t)rest));
    for (size_t y = 0; y < rows; y++)
        for (size_t x = 0; x < whole; x += HT_LANES32) {
            int32_t *at = to + y * to_pitch + x;
            v_store(at, signed_sum(v_load(at), v_load(from + y * from_pitch + x), sign));
        }
    for (size_t y = 0; y < rows && rest; y++) {
        int32_t *at = to + y * to_pitch + last;
        const v_int part = v_and(v_load(from + y * from_pitch + last), in_rest);
        v_store(at, signed_sum(v_load(at), part, sign));
    }
}

static void add(int32_t *to, size_t to_pitch, const int32_t *from, size_t from_pitch, size_t rows,
                size_t columns, int sign) {
    if (columns < HT_LANES32)
        ht_field_kernels_scalar.add(to, to_pitch, from, from_pitch, rows, columns, sign);
    else if (sign > 0)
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

static uint64_t differences(const uint8_t *a, const uint8_t *b, size_t count) {
    if (count < 64)
        return ht_field_kernels_scalar.differences(a, b, count);
    uint64_t equal = 0;
    UNROLLED (part, 64 / HT_VECTOR_BYTES) {
        const int at = part * HT_VECTOR_BYTES;
        equal |= (uint64_t)v_bits8(v_eq8(v_load(a + at), v_load(b + at))) << at;
    }
    return ~equal;
}

const ht_field_kernels HT_TIERED(ht_field_kernels) = {add, block_minimum, differences};

#endif
