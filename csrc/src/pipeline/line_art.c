#include "pipeline/line_art.h"

#include "pipeline/bit_rows.h"
#include "pipeline/thin_marks.h"

enum { SOLID, BARE, COLOURS };
enum { FILTER_REACH = 2 }; /* in cells */

/* A row of cells is these rows of bits. The first four have a bit for each source column: whether
 * any of the cell's rows has that colour or a tone there, and whether its nearest row is solid. */
enum { ANY_SOLID = SOLID, ANY_BARE = BARE, ANY_TONE, NEAREST_SOLID, COLUMN_ROWS };
/* These follow with a bit for each cell, and a row for each colour: the marks of thin_marks.h. */
enum { FLAT = 0, UPRIGHT = COLOURS, MARK_ROWS = 2 * COLOURS };

static size_t cell_count(const ht_axis *axis) { return ht_shrinks(axis) ? axis->to : axis->from; }

static size_t cell_of_result(const ht_axis *axis, size_t result) {
    return ht_shrinks(axis) ? result : ht_nearest(axis, result);
}

static size_t first_pixel_of_cell(const ht_axis *axis, size_t cell) {
    return ht_shrinks(axis) ? ht_nearest(axis, cell) : cell;
}

static int finds_thin(const ht_line_art *art) {
    return art->cell_width > 1 || art->cell_height > 1;
}

void ht_line_art_plan(ht_line_art *art, const ht_size_kernels *kernels, ht_axis across,
                      ht_axis down, uint32_t planes, int as_one_colour) {
    *art = (ht_line_art){
        .kernels = kernels,
        .across = across,
        .down = down,
        .planes = planes,
        .as_one_colour = as_one_colour,
        .cell_width = (across.from + across.to - 1) / across.to,
        .cell_height = (down.from + down.to - 1) / down.to,
        .reach = ht_shrinks(&across) || ht_shrinks(&down) ? HT_THIN_REACH : FILTER_REACH,
        .words = ht_words(across.from),
        .cell_words = ht_words(cell_count(&across)),
        .result_words = ht_words(across.count),
        .painted = SIZE_MAX,
    };
    art->slots = 2 * art->reach + 3; /* the last source row can finish two rows of cells */
    art->slot_words = COLUMN_ROWS * art->words + MARK_ROWS * art->cell_words;
}

void ht_line_art_lay_out(ht_line_art *art, ht_arena *arena) {
    const size_t history_rows = ht_size_product(art->cell_height + 1, art->planes * COLOURS);
    art->cell_of_column = ht_arena_take(arena, finds_thin(art) ? art->across.from : 0, 4);
    art->nearest_column = ht_arena_take(arena, art->across.count, 4);
    art->history = ht_arena_take(arena, ht_size_product(history_rows, art->words), 8);
    art->cells =
        ht_arena_take(arena, ht_size_product(art->slots * art->planes, art->slot_words), 8);
    art->paint = ht_arena_take(arena, art->planes * COLOURS * art->result_words, 8);
    art->scratch = ht_arena_take(arena, 3 * art->words + 4 * art->cell_words, 8);
}

void ht_line_art_fill(ht_line_art *art) {
    const ht_axis *across = &art->across;
    for (size_t x = 0, cell = 0; x < across->from && finds_thin(art); x++) {
        cell += cell + 1 < cell_count(across) && x == first_pixel_of_cell(across, cell + 1);
        art->cell_of_column[x] = (uint32_t)cell;
    }
    for (size_t x = 0; x < across->count; x++)
        art->nearest_column[x] = (uint32_t)ht_nearest(across, across->first + x);
}

void ht_line_art_reset(ht_line_art *art) {
    art->taken = art->finished = 0;
    art->painted = SIZE_MAX;
}

static uint64_t *source_bits(const ht_line_art *art, size_t row, uint32_t plane, int colour) {
    const size_t slot = row % (art->cell_height + 1) * art->planes + plane;
    return art->history + (slot * COLOURS + (size_t)colour) * art->words;
}

