# What a path's outline is like: its parts, which of them are thin, and how to widen those.

from libc.math cimport fabs

from halftone_c._native.pdf_geometry cimport (
    SAME, Box, Point, contains, corners_of, distance, midway, on_grid, overlap, thickness
)
from halftone_c._native.pdfium cimport LINE_TO, MOVE_TO, NONZERO

cdef extern from *:  # a constant, in pixels
    const double SLANTED_WIDTH "1.06"  # exactly 1 could cover two pixels by half, and ink neither

cdef enum:
    MOST_CLIP_PARTS = 4096  # each is compared with every other

cdef struct Node:
    Point at  # in pixels
    float x, y  # as stored
    int kind

cdef struct Shape:
    Box box
    double area  # negative if the outline runs the other way round
    double perimeter

cdef struct Survey:
    int thin_parts, wide_parts
    double area, perimeter  # of the wide parts, less their holes' area


cdef inline Shape measure(const Node *nodes, int count) noexcept:
    """Of a closed outline, by the shoelace formula. A curve counts as its control points."""
    cdef Point start = nodes[0].at, a, b
    cdef Shape shape = Shape(Box(start.x, start.y, start.x, start.y), 0, 0)
    cdef int i
    for i in range(count):
        a, b = nodes[i].at, nodes[i + 1].at if i + 1 < count else start
        shape.box.left, shape.box.right = min(shape.box.left, a.x), max(shape.box.right, a.x)
        shape.box.top, shape.box.bottom = min(shape.box.top, a.y), max(shape.box.bottom, a.y)
        shape.area += ((a.x - start.x) * (b.y - start.y) - (b.x - start.x) * (a.y - start.y)) / 2
        shape.perimeter += distance(a, b)
    return shape


cdef inline bint has_four_sides(const Node *nodes, int count) noexcept:
    cdef int i
    if count != 4 and not (count == 5 and distance(nodes[0].at, nodes[4].at) < SAME):
        return False
    for i in range(1, count):
        if nodes[i].kind != LINE_TO:
            return False
    return True


cdef inline bint is_upright_rectangle(const Node *nodes, int count) noexcept:
    cdef Point a, b
    cdef int i
    if not has_four_sides(nodes, count):
        return False
    for i in range(4):
        a, b = nodes[i].at, nodes[(i + 1) % 4].at
        if fabs(a.x - b.x) > SAME and fabs(a.y - b.y) > SAME:
            return False
    return measure(nodes, count).area != 0


cdef inline bint widen(const Node *nodes, int count, Box box, Point *corners) noexcept:
    """If the outline could miss every pixel, gives four corners of one that is a pixel wide."""
    cdef Point start, end
    cdef double length, dx, dy
    cdef int first
    if thickness(box) < 1:
        corners_of(on_grid(box), corners)
        return True
    if not has_four_sides(nodes, count):
        return False

    # A slanted rule has two opposite sides that are shorter than a pixel.
    first = 0 if distance(nodes[0].at, nodes[1].at) < 1 else 1
    cdef Point a = nodes[first].at, b = nodes[first + 1].at
    cdef Point c = nodes[first + 2].at, d = nodes[(first + 3) % 4].at
    if distance(a, b) >= 1 or distance(c, d) >= 1:
        return False
    start, end = midway(a, b), midway(c, d)
    length = distance(start, end)
    if length < 1:
        return False
    dx = (start.y - end.y) / length * SLANTED_WIDTH / 2
    dy = (end.x - start.x) / length * SLANTED_WIDTH / 2
    corners[0], corners[1] = Point(start.x - dx, start.y - dy), Point(end.x - dx, end.y - dy)
    corners[2], corners[3] = Point(end.x + dx, end.y + dy), Point(start.x + dx, start.y + dy)
    return True


cdef inline int part_length(const Node *nodes, int count) noexcept:
    """How many nodes make the first part: what PDF calls a subpath."""
    cdef int length = 1
    while length < count and nodes[length].kind != MOVE_TO:
        length += 1
    return length


cdef inline Survey survey(const Node *nodes, int count, int fill_rule) noexcept:
    cdef Survey found = Survey(0, 0, 0, 0)
    cdef Box enclosing = Box(0, 0, -1, -1)
    cdef Point unused[4]
    cdef Shape part
    cdef int length
    while count:
        length = part_length(nodes, count)
        part = measure(nodes, length)
        if part.area != 0 and widen(nodes, length, part.box, unused):
            found.thin_parts += 1
        elif part.area != 0:  # PDFium draws a part with no area as a hairline
            found.wide_parts += 1
            found.perimeter += part.perimeter
            if fill_rule == NONZERO:
                found.area += part.area
            elif contains(enclosing, part.box):
                found.area -= fabs(part.area)
            else:
                found.area += fabs(part.area)
                enclosing = part.box
        nodes += length
        count -= length
    return found


cdef inline int separate_rectangles(const Node *nodes, int count, Box *boxes) noexcept:
    """Gives the parts and their count, if they are upright rectangles that do not overlap. Or 0."""
    cdef int found = 0, length, i
    while count:
        length = part_length(nodes, count)
        if found == MOST_CLIP_PARTS or not is_upright_rectangle(nodes, length):
            return 0
        boxes[found] = measure(nodes, length).box
        for i in range(found):
            if thickness(overlap(boxes[i], boxes[found])) > SAME:
                return 0
        found += 1
        nodes += length
        count -= length
    return found
