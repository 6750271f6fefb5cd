"""PDF, by the optional pypdfium2. A page is drawn at its size in the print, and never resized."""

import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from halftone_c import _checks
from halftone_c._arrays import Samples, in_bands
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import Needs, Page, Picture, ReadOptions, Rows, check_size

DEFAULT_DPI = (300.0, 300.0)
_PIXELS_AT_ONCE = 1 << 23
_lock = threading.RLock()  # PDFium serves one thread at a time, whatever the document


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each page, at the print's resolution if that is known."""
    pdfium = _checks.extra("pypdfium2", "pdf", "reading PDF")
    file.seek(0)
    data, document = file.read(), None
    try:
        with _calling(pdfium):
            document = pdfium.PdfDocument(data)
            count = len(document)
        for number in range(count):
            with _calling(pdfium):
                drawing = document[number]
                page = _page(pdfium, drawing, options)
            yield page
            with _lock:
                drawing.close()
    finally:
        with _lock:
            if document is not None:
                document.close()


@contextmanager
def _calling(pdfium: Any) -> Iterator[None]:
    try:
        with _lock:
            yield
    except pdfium.PdfiumError as error:
        if "password" in str(error):
            raise ValueError(
                "the PDF needs a password: remove it, as with qpdf --decrypt"
            ) from None
        raise ValueError(f"the PDF file is damaged or truncated ({error})") from error


def _page(pdfium: Any, drawing: Any, options: ReadOptions) -> Page:
    dpi, points = options.print_dpi or DEFAULT_DPI, drawing.get_size()
    width, height = (max(1, round(points[axis] * dpi[axis] / 72)) for axis in (0, 1))
    picture = Picture(width, height, "rgb", dpi)

    def read(needs: Needs) -> Rows:
        turned = picture.turned(needs.turn)
        size = needs.size or (turned.width, turned.height)
        check_size(*size, options.max_pixels)
        turns = [Orientation.clockwise(90 * count) for count in range(4)].index(needs.turn)
        scale = (size[0] * size[1] / points[0] / points[1]) ** 0.5
        with _calling(pdfium):
            flags = _flags(pdfium.raw, drawing, needs.resample, scale)
        bands = _bands(pdfium.raw, drawing, size, turns, flags)
        return turned._replace(width=size[0], height=size[1]), bands

    return Page(picture, read)


def _flags(raw: Any, drawing: Any, resample: str, scale: float) -> int:
    """A smoothed edge would be halftoned, and a barcode's bars come out ragged."""

    def wants_smoothing(image: Any) -> bool:
        found = image.get_metadata()
        is_shrunk = min(found.horizontal_dpi, found.vertical_dpi) > 1.5 * 72 * scale
        return is_shrunk or bool({"DCTDecode", "JPXDecode"} & set(image.get_filters()))

    flags: int = raw.FPDF_ANNOT | raw.FPDF_PRINTING | raw.FPDF_REVERSE_BYTE_ORDER
    if resample != "smooth":
        flags |= raw.FPDF_RENDER_NO_SMOOTHTEXT | raw.FPDF_RENDER_NO_SMOOTHPATH
        images = drawing.get_objects([raw.FPDF_PAGEOBJ_IMAGE])
        if resample == "crisp" or not any(map(wants_smoothing, images)):
            flags |= raw.FPDF_RENDER_NO_SMOOTHIMAGE
    return flags


def _bands(
    raw: Any, drawing: Any, size: tuple[int, int], turns: int, flags: int
) -> Generator[Samples]:
    width, height = size
    step = max(1, _PIXELS_AT_ONCE // width)
    for top in range(0, height, step):
        pixels = np.full((min(step, height - top), width, 4), 255, np.uint8)
        with _lock:
            bitmap = raw.FPDFBitmap_CreateEx(
                width, len(pixels), raw.FPDFBitmap_BGRx, pixels.ctypes.data, 4 * width
            )
            if not bitmap:
                raise ValueError(f"a PDF page cannot be drawn {width} pixels wide")
            raw.FPDF_RenderPageBitmap(bitmap, drawing, 0, -top, width, height, turns, flags)
            raw.FPDFBitmap_Destroy(bitmap)
        yield from in_bands(pixels[..., :3])
