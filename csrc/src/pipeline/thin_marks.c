#include "pipeline/thin_marks.h"

enum { MIDDLE = HT_THIN_REACH };

/* Finding a line looks 3 cells each way for its neighbours and 2 along it, and a pattern spreads by
 * 1. The rest of the reach is how far a line can grow. */
enum { GROWTH = HT_THIN_REACH - (3 + 2 + 1) };

typedef uint64_t tile[HT_THIN_ROWS];

/* The rows that still matter to the middle one, when the steps to come reach `reach` rows. */
#define FOR_ROWS(y, reach) for (int y = MIDDLE - (reach); y <= MIDDLE + (reach); y++)

/* Dilation by one cell. */
static uint64_t spread_across(uint64_t row) { return row | row << 1 | row >> 1; }
static uint64_t spread_down(const tile rows, int y) { return rows[y - 1] | rows[y] | rows[y + 1]; }

/* The middles of chains of three marks that lead across, or down, however they slant. */
static uint64_t chained_across(const tile marks, int y) {
    const uint64_t level_with = spread_down(marks, y);
    return marks[y] & (level_with << 1) & (level_with >> 1);
}

static uint64_t chained_down(const tile marks, int y) {
    return marks[y] & spread_across(marks[y - 1]) & spread_across(marks[y + 1]);
}

/* One colour's marks, sorted by what lies around them. */
typedef struct surroundings {
    tile any;
    tile crowded;                       /* between others, or beside the other colour's */
    tile alone_in_column, alone_in_row; /* with no other within three cells that way */
} surroundings;

static void look_around(surroundings *found, const ht_thin_marks *marks,
                        const ht_thin_marks *other_colour) {
    uint64_t *any = found->any;
    tile beside_other;
    FOR_ROWS (y, HT_THIN_REACH) {
        any[y] = marks->flat[y] | marks->upright[y];
        beside_other[y] = spread_across(other_colour->flat[y] | other_colour->upright[y]);
    }
    FOR_ROWS (y, GROWTH + 3) {
        /* A slanting line is up to two cells thick, so its neighbours count from the second on. */
        const uint64_t above = any[y - 2] | any[y - 3];
        const uint64_t below = any[y + 2] | any[y + 3];
        const uint64_t left = any[y] << 2 | any[y] << 3;
        const uint64_t right = any[y] >> 2 | any[y] >> 3;
        /* Where both colours are thin, as at the edge of a dither, neither is a line. */
        const uint64_t mixed = any[y] & spread_down(beside_other, y);
        found->alone_in_column[y] = any[y] & ~(above | below | mixed);
        found->alone_in_row[y] = any[y] & ~(left | right | mixed);

        const uint64_t between_rows = (above | any[y - 1]) & (below | any[y + 1]);
        const uint64_t between_columns = (left | any[y] << 1) & (right | any[y] >> 1);
        found->crowded[y] =
            mixed | (marks->flat[y] & between_rows) | (marks->upright[y] & between_columns);
    }
}

/* A straight stroke is a line at three cells. Other marks might be a dither's dots that happen to
 * line up, so they need five, and clear paper on both sides. It finds the middles of those. */
static void find_lines(tile lines, const ht_thin_marks *marks, const surroundings *around) {
    tile flat_strokes, upright_strokes, three_across, three_down;
    FOR_ROWS (y, GROWTH + 2) {
        flat_strokes[y] = marks->flat[y] & ~marks->upright[y] & ~around->crowded[y];
        upright_strokes[y] = marks->upright[y] & ~marks->flat[y] & ~around->crowded[y];
        three_across[y] = chained_across(around->alone_in_column, y);
        three_down[y] = chained_down(around->alone_in_row, y);
    }
    FOR_ROWS (y, GROWTH + 1) {
        const uint64_t flat = flat_strokes[y] & (flat_strokes[y] << 1) & (flat_strokes[y] >> 1);
        const uint64_t upright =
            upright_strokes[y - 1] & upright_strokes[y] & upright_strokes[y + 1];
        const uint64_t five_long = chained_across(three_across, y) | chained_down(three_down, y);
        lines[y] = flat | upright | five_long;
    }
}

/* Geodesic dilation: lines grow along the marks to their ends, and through kinks and crossings. */
static void grow_lines(tile lines, const tile marks) {
    for (int reach = GROWTH; reach; reach--) {
        tile before;
        FOR_ROWS (y, reach + 1) {
            before[y] = lines[y];
        }
        FOR_ROWS (y, reach) {
            lines[y] = marks[y] & spread_across(spread_down(before, y));
        }
    }
}

/* Returns one colour's lines, and adds the cells of its fine patterns to `pattern`. */
static uint64_t judge_colour(const ht_thin_marks *marks, const ht_thin_marks *other_colour,
                             uint64_t *pattern) {
    surroundings around;
    tile lines;
    look_around(&around, marks, other_colour);
    find_lines(lines, marks, &around);
    grow_lines(lines, around.any);
    FOR_ROWS (y, 1) {
        const uint64_t specks = marks->flat[y] & marks->upright[y];
        *pattern |= spread_across((around.crowded[y] | specks) & ~lines[y]);
    }
    return lines[MIDDLE];
}

/* Marks that are one cell long, as at the top, bottom or side of a round dot. */
static uint64_t find_tips(const ht_thin_marks *marks, int y) {
    const uint64_t *flat = marks->flat, *upright = marks->upright;
    const uint64_t flat_tips = flat[y] & ~(flat[y] << 1 | flat[y] >> 1);
    const uint64_t upright_tips = upright[y] & ~(upright[y - 1] | upright[y + 1]);
    return flat_tips | upright_tips;
}

enum { TIP_RADIUS = 4 };

static uint64_t with_tips_on_both_sides(uint64_t tips) {
    uint64_t left = 0, right = 0;
    for (int x = 1; x <= TIP_RADIUS; x++) {
        left |= tips << x;
        right |= tips >> (x - 1);
    }
    return left & right;
}

/* Clustered dots may be too large to be thin, but their tips are. A code has no such tips, and a
 * letter has few, so cells with some in all four quarters around them are taken for a screen. */
static uint64_t find_screens(const ht_thin_marks marks[2]) {
    uint64_t above = 0, below = 0;
    FOR_ROWS (y, TIP_RADIUS) {
        const uint64_t tips = find_tips(&marks[0], y) | find_tips(&marks[1], y);
        if (y < MIDDLE)
            above |= tips;
        else
            below |= tips;
    }
    return with_tips_on_both_sides(above) & with_tips_on_both_sides(below);
}

ht_thin_verdict ht_judge_thin_marks(const ht_thin_marks marks[2]) {
    ht_thin_verdict verdict = {.pattern = find_screens(marks)};
    for (int colour = 0; colour < 2; colour++)
        verdict.lines[colour] = judge_colour(&marks[colour], &marks[!colour], &verdict.pattern);
    return verdict;
}
