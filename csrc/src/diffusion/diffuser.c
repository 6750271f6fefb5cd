/* A diffuser's memory and life cycle. */
#include "diffusion/diffuser.h"

#include <stdlib.h>

#include "diffusion/fine.h"
#include "diffusion/palette.h"
#include "options.h"

/* See run_trial. */
enum {
    TRIAL_WIDTH = 48,
    TRIAL_ROWS = 40, /* of each patch */
    TRIAL_PATCHES = 8,
    EQUAL_PATCHES = 3, /* in the first ones, all inks have the same tone */
    NEARLY_SATURATED = INT16_MAX - HT_ONE / 8
};

void ht_diffuser_options_init_sized(ht_diffuser_options *options, size_t size) {
    const ht_diffuser_options defaults = {
        size, {.inks = 1, .levels = 2}, .kernel = ht_kernel_at(0), .serpentine = 1};
    ht_write_defaults(options, size, &defaults, sizeof defaults);
}

/* Inks that take turns share the planes that last only for a row, which spares the cache. */
static void lay_out_fine_ink(const ht_diffuser *d, ht_ink *ink, const ht_ink *previous,
                             ht_arena *arena) {
    const int takes_turns = previous && d->simple && !d->decides_together;
    ink->value = ht_take_planes(d, arena, 1);
    ink->tone = takes_turns ? previous->tone : ht_take_planes(d, arena, 1);
    /* A pixel's threshold takes the place of its tone, which only the general scan reads again. */
    ink->threshold = d->simple ? ink->tone : ht_take_planes(d, arena, 1);
    ink->error_ring = takes_turns ? previous->error_ring : ht_take_planes(d, arena, d->depth);
    if (d->keeps_dots)
        ink->dots_ring = ht_take_planes(d, arena, d->depth);
    if (d->feeds_back || d->modelled)
        ink->pull = takes_turns ? previous->pull : ht_take_planes(d, arena, 1);
    for (int n = 0; n < 2; n++) {
        if (d->modelled)
            ink->area[n] = takes_turns ? previous->area[n] : ht_take_planes(d, arena, 1);
        if (!d->simple)
            ink->weights[n] = ht_take_planes(d, arena, 1);
    }
}

static int count_weight_planes(ht_variation variation) {
    if (variation == HT_FIXED_WEIGHTS)
        return 0;
    return variation == HT_ULICHNEY ? 3 : 2;
}

static void lay_out_ink(const ht_diffuser *d, ht_ink *ink, const ht_ink *previous,
                        ht_arena *arena) {
    if (previous && !d->coupled) { /* inks that take turns share their scratch, for the cache */
        ink->tone = previous->tone;
        ink->value = previous->value;
        ink->threshold = previous->threshold;
        ink->pull = previous->pull;
        memcpy(ink->area, previous->area, sizeof ink->area);
    } else {
        ink->value = ht_take_planes(d, arena, 1);
        const int reads_tone_again = !d->simple || d->variation || d->modelled;
        ink->tone = reads_tone_again ? ht_take_planes(d, arena, 1) : ink->value;
        ink->threshold = ht_take_planes(d, arena, 1);
        for (int after_dot = 0; after_dot < 2 && d->modelled; after_dot++)
            ink->area[after_dot] = ht_take_planes(d, arena, 1);
        ink->pull = d->modelled ? ht_take_planes(d, arena, 1) : NULL;
    }
    if (d->modelled) {
        ink->stripes = ht_take_planes(d, arena, 1);
        ink->dots_earlier = ht_take_planes(d, arena, 1);
    }
    ink->error_ring = ht_take_planes(d, arena, d->depth);
    ink->dots_ring = d->keeps_dots ? ht_take_planes(d, arena, d->depth) : NULL;
    for (int plane = 0; plane < count_weight_planes(d->variation); plane++)
        ink->weights[plane] = ht_take_planes(d, arena, 1);
}