static uint64_t *column_bits(const ht_line_art *art, size_t cell_row, uint32_t plane, int kind) {
    const size_t slot = cell_row % art->slots * art->planes + plane;
    return art->cells + slot * art->slot_words + (size_t)kind * art->words;
}

static uint64_t *mark_bits(const ht_line_art *art, size_t cell_row, uint32_t plane, int kind) {
    return column_bits(art, cell_row, plane, COLUMN_ROWS) + (size_t)kind * art->cell_words;
}

/* The bits of a word that are pixels of the picture. */
static uint64_t within(const ht_line_art *art, size_t word) {
    return word + 1 < art->words ? UINT64_MAX : UINT64_MAX >> (64 * art->words - art->across.from);
}

static void mark_cells(const ht_line_art *art, uint64_t *marks, size_t word, uint64_t columns) {
    while (columns)
        ht_set_bit(marks, art->cell_of_column[64 * word + ht_pop_bit(&columns)]);
}

/* A run is marked at its last pixel. If a result's nearest pixel is in the run, that is the same
 * cell, so a line is never drawn twice. Only runs that end at the other colour count. */
static void mark_upright_runs(const ht_line_art *art, uint32_t plane, int colour) {
    const uint64_t *bits = source_bits(art, art->taken, plane, colour);
    const uint64_t *other = source_bits(art, art->taken, plane, !colour);
    uint64_t *marks = mark_bits(art, art->finished, plane, UPRIGHT + colour), *wide = art->scratch;
    memcpy(wide, bits, art->words * sizeof *wide);
    ht_keep_ends_of_runs(wide, art->words, art->cell_width);
    for (size_t word = 0; word < art->words; word++) {
        const uint64_t after =
            word + 1 < art->words ? other[word + 1] << 63 : ~(within(art, word) >> 1);
        mark_cells(art, marks, word, bits[word] & (other[word] >> 1 | after) & ~wide[word]);
    }
}

/* Marks the runs that end just above row `taken`, which may be the end of the picture. */
static void mark_flat_runs(const ht_line_art *art, uint32_t plane, int colour) {
    const size_t row = art->taken;
    const uint64_t *bits = source_bits(art, row - 1, plane, colour);
    const uint64_t *other = row < art->down.from ? source_bits(art, row, plane, !colour) : NULL;
    uint64_t *marks = mark_bits(art, art->finished, plane, FLAT + colour);
    for (size_t word = 0; word < art->words; word++) {
        const uint64_t ends = other ? bits[word] & other[word] : bits[word];
        uint64_t tall = row < art->cell_height ? 0 : ends;
        for (size_t up = 2; up <= art->cell_height && tall; up++)
            tall &= source_bits(art, row - up, plane, colour)[word];
        mark_cells(art, marks, word, ends & ~tall);
    }
}

static void close_row_above(const ht_line_art *art) {
    for (uint32_t plane = 0; plane < art->planes && art->cell_height > 1; plane++)
        for (int colour = 0; colour < COLOURS; colour++)
            mark_flat_runs(art, plane, colour);
}

static void add_to_cells(const ht_line_art *art, uint32_t plane) {
    const uint64_t *solid = source_bits(art, art->taken, plane, SOLID);
    const uint64_t *bare = source_bits(art, art->taken, plane, BARE);
    const size_t words = art->words;
    uint64_t *restrict any = column_bits(art, art->finished, plane, 0);
    for (size_t word = 0; word < words; word++) {
        any[ANY_SOLID * words + word] |= solid[word];
        any[ANY_BARE * words + word] |= bare[word];
        any[ANY_TONE * words + word] |= ~(solid[word] | bare[word]);
    }
    any[ANY_TONE * words + words - 1] &= within(art, words - 1);
    if (art->taken == first_pixel_of_cell(&art->down, art->finished))
        memcpy(any + NEAREST_SOLID * words, solid, words * sizeof *solid);
    for (int colour = 0; colour < COLOURS && art->cell_width > 1; colour++)
        mark_upright_runs(art, plane, colour);
}

