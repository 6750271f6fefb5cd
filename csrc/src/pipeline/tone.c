#include "pipeline/tone.h"

#include "screen/screen.h"

enum { PIECE = 1024 }; /* pixels that pass through every step together, within the cache */
enum { MAX_EXACT_COLORS = 512, FEW_EXACT_COLORS = 32, SLOT_BITS = 12, SLOTS = 1 << SLOT_BITS };

static const uint16_t LUMA[3] = {19595, 38470, 7471};      /* ITU-R BT.601, as in JPEG */
static const uint16_t LUMINANCE[3] = {13938, 46868, 4730}; /* of sRGB's primaries */

/* A piece of a row on its way. */
typedef struct piece {
    const ht_tone_kernels *kernels;
    ht_tier tier;
    uint16_t *planes[HT_MAX_PLANES + 1];
    uint32_t channels;
    size_t count;
    int is_ink; /* 65535 is solid, not white; planes are flipped only when a step needs it */
    int narrow; /* every sample is still 257 times a byte */
} piece;

static int table_fits(ht_table table, uint32_t inputs) {
    const uint32_t most = inputs == 3 ? 255 : inputs == 4 ? 40 : 0; /* for 16-bit strides */
    return !table.values || (table.points >= 2 && table.points <= most);
}

static int keeps_its_inks(const ht_pipeline_options *options) {
    return options->picture.channels == 4 && options->format.inks == 4 && !options->to_srgb.values;
}

ht_status ht_tone_plan(ht_tone *tone, const ht_pipeline_options *options, int to_palette) {
    const uint32_t inks = options->format.inks;
    const int separates = options->separation.values != NULL;
    const int mixes = options->mixtures.values != NULL;
    int good = ht_curve_fits(options->curve) && ht_curve_fits(options->decoding) &&
               table_fits(options->to_srgb, options->picture.channels) &&
               table_fits(options->separation, 3) && options->black_start >= 0 &&
               options->black_start <= 0.99f && options->ink_limit >= 1 && options->ink_limit <= 4;
    good &= options->linear ? !separates : !options->decoding.values;
    good &= !keeps_its_inks(options) || !(separates || options->linear);
    good &= !to_palette || inks == 3;
    good &= !options->text_black || (separates && inks == 4);
    good &= !mixes ||
            (options->screen && !separates && !options->linear && table_fits(options->mixtures, 3));
    good &=
        !options->exact_color_count || ((separates || mixes) && inks < 4 && options->exact_colors &&
                                        options->exact_color_count <= MAX_EXACT_COLORS);
    for (uint32_t ink = 0; ink < HT_MAX_PLANES; ink++) {
        const int has_gray = separates && options->grays[0].values && ink < inks;
        good &= ht_curve_fits(options->grays[ink]) && !options->grays[ink].values == !has_gray;
        good &= ht_curve_fits(options->ink_curves[ink]) &&
                (!options->ink_curves[ink].values || (ink < inks && !to_palette));
    }
    *tone = (ht_tone){
        .options = options,
        .kernels = HT_PICK_TIER(ht_tone_kernels, options->tier),
        .to_palette = to_palette,
        .planes = to_palette && options->picture.channels == 1 ? 1 : inks,
    };
    const int has_table = separates || options->to_srgb.values;
    const uint32_t widest = inks > options->picture.channels ? inks : options->picture.channels;
    tone->working_planes = has_table && widest < 3 ? 3 : widest;
    return good ? HT_OK : HT_ERROR_TONE;
}

/* Whether nothing happens to an RGB picture but that its luminance becomes one ink. */
static int takes_only_luminance(const ht_pipeline_options *options) {
    return options->linear && options->format.inks == 1 && options->picture.channels == 3 &&
           !(options->picture.alpha || options->invert || options->to_srgb.values ||
             options->curve.values);
}

static ht_curve decoding_of(const ht_pipeline_options *options) {
    return options->decoding.values ? options->decoding : ht_srgb_decoding;
}

