"""Drawing a loaded page into bands of RGB."""

import ctypes
from collections.abc import Generator
from functools import cache
from typing import Any

import numpy as np

from halftone_c._arrays import Samples, in_bands
from halftone_c._native.pdf_marks import GridFitter
from halftone_c._wording import setting
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.pdf.library import lock, raw

_PIXELS_AT_ONCE = 1 << 23
_QUARTER_TURNS = [Orientation.clockwise(degrees) for degrees in (0, 90, 180, 270)]
_MOST_CRISP_SHRINKAGE = 1.5  # beyond this, taking the nearest pixel loses too much of a picture
_PHOTO_CODECS = (b"DCTDecode", b"DCT", b"JPXDecode")


def bands(
    layers: list[Any], size: tuple[int, int], turn: Orientation, resample: str, remarks: list[str]
) -> Generator[Samples]:
    """The layers, which are PDFium's pages, drawn over each other at a (width, height).

    This edits them for that size, so they can be drawn only once. What may be lost at
    that size is added to `remarks`.
    """
    width, height = size
    turns = _QUARTER_TURNS.index(turn)
    with lock:
        flags = _fit_to_grid(layers, size, turns, resample, remarks)
    step = max(1, _PIXELS_AT_ONCE // width)
    for top in range(0, height, step):
        pixels = np.full((min(step, height - top), width, 4), 255, np.uint8)
        with lock:
            bitmap = raw.FPDFBitmap_CreateEx(
                width, len(pixels), raw.FPDFBitmap_BGRx, pixels.ctypes.data, 4 * width
            )
            if not bitmap:
                raise ValueError(f"a PDF page cannot be drawn {width} pixels wide")
            for layer in layers:
                raw.FPDF_RenderPageBitmap(bitmap, layer, 0, -top, width, height, turns, flags)
            raw.FPDFBitmap_Destroy(bitmap)
        yield from in_bands(pixels[..., :3])


def _fit_to_grid(
    layers: list[Any], size: tuple[int, int], turns: int, resample: str, remarks: list[str]
) -> int:
    """Moves the marks onto whole pixels, and gives the flags to draw them with."""
    crisp = resample != "smooth"
    pictures = []
    for layer in layers:
        if to_pixels := _matrix_to_pixels(layer, size, turns):
            pictures += _fitter().fit(_address(layer.raw), to_pixels, crisp)
            if _fitter().has_thin_clip:
                remarks.append(
                    "parts of a clipping path are thinner than a dot, and may not print: "
                    f"{setting('resample', 'smooth')} keeps them as grays"
                )
    flags: int = raw.FPDF_ANNOT | raw.FPDF_PRINTING | raw.FPDF_REVERSE_BYTE_ORDER
    if crisp:  # a smoothed edge would be halftoned, and a barcode's bars come out ragged
        flags |= raw.FPDF_RENDER_NO_SMOOTHTEXT | raw.FPDF_RENDER_NO_SMOOTHPATH
        if resample == "crisp" or not any(_wants_smoothing(*picture) for picture in pictures):
            flags |= raw.FPDF_RENDER_NO_SMOOTHIMAGE
    return flags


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
