# cython: boundscheck=False
"""The kernels that model a printer. The C headers give the arrays' layouts."""

import numpy as np

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport check, current_tier


cdef extern from "printer/search.h" nogil:
    int HT_SEARCH_SIDE, HT_SEARCH_MIDDLE, HT_SEARCH_MARGIN, HT_SEARCH_TILE, HT_SEARCH_HEAT
    int HT_INKED, HT_NO_TOGGLE, HT_LOCKED

    ctypedef struct ht_search:
        c.ht_tier tier
        size_t height, width, pitch
        int modelled
        uint8_t *cells
        float *field
        uint8_t *awake
        const float *correlation
        const float *grays
        const float *footprints
        const float *swaps
        const float *own_costs
        const float *heat
        int quick

    void ht_search_add_error(
        const ht_search *, const float *error, size_t error_pitch, size_t top, size_t rows
    )
    size_t ht_search_sweep(const ht_search *, size_t top, size_t rows)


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


SEARCH_SIDE, SEARCH_MIDDLE, SEARCH_TILE = HT_SEARCH_SIDE, HT_SEARCH_MIDDLE, HT_SEARCH_TILE
MOVES = 9  # a swap with each neighbour, and a toggle
HEAT_SIZE = HT_SEARCH_HEAT + MOVES * HT_SEARCH_TILE * HT_SEARCH_TILE
NO_TOGGLE, LOCKED = HT_NO_TOGGLE, HT_LOCKED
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


cdef aligned_zeros(size_t count):
    """Floats that start a cache line, so that no vector of a tile lies across two."""
    cdef int cache_line = 64
    spare = np.zeros(count + cache_line // sizeof(float), np.float32)
    bytes_to_next_line = -spare.ctypes.data % cache_line
    first = bytes_to_next_line // sizeof(float)
    return spare[first:first + count]


cdef class Search:
    cdef ht_search search
    cdef object arrays, page, awake
    cdef float[::1] heat

    def __init__(self, states, correlation, grays, footprints, swaps, own_costs):
        height, width = states.shape
        cdef size_t margin = HT_SEARCH_MARGIN
        tiles_down = (height + HT_SEARCH_TILE - 1) // HT_SEARCH_TILE
        tiles_across = (width + HT_SEARCH_TILE - 1) // HT_SEARCH_TILE
        cdef uint8_t[:, ::1] cells = np.full(
            (height + 2 * margin, tiles_across * HT_SEARCH_TILE + 2 * margin), HT_LOCKED, np.uint8
        )
        self.page = cells.base[margin:margin + height, margin:margin + width]
        self.page[...] = states
        cdef float[:, ::1] field = aligned_zeros(cells.size).reshape(cells.base.shape)
        self.heat = aligned_zeros(HEAT_SIZE)
        cdef uint8_t[:, ::1] awake = np.ones((tiles_down + 2, tiles_across + 2), np.uint8)
        self.awake = awake.base
        self.arrays = cells, field, correlation, grays, footprints, swaps, own_costs
        self.search = ht_search(
            tier=current_tier(), height=height, width=width, pitch=cells.shape[1],
            modelled=len(grays) > 1, cells=&cells[margin, margin], field=&field[margin, margin],
            awake=&awake[0, 0], correlation=start_of(correlation), grays=start_of(grays),
            footprints=start_of(footprints), swaps=start_of(swaps), own_costs=start_of(own_costs),
            heat=&self.heat[0], quick=0,
        )

    def add_error(self, rows, size_t top):
        cdef size_t side = HT_SEARCH_SIDE
        cdef const float[:, ::1] error = np.pad(np.ascontiguousarray(rows), ((0, 0), (side, side)))
        with nogil:
            ht_search_add_error(&self.search, &error[0, side], error.shape[1], top, error.shape[0])

    def sweep(self, size_t top, size_t rows, const float[::1] heat, bint quick):
        cdef size_t moves
        self.heat[:] = heat
        self.search.quick = quick
        with nogil:
            moves = ht_search_sweep(&self.search, top, min(rows, self.search.height - top))
        return moves

    def wake(self, top, rows):
        """Makes the next sweep look at every tile of these rows."""
        self.awake[top // HT_SEARCH_TILE + 1:(top + rows) // HT_SEARCH_TILE + 2] = 1

    def dots(self):
        return self.page & np.uint8(HT_INKED)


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
