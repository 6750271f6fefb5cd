"""How a TIFF page is cut into chunks: its strips, or its tiles."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from tifffile import PLANARCONFIG, SAMPLEFORMAT, TiffPage

WHOLE_BYTES = (8, 16, 32, 64)
_NUMPY_KINDS: dict[int, str] = {
    SAMPLEFORMAT.UINT: "u",
    SAMPLEFORMAT.INT: "i",
    SAMPLEFORMAT.IEEEFP: "f",
    SAMPLEFORMAT.VOID: "u",
}
_READABLE_BITS = {"u": (*range(1, 33), 64), "i": WHOLE_BYTES, "f": (16, 32, 64)}
# Limits on what a damaged header can make us allocate. A tile may overhang a small picture.
_MAX_SAMPLES_A_PIXEL, _MAX_TILE_OVER_PICTURE, _SPARE_TILE_PIXELS = 64, 4, 2**26


class Chunk(NamedTuple):
    """A strip or a tile."""

    number: int
    """In the file's lists of offsets and sizes."""
    plane: int
    top: int
    left: int


class Layout(NamedTuple):
    """A page, as its chunks are once they are decoded."""

    width: int
    height: int
    is_tiled: bool
    columns: int
    rows: int
    """These two are a chunk's. The last strip may be shorter, and tiles overhang the page."""
    planes: int
    depth: int
    """The samples of a pixel in one plane. Either this or `planes` is 1."""
    bits: int
    dtype: np.dtype[Any]
    """What holds a sample."""

    @property
    def row_bytes(self) -> int:
        """Of a chunk."""
        return (self.columns * self.depth * self.bits + 7) // 8

    def chunks(self, top: int, bottom: int) -> Iterator[Chunk]:
        """Those that begin in some rows, of which the first is a chunk's."""
        across, down = -(-self.width // self.columns), -(-self.height // self.rows)
        rows = range(top // self.rows, -(-bottom // self.rows))
        for plane, row, column in product(range(self.planes), rows, range(across)):
            number = (plane * down + row) * across + column
            yield Chunk(number, plane, row * self.rows, column * self.columns)


def of_samples(stored: TiffPage) -> Layout:
    """With the samples that the file holds."""
    kind, bits = _NUMPY_KINDS.get(stored.sampleformat), stored.bitspersample
    if stored.imagedepth != 1 or kind is None:
        raise ValueError("volumes and complex samples are not pictures")
    if bits not in _READABLE_BITS[kind]:
        name = {"u": "samples", "i": "signed samples", "f": "floats"}[kind]
        raise ValueError(f"TIFF {name} of {bits} bits are not read: save it with 8 or 16")
    container_bits = next(each for each in WHOLE_BYTES if each >= bits)
    samples = stored.samplesperpixel
    planes, depth = (samples, 1) if stored.planarconfig == PLANARCONFIG.SEPARATE else (1, samples)
    return Layout(*_sizes(stored), planes, depth, bits, np.dtype(f"{kind}{container_bits // 8}"))


def of_rgba(stored: TiffPage) -> Layout:
    """With the four bytes a pixel that libtiff renders."""
    return Layout(*_sizes(stored), planes=1, depth=4, bits=8, dtype=np.dtype(np.uint8))


def _sizes(stored: TiffPage) -> tuple[int, int, bool, int, int]:
    width, height = stored.imagewidth, stored.imagelength
    rows = stored.tilelength or min(stored.rowsperstrip or height, height)
    columns = stored.tilewidth or width
    largest_tile = _MAX_TILE_OVER_PICTURE * height * width + _SPARE_TILE_PIXELS
    if rows * columns > largest_tile or stored.samplesperpixel > _MAX_SAMPLES_A_PIXEL:
        raise OSError("its tiles or pixels are far too large for it")
    if rows < 1 or columns < 1:
        raise OSError("its strips or tiles have no size")
    return width, height, stored.is_tiled, columns, rows
