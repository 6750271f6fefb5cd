/* The stages of one row, in order. Nothing here depends on the tier but through its kernels. */
#include <stdlib.h>

#include "diffusion/fine.h"
#include "diffusion/palette.h"

/* Each ink has a stream of noise for each purpose. */
enum { FOR_EDGES, FOR_THRESHOLDS, FOR_LARGE_WEIGHTS, FOR_SMALL_WEIGHTS, FOR_WARM_UP_ROWS };
enum { STREAMS_AN_INK = 8 };

static uint32_t noise_key(const ht_diffuser *d, const ht_ink *ink, int purpose) {
    const uint64_t ink_on_page = (uint64_t)(ink - d->inks) + d->first_ink;
    const uint64_t stream = ink_on_page * STREAMS_AN_INK + (uint64_t)purpose + 1;
    const uint64_t stream_key = ht_scramble(ht_scramble(d->seed) + stream);
    return (uint32_t)ht_scramble(stream_key + (uint64_t)d->row);
}

uint32_t ht_threshold_key(const ht_diffuser *d, const ht_ink *ink) {
    return noise_key(d, ink, FOR_THRESHOLDS);
}

/* 1 for a row that is scanned from the left, else -1. */
static int direction(const ht_diffuser *d, int rows_up) {
    const int is_odd = (d->row - rows_up) & 1;
    return d->serpentine && is_odd ? -1 : 1;
}

static size_t ring_slot(const ht_diffuser *d) {
    return d->depth == 1 ? 0 : (size_t)((uint64_t)(d->row + HT_WARM_UP_ROWS) % d->depth);
}

/* `slots` has the offset in a ring of this row's plane, and then of each row above. */
static void aim_term(const ht_diffuser *d, ht_term *term, ht_term_kind kind, const size_t *slots) {
    const ht_ink *from = &d->inks[term->from];
    ptrdiff_t back = term->dx * direction(d, term->dy) * (ptrdiff_t)d->lanes;
    if (kind == HT_GIVEN) {
        back = 0; /* the giver is the pixel straight above, wherever its share went */
        term->source = from->error_ring + slots[1];
    } else if (kind == HT_OTHER_INKS) {
        term->source = from->margin;
    } else if (kind == HT_DOTS_ABOVE || kind == HT_DOTS_BESIDE) {
        term->source = from->dots_ring + slots[term->dy] - back;
    } else {
        term->source = from->error_ring + slots[term->dy] - back;
    }
    /* The quick scan of HT_FINE looks its weights up, and has no planes of them. */
    if (term->weight_plane != HT_NO_PLANE && from->weights[term->weight_plane])
        term->weights = from->weights[term->weight_plane] - back;
}

/* Points each ink at its planes of the rings, and each term at what it reads. */
static void aim_terms(ht_diffuser *d) {
    size_t slots[HT_MAX_REACH + 1], slot = ring_slot(d);
    for (size_t up = 0; up <= d->depth; up++) {
        slots[up] = slot * d->plane_size;
        slot = slot ? slot - 1 : d->depth - 1;
    }
    d->advance = direction(d, 0) * (ptrdiff_t)d->lanes;
    for (ht_ink *ink = d->inks; ink < d->inks + d->format.inks; ink++) {
        ink->error = ink->error_ring + slots[0];
        ink->error_above = ink->error_ring + slots[1];
        if (d->keeps_dots) {
            ink->dots = ink->dots_ring + slots[0];
            ink->dots_above = ink->dots_ring + slots[1];
        }
        for (ht_term_kind kind = 0; kind < HT_TERM_KINDS; kind++)
            for (ht_term *term = ink->terms[kind].begin; term < ink->terms[kind].end; term++)
                aim_term(d, term, kind, slots);
    }
}

/* Falls to zero over the warm-up rows, as the cube of those left. A sudden stop would line the next
 * dots up in a row. */
static int16_t fading(const ht_diffuser *d, int size) {
    const int rows_left = (int)-d->row;
    for (int power = 0; power < 3; power++)
        size = size * rows_left / HT_WARM_UP_ROWS;
    return (int16_t)size;
}

