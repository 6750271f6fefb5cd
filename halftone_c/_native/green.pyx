# cython: boundscheck=False
"""One run of MBIPPCCA. design/green.h gives the arrays' meaning."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint32_t

from halftone_c._native.core cimport current_tier
from halftone_c._native.design cimport ht_field, whole_blocks
from halftone_c.libhalftone cimport ht_tier


cdef extern from "design/green.h" nogil:
    ctypedef struct ht_cluster:
        pass

    ctypedef struct ht_green_ink:
        int32_t *likelihood
        int32_t *concentration
        uint8_t *minority
        uint8_t *pickable
        const ht_field *shaping
        ht_field low_pass
        int32_t *to_go
        size_t wanted
        float cluster_size
        float *to_keep
        float *to_change
        int32_t *owner
        ht_cluster *clusters
        int32_t doomed

    ctypedef struct ht_green:
        ht_tier tier
        uint32_t inks, height, width
        int thinning
        float unit
        ht_green_ink *ink

    void ht_green_start(ht_green *green)
    void ht_green_pick(ht_green *green, size_t rounds)


cdef enum:
    MAX_INKS = 8


cdef class Picker:
    cdef ht_green green
    cdef ht_green_ink ink[MAX_INKS]
    cdef ht_field shaping[MAX_INKS][MAX_INKS]
    cdef list arrays  # kept alive, as C points into them

    def __init__(
        self, int32_t[:, :, ::1] likelihood, int32_t[:, :, ::1] concentration,
        uint8_t[:, :, ::1] minority, uint8_t[:, :, ::1] pickable, int32_t[:, :, ::1] owner,
        int32_t[:, :, ::1] to_go, *,
        shaping, low_pass, wanted, cluster_sizes, doomed, bint thinning, float unit,
    ):
        inks, height, width = likelihood.shape[0], likelihood.shape[1], likelihood.shape[2]
        if inks > MAX_INKS:
            raise ValueError(f"at most {MAX_INKS} inks, got {inks}")
        cdef float[:, :, ::1] biases = np.empty((inks, 2, height * width), np.float32)
        cdef int32_t[:, ::1] clusters = np.empty(
            (inks, height * width * sizeof(ht_cluster) // sizeof(int32_t)), np.int32
        )
        self.arrays = [
            likelihood, concentration, minority, pickable, owner, to_go, biases, clusters
        ]
        self.green = ht_green(current_tier(), inks, height, width, thinning, unit, &self.ink[0])
        cdef ht_green_ink *ink
        cdef int n, other
        for n in range(inks):
            ink = &self.ink[n]
            ink.likelihood, ink.concentration = &likelihood[n, 0, 0], &concentration[n, 0, 0]
            ink.minority, ink.pickable = &minority[n, 0, 0], &pickable[n, 0, 0]
            ink.to_keep, ink.to_change = &biases[n, 0, 0], &biases[n, 1, 0]
            ink.owner, ink.clusters = &owner[n, 0, 0], <ht_cluster *>&clusters[n, 0]
            ink.wanted, ink.cluster_size, ink.doomed = wanted[n], cluster_sizes[n], doomed[n]
            ink.to_go = &to_go[n, 0, 0]
            ink.low_pass = self.stamper(ink.concentration, low_pass[n])
            ink.shaping = &self.shaping[n][0]
            for other in range(inks):
                if shaping[n][other].any():
                    self.shaping[n][other] = self.stamper(
                        &likelihood[other, 0, 0], shaping[n][other]
                    )
        with nogil:
            ht_green_start(&self.green)

    cdef ht_field stamper(self, int32_t *values, footprint) except *:
        """A field with no tree, which only adds this footprint to `values`."""
        down, across = footprint.shape
        padded = np.zeros((down, whole_blocks(across)), np.int32)
        padded[:, :across] = footprint
        self.arrays.append(padded)
        cdef int32_t[:, ::1] view = padded
        return ht_field(
            tier=self.green.tier, height=self.green.height, width=self.green.width,
            rows=self.green.height, pitch=self.green.width, values=values, tree=NULL,
            footprint=&view[0, 0], footprint_height=down, footprint_width=across,
            footprint_pitch=view.shape[1],
        )

    def pick(self, size_t rounds):
        with nogil:
            ht_green_pick(&self.green, rounds)

    def doomed(self):
        return [self.ink[n].doomed for n in range(self.green.inks)]
