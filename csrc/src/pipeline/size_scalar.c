/* The resizing kernels in plain C: the definition that the vector ones must equal. */
#include "pipeline/kernels.h"

/* The filter's negative lobes can overshoot black and white. */
static int16_t round_sum(int32_t sum) { return ht_saturate((sum + HT_UNIT / 2) >> HT_UNIT_BITS); }

static int16_t darker(int16_t a, int16_t b) { return a > b ? a : b; }

static int16_t with_limited_ringing(int16_t result, int16_t darkest) {
    const int32_t light = INT16_MAX - darkest;
    const int32_t limit = darkest + (light >> HT_RINGING_SHIFT);
    return (int16_t)(result < limit ? result : limit);
}

static int16_t darkest_of(const uint16_t *samples, size_t count) {
    int16_t darkest = INT16_MIN;
    for (size_t n = 0; n < count; n++)
        darkest = darker(darkest, (int16_t)(samples[n] - HT_CENTRE));
    return darkest;
}

static void filter_row(int16_t *centred, const uint16_t *from, const ht_row_filter *filter) {
    for (size_t x = 0; x < filter->count; x++) {
        const uint16_t *samples = from + filter->starts[x];
        const int16_t *pair = filter->weights + 2 * x;
        int32_t sum = 0;
        for (size_t tap = 0; tap < filter->taps; tap += 2, pair += 2 * filter->pitch)
            sum += (samples[tap] - HT_CENTRE) * pair[0] + (samples[tap + 1] - HT_CENTRE) * pair[1];
        centred[x] = round_sum(sum);
        if (filter->limits_ringing)
            centred[x] = with_limited_ringing(centred[x], darkest_of(samples, filter->taps));
    }
}

static void blend_rows(uint16_t *to, const int16_t *const centred[HT_CUBIC_TAPS],
                       const int16_t weights[HT_CUBIC_TAPS], int limits_ringing, size_t count) {
    for (size_t x = 0; x < count; x++) {
        int32_t sum = 0;
        for (int row = 0; row < HT_CUBIC_TAPS; row++)
            sum += centred[row][x] * weights[row];
        int16_t result = round_sum(sum);
        if (limits_ringing) {
            const int16_t upper = darker(centred[0][x], centred[1][x]);
            const int16_t lower = darker(centred[2][x], centred[3][x]);
            result = with_limited_ringing(result, darker(upper, lower));
        }
        to[x] = (uint16_t)(result + HT_CENTRE);
    }
}

static void add_row(int32_t *sums, const int16_t *centred, int16_t weight, size_t count) {
    for (size_t x = 0; x < count; x++)
        sums[x] += centred[x] * weight;
}

static void round_sums(uint16_t *to, const int32_t *sums, size_t count) {
    for (size_t x = 0; x < count; x++)
        to[x] = (uint16_t)(round_sum(sums[x]) + HT_CENTRE);
}

static void keep_darkest(int16_t *darkest, const int16_t *centred, size_t count) {
    for (size_t x = 0; x < count; x++)
        darkest[x] = darker(darkest[x], centred[x]);
}

static void limit_ringing(uint16_t *results, const int16_t *darkest, size_t count) {
    for (size_t x = 0; x < count; x++) {
        const int16_t centred = (int16_t)(results[x] - HT_CENTRE);
        results[x] = (uint16_t)(with_limited_ringing(centred, darkest[x]) + HT_CENTRE);
    }
}

static void classify(uint64_t *solid, uint64_t *bare, const uint16_t *from, ht_extremes limits,
                     size_t words) {
    for (size_t word = 0; word < words; word++) {
        solid[word] = bare[word] = 0;
        for (int bit = 0; bit < 64; bit++) {
            const uint16_t sample = from[64 * word + bit];
            solid[word] |= (uint64_t)(sample >= limits.least_solid) << bit;
            bare[word] |= (uint64_t)(sample <= limits.most_bare) << bit;
        }
    }
}

static void paint(uint16_t *to, uint64_t solid, uint64_t bare) {
    for (int bit = 0; bit < 64; bit++)
        if (solid >> bit & 1)
            to[bit] = UINT16_MAX;
        else if (bare >> bit & 1)
            to[bit] = 0;
}

const ht_size_kernels ht_size_kernels_scalar = {filter_row,   blend_rows,    add_row,  round_sums,
                                                keep_darkest, limit_ringing, classify, paint};
