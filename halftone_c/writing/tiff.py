"""TIFF a strip at a time: by default Group 4 for one bilevel ink, and Deflate for the rest.

Pillow and tifffile both want to pull a whole page, so the directory is written here.
"""

import io
import shutil
import struct
import tempfile
import zlib
from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import IO

import numpy as np

from halftone_c._arrays import Dots
from halftone_c._native import group4
from halftone_c._wording import advice
from halftone_c.writing import pixels
from halftone_c.writing.encoder import COMPRESSIONS, Encoder, WriteOptions
from halftone_c.writing.sheet import Sheet
from halftone_c.writing.strips import Strips

_HEADER = b"II*\0"  # little-endian; the first directory's offset follows
_TEXT, _SHORT, _LONG, _RATIONAL = 2, 3, 4, 5
_STRUCT_CODES = {_TEXT: "B", _SHORT: "H", _LONG: "I", _RATIONAL: "I"}
_WHITE_IS_ZERO, _RGB, _PALETTE, _CMYK = 0, 2, 3, 5
_NO_UNIT, _INCH = 1, 2
_OFFSET = struct.Struct("<I")
_MAX_DPI, _MAX_DENOMINATOR = 1e6, 1000  # so that a resolution's fraction fits in 32 bits


class _Tag(IntEnum):
    """As TIFF 6.0 numbers them."""

    IMAGE_WIDTH = 256
    IMAGE_LENGTH = 257
    BITS_PER_SAMPLE = 258
    COMPRESSION = 259
    PHOTOMETRIC_INTERPRETATION = 262
    STRIP_OFFSETS = 273
    SAMPLES_PER_PIXEL = 277
    ROWS_PER_STRIP = 278
    STRIP_BYTE_COUNTS = 279
    X_RESOLUTION = 282
    Y_RESOLUTION = 283
    PAGE_NAME = 285
    RESOLUTION_UNIT = 296
    COLOR_MAP = 320


