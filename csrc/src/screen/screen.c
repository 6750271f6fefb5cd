#include "screen/screen.h"

#include "arena.h"
#include "levels.h"
#include "options.h"

enum { MAX_SIDE = 65535, PIECE = HT_MAX_INKS * HT_SCREEN_STEP };
enum { MOST_CELLS_OF_LIMITS = 1 << 21 }; /* 6 MB; more would be slow to fill, and to read */

struct ht_screen {
    ht_screen_options options;
    uint16_t *thresholds;
    int8_t *thresholds8;
    size_t pitch; /* cells from one row of either table to the next */
    /* With limits, each row of thresholds is followed by a row of them for each level but the last.
     */
    size_t limits;
    ht_levels levels;
    int64_t next_row;
    void *owned;
};

void ht_screen_options_init_sized(ht_screen_options *options, size_t size) {
    const ht_screen_options defaults = {size, {.inks = 1, .levels = 2}, .mask_planes = 1};
    ht_write_defaults(options, size, &defaults, sizeof defaults);
}

void ht_screen_options_use(ht_screen_options *options, ht_mask mask) {
    options->thresholds = mask.thresholds;
    options->mask_width = mask.width;
    options->mask_height = mask.height;
    options->mask_planes = mask.planes;
}

ht_status ht_thresholds_from_ranks(const uint32_t *ranks, size_t cells, uint16_t *thresholds) {
    if (!ranks || !thresholds)
        return HT_ERROR_NULL;
    for (size_t cell = 0; cell < cells; cell++) {
        if (ranks[cell] >= cells)
            return HT_ERROR_MASK;
        /* (rank + 1/2) / cells, on the 16-bit scale */
        thresholds[cell] = (uint16_t)((2 * (uint64_t)ranks[cell] + 1) * 65535 / 2 / cells);
    }
    return HT_OK;
}

/* Roberts' R2 low-discrepancy sequence, which keeps any number of inks far apart. Its steps are 1/p
 * and 1/p^2 of the tile, where p = 1.3247... is the plastic number. */
void ht_ink_shift(uint32_t ink, uint32_t mask_height, uint32_t mask_width, uint32_t *row,
                  uint32_t *column) {
    const uint32_t step_down = 49472, step_across = 37345; /* in Q16 */
    const uint64_t down = ink * step_down % 65536, across = ink * step_across % 65536;
    *row = (uint32_t)(down * mask_height >> 16);
    *column = (uint32_t)(across * mask_width >> 16);
}

static size_t wrap(int64_t position, uint32_t period) {
    const int64_t rest = position % period;
    return (size_t)(rest < 0 ? rest + period : rest);
}

static size_t count_limits(const ht_screen_options *options, size_t cells) {
    const size_t limits = options->format.levels - 1;
    const int is_uneven = options->level_coverages && limits > 1;
    const int are_few = limits <= HT_MOST_LIMITS && cells <= MOST_CELLS_OF_LIMITS / limits;
    const int has_vectors = HT_HAS_VECTOR_TIERS && options->tier != HT_TIER_SCALAR;
    return is_uneven && are_few && has_vectors ? limits : 0;
}

static ht_screen *lay_out(ht_screen *screen, ht_arena *arena) {
    const ht_screen_options *options = &screen->options;
    ht_screen *home = ht_arena_take(arena, 1, sizeof *screen);
    screen->pitch = (size_t)options->mask_width + HT_SCREEN_STEP;
    size_t cells =
        ht_size_product(screen->pitch, (size_t)options->mask_height * options->mask_planes);
    screen->limits = count_limits(options, cells);
    cells *= 1 + screen->limits;
    screen->thresholds = ht_arena_take(arena, cells, sizeof(uint16_t));
    screen->thresholds8 = ht_arena_take(arena, cells, 1);
    ht_levels_lay_out(&screen->levels, options->level_coverages, options->format.levels,
                      options->tier != HT_TIER_SCALAR && !screen->limits, arena);
    return home;
}

/* Checks the options, and counts the memory that they need. */
static ht_status plan(const ht_screen_options *given, ht_screen *screen, ht_arena *arena) {
    *screen = (ht_screen){0};
    ht_screen_options *options = &screen->options;
    ht_screen_options_init(options);
    ht_status status;
    if ((status = ht_read_options(options, sizeof *options, given)) ||
        (status = ht_check_format(&options->format)))
        return status;
    const int sides_fit = options->mask_width >= 1 && options->mask_width <= MAX_SIDE &&
                          options->mask_height >= 1 && options->mask_height <= MAX_SIDE;
    const int planes_fit =
        options->mask_planes == 1 || options->mask_planes == options->format.inks;
    if (!sides_fit || !planes_fit)
        return HT_ERROR_MASK;
    if (!ht_levels_fit(options->level_coverages, options->format.levels))
        return HT_ERROR_COVERAGES;
    status = ht_tier_resolve(options->tier, &options->tier);
    lay_out(screen, arena);
    return status;
}

ht_status ht_screen_memory(const ht_screen_options *options, size_t *bytes) {
    ht_screen screen;
    ht_arena arena = {0};
    const ht_status status = plan(options, &screen, &arena);
    return status ? status : ht_arena_bytes(&arena, bytes);
}

