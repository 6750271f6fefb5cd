/* libhalftone: continuous tone in, dots out.
 *
 * Create an object once, then push rows through it in bands of any height. The bits that come
 * out are the same for every band height and on every CPU.
 *
 * A pipeline takes a picture, in which 0 is black, and does the whole job. A screen or a diffuser
 * takes ink coverage: 0 is bare paper, and 255 or 65535 is solid. Output is 1 for a dot, or
 * 0..levels-1. No alignment is asked of any buffer. Processing never allocates, and the library
 * has no mutable globals: separate objects may run on separate threads.
 *
 * SPDX-License-Identifier: MIT */
#ifndef HALFTONE_H
#define HALFTONE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(HT_EXPORT) && defined(_WIN32)
#define HT_API __declspec(dllexport)
#elif defined(HT_EXPORT) && defined(__GNUC__)
#define HT_API __attribute__((visibility("default")))
#else
#define HT_API
#endif

#define HT_VERSION "0.3.0"
#define HT_MAX_INKS 16
#define HT_MAX_WIDTH 0x10000000 /* 2^28 pixels */

/* ---- Status ------------------------------------------------------------------------------- */

typedef enum ht_status {
    HT_OK = 0,
    HT_ERROR_NULL,
    HT_ERROR_STRUCT_SIZE,
    HT_ERROR_WIDTH,
    HT_ERROR_INKS,
    HT_ERROR_LEVELS,
    HT_ERROR_DEPTH,
    HT_ERROR_TOO_LARGE,
    HT_ERROR_NO_MEMORY,
    HT_ERROR_MEMORY_SIZE,
    HT_ERROR_TIER,
    HT_ERROR_MASK,
    HT_ERROR_ARGUMENT,
    HT_ERROR_LOOKS_AHEAD,
    HT_ERROR_WEIGHT_RANGE,
    HT_ERROR_DIVERGES,
    HT_ERROR_HYSTERESIS,
    HT_ERROR_INTERFERENCE,
    HT_ERROR_RHO,
    HT_ERROR_COMBINATION,
    HT_ERROR_PICTURE,
    HT_ERROR_TONE,
    HT_ERROR_ROWS,
    HT_ERROR_SAMPLE,
    HT_ERROR_COVERAGES,
    HT_ERROR_RULING,
    HT_ERROR_SETUP_DAMAGED,
    HT_ERROR_SETUP_VERSION,
    HT_ERROR_SETUP_ADDRESS,
    HT_ERROR_SETUP_PICTURE
} ht_status;

/* One sentence with the cause and the fix. The string is static. */
HT_API const char *ht_status_message(ht_status status);

/* The version of the linked library, to compare with HT_VERSION. */
HT_API const char *ht_version(void);

/* ---- CPU tiers ---------------------------------------------------------------------------- */

typedef enum ht_tier {
    HT_TIER_AUTO = 0, /* the best that the CPU has, capped by the variable HALFTONE_CPU */
    HT_TIER_SCALAR,
    HT_TIER_SSE2,
    HT_TIER_AVX2,
    HT_TIER_NEON,
    HT_TIER_FILLER = 0x7FFFFFFF /* no tier: it keeps the size at 4 bytes under -fshort-enums */
} ht_tier;

/* The tier that `wanted` means here. Fails if the CPU lacks it, or HALFTONE_CPU names no tier. */
HT_API ht_status ht_tier_resolve(ht_tier wanted, ht_tier *tier);

/* "auto", "scalar", "sse2", "avx2" or "neon". */
HT_API const char *ht_tier_name(ht_tier tier);

/* ---- Rows --------------------------------------------------------------------------------- */

/* What an object takes and gives. */
typedef struct ht_format {
    size_t width;    /* pixels a row, 1..HT_MAX_WIDTH */
    uint32_t inks;   /* 1..HT_MAX_INKS */
    uint32_t levels; /* output levels, 2..256 */
    /* 0: a byte for each sample. 1: a plane for each ink, most significant bit first, rows padded
     * to whole bytes with no ink; 2 levels take 1 bit, up to 4 take 2, up to 16 take 4, more 8. */
    uint32_t packed;
} ht_format;

