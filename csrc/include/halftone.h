/* libhalftone: continuous tone in, dots out.
 *
 * Create an object once, then push rows through it in bands of any height. The bits that come
 * out are the same for every band height and on every CPU.
 *
 * Input is ink coverage: 0 is bare paper, and 255 or 65535 is solid. Output is 1 for a dot, or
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

#if defined(HT_EXPORT) && defined(__GNUC__)
#define HT_API __attribute__((visibility("default")))
#else
#define HT_API
#endif

#define HT_VERSION "0.1.0"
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
    HT_ERROR_ARGUMENT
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
    HT_TIER_NEON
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
    uint32_t depth; /* 8, or 16 in the machine's byte order */
} ht_source;

/* Dots to write; they must not overlap the source. Packed output has no use for pixel_stride. */
typedef struct ht_target {
    uint8_t *data;
    ptrdiff_t row_stride, pixel_stride, ink_stride;
} ht_target;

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

#ifdef __cplusplus
}
#endif

#endif