/* Pale tones take hundreds of rows to build up their error. So the warm-up rows start nearer the
 * middle, where that is quick, and ease back to the true tone. */
static void ease_tone(const ht_diffuser *d, int16_t *tone) {
    const int16_t low = fading(d, HT_ONE / 8);
    const int16_t high = (int16_t)(HT_ONE - low);
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const int16_t raised =
            tone[i] < low ? low : tone[i]; /* in 16 bits, which vectorises best */
        const int16_t eased = raised > high ? high : raised;
        tone[i] = tone[i] == 0 || tone[i] == HT_ONE ? tone[i] : eased;
    }
}

/* Adds to the first `offset` pixels of the row, or to the last ones if it is negative. */
static void add_at_edge(const ht_diffuser *d, int16_t *plane, int offset, int amount) {
    const size_t *at = d->edges[offset < 0].at;
    for (size_t n = 0; n < (size_t)abs(offset) && n < d->format.width; n++)
        if (plane[at[n]] != INT16_MIN && plane[at[n]] != INT16_MAX) /* those force solids */
            plane[at[n]] = ht_saturate(plane[at[n]] + amount);
}

/* How far a term reads past the left edge of the page, or past the right one if it is negative. */
static int overhang(const ht_diffuser *d, const ht_term *term) {
    return term->dx * direction(d, term->dy);
}

/* Makes up for the pixels off the page that a term reads. They are taken to equal the nearest
 * decided pixel at that edge, which for a term along the row is in the row above. */
static int continued_term(const ht_diffuser *d, const ht_ink *ink, const ht_term *term,
                          int reads_dots) {
    const int offset = overhang(d, term);
    const ptrdiff_t back = offset * (ptrdiff_t)d->lanes;
    const size_t edge = d->edges[offset < 0].at[0];
    const ht_ink *from = &d->inks[term->from];
    const int16_t *row_above = reads_dots ? from->dots_above : from->error_above;
    const int16_t *plane = term->dy ? term->source + back : row_above;
    const int weight = term->weights ? (term->weights + back)[edge] : term->weight;
    if (reads_dots)
        return -(plane[edge] & weight);
    /* Where weights vary, an edge pixel could otherwise amplify its own error without end. */
    const int limit = abs(ink->base_threshold - HT_ONE / 2) + HT_ONE;
    return ht_share(ht_clamp(plane[edge], limit), weight);
}

static void add_edge_noise(const ht_diffuser *d, const ht_ink *ink) {
    const uint32_t key = noise_key(d, ink, FOR_EDGES);
    add_at_edge(d, ink->threshold, 1, ht_share(ht_noise(key, 0), HT_EDGE_NOISE));
    add_at_edge(d, ink->threshold, -1, ht_share(ht_noise(key, 1), HT_EDGE_NOISE));
}

void ht_continue_edges(const ht_diffuser *d, const ht_ink *ink) {
    for (ht_term_kind kind = HT_ERROR_ABOVE; kind <= HT_DOTS_BESIDE; kind++)
        HT_FOR_TERMS (term, ink, kind) {
            const int reads_dots = kind >= HT_DOTS_ABOVE;
            add_at_edge(d, reads_dots ? ink->threshold : ink->value, overhang(d, term),
                        continued_term(d, ink, term, reads_dots));
        }
    add_edge_noise(d, ink);
}

ht_edge_sums ht_sum_edges(const ht_diffuser *d, const ht_ink *ink) {
    ht_edge_sums sums = {0};
    for (ht_term_kind kind = HT_ERROR_ABOVE; kind <= HT_ERROR_BESIDE; kind++)
        HT_FOR_TERMS (term, ink, kind) {
            *(overhang(d, term) > 0 ? &sums.left : &sums.right) += continued_term(d, ink, term, 0);
        }
    return sums;
}

void ht_add_edges(const ht_diffuser *d, const ht_ink *ink, ht_edge_sums sums) {
    add_at_edge(d, ink->value, 1, sums.left);
    add_at_edge(d, ink->value, -1, sums.right);
    add_edge_noise(d, ink);
}

