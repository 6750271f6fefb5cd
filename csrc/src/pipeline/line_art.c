#include "pipeline/line_art.h"

#include "pipeline/bit_rows.h"
#include "pipeline/thin_marks.h"

enum { FILTER_REACH = HT_CUBIC_TAPS / 2 }; /* in cells */

/* The scratch holds these rows, with a bit for each source column, */
enum { NEAR_SOLID, NEAR_BARE, NEAR_TONE, COLUMN_SCRATCH };
/* and then these, with a bit for each cell. */
enum { SOLID_LINES, BARE_LINES, PATTERNS, NEAR_MARKS, CELL_SCRATCH };

static uint64_t *column_scratch(const ht_line_art *art, size_t row) {
    return art->scratch + row * art->cells.column_words;
}

static uint64_t *cell_scratch(const ht_line_art *art, size_t row) {
    return column_scratch(art, COLUMN_SCRATCH) + row * art->cells.cell_words;
}

static uint64_t *paint_bits(const ht_line_art *art, uint32_t plane, int colour) {
    return art->paint + (plane * HT_COLOURS + (size_t)colour) * art->result_words;
}

void ht_line_art_plan(ht_line_art *art, const ht_size_kernels *kernels, ht_axis across,
                      ht_axis down, uint32_t planes, int as_one_colour) {
    *art = (ht_line_art){
        .as_one_colour = as_one_colour,
        .reach = ht_shrinks(&across) || ht_shrinks(&down) ? HT_THIN_REACH : FILTER_REACH,
        .result_words = ht_words(across.count),
        .painted_row = SIZE_MAX,
    };
    ht_cells_plan(&art->cells, kernels, across, down, planes, art->reach);
}

void ht_line_art_lay_out(ht_line_art *art, ht_arena *arena) {
    ht_cells *cells = &art->cells;
    const size_t paint_words = cells->planes * HT_COLOURS * art->result_words;
    const size_t scratch_words =
        COLUMN_SCRATCH * cells->column_words + CELL_SCRATCH * cells->cell_words;
    ht_cells_lay_out(cells, arena);
    art->nearest_column = ht_arena_take(arena, cells->across.count, sizeof(uint32_t));
    art->paint = ht_arena_take(arena, paint_words, sizeof(uint64_t));
    art->scratch = ht_arena_take(arena, scratch_words, sizeof(uint64_t));
}

void ht_line_art_fill(ht_line_art *art) {
    const ht_axis *across = &art->cells.across;
    ht_cells_fill(&art->cells);
    for (size_t x = 0; x < across->count; x++)
        art->nearest_column[x] = (uint32_t)ht_nearest(across, across->first + x);
}

void ht_line_art_reset(ht_line_art *art) {
    ht_cells_reset(&art->cells);
    art->painted_row = SIZE_MAX;
}

void ht_line_art_take(ht_line_art *art, uint16_t *const *planes) {
    ht_cells_take(&art->cells, planes, art->scratch);
}

int ht_line_art_ready(const ht_line_art *art, size_t result_row) {
    const ht_cells *cells = &art->cells;
    return cells->rows_taken == cells->down.from ||
           cells->rows_finished > ht_cell_of_result(&cells->down, result_row) + art->reach;
}

/* Adds the columns that have a kind of pixel within the filter's reach, up or down. */
static void add_nearby(const ht_cells *cells, uint64_t *to, size_t cell_row, uint32_t plane,
                       int kind) {
    const size_t first = cell_row < FILTER_REACH ? 0 : cell_row - FILTER_REACH;
    const size_t end = ht_smaller(cell_row + FILTER_REACH + 1, cells->rows_finished);
    for (size_t row = first; row < end; row++)
        ht_add_bits(to, ht_column_bits(cells, row, plane, kind), cells->column_words);
}

