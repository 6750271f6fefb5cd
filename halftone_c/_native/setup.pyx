"""A set-up's method: from C's options to the values of records, and back through C's reader."""

from libc.stdint cimport uint16_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport check
from halftone_c._native.diffusion cimport DiffuserOptions
from halftone_c._native.screen cimport ScreenOptions


cdef object bytes_at(const void *data, size_t size):
    return (<const char *>data)[:size] if data else None


cdef dict screen_fields(c.ht_screen_options *screen, size_t levels):
    cells = <size_t>screen.mask_planes * screen.mask_height * screen.mask_width
    return {
        "is_screen": True,
        "mask_width": screen.mask_width,
        "mask_height": screen.mask_height,
        "mask_planes": screen.mask_planes,
        "thresholds": bytes_at(screen.thresholds, cells * sizeof(uint16_t)),
        "origin_row": screen.origin_row or None,
        "origin_column": screen.origin_column or None,
        "level_coverages": bytes_at(screen.level_coverages, levels * sizeof(uint16_t)),
    }


cdef dict diffuser_fields(c.ht_diffuser_options *diffuser, size_t inks, size_t levels):
    cdef size_t tap = sizeof(c.ht_ink_tap), matrix = inks * inks * sizeof(float)
    curves = [
        memoryview(bytes_at(curve.values, curve.points * sizeof(uint16_t))).cast("H")
        for curve in diffuser.curves[:inks]
        if curve.values
    ]
    return {
        "kernel": None if diffuser.error_taps else diffuser.kernel.name.decode(),
        "error_taps": bytes_at(diffuser.error_taps, diffuser.error_tap_count * tap),
        "feedback_taps": bytes_at(diffuser.feedback_taps, diffuser.feedback_tap_count * tap),
        "hysteresis_matrix": bytes_at(diffuser.hysteresis_matrix, matrix),
        "interference_matrix": bytes_at(diffuser.interference_matrix, matrix),
        "serpentine": diffuser.serpentine,
        "edge_noise": diffuser.edge_noise or None,
        "seed": diffuser.seed or None,
        "independent_inks": diffuser.independent_inks or None,
        "rho": bytes_at(diffuser.rho, inks * sizeof(float)),
        "curves": curves,
        "level_coverages": bytes_at(diffuser.level_coverages, levels * sizeof(uint16_t)),
        "palette": bytes_at(diffuser.palette, levels * inks * sizeof(uint16_t)),
        "keep_grays": diffuser.keep_grays or None,
        "cache_choices": diffuser.cache_choices or None,
    }


def fields_of(method):
    """The value of each of the method's records, or None where it has the default."""
    if isinstance(method, ScreenOptions):
        fields = screen_fields(&(<ScreenOptions>method).options, method.levels)
    else:
        fields = diffuser_fields(&(<DiffuserOptions?>method).options, method.inks, method.levels)
    return {"inks": method.inks, "levels": method.levels, **fields}


cdef class Loaded:
    """Keeps alive what a loaded method points to."""

    cdef c.ht_setup setup
    cdef bytes data


def load_method(bytes data not None, channels):
    """The method for pictures of so many channels; None if the set-up takes none such.

    C checks the whole set-up on the way, as it would for a driver.
    """
    cdef Loaded loaded = Loaded()
    loaded.data = data
    cdef c.ht_pipeline_options options
    c.ht_pipeline_options_init(&options)
    options.picture = c.ht_picture(1, 1, channels, 0)
    options.format.width = 1
    status = c.ht_setup_load(<const char *>data, len(data), &loaded.setup, &options)
    if status == c.HT_ERROR_SETUP_PICTURE:
        return None
    check(status)
    cdef c.ht_pipeline *trial
    check(c.ht_pipeline_create(&options, &trial))
    c.ht_pipeline_destroy(trial)

    cdef ScreenOptions screen
    cdef DiffuserOptions diffuser
    inks, levels = options.format.inks, options.format.levels
    if options.screen:
        screen = ScreenOptions.__new__(ScreenOptions)
        screen.options, screen.kept = options.screen[0], loaded
        screen.inks, screen.levels = inks, levels
        return screen
    diffuser = DiffuserOptions.__new__(DiffuserOptions)
    diffuser.options, diffuser.kept = options.diffuser[0], loaded
    diffuser.inks, diffuser.levels = inks, levels
    return diffuser