/* Where a row of the mask starts in the tables. */
static size_t row_start(const ht_screen *screen, size_t row) {
    return row * (1 + screen->limits) * screen->pitch;
}

/* Fills both tables of thresholds, with each row continued for HT_SCREEN_STEP cells. */
static ht_status copy_mask(ht_screen *screen) {
    const ht_screen_options *options = &screen->options;
    const size_t width = options->mask_width, pitch = screen->pitch;
    const uint16_t slack = ht_levels_slack(&screen->levels);
    uint16_t highest = 0;
    for (size_t row = 0; row < (size_t)options->mask_height * options->mask_planes; row++) {
        uint16_t *to = screen->thresholds + row_start(screen, row);
        int8_t *to8 = screen->thresholds8 + row_start(screen, row);
        memcpy(to, options->thresholds + row * width, width * sizeof *to);
        for (size_t x = width; x < pitch; x++)
            to[x] = to[x - width];
        for (size_t x = 0; x < pitch; x++) {
            to8[x] = ht_narrow_threshold(to[x]);
            highest = to[x] > highest ? to[x] : highest;
            to[x] = to[x] < slack ? slack : to[x] > 65534 - slack ? 65534 - slack : to[x];
        }
        for (uint32_t level = 0; level < screen->limits; level++) {
            const size_t offset = (1 + level) * pitch;
            HT_PICK_TIER(ht_screen_kernels, options->tier)
                ->find_limits(&screen->levels, level, to, pitch, to + offset, to8 + offset);
        }
    }
    return highest == 65535 ? HT_ERROR_MASK : HT_OK; /* a solid would have a hole there */
}

ht_status ht_screen_create(const ht_screen_options *options, ht_screen **created) {
    if (!created)
        return HT_ERROR_NULL;
    *created = NULL;
    ht_screen screen;
    ht_arena arena = {0};
    ht_status status = plan(options, &screen, &arena);
    if (status)
        return status;
    if (!screen.options.thresholds)
        return HT_ERROR_NULL;
    if ((status = ht_arena_open(&arena, screen.options.memory, screen.options.memory_size)))
        return status;
    ht_screen *home = lay_out(&screen, &arena);
    screen.owned = arena.owned;
    ht_levels_fill(&screen.levels, screen.options.level_coverages);
    if ((status = copy_mask(&screen))) {
        ht_arena_free(arena.owned);
        return status;
    }
    *home = screen;
    *created = home;
    return HT_OK;
}

/* Points a run at the ink's thresholds for (row, column) of the tiled mask. */
static void aim(const ht_screen *screen, ht_screen_run *run, size_t row, size_t column,
                uint32_t ink) {
    const ht_screen_options *options = &screen->options;
    uint32_t row_shift = 0, column_shift = 0;
    if (options->mask_planes == 1)
        ht_ink_shift(ink, options->mask_height, options->mask_width, &row_shift, &column_shift);
    const size_t first = options->mask_planes == 1 ? 0 : (size_t)ink * options->mask_height;
    const size_t start =
        row_start(screen, first + (row + row_shift) % options->mask_height) + run->limits_apart;
    run->thresholds = screen->thresholds + start;
    run->thresholds8 = screen->thresholds8 + start;
    run->phase = (column + column_shift) % options->mask_width;
}

void ht_screen_thresholds(const ht_screen *screen, size_t row, size_t column, uint16_t *to,
                          size_t count) {
    const ht_screen_options *options = &screen->options;
    const size_t period = options->mask_width;
    ht_screen_run run = {0};
    aim(screen, &run, row % options->mask_height + wrap(options->origin_row, options->mask_height),
        column % period + wrap(options->origin_column, options->mask_width), 0);
    for (size_t x = 0; x < count; x += HT_SCREEN_STEP)
        memcpy(to + x, run.thresholds + (run.phase + x) % period, HT_SCREEN_STEP * sizeof *to);
}

/* One row of a block. */
typedef struct row_job {
    const ht_screen *screen;
    const ht_screen_kernels *kernels;
    ht_format format;
    const ht_source *source;
    const ht_target *target;
    size_t y;
    ht_screen_run *runs; /* for each ink, aimed at the row's start */
} row_job;

/* Whether coverage must be evened out before the kernel sees it. */
static int needs_evening(const ht_screen *screen) {
    return screen->levels.coverages && !screen->limits;
}

static int writes_dense_runs(const row_job *job) {
    return job->format.packed || job->target->pixel_stride == 1;
}

static void screen_run(const row_job *job, const ht_screen_run *run, uint8_t *to) {
    job->kernels->screen(run, to, ht_output_bits(&job->format));
}

/* For a dense source and target, which the kernel reads and writes directly. */
static void screen_in_place(const row_job *job) {
    for (uint32_t ink = 0; ink < job->format.inks; ink++)
        screen_run(job, &job->runs[ink], ht_target_row(job->target, job->y, ink));
}

static void screen_quads(const row_job *job) {
    uint8_t *to[4];
    for (uint32_t ink = 0; ink < 4; ink++)
        to[ink] = ht_target_row(job->target, job->y, ink);
    job->kernels->quads_to_bits(job->runs, to);
}

