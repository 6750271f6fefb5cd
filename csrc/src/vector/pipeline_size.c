/* The vector twins of pipeline/size_scalar.c. */
#include "pipeline/kernels.h"
#include "sample_lanes.h"

HT_INLINE void filter_taps(int16_t *centred, const uint16_t *from, ht_row_filter filter,
                           size_t taps) {
    for (size_t x = 0; x < filter.count; x += HT_LANES16) {
        v_int sums[2];
        UNROLLED (half, 2) {
            const size_t first = x + half * HT_LANES32;
            const int16_t *weights = filter.weights + 2 * first;
            v_int sum = v_zero();
            for (size_t tap = 0; tap < taps; tap += 4) {
                v_int pairs[2];
                v_gather_pairs(from + tap, filter.starts + first, pairs);
                UNROLLED (n, 2) {
                    sum = v_add32(sum, v_madd16(flip_centre(pairs[n]), v_load(weights)));
                    weights += 2 * filter.pitch;
                }
            }
            sums[half] = round_sum(sum);
        }
        v_store(centred + x, v_narrow32(sums[0], sums[1]));
    }
}

static void filter_row(int16_t *centred, const uint16_t *from, const ht_row_filter *filter) {
    if (filter->taps == HT_CUBIC_TAPS) /* enlarging: a constant count unrolls the loop */
        filter_taps(centred, from, *filter, HT_CUBIC_TAPS);
    else
        filter_taps(centred, from, *filter, filter->taps);
}

HT_INLINE void store_zipped(uint16_t *to, v_int low, v_int high) {
    v_store(to, flip_centre(v_unzip32(round_sum(low), round_sum(high))));
}

static void blend_rows(uint16_t *to, const int16_t *const centred[HT_CUBIC_TAPS],
                       const int16_t weights[HT_CUBIC_TAPS], size_t count) {
    const v_int upper = weight_pair(weights[0], weights[1]);
    const v_int lower = weight_pair(weights[2], weights[3]);
    const int16_t *const rows[4] = {centred[0], centred[1], centred[2], centred[3]};
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int a = v_load(rows[0] + x), b = v_load(rows[1] + x);
        const v_int c = v_load(rows[2] + x), d = v_load(rows[3] + x);
        store_zipped(to + x,
                     v_add32(v_madd16(v_ziplo16(a, b), upper), v_madd16(v_ziplo16(c, d), lower)),
                     v_add32(v_madd16(v_ziphi16(a, b), upper), v_madd16(v_ziphi16(c, d), lower)));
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
        store_zipped(to + x, v_load(sums + x), v_load(sums + x + HT_LANES32));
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

const ht_size_kernels HT_TIERED(ht_size_kernels) = {filter_row, blend_rows, add_row,
                                                    round_sums, classify,   paint};