void ht_line_art_take(ht_line_art *art, uint16_t *const *planes) {
    for (uint32_t plane = 0; plane < art->planes; plane++) {
        uint64_t *solid = source_bits(art, art->taken, plane, SOLID);
        uint64_t *bare = source_bits(art, art->taken, plane, BARE);
        art->kernels->find_extremes(solid, bare, planes[plane], art->words);
        solid[art->words - 1] &= within(art, art->words - 1);
        bare[art->words - 1] &= within(art, art->words - 1);
    }
    if (art->taken)
        close_row_above(art);
    const int next_cell = art->finished + 1 < cell_count(&art->down) &&
                          art->taken == first_pixel_of_cell(&art->down, art->finished + 1);
    art->finished += (size_t)next_cell;
    if (next_cell || !art->taken)
        memset(column_bits(art, art->finished, 0, 0), 0, art->planes * art->slot_words * 8);
    for (uint32_t plane = 0; plane < art->planes; plane++)
        add_to_cells(art, plane);
    if (++art->taken == art->down.from) {
        close_row_above(art);
        art->finished++;
    }
}

int ht_line_art_ready(const ht_line_art *art, size_t result_row) {
    return art->taken == art->down.from ||
           art->finished > cell_of_result(&art->down, result_row) + art->reach;
}

/* Adds the columns that have a kind of pixel within the filter's reach, up or down. */
static void add_nearby(const ht_line_art *art, uint64_t *restrict to, size_t cell_row,
                       uint32_t plane, int kind) {
    const size_t first = cell_row < FILTER_REACH ? 0 : cell_row - FILTER_REACH;
    for (size_t row = first; row <= cell_row + FILTER_REACH && row < art->finished; row++) {
        const uint64_t *bits = column_bits(art, row, plane, kind);
        for (size_t word = 0, words = art->words; word < words; word++)
            to[word] |= bits[word];
    }
}

static int any_set(const uint64_t *row, size_t words) {
    uint64_t any = 0;
    for (size_t word = 0; word < words; word++)
        any |= row[word];
    return any != 0;
}

/* Leaves in the scratch the columns with both colours in reach and no tone, if there are any. */
static int find_hard_edges(const ht_line_art *art, size_t cell_row, uint32_t plane) {
    const size_t words = art->words, reach = FILTER_REACH * art->cell_width;
    uint64_t *solid = art->scratch, *bare = solid + words, *tone = bare + words;
    memset(solid, 0, 3 * words * sizeof *solid);
    add_nearby(art, solid, cell_row, plane, ANY_SOLID);
    add_nearby(art, bare, cell_row, plane, ANY_BARE);
    if (!any_set(solid, words) || !any_set(bare, words))
        return 0;
    for (uint32_t other = 0; other < art->planes && !art->across.crisp; other++)
        if (other == plane || art->as_one_colour)
            add_nearby(art, tone, cell_row, other, ANY_TONE);
    for (size_t kind = 0; kind < 3; kind++)
        ht_spread_bits(solid + kind * words, words, reach);
    for (size_t word = 0; word < words; word++)
        solid[word] &= bare[word] & ~tone[word];
    return any_set(solid, words);
}