class Tiff(Encoder):
    """Gray is WhiteIsZero, and a composite is 8-bit RGB or CMYK."""

    def __init__(self, file: IO[bytes], options: WriteOptions) -> None:
        super().__init__(file, options)
        # Offsets are patched in later. That would fail on standard output that is opened for
        # appending, though it claims to be seekable. It is told by being unreadable.
        can_patch = file.readable() and file.seekable() and file.tell() == 0
        self._out = file if can_patch else tempfile.TemporaryFile()  # noqa: SIM115
        self._out.write(_HEADER + _OFFSET.pack(0))
        self._link = len(_HEADER)  # where the next directory's offset goes
        self._strips: Strips[bytes] | None = None

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        self._bits = self.gray_bits if sheet.is_gray else 8
        self._coding = self.options.compression or ("group4" if self._bits == 1 else "deflate")
        if self._coding == "group4" and self._bits != 1:
            raise ValueError(
                "Group 4 holds one ink at one bit"
                + advice("choose another {compression}, or {separate}")
            )
        self._strips = Strips(sheet, self.options.workers, self._code_strip, self._store_strip)
        self._offsets: list[int] = []
        self._sizes: list[int] = []

    def write(self, dots: Dots) -> None:
        assert self._strips
        self._strips.add(dots)

    def end_page(self) -> None:
        assert self._strips
        self._strips.finish()
        tags = self._tags(self._strips.rows)
        entries = [self._entry(tag, *field) for tag, field in sorted(tags.items())]
        directory = struct.pack("<H", len(entries)) + b"".join(entries) + _OFFSET.pack(0)
        start = self._append(directory)
        end = self._out.tell()
        self._out.seek(self._link)
        self._out.write(_OFFSET.pack(start))
        self._out.seek(end)
        self._link = end - _OFFSET.size

    def finish(self) -> None:
        if self._out is not self.file:
            self._out.seek(0)
            shutil.copyfileobj(self._out, self.file)

    def close(self) -> None:
        if self._strips:
            self._strips.close()
        if self._out is not self.file:
            self._out.close()

    def _entry(self, tag: int, kind: int, values: Sequence[int]) -> bytes:
        """A directory's entry. Values that do not fit in it are written to the file now."""
        data = struct.pack(f"<{len(values)}{_STRUCT_CODES[kind]}", *values)
        field = data if len(data) <= _OFFSET.size else _OFFSET.pack(self._append(data))
        count = len(values) // 2 if kind == _RATIONAL else len(values)
        return struct.pack("<HHI4s", tag, kind, count, field)

    def _append(self, data: bytes) -> int:
        self._out.write(bytes(self._out.tell() % 2))  # offsets must be even
        start = self._out.tell()
        if start + len(data) >= 2**32:
            raise ValueError("a TIFF holds at most 4 GB: put {page} in the output's name")
        self._out.write(data)
        return start

    def _code_strip(self, dots: Dots) -> bytes:
        if self.sheet.palette is None and not self.takes_packed:
            dots = pixels.ink_amounts(dots, self.sheet.levels, self._bits)
        rows = (~dots if self.sheet.inks == "cmy" else dots).reshape(len(dots), -1)
        if self._bits not in (1, 8):
            rows = pixels.pack(rows, self._bits)
        return _compress(np.ascontiguousarray(rows), self._coding, self.sheet.width)

    def _store_strip(self, data: bytes) -> None:
        self._offsets.append(self._append(data))
        self._sizes.append(len(data))

    def _tags(self, strip_rows: int) -> dict[int, tuple[int, Sequence[int]]]:
        sheet, samples = self.sheet, len(self.sheet.inks)
        photometric = {1: _WHITE_IS_ZERO, 3: _RGB, 4: _CMYK}[samples]
        x, y = (
            Fraction(min(dpi, _MAX_DPI)).limit_denominator(_MAX_DENOMINATOR).as_integer_ratio()
            for dpi in sheet.dpi or (1, 1)
        )
        tags: dict[int, tuple[int, Sequence[int]]] = {
            _Tag.IMAGE_WIDTH: (_LONG, [sheet.width]),
            _Tag.IMAGE_LENGTH: (_LONG, [sheet.height]),
            _Tag.BITS_PER_SAMPLE: (_SHORT, [self._bits] * samples),
            _Tag.COMPRESSION: (_SHORT, [COMPRESSIONS[self._coding]]),
            _Tag.PHOTOMETRIC_INTERPRETATION: (
                _SHORT,
                [photometric if sheet.palette is None else _PALETTE],
            ),
            _Tag.STRIP_OFFSETS: (_LONG, self._offsets),
            _Tag.SAMPLES_PER_PIXEL: (_SHORT, [samples]),
            _Tag.ROWS_PER_STRIP: (_LONG, [strip_rows]),
            _Tag.STRIP_BYTE_COUNTS: (_LONG, self._sizes),
            _Tag.X_RESOLUTION: (_RATIONAL, x),
            _Tag.Y_RESOLUTION: (_RATIONAL, y),
            _Tag.RESOLUTION_UNIT: (_SHORT, [_INCH if sheet.dpi else _NO_UNIT]),
        }
        if sheet.name:  # Ghostscript names a plate in this tag too
            tags[_Tag.PAGE_NAME] = (_TEXT, sheet.name.encode() + b"\0")
        if sheet.palette is not None:
            table = np.pad(sheet.palette.astype(int), ((0, 256 - len(sheet.palette)), (0, 0)))
            tags[_Tag.COLOR_MAP] = (_SHORT, (table.T * 257).ravel().tolist())  # in 16 bits
        return tags


def _compress(rows: Dots, coding: str, width: int) -> bytes:
    if coding == "none":
        return rows.tobytes()
    if coding == "deflate":
        return zlib.compress(rows.data, 1)
    if coding == "group4":
        return group4.encode(rows, width)
    from halftone_c.storage import libtiff

    if libtiff.library():
        return libtiff.compress_strip(rows, COMPRESSIONS[coding])
    return _compress_in_pillow(rows, coding)


def _compress_in_pillow(rows: Dots, coding: str) -> bytes:
    """Pillow has no other way to its encoders than to write a whole file, here of one strip."""
    from PIL import Image, TiffImagePlugin

    file = io.BytesIO()
    image = Image.fromarray(rows)
    image.save(file, "TIFF", compression=coding.replace("lzw", "tiff_lzw"), strip_size=rows.nbytes)
    file.seek(0)
    tags = TiffImagePlugin.TiffImageFile(file).tag_v2
    [start], [size] = tags[_Tag.STRIP_OFFSETS], tags[_Tag.STRIP_BYTE_COUNTS]
    return file.getvalue()[start : start + size]