/* Coverage to read. Strides are in bytes, and may be zero or negative. */
typedef struct ht_source {
    const void *data; /* the first ink of the first pixel of the first row */
    ptrdiff_t row_stride, pixel_stride, ink_stride;
    /* 8, or 16 in the machine's byte order. Screens and diffusers also take 32, for floats from 0
     * to 1, which round to 16 bits. Any others are clipped: the rows are done, with
     * HT_ERROR_SAMPLE. */
    uint32_t depth;
} ht_source;

/* Dots to write; they must not overlap the source. Packed output has no use for pixel_stride. */
typedef struct ht_target {
    uint8_t *data;
    ptrdiff_t row_stride, pixel_stride, ink_stride;
} ht_target;

/* 2 to 65536 values for even steps of input from 0 to 65535, joined by straight lines. A curve or
 * a table whose `values` is NULL is left out. */
typedef struct ht_curve {
    const uint16_t *values;
    uint32_t points;
} ht_curve;

/* Bytes of output in one row of one ink. */
HT_API size_t ht_row_bytes(const ht_format *format);

/* Rows with no gaps, whose inks alternate pixel by pixel: CMYKCMYK... */
HT_API ht_source ht_dense_source(const ht_format *format, const void *data, uint32_t depth);

/* Rows with no gaps. Byte output alternates inks like the source. A packed row holds the first
 * ink's bytes, then the second's, and so on. */
HT_API ht_target ht_dense_target(const ht_format *format, uint8_t *data);

/* ---- Screens: thresholding against a tiled mask --------------------------------------------- */

typedef struct ht_screen ht_screen;

typedef struct ht_screen_options {
    size_t size; /* set by ht_screen_options_init */
    ht_format format;
    ht_tier tier;
    /* [mask_planes][mask_height][mask_width], each 0..65534, copied at creation. A pixel takes a
     * dot where its 16-bit coverage (257 times an 8-bit one) is above the threshold. */
    const uint16_t *thresholds;
    uint32_t mask_width, mask_height;
    uint32_t mask_planes;              /* one for each ink, or 1, which is shifted for each ink */
    int64_t origin_row, origin_column; /* where the first pixel lies on the page */
    void *memory;                      /* yours, of ht_screen_memory bytes; NULL for malloc */
    size_t memory_size;

    /* The coverage of each level, such as an inkjet's drop sizes, rising from 0 to 65535. NULL
     * spaces them evenly. Copied at creation. */
    const uint16_t *level_coverages;
} ht_screen_options;

/* One ink, two levels, byte output, one plane. The width and the mask are yours to set. */
#define ht_screen_options_init(options) ht_screen_options_init_sized(options, sizeof *(options))
HT_API void ht_screen_options_init_sized(ht_screen_options *options, size_t size);

/* Thresholds for a ranking of 0..cells-1: a dot where (rank + 0.5) / cells < coverage. */
HT_API ht_status ht_thresholds_from_ranks(const uint32_t *ranks, size_t cells,
                                          uint16_t *thresholds);

/* How far into a one-plane mask an ink starts. */
HT_API void ht_ink_shift(uint32_t ink, uint32_t mask_height, uint32_t mask_width, uint32_t *row,
                         uint32_t *column);

HT_API ht_status ht_screen_memory(const ht_screen_options *options, size_t *bytes);
HT_API ht_status ht_screen_create(const ht_screen_options *options, ht_screen **screen);

/* Halftones the next `rows` rows of the page. */
HT_API ht_status ht_screen_process(ht_screen *screen, const ht_source *source,
                                   const ht_target *target, size_t rows);

