#include "samples.h"

/* Plain loads are as fast here as most CPUs' gathers, and far faster than some. */
HT_INLINE void index_values(uint16_t *to, const uint16_t *from, const uint16_t *values, int shift,
                            size_t count) {
    for (size_t x = 0; x < count; x += 4) {
        uint16_t four[4];
        for (size_t n = 0; n < 4; n++)
            four[n] = values[from[x + n] >> shift];
        memcpy(to + x, four, sizeof four);
    }
}

/* A curve with a point for every value that can occur needs no interpolating. */
void ht_apply_curve(ht_tier tier, uint16_t *to, const uint16_t *from, ht_curve curve, size_t count,
                    int narrow) {
    if (curve.points == 65536)
        index_values(to, from, curve.values, 0, count);
    else if (curve.points == 256 && narrow)
        index_values(to, from, curve.values, 8, count);
    else
        HT_PICK_TIER(ht_sample_kernels, tier)->interpolate(to, from, curve, count);
}

void ht_look_up_bytes(uint16_t *restrict to, const uint8_t *restrict from,
                      const uint16_t values[256], size_t count) {
    HT_UNROLL(8)
    for (size_t x = 0; x < count; x++)
        to[x] = values[from[x]];
}

static int from_spaced_floats(ht_tier tier, uint16_t *run, const uint8_t *from, ptrdiff_t stride,
                              size_t count) {
    enum { PIECE = 64 };
    uint8_t dense[PIECE * sizeof(float)];
    int in_range = 1;
    for (size_t x = 0; x < count; x += PIECE) {
        const size_t length = count - x < PIECE ? count - x : PIECE;
        for (size_t n = 0; n < length; n++)
            memcpy(dense + n * sizeof(float), from + (ptrdiff_t)(x + n) * stride, sizeof(float));
        in_range &= HT_PICK_TIER(ht_sample_kernels, tier)->from_floats(run + x, dense, length);
    }
    return in_range;
}

ht_run ht_read_run(ht_tier tier, const ht_source *source, size_t row, size_t x, uint32_t ink,
                   size_t count, uint16_t *room) {
    const uint8_t *from = ht_source_at(source, row, x, ink);
    const ptrdiff_t stride = source->pixel_stride;
    const int dense = stride == (ptrdiff_t)source->depth / 8;
    if (source->depth == 32) {
        const int in_range =
            dense ? HT_PICK_TIER(ht_sample_kernels, tier)->from_floats(room, from, count)
                  : from_spaced_floats(tier, room, from, stride, count);
        return (ht_run){(const uint8_t *)room, 16, !in_range};
    }
    if (!dense)
        HT_PICK_TIER(ht_row_kernels, tier)
            ->gather((uint8_t *)room, from, stride, count, source->depth / 8);
    return (ht_run){dense ? from : (const uint8_t *)room, source->depth, 0};
}

/* As integers, the floats from 0 to 1 keep their order, and all others lie outside them. */
static int from_floats(uint16_t *run, const uint8_t *floats, size_t count) {
    enum { ONE = 0x3F800000 }; /* the bits of 1.0f */
    int in_range = 1;
    for (size_t x = 0; x < count; x++) {
        int32_t bits;
        memcpy(&bits, floats + x * sizeof bits, sizeof bits);
        in_range &= (bits >= 0 && bits <= ONE) || bits == INT32_MIN; /* that is -0 */
        bits = bits < 0 ? 0 : bits > ONE ? ONE : bits;
        float share;
        memcpy(&share, &bits, sizeof share);
        run[x] = ht_round_share(share);
    }
    return in_range;
}

static void interpolate(uint16_t *to, const uint16_t *from, ht_curve curve, size_t count) {
    for (size_t x = 0; x < count; x++) {
        int32_t fraction;
        const uint16_t *ends = curve.values + ht_locate(from[x], curve.points, &fraction);
        const int32_t sum = ends[0] * (HT_UNIT - fraction) + ends[1] * fraction;
        to[x] = (uint16_t)((sum + HT_UNIT / 2) >> HT_UNIT_BITS);
    }
}

const ht_sample_kernels ht_sample_kernels_scalar = {from_floats, interpolate};
