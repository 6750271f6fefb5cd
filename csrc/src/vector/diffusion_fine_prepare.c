/* The values and thresholds of HT_FINE. Nothing here depends on the order along the row. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion/scan.h"
#include "diffusion_fine.h"

HT_INLINE v_int blend(v_int from, v_int to, v_int share) {
    return v_add16(from, v_mulround16(v_subs16(to, from), share));
}

HT_INLINE v_int class_line(int start, int slope, v_int four_tones) {
    return v_add16(v_set16(start), v_mulround16(four_tones, v_set16(slope)));
}

/* A block in each lane. */
typedef struct blocks {
    v_int classes;
    v_int is_blank;  /* all of its pixels are paper or solid */
    v_int has_solid; /* any is */
} blocks;

HT_INLINE blocks study_tones(const int16_t *tones, int modelled) {
    v_int from_ends = v_zero(), nearest_end = v_set16(HT_ONE), four_tones = v_zero(), position;
    UNROLLED (n, HT_BLOCK) {
        const v_int tone = v_load(tones + n * LANES);
        const v_int from_end = v_min16(tone, v_sub16(v_set16(HT_ONE), tone));
        from_ends = v_add16(from_ends, from_end);
        nearest_end = v_min16(nearest_end, from_end);
        four_tones = v_add16(four_tones, v_shr_u16(tone, 1));
    }
    if (modelled) {
        const v_int pale = class_line(HT_PALE_START, HT_MODELLED_PALE_SLOPE, four_tones);
        const v_int middle =
            class_line(HT_MODELLED_MIDDLE_START, HT_MODELLED_MIDDLE_SLOPE, four_tones);
        const v_int dark = class_line(HT_MODELLED_DARK_START, HT_MODELLED_DARK_SLOPE, four_tones);
        position = v_max16(v_min16(pale, middle), dark);
    } else {
        position = v_min16(class_line(HT_PALE_START, HT_PALE_SLOPE, v_shr_u16(from_ends, 1)),
                           class_line(HT_MIDDLE_START, HT_MIDDLE_SLOPE, v_shr_u16(from_ends, 1)));
    }
    const v_int is_blank = v_eq16(from_ends, v_zero());
    const v_int classes =
        v_select(is_blank, v_set16(HT_BLANK_CLASS), v_or(position, v_set16(HT_CLASS_MARK)));
    return (blocks){classes, is_blank, v_eq16(nearest_end, v_zero())};
}

/* Fills the areas, and gives the pull and what a lone dot's area adds to the threshold. */
HT_INLINE v_int model_dots(const ht_ink *ink, ptrdiff_t advance, size_t at, v_int is_solid,
                           v_int area_share, v_int *pull) {
    const int16_t *above = ink->dots_above + at;
    const v_int one = v_set16(HT_ONE);
    const v_int behind = v_and(v_load(above - advance), v_set16(1));
    const v_int ahead = v_and(v_load(above + advance), v_set16(4));
    const v_int neighbours = v_or(v_or(behind, ahead), v_and(v_load(above), v_set16(2)));
    const v_int alone = v_select(is_solid, one, v_look_up16(ink->areas[0], neighbours));
    const v_int after_dot = v_select(is_solid, one, v_look_up16(ink->areas[1], neighbours));
    v_store(ink->area[0] + at, alone);
    v_store(ink->area[1] + at, after_dot);
    *pull = v_mulround16(v_sub16(alone, after_dot), area_share);
    return v_mulround16(v_sub16(alone, one), area_share);
}

HT_INLINE v_int feedback_at(const ht_ink *ink, size_t at, v_int tone, v_int usual) {
    v_int sum = v_mulround16(v_shl16(tone, 2), usual);
    HT_FOR_TERMS (term, ink, HT_DOTS_ABOVE) {
        sum = v_subs16(sum, v_and(v_load(term->source + at), v_set16(term->weight)));
    }
    return sum;
}

/* What `prepare` reads for a whole row, and carries from a block to the next. It is a copy, so that
 * the compiler knows that storing to a plane cannot change it. */