/* Fills three rows with a bit for each cell: solid lines, bare lines, and fine patterns. */
static void judge_marks(const ht_line_art *art, size_t cell_row, uint32_t plane, uint64_t *found) {
    enum { STEP = 32 };
    const size_t words = art->cell_words;
    const uint64_t *rows[HT_THIN_ROWS];
    uint64_t *nearby = found + 3 * words;
    memset(found, 0, 4 * words * sizeof *found);
    for (size_t y = 0; y < HT_THIN_ROWS && finds_thin(art); y++) {
        const size_t row = cell_row + y - HT_THIN_REACH; /* wraps above the picture */
        rows[y] = row < art->finished ? mark_bits(art, row, plane, 0) : NULL;
        for (size_t kind = 0; kind < MARK_ROWS && rows[y]; kind++)
            for (size_t word = 0; word < words; word++)
                nearby[word] |= rows[y][kind * words + word];
    }
    for (size_t cell = 0; cell < cell_count(&art->across); cell += STEP) {
        const ptrdiff_t left = (ptrdiff_t)cell - HT_THIN_REACH;
        if (!(ht_bits_at(nearby, words, left) << (64 - STEP - 2 * HT_THIN_REACH)))
            continue;
        ht_thin_marks marks[COLOURS] = {0};
        for (size_t y = 0; y < HT_THIN_ROWS; y++)
            for (size_t colour = 0; colour < COLOURS && rows[y]; colour++) {
                marks[colour].flat[y] = ht_bits_at(rows[y] + (FLAT + colour) * words, words, left);
                marks[colour].upright[y] =
                    ht_bits_at(rows[y] + (UPRIGHT + colour) * words, words, left);
            }
        const ht_thin_verdict verdict = ht_judge_thin_marks(marks);
        const uint64_t parts[3] = {verdict.lines[SOLID], verdict.lines[BARE], verdict.pattern};
        for (size_t part = 0; part < 3; part++)
            found[part * words + cell / 64] |= (parts[part] >> HT_THIN_REACH & UINT32_MAX)
                                               << cell % 64;
    }
}

static uint64_t *paint_bits(const ht_line_art *art, uint32_t plane, int colour) {
    return art->paint + (plane * COLOURS + (size_t)colour) * art->result_words;
}

static void choose_paint(const ht_line_art *art, size_t cell_row, uint32_t plane) {
    uint64_t *solid = paint_bits(art, plane, SOLID), *bare = paint_bits(art, plane, BARE);
    memset(solid, 0, COLOURS * art->result_words * sizeof *solid);
    if (!find_hard_edges(art, cell_row, plane))
        return;
    const uint64_t *hard = art->scratch,
                   *nearest = column_bits(art, cell_row, plane, NEAREST_SOLID);
    uint64_t *solid_lines = art->scratch + 3 * art->words;
    uint64_t *bare_lines = solid_lines + art->cell_words, *patterns = bare_lines + art->cell_words;
    judge_marks(art, cell_row, plane, solid_lines);

    for (size_t word = 0; word < art->result_words; word++) {
        const uint32_t *columns = art->nearest_column + 64 * word;
        const size_t left = art->across.count - 64 * word, count = left < 64 ? left : 64;
        if (!any_set(hard + columns[0] / 64, columns[count - 1] / 64 - columns[0] / 64 + 1))
            continue;
        uint64_t edge = 0, ink = 0, ink_line = 0, paper_line = 0, pattern = 0;
        for (size_t n = 0; n < count; n++) {
            edge |= (uint64_t)ht_bit(hard, columns[n]) << n;
            ink |= (uint64_t)ht_bit(nearest, columns[n]) << n;
        }
        for (size_t n = 0; n < count && finds_thin(art); n++) {
            const size_t cell = art->cell_of_column[columns[n]];
            ink_line |= (uint64_t)ht_bit(solid_lines, cell) << n;
            paper_line |= (uint64_t)ht_bit(bare_lines, cell) << n;
            pattern |= (uint64_t)ht_bit(patterns, cell) << n;
        }
        edge &= ink_line | paper_line | (art->across.crisp ? 0 : ~pattern);
        ink = (ink & ~paper_line) | ink_line;
        solid[word] = edge & ink;
        bare[word] = edge & ~ink;
    }
}

void ht_line_art_paint(ht_line_art *art, size_t result_row, uint16_t *const *planes) {
    const size_t cell_row = cell_of_result(&art->down, result_row);
    for (uint32_t plane = 0; plane < art->planes; plane++) {
        if (art->painted != cell_row)
            choose_paint(art, cell_row, plane);
        const uint64_t *solid = paint_bits(art, plane, SOLID), *bare = paint_bits(art, plane, BARE);
        for (size_t word = 0; word < art->result_words; word++)
            if (solid[word] | bare[word])
                art->kernels->paint(planes[plane] + 64 * word, solid[word], bare[word]);
    }
    art->painted = cell_row;
}