/* Halftones a block of any width whose first pixel lies at (row, column) from the origin. It
 * changes nothing in the screen, so threads may share one. */
HT_API ht_status ht_screen_block(const ht_screen *screen, const ht_source *source,
                                 const ht_target *target, size_t rows, size_t width, int64_t row,
                                 int64_t column);

/* Returns to the top of the page. */
HT_API void ht_screen_reset(ht_screen *screen);
HT_API ht_tier ht_screen_tier(const ht_screen *screen);
HT_API void ht_screen_destroy(ht_screen *screen);

/* ---- Ready masks -------------------------------------------------------------------------- */

/* Thresholds and their sizes, as ht_screen_options takes them. */
typedef struct ht_mask {
    const uint16_t *thresholds;
    uint32_t width, height, planes;
} ht_mask;

/* The masks of the Python package. Each is linked only if it is called for. With more inks than it
 * has planes, a colour mask gives its first, which the screen shifts for each ink. */
HT_API ht_mask ht_mask_bayer(void);                 /* 16x16, 0.5 KB */
HT_API ht_mask ht_mask_blue_noise(void);            /* 256x256, 128 KB */
HT_API ht_mask ht_mask_green_noise(uint32_t inks);  /* 128x128 for four inks, 128 KB */
HT_API ht_mask ht_mask_jointly_blue(uint32_t inks); /* for CMY and for CMYK, 224 KB */

/* "bayer", "blue-noise", "green-noise" or "jointly-blue", which links them all. For any other name
 * the thresholds are NULL. */
HT_API ht_mask ht_mask_named(const char *name, uint32_t inks);

HT_API void ht_screen_options_use(ht_screen_options *options, ht_mask mask);

typedef enum ht_dot_shape {
    HT_DOT_ROUND = 0,
    HT_DOT_ELLIPTICAL,
    HT_DOT_SQUARE,
    HT_DOT_LINE,
    HT_DOT_DIAMOND
} ht_dot_shape;

/* Periodic clustered dots, for laser printers and presses. */
typedef struct ht_clustered_options {
    size_t size;   /* set by ht_clustered_options_init */
    double dpi[2]; /* across and down */
    double lpi;    /* from 1/400 to 1/2.5 of each resolution; 0 for one that most printers hold */
    double
        angle; /* black's, in degrees; cyan, magenta and yellow are at -30, +30 and -45 from it */
    uint32_t inks;        /* 1, or the first 2 to 4 of CMYK */
    uint32_t shape;       /* an ht_dot_shape */
    const double *angles; /* in place of `angle`, one for each of up to HT_MAX_INKS inks; or NULL */
    /* The pixels of the smallest dot and hole, up to a third of a dot's cell; or 0. Paler and
     * darker tones then have fewer of them. */
    size_t min_dot;
    /* If not NULL, it is pointed to each pixel's rank, laid out like the mask's thresholds, within
     * the same memory. */
    const uint32_t **ranks;
} ht_clustered_options;

/* One ink, round dots, 45 degrees, 600 dpi. */
#define ht_clustered_options_init(options)                                                         \
    ht_clustered_options_init_sized(options, sizeof *(options))
HT_API void ht_clustered_options_init_sized(ht_clustered_options *options, size_t size);

/* Designs the mask within memory of yours, which must last until the screen is created. */
HT_API ht_status ht_clustered_memory(const ht_clustered_options *options, size_t *bytes);
HT_API ht_status ht_clustered_mask(const ht_clustered_options *options, void *memory,
                                   size_t memory_size, ht_mask *mask);

/* ---- Error diffusion ------------------------------------------------------------------------ */

#define HT_MAX_REACH 8    /* the largest |dx| and dy of a tap */
#define HT_MAX_TAPS 16384 /* in one list */

/* A pixel passes `weight` times its error (or output) to the pixel `dy` rows below and `dx`
 * pixels further along its row's direction of scan. That pixel must come later in the scan. */
