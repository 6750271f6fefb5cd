/* A pipeline's memory and life cycle, and a row's way through its stages: tone, size, sharpening,
 * choking and dots. */
#include "options.h"
#include "pipeline/choker.h"
#include "pipeline/dots.h"
#include "pipeline/extremes.h"
#include "pipeline/placement.h"
#include "pipeline/resizer.h"
#include "pipeline/sharpener.h"
#include "pipeline/tone.h"

struct ht_pipeline {
    ht_pipeline_options options;
    ht_tone tone;
    ht_axis across, down;
    ht_resizer *resizer;     /* NULL if the job has no such stage */
    ht_sharpener *sharpener; /* likewise */
    ht_choker *choker;       /* likewise */
    ht_dots dots;
    uint16_t *unsized[HT_MAX_PLANES]; /* a row of the picture, for the resizer */
    uint16_t *page[HT_MAX_PLANES];    /* a row of the page, in printing order */
    uint16_t *placed[HT_MAX_PLANES];  /* the picture's part of that, in the order of planes.h */
    size_t page_pitch;                /* samples from one plane of `page` to the next */
    size_t rows_taken;                /* of the picture */
    size_t rows_given;                /* of the page */
    void *owned;                      /* the memory to free, unless it is the caller's */
};

void ht_pipeline_options_init_sized(ht_pipeline_options *options, size_t size) {
    const ht_pipeline_options defaults = {
        .size = size,
        .format = {.inks = 1, .levels = 2},
        .picture.channels = 1,
        .ink_limit = 2.8f,
        .contrast = 1,
        .saturation = 1,
        .paper = HT_WHITE_PAPER,
    };
    ht_write_defaults(options, size, &defaults, sizeof defaults);
}

/* ---- Creation ------------------------------------------------------------------------------- */

/* A pipeline on the stack, before it has any memory. */
typedef struct draft {
    ht_pipeline pipeline;
    ht_resizer resizer;
    ht_sharpener sharpener;
    ht_choker choker;
    ht_dots_plan dots;
} draft;

/* While the arena is only counting, the stage stays where it is. */
static void *move_to_arena(void *stage, size_t size, ht_arena *arena) {
    void *home = ht_arena_take(arena, 1, size);
    return home ? memcpy(home, stage, size) : stage;
}

static void lay_out_rows(ht_pipeline *p, ht_arena *arena) {
    const uint32_t planes = p->tone.working_planes;
    /* The picture may begin anywhere in the row, and kernels work on from there in whole steps. */
    const size_t picture_end = p->across.page_start + ht_padded(p->across.count);
    p->page_pitch = ht_padded(ht_larger(p->options.format.width, picture_end));
    uint16_t *page = ht_arena_take(arena, planes * p->page_pitch, sizeof *page);
    for (uint32_t plane = 0; page && plane < planes; plane++) {
        p->page[plane] = page + plane * p->page_pitch;
        const size_t place = ht_place_on_page(&p->options, plane);
        p->placed[plane] = page + place * p->page_pitch + p->across.page_start;
    }
    if (p->resizer)
        for (uint32_t plane = 0; plane < planes; plane++)
            p->unsized[plane] =
                ht_arena_take(arena, ht_resizer_source_pitch(p->resizer), sizeof(uint16_t));
}

/* Moves the pipeline and the stages that it uses into the arena. Returns NULL while counting. */
static ht_pipeline *lay_out(draft *d, ht_arena *arena) {
    ht_pipeline *p = &d->pipeline;
    ht_pipeline *home = ht_arena_take(arena, 1, sizeof *p);
    ht_tone_lay_out(&p->tone, arena);
    lay_out_rows(p, arena);
    if (p->resizer) {
        ht_resizer_lay_out(p->resizer, arena);
        p->resizer = move_to_arena(p->resizer, sizeof *p->resizer, arena);
    }
    if (p->sharpener) {
        ht_sharpener_lay_out(p->sharpener, arena);
        p->sharpener = move_to_arena(p->sharpener, sizeof *p->sharpener, arena);
    }
    if (p->choker) {
        ht_choker_lay_out(p->choker, arena);
        p->choker = move_to_arena(p->choker, sizeof *p->choker, arena);
    }
    ht_dots_lay_out(&p->dots, &d->dots, &p->options, arena);
    if (home) {
        *home = *p;
        home->tone.options = &home->options;
        home->owned = arena->owned;
    }
    return home;
}

static void plan_stages(draft *d, int to_palette) {
    ht_pipeline *p = &d->pipeline;
    const ht_pipeline_options *options = &p->options;
    ht_tone_plan(&p->tone, options, to_palette);
    if (p->across.from != p->across.to || p->down.from != p->down.to) {
        p->resizer = &d->resizer;
        ht_resizer_plan(p->resizer, options, p->across, p->down, p->tone.planes, to_palette);
    }
    if (options->sharpen > 0) {
        p->sharpener = &d->sharpener;
        ht_sharpener_plan(p->sharpener, options, p->across.count, p->down.count, p->tone.planes);
    }
    if (options->choke[0] || options->choke[1]) {
        p->choker = &d->choker;
        ht_choker_plan(p->choker, options, p->across.count, p->down.count, p->tone.planes);
    }
}

