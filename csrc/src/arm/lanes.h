/* The lane operations of ../lanes.h for 64-bit ARM's NEON. */
#ifndef HT_ARM_LANES_H
#define HT_ARM_LANES_H

#include <arm_neon.h>

/* clang-format off */
#if defined(HT_BUILD_AVX2) /* see compiler.h */
#define HT_TIERED(name) name##_unused
#else
#define HT_TIERED(name) name##_neon
#endif
#define HT_VECTOR_BYTES 16
typedef uint8x16_t v_int;
typedef float32x4_t v_float;

/* Casts between vectors of one size keep the bits. */
#define S8(a) ((int8x16_t)(a))
#define S16(a) ((int16x8_t)(a))
#define U16(a) ((uint16x8_t)(a))
#define S32(a) ((int32x4_t)(a))
#define U32(a) ((uint32x4_t)(a))
#define U64(a) ((uint64x2_t)(a))
#define BINARY(name, op, as) HT_INLINE v_int name(v_int a, v_int b) { return (v_int)op(as(a), as(b)); }
#define BINARY_FLOAT(type, name, op) HT_INLINE type name(v_float a, v_float b) { return (type)op(a, b); }
#define SHIFT(name, as, op) HT_INLINE v_int name(v_int a, int bits) { return (v_int)(as(a) op bits); }

HT_INLINE v_int v_load(const void *from) { return vld1q_u8((const uint8_t *)from); }
HT_INLINE void v_store(void *to, v_int a) { vst1q_u8((uint8_t *)to, a); }
HT_INLINE v_int v_zero(void) { return vdupq_n_u8(0); }
HT_INLINE v_int v_set8(int value) { return vdupq_n_u8((uint8_t)value); }
HT_INLINE v_int v_set16(int value) { return (v_int)vdupq_n_u16((uint16_t)value); }
HT_INLINE v_int v_set32(int32_t value) { return (v_int)vdupq_n_s32(value); }
BINARY(v_and, vandq_s8, S8)
BINARY(v_or, vorrq_s8, S8)
BINARY(v_xor, veorq_s8, S8)
HT_INLINE v_int v_andnot(v_int m, v_int a) { return vbicq_u8(a, m); }
HT_INLINE v_int v_select(v_int m, v_int a, v_int b) { return vbslq_u8(m, a, b); }
HT_INLINE int v_any(v_int a) { return vmaxvq_u32(U32(a)) != 0; }

HT_INLINE v_int v_add8(v_int a, v_int b) { return vaddq_u8(a, b); }
HT_INLINE v_int v_sub8(v_int a, v_int b) { return vsubq_u8(a, b); }
BINARY(v_eq8, vceqq_s8, S8)
BINARY(v_gt8, vcgtq_s8, S8)
HT_INLINE uint32_t v_bits8(v_int m) {
    const v_int bits = v_and(vcltzq_s8(S8(m)), (v_int)vdupq_n_u64(0x8040201008040201));
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
}
HT_INLINE void v_store_dots(uint8_t *to, v_int m) {
    v_int bits = v_and(m, (v_int)vdupq_n_u64(0x0102040810204080));
    for (int fold = 0; fold < 3; fold++)
        bits = vpaddq_u8(bits, bits);
    memcpy(to, &bits, 2);
}
HT_INLINE v_int v_load_dots(const uint8_t *from) {
    return vtstq_u8(vcombine_u8(vdup_n_u8(from[0]), vdup_n_u8(from[1])), (v_int)vdupq_n_u64(0x0102040810204080));
}
HT_INLINE void v_load_quads(const uint8_t *from, v_int channels[4]) {
    const uint8x16x4_t quads = vld4q_u8(from);
    for (int n = 0; n < 4; n++)
        channels[n] = quads.val[n];
}

BINARY(v_add16, vaddq_u16, U16)
BINARY(v_sub16, vsubq_u16, U16)
BINARY(v_adds16, vqaddq_s16, S16)
BINARY(v_subs16, vqsubq_s16, S16)
BINARY(v_adds_u16, vqaddq_u16, U16)
BINARY(v_subs_u16, vqsubq_u16, U16)
BINARY(v_mean_u16, vrhaddq_u16, U16)
BINARY(v_min16, vminq_s16, S16)
BINARY(v_max16, vmaxq_s16, S16)
BINARY(v_eq16, vceqq_s16, S16)
BINARY(v_gt16, vcgtq_s16, S16)
BINARY(v_mul16, vmulq_u16, U16)
BINARY(v_mulround16, vqrdmulhq_s16, S16)
HT_INLINE int32x4_t low_products(v_int a, v_int b) { return vmull_s16(vget_low_s16(S16(a)), vget_low_s16(S16(b))); }
HT_INLINE v_int v_mulhi16(v_int a, v_int b) {
    return (v_int)vuzp2q_s16(S16(low_products(a, b)), S16(vmull_high_s16(S16(a), S16(b))));
}
HT_INLINE v_int v_mulhi_u16(v_int a, v_int b) {
    const uint32x4_t low = vmull_u16(vget_low_u16(U16(a)), vget_low_u16(U16(b)));
    return (v_int)vuzp2q_u16(U16(low), U16(vmull_high_u16(U16(a), U16(b))));
}
HT_INLINE v_int v_madd16(v_int a, v_int b) {
    return (v_int)vpaddq_s32(low_products(a, b), vmull_high_s16(S16(a), S16(b)));
}
HT_INLINE v_int v_shl16(v_int a, int bits) { return (v_int)vshlq_u16(U16(a), vdupq_n_s16((int16_t)bits)); }
HT_INLINE v_int v_shr_u16(v_int a, int bits) { return v_shl16(a, -bits); }
HT_INLINE v_int v_shr16(v_int a, int bits) { return (v_int)vshlq_s16(S16(a), vdupq_n_s16((int16_t)-bits)); }

