/* The diffusion engine's state, and the kernels that each tier supplies.
 *
 * The engine is Floyd and Steinberg's error diffusion in the general form of Lau, Arce and
 * Gallagher (2000), equation 23, which halftone.h states. The printer model is Pappas and Neuhoff's
 * circular dot overlap. Tuning constants for which no source is given were found by trial.
 *
 * A row is cut into `lanes` segments of `steps` pixels, and a plane holds it transposed: pixel
 * lane * steps + step is at step * lanes + lane. So a pixel's neighbour is `lanes` entries away in
 * every tier, and the scalar tier is the case of one lane. Before the first step and after the
 * last lies a halo, which repeats the neighbouring lanes' ends.
 *
 * Values are int16 with solid ink at HT_ONE, so they span about -4..4. A `simple` diffuser cannot
 * reach those limits; any other saturates at them. Qn is fixed point with n bits of fraction.
 * "Ahead" and "behind" follow the direction of the scan, and "beside" means in the same row. */
#ifndef HT_DIFFUSER_H
#define HT_DIFFUSER_H

#include "diffusion/level_lines.h"
#include "levels.h"
#include "min_max.h"

enum {
    HT_BYTE_SHIFT = 5,                        /* from an 8-bit sample to the engine's scale */
    HT_HALF_LEVEL = 1 << (HT_BYTE_SHIFT - 1), /* rounds on the way back */
    HT_ONE = 255 << HT_BYTE_SHIFT,
    HT_MIDDLE_THRESHOLD = HT_ONE / 2 - 1, /* a value above its threshold gets a dot */
    HT_BLOCK = 8,                         /* steps come in blocks, each a byte of packed output */
    HT_WEIGHT_PLANES = 3, /* varying weights: ahead, below and behind, below and ahead */
    HT_NO_PLANE = -1,
    HT_TO_FIXED = 16321 /* about 2^17 HT_ONE / 65535; see ht_to_fixed */
};

/* One summand of equation 23, seen from the pixel that receives it. */
typedef struct ht_term {
    const int16_t *source;  /* set for each row, so that source[i] belongs to pixel i */
    const int16_t *weights; /* likewise; NULL for a fixed weight */
    int16_t weight;         /* Q15 for error and interference; on the HT_ONE scale for dots */
    int16_t times;          /* HT_GIVEN only: how many taps have this weight */
    int8_t from, dx, dy, weight_plane;
} ht_term;

typedef enum ht_term_kind {
    /* The rounded shares of its error that the pixel above gave to other pixels. They are taken
     * from that error and this pixel gets the remainder, so rounding never loses tone. */
    HT_GIVEN,
    HT_ERROR_ABOVE,
    HT_ERROR_BESIDE,
    HT_DOTS_ABOVE,
    HT_DOTS_BESIDE,
    HT_OTHER_INKS,
    HT_TERM_KINDS
} ht_term_kind;

typedef struct ht_terms {
    ht_term *begin, *end;
} ht_terms;

/* fine.h has these. */
typedef struct ht_fine_ink ht_fine_ink;
typedef struct ht_fine_inks ht_fine_inks;

