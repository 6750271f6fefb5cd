/* The lane operations of ../lanes.h for SSE2 and AVX2. */
#ifndef HT_X86_LANES_H
#define HT_X86_LANES_H

#if defined(HT_BUILD_AVX2)
#include <immintrin.h>
#else
#include <emmintrin.h> /* the whole of immintrin.h takes most of a second to compile */
#endif

/* clang-format off */
#if defined(HT_BUILD_AVX2)
#define HT_TIERED(name) name##_avx2
#define HT_VECTOR_BYTES 32
#define MM(op) _mm256_##op
#define MM_WHOLE(op) _mm256_##op##_si256
typedef __m256i v_int;
typedef __m256 v_float;
#else
#define HT_TIERED(name) name##_sse2
#define HT_VECTOR_BYTES 16
#define MM(op) _mm_##op
#define MM_WHOLE(op) _mm_##op##_si128
typedef __m128i v_int;
typedef __m128 v_float;
#endif

#define BINARY(type, name, op) HT_INLINE type name(type a, type b) { return op(a, b); }
#define SHIFT(name, op) HT_INLINE v_int name(v_int a, int bits) { return op(a, bits); }

HT_INLINE v_int v_load(const void *from) { return MM_WHOLE(loadu)((const v_int *)from); }
HT_INLINE void v_store(void *to, v_int a) { MM_WHOLE(storeu)((v_int *)to, a); }
HT_INLINE v_int v_zero(void) { return MM_WHOLE(setzero)(); }
HT_INLINE v_int v_set8(int value) { return MM(set1_epi8)((char)value); }
HT_INLINE v_int v_set16(int value) { return MM(set1_epi16)((short)value); }
HT_INLINE v_int v_set32(int32_t value) { return MM(set1_epi32)(value); }
BINARY(v_int, v_and, MM_WHOLE(and))
BINARY(v_int, v_or, MM_WHOLE(or))
BINARY(v_int, v_xor, MM_WHOLE(xor))
BINARY(v_int, v_andnot, MM_WHOLE(andnot))
HT_INLINE v_int v_select(v_int m, v_int a, v_int b) { return v_or(v_and(m, a), v_andnot(m, b)); }

BINARY(v_int, v_add8, MM(add_epi8))
BINARY(v_int, v_sub8, MM(sub_epi8))
BINARY(v_int, v_eq8, MM(cmpeq_epi8))
BINARY(v_int, v_gt8, MM(cmpgt_epi8))
HT_INLINE uint32_t v_bits8(v_int m) { return (uint32_t)MM(movemask_epi8)(m); }

BINARY(v_int, v_add16, MM(add_epi16))
BINARY(v_int, v_sub16, MM(sub_epi16))
BINARY(v_int, v_adds16, MM(adds_epi16))
BINARY(v_int, v_subs16, MM(subs_epi16))
BINARY(v_int, v_adds_u16, MM(adds_epu16))
BINARY(v_int, v_subs_u16, MM(subs_epu16))
BINARY(v_int, v_mean_u16, MM(avg_epu16))
BINARY(v_int, v_min16, MM(min_epi16))
BINARY(v_int, v_max16, MM(max_epi16))
BINARY(v_int, v_eq16, MM(cmpeq_epi16))
BINARY(v_int, v_gt16, MM(cmpgt_epi16))
BINARY(v_int, v_mul16, MM(mullo_epi16))
BINARY(v_int, v_mulhi16, MM(mulhi_epi16))
BINARY(v_int, v_mulhi_u16, MM(mulhi_epu16))
BINARY(v_int, v_madd16, MM(madd_epi16))
SHIFT(v_shl16, MM(slli_epi16))
SHIFT(v_shr_u16, MM(srli_epi16))
SHIFT(v_shr16, MM(srai_epi16))

BINARY(v_int, v_add32, MM(add_epi32))
BINARY(v_int, v_sub32, MM(sub_epi32))
BINARY(v_int, v_eq32, MM(cmpeq_epi32))
BINARY(v_int, v_gt32, MM(cmpgt_epi32))
SHIFT(v_shl32, MM(slli_epi32))
SHIFT(v_shr_u32, MM(srli_epi32))
SHIFT(v_shr32, MM(srai_epi32))

