"""Drawing an open document's pages, a slab of rows at a time."""

import ctypes
from collections.abc import Generator
from contextlib import ExitStack
from functools import cache
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import decoded_rows
from halftone_c._native.pdf_marks import GridFitter
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.pdf import forms, grays
from halftone_c.reading.pdf.library import Closing, calling, lock, pdfium, raw

_PIXELS_AT_ONCE = 1 << 23
_QUARTER_TURNS = [Orientation.clockwise(degrees) for degrees in (0, 90, 180, 270)]
_MOST_CRISP_SHRINKAGE = 1.5  # beyond this, taking the nearest pixel loses too much of a picture
_PHOTO_CODECS = (b"DCTDecode", b"DCT", b"JPXDecode")


class Request(NamedTuple):
    """A page to draw."""

    number: int
    size: tuple[int, int]
    """Its (width, height), once it is turned."""
    turn: Orientation
    resample: str
    as_luma: bool
    may_hide_colours: bool = True


class Losses(NamedTuple):
    """What a page's drawing leaves out."""

    remarks: list[str]
    has_thin_clip: bool


Slab: TypeAlias = NDArray[np.uint8]
"""(rows, width, 1) of luma, or (rows, width, 4) of RGB and a byte to pass over."""
Drawing: TypeAlias = Generator[Losses | Slab]
"""A page's losses, and then its slabs."""


