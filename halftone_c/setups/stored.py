"""`Setup`, and its files."""

import os
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from halftone_c._native.setup import load_method
from halftone_c.reading.page import CHANNELS, Dpi, Space
from halftone_c.setups import records
from halftone_c.setups.contents import Contents, from_fields
from halftone_c.storage.atomic import StrPath, replacing
from halftone_c.writing.c_source import setup_as_header

_DAMAGED = "the set-up is damaged: make it again with halftone-c setup"


class Setup:
    """A compiled job: its tone, inks, palette, calibration and method, for pictures of any size.

    `compile_setup` makes one. The option `setup` of `halftone` takes one, and so does
    ``ht_setup_load`` in C, which gives the same dots. ``bytes(setup)`` is what its file holds.

    Parameters
    ----------
    data : bytes
        What a set-up's file holds.
    """

    def __init__(self, data: bytes) -> None:
        if not isinstance(data, bytes | bytearray | memoryview):
            raise TypeError(f"Setup takes bytes, got {data!r}: for a file, use Setup.load()")
        self._data = bytes(data)
        found = {space: _read(self._data, space) for space in CHANNELS}
        self._contents = {space: each for space, each in found.items() if each is not None}
        if "rgb" not in self._contents:
            raise ValueError(_DAMAGED)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """The set-up in a file."""
        with open(path, "rb") as file:
            data = file.read(len(records.SIGNATURE))
            if data == records.SIGNATURE:  # a wrong file may be huge
                data += file.read()
            elif _is_c_source(path):
                raise ValueError(f"{path} is for a C compiler: make the set-up again, as FILE.hts")
        try:
            return cls(data)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None

    def save(self, path: StrPath) -> None:
        """Write it to a file. With the suffix ``.h`` that is a C array, ``NAME_setup``."""
        is_source = _is_c_source(path)
        with replacing(path) as file:
            file.write(setup_as_header(self._data, Path(path).stem) if is_source else self._data)

    @property
    def dpi(self) -> Dpi | None:
        """The (x, y) resolution that it was made for, if any."""
        return self._contents["rgb"].page.dpi

    @property
    def ink_names(self) -> list[str]:
        """Of the page's planes, in printing order; none for a palette."""
        contents = self._contents["rgb"]
        return [] if contents.indexed else contents.ink_set.names

    @property
    def palette(self) -> NDArray[np.uint8] | None:
        """(count, 3): the sRGB of each index that it writes, if it has a palette."""
        indexed = self._contents["rgb"].indexed
        return indexed.colors if indexed else None

    def __bytes__(self) -> bytes:
        return self._data

    def __reduce__(self) -> tuple[object, ...]:
        return Setup, (self._data,)

    def __repr__(self) -> str:
        palette = self.palette
        planes = ", ".join(self.ink_names) if palette is None else f"{len(palette)} colours"
        return f"<Setup of {len(self._data)} bytes for {planes}>"


def _is_c_source(path: StrPath) -> bool:
    return os.fspath(path).lower().endswith(".h")


def _read(data: bytes, space: Space) -> Contents | None:
    method = load_method(data, CHANNELS[space])
    if method is None:
        return None
    try:
        return from_fields(records.decode(data, space), method)
    except (KeyError, ValueError) as error:  # in a record that C has no use for
        raise ValueError(_DAMAGED) from error
