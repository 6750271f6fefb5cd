from halftone_c.libhalftone cimport ht_screen_options


cdef class ScreenOptions:
    cdef ht_screen_options options
    cdef object kept
    cdef readonly int inks, levels
