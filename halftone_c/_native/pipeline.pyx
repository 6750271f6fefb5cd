from cpython.buffer cimport PyBUF_STRIDED, PyBUF_STRIDED_RO, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport uint8_t, uint16_t

from halftone_c cimport libhalftone as c
from halftone_c._native.core cimport check, curve_of, source_of, target_of
from halftone_c._native.diffusion cimport DiffuserOptions
from halftone_c._native.screen cimport ScreenOptions

GRAYS_FOR_SMOOTHING = c.HT_GRAYS_FOR_SMOOTHING
MAX_CHOKE = c.HT_MAX_CHOKE
UNDERBASES = (None, "by alpha", "by table")  # in the order of ht_underbase
RESAMPLINGS = ("auto", "smooth", "crisp")  # in the order of ht_resample


cdef c.ht_table table_of(array, inputs) except *:
    if array is None:
        return c.ht_table(NULL, 0)
    if array.shape != (len(array),) * inputs + (4,) or not array.flags.c_contiguous:
        raise ValueError(f"a table of shape {array.shape} does not fit {inputs} channels")
    cdef const uint16_t[::1] values = array.reshape(-1)
    return c.ht_table(&values[0], len(array))


cdef int read_tables(c.ht_pipeline_options *options, tables) except -1:
    options.to_srgb = table_of(tables.to_srgb, options.picture.channels)
    options.invert = tables.invert
    options.curve = curve_of(tables.curve)
    options.contrast = tables.contrast
    options.saturation = tables.saturation
    options.linear = tables.decoding is not None
    options.decoding = curve_of(tables.decoding)
    options.black_start = tables.black_start
    options.ink_limit = tables.ink_limit
    options.separation = table_of(tables.separation, 3)
    options.text_black = tables.text_black
    options.mixtures = table_of(tables.mixtures, 3)
    for ink, values in zip(range(4), tables.grays):
        options.grays[ink] = curve_of(values)
    cdef const uint16_t[:, ::1] exact = tables.exact_colors
    if exact is not None:
        if exact.shape[1] * sizeof(uint16_t) != sizeof(c.ht_exact_color):
            raise ValueError("an exact colour is three channels and three results")
        options.exact_colors = <const c.ht_exact_color *>&exact[0, 0]
        options.exact_color_count = exact.shape[0]
    return 0


cdef int read_method(c.ht_pipeline_options *options, dots) except -1:
    if dots is None:
        return 0
    if dots.inks != options.format.inks or dots.levels != options.format.levels:
        raise ValueError("the method and the page differ in their inks or levels")
    elif isinstance(dots, ScreenOptions):
        options.screen = &(<ScreenOptions>dots).options
    else:
        options.diffuser = &(<DiffuserOptions?>dots).options
    return 0


cdef int read_palette(c.ht_pipeline_options *options, indexed) except -1:
    if indexed is None:
        return 0
    options.palette_grays = 0 if indexed.is_gray else indexed.grays
    cdef const uint8_t[::1] indices = indexed.indices
    if len(indices) != options.format.levels:
        raise ValueError("the palette and the page differ in their levels")
    if not options.coverage_only:
        options.written_indices = &indices[0]
        options.written_levels = len(indexed.colors)
    return 0


cdef class Engine:
    cdef c.ht_pipeline *pipeline
    cdef c.ht_picture picture
    cdef int samples, target_item_size
    cdef c.ht_table spot_tables[c.HT_MAX_INKS]
    cdef c.ht_curve ink_curves[c.HT_MAX_INKS]
    cdef object kept  # C reads the tables where they lie

    def __cinit__(
        self, picture, page, placement, resample, tables, dots, bint packed,
        *, float sharpen, bint mirror, indexed, bint coverage_only,
    ):
        cdef c.ht_pipeline_options options
        c.ht_pipeline_options_init(&options)
        self.picture.width, self.picture.height, self.picture.channels, self.picture.alpha = picture
        options.picture = self.picture
        options.format.width, options.height, options.format.inks, options.format.levels = page
        options.format.packed = packed
        left, top, width, height = placement
        options.placement = c.ht_placement(left, top, width, height)
        options.resample = RESAMPLINGS.index(resample)
        options.sharpen = sharpen
        options.mirror = mirror
        self.kept = tables, dots, indexed
        read_tables(&options, tables)
        self.read_inks(&options, tables)
        options.coverage_only = coverage_only
        read_method(&options, dots)
        read_palette(&options, indexed)
        self.samples = self.picture.channels + options.picture_spots + self.picture.alpha
        self.target_item_size = 2 if coverage_only else 1
        check(c.ht_pipeline_create(&options, &self.pipeline))

    cdef int read_inks(self, c.ht_pipeline_options *options, tables) except -1:
        for number, table in zip(range(c.HT_MAX_INKS), tables.spot_tables):
            self.spot_tables[number] = table_of(table, 3)
            options.spot_tables = self.spot_tables
        for ink, values in zip(range(c.HT_MAX_INKS), tables.ink_curves):
            self.ink_curves[ink] = curve_of(values)
            options.all_ink_curves = self.ink_curves
        options.black_spot = tables.black_spot
        options.paper = int.from_bytes(bytes(tables.paper), "big")
        options.underbase = UNDERBASES.index(tables.underbase)
        options.choke[0], options.choke[1] = tables.choke
        options.light_inks = tables.light_inks
        options.final_ink_limit = tables.final_ink_limit
        options.picture_spots = tables.picture_spots
        return 0

    def __dealloc__(self):
        c.ht_pipeline_destroy(self.pipeline)

    def process(self, rows, out):
        cdef Py_buffer taken, given
        PyObject_GetBuffer(rows, &taken, PyBUF_STRIDED_RO)
        try:
            PyObject_GetBuffer(out, &given, PyBUF_STRIDED)
            try:
                return self.run(&taken, &given)
            finally:
                PyBuffer_Release(&given)
        finally:
            PyBuffer_Release(&taken)

    cdef run(self, Py_buffer *rows, Py_buffer *out):
        cdef c.ht_format format = c.ht_pipeline_format(self.pipeline)
        if (
            rows.ndim != 3
            or out.ndim != 3
            or <size_t>rows.shape[1] != self.picture.width
            or rows.shape[2] != self.samples
            or <size_t>out.shape[1] != c.ht_row_bytes(&format)
            or out.shape[2] != format.inks
            or out.itemsize != self.target_item_size
            or (format.packed and out.shape[1] > 1 and out.strides[1] != 1)
        ):
            raise ValueError("the rows do not fit the pipeline's format")
        cdef c.ht_source source = source_of(rows)
        cdef c.ht_target target = target_of(out)
        cdef size_t taken = rows.shape[0], given = out.shape[0]
        cdef c.ht_status status
        with nogil:
            status = c.ht_pipeline_process(self.pipeline, &source, &taken, &target, &given)
        check(status)
        return taken, given

    def reset(self):
        c.ht_pipeline_reset(self.pipeline)
