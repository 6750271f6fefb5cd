#include "masks/min_dot.h"

enum { ENOUGH_CELLS = 400, ENOUGH_PIXELS = 1 << 21 }; /* of a tile: either will do */

static size_t pixels_of(const ht_lattice *lattice) {
    return (size_t)lattice->height * lattice->width;
}

int ht_min_dot_fits(const ht_lattice *lattice, size_t min_dot) {
    return min_dot <= 1 || min_dot <= pixels_of(lattice) / ht_cells_of(lattice) / 3;
}

void ht_repeat_for_min_dot(ht_lattice *lattices, uint32_t count) {
    const size_t cells = ht_cells_of(lattices), pixels = pixels_of(lattices);
    uint32_t repeats[2] = {1, 1}; /* down and across */
    for (size_t tiles = 1; tiles * cells < ENOUGH_CELLS && tiles * pixels < ENOUGH_PIXELS;) {
        const int is_tall = repeats[0] * lattices->height > repeats[1] * lattices->width;
        repeats[is_tall]++;
        tiles = (size_t)repeats[0] * repeats[1];
    }
    for (ht_lattice *lattice = lattices; lattice < lattices + count; lattice++) {
        lattice->height *= repeats[0];
        lattice->width *= repeats[1];
        for (int wave = 0; wave < 2; wave++)
            for (int axis = 0; axis < 2; axis++)
                lattice->cycles[wave][axis] *= (int32_t)repeats[axis];
    }
}

uint32_t ht_tied_rank(const ht_lattice *lattice, size_t min_dot, uint32_t rank) {
    const size_t tied = ht_cells_of(lattice) * min_dot, last = pixels_of(lattice) - 1;
    if (rank < tied)
        return (uint32_t)(rank - rank % min_dot + min_dot / 2);
    const size_t from_solid = last - rank;
    if (from_solid < tied)
        return (uint32_t)(last - (from_solid - from_solid % min_dot + min_dot / 2));
    return rank;
}

enum state { FREE = 0, LISTED, PLACED };

/* Dots grow from paper up to half coverage, and holes from solid down to it. A pixel's "turn" is
 * its old rank, counted from that end. */
typedef struct growth {
    const ht_lattice *lattice;
    int of_holes;
    size_t turns;            /* how many pixels this half has */
    const uint32_t *ranks;   /* as they were */
    const uint32_t *by_rank; /* the pixel of each */
    uint8_t *states;         /* an enum state for each pixel */
    uint32_t *list;          /* the pixels that are LISTED, or are about to be placed */
    uint32_t *new_ranks;
    size_t placed, next_turn; /* every turn before `next_turn` is placed */
} growth;

static size_t from_own_end(const growth *g, size_t rank) {
    return g->of_holes ? pixels_of(g->lattice) - 1 - rank : rank;
}

static size_t turn_of(const growth *g, uint32_t pixel) { return from_own_end(g, g->ranks[pixel]); }

static uint32_t pixel_at(const growth *g, size_t turn) { return g->by_rank[from_own_end(g, turn)]; }

/* Above, below, left or right. The tile wraps round. */
static uint32_t neighbour(const growth *g, uint32_t pixel, int side) {
    const uint32_t height = g->lattice->height, width = g->lattice->width;
    const uint32_t y = pixel / width, x = pixel % width;
    if (side < 2)
        return (y + (side ? 1 : height - 1)) % height * width + x;
    return y * width + (x + (side == 3 ? 1 : width - 1)) % width;
}

static int is_free(const growth *g, uint32_t pixel) {
    return g->states[pixel] == FREE && turn_of(g, pixel) < g->turns;
}

static void place(growth *g, uint32_t pixel) {
    g->states[pixel] = PLACED;
    g->new_ranks[pixel] = (uint32_t)from_own_end(g, g->placed++);
}

static uint32_t first_unplaced(growth *g) {
    while (g->states[pixel_at(g, g->next_turn)] == PLACED)
        g->next_turn++;
    return pixel_at(g, g->next_turn);
}