/* Checks the options, and counts the memory that they need. */
static ht_status plan(const ht_pipeline_options *given, draft *d, ht_arena *arena) {
    ht_pipeline *p = &d->pipeline;
    *p = (ht_pipeline){0};
    ht_pipeline_options *options = &p->options;
    ht_pipeline_options_init(options);
    ht_status status = ht_read_options(options, sizeof *options, given);
    if (!status)
        status = ht_tier_resolve(options->tier, &options->tier);
    if (!status)
        status = ht_place_picture(options, &p->across, &p->down);
    if (!status)
        status = ht_dots_make_plan(&d->dots, options);
    if (status)
        return status;
    const int to_palette = d->dots.diffuser.palette || options->mixtures.values;
    if (!ht_tone_options_fit(options, to_palette))
        return HT_ERROR_TONE;
    if (!ht_written_indices_fit(options, to_palette))
        return HT_ERROR_ARGUMENT;
    plan_stages(d, to_palette);
    lay_out(d, arena);
    return HT_OK;
}

ht_status ht_pipeline_memory(const ht_pipeline_options *options, size_t *bytes) {
    draft d;
    ht_arena arena = {0};
    const ht_status status = plan(options, &d, &arena);
    return status ? status : ht_arena_bytes(&arena, bytes);
}

static void fill_tables(ht_pipeline *p) {
    ht_tone_fill(&p->tone);
    if (!p->resizer)
        return;
    ht_resizer_fill(p->resizer);
    if (p->resizer->finds_line_art)
        ht_find_extremes(&p->tone, p->unsized, &p->resizer->line_art.cells.classifier);
}

ht_status ht_pipeline_create(const ht_pipeline_options *options, ht_pipeline **created) {
    if (!created)
        return HT_ERROR_NULL;
    *created = NULL;
    draft d;
    ht_arena arena = {0};
    ht_status status = plan(options, &d, &arena);
    if (!status)
        status = ht_arena_open(&arena, d.pipeline.options.memory, d.pipeline.options.memory_size);
    if (status)
        return status;

    ht_pipeline *p = lay_out(&d, &arena);
    fill_tables(p);
    status = ht_dots_create(&p->dots, &d.dots, &p->options);
    if (status)
        ht_pipeline_destroy(p);
    else
        *created = p;
    return status;
}

/* ---- Rows ----------------------------------------------------------------------------------- */

/* Whether the page's next row holds some of the picture, and is not a margin. */
static int shows_picture(const ht_pipeline *p) {
    const size_t top = p->down.page_start;
    return p->rows_given >= top && p->rows_given < top + p->down.count;
}

static int has_row_to_give(const ht_pipeline *p) {
    if (!shows_picture(p))
        return p->rows_given < p->options.height;
    if (p->choker)
        return ht_choker_ready(p->choker);
    if (p->sharpener)
        return ht_sharpener_ready(p->sharpener);
    if (p->resizer)
        return ht_resizer_ready(p->resizer);
    const size_t picture_row = p->down.first + (p->rows_given - p->down.page_start);
    return p->rows_taken > picture_row;
}

/* Where a sharpened row goes. A stage has room only for the planes that remain, so the others are
 * still the page's. */
static void claim_sharp_row(ht_pipeline *p, uint16_t *planes[HT_MAX_PLANES]) {
    memcpy(planes, p->placed, sizeof p->placed);
    if (p->choker)
        ht_choker_take(p->choker, planes);
}

/* Where the picture's next row goes once it has the page's size. */
static void claim_sized_row(ht_pipeline *p, uint16_t *planes[HT_MAX_PLANES]) {
    if (p->sharpener) {
        memcpy(planes, p->placed, sizeof p->placed);
        ht_sharpener_take(p->sharpener, planes);
    } else {
        claim_sharp_row(p, planes);
    }
}

/* Moves one row from a stage to the next, unless the last stage has enough. Gives 0 if none moved.
 */
static int pass_row_on(ht_pipeline *p) {
    if (!shows_picture(p) || has_row_to_give(p) || !(p->sharpener || p->choker))
        return 0;
    uint16_t *planes[HT_MAX_PLANES];
    if (p->sharpener && ht_sharpener_ready(p->sharpener)) {
        claim_sharp_row(p, planes);
        ht_sharpener_give(p->sharpener, planes);
    } else if (p->resizer && ht_resizer_ready(p->resizer)) {
        claim_sized_row(p, planes);
        ht_resizer_give(p->resizer, planes);
    } else {
        return 0;
    }
    return 1;
}

