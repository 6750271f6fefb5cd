# cython: boundscheck=False
"""The kernels of mask design. Callers make the arrays; the C headers give their layout."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from halftone_c._native.core cimport current_tier
from halftone_c.libhalftone cimport ht_tier


cdef extern from "design/pick.h" nogil:
    ctypedef struct ht_pick_rules:
        uint32_t apart_y, apart_x, window_y, window_x, least_holes, longest_run

    int HT_PLACE_BITS

    size_t ht_key_holes(const uint8_t *pattern, const float *errors, const uint32_t *places,
                        size_t cells, int64_t *keys)
    size_t ht_pick_dots(uint8_t *pattern, uint32_t height, uint32_t width,
                        const uint32_t *candidates, size_t count, size_t wanted,
                        const ht_pick_rules *rules)


cdef extern from "design/overlays.h" nogil:
    int HT_OVERLAYS

    ctypedef struct ht_overlays:
        const int32_t *absorbed[3][3]
        float scale
        float paper[3]
        float means[7][3]

    double ht_overlay_difference(ht_overlays, size_t height, size_t width, size_t pitch, ht_tier)


cdef extern from "design/separable.h" nogil:
    ctypedef struct ht_taps:
        const float *weights
        size_t count, apart

    void ht_filter_run(float *to, const float *source, size_t count, ht_taps, ht_tier)


def filter_separably(const float[:, ::1] padded, const float[::1] down, const float[::1] across):
    """The part of the correlation for which no tap lies outside `padded`."""
    cdef size_t pitch = padded.shape[1], height = padded.shape[0] - down.shape[0] + 1
    cdef size_t width = pitch - across.shape[0] + 1, y
    cdef ht_tier tier = current_tier()
    result = np.empty((height, width), np.float32)
    cdef float[:, ::1] rows = result, columns = np.empty((height, pitch), np.float32)
    with nogil:
        ht_filter_run(&columns[0, 0], &padded[0, 0], height * pitch,
                      ht_taps(&down[0], down.shape[0], pitch), tier)
        for y in range(height):
            ht_filter_run(&rows[y, 0], &columns[y, 0], width,
                          ht_taps(&across[0], across.shape[0], 1), tier)
    return result


def holes_by_error(const uint8_t[:, ::1] pattern, const float[:, ::1] errors,
                   const uint32_t[::1] shuffle, const uint32_t[::1] places):
    """From the highest error down, and then in the order of `shuffle`, which `places` inverts."""
    cdef size_t count, n
    keys = np.empty(places.shape[0] + 1, np.int64)
    cdef int64_t[::1] each_key = keys
    with nogil:
        count = ht_key_holes(&pattern[0, 0], &errors[0, 0], &places[0], places.shape[0],
                             &each_key[0])
    keys[:count].sort()
    holes = np.empty(count, np.uint32)
    cdef uint32_t[::1] each_hole = holes
    for n in range(count):
        each_hole[n] = shuffle[each_key[n] & ((1 << HT_PLACE_BITS) - 1)]
    return holes


def pick_dots(uint8_t[:, ::1] pattern, const uint32_t[::1] candidates, size_t wanted, *,
              apart=(0, 0), window=(0, 0), least_holes=0, longest_run=2**31):
    """Turns up to `wanted` holes into dots, and returns how many. A rule left out is off."""
    cdef size_t picked
    cdef ht_pick_rules rules = ht_pick_rules(
        apart[0], apart[1], window[0], window[1], least_holes, longest_run
    )
    with nogil:
        picked = ht_pick_dots(&pattern[0, 0], pattern.shape[0], pattern.shape[1], &candidates[0],
                              candidates.shape[0], wanted, &rules)
    return picked


cdef Py_ssize_t row_pitch(Py_ssize_t width) noexcept:
    """Rows of a multiple of 128 cells would all compete for the same few cache lines."""
    cdef Py_ssize_t pitch = whole_blocks(width)
    return pitch if pitch % 128 else pitch + 2 * HT_FIELD_BLOCK


cdef padded_rows(footprint):
    down, across = footprint.shape
    padded = np.zeros((down, whole_blocks(across)), np.int32)
    padded[:, :across] = footprint
    return padded


cdef class Field:
    """`start`, plus `sign` times the pattern convolved with the footprint.

    Dots go to its lowest cells, but never to those in `taken`.
    """

    cdef ht_field field
    cdef int32_t[:, ::1] values, footprint
    cdef int64_t[::1] tree

    def __init__(self, footprint, const uint8_t[:, ::1] pattern, int sign, taken, start):
        height, width = taken.shape
        rows, pitch = whole_blocks(height), row_pitch(width)
        self.values = values = np.full((rows, pitch), HT_FIELD_TAKEN, np.int32)
        np.multiply(taken, np.int32(HT_FIELD_TAKEN), out=values[:height, :width])
        values[:height, :width] += start
        down, across = footprint.shape
        self.footprint = padded = padded_rows(footprint)
        self.tree = np.empty(2 * values.size // (HT_FIELD_BLOCK * HT_FIELD_BLOCK), np.int64)
        self.field = ht_field(
            tier=current_tier(), height=height, width=width, rows=rows, pitch=pitch,
            values=&self.values[0, 0], tree=&self.tree[0], footprint=&self.footprint[0, 0],
            footprint_height=down, footprint_width=across, footprint_pitch=padded.shape[1],
        )
        with nogil:
            ht_field_start(&self.field, &pattern[0, 0], sign)

    def retake(self, const uint8_t[:, ::1] taken):
        with nogil:
            ht_field_retake(&self.field, &taken[0, 0])

    def place(self, uint32_t[::1] cells):
        with nogil:
            ht_field_place(&self.field, &cells[0], cells.shape[0])

    def relax(self, uint32_t[::1] cells):
        cdef size_t moved
        with nogil:
            moved = ht_field_relax(&self.field, &cells[0], cells.shape[0])
        return moved


cdef class Convolution:
    """A pattern convolved with a footprint of integers, kept up to date as the pattern changes.

    The pattern starts as all dots if `full`, and else as none.
    """

    cdef ht_field field
    cdef int32_t[:, ::1] padded_values, footprint
    cdef uint8_t[:, ::1] last
    cdef readonly object values

    def __init__(self, footprint, shape, bint full):
        height, width = shape
        down, across = footprint.shape
        self.footprint = padded = padded_rows(footprint)
        self.last = np.full(shape, full, np.uint8)
        pitch = row_pitch(width)
        self.padded_values = values = np.full((height, pitch), full * padded.sum(), np.int32)
        self.values = values[:, :width]
        self.field = ht_field(
            tier=current_tier(), height=height, width=width, rows=height, pitch=pitch,
            values=&self.padded_values[0, 0], tree=NULL, footprint=&self.footprint[0, 0],
            footprint_height=down, footprint_width=across, footprint_pitch=padded.shape[1],
        )

    def follow(self, const uint8_t[:, ::1] pattern):
        with nogil:
            ht_field_follow(&self.field, &self.last[0, 0], &pattern[0, 0])


def overlay_difference(absorbed, float scale, const double[:] paper, const double[:, :] means):
    """`absorbed` holds a Convolution for each ink and each of X, Y and Z, all of one shape."""
    cdef ht_overlays overlays
    cdef Convolution each
    cdef double difference
    cdef Py_ssize_t ink, n, overlay
    overlays.scale = scale
    for n in range(3):
        overlays.paper[n] = <float>paper[n]
        for overlay in range(HT_OVERLAYS):
            overlays.means[overlay][n] = <float>means[overlay, n]
        for ink in range(3):
            each = absorbed[ink][n]
            overlays.absorbed[ink][n] = each.field.values
    with nogil:
        difference = ht_overlay_difference(
            overlays, each.field.height, each.field.width, each.field.pitch, each.field.tier
        )
    return difference
