"""Rows for a printer, with no header."""

from functools import cache

import numpy as np

from halftone_c._arrays import Dots, packed_bits
from halftone_c.writing.encoder import Encoder, WriteOptions


class Raw(Encoder):
    """Packed rows; a row holds each ink in turn."""

    takes_packed = True

    def write(self, dots: Dots) -> None:
        table = _byte_table(packed_bits(self.sheet.levels), self.options)
        self.file.write(dots.transpose(0, 2, 1).tobytes().translate(table))


@cache
def _byte_table(bits: int, options: WriteOptions) -> bytes:
    """What each byte of our own packing becomes."""
    pixels = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, -1, bits)
    packed = np.packbits(pixels[:, ::-1] if options.lsb_first else pixels)
    return (~packed if options.ink_is_zero else packed).tobytes()
