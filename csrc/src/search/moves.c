/* Trying one move, of an ink's levels or a palette's colours. */
#include "search/kernels.h"

static void stamp_amounts(const ht_search *search, const ht_placed_move *move, size_t anchor,
                          const ht_amounts *all_amounts) {
    for (size_t a = 0; a < search->axis_count; a++) {
        const ht_search_axis *axis = search->axes + a;
        const float *amounts = all_amounts->of[a];
        int is_balanced = 1; /* which is usual, and takes one stamp for all of the cells */
        for (int n = 1; n < move->count; n++)
            is_balanced &= amounts[n] == -amounts[n - 1];
        if (is_balanced && amounts[0] != 0)
            ht_stamp(search, a, (ptrdiff_t)anchor,
                     axis->footprints + move->number * HT_FOOTPRINT_AREA, amounts[0]);
        for (int n = 0; n < move->count && !is_balanced; n++)
            if (amounts[n] != 0)
                ht_stamp(search, a, (ptrdiff_t)(anchor + move->offsets[n]), axis->correlation,
                         amounts[n]);
    }
}

/* If a move is below its limit: adds it to the fields and the print, and returns 1. */
static int print_move(const ht_search *search, const ht_placed_move *move, size_t anchor,
                      const ht_amounts *amounts, const uint8_t *colours, float limit) {
    const float scale = ht_move_scale(search, move, amounts);
    if (search->dot_grays)
        return ht_print_round_dots(search, move, anchor, colours, scale, limit);
    if (!ht_accepts(search, ht_move_cost(search, move, anchor, amounts), scale, limit))
        return 0;
    stamp_amounts(search, move, anchor, amounts);
    for (size_t a = 0; a < search->axis_count; a++)
        for (int n = 0; n < move->count && search->axes[a].printed; n++)
            search->axes[a].printed[anchor + move->offsets[n]] += amounts->of[a][n];
    return 1;
}

static void read_swapped_colours(const ht_search *search, const ht_placed_move *move, size_t anchor,
                                 uint8_t *colours) {
    for (int n = 0; n < move->count; n++)
        colours[n] = search->cells[anchor + move->offsets[n ^ 1]];
}

int ht_try_steps(const ht_search *search, const ht_placed_move *move, size_t anchor,
                 const float *limits) {
    ht_amounts amounts = {0};
    uint8_t colours[HT_MOVE_CELLS] = {0};
    if (search->cells)
        read_swapped_colours(search, move, anchor, colours);
    if (!ht_read_steps(search, move, anchor, &amounts) ||
        !print_move(search, move, anchor, &amounts, colours, *limits))
        return 0;
    for (int n = 0; n < move->count; n++) {
        const size_t cell = anchor + move->offsets[n];
        for (size_t a = 0; a < search->axis_count; a++)
            search->axes[a].steps[cell] *= -1;
        if (search->cells)
            search->cells[cell] = colours[n];
    }
    return 1;
}

int ht_try_marked_steps(const ht_search *search, const ht_placed_move *move, size_t anchor,
                        const float *limits) {
    const ht_search_axis *axis = search->axes;
    ht_amounts amounts = {0};
    if (!ht_read_steps(search, move, anchor, &amounts))
        return 0;
    const float *steps = amounts.of[0];
    const float cost = steps[0] * ht_slope(search, move, anchor) + move->marked_cost;
    if (!ht_accepts(search, cost, move->swap_costs[0], *limits))
        return 0;
    stamp_amounts(search, move, anchor, &amounts);
    for (int n = 0; n < move->count; n++) {
        axis->steps[anchor + move->offsets[n]] = -steps[n];
        axis->field[anchor + move->offsets[n]] += 2 * search->mark * steps[n];
    }
    return 1;
}

static void paint(const ht_search *search, size_t cell, uint8_t colour) {
    search->cells[cell] = colour;
    for (size_t a = 0; a < search->axis_count; a++)
        search->axes[a].values[cell] = search->colours[colour * search->axis_count + a];
}

static int may_hold(const ht_search *search, size_t cell, uint8_t colour) {
    return !(search->rules[cell] & search->forbidden_by[colour]);
}

int ht_try_swap(const ht_search *search, const ht_placed_move *move, size_t anchor,
                const float *limits) {
    uint8_t colours[HT_MOVE_CELLS];
    read_swapped_colours(search, move, anchor, colours);
    for (int n = 0; n < move->count; n++)
        if (!may_hold(search, anchor + move->offsets[n], colours[n]))
            return 0;
    ht_amounts amounts = {0};
    ht_read_swaps(search, move, anchor, &amounts);
    if (!print_move(search, move, anchor, &amounts, colours, *limits))
        return 0;
    for (int n = 0; n < move->count; n++)
        paint(search, anchor + move->offsets[n], colours[n]);
    return 1;
}

/* Whether no other cell within two rows and columns has its colour. */
static int is_lone(const ht_search *search, size_t cell) {
    enum { NEAR = 2 };
    const uint8_t *middle = search->cells + cell;
    int alike = 0;
    for (ptrdiff_t y = -NEAR; y <= NEAR; y++)
        for (ptrdiff_t x = -NEAR; x <= NEAR; x++)
            alike += middle[y * (ptrdiff_t)search->pitch + x] == *middle;
    return alike == 1;
}

static float squared_distance(const ht_search *search, size_t colour, size_t other) {
    float sum = 0;
    for (size_t a = 0; a < search->axis_count; a++) {
        const float difference = search->colours[colour * search->axis_count + a] -
                                 search->colours[other * search->axis_count + a];
        sum += difference * difference;
    }
    return sum;
}

/* A lone dot adds more error than it takes away, so the search would wipe out pale tones and thin
 * rules. It may only change to a colour that is more like its own than like the one beside it. */
static int may_change(const ht_search *search, size_t cell, uint8_t colour) {
    const uint8_t own = search->cells[cell], beside = search->cells[cell + 1];
    if (colour == own || !may_hold(search, cell, colour))
        return 0;
    return squared_distance(search, colour, own) < squared_distance(search, colour, beside) ||
           !is_lone(search, cell);
}

int ht_try_change(const ht_search *search, const ht_placed_move *move, size_t cell,
                  const float *limits) {
    (void)move;
    const uint8_t own = search->cells[cell];
    const ht_changes *changes = search->changes + own;
    float *drifts = ht_drifts_at(search, cell);
    for (int n = 0; n < HT_ALTERNATIVES; n++) {
        const uint8_t colour = search->alternatives[own * HT_ALTERNATIVES + n];
        const float cost = ht_change_cost(search, cell, drifts, n);
        if (!ht_accepts(search, cost, changes->scales[n], limits[n]) ||
            !may_change(search, cell, colour))
            continue;
        for (size_t a = 0; a < 3; a++) {
            const float amount = changes->amounts[a][n];
            ht_stamp(search, a, (ptrdiff_t)cell, search->axes[a].correlation, amount);
            drifts[a] += search->drift_weights[a] * amount;
        }
        paint(search, cell, colour);
        return 1;
    }
    return 0;
}
