/* A sweep over a block: a kernel finds the moves that look good, and each is then tried in turn. */
#include <string.h>

#include "search/kernels.h"

enum { REACH = HT_SEARCH_REACH };
enum { ROWS_A_CHANGE = 3 }; /* changes take long to find, and few are made */

static float correlation_at(const ht_search_axis *axis, int rows, int columns) {
    const int reach = (int)axis->reach;
    return axis->correlation[(reach + rows) * HT_FOOTPRINT_COLUMNS + reach + columns];
}

static ht_placed_move place_move(const ht_search *search, size_t number) {
    const ht_move *move = search->moves + number;
    const float share = search->dot_grays ? HT_ROUND_OPTIMISM : 1;
    ht_placed_move placed = {.number = number, .count = move->count};
    for (int n = 0; n < move->count; n++)
        placed.offsets[n] = (size_t)move->rows[n] * search->pitch + (size_t)move->columns[n];
    for (size_t a = 0; a < search->axis_count; a++) {
        const ht_search_axis *axis = search->axes + a;
        placed.swap_costs[a] = correlation_at(axis, 0, 0) - correlation_at(axis, 0, 1);
        for (int n = 0; n < move->count; n++) {
            placed.couplings[a][n][n] = share * correlation_at(axis, 0, 0) / 2;
            for (int other = 0; other < n; other++)
                placed.couplings[a][n][other] =
                    share * correlation_at(axis, move->rows[n] - move->rows[other],
                                           move->columns[n] - move->columns[other]);
        }
        float (*couplings)[HT_MOVE_CELLS] = placed.couplings[a];
        placed.pair_costs[a] = 2 * couplings[0][0] - couplings[1][0];
        placed.pair_couplings[a] =
            (couplings[2][0] + couplings[3][1]) - (couplings[2][1] + couplings[3][0]);
    }
    placed.marked_cost = placed.pair_costs[0] + 2 * search->mark;
    if (move->count == 4)
        placed.marked_cost = 2 * placed.marked_cost + placed.pair_couplings[0];
    return placed;
}

/* How one kind of move is found and tried. */
typedef struct procedure {
    ht_find_moves *find;
    ht_try_move *try_move;
} procedure;

static procedure procedure_for(const ht_search *search, const ht_placed_move *move) {
    const ht_search_kernels *kernels = ht_kernels_of(search);
    if (search->rules && move->count == 1)
        return (procedure){kernels->find_changes, ht_try_change};
    if (search->rules)
        return (procedure){kernels->find_swaps, ht_try_swap};
    if (search->mark > 0)
        return (procedure){kernels->find_marked_steps, ht_try_marked_steps};
    return (procedure){kernels->find_steps, ht_try_steps};
}

static size_t sweep_row(const ht_search *search, const ht_placed_move *move, size_t y,
                        const float *limits) {
    const procedure how = procedure_for(search, move);
    const size_t width = (search->width + HT_SEARCH_GROUP - 1) / HT_SEARCH_GROUP * HT_SEARCH_GROUP;
    size_t made = 0;
    for (size_t x = 0; x < width; x += HT_SEARCH_RUN) {
        const size_t first = y * search->pitch + x;
        const size_t count = width - x < HT_SEARCH_RUN ? width - x : HT_SEARCH_RUN;
        uint64_t found = how.find(search, move, first, count, limits + x);
        while (found) {
            const size_t n = ht_pop_bit(&found);
            made += (size_t)how.try_move(search, move, first + n, limits + x + n);
        }
    }
    return made;
}

size_t ht_search_sweep(const ht_search *search, uint32_t seed) {
    ht_placed_move moves[HT_SEARCH_MOVES];
    for (size_t number = 0; number < search->move_count; number++)
        moves[number] = place_move(search, number);
    size_t made = 0;
    for (size_t y = 0; y < search->height; y++)
        for (size_t number = 0; number < search->move_count; number++) {
            seed = seed * 1664525u + 1013904223u; /* the generator of Numerical Recipes */
            if (moves[number].count == 1 && (seed >> 8) % ROWS_A_CHANGE)
                continue;
            const size_t offset = (seed >> 16) % HT_SEARCH_LIMITS;
            made += sweep_row(search, moves + number, y, search->limits + offset);
        }
    return made;
}

void ht_search_add_error(ht_tier tier, size_t height, size_t pitch, float *field,
                         const float *errors, float *scratch, const float taps[REACH + 1],
                         float weight) {
    enum { AROUND = 2 }; /* rows that a move at the block's edge reads */
    const ht_search_kernels *kernels = HT_PICK_TIER(ht_search_kernels, tier);
    /* Whole rows are filtered as one long one. Near its ends a row then reads the next, but no move
     * reads the field there. */
    const size_t before = AROUND * pitch + HT_SEARCH_MARGIN, count = (height + 2 * AROUND) * pitch;
    const size_t beyond = REACH * pitch;
    memset(scratch - before - beyond, 0, (count + 2 * beyond) * sizeof *scratch);
    kernels->add_filtered(scratch - before - beyond, errors - before - beyond, count + 2 * beyond,
                          1, taps, 1);
    kernels->add_filtered(field - before, scratch - before, count, (ptrdiff_t)pitch, taps, weight);
}

void ht_search_overprint(ht_tier tier, const ht_overprint *overprint) {
    HT_PICK_TIER(ht_search_kernels, tier)->overprint(overprint);
}
