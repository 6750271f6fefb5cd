# cython: boundscheck=False
"""The kernels that model a printer. The C headers give the arrays' layouts."""

import numpy as np

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport check, current_tier


cdef extern from "printer/select.h" nogil:
    int HT_CANDIDATES, HT_GROUPS, HT_TONES, HT_MAX_COMPONENTS

    ctypedef struct ht_selector:
        c.ht_tier tier
        size_t width
        uint32_t cell_height, cell_width, components, seam, seed
        int random, carry
        const uint64_t *patterns
        const float *features
        const float *seam_components
        const float *flat_components
        const float *signs
        const float *gray_table
        const float *dot_areas
        float *errors
        float *owed
        uint8_t *dots
        size_t pitch

    void ht_select_row(const ht_selector *, const uint16_t *coverage, size_t y)


CANDIDATES, GROUPS, TONES, MAX_COMPONENTS = HT_CANDIDATES, HT_GROUPS, HT_TONES, HT_MAX_COMPONENTS


cdef const float *start_of(array) except NULL:
    cdef const float[::1] flat = np.reshape(array, -1, copy=False)
    return &flat[0]


def overlap_table(float rho):
    cdef float[::1] table = np.empty(512, np.float32)
    check(c.ht_overlap_table(rho, &table[0]))
    return table.base


def simulate(float rho, const uint8_t[:, ::1] dots, float[:, ::1] printed, bint wrap):
    cdef c.ht_status status
    cdef size_t height = dots.shape[0], width = dots.shape[1]
    with nogil:
        status = c.ht_overlap_simulate(
            rho, &dots[0, 0], width, &printed[0, 0], width, height, width, wrap, c.HT_TIER_AUTO
        )
    check(status)


cdef class Selector:
    cdef ht_selector selector
    cdef object arrays
    cdef size_t row
    cdef readonly object dots

    def __init__(self, shape, cell, tables, uint32_t seed, bint random, bint carry):
        components, seam = tables.seam_components.shape
        cdef Py_ssize_t margin = 2
        cdef uint8_t[:, ::1] dots = np.zeros(
            (shape[0] * cell[0] + 2 * margin, shape[1] * cell[1] + 2 * margin), np.uint8
        )
        self.dots = dots.base[margin:-margin, margin:-margin]
        cdef const uint64_t[::1] patterns = tables.patterns
        cdef float[::1] errors = np.zeros(2 * (shape[1] + 1) * components, np.float32)
        cdef float[::1] owed = np.zeros(2 * (shape[1] + 2), np.float32)
        self.arrays = tables, errors, owed
        self.selector = ht_selector(
            tier=current_tier(), width=shape[1], cell_height=cell[0], cell_width=cell[1],
            components=components, seam=seam, seed=seed, random=random, carry=carry,
            patterns=&patterns[0], features=start_of(tables.features),
            seam_components=start_of(tables.seam_components),
            flat_components=start_of(tables.flat_components), signs=start_of(tables.signs),
            gray_table=start_of(tables.gray_table), dot_areas=start_of(tables.dot_areas),
            errors=&errors[0], owed=&owed[0], dots=&dots[margin, margin], pitch=dots.shape[1],
        )

    def select(self, const uint16_t[:, ::1] coverage):
        cdef Py_ssize_t y
        with nogil:
            for y in range(coverage.shape[0]):
                ht_select_row(&self.selector, &coverage[y, 0], self.row)
                self.row += 1
