#include "method.h"

#include "report.h"

enum { BLACK = 3 }; /* of CMYK */

/* A pipeline's options, and what they point to that is needed only until it is created. */
typedef struct recipe {
    ht_pipeline_options options;
    ht_diffuser_options diffuser;
    ht_screen_options screen;
    float rho[4];
    double gains[4];
    ht_curve corrections[4];
    int method_corrects; /* for dot gain; if not, the pipeline does, or there is none */
    uint16_t srgb_coverages[256];
} recipe;

static int check_count(const numbers *given, const char *name, unsigned inks) {
    if (given->count > 1 && given->count != inks && given->count != 4)
        return fail("%s has %u values for %u ink(s): give one, or one each for C, M, Y and K", name,
                    given->count, inks);
    return 1;
}

/* One value serves all inks. A black page takes black's value from a list for CMYK. */
static double value_of_ink(const numbers *given, unsigned ink, unsigned inks) {
    if (given->count == 1)
        return given->values[0];
    return given->values[inks == 1 ? BLACK : ink];
}

static void choose_tone(const settings *chosen, const space *from, tables *kept, recipe *made) {
    if (chosen->contrast.count)
        made->options.contrast = (float)chosen->contrast.values[0];
    if (chosen->saturation.count)
        made->options.saturation = (float)chosen->saturation.values[0];
    made->options.linear = from->is_light && chosen->linear; /* ink has no sRGB curve to undo */
    if (made->options.linear) {
        ht_srgb_decoding(kept->decoding);
        made->options.decoding = (ht_curve){kept->decoding, HT_FULL_CURVE};
    }
}

static ht_status choose_levels(const settings *chosen, recipe *made) {
    const int is_gray_or_cmy = made->options.format.inks < 4;
    const int has_srgb_levels =
        made->options.linear && ht_has_srgb_levels(is_gray_or_cmy, has_printer_model(chosen));
    const uint16_t *coverages = NULL;
    ht_status status = HT_OK;
    if (chosen->has_uneven_levels) {
        coverages = chosen->level_coverages;
    } else if (has_srgb_levels && chosen->levels > 2) { /* two are even in any case */
        status = ht_srgb_level_coverages(chosen->levels, made->srgb_coverages);
        coverages = made->srgb_coverages;
    }
    made->diffuser.level_coverages = made->screen.level_coverages = coverages;
    return status;
}

static ht_status correct_dot_gain(const settings *chosen, tables *kept, recipe *made) {
    const unsigned inks = made->options.format.inks;
    for (unsigned ink = 0; ink < inks; ink++) {
        made->gains[ink] = value_of_ink(&chosen->dot_gain, ink, inks);
        uint16_t *values = kept->corrections[ink];
        const ht_status status = ht_undo_dot_gain(made->gains[ink], values, HT_FULL_CURVE);
        if (status)
            return status;
        made->corrections[ink] = (ht_curve){values, HT_FULL_CURVE};
    }
    const int has_mask = chosen->method != DIFFUSION;
    const int has_ink_limit = inks == 4 && made->options.picture.channels != 4;
    made->method_corrects =
        chosen->method != THRESHOLD &&
        !ht_pipeline_must_correct(made->corrections, inks, has_mask, chosen->levels, has_ink_limit);
    if (!made->method_corrects)
        memcpy(made->options.ink_curves, made->corrections, sizeof made->corrections);
    return HT_OK;
}

static void use_diffuser(const settings *chosen, recipe *made) {
    const unsigned inks = made->options.format.inks;
    ht_diffuser_options *diffuser = &made->diffuser;
    diffuser->kernel = ht_kernel_named(chosen->method_name);
    diffuser->hysteresis = (float)chosen->hysteresis;
    diffuser->interference = (float)chosen->interference;
    diffuser->seed = (uint64_t)chosen->seed;
    diffuser->independent_inks = (uint32_t)chosen->independent_inks;
    diffuser->edge_noise = ht_usual_edge_noise(diffuser, inks);
    diffuser->curves = made->method_corrects ? made->corrections : NULL;
    for (unsigned ink = 0; ink < inks && chosen->rho.count; ink++)
        made->rho[ink] = (float)value_of_ink(&chosen->rho, ink, inks);
    diffuser->rho = chosen->rho.count ? made->rho : NULL;
    made->options.diffuser = diffuser;
}