BINARY(v_add32, vaddq_u32, U32)
BINARY(v_sub32, vsubq_u32, U32)
BINARY(v_mul32, vmulq_u32, U32)
BINARY(v_min32, vminq_s32, S32)
BINARY(v_max32, vmaxq_s32, S32)
BINARY(v_eq32, vceqq_s32, S32)
BINARY(v_gt32, vcgtq_s32, S32)
SHIFT(v_shl32, U32, <<)
SHIFT(v_shr_u32, U32, >>)
SHIFT(v_shr32, S32, >>)
HT_INLINE uint32_t v_bits32(v_int m) { return vaddvq_u32(vandq_u32(vcltzq_s32(S32(m)), (uint32x4_t){1, 2, 4, 8})); }
HT_INLINE int32_t v_hmin32(v_int a) { return vminvq_s32(S32(a)); }
HT_INLINE int32_t v_hmax32(v_int a) { return vmaxvq_s32(S32(a)); }

HT_INLINE v_int v_load_u8_as_32(const void *from) {
    uint32_t bytes;
    memcpy(&bytes, from, sizeof bytes);
    return (v_int)vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(bytes))));
}
HT_INLINE v_int v_load_16_as_32(const void *from) {
    return (v_int)vmovl_s16(vreinterpret_s16_u8(vld1_u8((const uint8_t *)from)));
}
HT_INLINE v_int v_abs16(v_int a) { return (v_int)vabsq_s16(S16(a)); }
HT_INLINE v_int v_look_up16(const int16_t table[8], v_int index) {
    const v_int bytes = (v_int)vmlaq_n_u16(vdupq_n_u16(0x0100), U16(index), 0x0202); /* 2 i, 2 i + 1 */
    return vqtbl1q_u8(v_load(table), bytes);
}
#define HT_SHUFFLES_BYTES
HT_INLINE v_int v_shuffle8(v_int table, v_int index) { return vqtbl1q_u8(table, index); }
HT_INLINE v_int v_look_up8(const int8_t table[16], v_int index) { return vqtbl1q_u8(v_load(table), index); }
HT_INLINE v_int v_load_rows(const void *low, const void *high) { return (void)high, v_load(low); }
HT_INLINE void v_store_row(void *to, v_int a, int row) { (void)row, v_store(to, a); }
BINARY(v_ziplo16, vzip1q_u16, U16)
BINARY(v_ziphi16, vzip2q_u16, U16)
BINARY(v_ziplo32, vzip1q_u32, U32)
BINARY(v_ziphi32, vzip2q_u32, U32)
BINARY(v_ziplo64, vzip1q_u64, U64)
BINARY(v_ziphi64, vzip2q_u64, U64)
HT_INLINE v_int v_narrow16(v_int a, v_int b) { return vqmovun_high_s16(vqmovun_s16(S16(a)), S16(b)); }
HT_INLINE v_int v_narrow32(v_int a, v_int b) { return (v_int)vqmovn_high_s32(vqmovn_s32(S32(a)), S32(b)); }
HT_INLINE v_int v_unzip32(v_int a, v_int b) { return v_narrow32(a, b); }
HT_INLINE void v_gather_pairs(const uint16_t *base, const uint32_t *at, v_int pairs[2]) {
    const uint32x4_t a = U32(vcombine_u16(vld1_u16(base + at[0]), vld1_u16(base + at[1])));
    const uint32x4_t b = U32(vcombine_u16(vld1_u16(base + at[2]), vld1_u16(base + at[3])));
    pairs[0] = (v_int)vuzp1q_u32(a, b);
    pairs[1] = (v_int)vuzp2q_u32(a, b);
}

HT_INLINE v_float v_loadf(const float *from) { return vld1q_f32(from); }
HT_INLINE void v_storef(float *to, v_float a) { vst1q_f32(to, a); }
HT_INLINE v_float v_setf(float value) { return vdupq_n_f32(value); }
BINARY_FLOAT(v_float, v_addf, vaddq_f32)
BINARY_FLOAT(v_float, v_subf, vsubq_f32)
BINARY_FLOAT(v_float, v_mulf, vmulq_f32)
BINARY_FLOAT(v_float, v_divf, vdivq_f32)
HT_INLINE v_float v_sqrtf(v_float a) { return vsqrtq_f32(a); }
BINARY_FLOAT(v_float, v_minf, vminq_f32)
BINARY_FLOAT(v_float, v_maxf, vmaxq_f32)
BINARY_FLOAT(v_int, v_gtf, vcgtq_f32)
BINARY_FLOAT(v_int, v_eqf, vceqq_f32)
HT_INLINE float v_hminf(v_float a) { return vminvq_f32(a); }
HT_INLINE float v_hmaxf(v_float a) { return vmaxvq_f32(a); }
HT_INLINE v_float v_int_to_float(v_int a) { return vcvtq_f32_s32(S32(a)); }
HT_INLINE v_int v_truncate_to_int(v_float a) { return (v_int)vcvtq_s32_f32(a); }
HT_INLINE v_int v_as_int(v_float a) { return (v_int)a; }
HT_INLINE v_float v_as_float(v_int a) { return (v_float)a; }
/* clang-format on */

#endif
