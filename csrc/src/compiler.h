/* All that the library asks of a compiler beyond C11, in the forms of GCC, Clang and MSVC. */
#ifndef HT_COMPILER_H
#define HT_COMPILER_H

#include <stddef.h>
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#define HT_MSVC
#include <intrin.h>
#endif

/* With no operating system there is no environment, and a heap only if the program has one. */
#if defined(__ELF__) && !defined(__unix__) && !defined(__linux__)
#define HT_BARE_METAL
#define HT_IF_LINKED __attribute__((weak))
#endif

/* A universal build for macOS gives both of its halves the tiers of x86. On ARM the first is then
 * NEON, and the second goes unused. */
#if defined(__aarch64__) && defined(HT_HAVE_AVX2)
#undef HT_HAVE_AVX2
#undef HT_HAVE_SSE2
#define HT_HAVE_NEON
#if defined(HT_BUILD_SSE2) || defined(HT_BUILD_AVX2)
#define HT_BUILD_NEON
#endif
#endif

#if defined(HT_HAVE_AVX2) && defined(_MSC_VER)
#include <intrin.h>
static inline int ht_cpu_has_avx2(void) {
    enum { OSXSAVE = 1 << 27, AVX = 1 << 28, AVX2 = 1 << 5, XMM_AND_YMM_STATE = 6 };
    enum { EAX, EBX, ECX };
    int leaf0[4], leaf1[4], leaf7[4];
    __cpuid(leaf0, 0);
    __cpuid(leaf1, 1);
    __cpuidex(leaf7, 7, 0);
    const int cpu_has_it = leaf0[EAX] >= 7 && leaf1[ECX] & AVX && leaf7[EBX] & AVX2;
    /* The operating system must also save the wide registers when it switches threads. */
    return cpu_has_it && leaf1[ECX] & OSXSAVE &&
           (_xgetbv(0) & XMM_AND_YMM_STATE) == XMM_AND_YMM_STATE;
}
#elif defined(HT_HAVE_AVX2)
static inline int ht_cpu_has_avx2(void) { return __builtin_cpu_supports("avx2"); }
#endif

/* HT_INLINE is for functions whose constant arguments must fold into each caller. */
#if defined(HT_MSVC)
#define HT_INLINE static __forceinline
#define HT_NOINLINE __declspec(noinline)
#define HT_UNROLL(times)
#elif defined(HT_SANITIZED) /* checks in every unrolled copy would take minutes to compile */
#define HT_INLINE static inline
#define HT_NOINLINE __attribute__((noinline))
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

/* Clears the lowest set bit, and returns its place. */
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
