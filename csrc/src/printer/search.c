#include "printer/search.h"

#include <string.h>

enum { SIDE = HT_SEARCH_SIDE, MIDDLE = HT_SEARCH_MIDDLE, TILE = HT_SEARCH_TILE };
enum { CELLS = HT_SEARCH_CELLS, TOGGLE = HT_TOGGLE, NO_MOVE }; /* 0 to 7 swap with a neighbour */
enum { RECHECKED_ROWS = 4 }; /* after a move: see sweep_plain_tile */
enum { GRAYS = 3 * 4 };      /* floats for each neighbourhood in ht_search.grays */

/* Whether the other cell is unlocked, and of the opposite colour. */
static int can_swap(uint8_t here, uint8_t there) {
    return (there & (HT_INKED | HT_LOCKED)) == (~here & HT_INKED);
}

/* Without a printer model: the move whose cost is furthest below its heat, or NO_MOVE. A cost is
 * half of the change in squared error. Which move wins is unpredictable, so this is written without
 * branches. */
static int best_plain_move(const ht_search *search, size_t cell, const float *heat) {
    const uint8_t *here = search->cells + cell;
    const float *field = search->field + cell;
    const float sign = (float)(1 - 2 * (*here & HT_INKED)); /* 1 adds a dot, and -1 removes it */
    if (*here & HT_LOCKED)
        return NO_MOVE;
    float least = 0;
    int best = NO_MOVE;
    for (int move = HT_FIRST_AHEAD; move <= TOGGLE; move++) {
        const ptrdiff_t step = move < TOGGLE ? ht_neighbour(move, search->pitch) : 0;
        const int allowed = move < TOGGLE ? can_swap(*here, here[step]) : !(*here & HT_NO_TOGGLE);
        const float change = move < TOGGLE
                                 ? sign * (*field - field[step]) + ht_swap_cost(search, move)
                                 : sign * *field + *search->own_costs;
        const float cost = (change - heat[move * CELLS]) * (float)allowed;
        best += (move - best) * (cost < least);
        least = cost < least ? cost : least;
    }
    return best;
}

/* Bit n is set if neighbour n has a dot. */
static unsigned neighbourhood(const ht_search *search, const uint8_t *cell) {
    unsigned code = 0;
    for (int n = 0; n < 8; n++)
        code |= (unsigned)(cell[ht_neighbour(n, search->pitch)] & HT_INKED) << n;
    return code;
}

/* The dot product of a dot's grays with the field under them. The four columns are summed side by
 * side, which the compiler does in one vector. */
