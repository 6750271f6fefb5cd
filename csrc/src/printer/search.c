#include "printer/search.h"

#include <string.h>

enum { SIDE = HT_SEARCH_SIDE, MIDDLE = HT_SEARCH_MIDDLE, TILE = HT_SEARCH_TILE };
enum { TOGGLE = 8, NO_MOVE }; /* 0 to 7 swap with that neighbour */

static int can_swap(uint8_t here, uint8_t there) {
    return ((here ^ there) & HT_INKED) && !(there & HT_LOCKED);
}

/* Costs are half of the change in squared error. */
static int best_plain_move(const ht_search *search, size_t cell) {
    const uint8_t *here = search->cells + cell;
    const float *field = search->field + cell, sign = *here & HT_INKED ? -1.0f : 1.0f;
    const float *heat = ht_heat_at(search, cell);
    float least = 0;
    int move = NO_MOVE;
    for (int n = HT_FIRST_AHEAD; n <= TOGGLE && !(*here & HT_LOCKED); n++) {
        const ptrdiff_t step = n < TOGGLE ? ht_neighbour(n, search->pitch) : 0;
        const float cost = (n < TOGGLE ? sign * (*field - field[step]) + ht_swap_cost(search, n)
                                       : sign * *field + *search->own_costs) -
                           heat[n * TILE];
        if (cost < least && (n < TOGGLE ? can_swap(*here, here[step]) : !(*here & HT_NO_TOGGLE))) {
            least = cost;
            move = n;
        }
    }
    return move;
}

static unsigned neighbourhood(const ht_search *search, const uint8_t *cell) {
    unsigned code = 0;
    for (int n = 0; n < 8; n++)
        code |= (unsigned)(cell[ht_neighbour(n, search->pitch)] & HT_INKED) << n;
    return code;
}

/* Four sums side by side, which the compiler keeps in one vector. */
HT_INLINE float weigh(const float *grays, const float *field, size_t pitch) {
    float sums[4];
    for (size_t n = 0; n < 4; n++)
        sums[n] = grays[n] * field[n] + grays[4 + n] * field[pitch + n] +
                  grays[8 + n] * field[2 * pitch + n];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* A swap is this cell's toggle, then the neighbour's in the field that the first leaves. */
static int best_modelled_move(const ht_search *search, size_t cell) {
    const uint8_t *here = search->cells + cell;
    if (*here & HT_LOCKED)
        return NO_MOVE;
    const size_t pitch = search->pitch;
    const unsigned code = neighbourhood(search, here);
    const float *field = search->field + cell - pitch - 1, sign = *here & HT_INKED ? -1.0f : 1.0f;
    const float toggle =
        sign * weigh(search->grays + 12 * code, field, pitch) + search->own_costs[code];
    const float *heat = ht_heat_at(search, cell);
    const int toggles = toggle < heat[TOGGLE * TILE] && !(*here & HT_NO_TOGGLE);
    float least = toggles ? toggle - heat[TOGGLE * TILE] : 0;
    int move = toggles ? TOGGLE : NO_MOVE;
    /* Each pair is tried once, from its dot. */
    for (unsigned holes = *here & HT_INKED ? ~code & 255 : 0; holes; holes &= holes - 1) {
        const int n = __builtin_ctz(holes);
        const ptrdiff_t step = ht_neighbour(n, pitch);
        const unsigned other = neighbourhood(search, here + step) ^ 128u >> n;
        const float *grays = search->grays + 12 * other;
        const float *lifted = search->footprints + code * SIDE * SIDE + (MIDDLE - 1) * (SIDE + 1);
        const float cost = toggle + search->own_costs[other] + weigh(grays, field + step, pitch) -
                           weigh(grays, lifted + ht_neighbour(n, SIDE), SIDE) - heat[n * TILE];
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

void ht_search_add_error(const ht_search *search, const float *error, size_t top, size_t rows) {
    for (size_t y = top; y < top + rows; y++)
        for (size_t x = 0; x < search->width; x++, error++)
            if (*error != 0)
                stamp_at(search, y * search->pitch + x, search->correlation, *error);
}

static size_t sweep_tile(const ht_search *search, size_t top, size_t left) {
    const ht_search_kernels *kernels = HT_PICK_TIER(ht_search_kernels, search->tier);
    size_t moves = 0;
    for (size_t y = top; y < top + TILE; y++) {
        const size_t first = y * search->pitch + left;
        for (size_t x = 0; x < TILE; x++) {
            if (!search->modelled && (x = kernels->first_movable(search, first, x)) == TILE)
                break;
            const int move =
                (search->modelled ? best_modelled_move : best_plain_move)(search, first + x);
            if (move == NO_MOVE)
                continue;
            toggle(search, (ptrdiff_t)(first + x));
            if (move != TOGGLE)
                toggle(search, (ptrdiff_t)(first + x) + ht_neighbour(move, search->pitch));
            moves++;
        }
    }
    return moves;
}

size_t ht_search_sweep(const ht_search *search, size_t top, size_t rows) {
    const size_t across = (search->width + TILE - 1) / TILE + 2;
    size_t moves = 0;
    for (size_t y = top; y < top + rows; y += TILE)
        for (size_t x = 0; x < search->width; x += TILE) {
            uint8_t *around = search->awake + y / TILE * across + x / TILE;
            if (!around[across + 1])
                continue;
            around[across + 1] = 0;
            const size_t made = sweep_tile(search, y, x);
            for (size_t row = 0; row < 3 && made; row++)
                memset(around + row * across, 1, 3);
            moves += made;
        }
    return moves;
}

static void stamp(float *field, size_t pitch, const float *footprint, float amount) {
    for (size_t y = 0; y < SIDE; y++)
        for (size_t x = 0; x < SIDE; x++)
            field[y * pitch + x] += amount * footprint[y * SIDE + x];
}

static size_t first_movable(const ht_search *search, size_t cell, size_t from) {
    while (from < TILE && best_plain_move(search, cell + from) == NO_MOVE)
        from++;
    return from;
}

const ht_search_kernels ht_search_kernels_scalar = {stamp, first_movable};
