"""Pages from a path, a stream, an image or an array. The content decides the format."""

import importlib
import io
import os
import re
import shutil
import sys
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import IO, TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from halftone_c.reading import pnm
from halftone_c.reading.page import Page, ReadOptions
from halftone_c.storage.atomic import StrPath

if TYPE_CHECKING:
    from PIL import Image


class VipsImage(Protocol):
    """Stands for ``pyvips.Image`` in types, as pyvips need not be installed."""

    def write_to_memory(self) -> Any: ...


Source: TypeAlias = "StrPath | IO[bytes] | Image.Image | VipsImage | NDArray[Any]"
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")  # TIFF and BigTIFF, in each byte order
_PILLOW_FORMATS = {
    b"\x89PNG": "Png",
    b"\xff\xd8\xff": "Jpeg",
    b"GIF8": "Gif",
    b"RIFF": "WebP",
    b"Pf": "Ppm",
}
_HEVC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx")
_AVIF_BRANDS = (b"avif", b"avis")
_BRANDS_END = 64
_PDF = re.compile(rb"^%PDF|%PDF-\d")
_HEADER_BYTES = 1029  # as in Acrobat, a PDF's header may start anywhere in its first 1024 bytes
_MOST_COPIED_IN_MEMORY = 1 << 24  # bytes
_POSTSCRIPT = (b"%!", b"\xc5\xd0\xd3\xc6")  # the second is EPS with a preview


def read_pages(source: Source, options: ReadOptions) -> Generator[Page]:
    """Each page in turn. Read its bands before asking for the next, unless `most_ahead` allows."""
    if isinstance(source, np.ndarray):
        from halftone_c.reading import arrays

        yield arrays.from_array(source, options)
    elif options.channels:
        raise ValueError("channels applies only to arrays: files and images name their own")
    elif isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            yield from _read_stream(file, options)
    elif "pyvips" in sys.modules and isinstance(source, sys.modules["pyvips"].Image):
        from halftone_c.reading import vips

        yield from vips.read_pages(source, options)
    elif hasattr(source, "readinto"):
        yield from _read_stream(cast("IO[bytes]", source), options)
    else:
        from PIL import Image

        from halftone_c.reading import pillow
        from halftone_c.reading.damage import decoding

        if not isinstance(source, Image.Image):
            raise TypeError(
                "expected a path, a binary file, a Pillow or pyvips image, or a NumPy array, "
                f"got {type(source).__name__}"
            )
        with decoding(source.format or "image"):
            page = pillow.from_image(source, options)
        yield page


@contextmanager
def only_page(source: Source, options: ReadOptions, advice: str) -> Iterator[Page]:
    """The page of a file that must have just one. Errors within name the file."""
    with naming(source), closing(read_pages(source, options)) as pages:
        yield next(pages)
        if next(pages, None) is not None:
            raise ValueError(f"it has several pages: {advice}")


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts the file's name in front of any complaint about its content."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    try:
        yield
    except (ValueError, MemoryError) as error:
        if not isinstance(name, str | os.PathLike):
            raise
        kind = ValueError if isinstance(error, ValueError) else MemoryError
        raise kind(f"{os.fspath(name)}: {str(error) or 'out of memory'}") from error


def is_picture(start: bytes) -> bool:
    """Whether a file's first bytes are a picture's."""
    return bool(pnm.MAGIC.match(start[:4])) or start.startswith((*_TIFF, b"BM", *_PILLOW_FORMATS))


def _read_stream(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    start = file.read(4)
    if pnm.MAGIC.match(start):
        return pnm.read_pages(file, start, options)
    if not start:
        raise ValueError("the file is empty")
    if start.startswith(_POSTSCRIPT):
        raise ValueError(
            "PostScript is a program: rasterize it first, as with gs -sDEVICE=pamcmyk32"
        )
    if not file.seekable() or file.tell() != len(start):
        return _read_copy(file, start, options)
    if reader := _own_reader(start + _read_from(file, len(start), _HEADER_BYTES)):
        module = importlib.import_module(f"halftone_c.reading.{reader}")
        return cast("Iterator[Page]", module.read_pages(file, options))
    from halftone_c.reading import pillow

    for magic, kind in _PILLOW_FORMATS.items():
        if start.startswith(magic):
            return pillow.read_pages(kind, file, options)
    if image := pillow.identify(file):
        return pillow.frames_of(image, options)
    raise ValueError(
        "not a picture in a known format: use PNG, JPEG, TIFF, PNM or another that Pillow reads"
    )


def _read_copy(stream: IO[bytes], start: bytes, options: ReadOptions) -> Iterator[Page]:
    """Decoders must seek from the picture's start. A large one is copied to a temporary file."""
    from tempfile import TemporaryFile

    first = stream.read(_MOST_COPIED_IN_MEMORY)
    with io.BytesIO() if len(first) < _MOST_COPIED_IN_MEMORY else TemporaryFile() as copy:
        copy.writelines([start, first])
        del first
        shutil.copyfileobj(stream, copy)
        copy.seek(0)
        yield from _read_stream(copy, options)


def _read_from(file: IO[bytes], offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)


def _own_reader(start: bytes) -> str | None:
    """The module for a format that Pillow reads wrongly, or not at all."""
    if start[4:8] == b"ftyp":  # an ISO base media file, which lists its brands first
        brands = start[8:_BRANDS_END]
        if any(brand in brands for brand in _HEVC_BRANDS):
            return "heic"
        return "avif" if any(brand in brands for brand in _AVIF_BRANDS) else None
    if start.startswith(_TIFF):
        return "tiff"
    if start.startswith(b"BM"):
        return "bmp"
    return "pdf.document" if _PDF.search(start) and not is_picture(start) else None