static void lay_out_inks(ht_diffuser *d, const ht_diffuser_options *options, ht_arena *arena) {
    const uint32_t inks = d->format.inks;
    const size_t pixels = d->steps * d->lanes;
    d->inks = ht_arena_take(arena, inks, sizeof *d->inks);
    uint8_t *levels = ht_arena_take(arena, inks, pixels);
    ht_ink ink, previous = {0};
    for (uint32_t number = 0; number < inks; number++, previous = ink) {
        ink = (ht_ink){.levels = levels ? levels + number * pixels : NULL};
        if (options->curves)
            ink.curve = options->curves[number];
        ht_build_terms(options, number, &ink, arena);
        const ht_ink *before = number ? &previous : NULL;
        if (d->trained)
            lay_out_fine_ink(d, &ink, before, arena);
        else
            lay_out_ink(d, &ink, before, arena);
        ink.margin = ht_arena_take(arena, d->lanes, sizeof *ink.margin);
        ink.bits = ht_arena_take(arena, d->steps / HT_BLOCK * d->lanes, sizeof *ink.bits);
        if (ink.curve.values)
            ink.byte_curve = ht_arena_take(arena, 256, sizeof *ink.byte_curve);
        if (d->inks)
            d->inks[number] = ink;
    }
}

/* Runs twice: first the arena only counts, and gives NULL, and then it hands out memory. Returns
 * the place for the diffuser itself. */
static ht_diffuser *lay_out(ht_diffuser *d, const ht_diffuser_options *options, ht_arena *arena) {
    ht_diffuser *home = ht_arena_take(arena, 1, sizeof *d);
    const size_t pixels = d->steps * d->lanes;
    lay_out_inks(d, options, arena);
    for (int part = 0; part < 2; part++)
        d->real[part] = ht_arena_take(arena, d->lanes, sizeof *d->real[part]);
    d->lane_start = ht_arena_take(arena, d->lanes, sizeof *d->lane_start);
    const int has_level_table = d->variation == HT_OSTROMOUKHOV || d->variation == HT_ZHOU_FANG;
    if (has_level_table)
        d->level_table = ht_arena_take(arena, 256, sizeof *d->level_table);
    if (has_level_table && d->lanes > 1)
        d->pair_table =
            ht_arena_take(arena, HT_MIRRORED_LEVELS * HT_MIRRORED_LEVELS, sizeof *d->pair_table);
    if (d->trained)
        ht_lay_out_fine(d, arena);
    if (options->palette)
        ht_lay_out_palette(d, options, arena);
    ht_levels_lay_out(&d->levels, options->level_coverages, d->format.levels, d->lanes > 1, arena);
    if (options->level_coverages && d->format.levels <= HT_MOST_LINES && d->lanes > 1)
        d->level_lines = ht_arena_take(arena, 1, sizeof *d->level_lines);
    d->staged = ht_arena_take(arena, pixels + HT_PLANE_STEP, sizeof *d->staged);
    d->packed = ht_arena_take(arena, pixels / 8 + 16, 1); /* vectors order 16 bytes at a time */
    d->trial_memory = ht_arena_take(arena, d->trial_size, 1);
    return home;
}

/* Where the page's edges and the padding lie in a plane. */
static void locate_edges(ht_diffuser *d) {
    const size_t width = d->format.width;
    for (size_t n = 0; n < HT_MAX_REACH && n < width; n++) {
        d->edges[0].at[n] = ht_place_of(d, n);
        d->edges[1].at[n] = ht_place_of(d, width - 1 - n);
    }
    for (size_t x = width; x < width + d->reach && x < d->steps * d->lanes; x++)
        d->beyond[d->beyond_count++] = ht_place_of(d, x);
    d->padding_step = width % d->steps;
    for (size_t lane = 0; lane < d->lanes; lane++) {
        d->real[0][lane] = lane * d->steps < width ? -1 : 0;
        d->real[1][lane] = (lane + 1) * d->steps <= width ? -1 : 0;
        d->lane_start[lane] = (uint16_t)(lane * d->steps);
    }
}

static void fill_byte_curve(const ht_diffuser *d, const ht_ink *ink) {
    for (uint32_t value = 0; value < 256; value++)
        ink->byte_curve[value] = (uint16_t)(257 * value);
    ht_apply_curve(d->tier, ink->byte_curve, ink->byte_curve, ink->curve, 256, 1);
}

