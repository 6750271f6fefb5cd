"""BMP in its plainest form, as e-paper boards read it."""

import struct

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.writing import pixels
from halftone_c.writing.encoder import Encoder
from halftone_c.writing.sheet import Sheet

_HEADER = struct.Struct("<2sI4xIIiiHH4xIiiI4x")


class Bmp(Encoder):
    """Gray has 1, 4 or 8 bits, from black up. Colour has 24, which is all that most boards take."""

    holds_pages = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        bits = self.gray_bits
        self._bits = 24 if not sheet.is_gray else 4 if bits == 2 else bits
        self._row_bytes = -(-sheet.width * self._bits // 32) * 4
        grays = np.linspace(0, 255, 2**self._bits if sheet.is_gray else 0).astype(np.uint8)
        table = np.outer(grays, np.array([1, 1, 1, 0], np.uint8)).tobytes()
        start, size = _HEADER.size + len(table), self._row_bytes * sheet.height
        if start + size >= 2**32:
            raise ValueError("a BMP holds at most 4 GB: write TIFF or PNG")
        per_metre = sheet.dots_per_metre
        shape = sheet.width, sheet.height, 1, self._bits
        header = _HEADER.pack(b"BM", start + size, start, 40, *shape, size, *per_metre, len(grays))
        self.file.write(header + table)
        self._bands: list[Dots] = []

    def write(self, dots: Dots) -> None:
        if self.sheet.is_gray:
            rows = self.light_rows(dots, self._bits)
        else:
            rows = pixels.rgb(self.sheet, dots)[..., ::-1].reshape(len(dots), -1)
        self._bands.append(np.pad(rows, ((0, 0), (0, self._row_bytes - rows.shape[1]))))

    def end_page(self) -> None:
        while self._bands:  # the bottom row comes first
            self.file.write(self._bands.pop()[::-1].tobytes())
