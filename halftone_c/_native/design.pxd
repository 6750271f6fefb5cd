from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from halftone_c.libhalftone cimport ht_tier


cdef extern from "design/field.h" nogil:
    int HT_FIELD_BLOCK, HT_FIELD_TAKEN

    ctypedef struct ht_field:
        ht_tier tier
        uint32_t height, width, rows, pitch
        int32_t *values
        int64_t *tree
        const int32_t *footprint
        uint32_t footprint_height, footprint_width, footprint_pitch

    void ht_field_start(ht_field *field, const uint8_t *pattern, int sign)
    void ht_field_retake(ht_field *field, const uint8_t *taken)
    void ht_field_follow(const ht_field *field, uint8_t *last, const uint8_t *pattern)
    void ht_field_place(ht_field *field, uint32_t *cells, size_t count)
    size_t ht_field_relax(ht_field *field, uint32_t *cells, size_t count)


cdef inline Py_ssize_t whole_blocks(Py_ssize_t count) noexcept:
    return (count + HT_FIELD_BLOCK - 1) // HT_FIELD_BLOCK * HT_FIELD_BLOCK
