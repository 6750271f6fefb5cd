/* The vector twins of diffusion/palette_scalar.c, with the pass that can run any kernel. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_palette.h"

/* Compares the keys first, which is a third of the work. The channels are compared only after a
 * match, which is rare. */
HT_INLINE void find_by_comparing(const ht_diffuser *shared, uint32_t inks) {
    const ht_diffuser d = *shared;
    const ht_palette palette = *d.palette;
    const uint32_t count = d.format.levels;
    const int16_t *planes[HT_MAX_INKS];
    for (uint32_t n = 0; n < inks; n++)
        planes[n] = d.inks[n].tone;
    for (size_t step = 0; step < d.steps; step++) {
        v_int tones[VECTORS][HT_MAX_INKS], keys[VECTORS], likely[VECTORS], found[VECTORS];
        UNROLLED (part, VECTORS) {
            keys[part] = likely[part] = v_zero();
            found[part] = v_set16(HT_NOT_EXACT);
            for (uint32_t n = 0; n < inks; n++) {
                tones[part][n] = v_load(planes[n] + step * LANES + part * HT_LANES16);
                keys[part] = v_mul16(v_add16(keys[part], tones[part][n]), v_set16(HT_KEY_FACTOR));
            }
        }
        for (uint32_t index = 0; index < count; index++) {
            const v_int key = v_set32(ht_colour_in(&palette, index, inks)->key);
            UNROLLED (part, VECTORS) {
                likely[part] = v_or(likely[part], v_eq16(keys[part], key));
            }
        }
        UNROLLED (part, VECTORS) {
            const int is_likely = v_any(v_and(likely[part], real_lanes(&d, step, part)));
            for (uint32_t index = is_likely ? count : 0; index--;) {
                const int16_t *colour = ht_channels_of(&palette, index);
                v_int same = v_set16(-1);
                for (uint32_t n = 0; n < inks; n++)
                    same = v_and(same, v_eq16(tones[part][n], v_set16(colour[n])));
                found[part] = v_select(same, v_set16((int)index), found[part]);
            }
            v_store(palette.exact + step * LANES + part * HT_LANES16, found[part]);
        }
    }
}

/* Gives -1 where the tone is the link's colour, and leaves the link's row in `words`. */
HT_INLINE v_int match_links(const uint8_t *const places[HT_LANES16], const v_int tone[3],
                            v_int words[8]) {
    load_words(places, 0, words);
    return v_and(v_and(v_eq16(words[0], tone[0]), v_eq16(words[1], tone[1])),
                 v_eq16(words[2], tone[2]));
}

/* Each lane follows its chain, until it finds its tone or the end. Few have a second link. */
static void find_by_hash(const ht_diffuser *d) {
    static const int MULTIPLIERS[3] = {HT_MIX1, HT_MIX2, HT_MIX3};
    const ht_choice_cache cache = d->palette->cache;
    const int16_t *planes[3] = {d->inks[0].tone, d->inks[1].tone, d->inks[2].tone};
    int16_t *exact = d->palette->exact;
    const size_t end = d->steps * LANES;
    for (size_t at = 0; at < end; at += HT_LANES16) { /* the plane holds the hashes at first */
        v_int mixed = v_zero();
        UNROLLED (n, 3) {
            const v_int hashed = v_shr16(v_load(planes[n] + at), HT_UNHASHED_BITS);
            mixed = v_add16(mixed, v_mul16(hashed, v_set16(MULTIPLIERS[n])));
        }
        v_store(exact + at, v_shr_u16(mixed, 16 - HT_HASH_BITS));
    }
    for (size_t at = 0; at < end; at += HT_LANES16) {
        const v_int tone[3] = {v_load(planes[0] + at), v_load(planes[1] + at),
                               v_load(planes[2] + at)};
        const uint8_t *places[HT_LANES16];
        UNROLLED (lane, HT_LANES16) {
            places[lane] = (const uint8_t *)cache.links[cache.first_links[exact[at + lane]]];
        }
        v_int words[8], found = v_zero();
        for (;;) {
            const v_int same = match_links(places, tone, words);
            found = v_or(found, v_and(same, words[HT_OWN_LINK]));
            const v_int next = v_andnot(same, words[HT_NEXT_LINK]);
            if (!v_any(next))
                break;
            uint16_t links[HT_LANES16];
            v_store(links, next);
            UNROLLED (lane, HT_LANES16) {
                places[lane] = (const uint8_t *)cache.links[links[lane]];
            }
        }
        v_store(exact + at, v_sub16(found, v_set16(1)));
    }
}

static void find_exact_colours(const ht_diffuser *d) {
    if (d->caches_choices)
        find_by_hash(d);
    else if (d->format.inks == 3)
        find_by_comparing(d, 3);
    else
        find_by_comparing(d, d->format.inks);
}

enum { BOX_ROWS = HT_BOX * HT_BOX, ROW_VECTORS = HT_BOX / HT_LANES32 };

