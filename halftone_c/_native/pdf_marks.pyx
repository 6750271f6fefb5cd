"""Fits a PDF page's marks to the pixel grid, before PDFium draws them.

PDFium widens a lone rectangle, a rectangular clip or a picture to whole pixels, which makes bars
too fat. Any other path inks the pixels that it covers by over half, so a thin one can vanish.
Here edges go to the nearest pixel boundary, and every mark keeps at least one pixel.

A page can have a million points, which is too many for ctypes. So PDFium is called from here,
through the addresses of its public functions, and is never linked.
"""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport fabs, floor, fmax, fmin, fmod, hypot

# From PDFium's fpdf_edit.h.
cdef enum:
    PATH = 2
    IMAGE = 3
    SHADING = 4
    FORM = 5

cdef enum:
    LINE_TO = 0
    CURVE_TO = 1
    MOVE_TO = 2

cdef enum:
    NO_FILL = 0
    EVEN_ODD = 1
    NONZERO = 2

cdef enum:
    ROUND_JOIN = 1

cdef enum:
    BUTT_CAP = 0

cdef enum:
    MOST_CLIP_PARTS = 4096  # each is compared with every other

# All of these are in pixels.
cdef double SAME = 1 / 256.0  # coordinates this close differ only by rounding
cdef double INSET = 1 / 8.0  # PDFium rounds outward, so a box is made this much smaller each way
cdef double SLANTED_WIDTH = 1.06  # exactly 1 could cover two pixels by half, and ink neither
cdef double SURE_LENGTH = 2  # a span this long covers a whole pixel, wherever it lies
cdef double CLIP_MARGIN = 16  # ample for the rounding of a greatly enlarged clip
cdef double GLYPH_OUTLINE = 200  # a shorter outline may be a letter's
cdef double GLYPH_THINNEST = 0.5  # a letter is thickened only below this, as it would look bold

# A pen that is flatter than this is meant to be, and is not due to unequal resolutions.
cdef double FLATTEST_PEN = 4.5

ctypedef void *Handle

cdef struct Matrix:  # PDFium's FS_MATRIX
    float a, b, c, d, e, f

cdef struct Point:
    double x, y

cdef struct Box:
    double left, top, right, bottom

cdef struct Node:
    Point at  # in pixels
    float x, y  # as stored
    int kind

cdef struct Shape:
    Box box
    double area  # negative if the outline runs the other way round
    double perimeter

cdef struct Dashes:
    float *lengths  # of a dash and a gap in turn, in the path's own units
    int count  # even, and 0 for a solid line
    float phase

cdef struct Survey:
    int thin_parts, wide_parts
    double area, perimeter  # of the wide parts, less their holes' area


cdef Point transformed(Matrix m, double x, double y) noexcept:
    return Point(m.a * x + m.c * y + m.e, m.b * x + m.d * y + m.f)


cdef Matrix chained(Matrix first, Matrix then) noexcept:
    cdef Point origin = transformed(then, first.e, first.f)
    return Matrix(
        first.a * then.a + first.b * then.c,
        first.a * then.b + first.b * then.d,
        first.c * then.a + first.d * then.c,
        first.c * then.b + first.d * then.d,
        origin.x,
        origin.y,
    )


cdef double determinant(Matrix m) noexcept:
    return <double>m.a * m.d - <double>m.b * m.c


cdef Matrix inverse(Matrix m):
    cdef double scale = 1 / determinant(m)
    cdef Matrix back = Matrix(m.d * scale, -m.b * scale, -m.c * scale, m.a * scale, 0, 0)
    cdef Point origin = transformed(back, -m.e, -m.f)
    back.e, back.f = origin.x, origin.y
    return back


cdef Shape measure(const Node *nodes, int count) noexcept:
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


cdef double distance(Point a, Point b) noexcept:
    return hypot(b.x - a.x, b.y - a.y)


cdef Point midway(Point a, Point b) noexcept:
    return Point((a.x + b.x) / 2, (a.y + b.y) / 2)


cdef bint has_four_sides(const Node *nodes, int count) noexcept:
    cdef int i
    if count != 4 and not (count == 5 and distance(nodes[0].at, nodes[4].at) < SAME):
        return False
    for i in range(1, count):
        if nodes[i].kind != LINE_TO:
            return False
    return True