typedef struct ht_tap {
    int32_t dx, dy;
    float weight; /* -1..1 */
} ht_tap;

typedef struct ht_ink_tap {
    uint32_t to, from; /* inks */
    ht_tap tap;
} ht_ink_tap;

typedef enum ht_variation {
    HT_FIXED_WEIGHTS = 0,
    /* These bring their own taps. */
    HT_ULICHNEY,     /* Floyd-Steinberg's weights, perturbed at random by 50% */
    HT_OSTROMOUKHOV, /* weights by input level */
    HT_ZHOU_FANG,    /* weights and threshold noise by input level */
    /* Blue-noise thresholds, set for each tone so that the error rests at zero. No regular
     * textures, and thin lines and pale tones get their ink at once. */
    HT_BALANCED,
    /* This one uses the kernel's taps, with feedback that keeps clusters from forming stripes. */
    HT_NO_STRIPES,
    /* The best dots of one pass: twelve weights of its own, trained for each class of tone. It
     * keeps thin lines and pale tones as HT_BALANCED does, and decides the inks together. */
    HT_FINE,
    HT_VARIATION_FILLER = 0x7FFFFFFF /* as for ht_tier */
} ht_variation;

typedef struct ht_kernel {
    const char *name; /* for people; may be NULL */
    const ht_tap *taps;
    size_t tap_count;
    ht_variation variation;
} ht_kernel;

/* The presets, from index 0 until NULL. */
HT_API const ht_kernel *ht_kernel_at(size_t index);

/* A preset such as "fine" or "floyd-steinberg"; NULL if there is none of that name. */
HT_API const ht_kernel *ht_kernel_named(const char *name);

typedef struct ht_diffuser ht_diffuser;

/* The engine is equation 23 of Lau, Arce and Gallagher (2000), with x and y centred on zero:
 *     y = T(S (x + B e + H A y))
 * All that the options point to is copied at creation. Matrices are [to][from], inks by inks. */
typedef struct ht_diffuser_options {
    size_t size; /* set by ht_diffuser_options_init */
    ht_format format;
    ht_tier tier;
    const ht_kernel *kernel; /* the error filter of each ink */
    uint32_t serpentine;     /* 0 scans every row from the left */
    float hysteresis;        /* -4..4; above 0 dots cluster */
    float interference;      /* between every two inks; below 0 they avoid each other */

    /* Where not NULL, these take the place of the three above. */
    const ht_ink_tap *error_taps; /* B */
    size_t error_tap_count;
    const float *hysteresis_matrix;   /* H */
    const float *interference_matrix; /* S */
    /* A. The default for each ink is half to the next pixel and half to the one below; with
     * HT_BALANCED, HT_NO_STRIPES or HT_FINE it is 0.4 and 0.6. */
    const ht_ink_tap *feedback_taps;
    size_t feedback_tap_count;

    /* 1 treats the page as cut from a larger one: the error settles on noisy warm-up rows above
     * it, and none drains away at the sides. Equal inks then differ, and pale tones begin at the
     * very edge. 0 is the textbook scan. HT_FINE needs it only for a palette, and elsewhere takes
     * just the warm-up rows. */
    uint32_t edge_noise;
    uint64_t seed;
    uint32_t first_ink; /* the page's number for ink 0 here, when diffusers share out its inks */

    /* For each ink, or NULL: charge each dot with the area that it really covers, as modelled by
     * ht_overlap_table, and keep the dots from lining up in stripes. Two levels, or a palette. */
    const float *rho;

    /* [levels][inks] on the 16-bit scale, or NULL. With it the inks are colour channels, and the
     * target has one plane, of indices. In a pipeline the palette is RGB, not CMY: black is
     * {0, 0, 0}, and white is 65535 in each. With `linear` it is linear RGB, and with `separation`
     * whatever that table gives. Keep the input within the palette's convex hull. It goes with any
     * kernel, but not with interference. With no taps at all, each pixel takes its nearest colour.
     *
     * Three channels take hysteresis, through taps to the next pixel and the one below. Up to 16
     * colours with no cache take rho too, the same for each channel. They must then run from the
     * darkest to the paper, and a darker dot covers a lighter one. */
    const uint16_t *palette;

    void *memory; /* yours, of ht_diffuser_memory bytes; NULL for malloc */
    size_t memory_size;

    /* For each ink, or NULL: from the coverage wanted to the one to halftone, as for dot gain. The
     * values are not copied, and must last as long as the diffuser. */
    const ht_curve *curves;
    const uint16_t *level_coverages; /* as for a screen */
    /* With a palette: 1 gives a pixel whose channels are all equal only colours whose channels
     * are. There must be two such colours. */
    uint32_t keep_grays;
    /* With a palette of three channels: remembers the colour nearest to each cell of a grid, which
     * takes up to 0.3 MB and is quicker for many colours. 1 has 48 steps a channel, finest near
     * black, for linear light. 2 has 64 even steps, for sRGB's own values. The error is limited to
     * about twice the colours' spacing, so the input may then leave their hull. */
    uint32_t cache_choices;
    /* The inks of the whole page, when diffusers share them out; 0 if this one has the last. Three
     * inks are taken for CMY, and four for CMYK. */
    uint32_t page_inks;
    /* HT_FINE decides the inks together, so that their dots keep apart in light tones: darkest
     * first for CMY and CMYK, and else in their order. 1 decides each alone, which diffusers that
     * share out a page's inks must. Interference, or hysteresis between inks, also turns it off.
     * With HT_BALANCED, 1 gives each ink a mask of its own, so that none avoids another. */
    uint32_t independent_inks;
} ht_diffuser_options;