/* Squared distances are shifted up to where a rank has them, and then lose their lowest bits. */
HT_INLINE void rank_candidate(v_int least[BOX_ROWS][ROW_VECTORS], const ht_palette *palette,
                              ht_box box, int index) {
    int32_t squares[3][HT_BOX];
    UNROLLED (n, 3) {
        for (int step = 0; step < HT_BOX; step++) {
            const int apart = ht_channels_of(palette, (size_t)index)[n] - box.middles[n][step];
            squares[n][step] = apart * apart << (HT_RANK_INDEX_BITS - HT_RANK_DISTANCE_SHIFT);
        }
    }
    const v_int index_bits = v_set32((1 << HT_RANK_INDEX_BITS) - 1), own = v_set32(index);
    for (int a = 0; a < HT_BOX; a++)
        UNROLLED (part, ROW_VECTORS) {
            const v_int of_two =
                v_add32(v_set32(squares[0][a]), v_load(squares[2] + part * HT_LANES32));
            UNROLLED (b, HT_BOX) {
                const v_int sum = v_add32(of_two, v_set32(squares[1][b]));
                v_int *cells = &least[a * HT_BOX + b][part];
                *cells = v_min32(*cells, v_or(v_andnot(index_bits, sum), own));
            }
        }
}

static void fill_box(const ht_palette *palette, ht_box box, const uint8_t *candidates,
                     size_t count) {
    v_int least[BOX_ROWS][ROW_VECTORS];
    for (int row = 0; row < BOX_ROWS; row++)
        UNROLLED (part, ROW_VECTORS) {
            least[row][part] = v_set32(INT32_MAX);
        }
    for (size_t n = 0; n < count; n++)
        rank_candidate(least, palette, box, candidates[n]);

    uint8_t choices[BOX_ROWS * HT_BOX];
    for (int at = 0; at < BOX_ROWS * HT_BOX; at += HT_VECTOR_BYTES) {
        v_int indices[4];
        UNROLLED (n, 4) {
            const int vector = at / HT_LANES32 + n;
            indices[n] = v_and(least[vector / ROW_VECTORS][vector % ROW_VECTORS], v_set32(255));
        }
        v_store(choices + at,
                v_narrow16(v_narrow32(indices[0], indices[1]), v_narrow32(indices[2], indices[3])));
    }
    const int side = palette->cache.side;
    for (int row = 0; row < BOX_ROWS; row++)
        memcpy(box.choices + (row / HT_BOX * side + row % HT_BOX) * side, choices + row * HT_BOX,
               HT_BOX);
}

HT_INLINE void fetch_colours(const ht_diffuser *d, uint32_t channels, v_int index, v_int *colour) {
    if (d->format.levels <= 8)
        look_up_colours(d->palette, channels, index, colour);
    else
        load_colours(d->palette, channels, index, colour);
}

HT_INLINE v_int darkness_behind(const ht_diffuser *d, size_t at) {
    return v_load(d->inks[1].dots - d->advance + at);
}

HT_INLINE void pull_toward_neighbours(const ht_diffuser *d, size_t at, ht_pixels *p) {
    static const int16_t LANE_NUMBERS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const ht_palette *palette = d->palette;
    const size_t first_lane = d->edges[d->advance < 0].at[0] - at; /* huge if it lies before */
    const v_int starts_row =
        v_eq16(v_load(LANE_NUMBERS), v_set16(first_lane < HT_LANES16 ? (int)first_lane : -1));
    const v_int above = v_load(palette->darkness_above + at);
    const v_int darkness[2] = {v_select(starts_row, above, darkness_behind(d, at)), above};
    UNROLLED (dy, 2) {
        v_int colour[8];
        fetch_colours(d, 3, v_sub16(v_set16((int)d->format.levels - 1), darkness[dy]), colour);
        UNROLLED (n, 3) {
            const v_int away = v_shl16(v_sub16(colour[n], v_load(d->inks[n].tone + at)), 2);
            p->aims[n] = v_adds16(p->aims[n], v_mulround16(away, v_set16(palette->pulls[dy][n])));
        }
    }
}

HT_INLINE v_int has_dot_behind(const ht_diffuser *d, size_t at, uint32_t layer) {
    return v_gt16(darkness_behind(d, at), v_set16((int)(d->format.levels - 2 - layer)));
}

HT_INLINE v_int gain_past_layer(const ht_diffuser *d, size_t at, uint32_t index) {
    const ht_layer *layer = &d->palette->layers[index];
    const v_int pull = v_and(has_dot_behind(d, at, index), v_load(layer->dots.pull + at));
    return v_mulround16(v_subs16(v_load(layer->dots.threshold + at), pull), v_set16(layer->stake));
}

HT_INLINE void charge_spill(const ht_diffuser *d, size_t at, ht_pixels *p) {
    for (uint32_t index = 0; index + 1 < d->format.levels; index++) {
        const ht_layer *layer = &d->palette->layers[index];
        const v_int area = v_select(has_dot_behind(d, at, index), v_load(layer->dots.area[1] + at),
                                    v_load(layer->dots.area[0] + at));
        const v_int is_lighter = v_gt16(p->index, v_set16((int)index));
        const v_int spill = v_andnot(is_lighter, v_sub16(area, v_set16(HT_ONE)));
        UNROLLED (n, 3) {
            p->values[n] = v_subs16(p->values[n], v_mulround16(spill, v_set16(layer->change[n])));
        }
    }
}

