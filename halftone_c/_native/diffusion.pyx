from libc.stdint cimport uint16_t
from libc.stdlib cimport free, malloc

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport Band, check, coverages_of, curve_of


def presets():
    """Each preset's name, with its taps as (dx, dy, weight); None unless taps define it."""
    cdef const c.ht_kernel *kernel
    found = {}
    while kernel := c.ht_kernel_at(len(found)):
        taps = [(tap.dx, tap.dy, tap.weight) for tap in kernel.taps[:kernel.tap_count]]
        found[kernel.name.decode()] = None if kernel.variation else taps
    return found


cdef class Taps:
    cdef c.ht_ink_tap *taps
    cdef size_t count

    def __cinit__(self, list taps):
        self.count = len(taps)
        # One spare, since malloc(0) may give NULL.
        self.taps = <c.ht_ink_tap *>malloc((self.count + 1) * sizeof(c.ht_ink_tap))
        if not self.taps:
            raise MemoryError
        for n, (to, source, dx, dy, weight) in enumerate(taps):
            self.taps[n] = c.ht_ink_tap(to, source, c.ht_tap(dx, dy, weight))

    def __dealloc__(self):
        free(self.taps)


cdef const float *floats(const float[::1] values, Py_ssize_t count) except? NULL:
    if values is None:
        return NULL
    if len(values) != count:
        raise ValueError(f"expected {count} values, got {len(values)}")
    return &values[0]


cdef class DiffuserOptions:
    def __init__(
        self, inks, levels, kernel, bint serpentine, *, feedback=None,
        const float[::1] hysteresis=None, const float[::1] interference=None,
        bint edge_noise=False, seed=0, first_ink=0, const float[::1] rho=None,
        const uint16_t[::1] palette=None, curves=(), const uint16_t[::1] coverages=None,
        bint keep_grays=False, cache_choices=0, page_inks=0, bint independent_inks=False,
    ):
        cdef c.ht_diffuser_options *options = &self.options
        cdef Taps error_taps = None, feedback_taps = None
        c.ht_diffuser_options_init(options)
        self.inks, self.levels = inks, levels
        if isinstance(kernel, str):
            options.kernel = c.ht_kernel_named(kernel.encode())
        else:
            error_taps = Taps(kernel)
            options.error_taps, options.error_tap_count = error_taps.taps, error_taps.count
        if feedback is not None:
            feedback_taps = Taps(feedback)
            options.feedback_taps = feedback_taps.taps
            options.feedback_tap_count = feedback_taps.count
        options.serpentine = serpentine
        options.hysteresis_matrix = floats(hysteresis, inks * inks)
        options.interference_matrix = floats(interference, inks * inks)
        options.edge_noise, options.seed, options.first_ink = edge_noise, seed, first_ink
        options.rho = floats(rho, inks)
        if palette is not None:
            if len(palette) != levels * inks:
                raise ValueError(f"expected {levels * inks} values, got {len(palette)}")
            options.palette = &palette[0]
        for ink, values in zip(range(16), curves):  # HT_MAX_INKS; C refuses more
            self.curves[ink] = curve_of(values)
        options.curves = self.curves
        options.level_coverages, options.keep_grays = coverages_of(coverages, levels), keep_grays
        options.cache_choices, options.page_inks = cache_choices, page_inks
        options.independent_inks = independent_inks
        # The options point into these, which must live as long.
        self.kept = (
            error_taps, feedback_taps, hysteresis, interference, rho, palette, curves, coverages
        )


cdef class Engine:
    cdef c.ht_diffuser *diffuser
    cdef c.ht_format format
    cdef int planes
    cdef DiffuserOptions given  # kept alive, since C does not copy its curves

    def __cinit__(self, DiffuserOptions given not None, width, bint packed):
        cdef c.ht_diffuser_options options = given.options
        options.format = self.format = c.ht_format(width, given.inks, given.levels, packed)
        self.given = given
        self.planes = 1 if options.palette else given.inks
        check(c.ht_diffuser_create(&options, &self.diffuser))

    def __dealloc__(self):
        c.ht_diffuser_destroy(self.diffuser)

    def process(self, coverage, dots):
        cdef Band band = Band(coverage, dots)
        cdef c.ht_status status
        band.check_fits(self.format, self.planes)
        with nogil:
            status = c.ht_diffuser_process(self.diffuser, &band.source, &band.target, band.rows)
        check(status)

    def reset(self):
        c.ht_diffuser_reset(self.diffuser)
