# cython: boundscheck=False
"""The search of one block. search/search.h gives the arrays' layouts.

Every plane is a C-ordered array with a margin all round the block.
"""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint32_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport current_tier


cdef extern from "search/search.h" nogil:
    int HT_SEARCH_REACH, HT_SEARCH_MARGIN, HT_SEARCH_LIMITS, HT_SEARCH_GROUP, HT_SEARCH_RUN
    int HT_SEARCH_AXES, HT_SEARCH_MOVES, HT_FOOTPRINT_ROWS, HT_FOOTPRINT_COLUMNS
    int HT_PATCH_SIDE, HT_MOVE_CELLS, HT_ALTERNATIVES, HT_LOCKED, HT_ONLY_GRAYS
    int HT_DRIFT_TILE, HT_SHORT_REACH

    ctypedef struct ht_move:
        pass

    ctypedef struct ht_changes:
        pass

    ctypedef struct ht_search_axis:
        float *field
        float *values
        float *steps
        float *printed
        const float *factors
        size_t reach
        const float *correlation
        const float *footprints
        const float *couplings

    ctypedef struct ht_search:
        c.ht_tier tier
        size_t height, width, pitch, axis_count, move_count
        ht_search_axis *axes
        const ht_move *moves
        float mark
        const float *limits
        float least_change
        uint8_t *cells
        const uint8_t *rules
        const float *colours
        const uint8_t *forbidden_by
        const uint8_t *alternatives
        const ht_changes *changes
        float *drift_weights
        float *drifts
        const float *dot_grays

    ctypedef struct ht_overprint:
        size_t inks, cells
        const float *coverages
        const float *absorptances
        const float *to_axes
        const float *factors
        float *results

    size_t ht_search_sweep(const ht_search *, uint32_t seed)
    void ht_search_add_error(
        c.ht_tier, size_t height, size_t pitch, float *field, const float *errors, float *scratch,
        const float *taps, float weight,
    )
    void ht_search_overprint(c.ht_tier, const ht_overprint *)


REACH, MARGIN, GROUP = HT_SEARCH_REACH, HT_SEARCH_MARGIN, HT_SEARCH_GROUP
LIMITS = HT_SEARCH_LIMITS + HT_SEARCH_RUN  # and one more for each column of a plane
FOOTPRINT = HT_FOOTPRINT_ROWS, HT_FOOTPRINT_COLUMNS
PATCH_SIDE, SHORT_REACH = HT_PATCH_SIDE, HT_SHORT_REACH
MOVE_CELLS, ALTERNATIVES = HT_MOVE_CELLS, HT_ALTERNATIVES
LOCKED, ONLY_GRAYS = HT_LOCKED, HT_ONLY_GRAYS


cdef const float *start_of(array) except NULL:
    cdef const float[::1] flat = np.reshape(array, -1, copy=False)
    return &flat[0]


cdef float *block_of(float[:, ::1] plane) noexcept:
    return NULL if plane is None else &plane[HT_SEARCH_MARGIN, HT_SEARCH_MARGIN]


def add_error(
    float[:, ::1] field, float[:, ::1] errors, float[:, ::1] scratch, const float[::1] taps,
    float weight,
):
    cdef c.ht_tier tier = current_tier()
    cdef size_t height = field.shape[0] - 2 * HT_SEARCH_MARGIN, pitch = field.shape[1]
    cdef float *sums = block_of(field)
    cdef float *source = block_of(errors)
    cdef float *between = block_of(scratch)
    with nogil:
        ht_search_add_error(tier, height, pitch, sums, source, between, &taps[0], weight)


def overprint(
    const float[:, :, ::1] coverages, const float[:, ::1] absorptances,
    const float[:, ::1] to_axes, const float[:, ::1] factors, float[:, :, ::1] results,
):
    cdef c.ht_tier tier = current_tier()
    cdef ht_overprint job = ht_overprint(
        inks=coverages.shape[0], cells=factors.shape[0] * factors.shape[1],
        coverages=&coverages[0, 0, 0], absorptances=&absorptances[0, 0], to_axes=&to_axes[0, 0],
        factors=&factors[0, 0], results=&results[0, 0, 0],
    )
    with nogil:
        ht_search_overprint(tier, &job)


cdef class Search:
    cdef ht_search search
    cdef list kept  # C reads the arrays where they lie

    def __init__(
        self, shape, axes, const int32_t[:, ::1] moves, float least_change, float mark=0
    ):
        if len(axes) > HT_SEARCH_AXES or len(moves) > HT_SEARCH_MOVES:
            raise ValueError("too many axes or moves")
        self.kept = [axes, moves]
        self.search.tier = current_tier()
        self.search.height, self.search.width = shape
        self.search.pitch = axes[0].field.shape[1]
        self.search.axis_count = len(axes)
        for number, axis in enumerate(axes):
            self.search.axes[number] = ht_search_axis(
                field=block_of(axis.field), values=block_of(axis.values),
                steps=block_of(axis.steps), printed=block_of(axis.printed),
                factors=block_of(axis.factors), reach=axis.eye.reach,
                correlation=start_of(axis.eye.correlation),
                footprints=start_of(axis.eye.footprints), couplings=start_of(axis.eye.couplings),
            )
        self.search.move_count = len(moves)
        self.search.moves = <const ht_move *>&moves[0, 0]
        self.search.least_change = least_change
        self.search.mark = mark

    def use_cells(self, uint8_t[:, ::1] cells, const float[:, ::1] colours):
        self.kept += cells, colours
        self.search.cells = &cells[HT_SEARCH_MARGIN, HT_SEARCH_MARGIN]
        self.search.colours = &colours[0, 0]

    def use_rules(self, const uint8_t[:, ::1] rules, const uint8_t[::1] forbidden_by):
        self.kept += rules, forbidden_by
        self.search.rules = &rules[HT_SEARCH_MARGIN, HT_SEARCH_MARGIN]
        self.search.forbidden_by = &forbidden_by[0]

    def use_changes(
        self, const uint8_t[:, ::1] alternatives, const float[:, :, ::1] changes, drift_weights
    ):
        tiles = self.search.height // HT_DRIFT_TILE + 1, self.search.width // HT_DRIFT_TILE + 1
        cdef float[:, :, ::1] drifts = np.zeros((*tiles, 3), np.float32)
        self.kept += alternatives, changes, drifts
        self.search.alternatives = &alternatives[0, 0]
        self.search.changes = <const ht_changes *>&changes[0, 0, 0]
        self.search.drifts = &drifts[0, 0, 0]
        for axis in range(3):
            self.search.drift_weights[axis] = drift_weights[axis]

    def use_round_dots(self, const float[:, :, ::1] dot_grays):
        self.kept.append(dot_grays)
        self.search.dot_grays = &dot_grays[1, 0, 0]

    def sweep(self, const float[::1] limits, uint32_t seed):
        cdef size_t made
        if <size_t>len(limits) < HT_SEARCH_LIMITS + self.search.pitch + HT_SEARCH_RUN:
            raise ValueError("too few limits")
        self.search.limits = &limits[0]
        with nogil:
            made = ht_search_sweep(&self.search, seed)
        return made
