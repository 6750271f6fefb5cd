#include "pipeline/kernels.h"
#include "sample_lanes.h"

HT_INLINE v_int widened(v_int low_bytes) { return v_mul16(low_bytes, v_set16(257)); }

/* With a constant stride the compiler turns this loop into the tier's own shuffles. */
HT_INLINE void load_channel(uint16_t *restrict plane, const uint8_t *restrict from, size_t count,
                            size_t stride, uint32_t depth) {
    for (size_t x = 0; x < count; x++)
        plane[x] = ht_sample16(from + x * stride, depth);
}

/* Four bytes a pixel are how Pillow and most frame buffers hold colour. It gives the pixels done,
 * and leaves the last, whose fourth byte may not exist. */
static size_t load_quads(uint16_t *const *planes, const uint8_t *from, uint32_t channels,
                         size_t count) {
    size_t x = 0;
    for (; x + HT_LANES16 + (channels < 4) <= count; x += HT_LANES16) {
        const v_int a = v_load(from + 4 * x), b = v_load(from + 4 * x + HT_VECTOR_BYTES);
        const v_int pairs[2] = {
            v_narrow32(v_shr32(v_shl32(a, 16), 16), v_shr32(v_shl32(b, 16), 16)),
            v_narrow32(v_shr32(a, 16), v_shr32(b, 16))};
        UNROLLED (n, 4) {
            const v_int pair = pairs[n / 2];
            if (n < 3 || channels == 4)
                v_store(planes[n] + x,
                        widened(n % 2 ? v_shr_u16(pair, 8) : v_and(pair, v_set16(255))));
        }
    }
    return x;
}

static void load(uint16_t *const *planes, const ht_source *source, uint32_t channels,
                 size_t count) {
    const ptrdiff_t stride = source->pixel_stride;
    const int bytes = source->depth == 8;
    const int quads = bytes && stride == 4 && source->ink_stride == 1 && channels - 3 < 2;
    const size_t done = quads ? load_quads(planes, source->data, channels, count) : 0;
    for (uint32_t channel = 0; channel < channels && done < count; channel++) {
        const uint8_t *from = ht_source_at(source, 0, done, channel);
        uint16_t *plane = planes[channel] + done;
        if (bytes && stride == 1)
            load_channel(plane, from, count, 1, 8);
        else if (bytes && stride == 2)
            load_channel(plane, from, count, 2, 8);
        else if (bytes && stride == 3)
            load_channel(plane, from, count, 3, 8);
        else if (bytes)
            ht_tone_kernels_scalar.load(&plane, &(ht_source){from, 0, stride, 0, 8}, 1,
                                        count - done);
        else if (stride == 2)
            memcpy(plane, from, 2 * count);
        else
            HT_TIERED(ht_row_kernels).gather((uint8_t *)plane, from, stride, count, 2);
    }
}

static void invert(uint16_t *plane, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(plane + x, v_xor(v_load(plane + x), v_set16(-1)));
}

/* With t the product plus half, t / 255 is (t + (t >> 8)) >> 8, and likewise for 65535. */
static void scale(uint16_t *plane, const uint16_t *factor, size_t count, int narrow) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int a = v_load(plane + x), b = v_load(factor + x);
        if (narrow) {
            const v_int t = v_add16(v_mul16(v_shr_u16(a, 8), v_shr_u16(b, 8)), v_set16(128));
            v_store(plane + x, widened(v_shr_u16(v_add16(t, v_shr_u16(t, 8)), 8)));
        } else {
            const v_int product = v_mul16(a, b), low = flip_centre(product);
            const v_int high = v_add16(v_mulhi_u16(a, b), v_shr_u16(product, 15));
            v_store(plane + x, v_sub16(high, v_gt_u16(low, v_add16(low, high))));
        }
    }
}

