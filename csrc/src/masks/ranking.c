/* The order in which a clustered-dot screen's pixels take ink.
 *
 * Dots grow in step up to half coverage, and from there the holes shrink in step. Ranking the spot
 * function directly would make dots of unequal size. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design/field.h"
#include "masks/lattice.h"

enum { CROWDING = 32 };  /* against the rank; more makes the dots ragged */
enum { UNIT = 1 << 23 }; /* so that CROWDING + 1 of them fit a field */

typedef struct entry {
    double key;
    float tie;
    uint32_t pixel;
} entry;

typedef struct cells {
    const ht_lattice *lattice;
    int64_t count;
    int64_t *names; /* sorted */
    uint32_t *turns, *filled;
} cells;

static int by_key(const void *first, const void *second) {
    const entry *a = first, *b = second;
    return a->key != b->key   ? (a->key < b->key ? -1 : 1)
           : a->tie != b->tie ? (a->tie < b->tie ? -1 : 1)
                              : (a->pixel > b->pixel) - (a->pixel < b->pixel);
}

static int by_name(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static int64_t wrap(int64_t value, int64_t period) { return (value % period + period) % period; }

static int64_t period_of(const ht_lattice *lattice) {
    return 8 * (int64_t)lattice->height * lattice->width;
}

/* In exact steps of 1 / period. The offsets avoid symmetric ties. */
static int64_t phase(const ht_lattice *lattice, size_t pixel, int wave) {
    const int64_t y = (int64_t)(pixel / lattice->width), x = (int64_t)(pixel % lattice->width);
    return lattice->cycles[wave][0] * (8 * y + 1) * lattice->width +
           lattice->cycles[wave][1] * (8 * x + 3) * lattice->height;
}

void ht_place_in_cell(const ht_lattice *lattice, size_t pixel, double place[2]) {
    const int64_t half = period_of(lattice) / 2;
    for (int wave = 0; wave < 2; wave++)
        place[wave] = (double)wrap(phase(lattice, pixel, wave) + half, 2 * half) / (double)half - 1;
}

/* A cell's place on the tile, in steps of 1 / count, which names it on every side of the wrap. */
static int64_t name_of(const cells *all, int64_t first, int64_t second) {
    const int32_t (*cycles)[2] = all->lattice->cycles;
    return wrap(cycles[1][1] * first - cycles[0][1] * second, all->count) * all->count +
           wrap(cycles[0][0] * second - cycles[1][0] * first, all->count);
}

static void name_cells(const cells *all) {
    int64_t along = 1; /* the cells on one line of the lattice, before it comes round */
    while (name_of(all, along, 0))
        along++;
    for (int64_t n = 0; n < all->count; n++)
        all->names[n] = name_of(all, n % along, n / along);
    qsort(all->names, (size_t)all->count, sizeof *all->names, by_name);
}

/* The order in which cells take their next pixel: always the loneliest. */
static void take_turns(const cells *all, double *crowding, double (*places)[2]) {
    const int64_t count = all->count;
    const double height = all->lattice->height, width = all->lattice->width;
    for (int64_t n = 0; n < count; n++) {
        places[n][0] = (double)(all->names[n] / count) / (double)count * height;
        places[n][1] = (double)(all->names[n] % count) / (double)count * width;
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
            crowding[n] += 1 / (down * down + across * across + 1e-9);
            if (crowding[n] < least - 1e-11) {
                least = crowding[n];
                cell = n;
            }
        }
    }
}

/* How many of its cell's pixels have come before, then the cell's turn. A hole's cell lies half a
 * period off a dot's. */
static double progress(const cells *all, size_t pixel, int of_hole) {
    const int64_t period = period_of(all->lattice);
    int64_t indices[2];
    for (int wave = 0; wave < 2; wave++) {
        const int64_t along = phase(all->lattice, pixel, wave) + (of_hole ? 0 : period / 2);
        indices[wave] = (along - wrap(along, period)) / period;
    }
    const int64_t name = name_of(all, indices[0], indices[1]);
    const ptrdiff_t cell =
        (int64_t *)bsearch(&name, all->names, (size_t)all->count, sizeof name, by_name) -
        all->names;
    return (double)all->filled[cell]++ * (double)all->count + all->turns[cell];
}

