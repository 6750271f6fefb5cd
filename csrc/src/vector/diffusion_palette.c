/* The pass of the scan that chooses among colours. */
#include "diffusion_lanes.h"

/* Compares the keys first, which is a third of the work. The channels are compared only after a
 * match, which is rare. */
HT_INLINE void find_exact(const ht_diffuser *d, uint32_t inks) {
    const uint32_t count = d->format.levels;
    const ht_palette palette = *d->palette;
    const int16_t *tones[HT_MAX_INKS];
    for (uint32_t n = 0; n < inks; n++)
        tones[n] = d->inks[n].tone;
    for (size_t at = 0, end = d->steps * LANES; at < end; at += HT_LANES16) {
        v_int key = v_zero(), likely = v_zero(), found = v_set16(-1);
        for (uint32_t n = 0; n < inks; n++)
            key = v_mul16(v_add16(key, v_load(tones[n] + at)), v_set16(HT_KEY_FACTOR));
        for (uint32_t index = 0; index < count; index++)
            likely = v_or(likely, v_eq16(key, v_set32(ht_colour_in(&palette, index, inks)->key)));
        for (uint32_t index = v_any(likely) ? count : 0; index--;) {
            v_int same = v_set16(-1);
            for (uint32_t n = 0; n < inks; n++)
                same = v_and(same, v_eq16(v_load(tones[n] + at),
                                          v_set16(palette.channels[index * inks + n])));
            found = v_select(same, v_set16((int)index), found);
        }
        v_store(palette.exact + at, found);
    }
}

void HT_TIERED(ht_find_exact_colours)(const ht_diffuser *d) {
    if (d->format.inks == 3)
        find_exact(d, 3);
    else
        find_exact(d, d->format.inks);
}

/* The last vector may read past the palette. There the pairs repeat the first colour, which loses
 * the tie by its higher index. */
int32_t HT_TIERED(ht_find_nearest)(const int16_t *pairs, size_t count, const int place[3]) {
    static const int32_t FIRST[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    const v_int first_two = v_set32(place[1] << 16 | place[0]), third = v_set32(place[2]);
    v_int least = v_set32(INT32_MAX), indices = v_load(FIRST);
    for (size_t at = 0; at < 2 * count; at += HT_LANES16) {
        const v_int ab = v_sub16(v_load(pairs + at), first_two),
                    c = v_sub16(v_load(pairs + HT_THIRD_CHANNEL + at), third);
        const v_int squares = v_add32(v_madd16(ab, ab), v_madd16(c, c));
        const v_int distance = v_shr_u32(squares, HT_RANK_DISTANCE_SHIFT);
        least = v_min32(least, v_or(v_shl32(distance, HT_RANK_INDEX_BITS), indices));
        indices = v_add32(indices, v_set32(HT_LANES32));
    }
    return v_hmin32(least);
}

HT_INLINE void score_colours(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at,
                             v_int values[][VECTORS], v_int best[VECTORS]) {
    v_int centred[HT_MAX_INKS][VECTORS], best_score[VECTORS], score_limit[VECTORS];
    UNROLLED (part, VECTORS) {
        const size_t i = at + part * HT_LANES16;
        v_int stays_gray = v_set16(-d->keeps_grays);
        for (uint32_t n = 0; n < count; n++) {
            const v_int middle = v_add16(v_load(inks[n].threshold + i), v_set16(1));
            centred[n][part] = v_subs16(values[n][part], middle);
            stays_gray =
                v_and(stays_gray, v_eq16(v_load(inks[n].tone + i), v_load(inks->tone + i)));
        }
        /* The most that a colour other than gray may score: INT16_MIN where the pixel is gray. */
        score_limit[part] = v_xor(stays_gray, v_set16(INT16_MAX));
        best_score[part] = v_set16(INT16_MIN);
        best[part] = v_zero();
    }
    v_int number = v_zero();
    for (uint32_t index = 0, colours = d->format.levels; index < colours; index++) {
        const ht_colour *colour = ht_colour_in(d->palette, index, count);
        UNROLLED (part, VECTORS) {
            v_int score = v_set32(colour->start);
            for (uint32_t n = 0; n < count; n++)
                score = v_adds16(score, v_mulhi16(centred[n][part], v_set32(colour->weights[n])));
            if (!colour->is_gray)
                score = v_min16(score, score_limit[part]);
            /* Numbers only rise, so a maximum can take the place of a select. */
            const v_int is_better = v_gt16(score, best_score[part]);
            best[part] = v_max16(best[part], v_and(is_better, number));
            best_score[part] = v_max16(score, best_score[part]);
        }
        number = v_add16(number, v_set16(1));
    }
}

HT_INLINE void fetch_colours(const ht_diffuser *d, const int16_t *indices, uint32_t count,
                             v_int chosen[HT_MAX_INKS]) {
    if (d->format.levels <= 8) {
        for (uint32_t n = 0; n < count; n++)
            chosen[n] = v_look_up16(d->palette->first_eight + 8 * n, v_load(indices));
        return;
    }
    const uint8_t *places[HT_LANES16];
    UNROLLED (lane, HT_LANES16) {
        places[lane] = (const uint8_t *)(d->palette->channels + (uint16_t)indices[lane] * count);
    }
    for (uint32_t first = 0; first < count; first += 8)
        load_words(places, first * sizeof(int16_t), chosen + first);
}

HT_INLINE v_int palette_step(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t at) {
    v_int values[HT_MAX_INKS][VECTORS], best[VECTORS], changed = v_zero();
    for (uint32_t n = 0; n < count; n++)
        add_error_beside(&inks[n], at, values[n]);
    score_colours(d, inks, count, at, values, best);
    UNROLLED (part, VECTORS) {
        const size_t i = at + part * HT_LANES16;
        const v_int exact = v_load(d->palette->exact + i);
        v_store(inks->dots + i, v_select(v_gt16(v_zero(), exact), best[part], exact));
        v_int chosen[HT_MAX_INKS];
        fetch_colours(d, inks->dots + i, count, chosen);
        const v_int limit = v_and(real_lanes(d, at / LANES, part), v_set16(HT_PALETTE_ERROR_LIMIT));
        for (uint32_t n = 0; n < count; n++) {
            const v_int error = clamp16(v_subs16(values[n][part], chosen[n]), limit);
            changed = v_or(changed, replace(inks[n].error + i, error));
        }
    }
    return changed;
}

int HT_TIERED(ht_palette_pass)(const ht_diffuser *d, const ht_ink *inks, uint32_t count,
                               int rerun) {
    return count == 3 ? pass_by_steps(palette_step, d, inks, 3, rerun)
                      : pass_by_steps(palette_step, d, inks, count, rerun);
}
