"""Rows for a printer, with no header."""

from functools import cache

import numpy as np

from halftone_c._arrays import Dots, packed_bits
from halftone_c.writing.encoder import Encoder, RawLayout


class Raw(Encoder):
    """Packed rows; a row holds each ink in turn."""

    takes_packed = True

    def write(self, dots: Dots) -> None:
        table = _byte_table(packed_bits(self.sheet.levels), self.layout)
        self.file.write(dots.transpose(0, 2, 1).tobytes().translate(table))


@cache
def _byte_table(bits: int, layout: RawLayout) -> bytes:
    """What each byte of our own packing becomes."""
    pixels = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, -1, bits)
    packed = np.packbits(pixels[:, ::-1] if layout.lsb_first else pixels)
    return (~packed if layout.ink_is_zero else packed).tobytes()
