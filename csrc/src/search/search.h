/* Direct binary search (Analoui and Allebach), with simulated annealing: move dots while that
 * lowers the error that the eye sees. This is the search of one block of a page.
 *
 * The error has one or more axes, such as an ink's coverage, or luminance and two opponent colours.
 * Each has a correlation, c_pp in the literature, which is the autocorrelation of the eye's blur on
 * that axis; and a field, c_pe, which is the error convolved with that. A move's cost is read from
 * the fields, and a move that is made adds its footprint to them. A cost is half of the change in
 * squared error. Not part of the public interface. */
#ifndef HT_SEARCH_H
#define HT_SEARCH_H

#include "tier.h"

enum {
    HT_SEARCH_REACH = 10,    /* of a correlation, in rows or columns */
    HT_SEARCH_MARGIN = 16,   /* around the block, in every plane */
    HT_SEARCH_AXES = 4,      /* the most: an ink's own coverage, and three of colour */
    HT_SEARCH_MOVES = 16,    /* the most kinds of move in a sweep */
    HT_SEARCH_LIMITS = 2048, /* each row reads the limits from an offset below this */
    HT_SEARCH_GROUP = 8,     /* pitches are multiples of this, which every tier's vectors divide */
    HT_SEARCH_RUN = 64       /* the cells that a kernel looks at in one call */
};

/* A footprint holds the correlations of cells in a square of three, and its rows are whole groups.
 * The square's top left is at the row and column of the axis's reach. With the short reach, moves
 * must lie in a square of two, and only the footprint's top left part is read. */
enum { HT_FOOTPRINT_ROWS = 2 * HT_SEARCH_REACH + 3, HT_FOOTPRINT_COLUMNS = 24 };
enum { HT_SHORT_REACH = 7, HT_SHORT_SIDE = 2 * HT_SHORT_REACH + 2 };
enum { HT_FOOTPRINT_AREA = HT_FOOTPRINT_ROWS * HT_FOOTPRINT_COLUMNS };

/* A move of round dots lies in a square of two, and its ink in the patch around that. */
enum { HT_PATCH_SIDE = 4, HT_PATCH_AREA = HT_PATCH_SIDE * HT_PATCH_SIDE };

enum { HT_ROUND_COLOURS = 16 };

/* The true cost of a move of round dots takes long to find. So it is only found where square dots
 * would gain, if their cost in a field of 0 were this share of what it is. That passes over two
 * thirds of the moves, and leaves 1% more error. */
#define HT_ROUND_OPTIMISM 0.4f

enum { HT_MOVE_CELLS = 4 };
enum { HT_DRIFT_TILE = 32 };                /* see ht_search.drifts; it divides a run */
enum { HT_ALTERNATIVES = HT_SEARCH_GROUP }; /* the colours that each colour can change to */

/* Flags that keep colours from a cell. Every cell of the margin is locked. */
enum { HT_LOCKED = 1, HT_ONLY_GRAYS = 2 };

/* One cell that changes its colour, two that swap, or two such pairs. The second pair swaps the
 * opposite way, so it hides most of the first's error: together they pass where neither could. */
typedef struct ht_move {
    int32_t count;
    int32_t rows[HT_MOVE_CELLS], columns[HT_MOVE_CELLS]; /* 0 to 2, from the move's anchor */
} ht_move;

/* Each plane points at the block's first cell. */
typedef struct ht_search_axis {
    float *field;
    /* An ink has steps: what each cell would add by going to its other level, or 0 if it is locked.
     * A palette has values instead: each cell's colour. */
    float *steps, *values;
    float *printed;       /* NULL, or the print, which is kept up to date */
    const float *factors; /* for round dots: how much of a change in coverage shows at each cell */
    size_t reach;         /* HT_SEARCH_REACH or HT_SHORT_REACH */
    const float *correlation; /* a footprint of one cell */
    const float *footprints;  /* for each move: its cells' correlations, with alternate signs */
    const float *couplings;   /* [patch][patch]: half of the correlation between two cells */
} ht_search_axis;

/* The changes that a cell of one colour can make. Spare ones lead to the colour itself. */
typedef struct ht_changes {
    float amounts[3][HT_ALTERNATIVES]; /* on each axis */
    float own_costs[HT_ALTERNATIVES];  /* in a field of 0, with no drift */
    float scales[HT_ALTERNATIVES];     /* see ht_search.limits */
} ht_changes;

typedef struct ht_search {
    ht_tier tier;
    size_t height, width, pitch;
    size_t axis_count; /* 1 or 4 for an ink, whose coverage comes first; 3 for a palette */
    ht_search_axis axes[HT_SEARCH_AXES];
    size_t move_count;
    const ht_move *moves;
    /* Above 0 only for one axis whose steps are all 1, -1 or 0. So much times each cell's step has
     * then been taken off its field. A move's cells rise and fall by turns, so their marks add up
     * in full only where there is a move, and the field alone tells where to look. */
    float mark;

    /* [HT_SEARCH_LIMITS + pitch + HT_SEARCH_RUN]: a move is made if its cost is below an entry
     * times its scale. The scale is what a swap of such dots with their neighbours costs in a field
     * of 0. Exponential random numbers times a temperature make this the Metropolis rule. */
    const float *limits;
    /* A move must also change the cost by this much of its scale. Otherwise a lone dot, which
     * nothing holds in place, would wander. */
    float least_change;

    /* For a palette, and for an ink with round dots: its colours are then ink and paper. */
    uint8_t *cells;       /* a plane of colours */
    const float *colours; /* [colour][axis] */

    /* For a palette. */
    const uint8_t *rules;        /* a plane of flags */
    const uint8_t *forbidden_by; /* [colour]: the flags that keep it from a cell */
    const uint8_t *alternatives; /* [colour][HT_ALTERNATIVES] */
    const ht_changes *changes;   /* [colour] */
    /* A mixture of closer colours has less noise, so changes would give up some hue to get one. The
     * sum of the changes in each tile is therefore an error too, and its square has these weights.
     * Swaps keep every colour's share without that. */
    float drift_weights[3];
    float *drifts; /* [tiles down][tiles across][3]: those sums, times their weights */

    /* NULL for square dots. Else [512][patch], after one patch of zeros: the coverage that a round
     * dot at (1, 1) adds, for each code of the 3x3 dots there. Colours are then in order, darkest
     * first, and a darker one covers a lighter. There are at most HT_ROUND_COLOURS, and the
     * moves are swaps. */
    const float *dot_grays;
} ht_search;

/* Tries every swap once at every cell, and changes in some of the rows. Returns the moves made. */
size_t ht_search_sweep(const ht_search *, uint32_t seed);

/* Adds `weight` times a plane of errors, blurred by `taps` both ways, to the field: in the block,
 * and as far around it as moves read. All three planes point at the block's first cell. */
void ht_search_add_error(ht_tier, size_t height, size_t pitch, float *field, const float *errors,
                         float *scratch, const float taps[HT_SEARCH_REACH + 1], float weight);

/* Transparent inks that multiply in linear RGB. */
typedef struct ht_overprint {
    size_t inks, cells;        /* the cells are whole groups */
    const float *coverages;    /* [ink][cell] */
    const float *absorptances; /* [ink][3] */
    const float *to_axes;      /* [3][axis] */
    const float *factors;      /* [cell] */
    float *results;            /* [3 axes][cell]: the light that is left, times the factor */
} ht_overprint;

void ht_search_overprint(ht_tier, const ht_overprint *);

#endif