static void fill_tables(ht_diffuser *d, const ht_diffuser_options *options) {
    locate_edges(d);
    for (const ht_ink *ink = d->inks; ink < d->inks + d->format.inks; ink++)
        if (ink->byte_curve)
            fill_byte_curve(d, ink);
    if (d->level_table)
        ht_fill_level_table(d->variation, d->level_table);
    if (HT_HAS_VECTOR_TIERS && d->pair_table)
        ht_fill_pair_table(d->level_table, d->pair_table);
    if (d->trained)
        ht_fill_fine(d, options);
    if (d->palette)
        ht_fill_palette(d, options);
    ht_levels_fill(&d->levels, options->level_coverages);
    if (HT_HAS_VECTOR_TIERS && d->level_lines)
        ht_fit_level_lines(&d->levels, d->level_lines);
}

static ht_diffuser_options trial_options(const ht_diffuser_options *options) {
    ht_diffuser_options trial = *options;
    trial.curves = NULL;
    trial.level_coverages = NULL;
    trial.format = (ht_format){TRIAL_WIDTH, options->format.inks, 2, 0};
    return trial;
}

static void choose_plane_sizes(ht_diffuser *d) {
    d->lanes = ht_stages(d)->lanes;
    d->fused &= d->lanes > 1;
    const size_t block_pixels = d->lanes * HT_BLOCK;
    const size_t blocks = (d->format.width + block_pixels - 1) / block_pixels;
    d->steps = blocks * HT_BLOCK;
    const size_t halo_steps = 2 * d->reach;
    d->plane_size = (d->steps + halo_steps + HT_BLOCK) * d->lanes; /* see ht_take_planes */
}

/* Checks the options, and counts the memory that they need. */
static ht_status plan(const ht_diffuser_options *options, int with_trial, ht_diffuser *d,
                      ht_arena *arena) {
    *d = (ht_diffuser){
        .format = options->format,
        .serpentine = options->serpentine != 0,
        .edge_noise = options->edge_noise != 0,
        .keeps_grays = options->keep_grays != 0,
        .modelled = options->rho && !options->palette,
        .caches_choices = options->cache_choices != 0,
        .pairs_inks = !options->independent_inks,
        .seed = options->seed,
        .first_ink = options->first_ink,
        .page_inks =
            options->page_inks ? options->page_inks : options->first_ink + options->format.inks,
    };
    ht_status status;
    if ((status = ht_check_format(&d->format)) ||
        (status = ht_tier_resolve(options->tier, &d->tier)) ||
        (status = ht_study_options(options, d)))
        return status;
    choose_plane_sizes(d);
    if (with_trial && d->needs_trial) {
        const ht_diffuser_options trial = trial_options(options);
        ht_diffuser small;
        ht_arena counted = {0};
        if ((status = plan(&trial, 0, &small, &counted)) ||
            (status = ht_arena_bytes(&counted, &d->trial_size)))
            return status;
    }
    lay_out(d, options, arena);
    return HT_OK;
}

static ht_status build(const ht_diffuser_options *options, int with_trial, ht_diffuser **built) {
    ht_diffuser d;
    ht_arena arena = {0};
    ht_status status;
    if ((status = plan(options, with_trial, &d, &arena)) ||
        (status = ht_arena_open(&arena, options->memory, options->memory_size)))
        return status;
    *built = lay_out(&d, options, &arena);
    d.owned = arena.owned;
    fill_tables(&d, options);
    **built = d;
    return HT_OK;
}

/* Negative weights and coupled inks have no simple bound on their error, so they are tried on
 * flat patches: equal inks, then unequal ones, from pale to dark. */