/* The columns with both colours within the filter's reach, and no tone; NULL if there are none. */
static const uint64_t *find_hard_edges(const ht_line_art *art, size_t cell_row, uint32_t plane) {
    const ht_cells *cells = &art->cells;
    const size_t words = cells->column_words;
    uint64_t *solid = column_scratch(art, NEAR_SOLID);
    uint64_t *bare = column_scratch(art, NEAR_BARE);
    uint64_t *tone = column_scratch(art, NEAR_TONE);
    memset(art->scratch, 0, COLUMN_SCRATCH * words * sizeof(uint64_t));
    add_nearby(cells, solid, cell_row, plane, HT_ANY_SOLID);
    add_nearby(cells, bare, cell_row, plane, HT_ANY_BARE);
    if (!ht_any_bit(solid, words) || !ht_any_bit(bare, words))
        return NULL;
    if (!cells->across.crisp) /* `crisp` keeps thin lines beside tones too */
        for (uint32_t other = 0; other < cells->planes; other++)
            if (other == plane || art->as_one_colour)
                add_nearby(cells, tone, cell_row, other, HT_ANY_TONE);
    for (size_t row = 0; row < COLUMN_SCRATCH; row++)
        ht_spread_bits(column_scratch(art, row), words, FILTER_REACH * cells->width);

    uint64_t *edges = solid;
    for (size_t word = 0; word < words; word++)
        edges[word] = solid[word] & bare[word] & ~tone[word];
    return ht_any_bit(edges, words) ? edges : NULL;
}

/* Cuts the 64 cells from `left` on out of each row of marks. A row that is NULL has none. */
static void cut_tile(ht_thin_marks marks[HT_COLOURS], const uint64_t *const rows[HT_THIN_ROWS],
                     size_t words, ptrdiff_t left) {
    memset(marks, 0, HT_COLOURS * sizeof *marks);
    for (size_t y = 0; y < HT_THIN_ROWS; y++) {
        if (!rows[y])
            continue;
        for (size_t colour = 0; colour < HT_COLOURS; colour++) {
            const uint64_t *flat = rows[y] + (HT_FLAT_MARKS + colour) * words;
            const uint64_t *upright = rows[y] + (HT_UPRIGHT_MARKS + colour) * words;
            marks[colour].flat[y] = ht_bits_at(flat, words, left);
            marks[colour].upright[y] = ht_bits_at(upright, words, left);
        }
    }
}

/* A tile decides this many cells, and holds HT_THIN_REACH more on each side. */
enum { TILE_CELLS = 32 };

static void store_verdict(uint64_t *row, size_t cell, uint64_t tile_bits) {
    const uint64_t decided = (tile_bits >> HT_THIN_REACH) & UINT32_MAX;
    row[cell / 64] |= decided << (cell % 64);
}

/* Fills the scratch's rows of lines and of patterns. */
static void judge_marks(const ht_line_art *art, size_t cell_row, uint32_t plane) {
    const ht_cells *cells = &art->cells;
    const size_t words = cells->cell_words;
    uint64_t *near_marks = cell_scratch(art, NEAR_MARKS);
    memset(cell_scratch(art, 0), 0, CELL_SCRATCH * words * sizeof(uint64_t));

    const uint64_t *rows[HT_THIN_ROWS];
    for (size_t y = 0; y < HT_THIN_ROWS; y++) {
        const size_t row = cell_row + y - HT_THIN_REACH; /* wraps around above the picture */
        rows[y] = row < cells->rows_finished ? ht_mark_bits(cells, row, plane, 0) : NULL;
        if (rows[y])
            for (size_t kind = 0; kind < HT_MARK_ROWS; kind++)
                ht_add_bits(near_marks, rows[y] + kind * words, words);
    }

    const uint64_t whole_tile = ((uint64_t)1 << (TILE_CELLS + 2 * HT_THIN_REACH)) - 1;
    for (size_t cell = 0; cell < ht_cell_count(&cells->across); cell += TILE_CELLS) {
        const ptrdiff_t left = (ptrdiff_t)cell - HT_THIN_REACH;
        if (!(ht_bits_at(near_marks, words, left) & whole_tile))
            continue;
        ht_thin_marks marks[HT_COLOURS];
        cut_tile(marks, rows, words, left);
        const ht_thin_verdict verdict = ht_judge_thin_marks(marks);
        store_verdict(cell_scratch(art, SOLID_LINES), cell, verdict.lines[HT_SOLID]);
        store_verdict(cell_scratch(art, BARE_LINES), cell, verdict.lines[HT_BARE]);
        store_verdict(cell_scratch(art, PATTERNS), cell, verdict.pattern);
    }
}

