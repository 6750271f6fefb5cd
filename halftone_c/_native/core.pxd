from libc.stdint cimport uint16_t

from halftone_c.libhalftone cimport ht_curve, ht_format, ht_source, ht_status, ht_target, ht_tier


cdef int check(ht_status status) except -1
cdef ht_curve curve_of(const uint16_t[::1] values) except *
cdef const uint16_t *coverages_of(const uint16_t[::1] values, int levels) except? NULL
cdef ht_tier current_tier() except *


cdef inline ht_source source_of(Py_buffer *rows) noexcept:
    cdef Py_ssize_t *step = rows.strides
    return ht_source(rows.buf, step[0], step[1], step[2], 8 * rows.itemsize)


cdef inline ht_target target_of(Py_buffer *rows) noexcept:
    cdef Py_ssize_t *step = rows.strides
    return ht_target(<unsigned char *>rows.buf, step[0], step[1], step[2])


cdef class Band:
    cdef Py_buffer coverage, dots
    cdef ht_source source
    cdef ht_target target
    cdef size_t rows, width
    cdef int check_fits(self, ht_format format, int planes) except -1
