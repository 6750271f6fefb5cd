"""Clustered-dot screens. A lattice is its tile's shape, and (2, 2) cycles."""

import numpy as np

from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memset

from halftone_c._native.core cimport check, current_tier
from halftone_c.libhalftone cimport HT_MAX_INKS, ht_status, ht_tier


cdef extern from "masks/min_dot.h" nogil:
    ctypedef struct ht_arena:
        void *owned

    ctypedef struct ht_lattice:
        uint32_t height, width
        int32_t cycles[2][2]

    ctypedef struct ht_ranking:
        ht_lattice lattice
        double blur[2]
        ht_tier tier
        const double *spots
        size_t min_dot

    ht_status ht_arena_open(ht_arena *, void *memory, size_t memory_size)
    void ht_arena_free(void *owned)
    int ht_fit_lattices(double lpi, const double *angles, uint32_t count, const double *dpi,
                        ht_lattice *)
    void ht_place_in_cell(const ht_lattice *, size_t pixel, double *place)
    void ht_choose_blur(double lpi, const double *dpi, double *blur)
    void ht_rank_pixels(const ht_ranking *, ht_arena *, uint32_t *ranks)
    bint ht_min_dot_fits(const ht_lattice *, size_t min_dot)
    void ht_repeat_for_min_dot(ht_lattice *, uint32_t count)
    uint32_t ht_tied_rank(const ht_lattice *, size_t min_dot, uint32_t rank)


cdef ht_lattice lattice_of(shape, cycles) except *:
    cdef ht_lattice lattice
    lattice.height, lattice.width = shape
    lattice.cycles = cycles.tolist()
    return lattice


def fit(double lpi, const double[::1] angles, dpi):
    """A lattice for each angle, all on one tile; or an empty list if no tile fits."""
    cdef double resolutions[2]
    cdef ht_lattice lattices[HT_MAX_INKS]
    resolutions = dpi
    if not 1 <= len(angles) <= HT_MAX_INKS or not ht_fit_lattices(
        lpi, &angles[0], len(angles), resolutions, lattices
    ):
        return []
    return [
        ((lattices[n].height, lattices[n].width), np.array(lattices[n].cycles))
        for n in range(len(angles))
    ]


def min_dot_fits(shape, cycles, size_t min_dot):
    cdef ht_lattice lattice = lattice_of(shape, cycles)
    return ht_min_dot_fits(&lattice, min_dot)


def repeated_shape(shape, cycles):
    """The tile that a smallest dot needs."""
    cdef ht_lattice lattice = lattice_of(shape, cycles)
    ht_repeat_for_min_dot(&lattice, 1)
    return lattice.height, lattice.width


def tied_ranks(shape, cycles, size_t min_dot):
    """For each rank, the one whose threshold it takes."""
    cdef ht_lattice lattice = lattice_of(shape, cycles)
    cdef uint32_t[::1] tied = np.empty(shape[0] * shape[1], np.uint32)
    cdef Py_ssize_t rank
    for rank in range(len(tied)):
        tied[rank] = ht_tied_rank(&lattice, min_dot, rank)
    return tied.base


def places(shape, cycles):
    """(2, pixels): the x and y of each pixel within its cell, from -1 to 1."""
    cdef ht_lattice lattice = lattice_of(shape, cycles)
    cdef double[:, ::1] found = np.empty((shape[0] * shape[1], 2))
    cdef Py_ssize_t pixel
    for pixel in range(len(found)):
        ht_place_in_cell(&lattice, pixel, &found[pixel, 0])
    return found.base.T


def rank(shape, cycles, const double[::1] spots, lpi, dpi, size_t min_dot):
    """Ranks from the spot function's values. An `lpi` of None leaves the pixels' moire in."""
    cdef double resolutions[2]
    cdef ht_ranking ranking
    cdef ht_arena arena
    cdef uint32_t[:, ::1] ranks = np.empty(shape, np.uint32)
    if len(spots) != ranks.size:
        raise ValueError("each pixel needs a value of the spot function")
    if not min_dot_fits(shape, cycles, min_dot):
        raise ValueError("the smallest dot does not fit in a cell")
    memset(&ranking, 0, sizeof(ranking))
    memset(&arena, 0, sizeof(arena))
    ranking.lattice, ranking.tier = lattice_of(shape, cycles), current_tier()
    ranking.spots, ranking.min_dot = &spots[0], min_dot
    if lpi is not None:
        resolutions = dpi
        ht_choose_blur(lpi, resolutions, ranking.blur)
    ht_rank_pixels(&ranking, &arena, NULL)  # this only counts the memory
    check(ht_arena_open(&arena, NULL, 0))
    with nogil:
        ht_rank_pixels(&ranking, &arena, &ranks[0, 0])
    ht_arena_free(arena.owned)
    return ranks.base