void ht_tone_lay_out(ht_tone *tone, ht_arena *arena) {
    const ht_pipeline_options *options = tone->options;
    if (options->picture.alpha)
        tone->alpha = ht_arena_take(arena, PIECE, sizeof(uint16_t));
    for (int channel = 0; channel < 3 && (options->separation.values || options->mixtures.values);
         channel++)
        tone->unseparated[channel] = ht_arena_take(arena, PIECE, sizeof(uint16_t));
    if (options->mixtures.values)
        tone->thresholds = ht_arena_take(arena, PIECE, sizeof(uint16_t));
    if (options->grays[0].values)
        tone->gray_run = ht_arena_take(arena, 3 * PIECE, sizeof(uint16_t));
    if (takes_only_luminance(options) && options->tier != HT_TIER_SCALAR)
        tone->luminances = ht_arena_take(arena, 3 * 256, sizeof(uint32_t));
    if (options->text_black)
        ht_text_black_lay_out(&tone->text_black, options->picture.width, arena);
    if (options->exact_color_count) {
        tone->exact_slots = ht_arena_take(arena, SLOTS, sizeof *tone->exact_slots);
        tone->exact_greens = ht_arena_take(arena, options->exact_color_count, sizeof(uint16_t));
    }
}

/* The slot that holds a colour, or the empty one where it would go. */
HT_INLINE uint16_t *find_slot(const ht_tone *tone, uint32_t red, uint32_t green, uint32_t blue) {
    const uint32_t hash = red * 0x9E3779B1u + green * 0x85EBCA77u + blue * 0xC2B2AE3Du;
    for (uint32_t at = hash >> (32 - SLOT_BITS);; at = (at + 1) % SLOTS) {
        uint16_t *slot = tone->exact_slots + at;
        if (!*slot)
            return slot;
        const uint16_t *rgb = tone->options->exact_colors[*slot - 1].rgb;
        if (rgb[0] == red && rgb[1] == green && rgb[2] == blue)
            return slot;
    }
}

static void fill_luminances(const ht_tone *tone) {
    uint16_t light[256];
    for (int value = 0; value < 256; value++)
        light[value] = (uint16_t)(257 * value);
    ht_apply_curve(tone->options->tier, light, light, decoding_of(tone->options), 256, 1);
    /* The weights sum to 65536. So the three parts sum to coverage, rounded as `weigh` rounds. */
    for (int channel = 0; channel < 3; channel++)
        for (int value = 0; value < 256; value++)
            tone->luminances[256 * channel + value] =
                (65535u - light[value]) * LUMINANCE[channel] + (channel ? 0 : 0x7FFF);
}

void ht_tone_fill(ht_tone *tone) {
    if (tone->luminances)
        fill_luminances(tone);
    for (size_t n = tone->options->exact_color_count; n; n--) { /* so that the first one wins */
        const uint16_t *rgb = tone->options->exact_colors[n - 1].rgb;
        *find_slot(tone, rgb[0], rgb[1], rgb[2]) = (uint16_t)n;
        tone->exact_greens[n - 1] = rgb[1];
    }
}

static void hold_as_ink(piece *p, int is_ink) {
    for (uint32_t channel = 0; channel < p->channels && p->is_ink != is_ink; channel++)
        p->kernels->invert(p->planes[channel], p->count);
    p->is_ink = is_ink;
}

static void hold_as_light(piece *p) { hold_as_ink(p, 0); }

static void spread_gray(piece *p) {
    for (; p->channels < 3; p->channels++)
        memcpy(p->planes[p->channels], p->planes[0], p->count * sizeof(uint16_t));
}

static void look_up(const piece *p, uint16_t *to, const uint16_t *from, ht_curve curve) {
    ht_apply_curve(p->tier, to, from, curve, p->count, p->narrow);
}

static void apply_to_light(piece *p, ht_curve curve) {
    hold_as_light(p);
    for (uint32_t channel = 0; channel < p->channels; channel++)
        look_up(p, p->planes[channel], p->planes[channel], curve);
    p->narrow = 0;
}

static void convert_to_srgb(piece *p, ht_table table) {
    if (table.values) {
        p->kernels->apply_table(p->planes, p->planes, p->channels, table, p->count);
        p->is_ink = p->narrow = 0;
        p->channels = 3;
    } else if (p->channels == 4) { /* each ideal ink absorbs its own band, and black all three */
        hold_as_light(p);
        p->channels = 3;
        for (int channel = 0; channel < 3; channel++)
            p->kernels->scale(p->planes[channel], p->planes[3], p->count, p->narrow);
    }
}

static void lay_on_white(piece *p, const uint16_t *alpha) {
    hold_as_ink(p, 1);
    for (uint32_t channel = 0; channel < p->channels; channel++)
        p->kernels->scale(p->planes[channel], alpha, p->count, p->narrow);
}

