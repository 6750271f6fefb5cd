/* What the vector steps of HT_FINE share. fine_scalar.c explains what they work out. */
#ifndef HT_DIFFUSION_FINE_H
#define HT_DIFFUSION_FINE_H

#include "diffusion/fine.h"
#include "diffusion_lanes.h"

/* The features of a job. Given as a constant, they leave a loop with no branches. */
enum { AVOIDS = 1, FEEDS_BACK = 2, MODELLED = 4, FORCES_SOLIDS = 8, NEAR_EDGE = 16 };
enum { PULLS = FEEDS_BACK | MODELLED };

/* The settings of each lane's class, to be read by `setting`. */
#if defined(HT_SHUFFLES_BYTES)
typedef struct lane_settings {
    const ht_fine_table *by_setting;
    v_int classes;
} lane_settings;

HT_INLINE lane_settings settings_of(const ht_fine_ink *fine, v_int classes) {
    return (lane_settings){fine->transposed, classes};
}

HT_INLINE v_int setting(const lane_settings *settings, int which) {
    return v_look_up8(settings->by_setting->rows[which], settings->classes);
}
#else
/* SSE2 has no byte shuffle. It loads each lane's row of the table, and transposes those. */
typedef struct lane_settings {
    v_int pairs[HT_FINE_SETTINGS / 2];
} lane_settings;

HT_INLINE lane_settings settings_of(const ht_fine_ink *fine, v_int classes) {
    const v_int is_blank = v_gt16(v_zero(), classes);
    uint16_t offsets[HT_LANES16];
    const uint8_t *rows[HT_LANES16];
    v_store(offsets, v_mul16(v_shr_u16(v_andnot(is_blank, classes), 8), v_set16(HT_FINE_SETTINGS)));
    UNROLLED (lane, HT_LANES16) {
        rows[lane] = (const uint8_t *)fine->table + offsets[lane];
    }
    lane_settings settings;
    load_words(rows, 0, settings.pairs);
    UNROLLED (n, HT_FINE_SETTINGS / 2) {
        settings.pairs[n] = v_andnot(is_blank, settings.pairs[n]);
    }
    return settings;
}

HT_INLINE v_int setting(const lane_settings *settings, int which) {
    const v_int pair = settings->pairs[which / 2];
    return which % 2 ? v_and(pair, v_set16(0xFF00)) : v_shl16(pair, 8);
}
#endif

void HT_TIERED(ht_prepare_fine)(const ht_diffuser *, const ht_ink *, int avoids);
void HT_TIERED(ht_fill_fade)(const ht_diffuser *);
void HT_TIERED(ht_fill_push)(const ht_diffuser *, const ht_other_ink *, size_t count);

#endif