typedef struct row_state {
    ht_ink ink;
    ht_fine_ink fine;
    const int16_t *push;
    ptrdiff_t advance;
    v_int noise_key, last_dot, usual_feedback;
    /* The pixels before a block, as they were before they were overwritten. */
    v_int settled_left[VECTORS], tone_left[VECTORS];
    v_int dither[VECTORS];
} row_state;

/* Updates `settled`, and `left` for the next pixel. It gives the dither's share. */
HT_INLINE v_int settle(int16_t *settled, v_int *left, v_int is_solid) {
    const v_int above = v_load(settled);
    const v_int lowest = v_min16(above, v_min16(*left, v_load(settled + LANES)));
    const v_int nearness = v_sub16(v_set16(INT16_MAX), v_adds16(lowest, lowest));
    const v_int raised = v_adds16(lowest, v_set16(HT_SETTLING));
    v_store(settled, v_subs_u16(raised, v_and(is_solid, v_set16(HT_UNSETTLING))));
    *left = above;
    return v_mulround16(nearness, nearness);
}

HT_INLINE v_int dither_threshold(v_int dither, v_int area, v_int tone) {
    const v_int excess = v_sub16(v_mulhi_u16(dither, area), tone);
    const v_int weighted = v_shl16(clamp16(excess, v_set16(HT_DITHER_LIMIT)), HT_DITHER_SHIFT);
    return v_add16(v_sub16(tone, v_set16(HT_ONE / 2)), weighted);
}

HT_INLINE void fill_block(row_state *row, size_t first, int part, blocks tones, int features) {
    const ht_ink *ink = &row->ink;
    const lane_settings settings = settings_of(&row->fine, tones.classes);
    const v_int slope = setting(&settings, HT_FINE_SLOPE);
    const v_int offset = v_shr16(setting(&settings, HT_FINE_OFFSET), 2);
    const v_int noise_size = v_shr16(setting(&settings, HT_FINE_NOISE), 2);
    const v_int area_share = setting(&settings, HT_FINE_AREA_SHARE), half = v_set16(HT_ONE / 2);
    /* A tone is pale if it is this far from 1/2. Outside thin marks that is -1, so the dither keeps
     * its share for every tone. */
    const v_int is_thin = v_eq16(tones.classes, v_set16(HT_THIN_CLASS));
    const v_int most_ridge = v_select(is_thin, v_set16(HT_THIN_RIDGE), v_set16(HT_ONE));
    const v_int least_pale_distance =
        v_or(v_and(is_thin, v_set16(HT_ONE / 2 - HT_PALE_MARK)), v_eq16(is_thin, v_zero()));
    const v_int is_palest =
        v_andnot(is_thin, v_gt16(v_set16(HT_FIRST_STEADY_CLASS << 8), tones.classes));
    const v_int ridge_share = v_select(is_palest, v_set16(2 * HT_QUARTER), v_set16(HT_QUARTER));
    const size_t last = first + (HT_BLOCK - 1) * LANES;
    v_int dither = row->dither[part];
    v_int settled_left = row->settled_left[part], tone_left = row->tone_left[part];
    row->settled_left[part] = v_load(row->fine.settled + last);
    row->tone_left[part] = v_load(ink->tone + last);
    HT_UNROLL(2)
    for (size_t at = first; at <= last; at += LANES) {
        const v_int tone = v_load(ink->tone + at), centred = v_sub16(tone, half);
        v_int is_solid = tones.is_blank, is_full = v_eq16(tone, v_set16(HT_ONE)), share = v_zero();
        if (features & NEAR_EDGE) {
            is_solid = v_eq16(v_abs16(centred), half);
            share = settle(row->fine.settled + at, &settled_left, is_solid);
        }
        if (features & NEAR_EDGE && features & MODELLED) {
            const v_int is_nearly_solid = v_gt16(tone, v_set16(HT_NEARLY_SOLID));
            is_full = v_or(is_full, v_and(is_nearly_solid, v_gt16(share, v_zero())));
            is_solid = v_or(is_solid, is_full);
        }
        v_store(ink->value + at, v_adds16(v_load(ink->value + at), tone));

        const v_int noise = v_mul16(dither, v_xor(dither, row->noise_key));
        v_int threshold = v_add16(v_mulround16(centred, slope), v_mulhi16(noise, noise_size));
        v_int pull = v_zero();
        if (features & MODELLED) {
            const v_int raise = model_dots(ink, row->advance, at, is_solid, area_share, &pull);
            const v_int shadow =
                v_shl16(v_subs_u16(tone, v_set16(HT_NEARLY_SOLID)), HT_SHADOW_SHIFT);
            threshold = v_adds16(v_sub16(threshold, shadow), v_add16(raise, offset));
        }
        if (features & FEEDS_BACK) {
            threshold = v_adds16(threshold, feedback_at(ink, at, tone, row->usual_feedback));
            pull = v_adds16(pull, row->last_dot);
        }
        v_int ridge = v_sub16(tone, v_mean_u16(tone_left, v_load(ink->tone + at + LANES)));
        if (features & NEAR_EDGE)
            ridge = clamp16(ridge, most_ridge);
        threshold = v_subs16(threshold, v_mulround16(ridge, ridge_share));
        tone_left = tone;
        if (features & NEAR_EDGE) {
            share = v_and(share, v_gt16(v_abs16(centred), least_pale_distance));
            const v_int area = features & MODELLED ? v_load(ink->area[0] + at) : v_set16(HT_ONE);
            threshold = blend(threshold, dither_threshold(dither, area, tone), share);
            pull = blend(pull, v_zero(), share);
        }
        dither = v_add16(dither, v_set16(HT_DITHER_ACROSS));

        threshold = v_adds16(threshold, half);
        if (features & AVOIDS)
            threshold = v_subs16(threshold, v_load(row->push + at));
        if (features & PULLS)
            v_store(ink->pull + at, v_andnot(is_solid, pull));
        if (features & FORCES_SOLIDS) {
            /* Paper and full ink both get INT16_MAX, and full ink's bits are then inverted. */
            threshold = v_max16(threshold, v_xor(is_solid, v_set16(INT16_MIN)));
            threshold = v_xor(threshold, is_full);
        }
        v_store(ink->threshold + at, threshold);
    }
    row->dither[part] = dither;
}

