/* What the files of the search share: the kernels, and the arithmetic of a move. */
#ifndef HT_SEARCH_KERNELS_H
#define HT_SEARCH_KERNELS_H

#include "search/search.h"

/* A kind of move, worked out for one search's planes and correlations. */
typedef struct ht_placed_move {
    size_t number; /* in ht_search.moves */
    int count;
    size_t offsets[HT_MOVE_CELLS]; /* of its cells from the anchor */
    /* The correlation of each cell with each earlier one, and half of that with itself. */
    float couplings[HT_SEARCH_AXES][HT_MOVE_CELLS][HT_MOVE_CELLS];
    float swap_costs[HT_SEARCH_AXES]; /* of a unit amount and its neighbour, in a field of 0 */
    /* A pair's own cost for a unit amount, and its coupling with the second pair. */
    float pair_costs[HT_SEARCH_AXES], pair_couplings[HT_SEARCH_AXES];
    float marked_cost; /* of this move with marked steps, in a marked field of 0 */
} ht_placed_move;

/* What a move adds to each of its cells. */
typedef struct ht_amounts {
    float of[HT_SEARCH_AXES][HT_MOVE_CELLS];
} ht_amounts;

/* One round dot that comes or goes: the coverage that it adds to each cell of the
 * patch, and what full coverage adds on each axis. */
typedef struct ht_toggle {
    const float *grays;
    float weights[HT_SEARCH_AXES];
} ht_toggle;

/* Bit n is set if the move at anchor `first + n` is below its limit, as things stand. `count` is at
 * most HT_SEARCH_RUN, in whole groups. A palette's rules are not looked at. */
typedef uint64_t ht_find_moves(const ht_search *, const ht_placed_move *, size_t first,
                               size_t count, const float *limits);

typedef struct ht_search_kernels {
    ht_find_moves *find_marked_steps, *find_steps, *find_swaps;
    ht_find_moves *find_changes; /* each alternative reads the next limit */
    /* The cost of some toggles in the patch whose top left is `corner`, and what they add to it. */
    float (*patch_cost)(const ht_search *, ptrdiff_t corner, const ht_toggle *, size_t count,
                        float amounts[][HT_PATCH_AREA]);
    /* Adds `amount` times a footprint. `field` points to its top left. */
    void (*stamp)(float *field, size_t pitch, const float *footprint, size_t reach, float amount);
    /* Adds `weight` times a symmetric filter, whose taps are `stride` apart, to whole groups. */
    void (*add_filtered)(float *sums, const float *from, size_t count, ptrdiff_t stride,
                         const float *taps, float weight);
    void (*overprint)(const ht_overprint *);
} ht_search_kernels;

HT_DECLARE_TIERS(ht_search_kernels, ht_search_kernels);

static inline const ht_search_kernels *ht_kernels_of(const ht_search *search) {
    return HT_PICK_TIER(ht_search_kernels, search->tier);
}

/* Makes the move at an anchor if it is allowed and below its limit, and says whether it did. */
typedef int ht_try_move(const ht_search *, const ht_placed_move *, size_t anchor,
                        const float *limits);

ht_try_move ht_try_marked_steps, ht_try_steps, ht_try_swap, ht_try_change;

/* If giving a move's cells these colours, as round dots, is below the limit: adds that to the
 * fields and the print, and returns 1. The cells are left to the caller. */
int ht_print_round_dots(const ht_search *, const ht_placed_move *, size_t anchor,
                        const uint8_t *colours, float scale, float limit);

static inline int ht_accepts(const ht_search *search, float cost, float scale, float limit) {
    const float least = search->least_change * scale;
    return cost < limit * scale && (cost > least || cost < -least);
}

/* Adds `amount` times a footprint to an axis's field. */
static inline void ht_stamp(const ht_search *search, size_t axis, ptrdiff_t anchor,
                            const float *footprint, float amount) {
    const size_t reach = search->axes[axis].reach;
    float *top_left = search->axes[axis].field + anchor - reach * (search->pitch + 1);
    ht_kernels_of(search)->stamp(top_left, search->pitch, footprint, reach, amount);
}