/* Serpentine Floyd-Steinberg, one ink, two levels, byte output. The width is yours to set. */
#define ht_diffuser_options_init(options) ht_diffuser_options_init_sized(options, sizeof *(options))
HT_API void ht_diffuser_options_init_sized(ht_diffuser_options *options, size_t size);

HT_API ht_status ht_diffuser_memory(const ht_diffuser_options *options, size_t *bytes);
HT_API ht_status ht_diffuser_create(const ht_diffuser_options *options, ht_diffuser **diffuser);

/* Halftones the next `rows` rows of the page. One thread at a time may use a diffuser. */
HT_API ht_status ht_diffuser_process(ht_diffuser *diffuser, const ht_source *source,
                                     const ht_target *target, size_t rows);

/* Returns to the top of the page. */
HT_API void ht_diffuser_reset(ht_diffuser *diffuser);
HT_API ht_tier ht_diffuser_tier(const ht_diffuser *diffuser);
HT_API void ht_diffuser_destroy(ht_diffuser *diffuser);

/* ---- The pipeline: a picture's rows in, a printer's rows out -------------------------------- */

/* Gray and RGB samples are sRGB-encoded light. CMYK samples are ink. */
typedef struct ht_picture {
    size_t width, height; /* each 1..HT_MAX_WIDTH */
    uint32_t channels;    /* 1 for gray, 3 for RGB or 4 for CMYK */
    uint32_t alpha;       /* 1 if straight alpha follows as one more channel */
} ht_picture;

/* Where the picture lies on the page. What falls outside is cropped, and the rest is paper. */
typedef struct ht_placement {
    int32_t left, top;
    size_t width, height; /* each up to HT_MAX_WIDTH; 0 for the page's */
} ht_placement;

#define HT_GRAYS_FOR_SMOOTHING 4

typedef enum ht_resample {
    /* Bicubic, but line art stays crisp and keeps its thin lines, wherever it is in the picture.
     * With HT_GRAYS_FOR_SMOOTHING levels or more the page can show smooth edges, so line art stays
     * crisp only if each side is enlarged by a whole factor, or at least three times.
     * In linear light, ringing is limited so that dark gray gets no black rim. */
    HT_RESAMPLE_AUTO = 0,
    HT_RESAMPLE_SMOOTH, /* bicubic everywhere */
    HT_RESAMPLE_CRISP   /* the nearest pixel everywhere, and thin lines kept */
} ht_resample;

