"""One encoder for each output format. Each takes pages in turn, and each page band by band."""

import struct
import zlib
from dataclasses import dataclass
from typing import IO, ClassVar

import numpy as np

from halftone_c._arrays import Dots, packed_bits
from halftone_c.reading.page import Sheet
from halftone_c.writing import pixels

_OTHERWISE = "write TIFF, PNG or PAM; or for several inks, put {ink} in the name"


@dataclass(frozen=True)
class RawLayout:
    """How raw rows are packed."""

    lsb_first: bool = False
    ink_is_zero: bool = False


class Encoder:
    """Writes to a file that stays open, and need not be seekable."""

    holds_pages: ClassVar[bool] = True
    sheet: Sheet

    def __init__(self, file: IO[bytes], layout: RawLayout) -> None:
        self.file, self.layout = file, layout

    def begin_page(self, sheet: Sheet) -> None:
        """Start a page. The sheet's own bands are not read."""
        self.sheet = sheet

    def write(self, dots: Dots) -> None:
        """Add (rows, width, planes) of levels."""
        raise NotImplementedError

    def end_page(self) -> None:
        """Finish the page."""

    def finish(self) -> None:
        """Finish the file."""

    def close(self) -> None:
        """Free what the encoder holds, whether or not the file was finished."""


class Raw(Encoder):
    """Packed rows with no header; a row holds each ink in turn."""

    def write(self, dots: Dots) -> None:
        bits = packed_bits(self.sheet.levels)
        rows = dots.transpose(0, 2, 1).reshape(-1, self.sheet.width)
        packed = pixels.pack(rows, bits, self.layout.lsb_first)
        self.file.write((~packed if self.layout.ink_is_zero else packed).tobytes())


class Pbm(Encoder):
    """One bilevel ink."""

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if not sheet.is_gray or sheet.levels > 2:
            raise ValueError("PBM holds one ink at two levels: " + _OTHERWISE)
        self.file.write(b"P4\n%d %d\n" % (sheet.width, sheet.height))

    def write(self, dots: Dots) -> None:
        self.file.write(pixels.pack(dots[..., 0], 1).tobytes())


class Pgm(Encoder):
    """One ink, with a value for each level."""

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if not sheet.is_gray:
            raise ValueError("PGM holds one ink: " + _OTHERWISE)
        self.file.write(b"P5\n%d %d\n%d\n" % (sheet.width, sheet.height, sheet.levels - 1))

    def write(self, dots: Dots) -> None:
        self.file.write((self.sheet.levels - 1 - dots).tobytes())


class Ppm(Encoder):
    """Anything, as RGB."""

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        self.file.write(b"P6\n%d %d\n255\n" % (sheet.width, sheet.height))

    def write(self, dots: Dots) -> None:
        self.file.write(pixels.rgb(self.sheet, dots).tobytes())


class Pam(Encoder):
    """Gray, RGB or CMYK, with a value for each level."""

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        kind = b"GRAYSCALE" if sheet.is_gray else b"CMYK" if sheet.inks == "cmyk" else b"RGB"
        depth, maxval = (len(sheet.inks), sheet.levels - 1) if sheet.palette is None else (3, 255)
        header = b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n"
        self.file.write(header % (sheet.width, sheet.height, depth, maxval, kind))

    def write(self, dots: Dots) -> None:
        if self.sheet.palette is not None:
            dots = pixels.rgb(self.sheet, dots)
        elif self.sheet.inks != "cmyk":
            dots = self.sheet.levels - 1 - dots
        self.file.write(dots.tobytes())


class Pnm(Encoder):
    """For each page, the plainest of netpbm's formats that holds it."""

    def begin_page(self, sheet: Sheet) -> None:
        gray = Pbm if sheet.levels == 2 else Pgm
        kind = gray if sheet.is_gray else Pam if sheet.inks == "cmyk" else Ppm
        self._page = kind(self.file, self.layout)
        self._page.begin_page(sheet)

    def write(self, dots: Dots) -> None:
        self._page.write(dots)


class Png(Encoder):
    """Written here since Pillow neither streams nor writes 2- and 4-bit gray."""

    holds_pages = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        self._table = table = pixels.color_table(sheet)
        if table is not None:
            self._bits, color_type = pixels.index_bits(table), 3
        else:
            self._bits, color_type = (
                (pixels.gray_bits(sheet.levels), 0) if sheet.is_gray else (8, 2)
            )
        self.file.write(b"\x89PNG\r\n\x1a\n")
        self._chunk(
            b"IHDR", struct.pack(">IIBB3x", sheet.width, sheet.height, self._bits, color_type)
        )
        if sheet.dpi:
            per_metre = (min(round(dpi / 0.0254), 2**31 - 1) for dpi in sheet.dpi)
            self._chunk(b"pHYs", struct.pack(">IIB", *per_metre, 1))
        if table is not None:
            self._chunk(b"PLTE", table.tobytes())
        self._deflate = zlib.compressobj(1)  # dots gain little from a harder search

    def write(self, dots: Dots) -> None:
        if self._table is not None:
            rows = pixels.pack(pixels.indices(dots), self._bits)
        elif self.sheet.is_gray:
            rows = ~pixels.pack(
                pixels.ink_amounts(dots[..., 0], self.sheet.levels, self._bits), self._bits
            )
        else:
            rows = pixels.rgb(self.sheet, dots).reshape(len(dots), -1)
        if data := self._deflate.compress(np.pad(rows, ((0, 0), (1, 0))).tobytes()):  # filter 0
            self._chunk(b"IDAT", data)

    def end_page(self) -> None:
        self._chunk(b"IDAT", self._deflate.flush())
        self._chunk(b"IEND", b"")

    def _chunk(self, kind: bytes, data: bytes) -> None:
        check = zlib.crc32(data, zlib.crc32(kind))
        self.file.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", check))