class Document:
    """A PDF that PDFium has open in this process."""

    def __init__(self, data: bytes) -> None:
        self._white_canvases: list[Slab] = []
        with Closing() as parts, calling():
            self._pdf = pdfium.PdfDocument(data)
            parts.callback(self._pdf.close)
            self.page_count = len(self._pdf)
            self.form_type: int = raw.FPDF_GetFormType(self._pdf)
            self._filler = parts.enter_context(forms.environment(self._pdf))
            self._parts: ExitStack | None = parts.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with lock:
            parts, self._parts = self._parts, None
            if parts:
                parts.close()

    def page_size(self, number: int) -> tuple[float, float]:
        """Its (width, height), in its own units."""
        with calling():
            width, height = self._pdf.get_page_size(number)
        return width, height

    def draw(self, request: Request) -> Drawing:
        """A page with form fields can be drawn only once, as this edits them."""
        width, height = request.size
        turns = _QUARTER_TURNS.index(request.turn)
        step = min(height, max(1, _PIXELS_AT_ONCE // width))
        with Closing() as page_parts:
            with calling():
                self._check_open()
                layers, remarks = forms.load_page(
                    self._pdf, request.number, self._filler, page_parts
                )
                flags, has_thin_clip = _fit_to_grid(layers, request.size, turns, request.resample)
                is_gray = _can_be_drawn_in_gray(layers, request)
            yield Losses(remarks, has_thin_clip)

            def render(slab: Slab, top: int) -> Slab:
                with lock:
                    self._check_open()
                    _render(layers, slab, top, request.size, turns, flags)
                return slab

            for top in range(0, height, step):
                rows = min(step, height - top)
                if is_gray:
                    yield render(np.full((rows, width, 1), 255, np.uint8), top)
                    continue
                canvas = self._white_canvas(4 * step * width)
                slab = render(canvas[: 4 * rows * width].reshape(rows, width, 4), top)
                if request.as_luma:
                    slab = _taken_luma(slab)
                    self._white_canvases.append(canvas)
                yield slab

    def _white_canvas(self, size: int) -> Slab:
        """Clearing fresh memory takes a quarter as long as drawing text, so canvases are reused."""
        with lock:
            if self._white_canvases and len(canvas := self._white_canvases.pop()) >= size:
                return canvas
        return np.full(size, 255, np.uint8)

    def _check_open(self) -> None:
        """A job that has failed does not wait for a thread that is still drawing."""
        if self._parts is None:
            raise ValueError("the PDF is closed")


def _can_be_drawn_in_gray(layers: list[Any], request: Request) -> bool:
    if not request.as_luma or request.may_hide_colours or request.resample == "smooth":
        return False
    return len(layers) == 1 and grays.has_only_gray_marks(layers[0])


def _taken_luma(slab: Slab) -> Slab:
    """This leaves the slab white."""
    luma = np.empty((*slab.shape[:2], 1), np.uint8)
    decoded_rows.take_luma(slab.reshape(-1), luma.reshape(-1))
    return luma


def _render(
    layers: list[Any], slab: Slab, top: int, size: tuple[int, int], turns: int, flags: int
) -> None:
    """Draws the layers, which are PDFium's pages, over each other from a row on."""
    width, height = size
    kind = raw.FPDFBitmap_BGRx
    if slab.shape[2] == 1:
        kind, flags = raw.FPDFBitmap_Gray, flags & ~raw.FPDF_REVERSE_BYTE_ORDER
    bitmap = raw.FPDFBitmap_CreateEx(width, len(slab), kind, slab.ctypes.data, slab.strides[0])
    if not bitmap:
        raise ValueError(f"a PDF page cannot be drawn {width} pixels wide")
    for layer in layers:
        raw.FPDF_RenderPageBitmap(bitmap, layer, 0, -top, width, height, turns, flags)
    raw.FPDFBitmap_Destroy(bitmap)


def _fit_to_grid(
    layers: list[Any], size: tuple[int, int], turns: int, resample: str
) -> tuple[int, bool]:
    """Moves the marks onto whole pixels. Gives the flags to draw them with, and whether a clip is
    too thin to keep."""
    crisp = resample != "smooth"
    pictures, has_thin_clip = [], False
    for layer in layers:
        if to_pixels := _matrix_to_pixels(layer, size, turns):
            pictures += _fitter().fit(_address(layer.raw), to_pixels, crisp)
            has_thin_clip |= _fitter().has_thin_clip
    flags: int = raw.FPDF_ANNOT | raw.FPDF_PRINTING | raw.FPDF_REVERSE_BYTE_ORDER
    if crisp:  # a smoothed edge would be halftoned, and a barcode's bars come out ragged
        flags |= raw.FPDF_RENDER_NO_SMOOTHTEXT | raw.FPDF_RENDER_NO_SMOOTHPATH
        if resample == "crisp" or not any(_wants_smoothing(*picture) for picture in pictures):
            flags |= raw.FPDF_RENDER_NO_SMOOTHIMAGE
    return flags, has_thin_clip


@cache
def _fitter() -> GridFitter:
    return GridFitter(lambda name: _address(getattr(raw, name)))


def _address(pointer: Any) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


def _matrix_to_pixels(page: Any, size: tuple[int, int], turns: int) -> list[float] | None:
    """PDFium does not give its matrix, but tells where on the page three corners lie."""
    width, height = size
    corners = [(0, 0), (width, 0), (0, height)]
    on_page = []
    for corner in corners:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDF_DeviceToPage(page, 0, 0, width, height, turns, *corner, x, y)
        on_page.append((x.value, y.value, 1))
    try:
        return list(np.linalg.solve(on_page, corners).ravel())
    except np.linalg.LinAlgError:  # the page has no area
        return None


def _wants_smoothing(address: int, drawn_width: float, drawn_height: float) -> bool:
    picture = ctypes.cast(address, raw.FPDF_PAGEOBJECT)
    width, height = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(picture, width, height)
    if min(width.value / drawn_width, height.value / drawn_height) > _MOST_CRISP_SHRINKAGE:
        return True
    codec = ctypes.create_string_buffer(32)
    last_filter = raw.FPDFImageObj_GetImageFilterCount(picture) - 1
    raw.FPDFImageObj_GetImageFilter(picture, last_filter, codec, len(codec))
    return codec.value in _PHOTO_CODECS