/* Takes the pixel with the earliest turn off the list. */
static uint32_t take_earliest(const growth *g, size_t *listed) {
    size_t earliest = 0;
    for (size_t n = 1; n < *listed; n++)
        if (turn_of(g, g->list[n]) < turn_of(g, g->list[earliest]))
            earliest = n;
    const uint32_t pixel = g->list[earliest];
    g->list[earliest] = g->list[--*listed];
    return pixel;
}

/* It places exactly `size` pixels, even if a strange spot function leaves the dot no room. */
static void start_dot(growth *g, uint32_t seed, size_t size) {
    size_t listed = 0;
    if (is_free(g, seed))
        g->list[listed++] = seed;
    for (size_t n = 0; n < size; n++) {
        const uint32_t pixel = listed ? take_earliest(g, &listed) : first_unplaced(g);
        place(g, pixel);
        for (int side = 0; side < 4; side++) {
            const uint32_t beside = neighbour(g, pixel, side);
            if (is_free(g, beside)) {
                g->states[beside] = LISTED;
                g->list[listed++] = beside;
            }
        }
    }
    while (listed)
        g->states[g->list[--listed]] = FREE;
}

static int touches_a_dot(const growth *g, uint32_t pixel) {
    for (int side = 0; side < 4; side++) {
        const uint32_t beside = neighbour(g, pixel, side);
        if (g->states[beside] == PLACED && turn_of(g, beside) < g->turns)
            return 1;
    }
    return 0;
}

/* Places a pixel, and every waiting one that it joins to the dot. */
static void join(growth *g, uint32_t first) {
    size_t listed = 0;
    place(g, first);
    g->list[listed++] = first;
    while (listed) {
        const uint32_t pixel = g->list[--listed];
        for (int side = 0; side < 4; side++) {
            const uint32_t beside = neighbour(g, pixel, side);
            if (g->states[beside] == LISTED) {
                place(g, beside);
                g->list[listed++] = beside;
            }
        }
    }
}

/* A pixel that touches no dot when its turn comes would be a speck, so it waits. */
static void grow(growth *g, const uint32_t *seeds, size_t min_dot) {
    for (size_t cell = 0; cell < ht_cells_of(g->lattice); cell++)
        start_dot(g, seeds[cell], min_dot);
    for (size_t turn = 0; turn < g->turns; turn++) {
        const uint32_t pixel = pixel_at(g, turn);
        if (g->states[pixel] == FREE && touches_a_dot(g, pixel))
            join(g, pixel);
        else if (g->states[pixel] == FREE)
            g->states[pixel] = LISTED;
    }
    while (g->placed < g->turns)
        join(g, first_unplaced(g));
}

void ht_rank_whole_dots(const ht_lattice *lattice, size_t min_dot, const uint32_t *seeds,
                        ht_arena *arena, uint32_t *ranks) {
    const size_t pixels = pixels_of(lattice);
    uint32_t *old_ranks = ht_arena_take(arena, pixels, sizeof *old_ranks);
    uint32_t *by_rank = ht_arena_take(arena, pixels, sizeof *by_rank);
    uint32_t *list = ht_arena_take(arena, pixels, sizeof *list);
    uint8_t *states = ht_arena_take(arena, pixels, 1);
    if (!states)
        return;
    for (uint32_t pixel = 0; pixel < pixels; pixel++) {
        old_ranks[pixel] = ranks[pixel];
        by_rank[ranks[pixel]] = pixel;
    }
    for (int of_holes = 0; of_holes < 2; of_holes++) {
        growth half = {
            .lattice = lattice,
            .of_holes = of_holes,
            .turns = of_holes ? pixels - pixels / 2 : pixels / 2,
            .ranks = old_ranks,
            .by_rank = by_rank,
            .states = states,
            .list = list,
            .new_ranks = ranks,
        };
        grow(&half, seeds + (size_t)of_holes * ht_cells_of(lattice), min_dot);
    }
}
