#include "tier.h"
#if HT_BUILDS_A_TIER

#include "sample_lanes.h"

static int from_floats(uint16_t *run, const uint8_t *floats, size_t count) {
    enum { ONE = 0x3F800000 }; /* the bits of 1.0f */
    enum { AHEAD = 2048 };     /* bytes to prefetch */
    v_int clamped_away = v_zero();
    size_t x = 0;
    for (; x + HT_LANES16 <= count; x += HT_LANES16) {
        ht_prefetch((uintptr_t)floats + x * sizeof(float) + AHEAD);
        v_int halves[2];
        UNROLLED (half, 2) {
            const v_int given = v_load(floats + (x + half * HT_LANES32) * sizeof(float));
            const v_int is_minus_zero = v_eq32(given, v_set32(INT32_MIN));
            const v_int bits = v_andnot(is_minus_zero, given);
            const v_int clamped = v_min32(v_max32(bits, v_zero()), v_set32(ONE));
            clamped_away = v_or(clamped_away, v_xor(bits, clamped));
            halves[half] = to_samples(v_as_float(clamped));
        }
        v_store(run + x, v_narrow32(halves[0], halves[1]));
    }
    return ht_sample_kernels_scalar.from_floats(run + x, floats + x * sizeof(float), count - x) &&
           !v_any(clamped_away);
}

static void interpolate(uint16_t *to, const uint16_t *from, ht_curve curve, size_t count) {
    for (size_t x = 0; x < count; x += BATCH) {
        uint32_t cells[BATCH];
        uint32_t ends[BATCH]; /* the curve's two 16-bit values around each sample */
        v_int fractions[BATCH_VECTORS], sums[BATCH_VECTORS];
        for (size_t n = 0; n < BATCH_VECTORS; n++)
            v_store(cells + n * HT_LANES32,
                    locate(from + x + n * HT_LANES32, curve.points, &fractions[n]));
        UNROLLED (n, BATCH) {
            memcpy(&ends[n], curve.values + cells[n], sizeof *ends);
        }
        for (size_t n = 0; n < BATCH_VECTORS; n++) {
            const v_int weights =
                v_or(v_shl32(fractions[n], 16), v_sub32(v_set32(HT_UNIT), fractions[n]));
            sums[n] = v_madd16(flip_centre(v_load(ends + n * HT_LANES32)), weights);
        }
        for (size_t n = 0; n < BATCH_VECTORS; n += 2)
            store_sums(to + x + n * HT_LANES32, sums + n);
    }
}

const ht_sample_kernels HT_TIERED(ht_sample_kernels) = {from_floats, interpolate};

#endif