cdef bint is_upright_rectangle(const Node *nodes, int count) noexcept:
    cdef Point a, b
    cdef int i
    if not has_four_sides(nodes, count):
        return False
    for i in range(4):
        a, b = nodes[i].at, nodes[(i + 1) % 4].at
        if fabs(a.x - b.x) > SAME and fabs(a.y - b.y) > SAME:
            return False
    return measure(nodes, count).area != 0


cdef bint contains(Box outer, Box inner) noexcept:
    cdef bint across = outer.left <= inner.left and inner.right <= outer.right
    return across and outer.top <= inner.top and inner.bottom <= outer.bottom


cdef Box overlap(Box a, Box b) noexcept:
    return Box(
        fmax(a.left, b.left), fmax(a.top, b.top), fmin(a.right, b.right), fmin(a.bottom, b.bottom)
    )


cdef double thickness(Box box) noexcept:
    """Negative for the overlap of boxes that lie apart."""
    return fmin(box.right - box.left, box.bottom - box.top)


cdef void corners_of(Box box, Point *corners) noexcept:
    corners[0], corners[1] = Point(box.left, box.top), Point(box.right, box.top)
    corners[2], corners[3] = Point(box.right, box.bottom), Point(box.left, box.bottom)


cdef Box grown(Box box, double margin) noexcept:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


cdef (double, double) whole_pixels(double start, double end) noexcept:
    """The pixels whose centres lie in a span; if there are none, the one at its middle."""
    # Marks often meet at exactly half a pixel, and both must round the same way there.
    cdef double first = floor(start + 0.5 + SAME), last = floor(end + 0.5 + SAME)
    if first == last:
        first = floor((start + end) / 2)
        last = first + 1
    return first, last


cdef Box on_grid(Box box) noexcept:
    box.left, box.right = whole_pixels(box.left, box.right)
    box.top, box.bottom = whole_pixels(box.top, box.bottom)
    return box


cdef Matrix onto_grid(Box box, Matrix to_pixels):
    """The move that puts a box of pixels on the grid, in the space that `to_pixels` maps from."""
    return onto(box, grown(on_grid(box), -INSET), to_pixels)


cdef Matrix onto(Box box, Box target, Matrix to_pixels):
    cdef double across = (target.right - target.left) / (box.right - box.left)
    cdef double down = (target.bottom - target.top) / (box.bottom - box.top)
    cdef Matrix to_corner = Matrix(1, 0, 0, 1, -box.left, -box.top)
    cdef Matrix to_target = Matrix(across, 0, 0, down, target.left, target.top)
    return chained(chained(to_pixels, to_corner), chained(to_target, inverse(to_pixels)))


cdef bint can_stretch(Box box) noexcept:
    """PDFium's floats cannot place a box that is far smaller than a pixel. It gives that one."""
    return thickness(box) > 8 * SAME


cdef bint widen(const Node *nodes, int count, Box box, Point *corners) noexcept:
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


cdef int part_length(const Node *nodes, int count) noexcept:
    """How many nodes make the first part: what PDF calls a subpath."""
    cdef int length = 1
    while length < count and nodes[length].kind != MOVE_TO:
        length += 1
    return length


cdef Survey survey(const Node *nodes, int count, int fill_rule) noexcept:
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


cdef int separate_rectangles(const Node *nodes, int count, Box *boxes) noexcept:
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


cdef void lengthen_dots(Dashes dashes, double pixel) noexcept:
    """For a thin line, whose dots must be long enough to be sure of a pixel both ways."""
    cdef float *lengths = dashes.lengths
    cdef float gain
    cdef int i
    for i in range(0, dashes.count, 2):
        if lengths[i] < pixel:
            gain = fmin(SURE_LENGTH * pixel - lengths[i], lengths[i + 1])
            lengths[i] += gain
            lengths[i + 1] -= gain


cdef void lengthen_ticks(Dashes dashes, double pixel) noexcept:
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


cdef double period(Dashes dashes) noexcept:
    cdef double total = 0
    cdef int i
    for i in range(dashes.count):
        total += dashes.lengths[i]
    return total