static void separate_plainly(const ht_tone *tone, piece *p) {
    const ht_pipeline_options *options = tone->options;
    if (options->linear)
        apply_to_light(p, decoding_of(options));
    if (options->format.inks == 1 && p->channels == 3) {
        hold_as_light(p);
        p->kernels->weigh(p->planes, options->linear ? LUMINANCE : LUMA, p->count, p->narrow);
        p->channels = 1;
    }
    hold_as_ink(p, !tone->to_palette);
    if (options->format.inks > 1)
        spread_gray(p);
    if (options->format.inks == 4)
        p->kernels->generate_black(p->planes, options->black_start, options->ink_limit, p->count);
}

/* Moves the gray pixels together, to look them up as one run. */
static void restore_grays(const ht_tone *tone, piece *p) {
    uint16_t *const *rgb = tone->unseparated;
    uint16_t *places = tone->gray_run, *values = places + PIECE, *results = values + PIECE;
    piece grays = *p;
    grays.count = 0;
    for (size_t x = 0; x < p->count; x++)
        if (!((rgb[0][x] ^ rgb[1][x]) | (rgb[0][x] ^ rgb[2][x]))) {
            values[grays.count] = rgb[0][x];
            places[grays.count++] = (uint16_t)x;
        }
    for (uint32_t ink = 0; ink < tone->options->format.inks; ink++) {
        look_up(&grays, results, values, tone->options->grays[ink]);
        for (size_t n = 0; n < grays.count; n++)
            p->planes[ink][places[n]] = results[n];
    }
}

/* With few colours, most pixels of a photograph are turned away by their green alone. */
static void restore_exact_colors(const ht_tone *tone, piece *p) {
    uint16_t *const *rgb = tone->unseparated;
    const size_t colors = tone->options->exact_color_count;
    for (size_t start = 0; start < p->count; start += 64) {
        uint64_t likely = colors > FEW_EXACT_COLORS
                              ? UINT64_MAX
                              : p->kernels->find_values(rgb[1] + start, tone->exact_greens, colors);
        while (likely) {
            const size_t x = start + ht_pop_bit(&likely);
            const uint16_t found = *find_slot(tone, rgb[0][x], rgb[1][x], rgb[2][x]);
            for (int channel = 0; channel < 3 && found; channel++)
                p->planes[channel][x] = tone->options->exact_colors[found - 1].result[channel];
        }
    }
}

static void keep_unseparated(const ht_tone *tone, piece *p) {
    hold_as_light(p);
    for (int channel = 0; channel < 3; channel++)
        memcpy(tone->unseparated[channel], p->planes[p->channels == 1 ? 0 : channel],
               p->count * sizeof(uint16_t));
}

static void separate_by_table(const ht_tone *tone, piece *p) {
    const ht_pipeline_options *options = tone->options;
    uint16_t *const *rgb = tone->unseparated;
    const int has_grays = options->grays[0].values != NULL, is_gray = p->channels == 1;
    keep_unseparated(tone, p);
    if (is_gray && has_grays)
        for (uint32_t ink = 0; ink < options->format.inks; ink++)
            look_up(p, p->planes[ink], rgb[0], options->grays[ink]);
    else
        p->kernels->apply_table(p->planes, rgb, 3, options->separation, p->count);
    if (has_grays && !is_gray)
        restore_grays(tone, p);
    if (tone->exact_slots)
        restore_exact_colors(tone, p);
}

static void separate(const ht_tone *tone, piece *p) {
    (tone->options->separation.values ? separate_by_table : separate_plainly)(tone, p);
}

/* Some tables print white as a tint, but what is transparent stays bare. */
static void clear_transparent(const ht_tone *tone, const piece *p) {
    for (uint32_t ink = 0; ink < tone->planes; ink++)
        for (size_t x = 0; x < p->count; x++)
            p->planes[ink][x] = tone->alpha[x] ? p->planes[ink][x] : 0;
}

static piece piece_at(const ht_tone *tone, uint16_t *const *planes, size_t x, size_t count) {
    piece p = {tone->kernels, tone->options->tier, .count = count - x < PIECE ? count - x : PIECE};
    for (int plane = 0; plane < HT_MAX_PLANES; plane++)
        p.planes[plane] = planes[plane] ? planes[plane] + x : NULL;
    return p;
}

