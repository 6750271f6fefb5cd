# cython: boundscheck=False
"""The kernels of mask design. Callers make the arrays; the C headers give their layout."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from halftone_c._native.core cimport current_tier


cdef extern from "design/pick.h" nogil:
    ctypedef struct ht_pick_rules:
        uint32_t apart_y, apart_x, window_y, window_x, least_holes, longest_run

    size_t ht_pick_dots(uint8_t *pattern, uint32_t height, uint32_t width,
                        const uint32_t *candidates, size_t count, size_t wanted,
                        const ht_pick_rules *rules)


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


cdef class Field:
    """`start`, plus `sign` times the pattern convolved with the footprint.

    Dots go to its lowest cells, but never to those in `taken`.
    """

    cdef ht_field field
    cdef int32_t[:, ::1] values, footprint
    cdef int64_t[::1] tree

    def __init__(self, footprint, const uint8_t[:, ::1] pattern, int sign, taken, start):
        height, width = taken.shape
        rows, pitch = whole_blocks(height), whole_blocks(width)
        if pitch % 128 == 0:  # such rows would all compete for the same few cache lines
            pitch += 2 * HT_FIELD_BLOCK
        self.values = values = np.full((rows, pitch), HT_FIELD_TAKEN, np.int32)
        np.multiply(taken, np.int32(HT_FIELD_TAKEN), out=values[:height, :width])
        values[:height, :width] += start
        down, across = footprint.shape
        self.footprint = padded = np.zeros((down, whole_blocks(across)), np.int32)
        padded[:, :across] = footprint
        self.tree = np.empty(2 * values.size // (HT_FIELD_BLOCK * HT_FIELD_BLOCK), np.int64)
        self.field = ht_field(
            tier=current_tier(), height=height, width=width, rows=rows, pitch=pitch,
            values=&self.values[0, 0], tree=&self.tree[0], footprint=&self.footprint[0, 0],
            footprint_height=down, footprint_width=across, footprint_pitch=padded.shape[1],
        )
        with nogil:
            ht_field_start(&self.field, &pattern[0, 0], sign)

    def place(self, uint32_t[::1] cells):
        with nogil:
            ht_field_place(&self.field, &cells[0], cells.shape[0])

    def relax(self, uint32_t[::1] cells):
        cdef size_t moved
        with nogil:
            moved = ht_field_relax(&self.field, &cells[0], cells.shape[0])
        return moved
