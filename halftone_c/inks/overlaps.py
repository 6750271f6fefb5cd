"""What a mask prints if its inks' dots do not fall independently.

Bayer's planes, jointly-blue masks and screens at one angle overlap more than by chance, or less.
The light of a mixture is a sum over the sets of its inks, of how often a set's dots coincide. So
each set gets a table of how far that is from chance.
"""

from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats
from halftone_c.inks.mixing import Press

_STEPS = 16  # of coverage, in a table
_LARGEST_SET = 4  # a separation seldom puts more inks on one spot
_NEGLIGIBLE = 0.008  # of the paper, in the overlap of two inks


class Overlaps:
    """For (planes, cells) steps at which each cell takes each ink."""

    def __init__(self, steps: NDArray[np.uint8]) -> None:
        sizes = range(2, _LARGEST_SET + 1)
        sets = [each for size in sizes for each in combinations(range(len(steps)), size)]
        self._beyond_chance = {planes: _beyond_chance(steps[list(planes)]) for planes in sets}

    def stray_light(self, press: Press, coverage: Floats) -> Floats:
        """What (count, planes) coverage prints beyond the light of independent dots."""
        bare, solid = press.factors()
        stray = np.zeros((len(coverage), 3))
        for planes, table in self._beyond_chance.items():
            is_in_set = np.isin(np.arange(press.planes), planes)[:, None]
            effect = np.where(is_in_set, solid - bare, bare).prod(axis=0)
            rows = np.flatnonzero((coverage[:, planes] > 0).all(axis=1))
            stray[rows] += np.outer(_interpolated(table, coverage[rows][:, planes]), effect)
        return stray


def overlaps_of(planes: list[NDArray[np.int64]]) -> Overlaps | None:
    """For each ink's ranks. It is None if their dots are as good as independent."""
    steps = np.array([(each.ravel() * _STEPS // each.size).astype(np.uint8) for each in planes])
    pairs = (steps[list(pair)] for pair in combinations(range(len(steps)), 2))
    if all(abs(_beyond_chance(pair)).max() < _NEGLIGIBLE for pair in pairs):
        return None
    return Overlaps(steps)


def _beyond_chance(steps: NDArray[np.uint8]) -> Floats:
    """With an axis for each ink's coverage: the share of cells that have them all, less chance."""
    shape = (_STEPS + 1,) * len(steps)
    counts = np.bincount(np.ravel_multi_index(tuple(steps + 1), shape), minlength=np.prod(shape))
    together = counts.reshape(shape) / steps.shape[1]
    chance = np.ones(())
    for axis, plane in enumerate(steps):
        together = together.cumsum(axis)
        alone = np.bincount(plane + 1, minlength=_STEPS + 1).cumsum() / len(plane)
        chance = np.multiply.outer(chance, alone)
    beyond: Floats = (together - chance).astype(np.float32)
    return beyond


def _interpolated(table: Floats, coverage: Floats) -> Floats:
    """Linearly along each axis."""
    cell = np.minimum((coverage * _STEPS).astype(np.intp), _STEPS - 1)
    fractions = coverage * _STEPS - cell
    total = np.zeros(len(coverage))
    for corner in product((0, 1), repeat=table.ndim):
        shares = np.where(corner, fractions, 1 - fractions).prod(axis=1)
        total += shares * table[tuple((cell + corner).T)]
    return total
