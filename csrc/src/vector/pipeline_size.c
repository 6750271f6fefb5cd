/* The vector twins of pipeline/size_scalar.c. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "pipeline/kernels.h"
#include "sample_lanes.h"

HT_INLINE v_int with_limited_ringing(v_int results, v_int darkest) {
    const v_int light = v_sub16(v_set16(INT16_MAX), darkest);
    return v_min16(results, v_add16(darkest, v_shr_u16(light, HT_RINGING_SHIFT)));
}

/* The greater half of each 32-bit lane, sign-extended. */
HT_INLINE v_int darker_of_pair(v_int pairs) {
    return v_shr32(v_max16(pairs, v_shl32(pairs, 16)), 16);
}

HT_INLINE void filter_taps(int16_t *centred, const uint16_t *from, ht_row_filter filter,
                           size_t taps, int limits_ringing) {
    for (size_t x = 0; x < filter.count; x += HT_LANES16) {
        v_int sums[2], darkest[2];
        UNROLLED (half, 2) {
            const size_t first = x + half * HT_LANES32;
            const int16_t *weights = filter.weights + 2 * first;
            v_int sum = v_zero(), darkest_pairs = v_set16(INT16_MIN);
            for (size_t tap = 0; tap < taps; tap += 4) {
                v_int pairs[2];
                v_gather_pairs(from + tap, filter.starts + first, pairs);
                UNROLLED (n, 2) {
                    const v_int samples = flip_centre(pairs[n]);
                    sum = v_add32(sum, v_madd16(samples, v_load(weights)));
                    darkest_pairs = v_max16(darkest_pairs, samples);
                    weights += 2 * filter.pitch;
                }
            }
            sums[half] = round_sum(sum);
            darkest[half] = darker_of_pair(darkest_pairs);
        }
        v_int results = v_narrow32(sums[0], sums[1]);
        if (limits_ringing)
            results = with_limited_ringing(results, v_narrow32(darkest[0], darkest[1]));
        v_store(centred + x, results);
    }
}

/* With constant arguments, the compiler unrolls the taps and drops the work that is not needed. */
static void filter_row(int16_t *centred, const uint16_t *from, const ht_row_filter *filter) {
    const int enlarges = filter->taps == HT_CUBIC_TAPS;
    if (enlarges && filter->limits_ringing)
        filter_taps(centred, from, *filter, HT_CUBIC_TAPS, 1);
    else if (enlarges)
        filter_taps(centred, from, *filter, HT_CUBIC_TAPS, 0);
    else if (filter->limits_ringing)
        filter_taps(centred, from, *filter, filter->taps, 1);
    else
        filter_taps(centred, from, *filter, filter->taps, 0);
}

/* From the sums of the low and the high lanes of zipped samples, to centred samples in order. */
HT_INLINE v_int round_zipped(v_int low, v_int high) {
    return v_unzip32(round_sum(low), round_sum(high));
}

static void blend_rows(uint16_t *to, const int16_t *const centred[HT_CUBIC_TAPS],
                       const int16_t weights[HT_CUBIC_TAPS], int limits_ringing, size_t count) {
    const v_int upper = weight_pair(weights[0], weights[1]);
    const v_int lower = weight_pair(weights[2], weights[3]);
    const int16_t *const rows[HT_CUBIC_TAPS] = {centred[0], centred[1], centred[2], centred[3]};
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int a = v_load(rows[0] + x), b = v_load(rows[1] + x);
        const v_int c = v_load(rows[2] + x), d = v_load(rows[3] + x);
        const v_int low =
            v_add32(v_madd16(v_ziplo16(a, b), upper), v_madd16(v_ziplo16(c, d), lower));
        const v_int high =
            v_add32(v_madd16(v_ziphi16(a, b), upper), v_madd16(v_ziphi16(c, d), lower));
        v_int results = round_zipped(low, high);
        if (limits_ringing)
            results = with_limited_ringing(results, v_max16(v_max16(a, b), v_max16(c, d)));
        v_store(to + x, flip_centre(results));
    }
}

static void add_row(int32_t *sums, const int16_t *centred, int16_t weight, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int samples = v_load(centred + x);
        const v_int low = v_mul16(samples, v_set16(weight));
        const v_int high = v_mulhi16(samples, v_set16(weight));
        v_store(sums + x, v_add32(v_load(sums + x), v_ziplo16(low, high)));
        v_store(sums + x + HT_LANES32,
                v_add32(v_load(sums + x + HT_LANES32), v_ziphi16(low, high)));
    }
}

static void round_sums(uint16_t *to, const int32_t *sums, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(to + x, flip_centre(round_zipped(v_load(sums + x), v_load(sums + x + HT_LANES32))));
}

static void keep_darkest(int16_t *darkest, const int16_t *centred, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(darkest + x, v_max16(v_load(darkest + x), v_load(centred + x)));
}

static void limit_ringing(uint16_t *results, const int16_t *darkest, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int centred = flip_centre(v_load(results + x));
        v_store(results + x, flip_centre(with_limited_ringing(centred, v_load(darkest + x))));
    }
}

/* A bit for each 16-bit lane of two vectors that is 0. */
HT_INLINE uint32_t bits_of_zeros(v_int first, v_int second) {
    const v_int one = v_set16(1);
    return v_bits8(v_eq8(v_narrow16(v_subs_u16(one, first), v_subs_u16(one, second)), v_set8(1)));
}

static void classify(uint64_t *solid, uint64_t *bare, const uint16_t *from, ht_extremes limits,
                     size_t words) {
    const v_int least_solid = v_set16(limits.least_solid), most_bare = v_set16(limits.most_bare);
    for (size_t word = 0; word < words; word++) {
        uint64_t solid_bits = 0, bare_bits = 0;
        UNROLLED (part, 64 / HT_VECTOR_BYTES) {
            const v_int a = v_load(from), b = v_load(from + HT_LANES16);
            const uint64_t is_solid =
                bits_of_zeros(v_subs_u16(least_solid, a), v_subs_u16(least_solid, b));
            const uint64_t is_bare =
                bits_of_zeros(v_subs_u16(a, most_bare), v_subs_u16(b, most_bare));
            solid_bits |= is_solid << (part * HT_VECTOR_BYTES);
            bare_bits |= is_bare << (part * HT_VECTOR_BYTES);
            from += 2 * HT_LANES16;
        }
        solid[word] = solid_bits;
        bare[word] = bare_bits;
    }
}

/* All ones in each 16-bit lane whose bit is set. */
HT_INLINE v_int lanes_of_bits(uint64_t bits) {
    static const uint16_t each[16] = {1,   2,   4,    8,    16,   32,   64,    128,
                                      256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    return v_eq16(v_and(v_set16((int)(bits & 0xFFFF)), v_load(each)), v_load(each));
}

static void paint(uint16_t *to, uint64_t solid, uint64_t bare) {
    for (int x = 0; x < 64; x += HT_LANES16) {
        const v_int cleared = v_andnot(lanes_of_bits(bare >> x), v_load(to + x));
        v_store(to + x, v_or(lanes_of_bits(solid >> x), cleared));
    }
}

const ht_size_kernels HT_TIERED(ht_size_kernels) = {
    filter_row, blend_rows, add_row, round_sums, keep_darkest, limit_ringing, classify, paint};

#endif
