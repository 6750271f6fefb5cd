#include "settings.h"

#include <math.h>

#include "report.h"
#include "rules/rules.h"

/* The PPD functions are deprecated, but a filter has no other way to its printer's defaults. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum { DEFAULT_ANGLE = 45 };

/* Every option, without its prefix. */
static const char *const BESIDE_A_SETUP[] = {"sharpen", "black", "output", "order", "bits", NULL};
static const char *const FIXED_BY_A_SETUP[] = {
    "method",           "levels",     "dot-gain",   "rho",          "linear",
    "contrast",         "saturation", "hysteresis", "interference", "seed",
    "independent-inks", "lpi",        "angle",      "shape",        NULL};

static int read_method(const sources *given, settings *chosen) {
    const char *name = lookup(given, PREFIX "method");
    name = name ? name : "floyd-steinberg";
    snprintf(chosen->method_name, sizeof chosen->method_name, "%s", name);
    if (ht_kernel_named(name))
        chosen->method = DIFFUSION;
    else if (ht_mask_named(name, 1).thresholds)
        chosen->method = READY_MASK;
    else if (!strcmp(name, "clustered-dot"))
        chosen->method = CLUSTERED_DOT;
    else if (!strcmp(name, "threshold"))
        chosen->method = THRESHOLD;
    else
        return fail(PREFIX "method must be a kernel such as fine, or bayer, blue-noise, "
                           "green-noise, jointly-blue, clustered-dot or threshold, got \"%s\"",
                    name);
    return 1;
}

static int read_levels(const sources *given, settings *chosen) {
    numbers found;
    if (!read_numbers(given, PREFIX "levels", 0, 256, 256, &found))
        return 0;
    int good = 1;
    if (found.count == 0) {
        chosen->levels = 2;
    } else if (found.count == 1) {
        chosen->levels = (unsigned)found.values[0];
        good = chosen->levels >= 2 && chosen->levels == found.values[0];
    } else {
        chosen->levels = found.count;
        chosen->has_uneven_levels = 1;
        good = ht_level_coverages(found.values, found.count, chosen->level_coverages) == HT_OK;
    }
    return good || fail(PREFIX "levels must be a count from 2 to 256, or coverages that rise from "
                               "0 to 1, as in 0,0.15,0.5,1");
}

/* A PPD that has the renderer make RGB in several colour modes names the inks of each mode. */
static const char *output_of_color_model(const sources *given) {
    if (!given->ppd)
        return NULL;
    const ppd_choice_t *model = ppdFindMarkedChoice(given->ppd, "ColorModel");
    const ppd_attr_t *line =
        model ? ppdFindAttr(given->ppd, "HalftoneOutput", model->choice) : NULL;
    return line ? line->value : NULL;
}

static int read_output(const sources *given, settings *chosen) {
    static const char *const BITS[] = {"auto", "8", NULL};
    const char *name = lookup(given, PREFIX "output");
    name = name ? name : output_of_color_model(given);
    if (name && !(chosen->output = space_named(name)))
        return fail(PREFIX "output must be " SPACE_NAMES ", got \"%s\"", name);
    chosen->only_black =
        given->ppd ? !given->ppd->color_device : chosen->next.final_format == PWG_FORMAT;
    return read_word(given, PREFIX "order", ORDER_NAMES, &chosen->order) &&
           read_word(given, PREFIX "bits", BITS, &chosen->whole_bytes);
}

static int read_black(const sources *given, numbers *black) {
    if (!read_numbers(given, PREFIX "black", 0, 255, 3, black))
        return 0;
    int good = black->count == 0 || black->count == 3;
    for (unsigned i = 0; i < black->count; i++)
        good &= black->values[i] == floor(black->values[i]);
    return good || fail(PREFIX "black must be three whole numbers, as in 35,31,32");
}

static int read_values(const sources *given, settings *chosen) {
    static const char *const SHAPES[] = {"round", "elliptical", "square", "line", "diamond", NULL};
    if (!read_number(given, PREFIX "hysteresis", -4, 4, &chosen->hysteresis) ||
        !read_number(given, PREFIX "interference", -4, 4, &chosen->interference) ||
        !read_number(given, PREFIX "seed", 0, 1e6, &chosen->seed) ||
        !read_number(given, PREFIX "lpi", 0, 1e4, &chosen->lpi) ||
        !read_number(given, PREFIX "angle", -360, 360, &chosen->angle) ||
        !read_numbers(given, PREFIX "rho", 0, 1.4143, 4, &chosen->rho) ||
        !read_numbers(given, PREFIX "dot-gain", -HT_MAX_DOT_GAIN, HT_MAX_DOT_GAIN, 4,
                      &chosen->dot_gain) ||
        !read_numbers(given, PREFIX "contrast", 0.1, 10, 1, &chosen->contrast) ||
        !read_numbers(given, PREFIX "saturation", 0, 10, 1, &chosen->saturation) ||
        !read_word(given, PREFIX "shape", SHAPES, &chosen->shape) ||
        !read_flag(given, PREFIX "linear", &chosen->linear) ||
        !read_flag(given, PREFIX "independent-inks", &chosen->independent_inks))
        return 0;
    if (chosen->rho.count == 1 && chosen->rho.values[0] == 0)
        chosen->rho.count = 0;
    if (chosen->dot_gain.count == 1 && chosen->dot_gain.values[0] == 0)
        chosen->dot_gain.count = 0;
    return chosen->seed == floor(chosen->seed) || fail(PREFIX "seed must be a whole number");
}

