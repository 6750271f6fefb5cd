# cython: boundscheck=False
"""The kernels that work in CIELAB."""

from libc.stdint cimport int32_t

from halftone_c._native.core cimport current_tier
from halftone_c.libhalftone cimport ht_tier


cdef extern from "color/bilateral.h" nogil:
    ctypedef struct ht_bilateral_row:
        const float *lab[3]
        const float *sharpness
        float *filtered[3]
        size_t width
        const int32_t *offsets
        const float *weights
        size_t count

    void ht_bilateral_filter(const ht_bilateral_row *, ht_tier)


cdef extern from "color/delta_e.h" nogil:
    ctypedef struct ht_colour_pair:
        const float *planes[2][3]
        float to_ratios[3][3]

    void ht_delta_e_squared(const ht_colour_pair *, float *result, size_t count, ht_tier)


def squared_delta_e(const float[:, :, :] first, const float[:, :, :] second,
                    const double[:, :] to_ratios, float[:, ::1] result):
    """Rows must be dense, though the arrays may be windows of larger ones."""
    cdef ht_colour_pair pair
    cdef ht_tier tier = current_tier()
    cdef Py_ssize_t y, plane, n
    with nogil:
        for plane in range(3):
            for n in range(3):
                pair.to_ratios[n][plane] = <float>to_ratios[n, plane]
        for y in range(result.shape[0]):
            for plane in range(3):
                pair.planes[0][plane] = &first[plane, y, 0]
                pair.planes[1][plane] = &second[plane, y, 0]
            ht_delta_e_squared(&pair, &result[y, 0], result.shape[1], tier)


def filter_row(const float[:, :, ::1] padded, const float[:, ::1] sharpness,
               float[:, :, ::1] filtered, const int32_t[::1] offsets, const float[::1] weights,
               Py_ssize_t y):
    """Row `y` of the bilateral filter. `padded` has an equal margin on every side."""
    cdef ht_bilateral_row row
    cdef ht_tier tier = current_tier()
    cdef Py_ssize_t plane, margin = (padded.shape[1] - filtered.shape[1]) // 2
    for plane in range(3):
        row.lab[plane] = &padded[plane, y + margin, margin]
        row.filtered[plane] = &filtered[plane, y, 0]
    row.sharpness, row.width = &sharpness[y, 0], filtered.shape[2]
    row.offsets, row.weights, row.count = &offsets[0], &weights[0], offsets.shape[0]
    with nogil:
        ht_bilateral_filter(&row, tier)
