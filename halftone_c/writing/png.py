"""PNG, a band at a time."""

import struct
import zlib

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.writing import pixels
from halftone_c.writing.encoder import Encoder
from halftone_c.writing.sheet import Sheet

_GRAY, _RGB, _INDEXED = 0, 2, 3  # colour types
_PER_METRE = 1  # the unit of a resolution


class Png(Encoder):
    """Written here since Pillow neither streams nor writes 2- and 4-bit gray."""

    holds_pages = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        self._table = table = pixels.color_table(sheet)
        if table is not None:
            self._bits = 8 if self.options.eight_bits else pixels.index_bits(table)
            color_type = _INDEXED
        elif sheet.is_gray:
            self._bits, color_type = self.gray_bits, _GRAY
        else:
            self._bits, color_type = 8, _RGB
        self.file.write(b"\x89PNG\r\n\x1a\n")
        self._chunk(
            b"IHDR", struct.pack(">IIBB3x", sheet.width, sheet.height, self._bits, color_type)
        )
        if sheet.dpi:
            self._chunk(b"pHYs", struct.pack(">IIB", *sheet.dots_per_metre, _PER_METRE))
        if sheet.name:
            self._chunk(b"tEXt", b"Title\0" + sheet.name.encode("ascii"))
        if table is not None:
            self._chunk(b"PLTE", table.tobytes())
        self._deflate = zlib.compressobj(1)  # dots gain little from a harder search

    def write(self, dots: Dots) -> None:
        if self.sheet.is_gray:
            rows = self.light_rows(dots, self._bits)
        elif self._table is not None:
            rows = pixels.pack(pixels.indices(dots), self._bits)
        else:
            rows = pixels.rgb(self.sheet, dots).reshape(len(dots), -1)
        with_filter_bytes = np.pad(rows, ((0, 0), (1, 0)))  # 0 is no filter
        if data := self._deflate.compress(with_filter_bytes.tobytes()):
            self._chunk(b"IDAT", data)

    def end_page(self) -> None:
        self._chunk(b"IDAT", self._deflate.flush())
        self._chunk(b"IEND", b"")

    def _chunk(self, kind: bytes, data: bytes) -> None:
        check = zlib.crc32(data, zlib.crc32(kind))
        self.file.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", check))