/* A bit for each of up to 64 results: which are to be painted, and which of those in solid. */
typedef struct painting {
    uint64_t painted, solid;
} painting;

/* At a hard edge, each result takes the colour of its nearest pixel. */
static painting take_nearest(const uint64_t *edges, const uint64_t *nearest_solid,
                             const uint32_t *columns, size_t count) {
    painting found = {0};
    for (size_t n = 0; n < count; n++) {
        found.painted |= (uint64_t)ht_bit(edges, columns[n]) << n;
        found.solid |= (uint64_t)ht_bit(nearest_solid, columns[n]) << n;
    }
    return found;
}

/* A thin line overrules the nearest pixel. A fine pattern is not painted, and so keeps its tone. */
static painting apply_verdicts(const ht_line_art *art, painting found, const uint32_t *columns,
                               size_t count) {
    uint64_t solid_lines = 0, bare_lines = 0, patterns = 0;
    for (size_t n = 0; n < count; n++) {
        const size_t cell = art->cells.cell_of_column[columns[n]];
        solid_lines |= (uint64_t)ht_bit(cell_scratch(art, SOLID_LINES), cell) << n;
        bare_lines |= (uint64_t)ht_bit(cell_scratch(art, BARE_LINES), cell) << n;
        patterns |= (uint64_t)ht_bit(cell_scratch(art, PATTERNS), cell) << n;
    }
    const uint64_t lines = solid_lines | bare_lines;
    if (art->cells.across.crisp) /* its filter has taken the nearest pixel already */
        found.painted &= lines;
    else
        found.painted &= lines | ~patterns;
    found.solid = (found.solid & ~bare_lines) | solid_lines;
    return found;
}

static void choose_paint(const ht_line_art *art, size_t cell_row, uint32_t plane) {
    const ht_cells *cells = &art->cells;
    uint64_t *solid = paint_bits(art, plane, HT_SOLID);
    uint64_t *bare = paint_bits(art, plane, HT_BARE);
    memset(solid, 0, art->result_words * sizeof *solid);
    memset(bare, 0, art->result_words * sizeof *bare);
    const uint64_t *edges = find_hard_edges(art, cell_row, plane);
    if (!edges)
        return;
    if (ht_cells_have_marks(cells))
        judge_marks(art, cell_row, plane);

    const uint64_t *nearest_solid = ht_column_bits(cells, cell_row, plane, HT_NEAREST_SOLID);
    for (size_t word = 0; word < art->result_words; word++) {
        const uint32_t *columns = art->nearest_column + 64 * word;
        const size_t count = ht_smaller(cells->across.count - 64 * word, 64);
        const size_t first_word = columns[0] / 64, last_word = columns[count - 1] / 64;
        if (!ht_any_bit(edges + first_word, last_word - first_word + 1))
            continue;
        painting found = take_nearest(edges, nearest_solid, columns, count);
        if (ht_cells_have_marks(cells))
            found = apply_verdicts(art, found, columns, count);
        solid[word] = found.painted & found.solid;
        bare[word] = found.painted & ~found.solid;
    }
}

void ht_line_art_paint(ht_line_art *art, size_t result_row, uint16_t *const *planes) {
    const ht_cells *cells = &art->cells;
    const size_t cell_row = ht_cell_of_result(&cells->down, result_row);
    for (uint32_t plane = 0; plane < cells->planes; plane++) {
        if (art->painted_row != cell_row)
            choose_paint(art, cell_row, plane);
        const uint64_t *solid = paint_bits(art, plane, HT_SOLID);
        const uint64_t *bare = paint_bits(art, plane, HT_BARE);
        for (size_t word = 0; word < art->result_words; word++)
            if (solid[word] | bare[word])
                cells->classifier.kernels->paint(planes[plane] + 64 * word, solid[word],
                                                 bare[word]);
    }
    art->painted_row = cell_row;
}
