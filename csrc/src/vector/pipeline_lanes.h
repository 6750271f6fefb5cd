/* Unsigned 16-bit samples through the signed multiplies. */
#ifndef HT_PIPELINE_LANES_H
#define HT_PIPELINE_LANES_H

#include "lanes.h"
#include "pipeline/kernels.h"

/* Between unsigned and centred samples, either way. */
HT_INLINE v_int flip_centre(v_int samples) { return v_xor(samples, v_set16(INT16_MIN)); }

/* Two 16-bit weights in each 32-bit lane, for v_madd16. */
HT_INLINE v_int weight_pair(int first, int second) {
    return v_ziplo16(v_set16(first), v_set16(second));
}

HT_INLINE v_int round_sum(v_int sum) {
    return v_shr32(v_add32(sum, v_set32(HT_UNIT / 2)), HT_UNIT_BITS);
}

#endif