BINARY(v_int, v_unzip32, MM(packs_epi32))
BINARY(v_int, v_ziplo16, MM(unpacklo_epi16))
BINARY(v_int, v_ziphi16, MM(unpackhi_epi16))
BINARY(v_int, v_ziplo32, MM(unpacklo_epi32))
BINARY(v_int, v_ziphi32, MM(unpackhi_epi32))
BINARY(v_int, v_ziplo64, MM(unpacklo_epi64))
BINARY(v_int, v_ziphi64, MM(unpackhi_epi64))

HT_INLINE v_float v_loadf(const float *from) { return MM(loadu_ps)(from); }
HT_INLINE void v_storef(float *to, v_float a) { MM(storeu_ps)(to, a); }
HT_INLINE v_float v_setf(float value) { return MM(set1_ps)(value); }
BINARY(v_float, v_addf, MM(add_ps))
BINARY(v_float, v_subf, MM(sub_ps))
BINARY(v_float, v_mulf, MM(mul_ps))
BINARY(v_float, v_divf, MM(div_ps))
HT_INLINE v_float v_sqrtf(v_float a) { return MM(sqrt_ps)(a); }
BINARY(v_float, v_minf, MM(min_ps))
BINARY(v_float, v_maxf, MM(max_ps))
HT_INLINE v_float v_int_to_float(v_int a) { return MM(cvtepi32_ps)(a); }
HT_INLINE v_int v_truncate_to_int(v_float a) { return MM(cvttps_epi32)(a); }
HT_INLINE v_int v_as_int(v_float a) { return MM_WHOLE(castps)(a); }

#if defined(HT_BUILD_AVX2)

HT_INLINE v_float v_as_float(v_int a) { return _mm256_castsi256_ps(a); }
HT_INLINE v_int v_gtf(v_float a, v_float b) { return v_as_int(_mm256_cmp_ps(a, b, _CMP_GT_OQ)); }
HT_INLINE v_int v_eqf(v_float a, v_float b) { return v_as_int(_mm256_cmp_ps(a, b, _CMP_EQ_OQ)); }
HT_INLINE int v_any(v_int a) { return !_mm256_testz_si256(a, a); }
HT_INLINE v_int v_abs16(v_int a) { return _mm256_abs_epi16(a); }
BINARY(v_int, v_mulround16, _mm256_mulhrs_epi16)
BINARY(v_int, v_mul32, _mm256_mullo_epi32)
BINARY(v_int, v_min32, _mm256_min_epi32)
BINARY(v_int, v_max32, _mm256_max_epi32)
HT_INLINE v_int v_load_u8_as_32(const void *from) { return _mm256_cvtepu8_epi32(_mm_loadu_si64(from)); }
HT_INLINE v_int v_load_16_as_32(const void *from) {
    return _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)from));
}
HT_INLINE v_int v_load_rows(const void *low, const void *high) {
    return _mm256_loadu2_m128i((const __m128i *)high, (const __m128i *)low);
}
HT_INLINE void v_store_row(void *to, v_int a, int row) {
    _mm_storeu_si128((__m128i *)to, row ? _mm256_extracti128_si256(a, 1) : _mm256_castsi256_si128(a));
}
/* AVX2 packs each 128-bit half apart, so the middle quarters must then change places. */
HT_INLINE v_int v_narrow16(v_int a, v_int b) {
    return _mm256_permute4x64_epi64(_mm256_packus_epi16(a, b), _MM_SHUFFLE(3, 1, 2, 0));
}
HT_INLINE v_int v_narrow32(v_int a, v_int b) {
    return _mm256_permute4x64_epi64(v_unzip32(a, b), _MM_SHUFFLE(3, 1, 2, 0));
}
/* Loads 8 bytes from each of places 0 and 1 into the low half, and 4 and 5 into the high one.
 * Broadcasts and blends leave the shuffle unit free, and many CPUs' own gathers are slower. */
