#include "design/field.h"

static size_t block_count(const ht_field *field) {
    return (size_t)field->rows * field->pitch / (HT_FIELD_BLOCK * HT_FIELD_BLOCK);
}

/* Up to two stretches of one axis: a footprint that crosses the tile's edge wraps around. */
typedef struct stretches {
    uint32_t start[2], length[2];
} stretches;

static stretches around(uint32_t position, uint32_t size, uint32_t period) {
    const uint32_t start =
        position >= size / 2 ? position - size / 2 : position + period - size / 2;
    const uint32_t first = size < period - start ? size : period - start;
    return (stretches){{start, 0}, {first, size - first}};
}

/* Updates the nodes above a range of leaves, until a level of the tree does not change. */
static void update_ancestors(int64_t *tree, size_t first_leaf, size_t last_leaf) {
    size_t low = first_leaf / 2, high = last_leaf / 2;
    for (int changed = 1; high && changed; low /= 2, high /= 2) {
        changed = 0;
        for (size_t node = high; node >= low && node; node--) {
            const int64_t left = tree[2 * node], right = tree[2 * node + 1];
            const int64_t winner = left < right ? left : right;
            changed |= winner != tree[node];
            tree[node] = winner;
        }
    }
}

/* Brings the tree up to date after a rectangle of the field has changed. */
static void update_tree(const ht_field *field, uint32_t top, uint32_t height, uint32_t left,
                        uint32_t width) {
    const ht_field_kernels *kernels = HT_PICK_TIER(ht_field_kernels, field->tier);
    const size_t blocks = block_count(field), across = field->pitch / HT_FIELD_BLOCK;
    int64_t *tree = field->tree;
    const size_t first = left / HT_FIELD_BLOCK, last = (left + width - 1) / HT_FIELD_BLOCK;
    for (size_t row = top / HT_FIELD_BLOCK; row <= (top + height - 1) / HT_FIELD_BLOCK; row++) {
        const int32_t *values = field->values + row * HT_FIELD_BLOCK * field->pitch;
        for (size_t column = first; column <= last; column++) {
            const size_t block = row * across + column;
            const int64_t least =
                kernels->block_minimum(values + column * HT_FIELD_BLOCK, field->pitch);
            tree[blocks + block] = least * (1LL << 32) + (int64_t)block;
        }
        update_ancestors(tree, blocks + row * across + first, blocks + row * across + last);
    }
}

enum { LEAVE_TREE, UPDATE_TREE };

/* Adds `sign` times the footprint, centred on (y, x). Wrapping cuts it into up to four parts. */
static void stamp(const ht_field *field, uint32_t y, uint32_t x, int sign, int tree_action) {
    const ht_field_kernels *kernels = HT_PICK_TIER(ht_field_kernels, field->tier);
    const stretches down = around(y, field->footprint_height, field->height);
    const stretches across = around(x, field->footprint_width, field->width);
    const size_t pitch = field->footprint_pitch;
    const int padding_fits = across.start[0] + pitch <= field->width; /* whole vectors are faster */
    for (size_t i = 0; i < 2 && down.length[i]; i++)
        for (size_t j = 0; j < 2 && across.length[j]; j++) {
            int32_t *to = field->values + (size_t)down.start[i] * field->pitch + across.start[j];
            const int32_t *part =
                field->footprint + i * down.length[0] * pitch + j * across.length[0];
            const size_t columns = padding_fits ? pitch : across.length[j];
            kernels->add(to, field->pitch, part, pitch, down.length[i], columns, sign);
            if (tree_action == UPDATE_TREE)
                update_tree(field, down.start[i], down.length[i], across.start[j],
                            across.length[j]);
        }
}

void ht_field_stamp(const ht_field *field, uint32_t y, uint32_t x) {
    stamp(field, y, x, 1, LEAVE_TREE);
}

void ht_field_start(ht_field *field, const uint8_t *pattern, int sign) {
    for (uint32_t y = 0; y < field->height; y++)
        for (uint32_t x = 0; x < field->width; x++)
            if (*pattern++)
                stamp(field, y, x, sign, LEAVE_TREE);
    for (size_t node = 0; node < 2 * block_count(field); node++)
        field->tree[node] = INT64_MAX;
    update_tree(field, 0, field->height, 0, field->width);
}

