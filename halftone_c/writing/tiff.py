"""TIFF a strip at a time: by default Group 4 for one bilevel ink, and Deflate for the rest.

Pillow and tifffile both want to pull a whole page, so the directory is written here.
"""

import io
import shutil
import struct
import tempfile
import zlib
from collections.abc import Sequence
from fractions import Fraction
from typing import IO

import numpy as np

from halftone_c._arrays import Dots
from halftone_c._wording import advice
from halftone_c.writing import pixels
from halftone_c.writing.encoder import COMPRESSIONS, Encoder, WriteOptions
from halftone_c.writing.sheet import Sheet

_TEXT, _SHORT, _LONG, _RATIONAL = 2, 3, 4, 5
_LETTERS = {_TEXT: "B", _SHORT: "H", _LONG: "I", _RATIONAL: "I"}
_WHITE_IS_ZERO, _RGB, _PALETTE, _CMYK = 0, 2, 3, 5
_STRIP_OFFSETS, _STRIP_BYTE_COUNTS = 273, 279
_STRIP_PIXELS = 1 << 20


class Tiff(Encoder):
    """Gray is WhiteIsZero, and a composite is 8-bit RGB or CMYK."""

    def __init__(self, file: IO[bytes], options: WriteOptions) -> None:
        super().__init__(file, options)
        # Standard output may be appending, which seeking does not show. It is never readable.
        direct = file.readable() and file.seekable() and file.tell() == 0
        self._out = file if direct else tempfile.TemporaryFile()  # noqa: SIM115
        self._out.write(b"II*\0\0\0\0\0")
        self._link = 4  # where the next directory's offset goes

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        self._bits = self.gray_bits if sheet.is_gray else 8
        self._coding = self.options.compression or ("group4" if self._bits == 1 else "deflate")
        if self._coding == "group4" and self._bits != 1:
            raise ValueError(
                "Group 4 holds one ink at one bit"
                + advice("choose another {compression}, or {separate}")
            )
        self._strip_rows = min(sheet.height, max(1, _STRIP_PIXELS // sheet.width))
        self._waiting: list[Dots] = []
        self._offsets: list[int] = []
        self._sizes: list[int] = []

    def write(self, dots: Dots) -> None:
        if self.sheet.palette is None and not self.takes_packed:
            dots = pixels.ink_amounts(dots, self.sheet.levels, self._bits)
        rows = (~dots if self.sheet.inks == "cmy" else dots).reshape(len(dots), -1)
        self._waiting.append(rows if self._bits in (1, 8) else pixels.pack(rows, self._bits))
        while sum(map(len, self._waiting)) >= self._strip_rows:
            self._write_strip()

    def end_page(self) -> None:
        if sum(map(len, self._waiting)):
            self._write_strip()
        entries = []
        tags = self._tags()
        for tag in sorted(tags):
            kind, values = tags[tag]
            data = struct.pack(f"<{len(values)}{_LETTERS[kind]}", *values)
            field = data if len(data) <= 4 else struct.pack("<I", self._append(data))
            count = len(values) // (2 if kind == _RATIONAL else 1)
            entries.append(struct.pack("<HHI4s", tag, kind, count, field))
        start = self._append(struct.pack("<H", len(entries)) + b"".join(entries) + bytes(4))
        end = self._out.tell()
        self._out.seek(self._link)
        self._out.write(struct.pack("<I", start))
        self._out.seek(end)
        self._link = end - 4

    def finish(self) -> None:
        if self._out is not self.file:
            self._out.seek(0)
            shutil.copyfileobj(self._out, self.file)

    def close(self) -> None:
        if self._out is not self.file:
            self._out.close()

    def _append(self, data: bytes) -> int:
        self._out.write(bytes(self._out.tell() % 2))  # offsets must be even
        start = self._out.tell()
        if start + len(data) >= 2**32:
            raise ValueError("a TIFF holds at most 4 GB: put {page} in the output's name")
        self._out.write(data)
        return start

    def _write_strip(self) -> None:
        rows = np.concatenate(self._waiting)
        strip, self._waiting = rows[: self._strip_rows], [rows[self._strip_rows :]]
        data = _compress(strip, self._coding, self.sheet.width)
        self._offsets.append(self._append(data))
        self._sizes.append(len(data))

    def _tags(self) -> dict[int, tuple[int, Sequence[int]]]:
        sheet, samples = self.sheet, len(self.sheet.inks)
        photometric = {1: _WHITE_IS_ZERO, 3: _RGB, 4: _CMYK}[samples]
        x, y = (
            Fraction(min(dpi, 1e6)).limit_denominator(1000).as_integer_ratio()
            for dpi in sheet.dpi or (1, 1)
        )
        tags: dict[int, tuple[int, Sequence[int]]] = {
            256: (_LONG, [sheet.width]),
            257: (_LONG, [sheet.height]),
            258: (_SHORT, [self._bits] * samples),
            259: (_SHORT, [COMPRESSIONS[self._coding]]),
            262: (_SHORT, [photometric if sheet.palette is None else _PALETTE]),
            _STRIP_OFFSETS: (_LONG, self._offsets),
            277: (_SHORT, [samples]),
            278: (_LONG, [self._strip_rows]),
            _STRIP_BYTE_COUNTS: (_LONG, self._sizes),
            282: (_RATIONAL, x),
            283: (_RATIONAL, y),
            296: (_SHORT, [2 if sheet.dpi else 1]),  # inches, or no unit
        }
        if sheet.name:  # the page's name, which is where Ghostscript puts a plate's
            tags[285] = (_TEXT, sheet.name.encode("ascii") + b"\0")
        if sheet.palette is not None:
            table = np.pad(sheet.palette.astype(int), ((0, 256 - len(sheet.palette)), (0, 0)))
            tags[320] = (_SHORT, (table.T * 257).ravel().tolist())
        return tags


def _compress(rows: Dots, coding: str, width: int) -> bytes:
    if coding == "none":
        return rows.tobytes()
    if coding == "deflate":
        return zlib.compress(rows.tobytes(), 1)
    # libtiff codes the rows as a file of one strip, and that strip is taken.
    from PIL import Image, TiffImagePlugin

    file = io.BytesIO()
    mode, columns = ("1", width) if coding == "group4" else ("L", rows.shape[1])
    image = Image.frombytes(mode, (columns, len(rows)), rows.tobytes())
    image.save(file, "TIFF", compression=coding.replace("lzw", "tiff_lzw"), strip_size=rows.nbytes)
    file.seek(0)
    tags = TiffImagePlugin.TiffImageFile(file).tag_v2
    [start], [size] = tags[_STRIP_OFFSETS], tags[_STRIP_BYTE_COUNTS]
    return file.getvalue()[start : start + size]
