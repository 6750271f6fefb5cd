"""What a mask prints if its inks' dots do not fall independently.

Bayer's planes, jointly-blue masks and screens at one angle overlap more than by chance, or less.
So the light is counted on the mask itself, for a grid of coverages.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats
from halftone_c.inks import lattice
from halftone_c.inks.mixing import Press

_STEPS = (32, 16, 8, 4)  # along each ink's coverage: the most that fit
_MOST_NODES = 1_500_000
_NEGLIGIBLE = 0.008  # of the paper, in the overlap of two inks
Ranks = NDArray[np.int64]


def are_independent(planes: list[Ranks], levels: int) -> bool:
    """Whether every two inks overlap about as they would by chance."""
    steps = _STEPS[1]
    bins = [_bins(plane, steps) for plane in planes]
    for pair in combinations(bins, 2):
        together = _shares(pair, steps).cumsum(axis=0).cumsum(axis=1)
        chance = np.outer(together[:, -1], together[-1])
        if abs(together - chance).max() > _NEGLIGIBLE * (levels - 1) ** 2:
            return False
    return True


class CountedMixing:
    """Mixes as a `Press` does, given a mask's ranks for each plane and each level's coverage."""

    def __init__(self, press: Press, planes: list[Ranks], levels: Floats) -> None:
        steps = next(each for each in _STEPS if (each + 1) ** len(planes) <= _MOST_NODES)
        shares = _shares([_bins(plane, steps) for plane in planes], steps).astype(np.float32)
        printed = _printed(steps, levels)
        channels = []
        for bare, solid in zip(*(each.T for each in press.factors()), strict=True):
            light = shares
            for plane in range(len(planes)):  # each turns an axis of bins into one of coverages
                factors = bare[plane] + printed * (solid[plane] - bare[plane])
                light = np.tensordot(light, factors.astype(np.float32), axes=(0, 0))
            channels.append(light.ravel())
        self._points, self._light = steps + 1, np.column_stack(channels)

    def mix(self, coverage: Floats) -> Floats:
        """The linear light of (count, planes) coverage."""
        nodes, shares, _ = lattice.corners(coverage, self._points)
        light: Floats = np.einsum("nc,nci->ni", shares, self._light[nodes])
        return light

    def slopes(self, coverage: Floats) -> Floats:
        """(count, planes, 3): how that changes with each plane."""
        nodes, _, axes = lattice.corners(coverage, self._points)
        slopes = np.empty((*coverage.shape, 3))
        along_the_walk = np.diff(self._light[nodes], axis=1) * (self._points - 1)
        np.put_along_axis(slopes, axes[..., None], along_the_walk, axis=1)
        return slopes


def _bins(ranks: Ranks, steps: int) -> NDArray[np.uint8]:
    return (ranks.ravel() * steps // ranks.size).astype(np.uint8)


def _shares(bins: Sequence[NDArray[np.uint8]], steps: int) -> Floats:
    """With an axis for each ink: the share of the mask's cells that lies in those bins."""
    shape = (steps,) * len(bins)
    counts = np.bincount(np.ravel_multi_index(tuple(bins), shape), minlength=steps ** len(bins))
    shares: Floats = counts.reshape(shape) / len(bins[0])
    return shares


def _printed(steps: int, levels: Floats) -> Floats:
    """(bins, steps + 1): the mean ink that a bin's cells get at each coverage."""
    place = np.interp(np.linspace(0, 1, steps + 1), levels, np.arange(len(levels)))
    lower = np.minimum(place.astype(int), len(levels) - 2)
    raised = np.clip((place - lower) * steps - np.arange(steps)[:, None], 0, 1)
    printed: Floats = levels[lower] + raised * (levels[lower + 1] - levels[lower])
    return printed