void ht_field_retake(ht_field *field, const uint8_t *taken) {
    const uint32_t width = field->width;
    for (uint32_t y = 0; y < field->height; y++, taken += width) {
        int32_t *row = field->values + (size_t)y * field->pitch;
        for (uint32_t x = 0; x < width; x++) {
            const int was_taken = row[x] >= HT_FIELD_TAKEN / 2;
            row[x] += (taken[x] - was_taken) * HT_FIELD_TAKEN;
        }
    }
    update_tree(field, 0, field->height, 0, field->width);
}

void ht_field_follow(const ht_field *field, uint8_t *last, const uint8_t *pattern) {
    enum { GROUP = 64 }; /* cells that are compared at once */
    const size_t cells = (size_t)field->height * field->width;
    for (size_t first = 0; first < cells; first += GROUP) {
        const size_t count = cells - first < GROUP ? cells - first : GROUP;
        uint64_t changed = HT_PICK_TIER(ht_field_kernels, field->tier)
                               ->differences(last + first, pattern + first, count);
        while (changed) {
            const uint32_t cell = (uint32_t)(first + ht_pop_bit(&changed));
            stamp(field, cell / field->width, cell % field->width, pattern[cell] ? 1 : -1,
                  LEAVE_TREE);
            last[cell] = pattern[cell];
        }
    }
}

/* A sign of 1 puts a dot in the cell, and -1 removes it. */
static void set_dot(const ht_field *field, uint32_t cell, int sign) {
    const uint32_t y = cell / field->width, x = cell % field->width;
    field->values[(size_t)y * field->pitch + x] += sign * HT_FIELD_TAKEN;
    stamp(field, y, x, sign, UPDATE_TREE);
}

static uint32_t lowest_cell(const ht_field *field) {
    const int64_t root = field->tree[1];
    const int64_t least = root >> 32;
    const uint32_t block = (uint32_t)root, across = field->pitch / HT_FIELD_BLOCK;
    const uint32_t top = block / across * HT_FIELD_BLOCK, left = block % across * HT_FIELD_BLOCK;
    const int32_t *values = field->values + (size_t)top * field->pitch + left;
    uint32_t n = 0;
    while (values[(size_t)(n / HT_FIELD_BLOCK) * field->pitch + n % HT_FIELD_BLOCK] != least)
        n++;
    return (top + n / HT_FIELD_BLOCK) * field->width + left + n % HT_FIELD_BLOCK;
}

void ht_field_place(ht_field *field, uint32_t *cells, size_t count) {
    for (size_t n = 0; n < count; n++) {
        cells[n] = lowest_cell(field);
        set_dot(field, cells[n], 1);
    }
}

size_t ht_field_relax(ht_field *field, uint32_t *cells, size_t count) {
    size_t moved = 0;
    for (size_t n = 0; n < count; n++) {
        set_dot(field, cells[n], -1);
        const uint32_t lowest = lowest_cell(field);
        moved += lowest != cells[n];
        cells[n] = lowest;
        set_dot(field, lowest, 1);
    }
    return moved;
}

static void add(int32_t *to, size_t to_pitch, const int32_t *from, size_t from_pitch, size_t rows,
                size_t columns, int sign) {
    for (size_t y = 0; y < rows; y++)
        for (size_t x = 0; x < columns; x++)
            to[y * to_pitch + x] += sign * from[y * from_pitch + x];
}

static int32_t block_minimum(const int32_t *block, size_t pitch) {
    int32_t least = INT32_MAX;
    for (size_t y = 0; y < HT_FIELD_BLOCK; y++)
        for (size_t x = 0; x < HT_FIELD_BLOCK; x++)
            least = block[y * pitch + x] < least ? block[y * pitch + x] : least;
    return least;
}

static uint64_t differences(const uint8_t *a, const uint8_t *b, size_t count) {
    uint64_t bits = 0;
    for (size_t n = 0; n < count; n++)
        bits |= (uint64_t)(a[n] != b[n]) << n;
    return bits;
}

const ht_field_kernels ht_field_kernels_scalar = {add, block_minimum, differences};