cdef double last_dash(Dashes dashes, double length) noexcept:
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


cdef double longest_pixel(const Node *nodes, int count) noexcept:
    """The most of the path's own units that a pixel takes, in the directions that it runs in."""
    cdef double longest = 0, pixels, units
    cdef int i
    for i in range(1, count):
        pixels = distance(nodes[i - 1].at, nodes[i].at)
        units = hypot(nodes[i].x - nodes[i - 1].x, nodes[i].y - nodes[i - 1].y)
        if nodes[i].kind != MOVE_TO and pixels > 0:
            longest = fmax(longest, units / pixels)
    return longest


cdef class GridFitter:
    """Edits loaded pages. Only the thread that may call PDFium may use it.

    It is made from a function that gives the address of a PDFium function, by its name.
    """

    cdef int (*count_page_objects)(Handle) noexcept
    cdef Handle (*page_object)(Handle, int) noexcept
    cdef int (*count_form_objects)(Handle) noexcept
    cdef Handle (*form_object)(Handle, unsigned long) noexcept
    cdef int (*type_of)(Handle) noexcept
    cdef int (*get_matrix)(Handle, Matrix *) noexcept
    cdef int (*set_matrix)(Handle, const Matrix *) noexcept
    cdef int (*get_draw_mode)(Handle, int *, int *) noexcept
    cdef int (*set_draw_mode)(Handle, int, int) noexcept
    cdef int (*count_segments)(Handle) noexcept
    cdef Handle (*segment)(Handle, int) noexcept
    cdef int (*segment_point)(Handle, float *, float *) noexcept
    cdef int (*segment_type)(Handle) noexcept
    cdef int (*move_to)(Handle, float, float) noexcept
    cdef int (*line_to)(Handle, float, float) noexcept
    cdef int (*curve_to)(Handle, float, float, float, float, float, float) noexcept
    cdef int (*get_fill_color)(Handle, unsigned *, unsigned *, unsigned *, unsigned *) noexcept
    cdef int (*set_stroke_color)(Handle, unsigned, unsigned, unsigned, unsigned) noexcept
    cdef int (*get_stroke_width)(Handle, float *) noexcept
    cdef int (*set_stroke_width)(Handle, float) noexcept
    cdef int (*set_line_join)(Handle, int) noexcept
    cdef int (*get_line_cap)(Handle) noexcept
    cdef int (*count_dashes)(Handle) noexcept
    cdef int (*get_dashes)(Handle, float *, size_t) noexcept
    cdef int (*get_dash_phase)(Handle, float *) noexcept
    cdef int (*set_dashes)(Handle, const float *, size_t, float) noexcept
    cdef Handle (*clip_of)(Handle) noexcept
    cdef int (*count_clip_paths)(Handle) noexcept
    cdef int (*count_clip_segments)(Handle, int) noexcept
    cdef Handle (*clip_segment)(Handle, int, int) noexcept
    cdef void (*transform_clip)(Handle, double, double, double, double, double, double) noexcept

    cdef Node *nodes
    cdef int room
    cdef float *dash_lengths
    cdef Box clip_parts[MOST_CLIP_PARTS]
    cdef bint crisp
    cdef list pictures
    cdef dict clip_is_thin  # by the address of its first node, as many marks may share a clip
    cdef readonly bint has_thin_clip  # whether the last page has one that could not be widened

    def __init__(self, address_of):
        bind(&self.count_page_objects, address_of("FPDFPage_CountObjects"))
        bind(&self.page_object, address_of("FPDFPage_GetObject"))
        bind(&self.count_form_objects, address_of("FPDFFormObj_CountObjects"))
        bind(&self.form_object, address_of("FPDFFormObj_GetObject"))
        bind(&self.type_of, address_of("FPDFPageObj_GetType"))
        bind(&self.get_matrix, address_of("FPDFPageObj_GetMatrix"))
        bind(&self.set_matrix, address_of("FPDFPageObj_SetMatrix"))
        bind(&self.get_draw_mode, address_of("FPDFPath_GetDrawMode"))
        bind(&self.set_draw_mode, address_of("FPDFPath_SetDrawMode"))
        bind(&self.count_segments, address_of("FPDFPath_CountSegments"))
        bind(&self.segment, address_of("FPDFPath_GetPathSegment"))
        bind(&self.segment_point, address_of("FPDFPathSegment_GetPoint"))
        bind(&self.segment_type, address_of("FPDFPathSegment_GetType"))
        bind(&self.move_to, address_of("FPDFPath_MoveTo"))
        bind(&self.line_to, address_of("FPDFPath_LineTo"))
        bind(&self.curve_to, address_of("FPDFPath_BezierTo"))
        bind(&self.get_fill_color, address_of("FPDFPageObj_GetFillColor"))
        bind(&self.set_stroke_color, address_of("FPDFPageObj_SetStrokeColor"))
        bind(&self.get_stroke_width, address_of("FPDFPageObj_GetStrokeWidth"))
        bind(&self.set_stroke_width, address_of("FPDFPageObj_SetStrokeWidth"))
        bind(&self.set_line_join, address_of("FPDFPageObj_SetLineJoin"))
        bind(&self.get_line_cap, address_of("FPDFPageObj_GetLineCap"))
        bind(&self.count_dashes, address_of("FPDFPageObj_GetDashCount"))
        bind(&self.get_dashes, address_of("FPDFPageObj_GetDashArray"))
        bind(&self.get_dash_phase, address_of("FPDFPageObj_GetDashPhase"))
        bind(&self.set_dashes, address_of("FPDFPageObj_SetDashArray"))
        bind(&self.clip_of, address_of("FPDFPageObj_GetClipPath"))
        bind(&self.count_clip_paths, address_of("FPDFClipPath_CountPaths"))
        bind(&self.count_clip_segments, address_of("FPDFClipPath_CountPathSegments"))
        bind(&self.clip_segment, address_of("FPDFClipPath_GetPathSegment"))
        bind(&self.transform_clip, address_of("FPDFPageObj_TransformClipPath"))

    def __dealloc__(self):
        PyMem_Free(self.nodes)
        PyMem_Free(self.dash_lengths)

    def fit(self, size_t page, to_pixels, bint crisp):
        """Fits the page at an address. Gives each picture's address, and its size in pixels.

        `to_pixels` is a PDF matrix. Paths that will be smoothed, and not `crisp`, cannot vanish.
        """
        cdef Matrix matrix
        cdef int i
        matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f = to_pixels
        self.crisp, self.pictures = crisp, []
        self.clip_is_thin, self.has_thin_clip = {}, False
        for i in range(self.count_page_objects(<Handle>page)):
            self.fit_object(self.page_object(<Handle>page, i), matrix)
        return self.pictures

    cdef int fit_object(self, Handle mark, Matrix outer) except -1:
        """`outer` maps the page or form that holds the mark to pixels."""
        cdef int kind = self.type_of(mark), i
        cdef Matrix own
        if self.crisp and determinant(outer) != 0 and self.is_thinly_clipped(mark, outer):
            if kind == PATH and self.fill_clips_parts(mark, outer):
                return 0
            self.has_thin_clip = True
        if kind == SHADING and determinant(outer) != 0:
            return self.fit_clip(mark, NULL, outer)
        if kind not in (PATH, IMAGE, FORM) or not self.get_matrix(mark, &own):
            return 0
        if determinant(outer) == 0 or determinant(chained(own, outer)) == 0:
            return 0
        if kind == PATH:
            return self.fit_path(mark, own, outer)
        if kind == IMAGE:
            return self.fit_picture(mark, own, outer)
        for i in range(self.count_form_objects(mark)):
            self.fit_object(self.form_object(mark, i), chained(own, outer))
        return 0

    cdef int fit_picture(self, Handle picture, Matrix own, Matrix outer) except -1:
        cdef Matrix m = chained(own, outer)
        cdef Node corners[4]
        cdef int i
        self.pictures.append((<size_t>picture, hypot(m.a, m.b), hypot(m.c, m.d)))
        for i in range(4):  # a picture fills the unit square
            corners[i].at = transformed(m, i in (1, 2), i in (2, 3))
            corners[i].kind = LINE_TO
        if is_upright_rectangle(corners, 4):
            self.fit_box(picture, measure(corners, 4).box, own, outer)
        return 0

    cdef int fit_path(self, Handle path, Matrix own, Matrix outer) except -1:
        cdef Matrix to_pixels = chained(own, outer)
        cdef int fill_rule = NO_FILL, is_stroked = False, count = self.count_segments(path)
        self.get_draw_mode(path, &fill_rule, &is_stroked)
        if is_stroked:
            return self.keep_thin_stroke(path, to_pixels) if self.crisp else 0
        if fill_rule == NO_FILL or count < 3:
            return 0

        self.load_path(path, to_pixels)
        if is_upright_rectangle(self.nodes, count):
            self.fit_box(path, measure(self.nodes, count).box, own, outer)
        elif self.crisp and self.keep_thin_fills(path, count, fill_rule, to_pixels):
            self.set_matrix(path, &own)  # this has PDFium measure the path again
        return 0

    cdef int fit_box(self, Handle mark, Box box, Matrix own, Matrix outer) except -1:
        self.fit_clip(mark, &box, outer)
        if can_stretch(box):
            own = chained(own, onto_grid(box, outer))
            self.set_matrix(mark, &own)
        return 0

    cdef int fit_clip(self, Handle mark, const Box *extent, Matrix outer) except -1:
        """Fits a rectangular clip that the mark fills. A shading has no `extent`, and fills any."""
        cdef Handle clip = self.clip_of(mark)
        cdef Node corners[5]
        cdef int count, i
        if self.count_clip_paths(clip) != 1:
            return 0
        count = self.count_clip_segments(clip, 0)
        if count not in (4, 5):
            return 0
        for i in range(count):
            corners[i] = self.node(self.clip_segment(clip, 0, i), outer)
        cdef Box box = measure(corners, count).box
        cdef bint is_filled = extent == NULL or contains(extent[0], box)
        cdef Matrix m
        if is_filled and can_stretch(box) and is_upright_rectangle(corners, count):
            m = onto_grid(box, outer)
            self.transform_clip(mark, m.a, m.b, m.c, m.d, m.e, m.f)
        return 0

    cdef bint is_thinly_clipped(self, Handle mark, Matrix outer) except -1:
        """PDFium itself keeps a clip that is a lone rectangle."""
        cdef Handle clip = self.clip_of(mark)
        cdef int count, index
        for index in range(self.count_clip_paths(clip)):
            key = <size_t>self.clip_segment(clip, index, 0)
            if key not in self.clip_is_thin:
                count = self.load_clip(clip, index, outer)
                self.clip_is_thin[key] = (
                    not is_upright_rectangle(self.nodes, count)
                    and survey(self.nodes, count, NONZERO).thin_parts > 0
                )
            if self.clip_is_thin[key]:
                return True
        return False

    cdef bint fill_clips_parts(self, Handle path, Matrix outer) except -1:
        """Turns a rectangle that is clipped to several into those, on the grid. Tells if it could.

        PDFium can neither edit nor remove a clip. So one part of it is enlarged to let all through.
        """
        cdef Handle clip = self.clip_of(path)
        cdef int fill_rule = NO_FILL, is_stroked = False, count, parts, i
        cdef Box *boxes = self.clip_parts
        cdef Point corners[4]
        cdef Matrix own, m
        self.get_draw_mode(path, &fill_rule, &is_stroked)
        if is_stroked or self.count_clip_paths(clip) != 1 or not self.get_matrix(path, &own):
            return False
        cdef Matrix to_pixels = chained(own, outer)
        count = self.load_clip(clip, 0, outer)
        parts = separate_rectangles(self.nodes, count, boxes)
        if not parts or determinant(to_pixels) == 0:
            return False
        cdef Box whole_clip = measure(self.nodes, count).box, widest = boxes[0]
        for i in range(parts):
            if thickness(boxes[i]) > thickness(widest):
                widest = boxes[i]
        count = self.load_path(path, to_pixels)
        if not (can_stretch(widest) and is_upright_rectangle(self.nodes, count)):
            return False

        cdef Box filled = measure(self.nodes, count).box
        self.cancel_part(path, self.nodes, count)
        for i in range(parts):
            if thickness(overlap(boxes[i], filled)) > 0:
                corners_of(on_grid(overlap(boxes[i], filled)), corners)
                self.add_part(path, corners, False, inverse(to_pixels))
        self.set_draw_mode(path, NONZERO, False)
        self.set_matrix(path, &own)  # this has PDFium measure the path again
        m = onto(widest, grown(whole_clip, CLIP_MARGIN), outer)
        self.transform_clip(path, m.a, m.b, m.c, m.d, m.e, m.f)
        return True

    cdef int keep_thin_stroke(self, Handle path, Matrix m) except -1:
        """PDFium's thinnest pen is a pixel on average, so less where the resolution is coarser."""
        cdef double across = hypot(m.a, m.c), down = hypot(m.b, m.d)
        cdef double coarse = fmin(across, down), fine = fmax(across, down)
        cdef float width = 0
        self.get_stroke_width(path, &width)
        if width * coarse < 1 and fine < FLATTEST_PEN * coarse:
            self.set_stroke_width(path, 1 / coarse)
        if width * coarse < SURE_LENGTH:
            self.keep_thin_dots(path, 1 / coarse)
        elif self.get_line_cap(path) == BUTT_CAP:  # other caps add the pen's width to each dash
            self.keep_wide_ticks(path, m)
        return 0

    cdef int keep_thin_dots(self, Handle path, double pixel) except -1:
        cdef Dashes dashes = self.load_dashes(path)
        if dashes.count:
            lengthen_dots(dashes, pixel)
            self.set_dashes(path, dashes.lengths, dashes.count, dashes.phase)
        return 0

    cdef int keep_wide_ticks(self, Handle path, Matrix to_pixels) except -1:
        """Lengthens a wide pen's short dashes and short lines."""
        cdef Dashes dashes = self.load_dashes(path)
        cdef int count = self.load_path(path, to_pixels), length
        cdef const Node *nodes = self.nodes
        if dashes.count:
            lengthen_ticks(dashes, longest_pixel(nodes, count))
            self.set_dashes(path, dashes.lengths, dashes.count, dashes.phase)
        while count:
            length = part_length(nodes, count)
            if length == 2:
                self.finish_last_dash(path, nodes, dashes)
            nodes += length
            count -= length
        return 0

    cdef void finish_last_dash(self, Handle path, const Node *ends, Dashes dashes) noexcept:
        """Draws a line's end again, longer, if its last dash or all of it is under a pixel."""
        cdef double dx = ends[1].x - ends[0].x, dy = ends[1].y - ends[0].y
        cdef double length = hypot(dx, dy), pixel = longest_pixel(ends, 2)
        cdef double drawn = last_dash(dashes, length), cycle = period(dashes), start = 0, end
        if not SAME * pixel < drawn < pixel:
            return
        if cycle > 0:  # whole cycles are skipped, as a dash that is drawn twice comes out fatter
            start = floor((length - drawn + SAME * pixel) / cycle) * cycle / length
        end = 1 + (SLANTED_WIDTH * pixel - drawn) / length
        self.move_to(path, ends[0].x + start * dx, ends[0].y + start * dy)
        self.line_to(path, ends[0].x + end * dx, ends[0].y + end * dy)

    cdef bint keep_thin_fills(
        self, Handle path, int count, int fill_rule, Matrix to_pixels
    ) except -1:
        """Widens whatever is thin in the path in `nodes`. Tells whether anything changed."""
        cdef Survey found = survey(self.nodes, count, fill_rule)
        cdef bint may_be_text
        if found.thin_parts:
            self.widen_parts(path, count, found.wide_parts > 0, inverse(to_pixels))
        if not found.wide_parts:
            if found.thin_parts:  # parts that now overlap must not cancel each other
                self.set_draw_mode(path, NONZERO, False)
            return found.thin_parts > 0

        # The wide parts may together make a thin shape, such as a frame or a ring.
        may_be_text = found.perimeter / found.wide_parts < GLYPH_OUTLINE
        if 2 * fabs(found.area) / found.perimeter < (GLYPH_THINNEST if may_be_text else 1):
            self.add_hairline(path, fill_rule)
            return True
        return found.thin_parts > 0

    cdef void widen_parts(
        self, Handle path, int count, bint keeps_direction, Matrix from_pixels
    ) noexcept:
        """A part's direction tells if it is a hole. Otherwise all are made to run the same way."""
        cdef Point corners[4]
        cdef Shape part
        cdef const Node *nodes = self.nodes
        cdef int length
        while count:
            length = part_length(nodes, count)
            part = measure(nodes, length)
            if part.area != 0 and widen(nodes, length, part.box, corners):
                self.cancel_part(path, nodes, length)
                self.add_part(path, corners, keeps_direction and part.area < 0, from_pixels)
            nodes += length
            count -= length

    cdef void cancel_part(self, Handle path, const Node *nodes, int count) noexcept:
        """PDFium cannot remove part of a path. The same outline backwards cancels it."""
        cdef int i = count - 1
        self.move_to(path, nodes[i].x, nodes[i].y)
        while i > 0:
            if nodes[i].kind == CURVE_TO and i >= 3:
                i -= 3
                self.curve_to(
                    path,
                    nodes[i + 2].x, nodes[i + 2].y,
                    nodes[i + 1].x, nodes[i + 1].y,
                    nodes[i].x, nodes[i].y,
                )
            else:
                i -= 1
                self.line_to(path, nodes[i].x, nodes[i].y)

    cdef void add_part(
        self, Handle path, const Point *corners, bint backwards, Matrix from_pixels
    ) noexcept:
        cdef Point corner
        cdef int i
        for i in range(4):
            corner = corners[3 - i if backwards else i]
            corner = transformed(from_pixels, corner.x, corner.y)
            if i == 0:
                self.move_to(path, corner.x, corner.y)
            else:
                self.line_to(path, corner.x, corner.y)

    cdef void add_hairline(self, Handle path, int fill_rule) noexcept:
        cdef unsigned red = 0, green = 0, blue = 0, alpha = 0
        if self.get_fill_color(path, &red, &green, &blue, &alpha):
            self.set_stroke_color(path, red, green, blue, alpha)
            self.set_stroke_width(path, 0)
            self.set_line_join(path, ROUND_JOIN)
            self.set_dashes(path, NULL, 0, 0)
            self.set_draw_mode(path, fill_rule, True)

    cdef int load_path(self, Handle path, Matrix to_pixels) except -1:
        """Puts it in `nodes`, and gives their count."""
        cdef int count = max(0, self.count_segments(path)), i
        self.make_room(count)
        for i in range(count):
            self.nodes[i] = self.node(self.segment(path, i), to_pixels)
        return count

    cdef int load_clip(self, Handle clip, int index, Matrix to_pixels) except -1:
        """The same for one of a clip's paths."""
        cdef int count = max(0, self.count_clip_segments(clip, index)), i
        self.make_room(count)
        for i in range(count):
            self.nodes[i] = self.node(self.clip_segment(clip, index, i), to_pixels)
        return count

    cdef Dashes load_dashes(self, Handle path) except *:
        """They are valid until the next call."""
        cdef int count = self.count_dashes(path), i
        cdef float phase = 0
        if count <= 0:
            return Dashes(NULL, 0, 0)
        cdef float *lengths = <float *>PyMem_Realloc(self.dash_lengths, 2 * count * sizeof(float))
        if lengths == NULL:
            raise MemoryError
        self.dash_lengths = lengths
        if not (self.get_dashes(path, lengths, count) and self.get_dash_phase(path, &phase)):
            return Dashes(NULL, 0, 0)
        if count % 2:  # each length is then a dash and a gap in turn
            for i in range(count):
                lengths[count + i] = lengths[i]
            count *= 2
        return Dashes(lengths, count, phase)

    cdef Node node(self, Handle segment, Matrix to_pixels) noexcept:
        cdef Node node = Node(Point(0, 0), 0, 0, self.segment_type(segment))
        self.segment_point(segment, &node.x, &node.y)
        node.at = transformed(to_pixels, node.x, node.y)
        return node

    cdef int make_room(self, int count) except -1:
        if count <= self.room:
            return 0
        cdef void *nodes = PyMem_Realloc(self.nodes, count * sizeof(Node))
        if nodes == NULL:
            raise MemoryError
        self.nodes, self.room = <Node *>nodes, count
        return 0


cdef void bind(void *function_pointer, size_t address) noexcept:
    (<size_t *>function_pointer)[0] = address