typedef struct ht_ink {
    ht_terms terms[HT_TERM_KINDS];
    int takes_rest; /* its weights sum to 1, so it has HT_GIVEN terms */
    int16_t base_threshold;
    int16_t areas[2][8]; /* the area that a dot adds: [the dot behind][the three above] */
    int32_t feedback;    /* the sum of the hysteresis weights on its own dots */

    ht_curve curve;
    uint16_t *byte_curve; /* the same for each 8-bit value */
    int64_t scanned;      /* rows so far; see defers_solid_rows in row.c */

    int16_t *tone;  /* the input; shares `value`'s memory where nothing reads it later */
    int16_t *value; /* the input and the error from earlier rows */
    int16_t *threshold;
    int16_t *error_ring, *dots_ring; /* `depth` planes each; dots are 0 or -1 */
    int16_t *error, *dots;           /* this row's planes of the rings */
    const int16_t *error_above, *dots_above;
    int16_t *weights[HT_WEIGHT_PLANES];
    int16_t *area[2]; /* printer model: a dot's area after no dot, and after a dot */
    int16_t *pull;    /* printer model: what a dot takes off the next pixel's threshold */
    /* Printer model: above 0 where dots have lately changed more along the rows than down the
     * columns, which is to say that they form upright stripes. */
    int16_t *stripes;
    int16_t *dots_earlier; /* printer model: the row before `dots_above` */
    int16_t *margin;       /* value minus threshold at this step, for interference */
    uint16_t *bits;        /* [block][lane]: each block's dots as a byte */
    uint8_t *levels;       /* a byte a pixel, for a row on its way in or out; see load_levels */
    ht_fine_ink *fine;
} ht_ink;

typedef struct ht_level_weights {
    int16_t ahead, behind, noise;
} ht_level_weights;

/* A vector's look-up costs a load for each lane, and a load holds the weights of two pixels. So the
 * vector tiers have an entry for every pair of levels, but for those that mirror another. */
enum { HT_MIRRORED_LEVELS = 128 };
typedef struct ht_pair_weights {
    int16_t ahead[2], behind[2], noise[2], unused[2];
} ht_pair_weights;

typedef struct ht_edge {
    size_t at[HT_MAX_REACH]; /* plane indices, from the edge inward */
} ht_edge;

typedef struct ht_palette ht_palette; /* palette.h has it */

struct ht_diffuser {
    ht_format format;
    ht_tier tier;
    ht_variation variation; /* of the weights, which are fixed for HT_BALANCED */
    int balanced, serpentine, edge_noise, keeps_grays, caches_choices;
    int modelled;         /* there is a printer model, and no palette */
    int reads_colours;    /* there is a palette, with hysteresis or a printer model */
    int trained;          /* HT_FINE without a palette: fine.c then runs the row */
    int decides_together; /* a trained diffuser's inks see the darker ones' errors */
    int quiets_mask; /* HT_FINE for a palette: it is balanced, with less noise away from edges */
    uint64_t seed;
    int pairs_inks; /* in HT_BALANCED's masks */
    uint32_t first_ink, page_inks;

    int coupled; /* an ink reads another, so all scan together */
    /* Each ink reads just its two last errors and its last dot, and is provably far from
     * saturating. The scan then keeps its state in registers, and solids are forced by extreme
     * thresholds. */
    int simple;
    /* A simple diffuser with no more taps than Floyd-Steinberg and no hysteresis, on a vector tier.
     * Its scan waits on latency, so it gathers as it goes. */
    int fused;
    int feeds_back;      /* there is hysteresis */
    int keeps_dots;      /* the dots have planes, as well as bits */
    int needs_trial;     /* its error has no proven bound; see run_trial in diffuser.c */
    size_t reach, depth; /* the most pixels sideways and rows up that a term reads */

    size_t lanes, steps, plane_size;
    ht_edge edges[2];                          /* left and right */
    size_t beyond[HT_MAX_REACH], beyond_count; /* the padding pixels that real ones can read */
    /* Masks, -1 in the lanes that hold real pixels and 0 in padding. The first holds before
     * `padding_step`, and the second from there on. */
    int16_t *real[2];
    size_t padding_step;
    uint16_t *lane_start; /* each lane's first column, modulo 2^16 */

    int64_t row;        /* negative in the warm-up rows */
    ptrdiff_t advance;  /* from a pixel to the next one scanned: lanes or -lanes */
    uintptr_t upcoming; /* where the next row probably lies, to fetch it while the scan waits */
    uintptr_t upcoming_share; /* the bytes of it that each ink fetches */
    int started, out_of_range;
    ht_ink *inks;
    ht_level_weights *level_table;
    ht_pair_weights *pair_table; /* [left level][right level] */
    ht_levels levels;
    ht_level_lines *level_lines; /* for a few uneven levels on a vector tier, else NULL */
    ht_palette *palette;
    ht_fine_inks *fine;
    uint16_t *staged; /* a plane, for samples that cannot be read where they lie */
    uint8_t *packed;
    void *trial_memory, *owned;
    size_t trial_size;
};

