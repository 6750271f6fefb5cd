"""Ulichney's void-and-cluster method, for any filter.

Each new dot goes into the largest void, which is the free cell where the filtered pattern is
lowest. A filter is given by its footprint: the impulse response around one dot.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _progress
from halftone_c._checks import Progress
from halftone_c._native.design import Field
from halftone_c.color import Floats

Pattern: TypeAlias = NDArray[np.bool_]
Ranks: TypeAlias = NDArray[np.int64]
Filter: TypeAlias = Callable[[float], Floats]
"""From a coverage to the (rows, columns) footprint to use there, with the dot in its middle."""

SIGMA = 1.9  # as in Christoph Peters' published textures
_LEAST_SIGMA = 0.35  # of the mean distance between minority dots; found by trial
_GAUSSIAN_REACH = 4.7  # sigmas, at which it has fallen to under 1/60000
_FIELD_RANGE = 2**28  # well within the limit in design/field.h
_TIE_NOISE = 64  # in the field's units: enough to break ties, and too little to do more
_CELLS_A_CALL = 1 << 25  # footprint cells; Ctrl-C is heard between calls
_LEAST_WORK = 1000  # that a dot counts for, however small its footprint


def _distances(reach: float, aspect: float) -> tuple[Floats, Floats]:
    """Of the rows from the middle one, and of the columns."""
    pixel_height, pixel_width = aspect**0.5, aspect**-0.5
    rows, columns = int(reach / pixel_height), int(reach / pixel_width)
    down = np.arange(-rows, rows + 1) * pixel_height
    across = np.arange(-columns, columns + 1) * pixel_width
    return down, across


def radii_squared(reach: float, aspect: float) -> Floats:
    """Squared distances from the middle; pixels have area 1, and height over width `aspect`."""
    down, across = _distances(reach, aspect)
    squared: Floats = down[:, None] ** 2 + across**2
    return squared


def gaussian(sigma: float = SIGMA, aspect: float = 1.0) -> Filter:
    """Ulichney's filter, widened where dots are too far apart for it to reach between them."""

    def footprint_at(coverage: float) -> Floats:
        minority = min(coverage, 1 - coverage)
        width = max(sigma, _LEAST_SIGMA / minority**0.5)
        distances = _distances(_GAUSSIAN_REACH * width, aspect)
        down, across = (np.exp(-(each**2) / (2 * width**2)) for each in distances)
        return np.outer(down, across)

    return footprint_at


