# Lengthens the dashes of a stroke that would fall between pixels.

from libc.math cimport fmax, fmin, fmod, hypot

from halftone_c._native.pdf_geometry cimport distance
from halftone_c._native.pdf_outlines cimport SLANTED_WIDTH, Node
from halftone_c._native.pdfium cimport MOVE_TO

cdef extern from *:  # a constant, in pixels
    const double SURE_LENGTH "2.0"  # a span this long covers a whole pixel, wherever it lies

cdef struct Dashes:
    float *lengths  # of a dash and a gap in turn, in the path's own units
    int count  # even, and 0 for a solid line
    float phase


cdef inline void lengthen_dots(Dashes dashes, double pixel) noexcept:
    """For a thin line, whose dots must be long enough to be sure of a pixel both ways."""
    cdef float *lengths = dashes.lengths
    cdef float gain
    cdef int i
    for i in range(0, dashes.count, 2):
        if lengths[i] < pixel:
            gain = fmin(SURE_LENGTH * pixel - lengths[i], lengths[i + 1])
            lengths[i] += gain
            lengths[i + 1] -= gain


cdef inline void lengthen_ticks(Dashes dashes, double pixel) noexcept:
    """For a wide line. A short dash or gap takes from the next, if that leaves both a pixel."""
    cdef float *lengths = dashes.lengths
    cdef float gain
    cdef int i, following
    for i in range(dashes.count):
        following = (i + 1) % dashes.count
        gain = SLANTED_WIDTH * pixel - lengths[i]
        if 0 < lengths[i] < pixel and lengths[following] - gain >= pixel:
            lengths[i] += gain
            lengths[following] -= gain


cdef inline double period(Dashes dashes) noexcept:
    cdef double total = 0
    cdef int i
    for i in range(dashes.count):
        total += dashes.lengths[i]
    return total


cdef inline double last_dash(Dashes dashes, double length) noexcept:
    """How much of a dash a line of this length ends with. It is 0 if that ends in a gap."""
    cdef int i
    if period(dashes) <= 0:
        return length
    cdef double rest = fmod(dashes.phase + length, period(dashes))
    for i in range(dashes.count):
        if rest <= dashes.lengths[i]:
            return 0 if i % 2 else fmin(rest, length)
        rest -= dashes.lengths[i]
    return 0


cdef inline double longest_pixel(const Node *nodes, int count) noexcept:
    """The most of the path's own units that a pixel takes, in the directions that it runs in."""
    cdef double longest = 0, pixels, units
    cdef int i
    for i in range(1, count):
        pixels = distance(nodes[i - 1].at, nodes[i].at)
        units = hypot(nodes[i].x - nodes[i - 1].x, nodes[i].y - nodes[i - 1].y)
        if nodes[i].kind != MOVE_TO and pixels > 0:
            longest = fmax(longest, units / pixels)
    return longest