/* The optional parts of a balanced threshold, for a tone x = 1/2 + c. */
typedef struct ht_balance_terms {
    int sharpens; /* it falls on ridges; see HT_MOST_RIDGE */
    int offsets;  /* it gains bias + slope c + bend x^2, and has the shadow term */
    int16_t bias;
    int16_t slope;  /* Q12 */
    int16_t bend;   /* times 4 */
    int16_t shadow; /* past the upper bend it falls by up to 4/9 of this, where the mask is 0 */
} ht_balance_terms;

/* The stages of a row in which no pixel waits for the one before. */
typedef struct ht_stage_kernels {
    size_t lanes;
    /* With more than two levels: fills the ink's `levels` with the one below each sample, and its
     * tone with the fraction above that. It may overwrite `staged`. */
    void (*load_levels)(const ht_diffuser *, const ht_ink *, ht_run);
    /* Adds the dots to those levels, and writes them with ht_output_bits a pixel. `to` may be the
     * ink's `levels`. It may overwrite `staged`. */
    void (*write_levels)(const ht_diffuser *, const ht_ink *, uint8_t *to);
    /* Reads no more than the row's own pixels. It may overwrite `staged`. */
    void (*load)(const ht_diffuser *, ht_run, int16_t *tone);
    /* From [count][lanes] words that each hold a byte, to a row. It may write 16 bytes more. */
    void (*order_bytes)(uint8_t *to, const uint16_t *words, size_t count);
    /* Fills value and threshold from the tone and the earlier rows. A balanced threshold is there
     * already, and is added to. */
    void (*gather)(const ht_diffuser *, const ht_ink *);
    /* plane += size * noise, the noise in -1..1. */
    void (*add_noise)(const ht_diffuser *, int16_t *plane, uint32_t key, int16_t size);
    /* Fills the weight planes from the level table, and adds its noise to the threshold. */
    void (*look_up_weights)(const ht_diffuser *, const ht_ink *, const int16_t *shares,
                            uint32_t key);
    /* From the mask in the threshold plane and the share of dots wanted, to the threshold. */
    void (*balance)(const ht_diffuser *, const ht_ink *, const int16_t *shares, ht_balance_terms);
    /* Fills the areas and the pull, updates the stripes, and moves the threshold by them. */
    void (*model_dots)(const ht_diffuser *, const ht_ink *);
} ht_stage_kernels;

/* Decides a row of `count` inks: fills their error, dots (if kept) and bits. */
typedef struct ht_scan_kernels {
    void (*scan)(const ht_diffuser *, const ht_ink *, uint32_t count);
} ht_scan_kernels;

HT_DECLARE_TIERS(ht_stage_kernels, ht_stage_kernels);
HT_DECLARE_TIERS(ht_scan_kernels, ht_scan_kernels);

static inline const ht_stage_kernels *ht_stages(const ht_diffuser *d) {
    return HT_PICK_TIER(ht_stage_kernels, d->tier);
}

/* study.c: checks the options, and sets the diffuser's flags, reach and depth. */
ht_status ht_study_options(const ht_diffuser_options *, ht_diffuser *);
/* terms.c: fills an ink's terms, or only counts their memory while the arena does. */
void ht_build_terms(const ht_diffuser_options *, uint32_t number, ht_ink *, ht_arena *);
void ht_fill_level_table(ht_variation, ht_level_weights table[256]);
void ht_fill_pair_table(const ht_level_weights *levels, ht_pair_weights *pairs);

