#include "pipeline/dots.h"

#include "options.h"
#include "pipeline/mixtures.h"

static ht_status read_method_options(ht_dots_plan *plan, const ht_pipeline_options *options) {
    ht_diffuser_options_init(&plan->diffuser);
    ht_screen_options_init(&plan->screen);
    if (options->screen && (options->diffuser || options->coverage_only))
        return HT_ERROR_ARGUMENT;
    if (options->screen)
        return ht_read_options(&plan->screen, sizeof plan->screen, options->screen);
    if (!options->diffuser) {
        plan->diffuser.edge_noise = options->format.inks > 1;
        return HT_OK;
    }
    const ht_status status =
        ht_read_options(&plan->diffuser, sizeof plan->diffuser, options->diffuser);
    const int is_unused = options->coverage_only && !plan->diffuser.palette;
    return !status && is_unused ? HT_ERROR_ARGUMENT : status;
}

ht_status ht_dots_make_plan(ht_dots_plan *plan, const ht_pipeline_options *options) {
    *plan = (ht_dots_plan){0};
    const ht_status status = read_method_options(plan, options);
    if (status || options->coverage_only)
        return status;
    plan->screen.format = plan->diffuser.format = options->format;
    plan->screen.tier = plan->diffuser.tier = options->tier;
    plan->screen.format.packed = plan->diffuser.format.packed = ht_method_packs(options);
    if (options->mixtures.values) /* the screen only holds the mask */
        plan->screen.format = (ht_format){options->format.width, .inks = 1, .levels = 2};
    return options->screen ? ht_screen_memory(&plan->screen, &plan->bytes)
                           : ht_diffuser_memory(&plan->diffuser, &plan->bytes);
}

void ht_dots_lay_out(ht_dots *dots, ht_dots_plan *plan, const ht_pipeline_options *options,
                     ht_arena *arena) {
    plan->memory = ht_arena_take(arena, plan->bytes, 1);
    if (options->written_indices)
        ht_renumberer_lay_out(&dots->renumberer, options, arena);
}

static uint64_t squared_distance(const uint16_t a[3], const uint16_t b[3]) {
    uint64_t sum = 0;
    for (int channel = 0; channel < 3; channel++) {
        const int64_t difference = a[channel] - b[channel];
        sum += (uint64_t)(difference * difference);
    }
    return sum;
}

/* A palette's paper is its colour nearest to white, so that margins are not dithered. If a table
 * maps white far from every colour, the margins are dithered like the picture's own white. */
static void choose_paper(uint16_t paper[3], const ht_pipeline_options *options,
                         const uint16_t *palette) {
    enum { NEAR_WHITE = 65536 / 8 };
    static const uint16_t plain_white[3] = {UINT16_MAX, UINT16_MAX, UINT16_MAX};
    const ht_table table = options->separation;
    const size_t last_node = (size_t)table.points * table.points * table.points - 1;
    const uint16_t *white = table.values ? table.values + HT_NODE_VALUES * last_node : plain_white;

    const uint16_t *nearest = white;
    uint64_t least = table.values ? NEAR_WHITE * NEAR_WHITE : UINT64_MAX;
    for (size_t index = 0; index < options->format.levels; index++) {
        const uint16_t *colour = palette + 3 * index;
        const uint64_t distance = squared_distance(colour, white);
        if (distance < least) {
            least = distance;
            nearest = colour;
        }
    }
    memcpy(paper, nearest, 3 * sizeof *paper);
}

ht_status ht_dots_create(ht_dots *dots, ht_dots_plan *plan, const ht_pipeline_options *options) {
    if (plan->diffuser.palette)
        choose_paper(dots->paper, options, plan->diffuser.palette);
    if (options->coverage_only)
        return HT_OK;
    if (options->written_indices)
        ht_renumberer_fill(&dots->renumberer, options);
    plan->screen.memory = plan->diffuser.memory = plan->memory;
    plan->screen.memory_size = plan->diffuser.memory_size = plan->bytes;
    if (options->screen)
        return ht_screen_create(&plan->screen, &dots->screen);
    return ht_diffuser_create(&plan->diffuser, &dots->diffuser);
}

void ht_dots_reset(const ht_dots *dots) {
    ht_diffuser_reset(dots->diffuser);
    ht_screen_reset(dots->screen);
}

ht_format ht_dots_format(const ht_tone *tone) {
    ht_format format = tone->options->format;
    if (tone->options->coverage_only)
        format.packed = 0;
    else if (tone->to_palette)
        format.inks = 1;
    if (tone->options->written_indices)
        format.levels = (uint32_t)tone->options->written_levels;
    return format;
}

static void write_coverage(const ht_format *format, uint16_t *const *planes,
                           const ht_target *target) {
    for (uint32_t ink = 0; ink < format->inks; ink++) {
        uint8_t *to = ht_target_row(target, 0, ink);
        if (target->pixel_stride == sizeof(uint16_t))
            memcpy(to, planes[ink], format->width * sizeof(uint16_t));
        else
            for (size_t x = 0; x < format->width; x++)
                memcpy(to + (ptrdiff_t)x * target->pixel_stride, planes[ink] + x, sizeof(uint16_t));
    }
}

static void write_mixtures(const ht_dots *dots, const ht_tone *tone, uint16_t *const *planes,
                           size_t row, const ht_target *target) {
    const ht_pipeline_options *options = tone->options;
    const ht_format format = {options->format.width, .inks = 1, .levels = options->format.levels,
                              .packed = ht_method_packs(options)};
    const uint8_t *indices = ht_choose_from_mixtures(tone, planes, format.width, dots->screen, row);
    const ht_row_kernels *kernels = HT_PICK_TIER(ht_row_kernels, options->tier);
    ht_write_runs(kernels, &format, target, 0, 0, indices, 0, format.width);
}

static void run_method(const ht_dots *dots, const ht_tone *tone, uint16_t *const *planes,
                       size_t pitch, size_t row, const ht_target *target) {
    const ht_source coverage = {
        .data = planes[0],
        .pixel_stride = sizeof(uint16_t),
        .ink_stride = (ptrdiff_t)(pitch * sizeof(uint16_t)),
        .depth = 16,
    };
    if (dots->diffuser)
        ht_diffuser_process(dots->diffuser, &coverage, target, 1);
    else if (tone->options->mixtures.values)
        write_mixtures(dots, tone, planes, row, target);
    else if (dots->screen)
        ht_screen_process(dots->screen, &coverage, target, 1);
    else
        write_coverage(&tone->options->format, planes, target);
}

void ht_dots_write(const ht_dots *dots, const ht_tone *tone, uint16_t *const *planes, size_t pitch,
                   size_t row, const ht_target *target) {
    if (tone->options->written_indices) {
        run_method(dots, tone, planes, pitch, row, &dots->renumberer.row);
        ht_renumberer_write(&dots->renumberer, tone->options, target);
    } else {
        run_method(dots, tone, planes, pitch, row, target);
    }
}
