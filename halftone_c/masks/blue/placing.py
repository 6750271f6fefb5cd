"""Ranking cells by placing each dot where the others press least."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _progress
from halftone_c._checks import Progress
from halftone_c._native.design import Field
from halftone_c.color import Floats

Pattern: TypeAlias = NDArray[np.bool_]
Ranks: TypeAlias = NDArray[np.int64]
Pressure: TypeAlias = Callable[[float], Floats]
"""At a coverage, how a dot in the middle of (rows, columns) presses on its surroundings."""

SIGMA = 1.9  # as in Christoph Peters' published textures
_FIELD_RANGE = 2**28
_CELLS_A_CALL = 1 << 25  # footprint cells; Ctrl-C is heard between calls


def radii_squared(reach: float, aspect: float) -> Floats:
    """Squared distances from the middle; pixels have area 1, and height over width `aspect`."""
    down, across = (
        np.arange(-int(reach / scale), int(reach / scale) + 1) * scale
        for scale in (aspect**0.5, aspect**-0.5)
    )
    squared: Floats = down[:, None] ** 2 + across**2
    return squared


def gaussian(sigma: float = SIGMA, aspect: float = 1.0) -> Pressure:
    """Ulichney's filter, widened where dots are too sparse to feel each other through it."""

    def pressure(coverage: float) -> Floats:
        width = max(sigma, 0.35 / min(coverage, 1 - coverage) ** 0.5)
        bell: Floats = np.exp(-radii_squared(4.7 * width, aspect) / (2 * width**2))
        return bell

    return pressure


def fold(footprint: Floats, shape: Sequence[int]) -> Floats:
    """Wraps whatever overhangs a tile back onto it, keeping the dot in the middle."""
    for axis, side in enumerate(shape):
        moved = np.moveaxis(footprint, axis, 0)
        if len(moved) > side:
            folded = np.zeros((side, *moved.shape[1:]))
            np.add.at(folded, (np.arange(len(moved)) - len(moved) // 2 + side // 2) % side, moved)
            footprint = np.moveaxis(folded, 0, axis)
    return footprint


def stages(start: int, stop: int, cells: int, steps: int) -> list[int]:
    """Dot counts at which the pressure is renewed: even steps, and closer near either end."""
    sparse = [round(cells / steps / 2**n) for n in range(1, cells.bit_length())]
    marks = {*(cells * n // steps for n in range(steps)), *sparse, *(cells - n for n in sparse)}
    return [start, *sorted(mark for mark in marks if start < mark < stop), stop]


class Placer:
    """Adds dots to patterns of one shape.

    `bias` gives, at a coverage, the pressure on each cell from dots outside these patterns.
    """

    def __init__(
        self,
        shape: tuple[int, int],
        pressure: Pressure,
        rng: np.random.Generator,
        bias: Pressure | None = None,
    ) -> None:
        self.shape, self.pressure, self.bias = shape, pressure, bias
        self.cells = shape[0] * shape[1]
        self._ties = rng.integers(0, 64, shape, np.int32)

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

        With `holes` the pattern's dots stand for paper. Each sweep lifts the new dots in turn and
        places them again.
        """
        share = (np.count_nonzero(pattern) + count / 2) / self.cells
        coverage = 1 - share if holes else share
        footprint = fold(self.pressure(coverage), self.shape)
        bias = self.bias(coverage) * (-1 if holes else 1) if self.bias else np.zeros(1)
        scale = _FIELD_RANGE / (abs(footprint).sum() + abs(bias).max())
        start_values = self._ties + np.rint(bias * scale).astype(np.int32)
        # The holes' field is the dots' turned over, and quicker to build when they are fewer.
        minority, sign = (pattern, 1) if share < 0.5 else (~pattern, -1)
        taken = pattern if allowed is None else pattern | ~allowed
        field = Field(
            np.rint(footprint * scale), minority.view(np.uint8), sign, taken, start_values
        )
        cells = np.empty(count, np.uint32)
        step = max(1, _CELLS_A_CALL // max(footprint.size, 1000))
        pieces = [cells[start : start + step] for start in range(0, count, step)]
        for sweep, sweep_progress in _progress.each(progress, range(1 + sweeps)):
            work: Any = field.relax if sweep else field.place
            moved = [work(piece) for piece, _ in _progress.each(sweep_progress, pieces)]
            if sweep and not any(moved):
                break
        pattern.flat[cells] = True
        return cells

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
        """Grow `pattern` to `stop` dots, and rank each; from the top for `holes`."""
        marks = stages(int(np.count_nonzero(pattern)), stop, self.cells, steps)
        for n, stage_progress in _progress.each(progress, range(len(marks) - 1)):
            order = np.arange(marks[n], marks[n + 1])
            if len(order):
                cells = self.add(
                    pattern,
                    len(order),
                    allowed=allowed,
                    holes=holes,
                    progress=stage_progress,
                )
                ranks.flat[cells] = self.cells - 1 - order if holes else order

    def rank_from_seed(
        self,
        coverage: float,
        *,
        steps: int = 16,
        progress: Progress = _progress.silent,
    ) -> Ranks:
        """Ulichney's order: relax one pattern, then fill its voids upward and thin it downward."""
        seed = np.zeros(self.shape, bool)
        count = max(1, round(min(coverage, 1 - coverage) * self.cells))
        self.add(
            seed, count, holes=coverage > 0.5, sweeps=4, progress=_progress.part(progress, 0, 0.1)
        )
        seed ^= coverage > 0.5
        ranks = np.empty(self.shape, np.int64)
        turn = 0.1 + 0.9 * coverage
        self.rank(
            ranks,
            ~seed,
            self.cells,
            holes=True,
            steps=steps,
            progress=_progress.part(progress, 0.1, turn),
        )
        self.rank(ranks, seed, self.cells, steps=steps, progress=_progress.part(progress, turn, 1))
        return ranks

    def rank_within(self, levels: NDArray[Any], progress: Progress = _progress.silent) -> Ranks:
        """A full ranking that keeps the order of `levels`."""
        ranks = np.empty(self.shape, np.int64)
        totals = np.cumsum(np.bincount(levels.ravel())).tolist()
        for level, level_progress in _progress.each(progress, range(len(totals))):
            below, upto = totals[level - 1] if level else 0, totals[level]
            # Thinning toward the nearer end keeps the sparsest patterns even.
            holes = below + upto < self.cells
            pattern, stop = (
                (levels > level, self.cells - below) if holes else (levels < level, upto)
            )
            self.rank(
                ranks, pattern, stop, allowed=levels == level, holes=holes, progress=level_progress
            )
        return ranks