static ht_status use_screen(const settings *chosen, const unsigned dpi[2], tables *kept,
                            recipe *made) {
    const double *gains = made->method_corrects ? made->gains : NULL;
    ht_mask mask;
    const ht_status status =
        choose_mask(chosen, dpi, made->options.format.inks, gains, &kept->masks, &mask);
    ht_screen_options_use(&made->screen, mask);
    made->options.screen = &made->screen;
    return status;
}

/* The steps are those of Python's halftone(), whose dots the filter must give. */
static ht_status follow_settings(const settings *chosen, const unsigned dpi[2], const space *from,
                                 tables *kept, recipe *made) {
    ht_diffuser_options_init(&made->diffuser);
    ht_screen_options_init(&made->screen);
    choose_tone(chosen, from, kept, made);
    ht_status status = choose_levels(chosen, made);
    if (!status && chosen->dot_gain.count)
        status = correct_dot_gain(chosen, kept, made);
    if (status)
        return status;
    if (chosen->method != DIFFUSION)
        return use_screen(chosen, dpi, kept, made);
    use_diffuser(chosen, made);
    return HT_OK;
}

/* A set-up's levels have their own tones, unless they stand for evenly spaced sRGB values. */
static const uint16_t *tones_of_setup(const ht_pipeline_options *options) {
    const uint16_t *coverages =
        options->screen ? options->screen->level_coverages : options->diffuser->level_coverages;
    uint16_t srgb[256];
    if (!coverages || ht_srgb_level_coverages(options->format.levels, srgb))
        return coverages;
    return memcmp(coverages, srgb, options->format.levels * sizeof *srgb) ? coverages : NULL;
}

int start_options(const settings *chosen, const cups_page_header2_t *page, const space *from,
                  tables *kept, ht_pipeline_options *options, dot_format *made) {
    ht_pipeline_options_init(options);
    options->picture = (ht_picture){page->cupsWidth, page->cupsHeight, from->channels, 0};
    options->format.width = page->cupsWidth;
    options->height = page->cupsHeight;
    /* Each pixel is one dot already, even if the dots are not square. */
    options->placement = (ht_placement){0, 0, page->cupsWidth, page->cupsHeight};
    if (!chosen->setup.path) {
        options->format.levels = chosen->levels;
        const uint16_t *tones = chosen->has_uneven_levels ? chosen->level_coverages : NULL;
        *made = (dot_format){.levels = chosen->levels, .tones = tones};
        return 1;
    }
    if (!load_setup(&chosen->setup, page->HWResolution, &kept->setup, options))
        return 0;
    *made = (dot_format){options->format.inks, options->format.levels, tones_of_setup(options)};
    return 1;
}

ht_pipeline *create_pipeline(const settings *chosen, const cups_page_header2_t *page,
                             const space *from, const layout *planned, tables *kept,
                             const ht_pipeline_options *started) {
    const unsigned inks = planned->space->channels;
    if (!check_count(&chosen->rho, "halftone-rho", inks) ||
        !check_count(&chosen->dot_gain, "halftone-dot-gain", inks))
        return NULL;

    recipe made = {.options = *started};
    ht_pipeline_options *options = &made.options;
    options->format.inks = inks;
    options->format.packed = !planned->has_tones;
    /* The pipeline reads K and CMY as the negatives of gray and RGB. */
    if (!from->is_light && from->channels < 4)
        options->invert = !options->invert;
    if (chosen->sharpen.count)
        options->sharpen = (float)chosen->sharpen.values[0];

    ht_status status = HT_OK;
    if (!chosen->setup.path)
        status = follow_settings(chosen, page->HWResolution, from, kept, &made);
    ht_pipeline *pipeline = NULL;
    if (status || (status = ht_pipeline_create(options, &pipeline)))
        fail("%s", ht_status_message(status));
    return pipeline;
}
