# cython: boundscheck=False, wraparound=False
"""Loops over a decoder's rows, for which NumPy is too slow."""

import sys

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset


cdef extern from "pipeline/srgb.h" nogil:
    const uint16_t ht_luma_weights[3]

ctypedef fused Sample:
    uint8_t
    uint16_t
    uint32_t
    uint64_t

cdef enum:
    RUN = 64  # pixels that are tested at once
    PIXEL_BYTES = 4

# Where a pixel, XORed with itself a byte lower, compares red with green and green with blue.
cdef uint32_t NEIGHBOURING_CHANNELS = 0x0000FFFF if sys.byteorder == "little" else 0x00FFFF00


def add_up_differences(Sample[:, ::1] rows not None, Py_ssize_t depth):
    """Undoes TIFF's horizontal predictor, in (rows, samples) with `depth` samples a pixel."""
    cdef Py_ssize_t row, channel, place, length = rows.shape[1]
    cdef Sample total
    cdef Sample *samples
    with nogil:
        for row in range(rows.shape[0]):
            samples = &rows[row, 0]
            for channel in range(depth):
                total, place = 0, channel
                while place < length:
                    total += samples[place]
                    samples[place] = total
                    place += depth


cdef inline bint is_flat(const uint8_t *pixels) noexcept nogil:
    """Whether a run is all one colour."""
    return memcmp(pixels, pixels + PIXEL_BYTES, PIXEL_BYTES * (RUN - 1)) == 0


cdef inline bint copy_grays(const uint8_t *pixels, uint8_t *luma) noexcept nogil:
    """Takes a run to be gray, and tells whether it was. Compilers turn the loop into vectors."""
    cdef uint32_t pixel = 0, differences = 0
    cdef uint8_t grays[RUN]  # which cannot overlap the pixels
    cdef int x
    for x in range(RUN):
        memcpy(&pixel, pixels + PIXEL_BYTES * x, PIXEL_BYTES)
        differences |= pixel ^ (pixel >> 8)
        grays[x] = <uint8_t>(pixel >> 8)  # green or blue, by the machine's byte order
    memcpy(luma, grays, RUN)
    return not differences & NEIGHBOURING_CHANNELS


cdef inline void weigh(const uint8_t *pixels, uint8_t *luma, Py_ssize_t count) noexcept nogil:
    """As the pipeline's `weigh` does for 8-bit samples."""
    cdef uint32_t red = ht_luma_weights[0], green = ht_luma_weights[1], blue = ht_luma_weights[2]
    cdef Py_ssize_t x
    for x in range(count):
        luma[x] = (red * pixels[0] + green * pixels[1] + blue * pixels[2] + 32768) >> 16
        pixels += PIXEL_BYTES


cdef inline void take_run(uint8_t *pixels, uint8_t *luma) noexcept nogil:
    if is_flat(pixels):
        weigh(pixels, luma, 1)
        memset(luma, luma[0], RUN)
        if pixels[0] & pixels[1] & pixels[2] == 255:
            return
    elif not copy_grays(pixels, luma):
        weigh(pixels, luma, RUN)
    memset(pixels, 255, PIXEL_BYTES * RUN)


def take_luma(uint8_t[::1] canvas not None, uint8_t[::1] luma not None):
    """The luma of RGBX pixels, which are left white for the next drawing. Most are already."""
    cdef Py_ssize_t run, x, total = len(luma), runs = total // RUN
    if len(canvas) != PIXEL_BYTES * total:
        raise ValueError("the canvas and the luma differ in size")
    with nogil:
        for run in range(runs):
            take_run(&canvas[PIXEL_BYTES * RUN * run], &luma[RUN * run])
        for x in range(RUN * runs, total):
            weigh(&canvas[PIXEL_BYTES * x], &luma[x], 1)
            memset(&canvas[PIXEL_BYTES * x], 255, PIXEL_BYTES)