static ht_status run_trial(const ht_diffuser *d, const ht_diffuser_options *options) {
    ht_diffuser_options small = trial_options(options);
    small.memory = d->trial_memory;
    small.memory_size = d->trial_size;
    ht_diffuser *trial;
    const ht_status status = build(&small, 0, &trial);
    if (status)
        return status;
    static const uint8_t tones[TRIAL_PATCHES] = {16, 240, 128, 48, 200, 90, 160, 28};
    uint8_t colour[HT_MAX_INKS], dots[TRIAL_WIDTH];
    for (uint32_t patch = 0; patch < TRIAL_PATCHES; patch++) {
        const uint32_t tones_apart = patch < EQUAL_PATCHES ? 0 : patch;
        for (uint32_t ink = 0; ink < HT_MAX_INKS; ink++)
            colour[ink] = tones[(patch + ink * tones_apart) % TRIAL_PATCHES];
        const ht_source flat = {colour, 0, 0, 1, 8}; /* strides of 0 repeat the one pixel */
        ht_diffuser_process(trial, &flat, &(ht_target){dots, 0, 1, 0}, TRIAL_ROWS);
        if (ht_peak_error(trial) >= NEARLY_SATURATED)
            return HT_ERROR_DIVERGES;
    }
    return HT_OK;
}

static ht_status read_options(ht_diffuser_options *options, const ht_diffuser_options *given) {
    ht_diffuser_options_init(options);
    return ht_read_options(options, sizeof *options, given);
}

ht_status ht_diffuser_memory(const ht_diffuser_options *given, size_t *bytes) {
    ht_diffuser_options options;
    ht_diffuser d;
    ht_arena arena = {0};
    ht_status status;
    if ((status = read_options(&options, given)) || (status = plan(&options, 1, &d, &arena)))
        return status;
    return ht_arena_bytes(&arena, bytes);
}

ht_status ht_diffuser_create(const ht_diffuser_options *given, ht_diffuser **created) {
    if (!created)
        return HT_ERROR_NULL;
    *created = NULL;
    ht_diffuser *d;
    ht_diffuser_options options;
    ht_status status;
    if ((status = read_options(&options, given)) || (status = build(&options, 1, &d)))
        return status;
    if (d->needs_trial && (status = run_trial(d, &options)))
        ht_diffuser_destroy(d);
    else
        *created = d;
    return status;
}

static void warm_up(ht_diffuser *d, const ht_source *source) {
    d->row = d->palette ? -HT_PALETTE_WARM_UP_ROWS : -HT_WARM_UP_ROWS;
    while (d->row < 0)
        ht_diffuse_row(d, source, NULL, 0);
}

ht_status ht_diffuser_process(ht_diffuser *d, const ht_source *source, const ht_target *target,
                              size_t rows) {
    if (!d)
        return HT_ERROR_NULL;
    const ht_status status = ht_check_rows(&d->format, source, target, rows);
    if (status || !rows)
        return status;
    if (!d->started && d->edge_noise)
        warm_up(d, source);
    d->started = 1;
    d->out_of_range = 0;
    for (size_t row = 0; row < rows; row++)
        ht_diffuse_row(d, source, target, row);
    return d->out_of_range ? HT_ERROR_SAMPLE : HT_OK;
}

void ht_diffuser_reset(ht_diffuser *d) {
    if (!d)
        return;
    d->row = d->started = 0;
    if (d->trained)
        ht_reset_fine(d);
    if (d->palette)
        ht_reset_palette(d);
    for (ht_ink *ink = d->inks; ink < d->inks + d->format.inks; ink++) {
        ink->scanned = 0;
        ht_clear_planes(d, ink->error_ring, d->depth);
        if (ink->dots_ring)
            ht_clear_planes(d, ink->dots_ring, d->depth);
        if (ink->stripes) {
            ht_clear_planes(d, ink->stripes, 1);
            ht_clear_planes(d, ink->dots_earlier, 1);
        }
    }
}

int ht_peak_error(const ht_diffuser *d) {
    int peak = 0;
    for (const ht_ink *ink = d->inks; d->started && ink < d->inks + d->format.inks; ink++)
        for (size_t x = 0; x < d->format.width; x++) {
            const int size = abs(ink->error[ht_place_of(d, x)]);
            peak = size > peak ? size : peak;
        }
    return peak;
}

ht_tier ht_diffuser_tier(const ht_diffuser *d) { return d ? d->tier : HT_TIER_AUTO; }

void ht_diffuser_destroy(ht_diffuser *d) {
    if (d)
        ht_arena_free(d->owned);
}
