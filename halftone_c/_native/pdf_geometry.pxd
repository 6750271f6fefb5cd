# Points, boxes and matrices on a page of pixels, and the moves that put a box on its grid.

from libc.math cimport floor, fmax, fmin, hypot

cdef extern from *:  # constants, in pixels
    const double SAME "(1 / 256.0)"  # coordinates this close differ only by rounding
    const double INSET "(1 / 8.0)"  # PDFium rounds outward, so a box is made this much smaller

cdef struct Matrix:  # PDFium's FS_MATRIX
    float a, b, c, d, e, f

cdef struct Point:
    double x, y

cdef struct Box:
    double left, top, right, bottom


cdef inline Point transformed(Matrix m, double x, double y) noexcept:
    return Point(m.a * x + m.c * y + m.e, m.b * x + m.d * y + m.f)


cdef inline Matrix chained(Matrix first, Matrix then) noexcept:
    cdef Point origin = transformed(then, first.e, first.f)
    return Matrix(
        first.a * then.a + first.b * then.c,
        first.a * then.b + first.b * then.d,
        first.c * then.a + first.d * then.c,
        first.c * then.b + first.d * then.d,
        origin.x,
        origin.y,
    )


cdef inline double determinant(Matrix m) noexcept:
    return <double>m.a * m.d - <double>m.b * m.c


cdef inline Matrix inverse(Matrix m):
    cdef double scale = 1 / determinant(m)
    cdef Matrix back = Matrix(m.d * scale, -m.b * scale, -m.c * scale, m.a * scale, 0, 0)
    cdef Point origin = transformed(back, -m.e, -m.f)
    back.e, back.f = origin.x, origin.y
    return back


cdef inline double distance(Point a, Point b) noexcept:
    return hypot(b.x - a.x, b.y - a.y)


cdef inline Point midway(Point a, Point b) noexcept:
    return Point((a.x + b.x) / 2, (a.y + b.y) / 2)


cdef inline bint contains(Box outer, Box inner) noexcept:
    cdef bint across = outer.left <= inner.left and inner.right <= outer.right
    return across and outer.top <= inner.top and inner.bottom <= outer.bottom


cdef inline Box overlap(Box a, Box b) noexcept:
    return Box(
        fmax(a.left, b.left), fmax(a.top, b.top), fmin(a.right, b.right), fmin(a.bottom, b.bottom)
    )


cdef inline double thickness(Box box) noexcept:
    """Negative for the overlap of boxes that lie apart."""
    return fmin(box.right - box.left, box.bottom - box.top)


cdef inline void corners_of(Box box, Point *corners) noexcept:
    corners[0], corners[1] = Point(box.left, box.top), Point(box.right, box.top)
    corners[2], corners[3] = Point(box.right, box.bottom), Point(box.left, box.bottom)


cdef inline Box grown(Box box, double margin) noexcept:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


cdef inline (double, double) whole_pixels(double start, double end) noexcept:
    """The pixels whose centres lie in a span; if there are none, the one at its middle."""
    # Marks often meet at exactly half a pixel, and both must round the same way there.
    cdef double first = floor(start + 0.5 + SAME), last = floor(end + 0.5 + SAME)
    if first == last:
        first = floor((start + end) / 2)
        last = first + 1
    return first, last


cdef inline Box on_grid(Box box) noexcept:
    box.left, box.right = whole_pixels(box.left, box.right)
    box.top, box.bottom = whole_pixels(box.top, box.bottom)
    return box


cdef inline Matrix onto(Box box, Box target, Matrix to_pixels):
    cdef double across = (target.right - target.left) / (box.right - box.left)
    cdef double down = (target.bottom - target.top) / (box.bottom - box.top)
    cdef Matrix to_corner = Matrix(1, 0, 0, 1, -box.left, -box.top)
    cdef Matrix to_target = Matrix(across, 0, 0, down, target.left, target.top)
    return chained(chained(to_pixels, to_corner), chained(to_target, inverse(to_pixels)))


cdef inline Matrix onto_grid(Box box, Matrix to_pixels):
    """The move that puts a box of pixels on the grid, in the space that `to_pixels` maps from."""
    return onto(box, grown(on_grid(box), -INSET), to_pixels)


cdef inline bint can_stretch(Box box) noexcept:
    """PDFium's floats cannot place a box that is far smaller than a pixel. It gives that one."""
    return thickness(box) > 8 * SAME
