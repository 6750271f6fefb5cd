/* The vector twins of pipeline/finish_scalar.c. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "pipeline/kernels.h"
#include "sample_lanes.h"

/* A sample above a half is inverted. */
HT_INLINE v_int headroom(v_int samples) { return v_xor(samples, v_shr16(samples, 15)); }

HT_INLINE v_int flow(v_int pixels, v_int neighbours, v_int gain) {
    const v_int wanted = v_sub16(v_mulhi_u16(pixels, gain), v_mulhi_u16(neighbours, gain));
    const v_int room = v_min16(headroom(pixels), headroom(neighbours));
    const v_int limit = v_shr_u16(room, HT_HEADROOM_SHIFT);
    return v_max16(v_min16(wanted, limit), v_sub16(v_zero(), limit));
}

/* The flows across have a pass of their own, so that each is found once for its two pixels. */
static void sharpen(uint16_t *to, const uint16_t *row, const uint16_t *below, int16_t *flows_up,
                    int16_t *scratch, uint16_t gain, size_t count) {
    const v_int gains = v_set16(gain);
    int16_t *to_left = scratch, *from_right = scratch + 1;
    to_left[0] = 0;
    HT_UNROLL(4)
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(from_right + x, flow(v_load(row + x), v_load(row + x + 1), gains));
    HT_UNROLL(4)
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int pixels = v_load(row + x);
        const v_int from_below = flow(pixels, v_load(below + x), gains);
        const v_int taken = v_add16(v_load(from_right + x), from_below);
        const v_int given = v_add16(v_load(to_left + x), v_load(flows_up + x));
        v_store(to + x, v_add16(pixels, v_shl16(v_sub16(taken, given), HT_FLOW_SHIFT)));
        v_store(flows_up + x, from_below);
    }
}

/* As the halves cannot overlap, the compiler turns this loop into the tier's own shuffles. */
HT_INLINE void swap_reversed(uint16_t *restrict left, uint16_t *restrict right, size_t count) {
    for (size_t x = 0; x < count; x++) {
        const uint16_t sample = left[x];
        left[x] = right[count - 1 - x];
        right[count - 1 - x] = sample;
    }
}

static void mirror(uint16_t *plane, size_t count) {
    const size_t half = count / 2;
    swap_reversed(plane, plane + count - half, half);
}

const ht_finish_kernels HT_TIERED(ht_finish_kernels) = {sharpen, mirror};

#endif
