from halftone_c.libhalftone cimport ht_diffuser_options


cdef class DiffuserOptions:
    cdef ht_diffuser_options options
    cdef object kept
    cdef readonly int inks, levels