def fold(footprint: Floats, shape: Sequence[int]) -> Floats:
    """Wraps whatever overhangs a tile back onto it, keeping the dot in the middle."""
    for axis, side in enumerate(shape):
        moved = np.moveaxis(footprint, axis, 0)
        if len(moved) > side:
            folded = np.zeros((side, *moved.shape[1:]))
            for start in range(0, len(moved), side):
                lap = moved[start : start + side]
                folded[: len(lap)] += lap
            footprint = np.moveaxis(np.roll(folded, side // 2 - len(moved) // 2, axis=0), 0, axis)
    return footprint


def stages(start: int, stop: int, cells: int, steps: int) -> list[int]:
    """Dot counts at which the filter is renewed: even steps, and closer ones near either end."""
    even = [cells * n // steps for n in range(steps)]
    near_paper = [round(cells / steps / 2**n) for n in range(1, cells.bit_length())]
    near_solid = [cells - count for count in near_paper]
    between = {count for count in even + near_paper + near_solid if start < count < stop}
    return [start, *sorted(between), stop]


class _Filtered(NamedTuple):
    pattern: Pattern
    footprint: Floats
    field: Field


class Placer:
    """Adds dots to patterns of one shape, and ranks their cells.

    `bias` gives, at a coverage, an amount to add to each cell of the filtered pattern. It stands
    for the dots of other inks.
    """

    def __init__(
        self,
        shape: tuple[int, int],
        footprint_at: Filter,
        rng: np.random.Generator,
        bias: Callable[[float], Floats] | None = None,
    ) -> None:
        self.shape, self._footprint_at, self._bias = shape, footprint_at, bias
        self.cells = shape[0] * shape[1]
        self._ties = rng.integers(0, _TIE_NOISE, shape, np.int32)
        self._last: _Filtered | None = None  # as `add` left it

    def add(
        self,
        pattern: Pattern,
        count: int,
        *,
        allowed: Pattern | None = None,
        holes: bool = False,
        sweeps: int = 0,
        progress: Progress = _progress.silent,
    ) -> NDArray[np.uint32]:
        """Put `count` more dots in the pattern, and return their cells in order.

        With `holes` the pattern's dots stand for paper. Each sweep removes the new dots in turn,
        and places them again.
        """
        share = (np.count_nonzero(pattern) + count / 2) / self.cells  # halfway through
        footprint = fold(self._footprint_at(1 - share if holes else share), self.shape)
        field = self._field(pattern, footprint, share, allowed, holes)
        cells = np.empty(count, np.uint32)
        step = max(1, _CELLS_A_CALL // max(footprint.size, _LEAST_WORK))
        pieces = [cells[start : start + step] for start in range(0, count, step)]
        for sweep, sweep_progress in _progress.each(progress, range(1 + sweeps)):
            steps = _progress.each(sweep_progress, pieces)
            if sweep == 0:
                for piece, _ in steps:
                    field.place(piece)
            elif sum(field.relax(piece) for piece, _ in steps) == 0:
                break
        pattern.flat[cells] = True
        if not self._bias:
            self._last = _Filtered(pattern.copy(), footprint, field)
        return cells

    def _field(
        self,
        pattern: Pattern,
        footprint: Floats,
        share: float,
        allowed: Pattern | None,
        holes: bool,
    ) -> Field:
        """The filtered pattern and the bias, scaled to integers."""
        taken = pattern if allowed is None else pattern | ~allowed
        last, self._last = self._last, None
        if last and np.array_equal(last.footprint, footprint) and (last.pattern == pattern).all():
            last.field.retake(taken.view(np.uint8))
            return last.field
        bias: Floats = np.zeros(1)
        if self._bias:
            bias = -self._bias(1 - share) if holes else self._bias(share)
        scale = _FIELD_RANGE / (abs(footprint).sum() + abs(bias).max())
        start_values = self._ties + np.rint(bias * scale).astype(np.int32)
        # But for a constant, the dots' field is minus that of the gaps. The fewer are quicker.
        minority, sign = (pattern, 1) if share < 0.5 else (~pattern, -1)
        return Field(np.rint(footprint * scale), minority.view(np.uint8), sign, taken, start_values)

    def rank(
        self,
        ranks: Ranks,
        pattern: Pattern,
        stop: int,
        *,
        allowed: Pattern | None = None,
        holes: bool = False,
        steps: int = 16,
        progress: Progress = _progress.silent,
    ) -> None:
        """Grow `pattern` to `stop` dots, and write their ranks. Holes count down from the last."""
        counts = stages(int(np.count_nonzero(pattern)), stop, self.cells, steps)
        for n, stage_progress in _progress.each(progress, range(len(counts) - 1)):
            order = np.arange(counts[n], counts[n + 1])
            if len(order):
                cells = self.add(
                    pattern, len(order), allowed=allowed, holes=holes, progress=stage_progress
                )
                ranks.flat[cells] = self.cells - 1 - order if holes else order

    def rank_from_seed(
        self, coverage: float, *, steps: int = 16, progress: Progress = _progress.silent
    ) -> Ranks:
        """Ulichney's order: make one even pattern, thin it to paper, then fill it to solid."""
        dark = coverage > 0.5
        count = max(1, round(min(coverage, 1 - coverage) * self.cells))
        minority = np.zeros(self.shape, bool)
        self.add(minority, count, holes=dark, sweeps=4, progress=_progress.part(progress, 0, 0.1))
        seed = ~minority if dark else minority

        thinned = 0.1 + 0.9 * coverage
        thinning = _progress.part(progress, 0.1, thinned)
        filling = _progress.part(progress, thinned, 1)
        ranks = np.empty(self.shape, np.int64)
        self.rank(ranks, ~seed, self.cells, holes=True, steps=steps, progress=thinning)
        self.rank(ranks, seed, self.cells, steps=steps, progress=filling)
        return ranks

    def rank_within(self, levels: NDArray[Any], progress: Progress = _progress.silent) -> Ranks:
        """A full ranking that keeps the order of `levels`."""
        ranks = np.empty(self.shape, np.int64)
        totals = [0, *np.cumsum(np.bincount(levels.ravel())).tolist()]
        # A light level is thinned and a dark one filled, which keeps sparse patterns even. Both
        # go outward from the middle, so that each level starts with the field of the one before.
        every_level = range(len(totals) - 1)
        light = [level for level in every_level if totals[level] + totals[level + 1] < self.cells]
        outward = [*reversed(light), *every_level[len(light) :]]
        for level, level_progress in _progress.each(progress, outward):
            dots_before, dots_after = totals[level], totals[level + 1]
            holes = level < len(light)
            if holes:
                pattern, stop = levels > level, self.cells - dots_before
            else:
                pattern, stop = levels < level, dots_after
            self.rank(
                ranks, pattern, stop, allowed=levels == level, holes=holes, progress=level_progress
            )
        return ranks
