"""Fits a PDF page's marks to the pixel grid, before PDFium draws them.

PDFium widens a lone rectangle, a rectangular clip or a picture to whole pixels, which makes bars
too fat. Any other path inks the pixels that it covers by over half, so a thin one can vanish.
Here edges go to the nearest pixel boundary, and every mark keeps at least one pixel.
"""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport fabs, floor, fmax, fmin, hypot

from halftone_c._native.pdf_dashes cimport (
    SURE_LENGTH, Dashes, last_dash, lengthen_dots, lengthen_ticks, longest_pixel, period,
)
from halftone_c._native.pdf_geometry cimport (
    SAME, Box, Matrix, Point, can_stretch, chained, contains, corners_of, determinant, grown,
    inverse, on_grid, onto, onto_grid, overlap, thickness, transformed,
)
from halftone_c._native.pdf_outlines cimport (
    MOST_CLIP_PARTS, SLANTED_WIDTH, Node, Shape, Survey, is_upright_rectangle, measure,
    part_length, separate_rectangles, survey, widen,
)
from halftone_c._native.pdfium cimport (
    BUTT_CAP, CURVE_TO, FORM, IMAGE, LINE_TO, NONZERO, NO_FILL, PATH, ROUND_JOIN, SHADING, Handle,
    Pdfium, bind_all,
)

# These are in pixels.
cdef double CLIP_MARGIN = 16  # ample for the rounding of a greatly enlarged clip
cdef double GLYPH_OUTLINE = 200  # a shorter outline may be a letter's
cdef double GLYPH_THINNEST = 0.5  # a letter is thickened only below this, as it would look bold

# A pen that is flatter than this is meant to be, and is not due to unequal resolutions.
cdef double FLATTEST_PEN = 4.5


