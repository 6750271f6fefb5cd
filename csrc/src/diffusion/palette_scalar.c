/* A palette's kernels in plain C: the definition that the vector ones must equal. */
#include "diffusion/palette.h"

static int16_t find_by_hash(const ht_choice_cache *cache, const int16_t tone[3]) {
    int link = cache->first_links[ht_hash_colour(tone)];
    while (link && memcmp(cache->links[link], tone, 3 * sizeof *tone))
        link = cache->links[link][HT_NEXT_LINK];
    return (int16_t)(link - 1);
}

static int16_t find_by_comparing(const ht_diffuser *d, const int16_t *tone) {
    for (size_t index = 0; index < d->format.levels; index++) {
        const int16_t *colour = ht_channels_of(d->palette, index);
        uint32_t n = 0;
        while (n < d->format.inks && tone[n] == colour[n])
            n++;
        if (n == d->format.inks)
            return (int16_t)index;
    }
    return HT_NOT_EXACT;
}

static void find_exact_colours(const ht_diffuser *d) {
    int16_t tone[HT_MAX_INKS] = {0};
    for (size_t x = 0; x < d->steps; x++) {
        for (uint32_t n = 0; n < d->format.inks; n++)
            tone[n] = d->inks[n].tone[x];
        d->palette->exact[x] =
            d->caches_choices ? find_by_hash(&d->palette->cache, tone) : find_by_comparing(d, tone);
    }
}

static void fill_box(const ht_palette *palette, ht_box box, const uint8_t *candidates,
                     size_t count) {
    const int side = palette->cache.side;
    for (int cell = 0; cell < HT_BOX * HT_BOX * HT_BOX; cell++) {
        const int steps[3] = {cell / HT_BOX / HT_BOX, cell / HT_BOX % HT_BOX, cell % HT_BOX};
        int32_t least = INT32_MAX;
        for (const uint8_t *index = candidates; index < candidates + count; index++) {
            int32_t square = 0;
            for (int n = 0; n < 3; n++) {
                const int apart = ht_channels_of(palette, *index)[n] - box.middles[n][steps[n]];
                square += apart * apart;
            }
            const int32_t rank = square >> HT_RANK_DISTANCE_SHIFT << HT_RANK_INDEX_BITS | *index;
            least = rank < least ? rank : least;
        }
        box.choices[(steps[0] * side + steps[1]) * side + steps[2]] = (uint8_t)least;
    }
}

typedef struct pixel {
    size_t x;
    int stays_gray;
    int16_t values[HT_MAX_INKS]; /* the tone and all the error that it has received */
    int16_t aims[HT_MAX_INKS];   /* the same, less the thresholds: 0 is the middle of the scale */
    int darkness_behind;
} pixel;

static pixel pixel_at(const ht_diffuser *d, uint32_t channels, size_t x) {
    const ht_palette *palette = d->palette;
    pixel p = {.x = x};
    p.stays_gray = d->keeps_grays;
    p.darkness_behind = d->reads_colours ? (d->inks[1].dots - d->advance)[x] : 0;
    for (uint32_t n = 0; n < channels; n++) {
        const ht_ink *ink = &d->inks[n];
        p.values[n] = ink->value[x];
        HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
            p.values[n] = ht_saturate(p.values[n] + ht_term_share(term, x));
        }
        const int threshold =
            palette->cache.ignores_thresholds ? HT_MIDDLE_THRESHOLD : ink->threshold[x];
        p.aims[n] = ht_saturate(p.values[n] - (int16_t)(threshold + 1));
        p.stays_gray &= ink->tone[x] == d->inks->tone[x];
    }
    return p;
}

/* Hysteresis draws the aim toward each neighbour's colour. It is measured from the tone, so on
 * average it adds nothing, and the error still rests near zero. */
static void pull_toward_neighbours(const ht_diffuser *d, pixel *p) {
    const ht_palette *palette = d->palette;
    const int above = palette->darkness_above[p->x];
    const int starts_row = p->x == d->edges[d->advance < 0].at[0];
    const int darkness[2] = {starts_row ? above : p->darkness_behind, above};
    for (int dy = 0; dy < 2; dy++) {
        const int16_t *colour =
            ht_channels_of(palette, d->format.levels - 1 - (size_t)darkness[dy]);
        for (int n = 0; n < 3; n++) {
            const int away = colour[n] - d->inks[n].tone[p->x];
            p->aims[n] = ht_saturate(p->aims[n] + ht_share(4 * away, palette->pulls[dy][n]));
        }
    }
}

