#include "layout.h"

#include "report.h"

enum { POINTS_PER_INCH = 72 };

/* PWG has one bit only for one ink, and Apple raster not at all. Neither has two or four. */
static int needs_tones(const settings *chosen, unsigned inks) {
    const raster_format format = chosen->next.final_format;
    const int is_one_bit = inks == 1 && chosen->levels == 2;
    return chosen->whole_bytes || format == APPLE_FORMAT || (format == PWG_FORMAT && !is_one_bit);
}

/* For PWG and Apple raster. The printer is known to take the space that its PPD asked for. */
static const space *standard_space(const space *from, const settings *chosen) {
    const unsigned inks = from->is_light && chosen->only_black ? 1 : from->channels;
    if (!needs_tones(chosen, inks))
        return space_named("k");
    if (inks == from->channels && takes_space(&chosen->next, from))
        return from;
    return space_named(inks == 1 ? "sw" : inks == 3 ? "srgb" : "cmyk");
}

/* Ink stays in the space that the PPD asked for, since the next filter is written for that. */
static const space *output_space(const space *from, const settings *chosen) {
    if (chosen->output)
        return chosen->output;
    if (chosen->next.final_format != CUPS_FORMAT)
        return standard_space(from, chosen);
    if (!from->is_light)
        return from;
    return space_named(from->channels == 1 || chosen->only_black ? "k" : "cmyk");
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

static void list_tones(const settings *chosen, uint8_t *tones) {
    for (unsigned level = 0; level < chosen->levels; level++) {
        const unsigned even = level * 65535 / (chosen->levels - 1);
        const unsigned coverage = chosen->has_uneven_levels ? chosen->level_coverages[level] : even;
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

int plan_layout(const settings *chosen, const space *from, cups_page_header2_t *header,
                layout *planned) {
    const space *to = output_space(from, chosen);
    const unsigned inks = to->channels;
    const int came_planar = from->channels > 1 && header->cupsColorOrder == CUPS_ORDER_PLANAR;
    const cups_order_t order = output_order(chosen, came_planar, inks);
    *planned = (layout){.space = to, .has_tones = needs_tones(chosen, inks)};
    list_tones(chosen, planned->tones);
    const unsigned bits = planned->has_tones ? 8 : fewest_bits(chosen->levels);
    if (!check_receiver(&chosen->next, to, order, bits) || !check_options_apply(chosen, from, to))
        return 0;
    if (to->is_light && !planned->has_tones && chosen->levels != 1u << bits)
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
