"""A sheet's dots as the pixels that picture formats store."""

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots, every_overprint, packed_bits
from halftone_c.writing.sheet import Sheet


def pack(values: Dots, bits: int) -> Dots:
    """(rows, width) values as whole bytes, the first in the highest bits, padded with zeros."""
    if bits in (1, 8):
        return np.packbits(values, axis=1) if bits == 1 else values
    per_byte = 8 // bits
    padded = np.pad(values, ((0, 0), (0, -values.shape[1] % per_byte)))
    shifts = range(8 - bits, -1, -bits)
    packed: Dots = np.bitwise_or.reduce(
        [padded[:, place::per_byte] << shift for place, shift in enumerate(shifts)]
    )
    return packed


def unpack(packed: Dots, bits: int, width: int) -> Dots:
    """(rows, width, planes) of values, from (rows, bytes, planes) as `pack` makes them."""
    rows, _, planes = packed.shape
    values = np.empty((rows, width, planes), np.uint8)
    per_byte = 8 // bits
    for plane in range(planes):
        if bits == 1:
            values[..., plane] = np.unpackbits(packed[..., plane], axis=1, count=width)
            continue
        for place, shift in enumerate(range(8 - bits, -1, -bits)):
            columns = values[:, place::per_byte, plane]
            columns[...] = (packed[:, : columns.shape[1], plane] >> shift) & (2**bits - 1)
    return values


def gray_bits(levels: int) -> int:
    """The least depth whose even steps hold each level exactly; else 8."""
    return next((bits for bits in (1, 2, 4) if (2**bits - 1) % (levels - 1) == 0), 8)


def ink_amounts(dots: Dots, levels: int, bits: int = 8) -> Dots:
    """Levels on a scale of that many bits, on which 0 is paper."""
    top = 2**bits - 1
    if top % (levels - 1) == 0:
        return dots if top == levels - 1 else dots * np.uint8(top // (levels - 1))
    table: Dots = np.rint(np.arange(levels) * top / (levels - 1)).astype(np.uint8)
    return table[dots]


def rgb(sheet: Sheet, dots: Dots) -> Dots:
    """(rows, width, 3) as ideal inks or the palette would look."""
    if sheet.palette is not None:
        return sheet.palette[dots[..., 0]]
    light = ~ink_amounts(dots, sheet.levels)
    if sheet.inks == "cmyk":
        under_black = light[..., :3] * light[..., 3:].astype(np.uint16)
        return ((under_black + 127) // 255).astype(np.uint8)  # rounded
    return np.broadcast_to(light, (*dots.shape[:2], 3))


def color_table(sheet: Sheet) -> NDArray[np.uint8] | None:
    """The colours of a sheet that an index can describe: a palette, or bilevel colour inks."""
    if sheet.palette is not None or len(sheet.inks) == 1 or sheet.levels > 2:
        return sheet.palette
    return rgb(sheet, every_overprint(len(sheet.inks))[None]).reshape(-1, 3)


def indices(dots: Dots) -> Dots:
    """(rows, width) indices into `color_table`: bit i is ink i."""
    joined: Dots = np.bitwise_or.reduce([dots[..., ink] << ink for ink in range(dots.shape[2])])
    return joined


def index_bits(table: NDArray[np.uint8]) -> int:
    """The least depth that indexes a table."""
    return packed_bits(len(table))
