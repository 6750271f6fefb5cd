/* A pipeline's memory and life cycle, and a row's way through tone, size and dots. */
#include "options.h"
#include "pipeline/resizer.h"
#include "pipeline/tone.h"

struct ht_pipeline {
    ht_pipeline_options options;
    ht_tone tone;
    ht_axis across, down;
    int resizes;
    ht_resizer resizer;
    uint16_t *unsized[HT_MAX_PLANES]; /* a row of the picture, for the resizer */
    uint16_t *page[HT_MAX_PLANES];    /* a row of the page */
    uint16_t *placed[HT_MAX_PLANES];  /* the picture's part of that */
    size_t page_pitch;
    uint16_t paper[HT_MAX_PLANES];
    ht_diffuser *diffuser;
    ht_screen *screen;
    size_t taken, given; /* rows of the picture, and of the page */
    void *owned;
};

/* The options of the last stage, with the pipeline's format. They are not kept. */
typedef struct dots_plan {
    ht_diffuser_options diffuser;
    ht_screen_options screen;
    void *memory;
    size_t bytes;
} dots_plan;

void ht_pipeline_options_init_sized(ht_pipeline_options *options, size_t size) {
    const ht_pipeline_options defaults = {
        size, {.inks = 1, .levels = 2}, .picture.channels = 1, .ink_limit = 2.8f};
    ht_write_defaults(options, size, &defaults, sizeof defaults);
}

static int is_side(uint64_t pixels) { return pixels >= 1 && pixels <= HT_MAX_WIDTH; }
static int is_space(uint32_t channels) { return channels == 1 || channels == 3 || channels == 4; }

/* Whether any of the picture lies on the page. */
static int place(ht_axis *axis, size_t from, size_t to, int64_t start, size_t page) {
    to = to ? to : page;
    if (!is_side(to) || !is_side(page) || start >= (int64_t)page || start + (int64_t)to <= 0)
        return 0;
    *axis = (ht_axis){from, to, start < 0 ? (size_t)-start : 0,
                      .page_start = start < 0 ? 0 : (size_t)start};
    const size_t left = to - axis->first, room = page - axis->page_start;
    axis->count = left < room ? left : room;
    return 1;
}

static ht_status plan_geometry(ht_pipeline *p) {
    ht_pipeline_options *options = &p->options;
    const ht_picture *picture = &options->picture;
    const ht_placement *placement = &options->placement;
    if (!is_side(picture->width) || !is_side(picture->height) || !is_space(picture->channels) ||
        !is_space(options->format.inks) || picture->alpha > 1)
        return HT_ERROR_PICTURE;
    if (!options->format.width)
        options->format.width = picture->width;
    const ht_status status = ht_check_format(&options->format);
    if (status)
        return status;
    if (!options->height) {
        const uint64_t area = (uint64_t)picture->height * options->format.width;
        const uint64_t height = (area + picture->width / 2) / picture->width;
        options->height = !height ? 1 : is_side(height) ? (size_t)height : 0;
    }
    if (!place(&p->across, picture->width, placement->width, placement->left,
               options->format.width) ||
        !place(&p->down, picture->height, placement->height, placement->top, options->height))
        return HT_ERROR_PICTURE;
    p->resizes = p->across.from != p->across.to || p->down.from != p->down.to;
    return options->resample > HT_RESAMPLE_CRISP ? HT_ERROR_ARGUMENT : HT_OK;
}

static ht_status plan_dots(const ht_pipeline_options *options, dots_plan *dots) {
    *dots = (dots_plan){0};
    ht_diffuser_options_init(&dots->diffuser);
    ht_screen_options_init(&dots->screen);
    if (!!options->diffuser + !!options->screen + !!options->coverage_only > 1)
        return HT_ERROR_ARGUMENT;
    ht_status status = HT_OK;
    if (options->screen)
        status = ht_read_options(&dots->screen, sizeof dots->screen, options->screen);
    else if (options->diffuser)
        status = ht_read_options(&dots->diffuser, sizeof dots->diffuser, options->diffuser);
    else
        dots->diffuser.edge_noise = options->format.inks > 1;
    if (status || options->coverage_only)
        return status;
    dots->screen.format = dots->diffuser.format = options->format;
    if (options->mixtures.values) /* the screen only holds the mask */
        dots->screen.format = (ht_format){options->format.width, 1, 2, 0};
    dots->screen.tier = dots->diffuser.tier = options->tier;
    return options->screen ? ht_screen_memory(&dots->screen, &dots->bytes)
                           : ht_diffuser_memory(&dots->diffuser, &dots->bytes);
}