cdef class GridFitter:
    """Edits loaded pages. Only the thread that may call PDFium may use it.

    It is made from a function that gives the address of a PDFium function, by its name.
    """

    cdef Pdfium pdfium
    cdef Node *nodes
    cdef int room
    cdef float *dash_lengths
    cdef Box clip_parts[MOST_CLIP_PARTS]
    cdef bint crisp
    cdef list pictures
    cdef dict clip_is_thin  # by the address of its first node, as many marks may share a clip
    cdef readonly bint has_thin_clip  # whether the last page has one that could not be widened

    def __init__(self, address_of):
        bind_all(&self.pdfium, address_of)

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
        for i in range(self.pdfium.count_page_objects(<Handle>page)):
            self.fit_object(self.pdfium.page_object(<Handle>page, i), matrix)
        return self.pictures

    cdef int fit_object(self, Handle mark, Matrix outer) except -1:
        """`outer` maps the page or form that holds the mark to pixels."""
        cdef int kind = self.pdfium.type_of(mark), i
        cdef Matrix own
        if self.crisp and determinant(outer) != 0 and self.is_thinly_clipped(mark, outer):
            if kind == PATH and self.fill_clips_parts(mark, outer):
                return 0
            self.has_thin_clip = True
        if kind == SHADING and determinant(outer) != 0:
            return self.fit_clip(mark, NULL, outer)
        if kind not in (PATH, IMAGE, FORM) or not self.pdfium.get_matrix(mark, &own):
            return 0
        if determinant(outer) == 0 or determinant(chained(own, outer)) == 0:
            return 0
        if kind == PATH:
            return self.fit_path(mark, own, outer)
        if kind == IMAGE:
            return self.fit_picture(mark, own, outer)
        for i in range(self.pdfium.count_form_objects(mark)):
            self.fit_object(self.pdfium.form_object(mark, i), chained(own, outer))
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
        cdef int fill_rule = NO_FILL, is_stroked = False, count = self.pdfium.count_segments(path)
        self.pdfium.get_draw_mode(path, &fill_rule, &is_stroked)
        if is_stroked:
            return self.keep_thin_stroke(path, to_pixels) if self.crisp else 0
        if fill_rule == NO_FILL or count < 3:
            return 0

        self.load_path(path, to_pixels)
        if is_upright_rectangle(self.nodes, count):
            self.fit_box(path, measure(self.nodes, count).box, own, outer)
        elif self.crisp and self.keep_thin_fills(path, count, fill_rule, to_pixels):
            self.pdfium.set_matrix(path, &own)  # this has PDFium measure the path again
        return 0

    cdef int fit_box(self, Handle mark, Box box, Matrix own, Matrix outer) except -1:
        self.fit_clip(mark, &box, outer)
        if can_stretch(box):
            own = chained(own, onto_grid(box, outer))
            self.pdfium.set_matrix(mark, &own)
        return 0

    cdef int fit_clip(self, Handle mark, const Box *extent, Matrix outer) except -1:
        """Fits a rectangular clip that the mark fills. A shading has no `extent`, and fills any."""
        cdef Handle clip = self.pdfium.clip_of(mark)
        cdef Node corners[5]
        cdef int count, i
        if self.pdfium.count_clip_paths(clip) != 1:
            return 0
        count = self.pdfium.count_clip_segments(clip, 0)
        if count not in (4, 5):
            return 0
        for i in range(count):
            corners[i] = self.node(self.pdfium.clip_segment(clip, 0, i), outer)
        cdef Box box = measure(corners, count).box
        cdef bint is_filled = extent == NULL or contains(extent[0], box)
        cdef Matrix m
        if is_filled and can_stretch(box) and is_upright_rectangle(corners, count):
            m = onto_grid(box, outer)
            self.pdfium.transform_clip(mark, m.a, m.b, m.c, m.d, m.e, m.f)
        return 0

    cdef bint is_thinly_clipped(self, Handle mark, Matrix outer) except -1:
        """PDFium itself keeps a clip that is a lone rectangle."""
        cdef Handle clip = self.pdfium.clip_of(mark)
        cdef int count, index
        for index in range(self.pdfium.count_clip_paths(clip)):
            key = <size_t>self.pdfium.clip_segment(clip, index, 0)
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
        cdef Handle clip = self.pdfium.clip_of(path)
        cdef int fill_rule = NO_FILL, is_stroked = False, count, parts, i
        cdef Box *boxes = self.clip_parts
        cdef Point corners[4]
        cdef Matrix own, m
        self.pdfium.get_draw_mode(path, &fill_rule, &is_stroked)
        if is_stroked or self.pdfium.count_clip_paths(clip) != 1:
            return False
        if not self.pdfium.get_matrix(path, &own):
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
        self.pdfium.set_draw_mode(path, NONZERO, False)
        self.pdfium.set_matrix(path, &own)  # this has PDFium measure the path again
        m = onto(widest, grown(whole_clip, CLIP_MARGIN), outer)
        self.pdfium.transform_clip(path, m.a, m.b, m.c, m.d, m.e, m.f)
        return True

    cdef int keep_thin_stroke(self, Handle path, Matrix m) except -1:
        """PDFium's thinnest pen is a pixel on average, so less where the resolution is coarser."""
        cdef double across = hypot(m.a, m.c), down = hypot(m.b, m.d)
        cdef double coarse = fmin(across, down), fine = fmax(across, down)
        cdef float width = 0
        self.pdfium.get_stroke_width(path, &width)
        if width * coarse < 1 and fine < FLATTEST_PEN * coarse:
            self.pdfium.set_stroke_width(path, 1 / coarse)
        if width * coarse < SURE_LENGTH:
            self.keep_thin_dots(path, 1 / coarse)
        elif self.pdfium.get_line_cap(path) == BUTT_CAP:  # other caps lengthen each dash
            self.keep_wide_ticks(path, m)
        return 0

    cdef int keep_thin_dots(self, Handle path, double pixel) except -1:
        cdef Dashes dashes = self.load_dashes(path)
        if dashes.count:
            lengthen_dots(dashes, pixel)
            self.pdfium.set_dashes(path, dashes.lengths, dashes.count, dashes.phase)
        return 0

    cdef int keep_wide_ticks(self, Handle path, Matrix to_pixels) except -1:
        """Lengthens a wide pen's short dashes and short lines."""
        cdef Dashes dashes = self.load_dashes(path)
        cdef int count = self.load_path(path, to_pixels), length
        cdef const Node *nodes = self.nodes
        if dashes.count:
            lengthen_ticks(dashes, longest_pixel(nodes, count))
            self.pdfium.set_dashes(path, dashes.lengths, dashes.count, dashes.phase)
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
        self.pdfium.move_to(path, ends[0].x + start * dx, ends[0].y + start * dy)
        self.pdfium.line_to(path, ends[0].x + end * dx, ends[0].y + end * dy)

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
                self.pdfium.set_draw_mode(path, NONZERO, False)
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
        self.pdfium.move_to(path, nodes[i].x, nodes[i].y)
        while i > 0:
            if nodes[i].kind == CURVE_TO and i >= 3:
                i -= 3
                self.pdfium.curve_to(
                    path,
                    nodes[i + 2].x, nodes[i + 2].y,
                    nodes[i + 1].x, nodes[i + 1].y,
                    nodes[i].x, nodes[i].y,
                )
            else:
                i -= 1
                self.pdfium.line_to(path, nodes[i].x, nodes[i].y)

    cdef void add_part(
        self, Handle path, const Point *corners, bint backwards, Matrix from_pixels
    ) noexcept:
        cdef Point corner
        cdef int i
        for i in range(4):
            corner = corners[3 - i if backwards else i]
            corner = transformed(from_pixels, corner.x, corner.y)
            if i == 0:
                self.pdfium.move_to(path, corner.x, corner.y)
            else:
                self.pdfium.line_to(path, corner.x, corner.y)

    cdef void add_hairline(self, Handle path, int fill_rule) noexcept:
        cdef unsigned red = 0, green = 0, blue = 0, alpha = 0
        if self.pdfium.get_fill_color(path, &red, &green, &blue, &alpha):
            self.pdfium.set_stroke_color(path, red, green, blue, alpha)
            self.pdfium.set_stroke_width(path, 0)
            self.pdfium.set_line_join(path, ROUND_JOIN)
            self.pdfium.set_dashes(path, NULL, 0, 0)
            self.pdfium.set_draw_mode(path, fill_rule, True)

    cdef int load_path(self, Handle path, Matrix to_pixels) except -1:
        """Puts it in `nodes`, and gives their count."""
        cdef int count = max(0, self.pdfium.count_segments(path)), i
        self.make_room(count)
        for i in range(count):
            self.nodes[i] = self.node(self.pdfium.segment(path, i), to_pixels)
        return count

    cdef int load_clip(self, Handle clip, int index, Matrix to_pixels) except -1:
        """The same for one of a clip's paths."""
        cdef int count = max(0, self.pdfium.count_clip_segments(clip, index)), i
        self.make_room(count)
        for i in range(count):
            self.nodes[i] = self.node(self.pdfium.clip_segment(clip, index, i), to_pixels)
        return count

    cdef Dashes load_dashes(self, Handle path) except *:
        """They are valid until the next call."""
        cdef int count = self.pdfium.count_dashes(path), i
        cdef float phase = 0
        if count <= 0:
            return Dashes(NULL, 0, 0)
        cdef float *lengths = <float *>PyMem_Realloc(self.dash_lengths, 2 * count * sizeof(float))
        if lengths == NULL:
            raise MemoryError
        self.dash_lengths = lengths
        if not self.pdfium.get_dashes(path, lengths, count):
            return Dashes(NULL, 0, 0)
        if not self.pdfium.get_dash_phase(path, &phase):
            return Dashes(NULL, 0, 0)
        if count % 2:  # each length is then a dash and a gap in turn
            for i in range(count):
                lengths[count + i] = lengths[i]
            count *= 2
        return Dashes(lengths, count, phase)

    cdef Node node(self, Handle segment, Matrix to_pixels) noexcept:
        cdef Node node = Node(Point(0, 0), 0, 0, self.pdfium.segment_type(segment))
        self.pdfium.segment_point(segment, &node.x, &node.y)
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
