/* The vector twins of pipeline/table_scalar.c. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_lanes.h"
#include "pipeline/kernels.h"
#include "sample_lanes.h"

/* One corner of each pixel in a batch. */
typedef struct corner_batch {
    uint32_t offsets[BATCH]; /* into the table's values */
    v_int weights[BATCH_VECTORS];
} corner_batch;

HT_INLINE void find_corners(corner_batch *corners, size_t vector, uint16_t *const *from, size_t x,
                            int inputs, uint32_t points) {
    v_int moves[HT_MAX_CHANNELS + 1], node = v_zero();
    int32_t stride = 1;
    UNROLLED (sorted, inputs) {
        v_int fraction;
        const v_int cell = locate(from[inputs - 1 - sorted] + x, points, &fraction);
        node = v_add32(node, v_mul32(cell, v_set32(stride)));
        v_int move = v_or(v_shl32(fraction, 16), v_set32(stride));
        UNROLLED (place, sorted) { /* an insertion sort, without branches */
            const v_int larger = v_max32(moves[place], move);
            move = v_min32(moves[place], move);
            moves[place] = larger;
        }
        moves[sorted] = move;
        stride *= (int32_t)points;
    }
    moves[inputs] = v_zero();
    v_int previous_fraction = v_set32(HT_UNIT);
    UNROLLED (corner, inputs + 1) {
        const v_int fraction = v_shr_u32(moves[corner], 16);
        const v_int offset = v_shl32(node, 2); /* times HT_NODE_VALUES */
        v_store(corners[corner].offsets + vector * HT_LANES32, offset);
        corners[corner].weights[vector] = v_sub32(previous_fraction, fraction);
        previous_fraction = fraction;
        node = v_add32(node, v_and(moves[corner], v_set32(0xFFFF)));
    }
}

