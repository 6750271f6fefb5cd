"""A PDF file's pages."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any

from halftone_c.reading.page import Needs, Page, Picture, ReadOptions, Rows, check_size
from halftone_c.reading.pdf import drawing, forms
from halftone_c.reading.pdf.library import calling, lock, pdfium, raw
from halftone_c.reading.pdf.preflight import prepare
from halftone_c.reading.pdf.prepared import Prepared

DEFAULT_DPI = (300.0, 300.0)
_POINTS_PER_INCH = 72


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each page, at the print's resolution if that is known."""
    file.seek(0)
    prepared = prepare(file.read())
    with _Closing() as document_parts:
        with calling():
            document = pdfium.PdfDocument(prepared.data)
            document_parts.callback(document.close)
            count = len(document)
            if raw.FPDF_GetFormType(document) == raw.FORMTYPE_XFA_FULL:
                prepared.remarks.append(forms.XFA_REMARK)
            environment = document_parts.enter_context(forms.environment(document))
        for number in range(count):
            with _Closing() as page_parts:
                with calling():
                    layers, remarks = forms.load_page(document, number, environment, page_parts)
                    page = _page(layers, number, prepared, options, prepared.remarks + remarks)
                yield page


class _Closing(ExitStack):
    """Closes PDFium's objects under its lock."""

    def __exit__(self, *error: Any) -> None:
        with lock:
            super().__exit__(*error)


def _page(
    layers: list[Any], number: int, prepared: Prepared, options: ReadOptions, remarks: list[str]
) -> Page:
    dpi = options.print_dpi or DEFAULT_DPI
    unit = prepared.user_units.get(number, 1) / _POINTS_PER_INCH
    width, height = (
        max(1, round(side * unit * dots))
        for side, dots in zip(layers[0].get_size(), dpi, strict=True)
    )
    picture = Picture(width, height, "rgb", dpi)

    def read(needs: Needs) -> Rows:
        turned = picture.turned(needs.turn)
        size = needs.size or (turned.width, turned.height)
        check_size(*size, options.max_pixels)
        bands = drawing.bands(layers, size, needs.turn, needs.resample, remarks)
        return turned._replace(width=size[0], height=size[1]), bands

    return Page(picture, read, remarks, prepared.has_coloured_inks, prepared.has_black_tints)
