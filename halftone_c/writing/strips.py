"""Compressing a page in strips, which threads can share out."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

import numpy as np

from halftone_c._arrays import Dots
from halftone_c._workers import Workers, abandon
from halftone_c.writing.sheet import Sheet

_STRIP_PIXELS = 1 << 20
_Coded = TypeVar("_Coded")


class Strips(Generic[_Coded]):
    """Cuts a sheet's bands into strips, has the workers `code` them, and `store`s them in order.

    The strips depend only on the sheet's size, so the file is the same for any number of threads.
    """

    def __init__(
        self,
        sheet: Sheet,
        workers: Workers,
        code: Callable[[Dots], _Coded],
        store: Callable[[_Coded], None],
    ) -> None:
        self.rows = min(sheet.height, max(1, _STRIP_PIXELS // sheet.width))
        """In each strip but the last."""
        self._workers, self._code, self._store = workers, code, store
        self._parts: list[Dots] = []
        self._rows_left = sheet.height
        self._rows_missing = self.rows
        self._started: deque[Future[_Coded]] = deque()

    def add(self, band: Dots) -> None:
        """The sheet's next rows, which must not change afterwards."""
        while len(band):
            part, band = band[: self._rows_missing], band[self._rows_missing :]
            assert len(part), "the bands are taller than the sheet"
            self._parts.append(part)
            self._rows_left -= len(part)
            self._rows_missing -= len(part)
            if not self._rows_missing:
                self._started.append(self._workers.start(self._join_and_code, self._parts))
                self._parts, self._rows_missing = [], min(self.rows, self._rows_left)
                self._store_all_but(self._workers.window)

    def finish(self) -> None:
        """Store the rest."""
        self._store_all_but(0)

    def close(self) -> None:
        """Drop whatever is not yet stored."""
        abandon(self._started)

    def _join_and_code(self, parts: list[Dots]) -> _Coded:
        return self._code(np.concatenate(parts))

    def _store_all_but(self, count: int) -> None:
        while len(self._started) > count or (self._started and self._started[0].done()):
            self._store(self._started.popleft().result())