HT_INLINE void prepare_block(row_state *row, size_t block, int part, int features) {
    const size_t first = block * HT_BLOCK * LANES + part * HT_LANES16;
    const int16_t *settled = row->fine.settled + first;
    v_int lowest = v_min16(row->settled_left[part], v_load(settled + HT_BLOCK * LANES));
    v_int deepest = v_zero();
    UNROLLED (n, HT_BLOCK) {
        lowest = v_min16(lowest, v_load(settled + n * LANES));
        deepest = v_max16(deepest, v_load(settled + n * LANES));
    }
    blocks tones = study_tones(row->ink.tone + first, features & MODELLED);
    if (!(features & PULLS)) {
        const v_int keeps_class = v_or(tones.is_blank, v_gt16(deepest, v_set16(HT_SETTLING)));
        tones.classes = v_select(keeps_class, tones.classes, v_set16(HT_THIN_CLASS));
    }
    v_store(row->fine.classes + block * LANES + part * HT_LANES16, tones.classes);

    /* Most blocks are far from any edge: in each lane they lie deep in tones, or deep in paper or
     * solid. Then `settled` keeps its values, and the dither has no say. But the general scan lets
     * other inks see a solid's threshold, so there it must be worked out. */
    const v_int in_tones = v_andnot(tones.has_solid, v_eq16(lowest, v_set16(INT16_MAX)));
    const v_int in_solids = v_and(tones.is_blank, v_eq16(deepest, v_zero()));
    const int is_near_edge = v_any(v_eq16(v_or(in_tones, in_solids), v_zero()));
    if (is_near_edge || !(features & FORCES_SOLIDS))
        fill_block(row, first, part, tones, features | NEAR_EDGE);
    else
        fill_block(row, first, part, tones, features);
}

