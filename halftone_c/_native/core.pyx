"""What every binding shares: statuses as exceptions, the tier, and arrays as C rows."""

import os

cimport cython
from cpython.buffer cimport PyBUF_STRIDED, PyBUF_STRIDED_RO, PyBuffer_Release, PyObject_GetBuffer

from halftone_c cimport libhalftone as c


cdef extern from "doubles.h" nogil:
    ht_status ht_round_doubles(ht_tier tier, uint16_t *run, const double *shares, size_t count)


cdef int check(ht_status status) except -1:
    if status == c.HT_OK:
        return 0
    message = c.ht_status_message(status).decode()
    if status == c.HT_ERROR_TIER:
        message = f"HALFTONE_CPU is {os.getenv('HALFTONE_CPU')!r}: use scalar, sse2, avx2 or neon"
    if status == c.HT_ERROR_NO_MEMORY:
        raise MemoryError(message)
    raise ValueError(message)


cdef const uint16_t *coverages_of(const uint16_t[::1] values, int levels) except? NULL:
    if values is None:
        return NULL
    if len(values) != levels:
        raise ValueError(f"expected {levels} coverages, got {len(values)}")
    return &values[0]


cdef ht_curve curve_of(const uint16_t[::1] values) except *:
    return ht_curve(NULL, 0) if values is None else ht_curve(&values[0], len(values))


cdef ht_tier current_tier() except *:
    cdef ht_tier tier
    check(c.ht_tier_resolve(c.HT_TIER_AUTO, &tier))
    return tier


def tier_name():
    return c.ht_tier_name(current_tier()).decode()


def version():
    return c.ht_version().decode()


@cython.boundscheck(False)
def round_doubles(const double[::1] shares, uint16_t[::1] samples):
    """Shares from 0 to 1 as 16-bit samples."""
    cdef ht_tier tier = current_tier()
    cdef size_t count = min(len(shares), len(samples))
    cdef ht_status status = c.HT_OK
    if count:
        with nogil:
            status = ht_round_doubles(tier, &samples[0], &shares[0], count)
    check(status)


cdef class Band:
    """Holds coverage (rows, width, inks) and dots (rows, row bytes, inks) while C works."""

    def __cinit__(self, coverage, dots):
        PyObject_GetBuffer(coverage, &self.coverage, PyBUF_STRIDED_RO)
        PyObject_GetBuffer(dots, &self.dots, PyBUF_STRIDED)
        if self.coverage.ndim != 3 or self.dots.ndim != 3:
            raise ValueError("coverage and dots must have three axes")
        self.rows, self.width = self.coverage.shape[0], self.coverage.shape[1]
        self.source, self.target = source_of(&self.coverage), target_of(&self.dots)

    def __dealloc__(self):
        PyBuffer_Release(&self.coverage)
        PyBuffer_Release(&self.dots)

    cdef int check_fits(self, ht_format format, int planes) except -1:
        if (
            self.width != format.width
            or self.coverage.shape[2] != format.inks
            or self.dots.shape[0] != self.coverage.shape[0]
            or <size_t>self.dots.shape[1] != c.ht_row_bytes(&format)
            or self.dots.shape[2] != planes
            or (format.packed and self.dots.shape[1] > 1 and self.dots.strides[1] != 1)
        ):
            raise ValueError("coverage and dots do not fit the kernel's format")
        return 0
