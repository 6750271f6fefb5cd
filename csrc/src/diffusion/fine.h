/* HT_FINE: error diffusion with a trained filter for each class of tone. docs/fine.md describes the
 * method, and training/ makes the tables.
 *
 * A row of one ink takes three steps. `prepare` adds the error from the rows above and sets the
 * thresholds, `scan` decides the dots, and `spread` passes their errors to the two rows below.
 *
 * Each block of HT_BLOCK pixels has one class, by its mean tone, so the weights are looked up once
 * for all eight. A pixel gives its error out by its own block's weights, which sum to 1. So no tone
 * is lost where the class changes. */
#ifndef HT_FINE_H
#define HT_FINE_H

#include "diffusion/diffuser.h"

/* Class 0 is for thin marks, such as rules and small text. Most of their error leaks into the
 * paper, and its weights keep an equal part of it at any angle. The others run from the palest
 * tones on. */
enum { HT_TONE_CLASSES = 16 };

/* What a table holds for each class. All are in 128ths. */
enum {
    HT_FINE_AHEAD,                         /* the weights of the next two pixels */
    HT_FINE_BELOW = HT_FINE_AHEAD + 2,     /* of five in the next row, in the scan's direction */
    HT_FINE_FAR_BELOW = HT_FINE_BELOW + 5, /* of five in the row after that */
    /* The threshold is 1/2 + slope (tone - 1/2) + offset + noise, with the noise from -1/2 to 1/2
     * times its setting. The slope and the offset put the mean error at 0, so that an edge needs
     * no time to settle. Only a printer model has an offset. */
    HT_FINE_SLOPE = HT_FINE_FAR_BELOW + 5,
    HT_FINE_OFFSET,
    HT_FINE_NOISE,
    HT_FINE_AREA_SHARE, /* printer model: how far a dot's extra area raises the threshold */
    HT_FINE_SETTINGS
};

/* A setting times this is in Q15. A quarter of that is near enough to the scale of HT_ONE. */
enum { HT_SETTING_TO_Q15 = 256, HT_QUARTER = 32 * HT_SETTING_TO_Q15 };

_Static_assert((int)HT_TONE_CLASSES == (int)HT_FINE_SETTINGS,
               "a transposed table has the same type");

typedef struct ht_fine_table {
    int8_t rows[HT_TONE_CLASSES][HT_FINE_SETTINGS];
} ht_fine_table;

struct ht_fine_ink {
    const ht_fine_table *table;
    ht_fine_table *transposed; /* on vector tiers: a row for each setting, for byte shuffles */

    /* [block][lane], with a spare entry at each end. See HT_CLASS_MARK. */
    int16_t *classes;
    /* The error that the next row has received so far lies in the ink's `value`. This is the same
     * for the row after it. */
    int16_t *far_error;
    /* Diffusion needs room to work, so near an area of paper or solid an ordered dither decides
     * instead. This plane is 0 within such an area and off the page, and rises with the distance
     * from there. From 1/2 in Q15 on, the trained threshold is used alone. */
    int16_t *settled;
    uint16_t dither_start, noise_key; /* of this row */

    int is_idle;  /* this row is all paper and solid, so it is not diffused */
    int is_clear; /* the planes above hold zeros */
};

/* Inks decided together. Each sees a share of the others' errors at the same pixel: the new error
 * of those that are decided, and what the rest have received from above. That only moves its
 * threshold, and never enters its own error, so it keeps its tone. */
struct ht_fine_inks {
    int16_t *fade; /* Q15: 1 in light tones, and 0 where keeping apart would darken the mixture */
    int16_t *push; /* what the other inks take off the threshold of the one being decided */
};

typedef struct ht_other_ink {
    const int16_t *error;
    int16_t share; /* Q15 */
} ht_other_ink;