HT_INLINE v_float load_two_per_half(const uint16_t *base, const uint32_t *at) {
#define PLACE(n) _mm256_broadcastq_epi64(_mm_loadu_si64(base + at[n]))
    return v_as_float(_mm256_blend_epi32(_mm256_blend_epi32(PLACE(0), PLACE(1), 0x0C),
                                         _mm256_blend_epi32(PLACE(4), PLACE(5), 0xC0), 0xF0));
#undef PLACE
}
HT_INLINE void v_store_dots(uint8_t *to, v_int m) {
    const int64_t low = 0x0001020304050607, high = 0x08090A0B0C0D0E0F; /* reverse each 8 bytes */
    const uint32_t bits = v_bits8(_mm256_shuffle_epi8(m, _mm256_set_epi64x(high, low, high, low)));
    memcpy(to, &bits, sizeof bits);
}
/* Repeats each byte eight times. */
HT_INLINE v_int spread_bytes(const uint8_t *from) {
    const int64_t each = 0x0101010101010101;
    int32_t bytes;
    memcpy(&bytes, from, sizeof bytes);
    return _mm256_shuffle_epi8(v_set32(bytes), _mm256_set_epi64x(3 * each, 2 * each, each, 0));
}
HT_INLINE void v_load_quads(const uint8_t *from, v_int channels[4]) {
    const int64_t low = 0x0D0905010C080400, high = 0x0F0B07030E0A0602; /* 4 pixels, by channel */
    const v_int order = _mm256_set_epi64x(high, low, high, low);
#define SORTED(n) _mm256_shuffle_epi8(v_load_rows(from + 16 * n, from + 64 + 16 * n), order)
    const v_int a = SORTED(0), b = SORTED(1), c = SORTED(2), d = SORTED(3);
#undef SORTED
    channels[0] = v_ziplo64(v_ziplo32(a, b), v_ziplo32(c, d));
    channels[1] = v_ziphi64(v_ziplo32(a, b), v_ziplo32(c, d));
    channels[2] = v_ziplo64(v_ziphi32(a, b), v_ziphi32(c, d));
    channels[3] = v_ziphi64(v_ziphi32(a, b), v_ziphi32(c, d));
}
HT_INLINE v_int v_look_up16(const int16_t table[8], v_int index) {
    const v_int bytes = v_add16(v_mul16(index, v_set16(0x0202)), v_set16(0x0100)); /* 2 i, 2 i + 1 */
    return _mm256_shuffle_epi8(v_load_rows(table, table), bytes);
}
#define HT_SHUFFLES_BYTES
BINARY(v_int, v_shuffle8, _mm256_shuffle_epi8)
HT_INLINE v_int v_look_up8(const int8_t table[16], v_int index) {
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table)), index);
}
HT_INLINE v_int swap_halves(v_int a) { return _mm256_permute4x64_epi64(a, _MM_SHUFFLE(1, 0, 3, 2)); }
#define FOLD_HALVES(op, a) op(a, swap_halves(a))

#else

