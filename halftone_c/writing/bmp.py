"""BMP in its plainest form, as e-paper boards read it."""

import struct

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.writing import pixels
from halftone_c.writing.encoder import Encoder
from halftone_c.writing.sheet import Sheet

# BITMAPFILEHEADER: the magic, the file's size, and where the pixels start.
_FILE_HEADER = struct.Struct("<2sI4xI")
# BITMAPINFOHEADER: its own size; width, height, planes and depth; the pixels' size; the resolution
# each way; and the count of colours. Its zeros mean no compression.
_INFO_HEADER = struct.Struct("<IiiHH4xIiiI4x")


class Bmp(Encoder):
    """Gray has 1, 4 or 8 bits, from black up. Colour has 24, which is all that most boards take."""

    holds_pages = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if sheet.is_gray:
            self._bits = 4 if self.gray_bits == 2 else self.gray_bits  # BMP has no depth of 2
            grays = np.linspace(0, 255, 2**self._bits).astype(np.uint8).tolist()
        else:
            self._bits, grays = 24, []
        table = b"".join(bytes([gray, gray, gray, 0]) for gray in grays)
        self._row_bytes = (sheet.width * self._bits + 31) // 32 * 4  # whole 32-bit words
        start = _FILE_HEADER.size + _INFO_HEADER.size + len(table)
        size = self._row_bytes * sheet.height
        if start + size >= 2**32:
            raise ValueError("a BMP holds at most 4 GB: write TIFF or PNG")
        shape = sheet.width, sheet.height, 1, self._bits
        info = _INFO_HEADER.pack(_INFO_HEADER.size, *shape, size, *sheet.dots_per_metre, len(grays))
        self.file.write(_FILE_HEADER.pack(b"BM", start + size, start) + info + table)
        self._bands: list[Dots] = []

    def write(self, dots: Dots) -> None:
        if self.sheet.is_gray:
            rows = self.light_rows(dots, self._bits)
        else:
            bgr = pixels.rgb(self.sheet, dots)[..., ::-1]
            rows = bgr.reshape(len(dots), -1)
        self._bands.append(np.pad(rows, ((0, 0), (0, self._row_bytes - rows.shape[1]))))

    def end_page(self) -> None:
        while self._bands:  # the bottom row comes first
            self.file.write(self._bands.pop()[::-1].tobytes())
