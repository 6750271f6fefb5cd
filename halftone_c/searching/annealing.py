"""The order of a block's sweeps: some that may go uphill, ever cooler, then some that may not."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halftone_c import _checks, _progress
from halftone_c._checks import Progress
from halftone_c._native import search as native
from halftone_c.searching.blocks import Block
from halftone_c.searching.eye import Singles

LEAST_CHANGE = 0.002
"""Of a move's scale, which is what a swap costs in a field of 0."""
_SETTLED = 1 / 250  # moves a pixel in a sweep: what is left to gain after that cannot be seen
_MOST_DOWNHILL_SWEEPS = 12
_MOST_SWEEPS = 10_000

Sweep = Callable[[Singles, int], int]
"""Takes the limits and a seed of ``ht_search_sweep``, and gives the number of moves made."""


class Schedule(NamedTuple):
    """The sweeps that may go uphill, and their temperatures as shares of a move's scale."""

    sweeps: int
    hot: float
    cool: float

    def given(self, annealing: int | None) -> "Schedule":
        """With the user's number of sweeps, if there is one."""
        if annealing is None:
            return self
        return self._replace(sweeps=_checks.integer("annealing", annealing, 0, _MOST_SWEEPS))

    def run(self, sweep: Sweep, block: Block, rng: np.random.Generator, progress: Progress) -> None:
        """Anneals a block, then sweeps downhill until it has settled."""
        count = native.LIMITS + block.pitch
        heats = rng.standard_exponential(count, np.float32)
        temperatures = np.linspace(self.hot, self.cool, self.sweeps).tolist()
        for temperature, _ in _progress.each(_progress.part(progress, 0, 0.9), temperatures):
            sweep(temperature * heats - LEAST_CHANGE, int(rng.integers(2**32)))

        downhill = np.full(count, -LEAST_CHANGE, np.float32)
        height, width = block.shape
        for _ in range(_MOST_DOWNHILL_SWEEPS):
            if sweep(downhill, int(rng.integers(2**32))) <= _SETTLED * height * width:
                break
