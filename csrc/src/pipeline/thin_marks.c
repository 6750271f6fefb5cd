#include "pipeline/thin_marks.h"

enum { MIDDLE = HT_THIN_REACH, GROWTH = HT_THIN_REACH - 6 };

typedef uint64_t tile[HT_THIN_ROWS];

/* The rows that still matter to the middle one, when the steps to come reach `reach` rows. */
#define FOR_ROWS(y, reach) for (int y = MIDDLE - (reach); y <= MIDDLE + (reach); y++)

static uint64_t with_sides(uint64_t row) { return row | row << 1 | row >> 1; }
static uint64_t with_ends(const tile rows, int y) { return rows[y - 1] | rows[y] | rows[y + 1]; }

/* The middles of chains of three marks that lead across, or down, however they slant. */
static uint64_t chained_across(const tile marks, int y) {
    return marks[y] & with_ends(marks, y) << 1 & with_ends(marks, y) >> 1;
}

static uint64_t chained_down(const tile marks, int y) {
    return marks[y] & with_sides(marks[y - 1]) & with_sides(marks[y + 1]);
}

/* Gives one colour's lines, and adds the cells of its fine patterns to `pattern`. */
static uint64_t judge_colour(const ht_thin_marks *marks, const ht_thin_marks *other,
                             uint64_t *pattern) {
    const uint64_t *flat = marks->flat, *upright = marks->upright;
    tile any, opposite, crowded, flat_strokes, upright_strokes, alone_in_column, alone_in_row;
    FOR_ROWS (y, HT_THIN_REACH) {
        any[y] = flat[y] | upright[y];
        opposite[y] = with_sides(other->flat[y] | other->upright[y]);
    }
    FOR_ROWS (y, GROWTH + 3) {
        /* A slanting line is up to two cells thick, so its neighbours count from the second on. */
        const uint64_t above = any[y - 2] | any[y - 3], below = any[y + 2] | any[y + 3];
        const uint64_t left = any[y] << 2 | any[y] << 3, right = any[y] >> 2 | any[y] >> 3;
        /* Where both colours are thin, as at the edge of a dither, neither is a line. */
        const uint64_t mixed = any[y] & with_ends(opposite, y);
        alone_in_column[y] = any[y] & ~(above | below | mixed);
        alone_in_row[y] = any[y] & ~(left | right | mixed);
        crowded[y] = mixed | (flat[y] & (above | any[y - 1]) & (below | any[y + 1])) |
                     (upright[y] & (left | any[y] << 1) & (right | any[y] >> 1));
        flat_strokes[y] = flat[y] & ~upright[y] & ~crowded[y];
        upright_strokes[y] = upright[y] & ~flat[y] & ~crowded[y];
    }
    /* A straight stroke is a line at three cells. Other marks might be a dither's dots that happen
     * to line up, so they need five, and clear paper on both sides. */
    tile across, down, lines;
    FOR_ROWS (y, GROWTH + 2) {
        across[y] = chained_across(alone_in_column, y);
        down[y] = chained_down(alone_in_row, y);
    }
    FOR_ROWS (y, GROWTH + 1) {
        lines[y] = chained_across(across, y) | chained_down(down, y) |
                   (flat_strokes[y] & flat_strokes[y] << 1 & flat_strokes[y] >> 1) |
                   (upright_strokes[y - 1] & upright_strokes[y] & upright_strokes[y + 1]);
    }
    /* Lines grow back to their ends, and through their kinks and crossings. */
    for (int reach = GROWTH; reach; reach--) {
        tile before;
        FOR_ROWS (y, reach + 1) {
            before[y] = lines[y];
        }
        FOR_ROWS (y, reach) {
            lines[y] = any[y] & with_sides(with_ends(before, y));
        }
    }
    FOR_ROWS (y, 1) {
        *pattern |= with_sides((crowded[y] | (flat[y] & upright[y])) & ~lines[y]);
    }
    return lines[MIDDLE];
}

/* Clustered dots may be too large to be thin, but their tips are. A code has no such tips, and a
 * letter has few, so cells with some in all four quarters around them are taken for a screen. */
static uint64_t among_tips(const ht_thin_marks marks[2]) {
    enum { RADIUS = 4 };
    uint64_t halves[2] = {0}; /* above and below */
    for (const ht_thin_marks *m = marks; m < marks + 2; m++)
        FOR_ROWS (y, RADIUS) {
            const uint64_t tips = (m->flat[y] & ~(m->flat[y] << 1 | m->flat[y] >> 1)) |
                                  (m->upright[y] & ~(m->upright[y - 1] | m->upright[y + 1]));
            halves[y >= MIDDLE] |= tips;
        }
    uint64_t found = UINT64_MAX;
    for (int half = 0; half < 2; half++) {
        uint64_t left = 0, right = 0;
        for (int x = 1; x <= RADIUS; x++) {
            left |= halves[half] << x;
            right |= halves[half] >> (x - 1);
        }
        found &= left & right;
    }
    return found;
}

ht_thin_verdict ht_judge_thin_marks(const ht_thin_marks marks[2]) {
    ht_thin_verdict verdict = {.pattern = among_tips(marks)};
    for (int colour = 0; colour < 2; colour++)
        verdict.lines[colour] = judge_colour(&marks[colour], &marks[!colour], &verdict.pattern);
    return verdict;
}
