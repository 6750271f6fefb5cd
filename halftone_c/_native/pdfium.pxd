# The part of PDFium's interface that edits a page. A page can have a million points, which is too
# many for ctypes. So PDFium is called through the addresses of its public functions, and is never
# linked.

from halftone_c._native.pdf_geometry cimport Matrix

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

ctypedef void *Handle

cdef struct Pdfium:
    int (*count_page_objects)(Handle) noexcept
    Handle (*page_object)(Handle, int) noexcept
    int (*count_form_objects)(Handle) noexcept
    Handle (*form_object)(Handle, unsigned long) noexcept
    int (*type_of)(Handle) noexcept
    int (*get_matrix)(Handle, Matrix *) noexcept
    int (*set_matrix)(Handle, const Matrix *) noexcept
    int (*get_draw_mode)(Handle, int *, int *) noexcept
    int (*set_draw_mode)(Handle, int, int) noexcept
    int (*count_segments)(Handle) noexcept
    Handle (*segment)(Handle, int) noexcept
    int (*segment_point)(Handle, float *, float *) noexcept
    int (*segment_type)(Handle) noexcept
    int (*move_to)(Handle, float, float) noexcept
    int (*line_to)(Handle, float, float) noexcept
    int (*curve_to)(Handle, float, float, float, float, float, float) noexcept
    int (*get_fill_color)(Handle, unsigned *, unsigned *, unsigned *, unsigned *) noexcept
    int (*set_stroke_color)(Handle, unsigned, unsigned, unsigned, unsigned) noexcept
    int (*get_stroke_width)(Handle, float *) noexcept
    int (*set_stroke_width)(Handle, float) noexcept
    int (*set_line_join)(Handle, int) noexcept
    int (*get_line_cap)(Handle) noexcept
    int (*count_dashes)(Handle) noexcept
    int (*get_dashes)(Handle, float *, size_t) noexcept
    int (*get_dash_phase)(Handle, float *) noexcept
    int (*set_dashes)(Handle, const float *, size_t, float) noexcept
    Handle (*clip_of)(Handle) noexcept
    int (*count_clip_paths)(Handle) noexcept
    int (*count_clip_segments)(Handle, int) noexcept
    Handle (*clip_segment)(Handle, int, int) noexcept
    void (*transform_clip)(Handle, double, double, double, double, double, double) noexcept


cdef inline void bind(void *function_pointer, size_t address) noexcept:
    (<size_t *>function_pointer)[0] = address


cdef inline int bind_all(Pdfium *pdfium, address_of) except -1:
    """`address_of` gives the address of a PDFium function, by its name."""
    bind(&pdfium.count_page_objects, address_of("FPDFPage_CountObjects"))
    bind(&pdfium.page_object, address_of("FPDFPage_GetObject"))
    bind(&pdfium.count_form_objects, address_of("FPDFFormObj_CountObjects"))
    bind(&pdfium.form_object, address_of("FPDFFormObj_GetObject"))
    bind(&pdfium.type_of, address_of("FPDFPageObj_GetType"))
    bind(&pdfium.get_matrix, address_of("FPDFPageObj_GetMatrix"))
    bind(&pdfium.set_matrix, address_of("FPDFPageObj_SetMatrix"))
    bind(&pdfium.get_draw_mode, address_of("FPDFPath_GetDrawMode"))
    bind(&pdfium.set_draw_mode, address_of("FPDFPath_SetDrawMode"))
    bind(&pdfium.count_segments, address_of("FPDFPath_CountSegments"))
    bind(&pdfium.segment, address_of("FPDFPath_GetPathSegment"))
    bind(&pdfium.segment_point, address_of("FPDFPathSegment_GetPoint"))
    bind(&pdfium.segment_type, address_of("FPDFPathSegment_GetType"))
    bind(&pdfium.move_to, address_of("FPDFPath_MoveTo"))
    bind(&pdfium.line_to, address_of("FPDFPath_LineTo"))
    bind(&pdfium.curve_to, address_of("FPDFPath_BezierTo"))
    bind(&pdfium.get_fill_color, address_of("FPDFPageObj_GetFillColor"))
    bind(&pdfium.set_stroke_color, address_of("FPDFPageObj_SetStrokeColor"))
    bind(&pdfium.get_stroke_width, address_of("FPDFPageObj_GetStrokeWidth"))
    bind(&pdfium.set_stroke_width, address_of("FPDFPageObj_SetStrokeWidth"))
    bind(&pdfium.set_line_join, address_of("FPDFPageObj_SetLineJoin"))
    bind(&pdfium.get_line_cap, address_of("FPDFPageObj_GetLineCap"))
    bind(&pdfium.count_dashes, address_of("FPDFPageObj_GetDashCount"))
    bind(&pdfium.get_dashes, address_of("FPDFPageObj_GetDashArray"))
    bind(&pdfium.get_dash_phase, address_of("FPDFPageObj_GetDashPhase"))
    bind(&pdfium.set_dashes, address_of("FPDFPageObj_SetDashArray"))
    bind(&pdfium.clip_of, address_of("FPDFPageObj_GetClipPath"))
    bind(&pdfium.count_clip_paths, address_of("FPDFClipPath_CountPaths"))
    bind(&pdfium.count_clip_segments, address_of("FPDFClipPath_CountPathSegments"))
    bind(&pdfium.clip_segment, address_of("FPDFClipPath_GetPathSegment"))
    bind(&pdfium.transform_clip, address_of("FPDFPageObj_TransformClipPath"))
    return 0
