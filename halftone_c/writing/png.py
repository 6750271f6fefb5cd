"""PNG, a strip at a time."""

import struct
import zlib

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.writing import pixels
from halftone_c.writing.encoder import Encoder
from halftone_c.writing.sheet import Sheet
from halftone_c.writing.strips import Strips

_GRAY, _RGB, _INDEXED = 0, 2, 3  # colour types
_PER_METRE = 1  # the unit of a resolution
_EFFORT = 1  # dots gain little from a harder search
_ZLIB_HEADER = b"\x78\x01"
_LAST_BLOCK = b"\x03\x00"  # an empty one


class Png(Encoder):
    """Written here since Pillow neither streams nor writes 2- and 4-bit gray."""

    holds_pages = False
    _strips: Strips[tuple[bytes, Dots]] | None = None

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
            self._write_title(sheet.name)
        if table is not None:
            self._chunk(b"PLTE", table.tobytes())
        self._strips = Strips(sheet, self.options.workers, self._code_strip, self._store_strip)
        self._before_strip, self._checksum = _ZLIB_HEADER, zlib.adler32(b"")

    def write(self, dots: Dots) -> None:
        assert self._strips
        self._strips.add(dots)

    def end_page(self) -> None:
        assert self._strips
        self._strips.finish()
        self._chunk(b"IDAT", _LAST_BLOCK + struct.pack(">I", self._checksum))
        self._chunk(b"IEND", b"")

    def close(self) -> None:
        if self._strips:
            self._strips.close()

    def _write_title(self, title: str) -> None:
        if title.isascii():
            self._chunk(b"tEXt", b"Title\0" + title.encode())
        else:  # not compressed, and with no language or translated keyword
            self._chunk(b"iTXt", b"Title\0" + bytes(4) + title.encode())

    def _code_strip(self, dots: Dots) -> tuple[bytes, Dots]:
        """Deflate blocks that end on a whole byte, so that strips can be joined; and their rows."""
        if self.sheet.is_gray:
            rows = self.light_rows(dots, self._bits)
        elif self._table is not None:
            rows = pixels.pack(pixels.indices(dots), self._bits)
        else:
            rows = pixels.rgb(self.sheet, dots).reshape(len(dots), -1)
        with_filter_bytes = np.zeros((len(rows), 1 + rows.shape[1]), np.uint8)  # 0 is no filter
        with_filter_bytes[:, 1:] = rows
        deflate = zlib.compressobj(_EFFORT, wbits=-zlib.MAX_WBITS)  # with no header or checksum
        blocks = deflate.compress(with_filter_bytes.data) + deflate.flush(zlib.Z_SYNC_FLUSH)
        return blocks, with_filter_bytes

    def _store_strip(self, strip: tuple[bytes, Dots]) -> None:
        blocks, rows = strip
        self._checksum = zlib.adler32(rows.data, self._checksum)
        self._chunk(b"IDAT", self._before_strip + blocks)
        self._before_strip = b""

    def _chunk(self, kind: bytes, data: bytes) -> None:
        check = zlib.crc32(data, zlib.crc32(kind))
        self.file.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", check))