/* Ulichney's random weights: Floyd and Steinberg's are paired as (7, 5) and (3, 1), and up to half
 * of the smaller one moves within each pair. The 5 is the remainder, so it needs no plane. */
static void perturb_weights(const ht_diffuser *d, const ht_ink *ink) {
    enum { SIXTEENTH = 2048 }; /* Q15 */
    const size_t count = d->steps * d->lanes;
    int16_t *restrict ahead = ink->weights[0], *restrict behind = ink->weights[1];
    int16_t *restrict below_ahead = ink->weights[2];
    for (size_t i = 0; i < count; i++) {
        ahead[i] = 7 * SIXTEENTH;
        behind[i] = 3 * SIXTEENTH;
    }
    ht_stages(d)->add_noise(d, ahead, noise_key(d, ink, FOR_LARGE_WEIGHTS), 5 * SIXTEENTH / 2);
    ht_stages(d)->add_noise(d, behind, noise_key(d, ink, FOR_SMALL_WEIGHTS), SIXTEENTH / 2);
    for (size_t i = 0; i < count; i++)
        below_ahead[i] = (int16_t)(4 * SIXTEENTH - behind[i]);
}

static uint16_t high_half(uint16_t a, uint16_t b) { return (uint16_t)((uint32_t)a * b >> 16); }

/* Ostromoukhov's and Zhou and Fang's weights are tuned to the share of pixels that get dots. Large
 * dots make that far less than the tone x. It is roughly x (r + 0.6 (1 - r) x^4), where r is a
 * pixel's area over a lone dot's. The fractions here are Q16. */
static const int16_t *dot_shares(const ht_diffuser *d, const ht_ink *ink) {
    const uint16_t r = (uint16_t)(65535 * HT_ONE / ink->areas[0][0]);
    const uint16_t rise = (uint16_t)((65535 - r) * 3 / 5);
    const int16_t *restrict tone = ink->tone;
    int16_t *restrict shares = (int16_t *)d->staged;
    for (size_t i = 0, count = d->steps * d->lanes; i < count; i++) {
        const uint16_t x = (uint16_t)(8 * tone[i]), square = high_half(x, x);
        const uint16_t gain = (uint16_t)(r + high_half(rise, high_half(square, square)));
        shares[i] = (int16_t)high_half((uint16_t)tone[i], gain);
    }
    return shares;
}

static int receives_error(const ht_ink *ink) {
    return ink->takes_rest || ink->terms[HT_ERROR_ABOVE].begin != ink->terms[HT_ERROR_ABOVE].end ||
           ink->terms[HT_ERROR_BESIDE].begin != ink->terms[HT_ERROR_BESIDE].end;
}

static void vary_weights(const ht_diffuser *d, const ht_ink *ink) {
    if (d->variation == HT_ULICHNEY) {
        perturb_weights(d, ink);
    } else {
        const int16_t *shares = d->modelled ? dot_shares(d, ink) : ink->tone;
        ht_stages(d)->look_up_weights(d, ink, shares, ht_threshold_key(d, ink));
    }
    for (int plane = 0; plane < HT_WEIGHT_PLANES && ink->weights[plane]; plane++)
        ht_fill_halos(d, ink->weights[plane]);
}

/* Everything that reads the row above, whose planes the scan may then overwrite. */
static void prepare(const ht_diffuser *d, const ht_ink *ink, int blank) {
    if (d->row < 0 && !d->palette)
        ease_tone(d, ink->tone);
    if (d->balanced && ht_drop_stale_error(d, ink))
        ht_fill_halos(d, (int16_t *)ink->error_above);
    if (d->balanced && !blank) {
        ht_fill_halos(d, ink->tone);
        ht_balance_ink(d, ink);
    }
    if (ht_fuses_row(d))
        return;
    ht_stages(d)->gather(d, ink);
    /* Without diffusion, skip the jitter: a colour midway between two palette entries would
     * alternate, and form stripes. */
    if (d->palette && !receives_error(ink))
        memmove(ink->value, ink->tone, d->steps * d->lanes * sizeof *ink->value);
    if (d->edge_noise)
        ht_continue_edges(d, ink);
    if (d->row < 0)
        ht_stages(d)->add_noise(d, ink->threshold, noise_key(d, ink, FOR_WARM_UP_ROWS),
                                fading(d, HT_WARM_UP_NOISE));
    if (d->modelled) {
        ht_stages(d)->model_dots(d, ink);
        ht_clear_beyond(d, ink->stripes);
    }
    if (d->variation)
        vary_weights(d, ink);
    if (d->palette && d->palette->spacing)
        ht_scale_to_palette(d, ink->threshold);
}

