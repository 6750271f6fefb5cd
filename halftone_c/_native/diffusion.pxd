from halftone_c.libhalftone cimport ht_curve, ht_diffuser_options


cdef class DiffuserOptions:
    cdef ht_diffuser_options options
    cdef ht_curve curves[16]
    cdef object kept
    cdef readonly int inks, levels