/* fine.c: the fixed weights of HT_FINE for a palette. */
enum { HT_FINE_TAPS = 12 };
extern const ht_tap ht_fine_palette_taps[HT_FINE_TAPS];

/* dot_areas.c */
void ht_measure_dot_areas(float rho, int16_t areas[2][8]);

/* mask.c: this row of the page's mask of that number. It may write 63 bytes past the width. */
void ht_lay_mask(const ht_diffuser *, size_t number, uint8_t *to);

/* balance.c: fills an ink's threshold. The tone needs its halos. */
void ht_balance_ink(const ht_diffuser *, const ht_ink *);
/* balance.c: gives 1 if it changed the error above. */
int ht_drop_stale_error(const ht_diffuser *, const ht_ink *);

/* planes.c */
int16_t *ht_take_planes(const ht_diffuser *, ht_arena *, size_t count);
void ht_clear_planes(const ht_diffuser *, int16_t *first, size_t count);
void ht_fill_halos(const ht_diffuser *, int16_t *plane);
/* Also leaves zeros wherever a real pixel reads past the page. */
void ht_clear_beyond(const ht_diffuser *, int16_t *plane);

/* output.c: each ink is written by one of the first two, and the row is then finished. */
void ht_write_ink(const ht_diffuser *, const ht_ink *, const ht_target *, size_t row);
/* A run of nothing but paper and solid is its own halftone. For any other this gives 0. */
int ht_write_if_solid(const ht_diffuser *, const ht_ink *, ht_run, const ht_target *, size_t row);
void ht_finish_row(const ht_diffuser *, const ht_target *, size_t row);

/* input.c: an ink's samples of a row, after its curve; then those into its planes. */
ht_run ht_read_ink(ht_diffuser *, const ht_ink *, const ht_source *, size_t row);
void ht_load_ink(const ht_diffuser *, const ht_ink *, ht_run);

/* row.c: halftones one row. A warm-up row has no target. */
void ht_diffuse_row(ht_diffuser *, const ht_source *, const ht_target *, size_t row);
void ht_continue_edges(const ht_diffuser *, const ht_ink *);
/* The same in two steps, for a diffuser that is fused. */
typedef struct ht_edge_sums {
    int left, right;
} ht_edge_sums;
ht_edge_sums ht_sum_edges(const ht_diffuser *, const ht_ink *);
void ht_add_edges(const ht_diffuser *, const ht_ink *, ht_edge_sums);
/* For ht_noise in this row's thresholds. */
uint32_t ht_threshold_key(const ht_diffuser *, const ht_ink *);
/* The largest error that the last row left behind. */
int ht_peak_error(const ht_diffuser *);

/* With edge noise, the first row is diffused many times before the page begins, and those dots are
 * thrown away. These warm-up rows bring the error to its steady state. */
enum {
    HT_WARM_UP_ROWS = 96,
    HT_PALETTE_WARM_UP_ROWS = 16,
    HT_WARM_UP_NOISE = HT_ONE * 3 / 10, /* in the first one's thresholds */
    HT_EDGE_NOISE = HT_ONE / 64,        /* more would draw the dots of pale tones to the edge */
};

/* The printer model. */
enum {
    /* 3/8 in Q15: the share of a dot's extra area that raises its threshold. Half would minimise
     * the pixel's own error, but 3/8 gives a finer print. */
    HT_AREA_SHARE = 12288,
    /* The `stripes` plane is a running average. Each row blurs it by (1, 2, 1), keeps 0.985 of it,
     * and moves it a step up for a change along the row and down for one down the column. */
    HT_STRIPE_KEPT = 8069, /* 0.985 / 4 in Q15 */
    HT_STRIPE_STEP = HT_ONE / 16,
    HT_STRIPE_LIMIT = HT_ONE * 3 / 8,
    /* How far the mask may lower a balanced threshold in the deepest shadows, besides undoing a
     * lone dot's shift. It is as much as keeps the error within its usual bound. */
    HT_SHADOW_DROP = HT_ONE * 7 / 10
};

