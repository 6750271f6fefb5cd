/* A diffuser that chooses among colours. Its inks are their channels, and it leaves each pixel's
 * index in the first ink's plane of dots. palette_scalar.c defines the result. */
#ifndef HT_PALETTE_H
#define HT_PALETTE_H

#include "diffusion/diffuser.h"

enum {
    HT_MAX_COLOURS = 256,
    HT_MAX_OVERLAPPING = 16, /* colours, under a printer model */
    HT_NOT_EXACT = -1,
    /* Q15: the share of its error that a pixel passes on if it is exactly one of the colours, with
     * `reads_colours`. Errors are large then, and would cross the paper to erase a pale line. */
    HT_KEPT_ON_SOLID = 26214
};

/* A colour scores start + sum(weight * (value - threshold - 1) >> 16), and the nearest scores
 * highest. The start, key and weights are 16-bit numbers, repeated in both halves of a word because
 * vectors broadcast words fastest. */
typedef struct ht_colour {
    int32_t start;
    int32_t key;     /* a hash of its channels; see HT_KEY_FACTOR */
    int32_t is_gray; /* 0 or -1 */
    int32_t weights[];
} ht_colour;

/* A colour's key is a multiplicative hash: key = (key + channel) * this, for each channel. */
enum { HT_KEY_FACTOR = 0x9E37 };

enum {
    HT_EVEN_GRID = 2,    /* of the option cache_choices */
    HT_EVEN_STEPS = 64,  /* along each channel */
    HT_EVEN_SHIFT = 7,   /* from a value to its step */
    HT_LIGHT_STEPS = 48, /* of the other grid, which is finest near black */
    HT_BOX = 8,          /* cells along each side of a box that is filled at once */
    /* A colour's rank has its index in the low bits. Above them is its squared distance, shifted
     * down to fit. So the least rank names the nearest colour. */
    HT_RANK_INDEX_BITS = 8,
    HT_RANK_DISTANCE_SHIFT = 5,
    /* After the grid's cells comes one for each value of gray, and then one for each colour. */
    HT_OWN_CELLS = HT_ONE + 1
};

/* The nearest colour to each cell of a grid, for three channels. */
typedef struct ht_choice_cache {
    int side;                       /* cells along each channel; 0 if there is no cache */
    uint8_t *steps;                 /* the cell along a channel, for each value from 0 to HT_ONE */
    int16_t middles[HT_EVEN_STEPS]; /* the value at the middle of each step */
    uint8_t *choices;
    int ignores_thresholds; /* nothing but the noise of edges is in them */
    /* Chains of colours, by ht_hash_colour. A link is 1 + an index, and its row has that colour's
     * channels, the next link and its own. Link 0 ends a chain, and its channels equal no tone. */
    uint16_t *first_links;
    int16_t (*links)[8];
} ht_choice_cache;

enum { HT_NEXT_LINK = 3, HT_OWN_LINK };           /* places in a link's row */
enum { HT_HASH_BITS = 13, HT_UNHASHED_BITS = 2 }; /* the lowest bits of 8-bit samples are all 0 */

static inline uint16_t ht_hash_colour(const int16_t channels[3]) {
    const int mixed = (channels[0] >> HT_UNHASHED_BITS) * HT_MIX1 +
                      (channels[1] >> HT_UNHASHED_BITS) * HT_MIX2 +
                      (channels[2] >> HT_UNHASHED_BITS) * HT_MIX3;
    return (uint16_t)mixed >> (16 - HT_HASH_BITS);
}

/* Under a printer model a darker dot covers a lighter one. So each colour, with all those before
 * it, is a layer of dots that spread as one ink's do. Where a layer lies, it changes the next
 * lighter colour into its own. */
typedef struct ht_layer {
    ht_ink dots;       /* for model_dots, which leaves the threshold's rise in `threshold` */
    int16_t change[3]; /* from the next lighter colour to this one, in Q15 of HT_ONE */
    int16_t axis[3];   /* Q12: from a tone, less that lighter colour, to this layer's coverage */
    int16_t stake;     /* Q15: from that rise to the score that the lighter colours gain */
} ht_layer;