static ht_pipeline *lay_out(ht_pipeline *p, dots_plan *dots, ht_arena *arena) {
    ht_pipeline *home = ht_arena_take(arena, 1, sizeof *p);
    ht_tone_lay_out(&p->tone, arena);
    /* The picture may begin anywhere in the row, and kernels work on from there in whole steps. */
    p->page_pitch = ht_padded(p->options.format.width) + HT_PLANE_STEP;
    uint16_t *page = ht_arena_take(arena, p->tone.working_planes * p->page_pitch, sizeof *page);
    for (uint32_t plane = 0; plane < p->tone.working_planes; plane++) {
        p->page[plane] = page ? page + plane * p->page_pitch : NULL;
        p->placed[plane] = page ? p->page[plane] + p->across.page_start : NULL;
        if (p->resizes)
            p->unsized[plane] = ht_arena_take(arena, ht_resizer_source_pitch(&p->resizer), 2);
    }
    if (p->resizes)
        ht_resizer_lay_out(&p->resizer, arena);
    dots->memory = ht_arena_take(arena, dots->bytes, 1);
    return home;
}

/* Checks the options, and counts the memory that they need. */
static ht_status plan(const ht_pipeline_options *given, ht_pipeline *p, dots_plan *dots,
                      ht_arena *arena) {
    *p = (ht_pipeline){0};
    ht_pipeline_options *options = &p->options;
    ht_pipeline_options_init(options);
    ht_status status;
    if ((status = ht_read_options(options, sizeof *options, given)) ||
        (status = ht_tier_resolve(options->tier, &options->tier)) || (status = plan_geometry(p)) ||
        (status = plan_dots(options, dots)) ||
        (status =
             ht_tone_plan(&p->tone, options, dots->diffuser.palette || options->mixtures.values)))
        return status;
    if (p->resizes)
        ht_resizer_plan(&p->resizer, options, p->across, p->down, p->tone.planes,
                        p->tone.to_palette);
    lay_out(p, dots, arena);
    return HT_OK;
}

ht_status ht_pipeline_memory(const ht_pipeline_options *options, size_t *bytes) {
    ht_pipeline p;
    dots_plan dots;
    ht_arena arena = {0};
    const ht_status status = plan(options, &p, &dots, &arena);
    return status ? status : ht_arena_bytes(&arena, bytes);
}

/* A palette's paper is white as the table has it, or a colour of its own that is near that. */
static void choose_paper(ht_pipeline *p, const uint16_t *palette) {
    const ht_table table = p->options.separation;
    const size_t last_node = (size_t)table.points * table.points * table.points - 1;
    uint16_t white[3];
    for (size_t n = 0; n < 3; n++)
        p->paper[n] = white[n] = table.values ? table.values[4 * last_node + n] : 65535;
    uint64_t least = table.values ? 8192 * 8192 : UINT64_MAX;
    for (const uint16_t *rgb = palette; rgb < palette + 3 * p->options.format.levels; rgb += 3) {
        uint64_t distance = 0;
        for (size_t n = 0; n < 3; n++) {
            const int64_t step = rgb[n] - white[n];
            distance += (uint64_t)(step * step);
        }
        if (distance < least) {
            least = distance;
            memcpy(p->paper, rgb, 3 * sizeof *rgb);
        }
    }
}

static ht_status create_dots(ht_pipeline *p, dots_plan *dots) {
    dots->screen.memory = dots->diffuser.memory = dots->memory;
    dots->screen.memory_size = dots->diffuser.memory_size = dots->bytes;
    return p->options.coverage_only ? HT_OK
           : p->options.screen      ? ht_screen_create(&dots->screen, &p->screen)
                                    : ht_diffuser_create(&dots->diffuser, &p->diffuser);
}

ht_status ht_pipeline_create(const ht_pipeline_options *options, ht_pipeline **created) {
    if (!created)
        return HT_ERROR_NULL;
    *created = NULL;
    ht_pipeline planned;
    dots_plan dots;
    ht_arena arena = {0};
    ht_status status;
    if ((status = plan(options, &planned, &dots, &arena)) ||
        (status = ht_arena_open(&arena, planned.options.memory, planned.options.memory_size)))
        return status;
    ht_pipeline *p = lay_out(&planned, &dots, &arena);
    *p = planned;
    p->owned = arena.owned;
    p->tone.options = &p->options;
    ht_tone_fill(&p->tone);
    if (p->resizes)
        ht_resizer_fill(&p->resizer);
    if (dots.diffuser.palette)
        choose_paper(p, dots.diffuser.palette);
    if ((status = create_dots(p, &dots)))
        ht_pipeline_destroy(p);
    else
        *created = p;
    return status;
}

static int shows_picture(const ht_pipeline *p) {
    return p->given - p->down.page_start < p->down.count;
}

static int has_row_to_give(const ht_pipeline *p) {
    if (!shows_picture(p))
        return p->given < p->options.height;
    return p->resizes ? ht_resizer_ready(&p->resizer)
                      : p->taken > p->down.first + p->given - p->down.page_start;
}

