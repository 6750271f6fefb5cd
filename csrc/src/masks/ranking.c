/* The order in which a clustered-dot screen's pixels take ink.
 *
 * Dots grow in step up to half coverage, and from there the holes shrink in step. Ranking the spot
 * function directly would make dots of unequal size. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design/field.h"
#include "masks/min_dot.h"

/* In remove_beat, the weight of nearby ink against a pixel's rank. It was found by trial: more
 * makes the dots ragged. */
enum { CROWDING = 32 };
enum { UNIT = 1 << 23 }; /* the range of ranks in the field, which must hold CROWDING + 1 of them */

/* Pixels are sampled at 1/8 down and 3/8 across, so that no two lie symmetrically about a dot. */
enum { SUBPIXELS = 8, SAMPLE_DOWN = 1, SAMPLE_ACROSS = 3 };

/* A pixel to be sorted: by key, then tie, then index. */
typedef struct entry {
    double key;
    float tie;
    uint32_t pixel;
} entry;

/* The screen's cells on one tile. Each holds one dot. */
typedef struct cells {
    const ht_lattice *lattice;
    int64_t count;
    int64_t *ids;     /* from cell_id, sorted */
    uint32_t *turns;  /* each cell's place in the order in which they all gain a pixel */
    uint32_t *filled; /* how many pixels each has so far */
} cells;

typedef enum cell_kind { AROUND_DOT, AROUND_HOLE } cell_kind;

static int by_key(const void *first, const void *second) {
    const entry *a = first, *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    if (a->tie != b->tie)
        return a->tie < b->tie ? -1 : 1;
    return (a->pixel > b->pixel) - (a->pixel < b->pixel);
}

static int by_id(const void *first, const void *second) {
    const int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

static int64_t wrap(int64_t value, int64_t period) { return (value % period + period) % period; }

/* One cycle, in units that make every pixel's phase an integer. */
static int64_t period_of(const ht_lattice *lattice) {
    return SUBPIXELS * (int64_t)lattice->height * lattice->width;
}

/* A wave's phase at a pixel, in those units. */
static int64_t phase(const ht_lattice *lattice, size_t pixel, int wave) {
    const int64_t y = (int64_t)(pixel / lattice->width), x = (int64_t)(pixel % lattice->width);
    return lattice->cycles[wave][0] * (SUBPIXELS * y + SAMPLE_DOWN) * lattice->width +
           lattice->cycles[wave][1] * (SUBPIXELS * x + SAMPLE_ACROSS) * lattice->height;
}

void ht_place_in_cell(const ht_lattice *lattice, size_t pixel, double place[2]) {
    const int64_t half = period_of(lattice) / 2;
    for (int wave = 0; wave < 2; wave++) {
        const int64_t from_cell_edge = wrap(phase(lattice, pixel, wave) + half, 2 * half);
        place[wave] = (double)from_cell_edge / (double)half - 1;
    }
}

/* Identifies the cell that lies so many cycles along the first and second waves. The id is its
 * position on the tile, so a cell that wraps round an edge has the same one on both sides. Cramer's
 * rule gives that position, in steps of 1 / count of each side. */
static int64_t cell_id(const cells *all, int64_t first, int64_t second) {
    const int32_t (*cycles)[2] = all->lattice->cycles;
    const int64_t down = wrap(cycles[1][1] * first - cycles[0][1] * second, all->count);
    const int64_t across = wrap(cycles[0][0] * second - cycles[1][0] * first, all->count);
    return down * all->count + across;
}

static void list_cells(const cells *all) {
    int64_t along = 1; /* the cells on one line of the lattice, before it returns to the first */
    while (cell_id(all, along, 0) != 0)
        along++;
    for (int64_t n = 0; n < all->count; n++)
        all->ids[n] = cell_id(all, n % along, n / along);
    qsort(all->ids, (size_t)all->count, sizeof *all->ids, by_id);
}

/* Orders the cells so that those with one more pixel are always evenly spread. The next is the one
 * least crowded by those before, by the sum of inverse squared distances. */
static void take_turns(const cells *all, double *crowding, double (*places)[2]) {
    const double never_zero = 1e-9; /* for a cell's distance from itself */
    const double tie = 1e-11;       /* so that rounding does not choose between equal cells */
    const int64_t count = all->count;
    const double height = all->lattice->height, width = all->lattice->width;
    for (int64_t n = 0; n < count; n++) {
        places[n][0] = (double)(all->ids[n] / count) / (double)count * height;
        places[n][1] = (double)(all->ids[n] % count) / (double)count * width;
    }
    for (int64_t turn = 0, cell = 0; turn < count; turn++) {
        const double top = places[cell][0], left = places[cell][1];
        all->turns[cell] = (uint32_t)turn;
        crowding[cell] = INFINITY;
        double least = INFINITY;
        for (int64_t n = 0; n < count; n++) {
            double down = fabs(places[n][0] - top), across = fabs(places[n][1] - left);
            down = down < height - down ? down : height - down;
            across = across < width - across ? across : width - across;
            crowding[n] += 1 / (down * down + across * across + never_zero);
            if (crowding[n] < least - tie) {
                least = crowding[n];
                cell = n;
            }
        }
    }
}

/* The index of a pixel's cell. The cells around holes lie half a period off those around dots. */
static ptrdiff_t cell_of(const cells *all, size_t pixel, cell_kind kind) {
    const int64_t period = period_of(all->lattice);
    int64_t cycles[2];
    for (int wave = 0; wave < 2; wave++) {
        const int64_t along =
            phase(all->lattice, pixel, wave) + (kind == AROUND_DOT ? period / 2 : 0);
        cycles[wave] = (along - wrap(along, period)) / period; /* rounded down, if negative too */
    }
    const int64_t id = cell_id(all, cycles[0], cycles[1]);
    const int64_t *found = bsearch(&id, all->ids, (size_t)all->count, sizeof id, by_id);
    return found - all->ids;
}

/* Gives the pixel to its cell. The key that it returns sorts every cell's first pixel before any
 * cell's second, and so on, with the cells in their turns. */
static double fill_next(const cells *all, size_t pixel, cell_kind kind) {
    const ptrdiff_t cell = cell_of(all, pixel, kind);
    const uint32_t pixels_before = all->filled[cell]++;
    return (double)pixels_before * (double)all->count + all->turns[cell];
}

static void sort_by_spot(const ht_ranking *ranking, entry *entries, size_t pixels) {
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        double place[2];
        ht_place_in_cell(&ranking->lattice, pixel, place);
        const double x = place[0], y = place[1];
        const double spot = ranking->spots ? ranking->spots[pixel] : ranking->spot(x, y);
        /* Values that agree to ten decimals tie. Then the pixel nearer the centre comes first, and
         * after that the one with the lower y, or x. */
        const double tie = x * x + y * y + 1e-3 * y + 1e-5 * x;
        entries[pixel] = (entry){rint(spot * 1e10), (float)tie, (uint32_t)pixel};
    }
    qsort(entries, pixels, sizeof *entries, by_key);
}

