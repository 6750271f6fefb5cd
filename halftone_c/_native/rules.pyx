# cython: boundscheck=False
"""The rules that the package shares with the CUPS filter. rules/rules.h describes each."""

import numpy as np

from libc.stdint cimport uint16_t, uint32_t, uint64_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport check, curve_of


cdef extern from "rules/rules.h" nogil:
    enum: HT_FULL_CURVE, HT_DOT_GAIN_POINTS

    ctypedef struct ht_tone_curve:
        const double *nominal
        const double *printed
        size_t points

    double ht_rank_tone(ht_tone_curve curve, size_t rank, size_t cells)
    void ht_tone_correction(ht_tone_curve curve, uint16_t *values, uint32_t points)
    c.ht_status ht_dot_gain_curve(double percent, double *nominal, double *printed)
    bint ht_pipeline_must_correct(
        const c.ht_curve *corrections, uint32_t count, bint has_mask, uint32_t levels,
        bint has_ink_limit,
    )
    void ht_srgb_decoding(uint16_t *values)
    bint ht_usual_linear(bint has_model, bint has_profile)
    bint ht_has_srgb_levels(bint is_gray_or_cmy, bint has_model)
    bint ht_joins_inks(const c.ht_kernel *kernel)


MAX_DOT_GAIN = c.HT_MAX_DOT_GAIN


cdef ht_tone_curve tone_curve_of(const double[::1] nominal, const double[::1] printed) except *:
    if len(nominal) != len(printed) or len(nominal) < 2:
        raise ValueError("a curve needs two or more points, each with both coverages")
    return ht_tone_curve(&nominal[0], &printed[0], len(nominal))


def rank_tones(const double[::1] nominal, const double[::1] printed, size_t cells):
    cdef ht_tone_curve curve = tone_curve_of(nominal, printed)
    cdef double[::1] tones = np.empty(cells)
    cdef size_t rank
    with nogil:
        for rank in range(cells):
            tones[rank] = ht_rank_tone(curve, rank, cells)
    return tones.base


def tone_correction(const double[::1] nominal, const double[::1] printed):
    cdef uint16_t[::1] values = np.empty(HT_FULL_CURVE, np.uint16)
    ht_tone_correction(tone_curve_of(nominal, printed), &values[0], HT_FULL_CURVE)
    return values.base


def dot_gain_curve(double percent):
    cdef double[::1] nominal = np.empty(HT_DOT_GAIN_POINTS), printed = np.empty(HT_DOT_GAIN_POINTS)
    check(ht_dot_gain_curve(percent, &nominal[0], &printed[0]))
    return nominal.base, printed.base


def pipeline_must_correct(corrections, *, bint has_mask, uint32_t levels, bint has_ink_limit):
    cdef c.ht_curve curves[c.HT_MAX_INKS]
    cdef uint32_t count = min(len(corrections), c.HT_MAX_INKS)
    for ink in range(count):
        curves[ink] = curve_of(corrections[ink])
    return ht_pipeline_must_correct(curves, count, has_mask, levels, has_ink_limit)


def srgb_decoding():
    cdef uint16_t[::1] values = np.empty(HT_FULL_CURVE, np.uint16)
    ht_srgb_decoding(&values[0])
    return values.base


def usual_linear(*, bint has_model, bint has_profile):
    return ht_usual_linear(has_model, has_profile)


def has_srgb_levels(*, bint is_gray_or_cmy, bint has_model):
    return ht_has_srgb_levels(is_gray_or_cmy, has_model)


def srgb_level_coverages(uint32_t levels):
    cdef uint16_t[::1] coverages = np.empty(levels, np.uint16)
    check(c.ht_srgb_level_coverages(levels, &coverages[0]))
    return coverages.base


def level_coverages(const double[::1] shares):
    """None unless they rise from 0 to 1."""
    cdef uint16_t[::1] coverages = np.empty(len(shares), np.uint16)
    if c.ht_level_coverages(&shares[0], len(shares), &coverages[0]):
        return None
    return coverages.base


def usual_edge_noise(preset, uint32_t inks, *, bint has_hysteresis, uint64_t seed):
    """`preset` is a kernel's name, or None for the user's own weights."""
    cdef c.ht_diffuser_options options
    c.ht_diffuser_options_init(&options)
    if preset is not None:
        options.kernel = c.ht_kernel_named(preset.encode())
    options.hysteresis, options.seed = has_hysteresis, seed
    return bool(c.ht_usual_edge_noise(&options, inks))


def joins_inks(preset):
    cdef const c.ht_kernel *kernel = c.ht_kernel_named(preset.encode())
    return kernel != NULL and ht_joins_inks(kernel)
