"""A PDF file's pages."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import IO

from halftone_c import _threads
from halftone_c._arrays import Samples
from halftone_c._wording import setting
from halftone_c.reading.page import Needs, Page, Picture, ReadOptions, Rows, check_size
from halftone_c.reading.pdf import forms
from halftone_c.reading.pdf.drawing import Document, Drawing, Losses, Request
from halftone_c.reading.pdf.library import raw
from halftone_c.reading.pdf.preflight import prepare
from halftone_c.reading.pdf.prepared import Prepared
from halftone_c.reading.pdf.processes import Team

DEFAULT_DPI = (300.0, 300.0)
_POINTS_PER_INCH = 72


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each page, at the print's resolution if that is known."""
    file.seek(0)
    prepared = prepare(file.read())
    dpi = options.print_dpi or DEFAULT_DPI
    with Document(prepared.data) as document:
        if document.form_type == raw.FORMTYPE_XFA_FULL:
            prepared.remarks.append(forms.XFA_REMARK)
        # Loading a page may give a field its appearance on later pages, so their order matters.
        keeps_order = document.form_type != raw.FORMTYPE_NONE
        processes = 1 if keeps_order else options.processes
        with closing(Team(document, prepared.data, processes)) as team:
            for number in range(document.page_count):
                unit = prepared.user_units.get(number, 1) / _POINTS_PER_INCH
                width, height = (
                    max(1, round(side * unit * dots))
                    for side, dots in zip(document.page_size(number), dpi, strict=True)
                )
                picture = Picture(width, height, "rgb", dpi)
                is_last = number == document.page_count - 1
                page = _page(team.draw, number, picture, options, prepared)
                yield page._replace(
                    most_ahead=0 if keeps_order or is_last else team.most_members + 1
                )


def _page(
    draw: Callable[[Request], Drawing],
    number: int,
    picture: Picture,
    options: ReadOptions,
    prepared: Prepared,
) -> Page:
    remarks = [*prepared.remarks]

    def read(needs: Needs) -> Rows:
        turned = picture.turned(needs.turn)
        width, height = needs.size or (turned.width, turned.height)
        check_size(width, height, options.max_pixels)
        how = needs.turn, needs.resample, needs.luma, prepared.may_hide_colours
        drawing = draw(Request(number, (width, height), *how))
        bands = _bands(_threads.ahead(drawing, 1) if needs.overlap else drawing, remarks)
        space = "gray" if needs.luma else picture.space
        return turned._replace(width=width, height=height, space=space), bands

    return Page(picture, read, remarks, prepared.has_coloured_inks, prepared.has_black_tints)


def _bands(drawing: Drawing, remarks: list[str]) -> Generator[Samples]:
    """What the drawing loses is added to `remarks`."""
    with closing(drawing):
        for part in drawing:
            if not isinstance(part, Losses):
                yield part[..., :3]
                continue
            remarks += part.remarks
            if part.has_thin_clip:
                remarks.append(
                    "parts of a clipping path are thinner than a dot, and may not print: "
                    f"{setting('resample', 'smooth')} keeps them as grays"
                )