static void rank_in_step(const ht_ranking *ranking, const cells *all, entry *entries, size_t pixels,
                         uint32_t *ranks) {
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        double place[2];
        ht_place_in_cell(&ranking->lattice, pixel, place);
        const double spot =
            ranking->spots ? ranking->spots[pixel] : ranking->spot(place[0], place[1]);
        const double tie =
            place[0] * place[0] + place[1] * place[1] + 1e-3 * place[1] + 1e-5 * place[0];
        entries[pixel] = (entry){rint(spot * 1e10), (float)tie, (uint32_t)pixel};
    }
    qsort(entries, pixels, sizeof *entries, by_key);
    for (size_t n = 0; n < pixels; n++) {
        ranks[entries[n].pixel] = (uint32_t)n;
        entries[n].key = progress(all, entries[n].pixel, 0);
    }
    qsort(entries, pixels, sizeof *entries, by_key);

    entry *late = entries + pixels / 2;
    const size_t late_count = pixels - pixels / 2;
    for (size_t n = 0; n < late_count; n++)
        late[n].key = -(double)ranks[late[n].pixel];
    qsort(late, late_count, sizeof *late, by_key);
    memset(all->filled, 0, (size_t)all->count * sizeof *all->filled);
    for (size_t n = 0; n < late_count; n++)
        late[n].key = -progress(all, late[n].pixel, 1);
    qsort(late, late_count, sizeof *late, by_key);
    for (size_t n = 0; n < pixels; n++)
        ranks[entries[n].pixel] = (uint32_t)n;
}

static uint32_t whole_blocks(uint32_t count) {
    return (count + HT_FIELD_BLOCK - 1) / HT_FIELD_BLOCK * HT_FIELD_BLOCK;
}

static int reach_of(double blur) { return (int)ceil(2.75 * blur); }

static uint32_t span_of(double blur, uint32_t side) {
    const uint32_t span = 2 * (uint32_t)reach_of(blur) + 1;
    return span < side ? span : side;
}

/* A Gaussian, wrapped round the tile where that is smaller. */
static void fill_footprint(const ht_field *field, const double blur[2], int32_t *footprint) {
    const int64_t rows = field->footprint_height, columns = field->footprint_width;
    const double height = CROWDING * (double)UNIT / (2 * acos(-1) * blur[0] * blur[1]);
    for (int y = -reach_of(blur[0]); y <= reach_of(blur[0]); y++)
        for (int x = -reach_of(blur[1]); x <= reach_of(blur[1]); x++)
            footprint[wrap(y + rows / 2, rows) * field->footprint_pitch +
                      wrap(x + columns / 2, columns)] +=
                (int32_t)rint(
                    height * exp(-(y * y / (blur[0] * blur[0]) + x * x / (blur[1] * blur[1])) / 2));
}

/* Small dots sit unevenly on the pixels, which shows as a slow plaid even if they are equal. So the
 * next pixel is the one with the least sum of its rank and the ink already around it. */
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
    for (size_t at = 0; at < padded; at++) {
        const size_t y = at / field.pitch, x = at % field.pitch;
        field.values[at] = y < height && x < width
                               ? (int32_t)((uint64_t)ranks[y * width + x] * UNIT / pixels)
                               : HT_FIELD_TAKEN;
    }
    ht_field_start(&field, (const uint8_t *)order, 1); /* still all zeros: no dots yet */
    ht_field_place(&field, order, pixels);
    for (size_t n = 0; n < pixels; n++)
        ranks[order[n]] = (uint32_t)n;
}

void ht_rank_pixels(const ht_ranking *ranking, ht_arena *arena, uint32_t *ranks) {
    const ht_lattice *lattice = &ranking->lattice;
    const size_t pixels = (size_t)lattice->height * lattice->width;
    cells all = {.lattice = lattice,
                 .count = llabs((int64_t)lattice->cycles[0][0] * lattice->cycles[1][1] -
                                (int64_t)lattice->cycles[0][1] * lattice->cycles[1][0])};
    const size_t count = (size_t)all.count;
    all.names = ht_arena_take(arena, count, sizeof *all.names);
    all.turns = ht_arena_take(arena, count, sizeof *all.turns);
    all.filled = ht_arena_take(arena, count, sizeof *all.filled);
    double *crowding = ht_arena_take(arena, count, sizeof *crowding);
    double (*places)[2] = ht_arena_take(arena, count, sizeof *places);
    entry *entries = ht_arena_take(arena, pixels, sizeof *entries);
    if (entries) {
        name_cells(&all);
        take_turns(&all, crowding, places);
        rank_in_step(ranking, &all, entries, pixels, ranks);
    }
    if (ranking->blur[0] > 0)
        remove_beat(ranking, arena, ranks);
}