/* A colour table of `points` a side, with four values at each node, of which the first are used:
 * [r][g][b][4] with 2 to 255 points, or [c][m][y][k][4] with 2 to 40. */
typedef struct ht_table {
    const uint16_t *values;
    uint32_t points;
} ht_table;

typedef struct ht_exact_color {
    uint16_t rgb[3], result[3];
} ht_exact_color;

/* A plate of opaque white, printed first, for dark stock and clear film. */
typedef enum ht_underbase {
    HT_NO_UNDERBASE = 0,
    HT_UNDERBASE_BY_ALPHA, /* solid wherever the picture is opaque */
    HT_UNDERBASE_BY_TABLE  /* the value that follows the inks in `spot_tables` */
} ht_underbase;

#define HT_MAX_CHOKE 255

typedef struct ht_pipeline ht_pipeline;

/* The steps run in the order of their fields, up to `memory`. Curves, tables and exact colours are
 * not copied, so that they can stay in flash: they must last as long as the pipeline. */
typedef struct ht_pipeline_options {
    size_t size; /* set by ht_pipeline_options_init */
    /* The page: 1 ink for black, 3 for CMY or for a palette's R, G and B, 4 for CMYK, or those of
     * the later fields. A width of 0 is the picture's, and a height of 0 keeps its shape. */
    ht_format format;
    size_t height;
    ht_tier tier;
    ht_picture picture;

    /* From an RGB or CMYK picture's own colours to sRGB. Without it, a CMYK picture on a CMYK page
     * keeps its inks, and elsewhere they are taken to be ideal. */
    ht_table to_srgb;
    uint32_t invert; /* 1 prints the negative */
    ht_curve curve;  /* on the light of each channel; alpha then lays the picture on white */

    /* From sRGB to coverage. Black ink is 1 - luma, and CMY is 1 - RGB. */
    uint32_t linear;   /* 1 decodes to linear light first, and weighs by luminance */
    ht_curve decoding; /* for `linear`, in place of sRGB's own curve */
    float black_start; /* for CMYK: the gray, 0 to 0.99, from which black replaces CMY */
    float ink_limit;   /* for CMYK: the most ink on one spot, 1 to 4, after the curves too */
    /* Takes the place of those four. For a palette it gives the channels that are diffused. */
    ht_table separation;
    ht_curve grays[4]; /* beside `separation`, for each ink: its result where R = G = B */
    const ht_exact_color *exact_colors; /* likewise, for up to 512 colours; not for CMYK */
    size_t exact_color_count;
    /* With `separation` for CMYK: 1 prints the pure black of text and rules in black ink alone. In
     * a photograph's shadows it stays as the table has it. */
    uint32_t text_black;

    ht_placement placement;
    uint32_t resample; /* an ht_resample */

    ht_curve ink_curves[4]; /* for each ink, from the coverage wanted to the one to halftone */

    /* At most one of these three. The format, tier and memory in their options are not read. With
     * none, it is serpentine Floyd-Steinberg, with edge noise for several inks. A diffuser that has
     * a palette goes with `coverage_only`, which then writes the channels that it would take. */
    const ht_diffuser_options *diffuser;
    const ht_screen_options *screen;
    uint32_t coverage_only; /* 1 writes 16-bit coverage, at the target's strides, and no dots */

    /* With `screen`, three inks and no `separation`, this makes it choose among `levels` colours,
     * and the target has one plane, of indices. Each of a node's four values is 256 times a
     * colour's index, plus its share of 255. The lowest thresholds take the lowest indices. An
     * exact colour's first result is its index. */
    ht_table mixtures;

    void *memory; /* yours, of ht_pipeline_memory bytes; NULL for malloc */
    size_t memory_size;

    /* These two follow `curve`, and 1 changes nothing. White, black and transparency stay as they
     * are. On CMYK that keeps its inks, they work on the inks. */
    float contrast;   /* 0.1 to 10: the slope at mid-gray of an S-curve on each channel */
    float saturation; /* 0 to 10: a factor for each channel's distance from the luma */
    /* 0 to 20: the amount of an unsharp mask, which follows resizing. It keeps the total of each
     * ink, and does not change bare paper or solids. The page's rows come one row later. */
    float sharpen;
    uint32_t mirror; /* 1 swaps left and right of the whole page, just before the dots */
    /* How many of a palette's colours are grays, with its black and white. They count as levels
     * for HT_RESAMPLE_AUTO. */
    size_t palette_grays;

    /* Other inks. `format.inks` counts every plane of the page, and they come in this order: the
     * underbase, the inks that the picture is separated into, light cyan, light magenta, and the
     * picture's spots. None of these fields goes with a palette. */

    /* In place of `separation`, for any number of inks: a table for each four. They are not copied.
     * `text_black` goes with them, and `grays` and `exact_colors` do not. */
    const ht_table *spot_tables;
    const ht_curve *all_ink_curves; /* in place of `ink_curves`: one for each plane; not copied */
    uint32_t black_spot; /* which of the tables' inks prints `text_black`, counting from 0 */
    uint32_t paper;      /* 0xRRGGBB: the stock that alpha fades HT_UNDERBASE_BY_TABLE into */
    uint32_t underbase;  /* an ht_underbase */
    /* Pixels across and down, up to HT_MAX_CHOKE, by which the underbase shrinks beneath colours.
     * Thin strokes are spared. It follows `sharpen`, and rows come about 4 `choke[1]` later. */
    uint32_t choke[2];
    /* For CMYK, 0 or from 0.05 to 0.95: the tint of cyan or magenta that its light ink matches when
     * solid. The light inks then take over the pale tones. */
    float light_inks;
    /* 0, or from 1 to 16: a limit like `ink_limit` that is applied just before the dots, whatever
     * made the inks. It does not count the underbase or the picture's spots. */
    float final_ink_limit;
    /* Channels of ink that follow a CMYK picture's own, before any alpha. Each keeps its plane. */
    uint32_t picture_spots;

    /* For a page of one plane, or NULL: the index to write for each of the `format.levels` colours
     * or levels, where a panel numbers them in another order. It is not copied. */
    const uint8_t *written_indices;
    /* With those, 2 to 256: how many indices the panel has. It sets the bits of packed output. */
    size_t written_levels;
} ht_pipeline_options;