/* Green's weight is too large for a signed lane, so it goes in as two halves. */
static void weigh(uint16_t *const *planes, const uint16_t weights[3], size_t count, int narrow) {
    const v_int with_red = weight_pair(weights[0], weights[1] / 2);
    const v_int with_blue = weight_pair(weights[2], weights[1] / 2), half = v_set32(0x8000);
    uint16_t *const rows[3] = {planes[0], planes[1], planes[2]};
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int rgb[3];
        UNROLLED (n, 3) {
            rgb[n] = narrow ? v_shr_u16(v_load(rows[n] + x), 8) : flip_centre(v_load(rows[n] + x));
        }
        const v_int low = v_add32(v_madd16(v_ziplo16(rgb[0], rgb[1]), with_red),
                                  v_madd16(v_ziplo16(rgb[2], rgb[1]), with_blue));
        const v_int high = v_add32(v_madd16(v_ziphi16(rgb[0], rgb[1]), with_red),
                                   v_madd16(v_ziphi16(rgb[2], rgb[1]), with_blue));
        const v_int sum =
            v_unzip32(v_shr32(v_add32(low, half), 16), v_shr32(v_add32(high, half), 16));
        v_store(rows[0] + x, narrow ? widened(sum) : flip_centre(sum));
    }
}

typedef struct corner_batch {
    uint32_t at[BATCH];
    v_int weights[BATCH_VECTORS];
} corner_batch;

HT_INLINE void find_corners(corner_batch *corners, size_t vector, uint16_t *const *from, size_t x,
                            int inputs, uint32_t points) {
    v_int moves[HT_MAX_PLANES + 1], node = v_zero(), left = v_set32(HT_UNIT);
    int32_t stride = 1;
    UNROLLED (done, inputs) {
        v_int fraction;
        const v_int cell = locate(from[inputs - 1 - done] + x, points, &fraction);
        node = v_add32(node, v_mul32(cell, v_set32(stride)));
        v_int move = v_or(v_shl32(fraction, 16), v_set32(stride));
        UNROLLED (place, done) {
            const v_int larger = v_max32(moves[place], move);
            move = v_min32(moves[place], move);
            moves[place] = larger;
        }
        moves[done] = move;
        stride *= (int32_t)points;
    }
    moves[inputs] = v_zero();
    UNROLLED (corner, inputs + 1) {
        const v_int fraction = v_shr_u32(moves[corner], 16);
        v_store(corners[corner].at + vector * HT_LANES32, v_shl32(node, 2));
        corners[corner].weights[vector] = v_sub32(left, fraction);
        left = fraction;
        node = v_add32(node, v_and(moves[corner], v_set32(0xFFFF)));
    }
}

HT_INLINE void table_batch(uint16_t *const *to, uint16_t *const *from, size_t x, int inputs,
                           int outputs, ht_table table) {
    corner_batch corners[HT_MAX_PLANES + 1];
    for (size_t n = 0; n < BATCH_VECTORS; n++)
        find_corners(corners, n, from, x + n * HT_LANES32, inputs, table.points);
    v_int sums[HT_MAX_PLANES][BATCH_VECTORS];
    for (size_t n = 0; n < BATCH_VECTORS; n++) {
        v_int sum[HT_MAX_PLANES] = {v_zero(), v_zero(), v_zero(), v_zero()};
        UNROLLED (corner, inputs + 1) {
            v_int pairs[2];
            v_gather_pairs(table.values, corners[corner].at + n * HT_LANES32, pairs);
            const v_int weight = corners[corner].weights[n];
            UNROLLED (plane, outputs) {
                const v_int picking = plane % 2 ? v_shl32(weight, 16) : weight;
                sum[plane] = v_add32(sum[plane], v_madd16(flip_centre(pairs[plane / 2]), picking));
            }
        }
        UNROLLED (plane, outputs) {
            sums[plane][n] = sum[plane];
        }
    }
    for (int plane = 0; plane < outputs; plane++)
        for (size_t n = 0; n < BATCH_VECTORS; n += 2)
            store_sums(to[plane] + x + n * HT_LANES32, sums[plane] + n);
}

static void apply_table(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count) {
    for (size_t x = 0; x < count; x += BATCH)
        if (inputs == 4)
            table_batch(to, from, x, 4, 4, table);
        else if (to[3])
            table_batch(to, from, x, 3, 4, table);
        else
            table_batch(to, from, x, 3, 3, table);
}