HT_INLINE void prepare_with(const ht_diffuser *d, const ht_ink *ink, int features) {
    row_state row;
    row.ink = *ink;
    row.fine = *ink->fine;
    row.push = d->fine->push;
    row.advance = d->advance;
    row.noise_key = v_set16(row.fine.noise_key);
    row.last_dot = v_set16(d->simple ? ht_simple_weights_of(ink).last_dot : 0);
    row.usual_feedback = v_set16(ht_saturate(ink->feedback));
    UNROLLED (part, VECTORS) {
        const v_int columns = v_load(d->lane_start + part * HT_LANES16);
        row.dither[part] =
            v_add16(v_set16(row.fine.dither_start), v_mul16(columns, v_set16(HT_DITHER_ACROSS)));
        row.settled_left[part] = v_load(row.fine.settled - LANES + part * HT_LANES16);
        row.tone_left[part] = v_load(ink->tone - LANES + part * HT_LANES16);
    }
    for (size_t block = 0, count = d->steps / HT_BLOCK; block < count; block++) {
        HT_UNROLL(1)
        for (int part = 0; part < VECTORS; part++)
            prepare_block(&row, block, part, features);
    }
}

/* The usual jobs each get a loop with no branches. */
void HT_TIERED(ht_prepare_fine)(const ht_diffuser *d, const ht_ink *ink, int avoids) {
    const int features = (avoids ? AVOIDS : 0) | (d->feeds_back ? FEEDS_BACK : 0) |
                         (d->modelled ? MODELLED : 0) | (d->simple ? FORCES_SOLIDS : 0);
    switch (features) {
    case FORCES_SOLIDS:
        prepare_with(d, ink, FORCES_SOLIDS);
        break;
    case FORCES_SOLIDS | AVOIDS:
        prepare_with(d, ink, FORCES_SOLIDS | AVOIDS);
        break;
    case FORCES_SOLIDS | MODELLED:
        prepare_with(d, ink, FORCES_SOLIDS | MODELLED);
        break;
    case FORCES_SOLIDS | FEEDS_BACK:
        prepare_with(d, ink, FORCES_SOLIDS | FEEDS_BACK);
        break;
    default:
        prepare_with(d, ink, features);
    }
}

/* Each ink is applied to this many vectors at a time, which pays for fetching it. */
enum { BATCH = 8 };

void HT_TIERED(ht_fill_fade)(const ht_diffuser *d) {
    int16_t *fade = d->fine->fade;
    for (size_t start = 0, end = d->steps * LANES; start < end; start += BATCH * HT_LANES16) {
        v_int room[BATCH];
        UNROLLED (n, BATCH) {
            room[n] = v_set16(HT_FADE_END);
        }
        for (const ht_ink *ink = d->inks; ink < d->inks + d->format.inks; ink++)
            if (!ink->fine->is_idle)
                UNROLLED (n, BATCH) {
                    room[n] = v_subs_u16(room[n], v_load(ink->tone + start + n * HT_LANES16));
                }
        UNROLLED (n, BATCH) {
            const v_int within = v_min16(room[n], v_set16(HT_FADE_WIDTH));
            v_store(fade + start + n * HT_LANES16, v_mul16(within, v_set16(HT_FADE_SLOPE)));
        }
    }
}

void HT_TIERED(ht_fill_push)(const ht_diffuser *d, const ht_other_ink *others, size_t count) {
    const ht_fine_inks inks = *d->fine;
    for (size_t start = 0, end = d->steps * LANES; start < end; start += BATCH * HT_LANES16) {
        v_int sums[BATCH] = {v_zero()};
        for (const ht_other_ink *other = others; other < others + count; other++) {
            const v_int share = v_set16(other->share);
            UNROLLED (n, BATCH) {
                const v_int error = v_load(other->error + start + n * HT_LANES16);
                sums[n] = v_adds16(sums[n], v_mulround16(error, share));
            }
        }
        UNROLLED (n, BATCH) {
            const size_t at = start + n * HT_LANES16;
            v_store(inks.push + at, v_mulround16(sums[n], v_load(inks.fade + at)));
        }
    }
}

#endif
