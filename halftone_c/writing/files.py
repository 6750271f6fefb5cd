"""Sheets to files: which format, which names, and all or nothing."""

import os
from collections.abc import Iterable
from contextlib import ExitStack, closing
from importlib import import_module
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
}
"""Each one's module and encoder, which is loaded only if used."""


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
    module, encoder_name = FORMATS[format_name].split(".")
    kind: type[Encoder] = getattr(import_module(f"halftone_c.writing.{module}"), encoder_name)
    by_page, by_ink = (isinstance(target, str) and mark in target for mark in ("{page}", "{ink}"))
    opened: dict[str | IO[bytes], Encoder] = {}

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
                    f"it has several pages, and a {format_name.upper()} holds one: "
                    "write TIFF or PBM, or put {page} in the output's name"
                )
            parts = plates.separated(sheet) if by_ink else plates.whole(sheet)
            outputs = []
            for part in parts:
                name = target
                if isinstance(name, str):
                    name = name.replace("{page}", str(number)).replace("{ink}", part.label)
                    name = name.replace("{name}", stem)
                if name not in opened:
                    file = stack.enter_context(replacing(name)) if isinstance(name, str) else name
                    opened[name] = stack.enter_context(closing(kind(file, options)))
                opened[name].begin_page(part.sheet)
                outputs.append(opened[name])
            packed = outputs[0].takes_packed
            with closing(
                sheet.bands(packed and not (by_ink and sheet.palette is not None))
            ) as bands:
                for dots in bands:
                    for part, encoder in zip(parts, outputs, strict=True):
                        encoder.write(part.take(dots, packed))
            for encoder in outputs:
                encoder.end_page()
            if by_page:
                finish_all()
        finish_all()
