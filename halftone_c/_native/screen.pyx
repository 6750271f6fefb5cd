from libc.stdint cimport int64_t, uint16_t, uint32_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport Band, check, coverages_of


def ink_shift(uint32_t ink, uint32_t height, uint32_t width):
    cdef uint32_t row, column
    c.ht_ink_shift(ink, height, width, &row, &column)
    return row, column


cdef class ScreenOptions:
    def __init__(
        self, const uint16_t[:, :, ::1] thresholds not None, inks, levels, row=0, column=0,
        const uint16_t[::1] coverages=None,
    ):
        c.ht_screen_options_init(&self.options)
        self.inks, self.levels, self.kept = inks, levels, (thresholds, coverages)
        self.options.level_coverages = coverages_of(coverages, levels)
        self.options.thresholds = &thresholds[0, 0, 0]
        self.options.mask_planes = thresholds.shape[0]
        self.options.mask_height = thresholds.shape[1]
        self.options.mask_width = thresholds.shape[2]
        self.options.origin_row, self.options.origin_column = row, column


cdef class Screen:
    cdef c.ht_screen *screen
    cdef c.ht_format format

    def __cinit__(self, ScreenOptions given not None, bint packed):
        cdef c.ht_screen_options options = given.options
        options.format = self.format = c.ht_format(1, given.inks, given.levels, packed)
        check(c.ht_screen_create(&options, &self.screen))

    def __dealloc__(self):
        c.ht_screen_destroy(self.screen)

    def block(self, coverage, dots, int64_t row, int64_t column):
        cdef Band band = Band(coverage, dots)
        cdef c.ht_format format = self.format
        cdef c.ht_status status
        format.width = band.width
        band.check_fits(format, format.inks)
        with nogil:
            status = c.ht_screen_block(
                self.screen, &band.source, &band.target, band.rows, band.width, row, column
            )
        check(status)