HT_INLINE void table_batch(uint16_t *const *to, uint16_t *const *from, size_t x, int inputs,
                           int outputs, ht_table table) {
    corner_batch corners[HT_MAX_CHANNELS + 1];
    for (size_t n = 0; n < BATCH_VECTORS; n++)
        find_corners(corners, n, from, x + n * HT_LANES32, inputs, table.points);
    v_int sums[HT_MAX_CHANNELS][BATCH_VECTORS];
    for (size_t n = 0; n < BATCH_VECTORS; n++) {
        v_int sum[HT_MAX_CHANNELS] = {v_zero(), v_zero(), v_zero(), v_zero()};
        UNROLLED (corner, inputs + 1) {
            v_int pairs[2];
            v_gather_pairs(table.values, corners[corner].offsets + n * HT_LANES32, pairs);
            const v_int weight = corners[corner].weights[n];
            UNROLLED (plane, outputs) {
                /* A lane holds two planes' values. The other plane's gets a weight of 0. */
                const v_int weights = plane % 2 ? v_shl32(weight, 16) : weight;
                sum[plane] = v_add32(sum[plane], v_madd16(flip_centre(pairs[plane / 2]), weights));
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

/* Up to here a node's number fits 16 bits, which doubles the lanes. */
enum { SMALL_TABLE = 40 };

/* ht_locate in 16 bits. The product's high half is the node and its low half the fraction, once
 * the high half and 1 are added to the low one. */
HT_INLINE v_int locate16(v_int samples, int points, v_int *fraction) {
    const v_int high = v_mulhi_u16(samples, v_set16(points - 1));
    const v_int low = v_mul16(samples, v_set16(points - 1));
    const v_int node = v_sub16(high, v_eq16(v_adds_u16(high, low), v_set16(-1)));
    const v_int cell = v_min16(node, v_set16(points - 2));
    const v_int rest = v_shr_u16(v_add16(v_add16(low, high), v_set16(1)), 16 - HT_UNIT_BITS);
    *fraction = v_add16(rest, v_shl16(v_sub16(node, cell), HT_UNIT_BITS));
    return cell;
}

/* The first three corners of each pixel's tetrahedron, and the weights of all four. */
typedef struct tetrahedra {
    uint16_t nodes[3][HT_LANES16];
    v_int weights[4];
} tetrahedra;

/* Where two fractions are equal, the corner that lies between their moves has no weight. */
HT_INLINE void find_tetrahedra(tetrahedra *found, uint16_t *const *from, size_t x, int points) {
    const v_int strides[3] = {v_set16(points * points), v_set16(points), v_set16(1)};
    v_int fractions[3], cells[3];
    UNROLLED (n, 3) {
        cells[n] = locate16(v_load(from[n] + x), points, &fractions[n]);
    }
    const v_int first =
        v_add16(v_add16(v_mul16(cells[0], strides[0]), cells[2]), v_mul16(cells[1], strides[1]));
    const v_int upper = v_max16(fractions[0], fractions[1]);
    const v_int lower = v_min16(fractions[0], fractions[1]);
    const v_int most = v_max16(upper, fractions[2]), least = v_min16(lower, fractions[2]);
    const v_int middle = v_max16(lower, v_min16(upper, fractions[2]));
    v_int first_move = strides[2], last_move = strides[2];
    UNROLLED (n, 2) {
        first_move = v_max16(first_move, v_and(v_eq16(fractions[n], most), strides[n]));
        last_move = v_max16(last_move, v_and(v_eq16(fractions[n], least), strides[n]));
    }
    const v_int last = v_add16(first, v_set16(points * points + points + 1));
    v_store(found->nodes[0], first);
    v_store(found->nodes[1], v_add16(first, first_move));
    v_store(found->nodes[2], v_sub16(last, last_move));
    found->weights[0] = v_sub16(v_set16(HT_UNIT), most);
    found->weights[1] = v_sub16(most, middle);
    found->weights[2] = v_sub16(middle, least);
    found->weights[3] = least;
}

/* Each load takes two nodes. The last corner is the second of its two, so none passes the end. */
HT_INLINE void blend_tetrahedra(uint16_t *const *to, size_t x, int outputs, const tetrahedra *found,
                                ht_table table) {
    const size_t node_bytes = HT_NODE_VALUES * sizeof *table.values;
    const size_t before_last = (table.points * table.points + table.points) * node_bytes;
    v_int sums[HT_MAX_CHANNELS][2];
    UNROLLED (pair, 2) {
        const int corners[2] = {pair ? 1 : 0, pair ? 2 : 3};
        v_int words[2][8];
        UNROLLED (n, 2) {
            const uint8_t *base =
                (const uint8_t *)table.values + (corners[n] == 3 ? before_last : 0);
            const uint8_t *places[HT_LANES16];
            UNROLLED (lane, HT_LANES16) {
                places[lane] = base + found->nodes[corners[n] % 3][lane] * node_bytes;
            }
            load_words(places, 0, words[n]);
        }
        const v_int low = v_ziplo16(found->weights[corners[0]], found->weights[corners[1]]);
        const v_int high = v_ziphi16(found->weights[corners[0]], found->weights[corners[1]]);
        UNROLLED (plane, outputs) {
            const v_int a = flip_centre(words[0][plane]);
            const v_int b = flip_centre(words[1][plane + (pair ? 0 : HT_NODE_VALUES)]);
            sums[plane][0] =
                v_add32(pair ? sums[plane][0] : v_zero(), v_madd16(v_ziplo16(a, b), low));
            sums[plane][1] =
                v_add32(pair ? sums[plane][1] : v_zero(), v_madd16(v_ziphi16(a, b), high));
        }
    }
    UNROLLED (plane, outputs) {
        const v_int blended = v_unzip32(round_sum(sums[plane][0]), round_sum(sums[plane][1]));
        v_store(to[plane] + x, flip_centre(blended));
    }
}

HT_INLINE void small_table_batch(uint16_t *const *to, uint16_t *const *from, size_t x, int outputs,
                                 ht_table table) {
    tetrahedra found[BATCH / HT_LANES16];
    for (size_t n = 0; n < BATCH / HT_LANES16; n++)
        find_tetrahedra(&found[n], from, x + n * HT_LANES16, (int)table.points);
    HT_UNROLL(1)
    for (size_t n = 0; n < BATCH / HT_LANES16; n++)
        blend_tetrahedra(to, x + n * HT_LANES16, outputs, &found[n], table);
}

static void apply_table(uint16_t *const *to, uint16_t *const *from, uint32_t inputs, ht_table table,
                        size_t count) {
    for (size_t x = 0; x < count; x += BATCH)
        if (inputs == 4)
            table_batch(to, from, x, 4, 4, table);
        else if (table.points <= SMALL_TABLE && to[3])
            small_table_batch(to, from, x, 4, table);
        else if (table.points <= SMALL_TABLE)
            small_table_batch(to, from, x, 3, table);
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
        v_gather_pairs(nodes, corners[corner].offsets + vector * HT_LANES32, indices + 2 * corner);
        const v_int weight = corners[corner].weights[vector];
        weights[corner] = v_or(weight, v_shl32(weight, 16));
    }
    UNROLLED (n, 8) {
        shares[n] = v_and(indices[n], v_set16(255));
        indices[n] = v_shr_u16(indices[n], 8);
    }
    const v_int times_255 = v_sub32(v_shl32(threshold, 8), threshold);
    const v_int limit = v_shr_u32(times_255, 16 - HT_UNIT_BITS);
    for (int step = (1 << bits) / 2; step; step /= 2) {
        const v_int trial = v_add16(index, v_set16(step));
        v_int share_below = v_zero();
        UNROLLED (corner, 4) {
            const v_int sum =
                v_add16(v_and(v_gt16(trial, indices[2 * corner]), shares[2 * corner]),
                        v_and(v_gt16(trial, indices[2 * corner + 1]), shares[2 * corner + 1]));
            share_below = v_add32(share_below, v_madd16(sum, weights[corner]));
        }
        index = v_select(v_gt32(share_below, limit), index, trial);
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

const ht_table_kernels HT_TIERED(ht_table_kernels) = {apply_table, choose_colours, find_values};

#endif