static void leave_for_next_row(const ht_diffuser *d, const ht_ink *ink) {
    ht_clear_beyond(d, ink->error);
    if (d->keeps_dots)
        ht_fill_halos(d, ink->dots);
}

/* Decides `count` inks that read each other, or one. Their tones are loaded. A `blank` row needs
 * no thresholds, and leaves `staged` alone. */
static void decide(const ht_diffuser *d, ht_ink *first, uint32_t count, int blank) {
    for (ht_ink *ink = first; ink < first + count; ink++)
        prepare(d, ink, blank);
    if (d->palette)
        ht_choose_colours(d);
    else
        HT_PICK_TIER(ht_scan_kernels, d->tier)->scan(d, first, count);
    for (ht_ink *ink = first; ink < first + count; ink++) {
        leave_for_next_row(d, ink);
        ink->scanned = d->row < 0 ? 0 : d->row + 1;
    }
}

/* A row of nothing but paper and solid is its own halftone, and the error that passes through it
 * does not depend on which pixels are which. So its scan can be deferred until a row with tones
 * needs that error, which for text, codes, bottom margins and unused inks is never. The scalar
 * tier never defers, since a small printer's own CPU needs each row to take the same time. */
static int defers_solid_rows(const ht_diffuser *d) {
    return d->lanes > 1 && d->simple && !d->keeps_dots && d->format.levels == 2 && d->row >= 0;
}

/* Scans the deferred rows, as blank ones. */
static void catch_up(ht_diffuser *d, ht_ink *ink) {
    const int64_t now = d->row;
    for (d->row = ink->scanned; d->row < now; d->row++) {
        aim_terms(d);
        memset(ink->tone, 0, d->steps * d->lanes * sizeof *ink->tone);
        decide(d, ink, 1, 1);
    }
    aim_terms(d);
}

static void diffuse_inks(ht_diffuser *d, ht_ink *first, uint32_t count, const ht_source *source,
                         const ht_target *target, size_t row) {
    for (ht_ink *ink = first; ink < first + count; ink++) {
        const ht_run run = ht_read_ink(d, ink, source, row);
        if (defers_solid_rows(d) && ht_write_if_solid(d, ink, run, target, row))
            return;
        if (ink->scanned < d->row)
            catch_up(d, ink);
        ht_load_ink(d, ink, run);
    }
    decide(d, first, count, 0);
    for (const ht_ink *ink = first; ink < first + count && target && !d->palette; ink++)
        ht_write_ink(d, ink, target, row);
}

static void diffuse_all_inks(ht_diffuser *d, const ht_source *source, const ht_target *target,
                             size_t row) {
    const uint32_t count = d->coupled ? d->format.inks : 1;
    for (ht_ink *first = d->inks; first < d->inks + d->format.inks; first += count) {
        diffuse_inks(d, first, count, source, target, row);
        d->upcoming += d->upcoming_share;
    }
}

void ht_diffuse_row(ht_diffuser *d, const ht_source *source, const ht_target *target, size_t row) {
    aim_terms(d);
    const int interleaved = source->pixel_stride > (ptrdiff_t)source->depth / 8;
    d->upcoming = (uintptr_t)ht_source_at(source, row, 0, 0) + (uintptr_t)source->row_stride;
    d->upcoming_share = interleaved ? d->format.width : (uintptr_t)source->ink_stride;
    if (d->trained)
        ht_diffuse_fine_inks(d, source, target, row);
    else
        diffuse_all_inks(d, source, target, row);
    if (target)
        ht_finish_row(d, target, row);
    d->row++;
}