/* Rows that are cropped away are only counted. */
static void take_row(ht_pipeline *p, const ht_source *source, size_t row) {
    ht_source line = *source;
    line.data = ht_source_at(source, row, p->resizer ? 0 : p->across.first, 0);
    if (p->resizer && shows_picture(p)) {
        ht_tone_read(&p->tone, p->unsized, &line, p->across.from);
        ht_resizer_take(p->resizer, p->unsized);
    } else if (shows_picture(p) && p->rows_taken >= p->down.first) {
        uint16_t *planes[HT_MAX_PLANES];
        claim_sized_row(p, planes);
        ht_tone_read(&p->tone, planes, &line, p->across.count);
    }
    p->rows_taken++;
}

static void fill_with_paper(const ht_pipeline *p, size_t start, size_t end) {
    for (uint32_t ink = 0; ink < p->options.format.inks; ink++) {
        uint16_t *plane = p->page[ink];
        const uint16_t paper = p->dots.paper[ink];
        for (size_t x = start; x < end; x++)
            plane[x] = paper;
    }
}

/* Puts the next row into `page`. */
static void compose_row(ht_pipeline *p) {
    const size_t width = p->options.format.width;
    if (shows_picture(p)) {
        if (p->choker)
            ht_choker_give(p->choker, p->placed);
        else if (p->sharpener)
            ht_sharpener_give(p->sharpener, p->placed);
        else if (p->resizer)
            ht_resizer_give(p->resizer, p->placed);
        ht_tone_finish(&p->tone, p->placed, p->across.count);
        fill_with_paper(p, 0, p->across.page_start);
        fill_with_paper(p, p->across.page_start + p->across.count, width);
    } else {
        fill_with_paper(p, 0, width);
    }
}

static void mirror_row(const ht_pipeline *p) {
    const ht_finish_kernels *kernels = HT_PICK_TIER(ht_finish_kernels, p->options.tier);
    for (uint32_t ink = 0; ink < p->options.format.inks; ink++)
        kernels->mirror(p->page[ink], p->options.format.width);
}

static void give_row(ht_pipeline *p, const ht_target *target, size_t row) {
    compose_row(p);
    if (p->options.mirror)
        mirror_row(p);
    ht_target line = *target;
    line.data = ht_target_row(target, row, 0);
    ht_dots_write(&p->dots, &p->tone, p->page, p->page_pitch, p->rows_given, &line);
    p->rows_given++;
}

static ht_status check_source(const ht_pipeline *p, const ht_source *source, size_t rows) {
    const ht_picture *picture = &p->options.picture;
    if (rows > picture->height - p->rows_taken)
        return HT_ERROR_ROWS;
    if (source && source->depth == 32)
        return HT_ERROR_DEPTH;
    const uint32_t samples = picture->channels + p->options.picture_spots + picture->alpha;
    const ht_format format = {picture->width, samples, .levels = 2};
    return ht_check_source(&format, source, rows);
}

static ht_status check_target(const ht_pipeline *p, const ht_target *target, size_t rows) {
    const ht_format format = ht_pipeline_format(p);
    return ht_check_target(&format, target, rows);
}

ht_status ht_pipeline_process(ht_pipeline *p, const ht_source *source, size_t *source_rows,
                              const ht_target *target, size_t *target_rows) {
    if (!p || !source_rows || !target_rows)
        return HT_ERROR_NULL;
    const size_t offered = *source_rows, room = *target_rows;
    *source_rows = *target_rows = 0;
    ht_status status = offered ? check_source(p, source, offered) : HT_OK;
    if (!status && room)
        status = check_target(p, target, room);
    if (status)
        return status;

    size_t taken = 0, given = 0;
    for (;;) {
        if (pass_row_on(p))
            continue;
        const int must_give = has_row_to_give(p); /* the next row taken would overwrite it */
        if (must_give && given < room)
            give_row(p, target, given++);
        else if (!must_give && taken < offered)
            take_row(p, source, taken++);
        else
            break;
    }
    *source_rows = taken;
    *target_rows = given;
    return HT_OK;
}

void ht_pipeline_reset(ht_pipeline *p) {
    if (!p)
        return;
    p->rows_taken = p->rows_given = 0;
    ht_text_black_reset(&p->tone.text_black);
    if (p->resizer)
        ht_resizer_reset(p->resizer);
    if (p->sharpener)
        ht_sharpener_reset(p->sharpener);
    if (p->choker)
        ht_choker_reset(p->choker);
    ht_dots_reset(&p->dots);
}

ht_format ht_pipeline_format(const ht_pipeline *p) {
    return p ? ht_dots_format(&p->tone) : (ht_format){0};
}

size_t ht_pipeline_height(const ht_pipeline *p) { return p ? p->options.height : 0; }

ht_tier ht_pipeline_tier(const ht_pipeline *p) { return p ? p->options.tier : HT_TIER_AUTO; }

void ht_pipeline_destroy(ht_pipeline *p) {
    if (p)
        ht_arena_free(p->owned);
}
