# cython: boundscheck=False, wraparound=False
"""Loops over a decoder's rows, for which NumPy is too slow."""

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset


cdef extern from "pipeline/srgb.h" nogil:
    const uint16_t ht_luma_weights[3]

ctypedef fused Sample:
    uint8_t
    uint16_t
    uint32_t
    uint64_t

cdef enum:
    RUN = 16  # pixels that are tested for white at once
    PIXEL_BYTES = 4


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


cdef inline bint is_white(const uint8_t *pixels) noexcept nogil:
    cdef uint64_t common = ~<uint64_t>0, word = 0
    cdef int place
    for place in range(RUN * PIXEL_BYTES // 8):
        memcpy(&word, pixels + 8 * place, 8)
        common &= word
    return not ~common


cdef inline void weigh(const uint8_t *pixels, uint8_t *luma, Py_ssize_t count) noexcept nogil:
    """As the pipeline's `weigh` does for 8-bit samples."""
    cdef uint32_t red = ht_luma_weights[0], green = ht_luma_weights[1], blue = ht_luma_weights[2]
    cdef Py_ssize_t x
    for x in range(count):
        luma[x] = (red * pixels[0] + green * pixels[1] + blue * pixels[2] + 32768) >> 16
        pixels += PIXEL_BYTES


def take_luma(uint8_t[::1] canvas not None, uint8_t[::1] luma not None):
    """The luma of RGBX pixels, which are left white for the next drawing. Most are already."""
    cdef Py_ssize_t x = 0, count, total = len(luma)
    cdef uint8_t *pixels
    if len(canvas) != PIXEL_BYTES * total:
        raise ValueError("the canvas and the luma differ in size")
    with nogil:
        while x < total:
            pixels, count = &canvas[PIXEL_BYTES * x], min(<Py_ssize_t>RUN, total - x)
            if count == RUN and is_white(pixels):
                memset(&luma[x], 255, RUN)
            else:
                weigh(pixels, &luma[x], count)
                memset(pixels, 255, PIXEL_BYTES * count)
            x += count