/* Gray to one ink, two levels, byte output, ink limited to 2.8. The picture's size is yours to
 * set. */
#define ht_pipeline_options_init(options) ht_pipeline_options_init_sized(options, sizeof *(options))
HT_API void ht_pipeline_options_init_sized(ht_pipeline_options *options, size_t size);

/* The memory grows with the widths, and not with the heights. */
HT_API ht_status ht_pipeline_memory(const ht_pipeline_options *options, size_t *bytes);
HT_API ht_status ht_pipeline_create(const ht_pipeline_options *options, ht_pipeline **pipeline);

/* What the target holds, for ht_dense_target: a palette's indices are one plane. */
HT_API ht_format ht_pipeline_format(const ht_pipeline *pipeline);
HT_API size_t ht_pipeline_height(const ht_pipeline *pipeline);

/* Takes up to `*source_rows` of the picture's next rows, whose ink_stride leads from channel to
 * channel, and writes up to `*target_rows` of the page's. Each count is then set to what was done.
 *
 * It stops when the source is used up or the target is full. So while the target comes back full,
 * call again with the rows that were not taken, even if there are none. */
HT_API ht_status ht_pipeline_process(ht_pipeline *pipeline, const ht_source *source,
                                     size_t *source_rows, const ht_target *target,
                                     size_t *target_rows);