/* Reorders entries that are sorted by the spot function, so that all dots grow at one rate. */
static void grow_dots_in_step(const cells *all, entry *entries, size_t count) {
    for (size_t n = 0; n < count; n++)
        entries[n].key = fill_next(all, entries[n].pixel, AROUND_DOT);
    qsort(entries, count, sizeof *entries, by_key);
}

/* The same for holes. They grow from solid, so the keys are negated. */
static void shrink_holes_in_step(const cells *all, const uint32_t *spot_ranks, entry *entries,
                                 size_t count) {
    for (size_t n = 0; n < count; n++)
        entries[n].key = -(double)spot_ranks[entries[n].pixel];
    qsort(entries, count, sizeof *entries, by_key);
    memset(all->filled, 0, (size_t)all->count * sizeof *all->filled);
    for (size_t n = 0; n < count; n++)
        entries[n].key = -fill_next(all, entries[n].pixel, AROUND_HOLE);
    qsort(entries, count, sizeof *entries, by_key);
}

static void write_ranks(const entry *sorted, size_t pixels, uint32_t *ranks) {
    for (size_t n = 0; n < pixels; n++)
        ranks[sorted[n].pixel] = (uint32_t)n;
}

static void rank_in_step(const ht_ranking *ranking, const cells *all, entry *entries, size_t pixels,
                         uint32_t *ranks) {
    sort_by_spot(ranking, entries, pixels);
    write_ranks(entries, pixels, ranks);
    grow_dots_in_step(all, entries, pixels);
    const size_t half = pixels / 2;
    shrink_holes_in_step(all, ranks, entries + half, pixels - half);
    write_ranks(entries, pixels, ranks);
}

static uint32_t whole_blocks(uint32_t count) {
    return (count + HT_FIELD_BLOCK - 1) / HT_FIELD_BLOCK * HT_FIELD_BLOCK;
}

/* The Gaussian is cut off at 2.75 sigma, where it has fallen to about 2%. */
static int reach_of(double blur) { return (int)ceil(2.75 * blur); }

static uint32_t span_of(double blur, uint32_t side) {
    const uint32_t span = 2 * (uint32_t)reach_of(blur) + 1;
    return span < side ? span : side;
}

/* A Gaussian, wrapped round the tile where that is smaller. */
static void fill_footprint(const ht_field *field, const double blur[2], int32_t *footprint) {
    const int64_t rows = field->footprint_height, columns = field->footprint_width;
    const double peak = CROWDING * (double)UNIT / (2 * HT_PI * blur[0] * blur[1]);
    for (int y = -reach_of(blur[0]); y <= reach_of(blur[0]); y++)
        for (int x = -reach_of(blur[1]); x <= reach_of(blur[1]); x++) {
            const double sigmas_squared = y * y / (blur[0] * blur[0]) + x * x / (blur[1] * blur[1]);
            const int64_t row = wrap(y + rows / 2, rows), column = wrap(x + columns / 2, columns);
            footprint[row * field->footprint_pitch + column] +=
                (int32_t)rint(peak * exp(-sigmas_squared / 2));
        }
}

