/* The lane operations that src/vector is written in. Every tier gives the same names the same
 * meaning, lane by lane; only HT_VECTOR_BYTES differs.
 *
 *   v_int, v_float     a vector of integers of any width; of 32-bit floats
 *   v_NAME8/16/32      on signed lanes of that width, wrapping; _u8 and _u16 are unsigned
 *   v_NAMEf            on floats, which must not be NaN
 *   adds, subs         saturating
 *   eq, gt             all ones in the lanes where it holds, as a v_int
 *   v_andnot(m, a)     ~m & a
 *   v_select(m, a, b)  a where m, else b
 *   v_mean_u16         (a + b + 1) >> 1
 *   v_mulhi16          (a * b) >> 16
 *   v_mulround16       (a * b + 2^14) >> 15, unless both are -32768
 *   v_madd16           the products of neighbouring pairs, summed into 32-bit lanes
 *   v_load_A_as_B      loads one vector's worth of A and widens it to B
 *   v_narrow16(a, b)   a's lanes then b's, saturated to unsigned bytes
 *   v_narrow32(a, b)   likewise, to signed 16 bits
 *   v_unzip32(a, b)    v_narrow32, in the order that undoes v_ziplo16 and v_ziphi16
 *   v_gather_pairs     8 bytes from each of HT_LANES32 places: their first 4, and their second
 *   v_look_up16(t, i)  t[i] for each 16-bit lane, from a table of 8
 *   v_look_up8(t, i)   t[i] for each byte, from a table of 16; 0 where i is 128 or more. Only a
 *                      tier that defines HT_SHUFFLES_BYTES has it
 *   v_shuffle8(t, i)   the same, from a table that is in each 16 bytes of a vector
 *   v_entry16(i)       the indices with which that gives the ith of eight 16-bit entries
 *   v_load_rows(a, b)  16 bytes from a and, in a 32-byte vector, 16 more from b
 *   v_store_row        stores the first or the second 16 bytes
 *   v_ziplo, v_ziphi   interleave the low or high lanes of two vectors, within 128-bit halves
 *   v_bits8, v_bits32  the lanes' sign bits as an integer, first lane in the lowest bit
 *   v_store_dots       a comparison of bytes as bits, first lane in the highest bit of a byte
 *   v_load_dots        the reverse
 *   v_load_quads       four vectors of bytes, from pixels of four bytes each
 *   v_hmin, v_hmax     across the lanes
 *
 * Loads and stores need no alignment. */
#ifndef HT_LANES_H
#define HT_LANES_H

#include <string.h>

#include "tier.h"

#if defined(HT_BUILD_NEON)
#include "arm/lanes.h"
#else
#include "x86/lanes.h"
#endif

enum { HT_LANES16 = HT_VECTOR_BYTES / 2, HT_LANES32 = HT_VECTOR_BYTES / 4 };

/* A loop whose arrays of vectors stay in registers. */
#define UNROLLED(n, count) HT_UNROLL(16) for (int n = 0; n < (count); n++)

HT_INLINE v_int v_gt_u16(v_int a, v_int b) {
    return v_gt16(v_xor(a, v_set16(INT16_MIN)), v_xor(b, v_set16(INT16_MIN)));
}

HT_INLINE v_int v_entry16(v_int index) { /* bytes 2 i and 2 i + 1 */
    return v_add16(v_mul16(index, v_set16(0x0202)), v_set16(0x0100));
}

/* Joins neighbouring bytes of `bits` bits each into one byte, the first in the higher bits. The
 * multiplication adds the shifted low byte of each 16-bit lane to its high byte. */
HT_INLINE v_int v_join_pairs(v_int a, v_int b, int bits) {
    const v_int joiner = v_set16(1 | 256 << bits);
    return v_narrow16(v_shr_u16(v_mul16(a, joiner), 8), v_shr_u16(v_mul16(b, joiner), 8));
}

#endif