HT_INLINE v_float v_as_float(v_int a) { return _mm_castsi128_ps(a); }
HT_INLINE v_int v_gtf(v_float a, v_float b) { return v_as_int(_mm_cmpgt_ps(a, b)); }
HT_INLINE v_int v_eqf(v_float a, v_float b) { return v_as_int(_mm_cmpeq_ps(a, b)); }
HT_INLINE int v_any(v_int a) { return v_bits8(v_eq8(a, v_zero())) != 0xFFFF; }
HT_INLINE v_int v_abs16(v_int a) { return v_max16(a, v_sub16(v_zero(), a)); }
HT_INLINE v_int v_mulround16(v_int a, v_int b) {
    const v_int high = v_mulhi16(a, b), bits_14_15 = v_shr_u16(v_mul16(a, b), 14);
    return v_add16(v_add16(high, high), _mm_avg_epu16(bits_14_15, v_zero()));
}
HT_INLINE v_int v_mul32(v_int a, v_int b) {
    const v_int even = _mm_mul_epu32(a, b);
    const v_int odd = _mm_mul_epu32(_mm_srli_epi64(a, 32), _mm_srli_epi64(b, 32));
    enum { LOW_HALVES = _MM_SHUFFLE(0, 0, 2, 0) };
    return _mm_unpacklo_epi32(_mm_shuffle_epi32(even, LOW_HALVES), _mm_shuffle_epi32(odd, LOW_HALVES));
}
HT_INLINE v_int v_min32(v_int a, v_int b) { return v_select(v_gt32(a, b), b, a); }
HT_INLINE v_int v_max32(v_int a, v_int b) { return v_select(v_gt32(a, b), a, b); }
HT_INLINE v_int v_load_u8_as_32(const void *from) {
    int32_t bytes;
    memcpy(&bytes, from, sizeof bytes);
    return _mm_unpacklo_epi16(_mm_unpacklo_epi8(_mm_cvtsi32_si128(bytes), v_zero()), v_zero());
}
HT_INLINE v_int v_load_16_as_32(const void *from) {
    return v_shr32(_mm_unpacklo_epi16(v_zero(), _mm_loadu_si64(from)), 16);
}
HT_INLINE v_int v_load_rows(const void *low, const void *high) { return (void)high, v_load(low); }
HT_INLINE void v_store_row(void *to, v_int a, int row) { (void)row, v_store(to, a); }
BINARY(v_int, v_narrow16, _mm_packus_epi16)
BINARY(v_int, v_narrow32, _mm_packs_epi32)
HT_INLINE v_float load_two_per_half(const uint16_t *base, const uint32_t *at) {
    return v_as_float(v_ziplo64(_mm_loadu_si64(base + at[0]), _mm_loadu_si64(base + at[1])));
}
HT_INLINE void v_store_dots(uint8_t *to, v_int m) {
    const v_int sums = _mm_sad_epu8(v_and(m, _mm_set1_epi64x(0x0102040810204080)), v_zero());
    to[0] = (uint8_t)_mm_cvtsi128_si32(sums);
    to[1] = (uint8_t)_mm_extract_epi16(sums, 4);
}
HT_INLINE v_int spread_bytes(const uint8_t *from) {
    return v_ziplo64(v_set8(from[0]), v_set8(from[1]));
}
HT_INLINE v_int even_bytes(v_int a, v_int b) { return v_narrow16(v_and(a, v_set16(255)), v_and(b, v_set16(255))); }
HT_INLINE v_int odd_bytes(v_int a, v_int b) { return v_narrow16(v_shr_u16(a, 8), v_shr_u16(b, 8)); }
HT_INLINE void v_load_quads(const uint8_t *from, v_int channels[4]) {
    const v_int a = v_load(from), b = v_load(from + 16), c = v_load(from + 32), d = v_load(from + 48);
    channels[0] = even_bytes(even_bytes(a, b), even_bytes(c, d));
    channels[1] = even_bytes(odd_bytes(a, b), odd_bytes(c, d));
    channels[2] = odd_bytes(even_bytes(a, b), even_bytes(c, d));
    channels[3] = odd_bytes(odd_bytes(a, b), odd_bytes(c, d));
}
HT_INLINE v_int v_look_up16(const int16_t table[8], v_int index) {
    v_int found = v_zero();
    for (int n = 0; n < 8; n++)
        found = v_or(found, v_and(v_eq16(index, v_set16(n)), v_set16(table[n])));
    return found;
}
#define FOLD_HALVES(op, a) (a)

#endif

HT_INLINE void v_gather_pairs(const uint16_t *base, const uint32_t *at, v_int pairs[2]) {
    const v_float a = load_two_per_half(base, at), b = load_two_per_half(base, at + 2);
    pairs[0] = v_as_int(MM(shuffle_ps)(a, b, _MM_SHUFFLE(2, 0, 2, 0)));
    pairs[1] = v_as_int(MM(shuffle_ps)(a, b, _MM_SHUFFLE(3, 1, 3, 1)));
}
HT_INLINE v_int v_load_dots(const uint8_t *from) {
    const v_int bits = MM(set1_epi64x)(0x0102040810204080);
    return v_eq8(v_and(spread_bytes(from), bits), bits);
}
HT_INLINE uint32_t v_bits32(v_int m) { return (uint32_t)MM(movemask_ps)(v_as_float(m)); }
HT_INLINE v_int min_as_floats(v_int a, v_int b) { return v_as_int(v_minf(v_as_float(a), v_as_float(b))); }
HT_INLINE v_int max_as_floats(v_int a, v_int b) { return v_as_int(v_maxf(v_as_float(a), v_as_float(b))); }

/* Reduces the 32-bit lanes to one, by halving their number with `op`. */
#define FOLD(type, name, argument, bits, op)                                                       \
    HT_INLINE type name(argument a) {                                                              \
        v_int folded = FOLD_HALVES(op, bits);                                                      \
        folded = op(folded, MM(shuffle_epi32)(folded, _MM_SHUFFLE(1, 0, 3, 2)));                   \
        folded = op(folded, MM(shuffle_epi32)(folded, _MM_SHUFFLE(2, 3, 0, 1)));                   \
        type first;                                                                                \
        memcpy(&first, &folded, sizeof first);                                                     \
        return first;                                                                              \
    }
FOLD(int32_t, v_hmin32, v_int, a, v_min32)
FOLD(int32_t, v_hmax32, v_int, a, v_max32)
FOLD(float, v_hminf, v_float, v_as_int(a), min_as_floats)
FOLD(float, v_hmaxf, v_float, v_as_int(a), max_as_floats)
/* clang-format on */

#endif