static void load(const ht_tone *tone, piece *p, const ht_source *source, size_t x) {
    const ht_picture *picture = &tone->options->picture;
    ht_source part = *source;
    part.data = ht_source_at(source, 0, x, 0);
    uint16_t *const after_colour = p->planes[picture->channels];
    p->planes[picture->channels] = tone->alpha;
    p->kernels->load(p->planes, &part, picture->channels + picture->alpha, p->count);
    p->planes[picture->channels] = after_colour;
    p->channels = picture->channels;
    p->is_ink = picture->channels == 4;
    p->narrow = source->depth == 8;
}

/* Look-ups gain nothing from vectors, so here they read the bytes where they lie. */
static void read_luminance(uint16_t *restrict coverage, const ht_source *source,
                           const uint32_t *parts, size_t count) {
    const uint8_t *red = source->data;
    const ptrdiff_t step = source->pixel_stride, green = source->ink_stride, blue = 2 * green;
    HT_UNROLL(4)
    for (size_t x = 0; x < count; x++) {
        const uint8_t *pixel = red + (ptrdiff_t)x * step;
        coverage[x] = (uint16_t)((parts[pixel[0]] + (parts + 256)[pixel[green]] +
                                  (parts + 512)[pixel[blue]]) >>
                                 16);
    }
}

void ht_tone_read(const ht_tone *tone, uint16_t *const *planes, const ht_source *source,
                  size_t count) {
    const ht_pipeline_options *options = tone->options;
    if (tone->luminances && source->depth == 8) {
        read_luminance(planes[0], source, tone->luminances, count);
        return;
    }
    for (size_t x = 0; x < count; x += PIECE) {
        piece p = piece_at(tone, planes, x, count);
        load(tone, &p, source, x);
        if (!keeps_its_inks(options))
            convert_to_srgb(&p, options->to_srgb);
        p.is_ink ^= options->invert != 0;
        if (options->curve.values)
            apply_to_light(&p, options->curve);
        if (tone->alpha)
            lay_on_white(&p, tone->alpha);
        if (keeps_its_inks(options) || tone->to_palette) {
            hold_as_ink(&p, 1);
            continue;
        }
        separate(tone, &p);
        if (tone->alpha && options->separation.values)
            clear_transparent(tone, &p);
        if (options->text_black)
            ht_text_black_look(&tone->text_black, tone->unseparated, x, p.count);
    }
    if (options->text_black)
        ht_text_black_apply(&tone->text_black, planes, count);
}

void ht_tone_finish(const ht_tone *tone, uint16_t *const *planes, size_t count) {
    const ht_curve *curves = tone->options->ink_curves;
    for (uint32_t ink = 0; ink < tone->planes; ink++)
        if (curves[ink].values)
            ht_apply_curve(tone->options->tier, planes[ink], planes[ink], curves[ink], count, 0);
    for (size_t x = 0; x < count && tone->to_palette && !tone->thresholds; x += PIECE) {
        piece p = piece_at(tone, planes, x, count);
        p.channels = tone->planes;
        p.is_ink = 1;
        separate(tone, &p);
    }
}

void ht_tone_choose(const ht_tone *tone, uint16_t *const *planes, size_t count,
                    const ht_screen *screen, size_t row) {
    const ht_pipeline_options *options = tone->options;
    const uint16_t last = (uint16_t)(options->format.levels - 1);
    unsigned bits = 1;
    while (last >> bits)
        bits++;
    uint8_t *indices = (uint8_t *)planes[0];
    for (size_t x = 0; x < count; x += PIECE) {
        piece p = piece_at(tone, planes, x, count);
        p.channels = tone->planes;
        p.is_ink = 1;
        keep_unseparated(tone, &p);
        spread_gray(&p);
        ht_screen_thresholds(screen, row, x, tone->thresholds, p.count);
        tone->kernels->choose_colours(p.planes, tone->thresholds, options->mixtures, bits, p.count);
        if (tone->exact_slots)
            restore_exact_colors(tone, &p);
        /* A table that names colours past the last must not spill into other pixels' bits. */
        uint16_t *restrict chosen = memcpy(tone->thresholds, p.planes[0], p.count * sizeof *chosen);
        for (size_t n = 0; n < p.count; n++)
            indices[x + n] = (uint8_t)(chosen[n] < last ? chosen[n] : last);
    }
}