/* A lane holds two of a node's entries, so one multiply weighs and adds both. */
HT_INLINE v_int choose_vector(const corner_batch corners[4], size_t vector, v_int threshold,
                              const uint16_t *nodes, unsigned bits) {
    v_int indices[8], shares[8], weights[4], index = v_zero();
    UNROLLED (corner, 4) {
        v_gather_pairs(nodes, corners[corner].at + vector * HT_LANES32, indices + 2 * corner);
        weights[corner] =
            v_or(corners[corner].weights[vector], v_shl32(corners[corner].weights[vector], 16));
    }
    UNROLLED (n, 8) {
        shares[n] = v_and(indices[n], v_set16(255));
        indices[n] = v_shr_u16(indices[n], 8);
    }
    const v_int limit = v_shr_u32(v_sub32(v_shl32(threshold, 8), threshold), 2);
    for (int bit = 1 << bits >> 1; bit; bit >>= 1) {
        const v_int trial = v_add16(index, v_set16(bit));
        v_int lower = v_zero();
        UNROLLED (corner, 4) {
            const v_int sum =
                v_add16(v_and(v_gt16(trial, indices[2 * corner]), shares[2 * corner]),
                        v_and(v_gt16(trial, indices[2 * corner + 1]), shares[2 * corner + 1]));
            lower = v_add32(lower, v_madd16(sum, weights[corner]));
        }
        index = v_select(v_gt32(lower, limit), index, trial);
    }
    return v_shr_u32(index, 16);
}

static void choose_colours(uint16_t *const *planes, const uint16_t *thresholds, ht_table mixtures,
                           unsigned bits, size_t count) {
    for (size_t x = 0; x < count; x += BATCH) {
        corner_batch corners[4];
        for (size_t n = 0; n < BATCH_VECTORS; n++)
            find_corners(corners, n, planes, x + n * HT_LANES32, 3, mixtures.points);
        for (size_t n = 0; n < BATCH_VECTORS; n += 2) {
            v_int halves[2];
            UNROLLED (half, 2) {
                const v_int threshold = load_as_32(thresholds + x + (n + half) * HT_LANES32);
                halves[half] = choose_vector(corners, n + half, threshold, mixtures.values, bits);
            }
            v_store(planes[0] + x + n * HT_LANES32, v_narrow32(halves[0], halves[1]));
        }
    }
}

static void generate_black(uint16_t *const *planes, float start, float limit, size_t count) {
    const v_float zero = v_setf(0), one = v_setf(1), tiny = v_setf(1e-6f);
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int results[HT_MAX_PLANES][2];
        UNROLLED (half, 2) {
            v_float inks[3];
            UNROLLED (ink, 3) {
                const v_int samples = load_as_32(planes[ink] + x + half * HT_LANES32);
                inks[ink] = v_divf(v_int_to_float(samples), v_setf(65535));
            }
            const v_float gray = v_minf(v_minf(inks[0], inks[1]), inks[2]);
            const v_float black =
                v_divf(v_maxf(v_subf(gray, v_setf(start)), zero), v_setf(1 - start));
            UNROLLED (ink, 3) {
                inks[ink] = v_divf(v_maxf(v_subf(inks[ink], black), zero),
                                   v_maxf(v_subf(one, black), tiny));
            }
            const v_float sum = v_addf(v_addf(inks[0], inks[1]), inks[2]);
            const v_float kept =
                v_minf(v_divf(v_subf(v_setf(limit), black), v_maxf(sum, tiny)), one);
            UNROLLED (ink, HT_MAX_PLANES) {
                results[ink][half] = to_samples(ink < 3 ? v_mulf(inks[ink], kept) : black);
            }
        }
        UNROLLED (ink, HT_MAX_PLANES) {
            v_store(planes[ink] + x, v_narrow32(results[ink][0], results[ink][1]));
        }
    }
}

static uint64_t find_values(const uint16_t *plane, const uint16_t *values, size_t value_count) {
    enum { COUNT = 64 / HT_LANES16 };
    v_int same[COUNT];
    UNROLLED (part, COUNT) {
        same[part] = v_zero();
    }
    for (size_t n = 0; n < value_count; n++)
        UNROLLED (part, COUNT) {
            same[part] =
                v_or(same[part], v_eq16(v_load(plane + part * HT_LANES16), v_set16(values[n])));
        }
    uint64_t found = 0;
    UNROLLED (pair, COUNT / 2) {
        const v_int bytes =
            v_narrow16(v_shr_u16(same[2 * pair], 8), v_shr_u16(same[2 * pair + 1], 8));
        found |= (uint64_t)v_bits8(bytes) << pair * HT_VECTOR_BYTES;
    }
    return found;
}

const ht_tone_kernels HT_TIERED(ht_tone_kernels) = {
    load, invert, scale, weigh, apply_table, choose_colours, find_values, generate_black};
