"""Rows for a printer, with no header."""

from functools import cache

import numpy as np

from halftone_c._arrays import Dots, packed_bits
from halftone_c.writing.encoder import Encoder, WriteOptions


class Raw(Encoder):
    """Packed rows; a row holds each ink in turn."""

    takes_packed = True

    def write(self, dots: Dots) -> None:
        self.file.write(raw_rows(dots, self.sheet.levels, self.options).tobytes())


def raw_rows(packed: Dots, levels: int, options: WriteOptions) -> Dots:
    """(rows * planes, bytes) in the user's bit order and polarity, from (rows, bytes, planes)."""
    table = _byte_table(packed_bits(levels), options.lsb_first, options.ink_is_zero)
    stored = packed.transpose(0, 2, 1).tobytes().translate(table)
    return np.frombuffer(stored, np.uint8).reshape(-1, packed.shape[1])


@cache
def _byte_table(bits: int, lsb_first: bool, ink_is_zero: bool) -> bytes:
    """What each byte of our own packing becomes."""
    pixels = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, -1, bits)
    packed = np.packbits(pixels[:, ::-1] if lsb_first else pixels)
    return (~packed if ink_is_zero else packed).tobytes()
