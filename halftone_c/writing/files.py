"""Sheets to files: which format, which names, and all or nothing."""

import os
from collections.abc import Iterable
from contextlib import ExitStack, closing
from importlib import import_module
from pathlib import Path
from typing import IO, TYPE_CHECKING

from halftone_c._wording import advice
from halftone_c.storage.atomic import StrPath, replacing
from halftone_c.writing import plates
from halftone_c.writing.encoder import Encoder, WriteOptions
from halftone_c.writing.sheet import Sheet

if TYPE_CHECKING:
    from PIL import Image

FORMATS = {
    "png": "png.Png",
    "tif": "tiff.Tiff",
    "tiff": "tiff.Tiff",
    "bmp": "bmp.Bmp",
    "pbm": "netpbm.Pbm",
    "pgm": "netpbm.Pgm",
    "ppm": "netpbm.Ppm",
    "pam": "netpbm.Pam",
    "pnm": "netpbm.Pnm",
    "raw": "raw.Raw",
    "xbm": "c_source.Xbm",
    "h": "c_source.CHeader",
}
"""Each one's module and encoder, which is loaded only if used."""
ONE_INK_FORMATS = ("pbm", "pgm", "xbm")
_FORMATS_OF_PLANES = (*ONE_INK_FORMATS, "raw", "h")  # the others are pictures to look at


def format_of(name: str) -> str:
    """The format that a file's suffix asks for."""
    suffix = os.path.splitext(name)[1][1:].lower()
    if suffix not in FORMATS:
        raise ValueError(
            f"{name}: the suffix names no output format ({', '.join(FORMATS)})"
            + advice("change it, or give {format}")
        )
    return suffix


def save_picture(image: "Image.Image", path: StrPath) -> None:
    """Write a continuous-tone picture, such as a proof or a chart, in the format of its suffix."""
    kinds = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}
    kind = kinds.get(os.path.splitext(path)[1].lower())
    if kind is None:
        raise ValueError(f"{path}: name this picture .png, .jpg or .tif")
    with replacing(path) as file:
        image.save(file, kind)


def write_sheets(
    sheets: Iterable[Sheet],
    target: str | IO[bytes],
    format_name: str,
    options: WriteOptions = WriteOptions(),  # noqa: B008
    stem: str = "{name}",
) -> None:
    """Write every page. In a name, {page} gives each page a file, and {ink} each ink.

    {name} stands for `stem`. No file takes its name until all are complete.
    """
    kind = _encoder_class(format_name)
    by_page = isinstance(target, str) and "{page}" in target
    by_ink = isinstance(target, str) and "{ink}" in target
    opened: dict[str | IO[bytes], Encoder] = {}

    def encoder_for(page_number: int, plate: plates.Plate) -> Encoder:
        where = target
        if isinstance(where, str):
            where = where.replace("{page}", str(page_number)).replace("{ink}", plate.label)
            where = where.replace("{name}", stem)
        if where not in opened:
            file = stack.enter_context(replacing(where)) if isinstance(where, str) else where
            file_stem = Path(where).stem if isinstance(where, str) else stem
            encoder = kind(file, options._replace(file_stem=file_stem))
            opened[where] = stack.enter_context(closing(encoder))
        return opened[where]

    def finish_all() -> None:
        while opened:
            encoder = opened.popitem()[1]
            encoder.finish()
            encoder.file.flush()
            if by_page:  # a long document would run out of file handles
                encoder.file.close()

    with ExitStack() as stack:
        for number, sheet in enumerate(sheets, 1):
            if number > 1 and not by_page and not kind.holds_pages:
                raise ValueError(
                    f"it has several pages, and {format_name.upper()} holds one: "
                    "write TIFF or PBM, or put {page} in the output's name"
                )
            keeps_planes = format_name in _FORMATS_OF_PLANES
            parts = plates.separated(sheet) if by_ink else plates.whole(sheet, keeps_planes)
            outputs = [(part, encoder_for(number, part)) for part in parts]
            _write_page(sheet, outputs)
            if by_page:
                finish_all()
        finish_all()


def _encoder_class(format_name: str) -> type[Encoder]:
    module, name = FORMATS[format_name].split(".")
    kind: type[Encoder] = getattr(import_module(f"halftone_c.writing.{module}"), name)
    return kind


def _write_page(sheet: Sheet, outputs: list[tuple[plates.Plate, Encoder]]) -> None:
    """Read the sheet's bands once, and give each encoder its plate's part of them."""
    for plate, encoder in outputs:
        encoder.begin_page(plate.sheet)
    packed = all(encoder.takes_packed for _, encoder in outputs)
    reads_unpacked = any(plate.reads_unpacked for plate, _ in outputs)
    with closing(sheet.bands(packed and not reads_unpacked)) as bands:
        for dots in bands:
            for plate, encoder in outputs:
                encoder.write(plate.take(dots, packed))
    for _, encoder in outputs:
        encoder.end_page()