/* For a tone of 1/2 + c, the balanced threshold is
 *     1/2 + slope c + past_bend + noise (mask - 1/2),
 * where past_bend is the part of c that lies outside -HT_BEND..HT_BEND. That puts the mean error of
 * a flat tone at zero. The noise is 0.3 between the bends, where regular textures would form, and
 * falls to 0.17 at the ends.
 *
 * The threshold also falls by an eighth of the ridge, which is twice a pixel's tone minus those of
 * its left and right neighbours. A mark as small as a decimal point then gets its dot. */
enum {
    HT_BEND = HT_ONE * 388 / 1000,
    HT_BALANCE_SLOPE = 13900,   /* 0.424 in Q15 */
    HT_MIDDLE_NOISE = 9830,     /* 0.3 in Q15 */
    HT_MOST_RIDGE = HT_ONE / 2, /* more would make thin diagonals too dark */
    HT_RIDGE_SHIFT = 3
};

/* Along a flat run, rounding has two stable errors one unit apart, so two scans that start
 * differently might never agree, as the vector scan needs them to. Adding this tiny pattern to the
 * tones makes them converge. It sums to zero. */
static const int16_t HT_JITTER[HT_BLOCK] = {0, 2, -1, 1, -3, 3, 0, -2};

/* A column's index in a plane. */
static inline size_t ht_place_of(const ht_diffuser *d, size_t column) {
    const uint32_t x = (uint32_t)column, steps = (uint32_t)d->steps; /* a quicker division */
    return x % steps * d->lanes + x / steps;
}

/* The warm-up rows have noise in their thresholds, which must be gathered first. */
static inline int ht_fuses_row(const ht_diffuser *d) { return d->fused && d->row >= 0; }

/* The product with a weight in Q15, rounded. */
static inline int ht_share(int value, int weight) { return (value * weight + 0x4000) >> 15; }

static inline int ht_term_share(const ht_term *term, size_t at) {
    return ht_share(term->source[at], term->weights ? term->weights[at] : term->weight);
}

static inline int16_t ht_clamp(int value, int limit) {
    return (int16_t)ht_within(value, -limit, limit);
}

/* From the 16-bit scale to the engine's, rounded. An 8-bit sample k, widened to 257 k, gives
 * exactly 32 k. */
static inline int16_t ht_to_fixed(uint16_t sample) {
    const uint32_t doubled = (uint32_t)sample * HT_TO_FIXED >> 16;
    return (int16_t)((doubled + 1) >> 1);
}

/* SplitMix64's finaliser. */
static inline uint64_t ht_scramble(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
    return bits ^ bits >> 31;
}

/* The multipliers of hash16_xm2 from Wellons's Hash Prospector, and 2^16 over the golden ratio. */
enum { HT_MIX1 = 0x88B5, HT_MIX2 = 0xDB2D, HT_MIX3 = 0x9E37 };

/* White noise in Q15: an xorshift-multiply hash of the position, so the order of work cannot
 * change it. */
static inline int16_t ht_noise(uint32_t key, size_t column) {
    uint16_t mixed = (uint16_t)((column ^ key) * HT_MIX1);
    mixed = (uint16_t)(((mixed ^ mixed >> 8) + (key >> 16)) * HT_MIX2);
    return (int16_t)(uint16_t)((uint32_t)(mixed ^ mixed >> 7) * HT_MIX3);
}

/* What a dot of this area adds to its threshold. */
static inline int16_t ht_area_shift(int area) {
    return (int16_t)ht_share(area - HT_ONE, HT_AREA_SHARE);
}

#define HT_FOR_TERMS(term, ink, kind)                                                              \
    for (const ht_term *term = (ink)->terms[kind].begin; term != (ink)->terms[kind].end; term++)

#endif