/* Other layouts pass through the stack, a piece of the row at a time. It is not inlined, so that
 * only they need that much stack. Gives 0 if a float was out of range. */
static HT_NOINLINE int screen_in_pieces(const row_job *job) {
    const ht_tier tier = job->screen->options.tier;
    const ht_format *format = &job->format;
    const int dense_out = writes_dense_runs(job);
    uint16_t staged_in[PIECE];
    _Alignas(uint16_t) uint8_t staged_out[PIECE];
    /* To be interleaved, all inks' dots must fit in staged_out at once. */
    const size_t steps_for_each_ink = PIECE / format->inks / HT_SCREEN_STEP;
    const size_t piece = dense_out ? PIECE : steps_for_each_ink * HT_SCREEN_STEP;
    int in_range = 1;
    for (size_t x = 0; x < format->width; x += piece) {
        const size_t count = format->width - x < piece ? format->width - x : piece;
        for (uint32_t ink = 0; ink < format->inks; ink++) {
            /* Evening out widens 8-bit samples, so it cannot work in place. They are gathered into
             * this ink's part of staged_out, which is free until its dots are written. */
            const int uneven = needs_evening(job->screen);
            uint8_t *waiting = staged_out + (dense_out ? 0 : ink * piece);
            uint16_t *room = uneven && job->source->depth == 8 ? (uint16_t *)waiting : staged_in;
            ht_run read = ht_read_run(tier, job->source, job->y, x, ink, count, room);
            if (uneven)
                read = ht_even_out(&job->screen->levels, read, count, staged_in);
            ht_screen_run *run = &job->runs[ink];
            run->coverage = read.samples;
            run->depth = read.depth;
            run->count = count;
            in_range &= !read.out_of_range;
            uint8_t *in_target = ht_target_row(job->target, job->y, ink);
            screen_run(job, run,
                       dense_out ? in_target + x / 8 * ht_output_bits(format)
                                 : staged_out + ink * piece);
            run->phase = (run->phase + count) % run->period;
        }
        if (!dense_out)
            ht_write_runs(HT_PICK_TIER(ht_row_kernels, tier), format, job->target, job->y, x,
                          staged_out, piece, count);
    }
    return in_range;
}

ht_status ht_screen_block(const ht_screen *screen, const ht_source *source, const ht_target *target,
                          size_t rows, size_t width, int64_t row, int64_t column) {
    if (!screen)
        return HT_ERROR_NULL;
    const ht_screen_options *options = &screen->options;
    ht_screen_run runs[HT_MAX_INKS];
    row_job job = {.screen = screen,
                   .kernels = HT_PICK_TIER(ht_screen_kernels, options->tier),
                   .format = options->format,
                   .source = source,
                   .target = target,
                   .runs = runs};
    job.format.width = width;
    ht_status status = ht_check_format(&job.format);
    if (status || (status = ht_check_rows(&job.format, source, target, rows)))
        return status;

    const uint32_t height = options->mask_height, period = options->mask_width;
    const size_t top = wrap(row, height) + wrap(options->origin_row, height);
    const size_t left = wrap(column, period) + wrap(options->origin_column, period);
    const int even = !needs_evening(screen);
    const int dense_in =
        even && source->depth < 32 && source->pixel_stride == (ptrdiff_t)source->depth / 8;
    const int quads =
        even && ht_holds_quads(source, job.format.inks) && ht_output_bits(&job.format) == 1;
    for (; job.y < rows; job.y++) {
        for (uint32_t ink = 0; ink < job.format.inks; ink++) {
            runs[ink] = (ht_screen_run){.coverage = ht_source_at(source, job.y, 0, ink),
                                        .count = width,
                                        .depth = source->depth,
                                        .levels = job.format.levels,
                                        .period = period,
                                        .limits_apart = screen->limits ? screen->pitch : 0};
            aim(screen, &runs[ink], top + job.y, left, ink);
        }
        if (dense_in && writes_dense_runs(&job))
            screen_in_place(&job);
        else if (quads)
            screen_quads(&job);
        else if (!screen_in_pieces(&job))
            status = HT_ERROR_SAMPLE;
    }
    return status;
}

ht_status ht_screen_process(ht_screen *screen, const ht_source *source, const ht_target *target,
                            size_t rows) {
    if (!screen)
        return HT_ERROR_NULL;
    const uint32_t height = screen->options.mask_height;
    const ht_status status = ht_screen_block(screen, source, target, rows,
                                             screen->options.format.width, screen->next_row, 0);
    if (!status || status == HT_ERROR_SAMPLE)
        screen->next_row = (screen->next_row + (int64_t)(rows % height)) % height;
    return status;
}

void ht_screen_reset(ht_screen *screen) {
    if (screen)
        screen->next_row = 0;
}

ht_tier ht_screen_tier(const ht_screen *screen) {
    return screen ? screen->options.tier : HT_TIER_AUTO;
}

void ht_screen_destroy(ht_screen *screen) {
    if (screen)
        ht_arena_free(screen->owned);
}
