/* Fills a pipeline's options from a set-up. Most records bear the name of the field that they fill.
 * Only what guards a read is checked here: creating the pipeline checks the values. */
#include <string.h>

#include "setup/page_size.h"
#include "setup/records.h"

#define COPY(records, owner, field)                                                                \
    ht_record_copy(records, #field, &(owner)->field, sizeof((owner)->field))

enum { INKS_IN_A_TABLE = 4, MOST_LEVELS = 256, MOST_MASK_SIDE = 65535 };

/* What lies in ht_setup's reserved room. */
typedef struct held_parts {
    ht_diffuser_options diffuser;
    ht_screen_options screen;
    ht_curve diffuser_curves[HT_MAX_INKS];
    ht_curve all_ink_curves[HT_MAX_INKS];
    ht_table spot_tables[HT_MAX_INKS / INKS_IN_A_TABLE];
} held_parts;

_Static_assert(sizeof(held_parts) <= sizeof((ht_setup){0}.reserved),
               "ht_setup has too little room");
_Static_assert(sizeof(ht_ink_tap) == 20, "taps are read in place");
_Static_assert(sizeof(ht_exact_color) == 12, "exact colours are read in place");

static uint32_t read_count(ht_records *records, const char *name) {
    uint32_t count = 0;
    ht_record_copy(records, name, &count, sizeof count);
    return count;
}

/* Gives NULL if there are none. */
static const ht_curve *read_curves(ht_records *records, const char *name, ht_curve *curves,
                                   size_t room) {
    for (size_t index = 0; index < room; index++)
        curves[index] = ht_record_curve(records, name, index);
    return curves[0].values ? curves : NULL;
}

static void read_adjustments(ht_records *records, ht_pipeline_options *options) {
    COPY(records, options, invert);
    options->curve = ht_record_curve(records, "curve", 0);
    COPY(records, options, contrast);
    COPY(records, options, saturation);
    COPY(records, options, resample);
    COPY(records, options, sharpen);
    COPY(records, options, mirror);
}

static void read_separation(ht_records *records, ht_pipeline_options *options) {
    options->decoding = ht_record_curve(records, "decoding", 0);
    options->linear = options->decoding.values != NULL;
    COPY(records, options, black_start);
    COPY(records, options, ink_limit);
    options->separation = ht_record_table(records, "separation", 0);
    read_curves(records, "grays", options->grays, INKS_IN_A_TABLE);
    options->exact_colors = ht_record_list(records, "exact_colors", sizeof(ht_exact_color),
                                           &options->exact_color_count);
    COPY(records, options, text_black);
}

static void read_inks(ht_records *records, ht_pipeline_options *options, held_parts *held) {
    for (size_t index = 0; index < HT_MAX_INKS / INKS_IN_A_TABLE; index++)
        held->spot_tables[index] = ht_record_table(records, "spot_tables", index);
    options->spot_tables = held->spot_tables[0].values ? held->spot_tables : NULL;
    options->all_ink_curves = read_curves(records, "ink_curves", held->all_ink_curves, HT_MAX_INKS);
    COPY(records, options, black_spot);
    COPY(records, options, paper);
    COPY(records, options, underbase);
    COPY(records, options, choke);
    COPY(records, options, light_inks);
    COPY(records, options, final_ink_limit);
}

static void read_palette(ht_records *records, ht_pipeline_options *options, ht_setup *setup) {
    options->mixtures = ht_record_table(records, "mixtures", 0);
    const uint32_t grays = read_count(records, "palette_grays");
    options->palette_grays = options->format.inks > 1 ? grays : 0; /* grays alone are levels */
    options->written_indices =
        ht_record_array(records, "written_indices", options->format.levels, sizeof(uint8_t));
    setup->palette = ht_record_list(records, "written_colors", 3, &options->written_levels);
}

static const uint16_t *read_level_coverages(ht_records *records, const ht_format *format) {
    return ht_record_array(records, "level_coverages", format->levels, sizeof(uint16_t));
}

static void read_screen(ht_records *records, const ht_format *format, ht_screen_options *screen) {
    ht_screen_options_init(screen);
    COPY(records, screen, mask_width);
    COPY(records, screen, mask_height);
    COPY(records, screen, mask_planes);
    if (screen->mask_width > MOST_MASK_SIDE || screen->mask_height > MOST_MASK_SIDE)
        records->found_nonsense = 1; /* and the product below may have wrapped */
    const uint64_t cells = (uint64_t)screen->mask_width * screen->mask_height * screen->mask_planes;
    screen->thresholds = ht_record_array(records, "thresholds", cells, sizeof(uint16_t));
    COPY(records, screen, origin_row);
    COPY(records, screen, origin_column);
    screen->level_coverages = read_level_coverages(records, format);
}

static void read_weights(ht_records *records, uint32_t inks, ht_diffuser_options *diffuser) {
    const char *kernel = ht_record_text(records, "kernel", 0);
    if (kernel && !(diffuser->kernel = ht_kernel_named(kernel)))
        records->found_nonsense = 1;
    diffuser->error_taps =
        ht_record_list(records, "error_taps", sizeof(ht_ink_tap), &diffuser->error_tap_count);
    diffuser->feedback_taps =
        ht_record_list(records, "feedback_taps", sizeof(ht_ink_tap), &diffuser->feedback_tap_count);
    diffuser->hysteresis_matrix =
        ht_record_array(records, "hysteresis_matrix", inks * inks, sizeof(float));
    diffuser->interference_matrix =
        ht_record_array(records, "interference_matrix", inks * inks, sizeof(float));
}

static void read_diffuser(ht_records *records, const ht_format *format, held_parts *held) {
    ht_diffuser_options *diffuser = &held->diffuser;
    ht_diffuser_options_init(diffuser);
    read_weights(records, format->inks, diffuser);
    COPY(records, diffuser, serpentine);
    COPY(records, diffuser, edge_noise);
    COPY(records, diffuser, seed);
    COPY(records, diffuser, independent_inks);
    diffuser->rho = ht_record_array(records, "rho", format->inks, sizeof(float));
    diffuser->curves = read_curves(records, "curves", held->diffuser_curves, HT_MAX_INKS);
    diffuser->level_coverages = read_level_coverages(records, format);
    diffuser->palette =
        ht_record_array(records, "palette", format->levels * format->inks, sizeof(uint16_t));
    COPY(records, diffuser, keep_grays);
    COPY(records, diffuser, cache_choices);
}

static void read_method(ht_records *records, ht_pipeline_options *options, held_parts *held) {
    if (read_count(records, "is_screen")) {
        read_screen(records, &options->format, &held->screen);
        options->screen = &held->screen;
    } else {
        read_diffuser(records, &options->format, held);
        options->diffuser = &held->diffuser;
    }
}

/* A caller may trust these to describe every plane that the pipeline writes. */
static void read_ink_names(ht_records *records, const ht_pipeline_options *options,
                           ht_setup *setup) {
    const size_t planes = setup->palette ? 0 : options->format.inks;
    setup->inks = ht_record_text(records, "ink_letters", 0);
    if (!setup->inks || strlen(setup->inks) != planes)
        records->found_nonsense = 1;
    for (size_t plane = 0; plane < planes; plane++)
        if (!(setup->ink_names[plane] = ht_record_text(records, "ink_names", plane)))
            records->found_nonsense = 1;
    const int has_palette =
        options->mixtures.values || (options->diffuser && options->diffuser->palette);
    if (has_palette && !setup->palette)
        records->found_nonsense = 1;

    /* These are for drawing a preview, and for pictures that have profiles of their own. */
    ht_record_array(records, "ink_colors", planes, 3);
    ht_record_array(records, "paper_color", 1, 3);
    read_count(records, "paper_index");
    read_count(records, "has_profile");
}

static int is_length(double value) { return value >= 0 && value <= HT_MAX_WIDTH; }

static ht_page_size read_page_size(ht_records *records, ht_setup *setup) {
    ht_page_size page = {.fit = HT_CONTAIN};
    COPY(records, setup, dpi);
    COPY(records, &page, box);
    COPY(records, &page, fit);
    COPY(records, &page, align);
    for (int axis = 0; axis < 2; axis++) {
        const int has_lengths = is_length(page.box[axis]) && is_length(setup->dpi[axis]);
        if (!has_lengths || page.align[axis] > HT_KEEP_TO_END)
            records->found_nonsense = 1;
    }
    if (page.fit > HT_STRETCH || (setup->dpi[0] == 0) != (setup->dpi[1] == 0))
        records->found_nonsense = 1;
    setup->has_size = page.box[0] != 0 || page.box[1] != 0;
    return page;
}

/* The defaults, with the fields that are the caller's to set. */
static ht_pipeline_options kept_from(const ht_pipeline_options *given) {
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = given->picture;
    options.format.packed = given->format.packed;
    options.tier = given->tier;
    options.memory = given->memory;
    options.memory_size = given->memory_size;
    options.format.width = given->format.width;
    options.height = given->height;
    options.placement = given->placement;
    return options;
}

ht_status ht_setup_load(const void *bytes, size_t size, ht_setup *setup,
                        ht_pipeline_options *given) {
    if (!bytes || !setup || !given)
        return HT_ERROR_NULL;
    if (given->size != sizeof *given) /* no earlier header declares this function */
        return HT_ERROR_STRUCT_SIZE;
    ht_records records;
    ht_status status = ht_open_records(&records, bytes, size, given->picture.channels);
    if (status)
        return status;

    ht_pipeline_options options = kept_from(given);
    ht_format *format = &options.format;
    format->inks = read_count(&records, "inks");
    format->levels = read_count(&records, "levels");
    if (format->inks > HT_MAX_INKS || format->levels > MOST_LEVELS) /* they size the arrays */
        return HT_ERROR_SETUP_DAMAGED;

    memset(setup, 0, sizeof *setup);
    held_parts *held = (held_parts *)&setup->reserved;
    read_adjustments(&records, &options);
    read_separation(&records, &options);
    read_inks(&records, &options, held);
    read_palette(&records, &options, setup);
    read_method(&records, &options, held);
    read_ink_names(&records, &options, setup);
    ht_page_size page = read_page_size(&records, setup);
    if (!ht_records_are_understood(&records))
        return HT_ERROR_SETUP_DAMAGED;

    if (given->format.width || given->height) {
        page.box[0] = (double)given->format.width;
        page.box[1] = (double)given->height;
    }
    const int caller_places_picture = given->placement.width != 0;
    status = caller_places_picture ? HT_OK : ht_size_page(&options, &page, setup->dpi);
    if (!status)
        *given = options;
    return status;
}
