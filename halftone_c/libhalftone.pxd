# halftone.h for Cython: `from halftone_c cimport libhalftone`. The header explains each name.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef extern from "halftone.h" nogil:
    ctypedef enum ht_status:
        HT_OK
        HT_ERROR_NO_MEMORY
        HT_ERROR_TIER
        HT_ERROR_SAMPLE
        HT_ERROR_COVERAGES
        HT_ERROR_RULING
        HT_ERROR_SETUP_DAMAGED
        HT_ERROR_SETUP_VERSION
        HT_ERROR_SETUP_ADDRESS
        HT_ERROR_SETUP_PICTURE

    const char *ht_status_message(ht_status status)
    const char *ht_version()

    ctypedef enum ht_tier:
        HT_TIER_AUTO
        HT_TIER_SCALAR
        HT_TIER_SSE2
        HT_TIER_AVX2
        HT_TIER_NEON

    ht_status ht_tier_resolve(ht_tier wanted, ht_tier *tier)
    const char *ht_tier_name(ht_tier tier)

    ctypedef struct ht_format:
        size_t width
        uint32_t inks, levels, packed

    ctypedef struct ht_source:
        const void *data
        ptrdiff_t row_stride, pixel_stride, ink_stride
        uint32_t depth

    ctypedef struct ht_target:
        uint8_t *data
        ptrdiff_t row_stride, pixel_stride, ink_stride

    ctypedef struct ht_curve:
        const uint16_t *values
        uint32_t points

    size_t ht_row_bytes(const ht_format *format)
    ht_source ht_dense_source(const ht_format *format, const void *data, uint32_t depth)
    ht_target ht_dense_target(const ht_format *format, uint8_t *data)

    ctypedef struct ht_screen

    ctypedef struct ht_screen_options:
        ht_format format
        ht_tier tier
        const uint16_t *thresholds
        uint32_t mask_width, mask_height, mask_planes
        int64_t origin_row, origin_column
        void *memory
        size_t memory_size
        const uint16_t *level_coverages

    void ht_screen_options_init(ht_screen_options *options)
    ht_status ht_thresholds_from_ranks(const uint32_t *ranks, size_t cells, uint16_t *thresholds)
    void ht_ink_shift(uint32_t ink, uint32_t mask_height, uint32_t mask_width,
                      uint32_t *row, uint32_t *column)
    ht_status ht_screen_memory(const ht_screen_options *options, size_t *bytes)
    ht_status ht_screen_create(const ht_screen_options *options, ht_screen **screen)
    ht_status ht_screen_process(ht_screen *screen, const ht_source *source,
                                const ht_target *target, size_t rows)
    ht_status ht_screen_block(const ht_screen *screen, const ht_source *source,
                              const ht_target *target, size_t rows, size_t width,
                              int64_t row, int64_t column)
    void ht_screen_reset(ht_screen *screen)
    ht_tier ht_screen_tier(const ht_screen *screen)
    void ht_screen_destroy(ht_screen *screen)

    ctypedef struct ht_tap:
        int32_t dx, dy
        float weight

    ctypedef struct ht_ink_tap:
        uint32_t to
        uint32_t source "from"
        ht_tap tap

    ctypedef enum ht_variation:
        HT_FIXED_WEIGHTS
        HT_ULICHNEY
        HT_OSTROMOUKHOV
        HT_ZHOU_FANG
        HT_BALANCED
        HT_NO_STRIPES
        HT_FINE

    ctypedef struct ht_kernel:
        const char *name
        const ht_tap *taps
        size_t tap_count
        ht_variation variation

    const ht_kernel *ht_kernel_at(size_t index)
    const ht_kernel *ht_kernel_named(const char *name)

    ctypedef struct ht_diffuser

    ctypedef struct ht_diffuser_options:
        ht_format format
        ht_tier tier
        const ht_kernel *kernel
        uint32_t serpentine
        float hysteresis, interference
        const ht_ink_tap *error_taps
        size_t error_tap_count
        const float *hysteresis_matrix
        const float *interference_matrix
        const ht_ink_tap *feedback_taps
        size_t feedback_tap_count
        uint32_t edge_noise
        uint64_t seed
        uint32_t first_ink
        const float *rho
        const uint16_t *palette
        void *memory
        size_t memory_size
        const ht_curve *curves
        const uint16_t *level_coverages
        uint32_t keep_grays, cache_choices, page_inks, independent_inks

    void ht_diffuser_options_init(ht_diffuser_options *options)
    ht_status ht_diffuser_memory(const ht_diffuser_options *options, size_t *bytes)
    ht_status ht_diffuser_create(const ht_diffuser_options *options, ht_diffuser **diffuser)
    ht_status ht_diffuser_process(ht_diffuser *diffuser, const ht_source *source,
                                  const ht_target *target, size_t rows)
    void ht_diffuser_reset(ht_diffuser *diffuser)
    ht_tier ht_diffuser_tier(const ht_diffuser *diffuser)
    void ht_diffuser_destroy(ht_diffuser *diffuser)

    ctypedef struct ht_picture:
        size_t width, height
        uint32_t channels, alpha

    ctypedef struct ht_placement:
        int32_t left, top
        size_t width, height

    ctypedef enum ht_resample:
        HT_RESAMPLE_AUTO
        HT_RESAMPLE_SMOOTH
        HT_RESAMPLE_CRISP

    ctypedef struct ht_table:
        const uint16_t *values
        uint32_t points

    ctypedef struct ht_exact_color:
        uint16_t rgb[3]
        uint16_t result[3]

    ctypedef struct ht_pipeline

    ctypedef struct ht_pipeline_options:
        ht_format format
        size_t height
        ht_tier tier
        ht_picture picture
        ht_table to_srgb
        uint32_t invert
        ht_curve curve
        uint32_t linear
        ht_curve decoding
        float black_start, ink_limit
        ht_table separation
        ht_curve grays[4]
        const ht_exact_color *exact_colors
        size_t exact_color_count
        uint32_t text_black
        ht_placement placement
        uint32_t resample
        ht_curve ink_curves[4]
        const ht_diffuser_options *diffuser
        const ht_screen_options *screen
        uint32_t coverage_only
        ht_table mixtures
        void *memory
        size_t memory_size
        float contrast, saturation, sharpen
        uint32_t mirror
        size_t palette_grays
        const ht_table *spot_tables
        const ht_curve *all_ink_curves
        uint32_t black_spot, paper, underbase
        uint32_t choke[2]
        float light_inks, final_ink_limit
        uint32_t picture_spots
        const uint8_t *written_indices
        size_t written_levels

    enum: HT_GRAYS_FOR_SMOOTHING
    enum: HT_MAX_CHOKE
    enum: HT_MAX_INKS

    void ht_pipeline_options_init(ht_pipeline_options *options)
    ht_status ht_pipeline_memory(const ht_pipeline_options *options, size_t *bytes)
    ht_status ht_pipeline_create(const ht_pipeline_options *options, ht_pipeline **pipeline)
    ht_format ht_pipeline_format(const ht_pipeline *pipeline)
    size_t ht_pipeline_height(const ht_pipeline *pipeline)
    ht_status ht_pipeline_process(ht_pipeline *pipeline, const ht_source *source,
                                  size_t *source_rows, const ht_target *target,
                                  size_t *target_rows)
    void ht_pipeline_reset(ht_pipeline *pipeline)
    ht_tier ht_pipeline_tier(const ht_pipeline *pipeline)
    void ht_pipeline_destroy(ht_pipeline *pipeline)

    ctypedef struct ht_setup:
        double dpi[2]
        uint32_t has_size
        const char *inks
        const char *ink_names[16]
        const uint8_t *palette

    ht_status ht_setup_load(
        const void *bytes, size_t size, ht_setup *setup, ht_pipeline_options *options
    )

    ht_status ht_overlap_table(float rho, float *table)
    ht_status ht_overlap_simulate(float rho, const uint8_t *dots, size_t dots_stride,
                                  float *printed, size_t printed_stride, size_t height,
                                  size_t width, int wrap, ht_tier tier)

    ctypedef struct ht_mask:
        const uint16_t *thresholds
        uint32_t width, height, planes

    ht_mask ht_mask_bayer()
    ht_mask ht_mask_blue_noise()
    ht_mask ht_mask_green_noise(uint32_t inks)
    ht_mask ht_mask_jointly_blue(uint32_t inks)
    ht_mask ht_mask_named(const char *name, uint32_t inks)
    void ht_screen_options_use(ht_screen_options *options, ht_mask mask)

    ctypedef enum ht_dot_shape:
        HT_DOT_ROUND
        HT_DOT_ELLIPTICAL
        HT_DOT_SQUARE
        HT_DOT_LINE
        HT_DOT_DIAMOND

    ctypedef struct ht_clustered_options:
        size_t size
        double dpi[2]
        double lpi, angle
        uint32_t inks, shape
        const double *angles
        size_t min_dot
        const uint32_t **ranks

    void ht_clustered_options_init(ht_clustered_options *options)
    void ht_clustered_options_init_sized(ht_clustered_options *options, size_t size)
    ht_status ht_clustered_memory(const ht_clustered_options *options, size_t *bytes)
    ht_status ht_clustered_mask(
        const ht_clustered_options *options, void *memory, size_t memory_size, ht_mask *mask
    )

    enum: HT_MAX_DOT_GAIN
    ht_status ht_undo_dot_gain(double percent, uint16_t *values, uint32_t points)
    ht_status ht_level_coverages(const double *shares, uint32_t levels, uint16_t *coverages)
    ht_status ht_srgb_level_coverages(uint32_t levels, uint16_t *coverages)
    uint32_t ht_usual_edge_noise(const ht_diffuser_options *options, uint32_t inks)