/* Starts the field from the ranks, scaled to 0..UNIT. */
static void fill_field(const ht_field *field, const uint32_t *ranks) {
    const size_t pixels = (size_t)field->height * field->width;
    for (size_t y = 0; y < field->rows; y++)
        for (size_t x = 0; x < field->pitch; x++) {
            int32_t value = HT_FIELD_TAKEN; /* for the padding */
            if (y < field->height && x < field->width)
                value = (int32_t)((uint64_t)ranks[y * field->width + x] * UNIT / pixels);
            field->values[y * field->pitch + x] = value;
        }
}

/* Small dots sit unevenly on the pixel grid, which shows as a slow moire even if they are of equal
 * size. So the pixels are ranked again, as in void-and-cluster: the next is the one with the least
 * sum of its old rank and the blurred ink around it. */
static void remove_beat(const ht_ranking *ranking, ht_arena *arena, uint32_t *ranks) {
    const uint32_t height = ranking->lattice.height, width = ranking->lattice.width;
    const size_t pixels = (size_t)height * width;
    ht_field field = {.tier = ranking->tier,
                      .height = height,
                      .width = width,
                      .rows = whole_blocks(height),
                      .pitch = whole_blocks(width)};
    field.footprint_height = span_of(ranking->blur[0], height);
    field.footprint_width = span_of(ranking->blur[1], width);
    field.footprint_pitch = whole_blocks(field.footprint_width);
    const size_t padded = (size_t)field.rows * field.pitch;
    int32_t *footprint = ht_arena_take(
        arena, (size_t)field.footprint_height * field.footprint_pitch, sizeof *footprint);
    field.footprint = footprint;
    field.values = ht_arena_take(arena, padded, sizeof *field.values);
    field.tree =
        ht_arena_take(arena, 2 * padded / (HT_FIELD_BLOCK * HT_FIELD_BLOCK), sizeof *field.tree);
    uint32_t *order = ht_arena_take(arena, pixels, sizeof *order);
    if (!order)
        return;
    fill_footprint(&field, ranking->blur, footprint);
    fill_field(&field, ranks);
    ht_field_start(&field, (const uint8_t *)order, 1); /* still all zeros: no dots yet */
    ht_field_place(&field, order, pixels);
    for (size_t n = 0; n < pixels; n++)
        ranks[order[n]] = (uint32_t)n;
}

/* The pixel that each dot starts from, in the cells' turns, and then those of the holes. */
static void find_seeds(const cells *all, const uint32_t *ranks, size_t pixels, uint32_t *seeds) {
    uint32_t *dots = seeds, *holes = seeds + all->count;
    memset(seeds, 0xFF, 2 * (size_t)all->count * sizeof *seeds);
    for (uint32_t pixel = 0; pixel < pixels; pixel++) {
        uint32_t *dot = &dots[all->turns[cell_of(all, pixel, AROUND_DOT)]];
        uint32_t *hole = &holes[all->turns[cell_of(all, pixel, AROUND_HOLE)]];
        if (*dot == UINT32_MAX || ranks[pixel] < ranks[*dot])
            *dot = pixel;
        if (*hole == UINT32_MAX || ranks[pixel] > ranks[*hole])
            *hole = pixel;
    }
}

void ht_rank_pixels(const ht_ranking *ranking, ht_arena *arena, uint32_t *ranks) {
    const ht_lattice *lattice = &ranking->lattice;
    const size_t pixels = (size_t)lattice->height * lattice->width;
    const size_t count = ht_cells_of(lattice);
    cells all = {.lattice = lattice, .count = (int64_t)count};
    all.ids = ht_arena_take(arena, count, sizeof *all.ids);
    all.turns = ht_arena_take(arena, count, sizeof *all.turns);
    all.filled = ht_arena_take(arena, count, sizeof *all.filled);
    double *crowding = ht_arena_take(arena, count, sizeof *crowding);
    double (*places)[2] = ht_arena_take(arena, count, sizeof *places);
    entry *entries = ht_arena_take(arena, pixels, sizeof *entries);
    if (entries) {
        list_cells(&all);
        take_turns(&all, crowding, places);
        rank_in_step(ranking, &all, entries, pixels, ranks);
    }
    if (ranking->blur[0] > 0)
        remove_beat(ranking, arena, ranks);
    if (ranking->min_dot > 1) {
        uint32_t *seeds = ht_arena_take(arena, 2 * count, sizeof *seeds);
        if (seeds)
            find_seeds(&all, ranks, pixels, seeds);
        ht_rank_whole_dots(lattice, ranking->min_dot, seeds, arena, ranks);
    }
}