/* The step's vectors share each colour's loads. */
HT_INLINE void choose_by_score(const ht_diffuser *d, uint32_t channels, int has_layers, size_t at,
                               ht_pixels p[VECTORS]) {
    ht_contest contests[VECTORS];
    v_int gains[VECTORS];
    UNROLLED (part, VECTORS) {
        contests[part] = open_contest(&p[part]);
        gains[part] = v_zero();
    }
    for (uint32_t index = 0, colours = d->format.levels; index < colours; index++) {
        const ht_colour *colour = ht_colour_in(d->palette, index, channels);
        UNROLLED (part, VECTORS) {
            v_int start = v_set32(colour->start);
            if (has_layers && index) {
                const v_int gain = gain_past_layer(d, at + part * HT_LANES16, index - 1);
                gains[part] = v_adds16(gains[part], gain);
                start = v_adds16(start, gains[part]);
            }
            enter_colour(&contests[part], &p[part], channels, colour, start);
        }
    }
    UNROLLED (part, VECTORS) {
        p[part].index = unless_exact(&p[part], contests[part].best);
        fetch_colours(d, channels, p[part].index, p[part].colour);
    }
}

HT_INLINE void load_pixels(const ht_diffuser *d, uint32_t channels, size_t at,
                           ht_pixels p[VECTORS]) {
    for (uint32_t n = 0; n < channels; n++) {
        v_int values[VECTORS];
        add_error_beside(&d->inks[n], at, values);
        UNROLLED (part, VECTORS) {
            const v_int threshold = d->palette->cache.ignores_thresholds
                                        ? v_set16(HT_MIDDLE_THRESHOLD)
                                        : v_load(d->inks[n].threshold + at + part * HT_LANES16);
            p[part].values[n] = values[part];
            p[part].aims[n] = v_subs16(values[part], v_add16(threshold, v_set16(1)));
        }
    }
    UNROLLED (part, VECTORS) {
        p[part].stays_gray = gray_tones(d, channels, at + part * HT_LANES16);
        p[part].is_real = real_lanes(d, at / LANES, part);
        p[part].exact = v_load(d->palette->exact + at + part * HT_LANES16);
    }
}

HT_INLINE v_int decide_step(const ht_diffuser *d, uint32_t channels, int reads_colours, size_t at) {
    const ht_palette *palette = d->palette;
    const int has_layers = reads_colours && palette->layers;
    ht_pixels p[VECTORS];
    load_pixels(d, channels, at, p);
    for (int part = 0; part < VECTORS && reads_colours; part++)
        pull_toward_neighbours(d, at + part * HT_LANES16, &p[part]);
    if (channels == 3 && d->caches_choices)
        for (int part = 0; part < VECTORS; part++)
            choose_from_cache(palette, palette->cache.side, &p[part]);
    else
        choose_by_score(d, channels, has_layers, at, p);

    v_int changed = v_zero();
    UNROLLED (part, VECTORS) {
        const size_t i = at + part * HT_LANES16;
        if (has_layers)
            charge_spill(d, i, &p[part]);
        v_store(d->inks->dots + i, p[part].index);
        const v_int limit = error_limits(palette, &p[part]);
        for (uint32_t n = 0; n < channels; n++) {
            v_int error = clamp16(v_subs16(p[part].values[n], p[part].colour[n]), limit);
            if (reads_colours)
                error = v_select(v_gt16(v_zero(), p[part].exact), error,
                                 v_mulround16(error, v_set16(HT_KEPT_ON_SOLID)));
            changed = v_or(changed, replace(d->inks[n].error + i, error));
        }
        if (reads_colours) {
            const v_int darkness = v_sub16(v_set16((int)d->format.levels - 1), p[part].index);
            changed = v_or(changed, replace(d->inks[1].dots + i, v_and(darkness, p[part].is_real)));
        }
    }
    return changed;
}

HT_INLINE v_int plain_step(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at) {
    return (void)inks, decide_step(d, count, 0, at);
}

HT_INLINE v_int reading_step(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at) {
    return (void)inks, decide_step(d, count, 1, at);
}

int HT_TIERED(ht_palette_pass)(const ht_diffuser *d, const ht_ink *inks, uint32_t count,
                               int rerun) {
    if (d->reads_colours)
        return pass_by_steps(reading_step, d, inks, 3, rerun);
    return count == 3 ? pass_by_steps(plain_step, d, inks, 3, rerun)
                      : pass_by_steps(plain_step, d, inks, count, rerun);
}

static void scan(const ht_diffuser *d) {
    if (!HT_TIERED(ht_scan_palette_in_pairs)(d))
        HT_TIERED(ht_scan_kernels).scan(d, d->inks, d->format.inks);
}

const ht_palette_kernels HT_TIERED(ht_palette_kernels) = {find_exact_colours, fill_box, scan};

#endif
