"""A page is searched a block at a time, which stays in the cache and needs little memory.

A block sees the dots around it, and overlaps its neighbours, so no seam is left.
"""

import itertools
import math
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from halftone_c import _arrays, _progress, _threads
from halftone_c._checks import Progress
from halftone_c._native import search as native
from halftone_c.searching import eye
from halftone_c.searching.eye import Singles

_MOST_ROWS, _MOST_COLUMNS = 256, 256
_OVERLAP = 4  # rows or columns that a block shares with the one before
_CACHE_LINE = 64
_LONE_SHARE = 0.92  # of the blurred squared error at a dot, that is its own
TETHER = 0.12
"""The share of a lone dot's error that is taken off: see `Block.tether_lone_dots`."""


class Axis(NamedTuple):
    """An ``ht_search_axis``."""

    eye: eye.Tables
    field: Singles
    values: Singles | None = None
    steps: Singles | None = None
    printed: Singles | None = None
    factors: Singles | None = None


class Block:
    """Some rows and columns of a page. Its planes have a margin all round, which C needs."""

    def __init__(self, rows: slice, columns: slice, page: tuple[int, ...]) -> None:
        self.in_page = rows, columns
        self.shape = height, width = rows.stop - rows.start, columns.stop - columns.start
        margin = native.MARGIN
        self.in_plane = slice(margin, margin + height), slice(margin, margin + width)
        whole_groups = math.ceil(width / native.GROUP) * native.GROUP
        self.pitch = whole_groups + 2 * margin
        self._plane_shape = height + 2 * margin, self.pitch

        # The block with as much of its margin as lies on the page.
        top, left = rows.start - margin, columns.start - margin
        down = slice(max(top, 0), min(rows.stop + margin, page[0]))
        across = slice(max(left, 0), min(columns.stop + margin, page[1]))
        self._seen_in_page = down, across
        self.seen_in_plane = (
            slice(down.start - top, down.stop - top),
            slice(across.start - left, across.stop - left),
        )

    def generator(self, *seeds: int) -> np.random.Generator:
        """Random numbers that depend on the seeds, and on the block's place."""
        rows, columns = self.in_page
        return np.random.default_rng([*seeds, rows.start, columns.start])

    def zeros(self, *planes: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        """A plane, or so many. They start a cache line, so that few vectors lie across two."""
        shape = (*planes, *self._plane_shape)
        size = math.prod(shape) * np.dtype(dtype).itemsize
        spare = np.zeros(size + _CACHE_LINE, np.uint8)
        first = -spare.ctypes.data % _CACHE_LINE
        return spare[first : first + size].view(dtype).reshape(shape)

    def bytes(self, value: int) -> _arrays.Dots:
        """A plane of one byte."""
        return np.full(self._plane_shape, value, np.uint8)

    def seen(self, page: NDArray[Any]) -> NDArray[Any]:
        """The part of a page that the block sees."""
        return page[self._seen_in_page]

    def plane(self, seen: NDArray[Any] | float, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        """A plane of what the block sees, with 0 beyond the page."""
        plane = self.zeros(dtype=dtype)
        plane[self.seen_in_plane] = seen
        return plane

    def add_blurred(
        self, field: Singles, errors: Singles, blurs: eye.Blurs, gain: float = 1
    ) -> None:
        """Adds a plane of errors, convolved with the blurs' correlation, to a field."""
        for sigma, weight, reach in blurs:
            native.add_error(field, errors, self._scratch, eye.taps(sigma, reach), gain * weight)

    def tether_lone_dots(self, errors: Singles, blur: eye.Blur) -> None:
        """Lessens the error of each dot that has no other within reach, which holds it in place.

        With none to push it back, it would slide along a gradient, and leave the palest tones bare.
        """
        squared = errors * errors
        around = self.field(squared, (blur._replace(weight=1),))
        own = squared * float(eye.taps(blur.sigma, blur.reach)[0]) ** 2
        is_lone = own > _LONE_SHARE * around
        is_lone[: native.MARGIN] = is_lone[-native.MARGIN :] = False  # no field is made there
        errors[is_lone] *= 1 - TETHER

    def field(self, errors: Singles, blurs: eye.Blurs) -> Singles:
        """The field of a plane of errors."""
        field = self.zeros()
        self.add_blurred(field, errors, blurs)
        return field

    @cached_property
    def _scratch(self) -> Singles:
        return self.zeros()


def _spans(length: int, most: int) -> list[slice]:
    parts = _arrays.split(length, math.ceil(length / (most - _OVERLAP)))
    return [slice(max(part.start - _OVERLAP, 0), part.stop) for part in parts]


def search_each(
    search: Callable[[Block, Progress], None],
    page: tuple[int, ...],
    threads: int,
    progress: Progress,
) -> None:
    """Searches every block of a page of this shape.

    There are four rounds, each of every other block both ways. The blocks of a round cannot see
    each other, so threads may take them in any order, and the dots are the same.
    """
    down, across = _spans(page[0], _MOST_ROWS), _spans(page[1], _MOST_COLUMNS)
    done, total = 0, len(down) * len(across)
    if not total:
        return
    for first_row, first_column in np.ndindex(2, 2):
        places = list(itertools.product(down[first_row::2], across[first_column::2]))
        part = _progress.part(progress, done / total, (done + len(places)) / total)
        _search_round(search, places, page, threads, part)
        done += len(places)


def _search_round(
    search: Callable[[Block, Progress], None],
    places: list[tuple[slice, slice]],
    page: tuple[int, ...],
    threads: int,
    progress: Progress,
) -> None:
    stop = threading.Event()

    def search_share(first: int) -> None:
        def report(done: float) -> None:
            if stop.is_set():
                raise InterruptedError
            if first == 0:  # no share is larger
                progress(done)

        for (rows, columns), block_progress in _progress.each(report, places[first::threads]):
            search(Block(rows, columns, page), block_progress)

    _threads.run_each(search_share, range(min(threads, len(places))), stop)
