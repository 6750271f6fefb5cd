"""A set-up's bytes: a header, then named records. docs/setups.md describes the format."""

import struct
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from halftone_c._tables import Values
from halftone_c.reading.page import Space

SIGNATURE = b"\x89HTS\r\n\x1a\n"
VERSION = 1
HEADER = struct.Struct("<8sIII")  # the signature, the version, and the records' size and CRC-32
_RECORD = struct.Struct("<24sII")  # the name, the kinds of picture, and the value's size
_ALIGNMENT = 4
_PICTURE_BITS: dict[Space, int] = {"gray": 1, "rgb": 2, "cmyk": 4}

Fields: TypeAlias = dict[str, Any]
"""Each record's value by its name, for one kind of picture. A name that repeats has a list."""


class Kind(NamedTuple):
    """How a value is stored."""

    to_bytes: Callable[[Any], bytes]
    from_bytes: Callable[[memoryview], Any]


def _numbers(code: str) -> Kind:
    """One number, or a tuple of several, by a code of the module struct."""
    layout = struct.Struct("<" + code)
    if len(code) > 1:
        return Kind(lambda values: layout.pack(*values), layout.unpack)
    return Kind(layout.pack, lambda data: layout.unpack(data)[0])


def _array(dtype: str, *shape: int) -> Kind:
    return Kind(
        lambda values: np.asarray(values, dtype).tobytes(),
        lambda data: np.frombuffer(data, dtype).reshape(shape),
    )


def _cube_of(data: memoryview) -> Values:
    nodes = np.frombuffer(data, "<u2").reshape(-1, 4)
    points = round(len(nodes) ** (1 / 3))
    return nodes.reshape(points, points, points, 4)


def _shortest_float(data: memoryview) -> float:
    """0.3, and not the 0.30000001 that single precision holds."""
    return float(str(np.frombuffer(data, "<f4")[0]))


CURVE = _array("<u2", -1)
TABLE = Kind(CURVE.to_bytes, _cube_of)
_WORD = _numbers("I")
_FLOAT = Kind(_numbers("f").to_bytes, _shortest_float)
_TEXT = Kind(lambda text: text.encode() + b"\0", lambda data: str(data[:-1], "utf-8"))
_RAW = Kind(bytes, bytes)  # an array that only C reads

_NAMES_OF_KIND = {
    _WORD: "inks levels invert resample mirror text_black black_spot paper underbase palette_grays "
    "is_screen mask_width mask_height mask_planes serpentine edge_noise independent_inks "
    "keep_grays cache_choices fit paper_index has_profile",
    _FLOAT: "contrast saturation sharpen black_start ink_limit light_inks final_ink_limit",
    _numbers("Q"): "seed",
    _numbers("q"): "origin_row origin_column",
    _numbers("2I"): "choke align",
    _numbers("2d"): "dpi box",
    _numbers("3B"): "paper_color",
    _TEXT: "kernel ink_letters ink_names",
    CURVE: "curve decoding grays ink_curves curves",
    TABLE: "separation mixtures spot_tables",
    _array("<u2", -1, 6): "exact_colors",
    _array("u1", -1): "written_indices",
    _array("u1", -1, 3): "written_colors ink_colors",
    _RAW: "thresholds level_coverages error_taps feedback_taps hysteresis_matrix "
    "interference_matrix rho palette",
}
KINDS = {name: kind for kind, names in _NAMES_OF_KIND.items() for name in names.split()}
REPEATED = frozenset({"grays", "ink_curves", "curves", "spot_tables", "ink_names"})


def encode(fields_by_space: Mapping[Space, Fields]) -> bytes:
    """A whole set-up. None is left out, and what several kinds of picture share is stored once."""
    pictures: dict[tuple[str, tuple[bytes, ...]], int] = defaultdict(int)
    for space, fields in fields_by_space.items():
        for name, value in fields.items():
            if value is not None:
                values = value if name in REPEATED else [value]
                pictures[name, tuple(map(KINDS[name].to_bytes, values))] |= _PICTURE_BITS[space]
    records = b"".join(
        _RECORD.pack(name.encode(), bits, len(value)) + value + bytes(_padding(len(value)))
        for (name, stored), bits in pictures.items()
        for value in stored
    )
    return HEADER.pack(SIGNATURE, VERSION, len(records), zlib.crc32(records)) + records


def decode(data: bytes, space: Space) -> Fields:
    """The fields of a set-up that C has checked. Its arrays are views of the bytes."""
    fields: Fields = {}
    for name, bits, stored in _records_in(data):
        if bits & _PICTURE_BITS[space]:
            value = KINDS[name].from_bytes(stored)
            fields[name] = [*fields.get(name, ()), value] if name in REPEATED else value
    return fields


def _records_in(data: bytes) -> Iterator[tuple[str, int, memoryview]]:
    _, _, size, _ = HEADER.unpack_from(data)
    rest = memoryview(data)[HEADER.size : HEADER.size + size]
    while rest:
        name, bits, size = _RECORD.unpack_from(rest)
        rest = rest[_RECORD.size :]
        yield name.partition(b"\0")[0].decode("latin-1"), bits, rest[:size]
        rest = rest[size + _padding(size) :]


def _padding(size: int) -> int:
    return -size % _ALIGNMENT
