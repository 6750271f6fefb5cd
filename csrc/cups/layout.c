#include "layout.h"

#include "report.h"

enum { POINTS_PER_INCH = 72 };

/* PWG has one bit only for one ink, and Apple raster not at all. Neither has two or four. */
static int needs_tones(const settings *chosen, dot_format made) {
    const raster_format format = chosen->next.final_format;
    const int is_one_bit = made.inks == 1 && made.levels == 2;
    return chosen->whole_bytes || format == APPLE_FORMAT || (format == PWG_FORMAT && !is_one_bit);
}

static unsigned usual_inks(const settings *chosen, const space *from) {
    if (chosen->output)
        return chosen->output->channels;
    if (from->is_light && chosen->only_black)
        return 1;
    const int gains_black = is_rgb(from) && chosen->next.final_format == CUPS_FORMAT;
    return gains_black ? 4 : from->channels;
}

/* As `halftone-c setup --inks` has it. */
static const char *name_of_inks(unsigned inks) {
    return inks == 1 ? "gray" : inks == 3 ? "cmy" : "cmyk";
}

/* For PWG and Apple raster. The printer is known to take the space that its PPD asked for. */
static const space *standard_space(const settings *chosen, const space *from, dot_format made) {
    if (!needs_tones(chosen, made))
        return space_named("k");
    if (made.inks == from->channels && takes_space(&chosen->next, from))
        return from;
    return space_named(made.inks == 1 ? "sw" : made.inks == 3 ? "srgb" : "cmyk");
}

/* Ink stays in the space that the PPD asked for, since the next filter is written for that. */
static const space *output_space(const settings *chosen, const space *from, dot_format made) {
    if (chosen->output)
        return chosen->output;
    if (chosen->next.final_format != CUPS_FORMAT)
        return standard_space(chosen, from, made);
    if (!from->is_light && made.inks == from->channels)
        return from;
    return space_named(made.inks == 1 ? "k" : name_of_inks(made.inks));
}

/* A set-up's inks and levels cannot give way to an option, so these errors have other advice. */
static int check_setup_fits(const settings *chosen, dot_format made) {
    const char *path = chosen->setup.path;
    const receiver *next = &chosen->next;
    if (chosen->output && chosen->output->channels != made.inks)
        return fail("the set-up %s has the inks %s, and this job's output is %s: name one for its "
                    "ColorModel in the PPD, made with --inks %s",
                    path, name_of_inks(made.inks), chosen->output->name,
                    name_of_inks(chosen->output->channels));
    if (!chosen->output && chosen->only_black && made.inks > 1)
        return fail("the set-up %s has the inks %s, and the printer has only black: make it again "
                    "with --inks gray",
                    path, name_of_inks(made.inks));
    if (made.levels > 1u << next->most_bits)
        return fail("the set-up %s has %u levels, and %s cannot take so many: make it again with "
                    "--levels %u",
                    path, made.levels, next->name, 1u << next->most_bits);
    return 1;
}

static cups_order_t output_order(const settings *chosen, int came_planar, unsigned inks) {
    if (inks == 1)
        return CUPS_ORDER_CHUNKED;
    if (chosen->order != ANY_ORDER)
        return (cups_order_t)chosen->order;
    if (chosen->next.order != ANY_ORDER)
        return (cups_order_t)chosen->next.order;
    return came_planar ? CUPS_ORDER_PLANAR : CUPS_ORDER_BANDED;
}

static unsigned fewest_bits(unsigned levels) {
    unsigned bits = 1;
    while (1u << bits < levels)
        bits *= 2;
    return bits;
}

/* How many samples cupsBitsPerPixel counts. Three chunked inks of under 8 bits take four. */
static unsigned samples_per_pixel(cups_order_t order, unsigned inks, unsigned bits) {
    if (inks == 1 || order != CUPS_ORDER_CHUNKED)
        return 1;
    return bits < 8 ? 4 : inks;
}

static void list_tones(dot_format made, uint8_t *tones) {
    for (unsigned level = 0; level < made.levels; level++) {
        const unsigned even = level * 65535 / (made.levels - 1);
        const unsigned coverage = made.tones ? made.tones[level] : even;
        tones[level] = (uint8_t)((coverage + 128) / 257);
    }
}

/* rastertopwg sizes its page by these fields, which a renderer that writes PWG leaves empty. */
static void fill_page_size(cups_page_header2_t *header) {
    const unsigned pixels[2] = {header->cupsWidth, header->cupsHeight};
    for (int axis = 0; axis < 2; axis++)
        if (header->cupsPageSize[axis] == 0 && header->HWResolution[axis])
            header->cupsPageSize[axis] =
                (float)pixels[axis] * POINTS_PER_INCH / (float)header->HWResolution[axis];
}

int plan_layout(const settings *chosen, const space *from, dot_format made,
                cups_page_header2_t *header, layout *planned) {
    if (chosen->setup.path && !check_setup_fits(chosen, made))
        return 0;
    if (!made.inks)
        made.inks = usual_inks(chosen, from);
    const unsigned inks = made.inks;
    const space *to = output_space(chosen, from, made);
    const int came_planar = from->channels > 1 && header->cupsColorOrder == CUPS_ORDER_PLANAR;
    const cups_order_t order = output_order(chosen, came_planar, inks);
    *planned = (layout){.space = to, .has_tones = needs_tones(chosen, made)};
    list_tones(made, planned->tones);
    const unsigned bits = planned->has_tones ? 8 : fewest_bits(made.levels);
    if (!check_receiver(&chosen->next, to, order, made.levels, bits) ||
        !check_options_apply(chosen, from, to))
        return 0;
    if (to->is_light && !planned->has_tones && made.levels != 1u << bits)
        return fail("halftone-output=%s takes 2, 4, 16 or 256 levels", to->name);

    header->cupsColorSpace = to->code;
    header->cupsNumColors = inks;
    header->cupsColorOrder = order;
    header->cupsBitsPerColor = bits;
    header->cupsBitsPerPixel = bits * samples_per_pixel(order, inks, bits);
    const uint64_t band_bytes = ((uint64_t)header->cupsWidth * header->cupsBitsPerPixel + 7) / 8;
    header->cupsBytesPerLine = (unsigned)(band_bytes * (order == CUPS_ORDER_BANDED ? inks : 1));
    header->NumCopies = chosen->copies ? chosen->copies : header->NumCopies;
    if (chosen->next.written_format != chosen->next.final_format)
        fill_page_size(header);
    return 1;
}