struct ht_palette {
    /* [levels][pitch], and eight more that vectors read past the end. Three channels are followed
     * by the colour's index. */
    int16_t *channels;
    size_t pitch;
    int16_t *by_channel;   /* [inks][HT_MAX_COLOURS]: the same again */
    uint8_t *colours;      /* [levels] of ht_colour, each with a weight for each ink */
    int16_t darkest, span; /* of the grays if they are kept, else of the whole scale */
    int16_t spacing;       /* from a colour to its nearest: it scales the thresholds' noise */
    int16_t error_limit, gray_error_limit;
    int16_t *exact; /* a plane: the index of the colour that the tone equals, or HT_NOT_EXACT */
    int16_t *rules; /* a plane for the scan in pairs */
    ht_choice_cache cache;

    /* The rest is for `reads_colours`. The second ink's dots then hold each pixel's darkness: the
     * last index less its own, so that beyond the page lies paper. */
    int16_t *darkness_above;
    int16_t pulls[2][3]; /* hysteresis in Q13: [from behind, from above][channel] */
    int16_t *mask;       /* a plane, for the layers' balanced thresholds */
    ht_layer *layers;    /* one for each colour but the last, or NULL */
};

/* The cells of a box: the middle of each along each channel, and where the first one's choice goes.
 */
typedef struct ht_box {
    const int16_t *middles[3];
    uint8_t *choices;
} ht_box;

typedef struct ht_palette_kernels {
    void (*find_exact_colours)(const ht_diffuser *); /* it need not fill the padding */
    /* Gives each cell the candidate of least rank. */
    void (*fill_box)(const ht_palette *, ht_box, const uint8_t *candidates, size_t count);
    /* Decides a row. It may overwrite the values and thresholds. */
    void (*scan)(const ht_diffuser *);
} ht_palette_kernels;

HT_DECLARE_TIERS(ht_palette_kernels, ht_palette_kernels);

/* palette.c */
void ht_lay_out_palette(ht_diffuser *, const ht_diffuser_options *, ht_arena *);
void ht_fill_palette(const ht_diffuser *, const ht_diffuser_options *);
void ht_reset_palette(const ht_diffuser *);
int16_t ht_mean_spacing(const ht_diffuser *, int only_grays);
/* Shrinks the thresholds' noise, which is made for a step from paper to solid. */
void ht_scale_to_palette(const ht_diffuser *, int16_t *threshold);
/* Decides a row whose values and thresholds are gathered. */
void ht_choose_colours(const ht_diffuser *);

/* palette_cache.c */
ht_choice_cache ht_lay_out_choice_cache(const ht_diffuser_options *, ht_arena *);
void ht_fill_choice_cache(const ht_diffuser *);

/* palette_layers.c */
ht_layer *ht_lay_out_layers(const ht_diffuser *, ht_arena *);
void ht_fill_layers(const ht_diffuser *);
void ht_reset_layers(const ht_diffuser *);
void ht_model_layers(const ht_diffuser *);

/* terms.c: the hysteresis of one channel on itself from `dy` rows up, in Q13. */
int16_t ht_palette_pull(const ht_diffuser_options *, uint32_t channel, int dy);

static inline const ht_colour *ht_colour_in(const ht_palette *palette, size_t index, size_t inks) {
    const size_t size = sizeof(ht_colour) + inks * sizeof(int32_t);
    return (const ht_colour *)(const void *)(palette->colours + index * size);
}

static inline const ht_colour *ht_colour_at(const ht_diffuser *d, size_t index) {
    return ht_colour_in(d->palette, index, d->format.inks);
}

static inline const int16_t *ht_channels_of(const ht_palette *palette, size_t index) {
    return palette->channels + index * palette->pitch;
}

#endif
