#include "method.h"

#include <math.h>
#include <stdlib.h>

#include "report.h"

enum { BLACK = 3 }; /* of CMYK */

/* One value serves all inks. A black page takes black's value from a list for CMYK. */
static int for_each_ink(const numbers *given, const char *name, unsigned inks, float *values) {
    if (given->count > 1 && given->count != inks && given->count != 4)
        return fail("%s has %u values for %u ink(s): give one, or one each for C, M, Y and K", name,
                    given->count, inks);
    for (unsigned ink = 0; ink < inks && given->count; ink++) {
        const unsigned in_list = inks == 1 ? BLACK : ink;
        values[ink] = (float)given->values[given->count == 1 ? 0 : in_list];
    }
    return 1;
}

/* The model is that the printer turns a share n of dots into a coverage of 1 - (1 - n)^power, with
 * the power that makes 50% print as 50 + `percent`. This curve is the inverse. */
static ht_curve undo_dot_gain(double percent, uint16_t *values) {
    const double power = -log2(0.5 - percent / 100);
    for (int i = 0; i < GAIN_POINTS; i++) {
        const double coverage = i / (GAIN_POINTS - 1.0);
        const double share = 1 - pow(1 - coverage, 1 / power);
        values[i] = (uint16_t)lrint(65535 * share);
    }
    return (ht_curve){values, GAIN_POINTS};
}

static ht_status design_screen(const settings *chosen, const unsigned dpi[2], unsigned inks,
                               tables *kept) {
    ht_clustered_options *options = &kept->designed;
    if (options->inks == inks && options->dpi[0] == dpi[0] && options->dpi[1] == dpi[1])
        return HT_OK;
    ht_clustered_options_init(options);
    options->dpi[0] = dpi[0];
    options->dpi[1] = dpi[1];
    options->lpi = chosen->lpi;
    options->angle = chosen->angle;
    options->shape = (uint32_t)chosen->shape;
    options->inks = inks;
    size_t bytes;
    const ht_status status = ht_clustered_memory(options, &bytes);
    if (status)
        return status;
    free(kept->screen_memory);
    if (!(kept->screen_memory = malloc(bytes)))
        return HT_ERROR_NO_MEMORY;
    return ht_clustered_mask(options, kept->screen_memory, bytes, &kept->screen);
}

static ht_status choose_mask(const settings *chosen, const unsigned dpi[2], unsigned inks,
                             tables *kept, ht_screen_options *screen) {
    static const uint16_t HALF = 32767;
    ht_status status = HT_OK;
    if (chosen->method == CLUSTERED_DOT) {
        status = design_screen(chosen, dpi, inks, kept);
        ht_screen_options_use(screen, kept->screen);
    } else if (chosen->method == THRESHOLD) {
        ht_screen_options_use(screen, (ht_mask){&HALF, 1, 1, 1});
    } else {
        ht_screen_options_use(screen, ht_mask_named(chosen->method_name, inks));
    }
    return status;
}

/* As in the Python package. Without noise, equal inks and different seeds give the same dots. */
static int needs_edge_noise(const ht_diffuser_options *diffuser, unsigned inks) {
    const ht_variation kind = diffuser->kernel->variation;
    const int must_vary = inks > 1 || diffuser->seed;
    return kind != HT_FINE && (diffuser->hysteresis != 0 || (must_vary && kind != HT_BALANCED));
}

static void choose_diffusion(const settings *chosen, unsigned inks, ht_diffuser_options *diffuser) {
    diffuser->kernel = ht_kernel_named(chosen->method_name);
    diffuser->hysteresis = (float)chosen->hysteresis;
    diffuser->interference = (float)chosen->interference;
    diffuser->seed = (uint64_t)chosen->seed;
    diffuser->independent_inks = (uint32_t)chosen->independent_inks;
    diffuser->edge_noise = needs_edge_noise(diffuser, inks);
}

ht_pipeline *create_pipeline(const settings *chosen, const cups_page_header2_t *page,
                             const space *from, const space *to, int packed, tables *kept) {
    const unsigned inks = to->channels;
    float rho[4], gain[4];
    if (!for_each_ink(&chosen->rho, "halftone-rho", inks, rho) ||
        !for_each_ink(&chosen->dot_gain, "halftone-dot-gain", inks, gain))
        return NULL;

    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){page->cupsWidth, page->cupsHeight, from->channels, 0};
    options.format = (ht_format){page->cupsWidth, inks, chosen->levels, (uint32_t)packed};
    /* The pipeline reads K and CMY as the negatives of gray and RGB. */
    options.invert = !from->is_light && from->channels < 4;
    options.linear = from->is_light && chosen->linear;
    for (unsigned ink = 0; ink < inks && chosen->dot_gain.count; ink++)
        options.ink_curves[ink] = undo_dot_gain(gain[ink], kept->gain[ink]);

    ht_diffuser_options diffuser;
    ht_screen_options screen;
    ht_diffuser_options_init(&diffuser);
    ht_screen_options_init(&screen);
    diffuser.level_coverages = screen.level_coverages =
        chosen->has_uneven_levels ? chosen->level_coverages : NULL;
    ht_status status = HT_OK;
    if (chosen->method == DIFFUSION) {
        choose_diffusion(chosen, inks, &diffuser);
        diffuser.rho = chosen->rho.count ? rho : NULL;
        options.diffuser = &diffuser;
    } else {
        status = choose_mask(chosen, page->HWResolution, inks, kept, &screen);
        options.screen = &screen;
    }
    ht_pipeline *pipeline = NULL;
    if (status || (status = ht_pipeline_create(&options, &pipeline)))
        fail("%s", ht_status_message(status));
    return pipeline;
}
