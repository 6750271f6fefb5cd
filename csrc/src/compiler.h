/* All that the library asks of a compiler beyond C11, in the forms of GCC, Clang and MSVC. */
#ifndef HT_COMPILER_H
#define HT_COMPILER_H

#include <stddef.h>
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#define HT_MSVC
#include <intrin.h>
#endif

/* HT_INLINE is for functions whose constant arguments must fold into each caller. */
#if defined(HT_MSVC)
#define HT_INLINE static __forceinline
#define HT_NOINLINE __declspec(noinline)
#define HT_UNROLL(times)
#else
#define HT_INLINE static inline __attribute__((always_inline))
#define HT_NOINLINE __attribute__((noinline))
#define HT_PRAGMA(text) _Pragma(#text)
#define HT_UNROLL(times) HT_PRAGMA(GCC unroll times)
#endif

/* The place of the lowest set bit, in a word that is not 0. */
HT_INLINE size_t ht_lowest_bit(uint64_t bits) {
#if defined(HT_MSVC)
    unsigned long place;
    if (_BitScanForward(&place, (unsigned long)bits))
        return place;
    _BitScanForward(&place, (unsigned long)(bits >> 32));
    return 32 + place;
#else
    return (size_t)__builtin_ctzll(bits);
#endif
}

/* Takes that bit out of the word. */
HT_INLINE size_t ht_pop_bit(uint64_t *bits) {
    const size_t place = ht_lowest_bit(*bits);
    *bits &= *bits - 1;
    return place;
}

/* A hint, so the address need not be valid. */
HT_INLINE void ht_prefetch(uintptr_t address) {
#if !defined(HT_MSVC)
    __builtin_prefetch((const void *)address, 0, 2);
#elif defined(_M_X64) || defined(_M_IX86)
    _mm_prefetch((const char *)address, _MM_HINT_T1);
#else
    (void)address;
#endif
}

#endif