enum {
    /* What a row adds to `settled`: diffusion has taken over at the third pixel from an edge. */
    HT_SETTLING = 8192,
    /* What paper and solid then take off. A lone pixel of either changes nothing, and four rows
     * are an area. */
    HT_UNSETTLING = 2 * HT_SETTLING,
    /* The ordered dither is a Kronecker sequence: it adds these for each column and row, modulo
     * 2^16. They are 0.382 and 0.276, from the golden ratio, and so as far as can be from simple
     * fractions. That spreads a rule's dots evenly. */
    HT_DITHER_ACROSS = 25033,
    HT_DITHER_DOWN = 18113,
    /* At some angles a rule would meet only a few of its values, so it starts afresh this often. */
    HT_DITHER_ROWS = 8,
    /* At an edge the dither counts 2^3 times as much as the error. With less, the ink of a pale
     * rule would vary with its angle, as more or less of the error leaks into the paper. */
    HT_DITHER_SHIFT = 3,
    HT_DITHER_LIMIT = 3 * HT_ONE >> HT_DITHER_SHIFT,
    /* Diffusion spaces the dots of a thin mark more evenly than the dither does, but it would lose
     * a pale one. So on thin marks the dither decides only below this tone, which is 18%. */
    HT_PALE_MARK = 1470,
    /* A pixel's threshold falls by a quarter of its ridge: its height over the two pixels beside
     * it. A decimal point then gets its dot. And at a hard edge, a dot on the pale side and a hole
     * on the dark side cannot keep setting each other off. A thin mark's ridge counts up to this,
     * or rules would print too dark. */
    HT_THIN_RIDGE = HT_ONE / 4,
    /* The classes of tone below this one have the lowest thresholds, so there it falls by half. */
    HT_FIRST_STEADY_CLASS = 3,
    /* Under a printer model, a tone above this counts as solid near an edge. Making up for its
     * spill would pit the outlines of nearly black text, and of codes from a JPEG. */
    HT_NEARLY_SOLID = HT_ONE * 15 / 16,
    /* Further in, its threshold falls by 2^3 times its excess, so that a hole has to wait until the
     * error has built up. A small black mark then has none, whatever its block's class. */
    HT_SHADOW_SHIFT = 3,
    /* The scan raises any lower value to this. A solid's threshold is INT16_MIN, and a value that
     * had saturated there would not pass it. */
    HT_FINE_LOWEST = -3 * HT_ONE,
    /* The inks' total coverage at which the fade ends, and over which it falls. */
    HT_FADE_END = HT_ONE * 11 / 10,
    HT_FADE_WIDTH = HT_ONE * 3 / 10,
    HT_FADE_SLOPE = INT16_MAX / HT_FADE_WIDTH
};

/* A lane holds its class in the high byte, and has this bit set in the low one. A byte shuffle then
 * fetches a setting into the high byte and 0 into the low one, which makes the setting Q15. */
enum {
    HT_CLASS_MARK = 0x80,
    HT_THIN_CLASS = HT_CLASS_MARK,
    /* A block of only paper and solid has the mark in both bytes, so its settings are all 0. What
     * one mark leaves over then cannot cross the paper, and starve the next. */
    HT_BLANK_CLASS = INT16_MIN | HT_CLASS_MARK
};

/* A class, in 256ths, follows straight lines: start + slope * 4 * mean tone, with the slope in Q15.
 * Classes are narrow where dots or holes are few, since their spacing changes fastest there. */
#define HT_CLASS_SLOPE(levels_a_class) (65536 / (levels_a_class))
enum {
    /* Without a printer model, holes behave as dots do. So the tone is taken from the nearer of
     * paper and solid, and the class is the lower of two lines. The second ends in class 15. */
    HT_PALE_START = 256,
    HT_PALE_SLOPE = HT_CLASS_SLOPE(3),
    HT_MIDDLE_START = 1375,
    HT_MIDDLE_SLOPE = HT_CLASS_SLOPE(12),
    /* With one, the classes span all tones, and a third line takes over in the shadows. */
    HT_MODELLED_PALE_SLOPE = HT_CLASS_SLOPE(8),
    HT_MODELLED_MIDDLE_START = 810,
    HT_MODELLED_MIDDLE_SLOPE = HT_CLASS_SLOPE(28),
    HT_MODELLED_DARK_START = -6785,
    HT_MODELLED_DARK_SLOPE = HT_CLASS_SLOPE(6)
};

typedef struct ht_fine_kernels {
    /* From the tone, with its halos, to the value, threshold, classes and settled. `avoids` is
     * whether there is a push. */
    void (*prepare)(const ht_diffuser *, const ht_ink *, int avoids);
    /* Fills the weight planes, for the general scan. */
    void (*fill_weights)(const ht_diffuser *, const ht_ink *);
    /* The error needs its halos. */
    void (*spread)(const ht_diffuser *, const ht_ink *);
    /* Fills the fade from the tones of the inks that are not idle. */
    void (*fill_fade)(const ht_diffuser *);
    void (*fill_push)(const ht_diffuser *, const ht_other_ink *, size_t count);
} ht_fine_kernels;

HT_DECLARE_TIERS(ht_fine_kernels, ht_fine_kernels);

/* fine.c */
void ht_lay_out_fine(ht_diffuser *, ht_arena *);
void ht_fill_fine(const ht_diffuser *, const ht_diffuser_options *);
void ht_use_fine_table(const ht_ink *, const ht_fine_table *);
void ht_reset_fine(const ht_diffuser *);
void ht_diffuse_fine_inks(ht_diffuser *, const ht_source *, const ht_target *, size_t row);

/* fine_scalar.c: the class of a block of tones, as a lane holds it. */
int16_t ht_block_class(const int16_t tones[HT_BLOCK], int modelled);
/* fine_scalar.c: the scalar scan of a `simple` diffuser. It leaves the dots in `dots`. */
void ht_scan_fine(const ht_diffuser *, const ht_ink *, int16_t *dots);

#endif
