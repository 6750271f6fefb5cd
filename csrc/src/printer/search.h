/* Direct binary search (Analoui and Allebach), with simulated annealing: toggle and swap dots while
 * that lowers the error that the eye sees.
 *
 * c_pp is the autocorrelation of the eye's blur, and the field c_pe is the error convolved with it.
 * A move's cost is read from the field, and a move that is made adds a footprint to the field.
 *
 * With a printer model a dot changes the gray of nine cells, by amounts that depend only on its
 * eight neighbours. So every table is indexed by that neighbourhood, bit n being the nth neighbour
 * in reading order; without a model there is one entry. Not part of the public interface. */
#ifndef HT_SEARCH_H
#define HT_SEARCH_H

#include "tier.h"

enum {
    HT_SEARCH_SIDE = 24,   /* of a footprint */
    HT_SEARCH_MIDDLE = 11, /* the row and column of a footprint's dot */
    HT_SEARCH_MARGIN = 16, /* around the page in every plane */
    HT_SEARCH_HEAT = 4096, /* each tile reads the heat from an offset below this */
    HT_SEARCH_TILE = 8     /* the side of a tile; one near which nothing changed is skipped */
};

enum { HT_SEARCH_CELLS = HT_SEARCH_TILE * HT_SEARCH_TILE };

/* Moves 0 to 7 swap with that neighbour, and 8 toggles. Without a model each pair is tried only
 * from its first cell in reading order, so only the moves from HT_FIRST_AHEAD on are used. */
enum { HT_FIRST_AHEAD = 4, HT_RIGHT = 4, HT_BELOW = 6, HT_TOGGLE = 8 };

/* Footprints and swaps are 0 in their last row, which is there to keep them square. */
enum { HT_SEARCH_ROWS = 2 * HT_SEARCH_MIDDLE + 1 };

/* A cell's state. The margin is HT_LOCKED. */
enum { HT_INKED = 1, HT_NO_TOGGLE = 2, HT_LOCKED = 4 };

typedef struct ht_search {
    ht_tier tier;
    size_t height, width, pitch; /* the pitch is whole tiles */
    int modelled;
    uint8_t *cells; /* [height + 2 margins][pitch], pointing at the page's first pixel */
    float *field;   /* likewise: c_pe, the error convolved with the eye's autocorrelation */
    uint8_t *awake; /* [tiles down + 2][tiles across + 2]: something changed nearby */
    const float *correlation; /* [side][side]: c_pp, which is symmetric, and 0 at the rim */
    const float *grays;       /* [neighbourhood][3][4]: what a dot adds, with a column of zeros */
    const float *footprints;  /* [neighbourhood][side][side]: that, convolved with c_pp */
    const float *swaps;       /* [4][side][side]: c_pp, less the same at each later neighbour */
    const float *own_costs;   /* [neighbourhood]: half of a dot's squared error alone */
    /* [HT_SEARCH_HEAT + 9 * HT_SEARCH_CELLS]: a move is made if it costs less than its entry here.
     * For annealing these are exponential random numbers times the temperature, which is the
     * Metropolis rule. For the last, downhill sweeps all are just below zero. */
    const float *heat;
    /* Without a model: look only at cells that can swap along their row or column. Those are most
     * of the moves that annealing makes, for under half of the work. */
    int quick;
} ht_search;

typedef struct ht_search_kernels {
    /* Adds `amount` times a footprint. `field` points to its top left. */
    void (*stamp)(float *field, size_t pitch, const float *footprint, float amount);
    /* Without a model: bit 8 y + x is set if that cell of the tile has a move as things stand.
     * Only rows from `top` up to `end` are looked at. */
    uint64_t (*find_movable)(const ht_search *, size_t first_cell, size_t top, size_t end);
    /* Likewise for the whole tile, and swaps with HT_RIGHT or HT_BELOW alone. Locks are ignored. */
    uint64_t (*find_straight)(const ht_search *, size_t first_cell);
    /* Adds HT_SEARCH_TILE errors, blurred along the row and up and down. `errors` can be read for
     * HT_SEARCH_MIDDLE more on either side. */
    void (*spread)(const ht_search *, float *field, const float *errors);
} ht_search_kernels;

HT_DECLARE_TIERS(ht_search_kernels, ht_search_kernels);

/* Adds `rows` rows of error, from row `top`, to the field. Each has HT_SEARCH_SIDE zeros before
 * it, and as many after. */
void ht_search_add_error(const ht_search *, const float *error, size_t error_pitch, size_t top,
                         size_t rows);

/* One sweep over those rows, which are whole tiles. Returns the number of moves. */
size_t ht_search_sweep(const ht_search *, size_t top, size_t rows);

/* The offset of neighbour n, from 0 to 7 in reading order. */
static inline ptrdiff_t ht_neighbour(int n, size_t pitch) {
    const int place = n + (n >= 4); /* in the 3x3 block, skipping its middle */
    return (place / 3 - 1) * (ptrdiff_t)pitch + place % 3 - 1;
}

/* A tile's heat: for each move, an entry for each cell in reading order. Tiles share one array, at
 * offsets from a Fibonacci hash of their position: the factor is 2^32 over the golden ratio. */
static inline const float *ht_heat_of_tile(const ht_search *search, size_t first_cell) {
    const uint32_t mixed = (uint32_t)(first_cell / HT_SEARCH_TILE) * 0x9E3779B1u;
    return search->heat + (mixed ^ mixed >> 15) * HT_SEARCH_TILE % HT_SEARCH_HEAT;
}

/* Without a model: what a swap with neighbour n costs besides the two cells' fields. */
static inline float ht_swap_cost(const ht_search *search, int n) {
    const float *middle = search->correlation + HT_SEARCH_MIDDLE * (HT_SEARCH_SIDE + 1);
    return *middle - middle[ht_neighbour(n, HT_SEARCH_SIDE)];
}

#endif