static void take_row(ht_pipeline *p, const ht_source *source, size_t row) {
    ht_source line = *source;
    line.data = ht_source_at(source, row, p->resizes ? 0 : p->across.first, 0);
    if (p->resizes && shows_picture(p)) {
        ht_tone_read(&p->tone, p->unsized, &line, p->across.from);
        ht_resizer_take(&p->resizer, p->unsized);
    } else if (shows_picture(p) && p->taken >= p->down.first) {
        ht_tone_read(&p->tone, p->placed, &line, p->across.count);
    }
    p->taken++;
}

static void fill_with_paper(const ht_pipeline *p, size_t start, size_t end) {
    for (uint32_t ink = 0; ink < p->options.format.inks; ink++) {
        uint16_t *plane = p->page[ink], paper = p->paper[ink];
        for (size_t x = start; x < end; x++)
            plane[x] = paper;
    }
}

static void write_coverage(const ht_pipeline *p, const ht_target *line) {
    for (uint32_t ink = 0; ink < p->options.format.inks; ink++)
        for (size_t x = 0; x < p->options.format.width; x++)
            memcpy(ht_target_row(line, 0, ink) + (ptrdiff_t)x * line->pixel_stride,
                   p->page[ink] + x, sizeof(uint16_t));
}

static void write_mixture(const ht_pipeline *p, const ht_target *line) {
    const ht_format format = ht_pipeline_format(p);
    ht_tone_choose(&p->tone, p->page, format.width, p->screen, p->given);
    ht_write_runs(HT_PICK_TIER(ht_row_kernels, p->options.tier), &format, line, 0, 0,
                  (const uint8_t *)p->page[0], 0, format.width);
}

static void give_row(ht_pipeline *p, const ht_target *target, size_t row) {
    size_t picture_end = 0;
    if (shows_picture(p)) {
        if (p->resizes)
            ht_resizer_give(&p->resizer, p->placed);
        ht_tone_finish(&p->tone, p->placed, p->across.count);
        fill_with_paper(p, 0, p->across.page_start);
        picture_end = p->across.page_start + p->across.count;
    }
    fill_with_paper(p, picture_end, p->options.format.width);

    const ht_source coverage = {p->page[0], 0, 2, (ptrdiff_t)(2 * p->page_pitch), 16};
    ht_target line = *target;
    line.data = ht_target_row(target, row, 0);
    if (p->diffuser)
        ht_diffuser_process(p->diffuser, &coverage, &line, 1);
    else if (p->options.mixtures.values)
        write_mixture(p, &line);
    else if (p->screen)
        ht_screen_process(p->screen, &coverage, &line, 1);
    else
        write_coverage(p, &line);
    p->given++;
}

static ht_status check_rows(const ht_pipeline *p, const ht_source *source, size_t offered,
                            const ht_target *target, size_t room) {
    const ht_picture *picture = &p->options.picture;
    const ht_format read = {picture->width, picture->channels + picture->alpha, 2, 0};
    const ht_format written = ht_pipeline_format(p);
    if (offered > picture->height - p->taken)
        return HT_ERROR_ROWS;
    if (offered && source && source->depth == 32)
        return HT_ERROR_DEPTH;
    const ht_status status = offered ? ht_check_source(&read, source, offered) : HT_OK;
    return status || !room ? status : ht_check_target(&written, target, room);
}

ht_status ht_pipeline_process(ht_pipeline *p, const ht_source *source, size_t *source_rows,
                              const ht_target *target, size_t *target_rows) {
    if (!p || !source_rows || !target_rows)
        return HT_ERROR_NULL;
    const size_t offered = *source_rows, room = *target_rows;
    size_t taken = 0, given = 0;
    const ht_status status = check_rows(p, source, offered, target, room);
    while (!status && (has_row_to_give(p) ? given < room : taken < offered))
        if (has_row_to_give(p))
            give_row(p, target, given++);
        else
            take_row(p, source, taken++);
    *source_rows = taken;
    *target_rows = given;
    return status;
}

void ht_pipeline_reset(ht_pipeline *p) {
    if (!p)
        return;
    p->taken = p->given = 0;
    ht_text_black_reset(&p->tone.text_black);
    ht_resizer_reset(&p->resizer);
    ht_diffuser_reset(p->diffuser);
    ht_screen_reset(p->screen);
}

ht_format ht_pipeline_format(const ht_pipeline *p) {
    ht_format format = p ? p->options.format : (ht_format){0};
    format.inks = p && p->tone.to_palette ? 1 : format.inks;
    format.packed = format.packed && !p->options.coverage_only;
    return format;
}

size_t ht_pipeline_height(const ht_pipeline *p) { return p ? p->options.height : 0; }

ht_tier ht_pipeline_tier(const ht_pipeline *p) { return p ? p->options.tier : HT_TIER_AUTO; }

void ht_pipeline_destroy(ht_pipeline *p) {
    if (p)
        ht_arena_free(p->owned);
}