/* An ink's cells go to their other levels. That is a move only if they rise and fall by turns, so
 * that the ink's amount is kept. */
static inline int ht_read_steps(const ht_search *search, const ht_placed_move *move, size_t anchor,
                                ht_amounts *amounts) {
    for (size_t axis = 0; axis < search->axis_count; axis++)
        for (int n = 0; n < move->count; n++)
            amounts->of[axis][n] = search->axes[axis].steps[anchor + move->offsets[n]];
    int alternates = 1;
    for (int n = 1; n < move->count; n++)
        alternates &= amounts->of[0][n - 1] * amounts->of[0][n] < 0;
    return alternates;
}

/* A marked field at a move's cells, with alternate signs. */
static inline float ht_slope(const ht_search *search, const ht_placed_move *move, size_t anchor) {
    const float *field = search->axes[0].field + anchor;
    float slope = field[move->offsets[0]] - field[move->offsets[1]];
    if (move->count == 4)
        slope = slope + field[move->offsets[2]] - field[move->offsets[3]];
    return slope;
}

/* A palette's cells swap their colours in pairs. */
static inline void ht_read_swaps(const ht_search *search, const ht_placed_move *move, size_t anchor,
                                 ht_amounts *amounts) {
    for (size_t axis = 0; axis < search->axis_count; axis++) {
        const float *values = search->axes[axis].values + anchor;
        for (int n = 0; n < move->count; n++)
            amounts->of[axis][n] = values[move->offsets[n ^ 1]] - values[move->offsets[n]];
    }
}

/* Each cell changes in the field as the cells before it leave it. */
static inline float ht_move_cost(const ht_search *search, const ht_placed_move *move, size_t anchor,
                                 const ht_amounts *amounts) {
    float cost = 0;
    for (size_t axis = 0; axis < search->axis_count; axis++)
        for (int n = 0; n < move->count; n++) {
            float field = search->axes[axis].field[anchor + move->offsets[n]];
            for (int other = 0; other <= n; other++)
                field += move->couplings[axis][n][other] * amounts->of[axis][other];
            cost += amounts->of[axis][n] * field;
        }
    return cost;
}

static inline float ht_move_scale(const ht_search *search, const ht_placed_move *move,
                                  const ht_amounts *amounts) {
    float scale = 0;
    for (size_t axis = 0; axis < search->axis_count; axis++)
        scale += amounts->of[axis][0] * amounts->of[axis][0] * move->swap_costs[axis];
    return scale;
}

static inline float *ht_drifts_at(const ht_search *search, size_t cell) {
    const size_t across = (search->width + HT_DRIFT_TILE - 1) / HT_DRIFT_TILE;
    const size_t y = cell / search->pitch, x = cell % search->pitch;
    return search->drifts + 3 * (y / HT_DRIFT_TILE * across + x / HT_DRIFT_TILE);
}

static inline float ht_change_cost(const ht_search *search, size_t cell, const float *drifts,
                                   int alternative) {
    const ht_changes *changes = search->changes + search->cells[cell];
    float cost = changes->own_costs[alternative];
    for (size_t a = 0; a < 3; a++)
        cost += changes->amounts[a][alternative] * (search->axes[a].field[cell] + drifts[a]);
    return cost;
}

/* The sum of a patch, in the one order that every tier keeps to. */
static inline float ht_patch_sum(const float terms[HT_PATCH_AREA]) {
    float columns[HT_PATCH_SIDE];
    for (int x = 0; x < HT_PATCH_SIDE; x++)
        columns[x] = (terms[x] + terms[8 + x]) + (terms[4 + x] + terms[12 + x]);
    return (columns[0] + columns[2]) + (columns[1] + columns[3]);
}

#endif
