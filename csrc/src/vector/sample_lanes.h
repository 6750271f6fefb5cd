/* Weighted sums of unsigned 16-bit samples. v_madd16 is signed, so samples are first centred by
 * taking 32768 off. The weights sum to one, so adding it back afterwards is exact. */
#ifndef HT_SAMPLE_LANES_H
#define HT_SAMPLE_LANES_H

#include "lanes.h"
#include "samples.h"

/* Between unsigned and centred samples, either way. */
HT_INLINE v_int flip_centre(v_int samples) { return v_xor(samples, v_set16(INT16_MIN)); }

/* Two 16-bit weights in each 32-bit lane, for v_madd16. */
HT_INLINE v_int weight_pair(int first, int second) {
    return v_ziplo16(v_set16(first), v_set16(second));
}

HT_INLINE v_int round_sum(v_int sum) {
    return v_shr32(v_add32(sum, v_set32(HT_UNIT / 2)), HT_UNIT_BITS);
}

HT_INLINE v_int load_as_32(const uint16_t *from) {
    return v_and(v_load_16_as_32(from), v_set32(0xFFFF));
}

/* ht_locate, lane by lane. */
HT_INLINE v_int locate(const uint16_t *from, uint32_t points, v_int *fraction) {
    const v_int scaled = v_mul32(load_as_32(from), v_set32((int32_t)points - 1));
    const v_int position =
        v_shr_u32(v_add32(v_add32(scaled, v_shr_u32(scaled, 16)), v_set32(1)), 16 - HT_UNIT_BITS);
    const v_int cell = v_min32(v_shr_u32(position, HT_UNIT_BITS), v_set32((int32_t)points - 2));
    *fraction = v_sub32(position, v_shl32(cell, HT_UNIT_BITS));
    return cell;
}

/* Look-ups go in batches, so that no load waits for the store just before it. */
enum { BATCH = HT_PLANE_STEP, BATCH_VECTORS = BATCH / HT_LANES32 };

/* Stores two vectors of centred Q14 sums as unsigned samples. */
HT_INLINE void store_sums(uint16_t *to, const v_int sums[2]) {
    v_store(to, flip_centre(v_narrow32(round_sum(sums[0]), round_sum(sums[1]))));
}

/* ht_round_share, lane by lane. The sample is the rounded float's low 16 bits. They are
 * sign-extended, so that v_narrow32 does not saturate them. */
HT_INLINE v_int to_samples(v_float share) {
    const v_float rounded = v_addf(v_mulf(share, v_setf(65535)), v_setf(0x1p23f));
    return v_shr32(v_shl32(v_as_int(rounded), 16), 16);
}

#endif