/* Returns to the top of the page. */
HT_API void ht_pipeline_reset(ht_pipeline *pipeline);
HT_API ht_tier ht_pipeline_tier(const ht_pipeline *pipeline);
HT_API void ht_pipeline_destroy(ht_pipeline *pipeline);

/* ---- Set-ups: a job that was compiled by `halftone-c setup` ---------------------------------- */

/* What a set-up says about its page. The pointers lead into the set-up's bytes. */
typedef struct ht_setup {
    double dpi[2];     /* across and down; 0 if it was made for no resolution */
    uint32_t has_size; /* 1 if it gives the page a width or a height */
    /* A letter for each plane, in printing order: c, m, y and k, or w for an underbase, l for a
     * light ink and s for a spot ink. It is empty for a palette. */
    const char *inks;
    const char *ink_names[HT_MAX_INKS]; /* for each of those, in UTF-8 */
    const uint8_t *palette;             /* the 8-bit sRGB of each written index, [][3]; or NULL */
    union {
        void *pointers[160];
        uint64_t alignment;
    } reserved; /* holds the parts of the options that they only point to */
} ht_setup;

/* Fills a pipeline's options from a set-up's bytes. It allocates nothing and copies no table, so
 * the bytes can stay in flash. They must start at a multiple of 4, and `size` may reach past their
 * end. Both they and `setup` must last, unmoved, as long as the pipeline.
 *
 * First start the options with their init function, and set `picture`. That is kept, as are
 * `format.packed`, `tier` and the memory. The picture is fitted to the page as by `render`. Any
 * `format.width` or `height` of yours replaces the set-up's size. With a `placement.width` of
 * yours, all three are kept instead. All else is replaced. An error leaves the options alone. */
HT_API ht_status ht_setup_load(const void *bytes, size_t size, ht_setup *setup,
                               ht_pipeline_options *options);

/* ---- Options as the Python package works them out ------------------------------------------- */

#define HT_MAX_DOT_GAIN 45 /* percent, either way */

/* Fills a curve for `ink_curves`, for a printer on which 50% prints as 50% plus `percent`. With
 * 65536 points it is the one that Python's ToneCurve.from_dot_gain gives a diffuser. */
HT_API ht_status ht_undo_dot_gain(double percent, uint16_t *values, uint32_t points);

/* Fills `level_coverages` from 2 to 256 shares of full coverage, which must rise from 0 to 1. */
HT_API ht_status ht_level_coverages(const double *shares, uint32_t levels, uint16_t *coverages);

/* Fills `level_coverages` for a pipeline in linear light whose levels will be shown as evenly
 * spaced sRGB values. */
HT_API ht_status ht_srgb_level_coverages(uint32_t levels, uint16_t *coverages);

/* The `edge_noise` that suits the options' kernel, hysteresis and seed, on a page of `inks`. */
HT_API uint32_t ht_usual_edge_noise(const ht_diffuser_options *options, uint32_t inks);

/* ---- The circular dot-overlap printer model ------------------------------------------------- */

/* The inked share of a cell for each pattern of its 3x3 neighbourhood, in which the dot at
 * (dy, dx) is bit 3 * (dy + 1) + (dx + 1). `rho`, from 1 to sqrt(2), is the dot's radius over
 * that of the smallest disc that covers a cell. */
HT_API ht_status ht_overlap_table(float rho, float table[512]);

/* The simulated print of one ink. `dots` has a byte for each pixel, 0 for paper; `printed` gets
 * each cell's inked share. Strides are in items. Beyond the edges lies paper, unless `wrap`. */
HT_API ht_status ht_overlap_simulate(float rho, const uint8_t *dots, size_t dots_stride,
                                     float *printed, size_t printed_stride, size_t height,
                                     size_t width, int wrap, ht_tier tier);

#ifdef __cplusplus
}
#endif

#endif