static int has_dot_behind(const ht_diffuser *d, const pixel *p, size_t layer) {
    return p->darkness_behind >= (int)(d->format.levels - 1 - layer);
}

/* What all the colours after a layer gain, because its dot would be larger than its cell. */
static int gain_past_layer(const ht_diffuser *d, const pixel *p, size_t index) {
    const ht_layer *layer = &d->palette->layers[index];
    const int pull = has_dot_behind(d, p, index) ? layer->dots.pull[p->x] : 0;
    return ht_share(ht_saturate(layer->dots.threshold[p->x] - pull), layer->stake);
}

static int choose_by_score(const ht_diffuser *d, uint32_t channels, const pixel *p) {
    int best = 0, best_score = INT16_MIN, gain = 0;
    for (uint32_t index = 0; index < d->format.levels; index++) {
        const ht_colour *colour = ht_colour_in(d->palette, index, channels);
        if (index && d->palette->layers)
            gain = ht_saturate(gain + gain_past_layer(d, p, index - 1));
        int16_t score = ht_saturate((int16_t)colour->start + gain);
        for (uint32_t n = 0; n < channels; n++)
            score = ht_saturate(score + (p->aims[n] * (int16_t)colour->weights[n] >> 16));
        if (score > best_score && (colour->is_gray || !p->stays_gray)) {
            best_score = score;
            best = (int)index;
        }
    }
    return best;
}

static int choose_from_cache(const ht_choice_cache *cache, const pixel *p) {
    const int side = cache->side;
    int sum = 0, cell = 0;
    for (int n = 0; n < 3; n++) {
        const int place = ht_within(p->aims[n] + HT_ONE / 2, 0, HT_ONE);
        sum += place;
        cell = cell * side + cache->steps[place];
    }
    return cache->choices[p->stays_gray ? side * side * side + sum / 3 : cell];
}

/* Takes from the values what a dot adds to the print outside its own cell. */
static void charge_spill(const ht_diffuser *d, pixel *p, size_t chosen) {
    for (size_t index = chosen; index + 1 < d->format.levels; index++) {
        const ht_layer *layer = &d->palette->layers[index];
        const int spill = layer->dots.area[has_dot_behind(d, p, index)][p->x] - HT_ONE;
        for (int n = 0; n < 3; n++)
            p->values[n] = ht_saturate(p->values[n] - ht_share(spill, layer->change[n]));
    }
}

static void decide_pixel(const ht_diffuser *d, size_t x) {
    const uint32_t channels = d->format.inks;
    const ht_palette *palette = d->palette;
    pixel p = pixel_at(d, channels, x);
    if (d->reads_colours)
        pull_toward_neighbours(d, &p);
    int chosen = palette->exact[x];
    if (chosen == HT_NOT_EXACT)
        chosen = d->caches_choices ? choose_from_cache(&palette->cache, &p)
                                   : choose_by_score(d, channels, &p);
    if (palette->layers)
        charge_spill(d, &p, (size_t)chosen);

    const int is_real = x < d->format.width; /* padding has no error, and is paper */
    const int limit = p.stays_gray ? palette->gray_error_limit : palette->error_limit;
    const int16_t *colour = ht_channels_of(palette, (size_t)chosen);
    const int fades = d->reads_colours && palette->exact[x] != HT_NOT_EXACT;
    for (uint32_t n = 0; n < channels; n++) {
        const int16_t error = ht_clamp(p.values[n] - colour[n], is_real ? limit : 0);
        d->inks[n].error[x] = fades ? (int16_t)ht_share(error, HT_KEPT_ON_SOLID) : error;
    }
    d->inks->dots[x] = (int16_t)chosen;
    if (d->reads_colours)
        d->inks[1].dots[x] = (int16_t)(is_real ? (int)d->format.levels - 1 - chosen : 0);
}

static void scan(const ht_diffuser *d) {
    size_t x = d->advance > 0 ? 0 : d->steps - 1;
    for (size_t left = d->steps; left; left--, x += (size_t)d->advance)
        decide_pixel(d, x);
}

const ht_palette_kernels ht_palette_kernels_scalar = {find_exact_colours, fill_box, scan};