HT_INLINE float weigh(const float *grays, const float *field, size_t pitch) {
    float sums[4];
    for (size_t n = 0; n < 4; n++)
        sums[n] = grays[n] * field[n] + grays[4 + n] * field[pitch + n] +
                  grays[8 + n] * field[2 * pitch + n];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* With a printer model. A swap costs this cell's toggle, plus the neighbour's toggle in the field
 * as the first would leave it. */
static int best_modelled_move(const ht_search *search, size_t cell, const float *heat) {
    const uint8_t *here = search->cells + cell;
    if (*here & HT_LOCKED)
        return NO_MOVE;
    const size_t pitch = search->pitch;
    const unsigned code = neighbourhood(search, here);
    const float *field = search->field + cell - pitch - 1; /* the top left of the 3x3 block */
    const float sign = *here & HT_INKED ? -1.0f : 1.0f;
    const float toggle =
        sign * weigh(search->grays + GRAYS * code, field, pitch) + search->own_costs[code];
    const int toggles = toggle < heat[TOGGLE * CELLS] && !(*here & HT_NO_TOGGLE);
    float least = toggles ? toggle - heat[TOGGLE * CELLS] : 0;
    int move = toggles ? TOGGLE : NO_MOVE;
    /* Each pair is tried once, from its dot. */
    for (unsigned holes = *here & HT_INKED ? ~code & 255 : 0; holes; holes &= holes - 1) {
        const int n = (int)ht_lowest_bit(holes);
        const ptrdiff_t step = ht_neighbour(n, pitch);
        /* This cell is neighbour 7 - n of the other, and has lost its dot by then. */
        const unsigned this_dot = 1u << 7 >> n;
        const unsigned other = neighbourhood(search, here + step) ^ this_dot;
        const float *grays = search->grays + GRAYS * other;
        /* What the removed dot had added to the field, at the same 3x3 block as `field`. */
        const float *removed = search->footprints + code * SIDE * SIDE + (MIDDLE - 1) * (SIDE + 1);
        const float cost = toggle + search->own_costs[other] + weigh(grays, field + step, pitch) -
                           weigh(grays, removed + ht_neighbour(n, SIDE), SIDE) - heat[n * CELLS];
        if (cost < least && can_swap(*here, here[step])) {
            least = cost;
            move = n;
        }
    }
    return move;
}

static void stamp_at(const ht_search *search, size_t cell, const float *footprint, float amount) {
    HT_PICK_TIER(ht_search_kernels, search->tier)
        ->stamp(search->field + cell - MIDDLE * (search->pitch + 1), search->pitch, footprint,
                amount);
}

static void toggle(const ht_search *search, ptrdiff_t cell) {
    const unsigned code = search->modelled ? neighbourhood(search, search->cells + cell) : 0;
    search->cells[cell] ^= HT_INKED;
    stamp_at(search, (size_t)cell, search->footprints + code * SIDE * SIDE,
             search->cells[cell] & HT_INKED ? 1.0f : -1.0f);
}

void ht_search_add_error(const ht_search *search, const float *error, size_t error_pitch,
                         size_t top, size_t rows) {
    const ht_search_kernels *kernels = HT_PICK_TIER(ht_search_kernels, search->tier);
    /* A modelled dot reads the field just beyond the page, so each side gets a tile more. */
    for (size_t y = 0; y < rows; y++)
        for (ptrdiff_t x = -TILE; x <= (ptrdiff_t)search->width; x += TILE)
            kernels->spread(search, search->field + (top + y) * search->pitch + x,
                            error + y * error_pitch + x);
}

static void make_plain_move(const ht_search *search, size_t cell, int move) {
    uint8_t *here = search->cells + cell;
    *here ^= HT_INKED;
    const float *footprint = search->footprints;
    if (move != TOGGLE) {
        here[ht_neighbour(move, search->pitch)] ^= HT_INKED;
        footprint = search->swaps + (move - HT_FIRST_AHEAD) * SIDE * SIDE;
    }
    stamp_at(search, cell, footprint, (float)(2 * (*here & HT_INKED) - 1));
}

/* After a move, the cells that follow it are checked again, for every kind of move. An uphill move
 * only helps if its neighbours adapt to it at once: otherwise the next sweep undoes it. */
static size_t sweep_plain_tile(const ht_search *search, size_t first) {
    const ht_search_kernels *kernels = HT_PICK_TIER(ht_search_kernels, search->tier);
    const float *heat = ht_heat_of_tile(search, first);
    size_t moves = 0;
    uint64_t movable = search->quick ? kernels->find_straight(search, first)
                                     : kernels->find_movable(search, first, 0, TILE);
    while (movable) {
        const size_t place = ht_pop_bit(&movable), row = place / TILE;
        const size_t cell = first + row * search->pitch + place % TILE;
        const int move = best_plain_move(search, cell, heat + place);
        if (move == NO_MOVE)
            continue;
        make_plain_move(search, cell, move);
        moves++;
        const size_t end = row + RECHECKED_ROWS < TILE ? row + RECHECKED_ROWS : TILE;
        const uint64_t later_cells = ~(uint64_t)1 << place;
        movable |= kernels->find_movable(search, first, row, end) & later_cells;
    }
    return moves;
}

static size_t sweep_modelled_tile(const ht_search *search, size_t first) {
    size_t moves = 0;
    for (size_t place = 0; place < CELLS; place++) {
        const size_t cell = first + place / TILE * search->pitch + place % TILE;
        const int move = best_modelled_move(search, cell, ht_heat_of_tile(search, first) + place);
        if (move == NO_MOVE)
            continue;
        toggle(search, (ptrdiff_t)cell);
        if (move != TOGGLE)
            toggle(search, (ptrdiff_t)cell + ht_neighbour(move, search->pitch));
        moves++;
    }
    return moves;
}

size_t ht_search_sweep(const ht_search *search, size_t top, size_t rows) {
    const size_t across = (search->width + TILE - 1) / TILE + 2;
    size_t moves = 0;
    for (size_t y = top; y < top + rows; y += TILE)
        for (size_t x = 0; x < search->width; x += TILE) {
            /* The top left of the 3x3 tiles around this one, which a move here wakes. */
            uint8_t *around = search->awake + y / TILE * across + x / TILE;
            uint8_t *awake = around + across + 1;
            if (!*awake)
                continue;
            *awake = 0;
            const size_t first = y * search->pitch + x;
            const size_t made = search->modelled ? sweep_modelled_tile(search, first)
                                                 : sweep_plain_tile(search, first);
            for (size_t row = 0; row < 3 && made; row++)
                memset(around + row * across, 1, 3);
            moves += made;
        }
    return moves;
}

static void stamp(float *field, size_t pitch, const float *footprint, float amount) {
    for (size_t y = 0; y < HT_SEARCH_ROWS; y++)
        for (size_t x = 0; x < SIDE; x++)
            field[y * pitch + x] += amount * footprint[y * SIDE + x];
}

static uint64_t find_movable(const ht_search *search, size_t first, size_t top, size_t end) {
    const float *heat = ht_heat_of_tile(search, first);
    uint64_t found = 0;
    for (size_t place = top * TILE; place < end * TILE; place++) {
        const size_t cell = first + place / TILE * search->pitch + place % TILE;
        found |= (uint64_t)(best_plain_move(search, cell, heat + place) != NO_MOVE) << place;
    }
    return found;
}

static uint64_t find_straight(const ht_search *search, size_t first) {
    const float *heat = ht_heat_of_tile(search, first), cost = ht_swap_cost(search, HT_RIGHT);
    uint64_t found = 0;
    for (size_t place = 0; place < CELLS; place++)
        for (int move = HT_RIGHT; move <= HT_BELOW; move += HT_BELOW - HT_RIGHT) {
            const size_t cell = first + place / TILE * search->pitch + place % TILE;
            const size_t other = cell + (move == HT_RIGHT ? 1 : search->pitch);
            const int differ = (search->cells[cell] ^ search->cells[other]) & HT_INKED;
            const float sign = search->cells[cell] & HT_INKED ? -1.0f : 1.0f;
            const float change = sign * (search->field[cell] - search->field[other]) + cost;
            if (differ && change < heat[move * CELLS + place])
                found |= (uint64_t)1 << place;
        }
    return found;
}

static void spread(const ht_search *search, float *field, const float *errors) {
    for (ptrdiff_t dy = 0; dy < MIDDLE; dy++) {
        const float *weights = search->correlation + (MIDDLE + dy) * SIDE + MIDDLE;
        for (ptrdiff_t x = 0; x < TILE; x++) {
            float sum = errors[x] * weights[0];
            for (ptrdiff_t dx = 1; dx < MIDDLE; dx++)
                sum += (errors[x - dx] + errors[x + dx]) * weights[dx];
            field[x + dy * (ptrdiff_t)search->pitch] += sum;
            if (dy)
                field[x - dy * (ptrdiff_t)search->pitch] += sum;
        }
    }
}

const ht_search_kernels ht_search_kernels_scalar = {stamp, find_movable, find_straight, spread};