/* An option in the job that its method would ignore is an error. A default in the PPD is not. */
static int check_method_options(const sources *given, const settings *chosen) {
    const int diffuses = chosen->method == DIFFUSION, clusters = chosen->method == CLUSTERED_DOT;
    const int joins_inks = diffuses && ht_joins_inks(ht_kernel_named(chosen->method_name));
    const struct {
        const char *name;
        int unused;
    } options[] = {
        {PREFIX "hysteresis", !diffuses && chosen->hysteresis != 0},
        {PREFIX "interference", !diffuses && chosen->interference != 0},
        {PREFIX "seed", !diffuses && chosen->seed != 0},
        {PREFIX "independent-inks", !joins_inks && chosen->independent_inks},
        {PREFIX "rho", !diffuses && chosen->rho.count},
        {PREFIX "lpi", !clusters && chosen->lpi != 0},
        {PREFIX "angle", !clusters && chosen->angle != DEFAULT_ANGLE},
        {PREFIX "shape", !clusters && chosen->shape},
    };
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (options[i].unused && from_job(given, options[i].name))
            return fail("%s does not apply to " PREFIX "method=%s", options[i].name,
                        chosen->method_name);
    return 1;
}

static int is_among(const char *name, const char *const *names) {
    for (size_t i = 0; names[i]; i++)
        if (!strcasecmp(name + strlen(PREFIX), names[i]))
            return 1;
    return 0;
}

/* Warns of a name that is none of the filter's, and refuses one that a set-up leaves no room for.
 */
static int check_names(const sources *given, int has_setup) {
    for (int option = 0; option < given->count; option++) {
        const char *name = given->options[option].name;
        if (strncasecmp(name, PREFIX, strlen(PREFIX)) || is_among(name, BESIDE_A_SETUP))
            continue;
        if (!is_among(name, FIXED_BY_A_SETUP))
            fprintf(stderr, "WARNING: there is no option %.*s\n", (int)strcspn(name, "\r\n"), name);
        else if (has_setup && is_menus_default(given, name))
            fprintf(stderr, "WARNING: the set-up takes the place of %s\n", name);
        else if (has_setup && lookup(given, name))
            return fail("%s does not apply, as this queue's set-up fixes the method, tone and "
                        "levels: leave it out",
                        name);
    }
    return 1;
}

static void note_needs(const sources *given, settings *chosen) {
    if (chosen->linear && from_job(given, PREFIX "linear") && lookup(given, PREFIX "linear"))
        chosen->needs_light = PREFIX "linear";
    if (chosen->black.count && from_job(given, PREFIX "black"))
        chosen->needs_rgb = PREFIX "black";
    if (chosen->independent_inks && from_job(given, PREFIX "independent-inks"))
        chosen->needs_inks = PREFIX "independent-inks";
    if (chosen->interference != 0 && from_job(given, PREFIX "interference"))
        chosen->needs_inks = PREFIX "interference";
}

int check_options_apply(const settings *chosen, const space *from, const space *to) {
    if (chosen->needs_light && !from->is_light)
        return fail(
            "%s does not apply to a page in %s: choose a colour mode that renders gray or RGB",
            chosen->needs_light, from->name);
    if (chosen->needs_rgb && !is_rgb(from))
        return fail("%s does not apply to a page in %s: choose a colour mode that renders RGB",
                    chosen->needs_rgb, from->name);
    if (chosen->needs_inks && to->channels == 1)
        return fail("%s does not apply to one ink: leave it out", chosen->needs_inks);
    return 1;
}

/* A plain threshold takes dot gain as a shift of its cut-off, which models nothing. */
int has_printer_model(const settings *chosen) {
    const int models_dots = chosen->rho.count && chosen->method == DIFFUSION;
    const int models_tone = chosen->dot_gain.count && chosen->method != THRESHOLD;
    return models_dots || models_tone;
}

static int check_printer_model(const settings *chosen) {
    if (chosen->method != DIFFUSION || !chosen->rho.count)
        return 1;
    if (chosen->levels > 2)
        return fail(PREFIX "rho needs two levels: with " PREFIX "levels, use " PREFIX "dot-gain");
    if (chosen->dot_gain.count)
        return fail(PREFIX "rho and " PREFIX
                           "dot-gain both model the printer: set one of them to 0");
    return 1;
}

/* What a set-up would fix. */
static int read_halftoning(const sources *given, settings *chosen) {
    if (!read_method(given, chosen) || !read_values(given, chosen) || !read_levels(given, chosen))
        return 0;
    if (!lookup(given, PREFIX "linear"))
        chosen->linear = ht_usual_linear(has_printer_model(chosen), 0);
    return check_method_options(given, chosen) && check_printer_model(chosen);
}

int read_settings(const char *job_options, const char *ppd_path, const char *final_type,
                  settings *chosen) {
    sources given;
    *chosen = (settings){.angle = DEFAULT_ANGLE, .order = ANY_ORDER};
    const int good = open_sources(job_options, ppd_path, &given) &&
                     find_receiver(given.ppd, final_type, &chosen->next) &&
                     read_setup(&given, &chosen->setup) &&
                     check_names(&given, chosen->setup.path != NULL) &&
                     (chosen->setup.path || read_halftoning(&given, chosen)) &&
                     read_numbers(&given, PREFIX "sharpen", 0, 20, 1, &chosen->sharpen) &&
                     read_black(&given, &chosen->black) && read_output(&given, chosen);
    note_needs(&given, chosen);
    close_sources(&given);
    return good;
}
