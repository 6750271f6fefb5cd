"""What the search takes the eye to see: Gaussian blurs, on one axis or on three of colour."""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import search as native
from halftone_c.searching.moves import Moves

Singles: TypeAlias = NDArray[np.float32]


class Blur(NamedTuple):
    """A Gaussian, and how much the squared error that passes it counts."""

    sigma: float
    """In pixels."""
    weight: float
    reach: int = native.REACH
    """Where its autocorrelation ends. An axis whose blurs all have the short reach is quicker."""


Blurs: TypeAlias = tuple[Blur, ...]

ONE_INK: Blurs = (Blur(1.07, 1), Blur(2.25, 22))
"""Near and far viewing. Less error passes a wider blur, so it weighs more."""

COLOUR_AXES = np.array([[0.30, 0.59, 0.13], [0.67, -0.86, -0.71], [0.01, 0.01, 0.65]])
_SHORT = native.SHORT_REACH
COLOUR: tuple[Blurs, ...] = (
    (Blur(1.08, 1, _SHORT), Blur(2.1, 0.4, _SHORT)),
    (Blur(1.67, 1, _SHORT),),
    (Blur(2.1, 1, _SHORT),),
)
"""From linear RGB to about luminance, red against green, and blue against green; and their blurs.

S-CIELAB's squared error is nearly a quadratic form at each frequency. These began as the axes that
make it diagonal at 0.1 and 0.2 cycles a pixel, for 60 pixels a degree, and were adjusted by trial
on three panels. The wide blur of luminance spaces sparse dots evenly.
"""


class Tables(NamedTuple):
    """The tables of an ``ht_search_axis``."""

    reach: int
    correlation: Singles
    footprints: Singles
    couplings: Singles

    @property
    def own_cost(self) -> float:
        """Of a unit amount in one cell, in a field of 0."""
        return float(self.correlation[self.reach, self.reach]) / 2

    @property
    def swap_cost(self) -> float:
        """Of moving it to the next cell."""
        return 2 * self.own_cost - float(self.correlation[self.reach, self.reach + 1])


@lru_cache(maxsize=16)
def taps(sigma: float, reach: int) -> Singles:
    """A blur's autocorrelation along one line, from its middle outward. The line sums to 1.

    A tangent is taken off, so that it meets 0 with no step and no kink. Either would ripple in the
    spectrum, and the search would fill the ripples' troughs with noise.
    """
    exponents = np.arange(native.REACH + 1) ** 2 / (4 * sigma**2)
    last = (reach + 0.5) ** 2 / (4 * sigma**2)
    bell = np.exp(-exponents) - np.exp(-last) * (1 + last - exponents)
    bell[reach + 1 :] = 0
    line: Singles = (bell / (2 * bell.sum() - bell[0])).astype(np.float32)
    line[line < 1e-7] = 0  # products of such tails would be denormal, and slow
    return line


@lru_cache(maxsize=32)
def tables(blurs: Blurs, moves: Moves) -> Tables:
    """For one axis."""
    reach = max(blur.reach for blur in blurs)
    side = 2 * reach + 1
    correlation = np.zeros(native.FOOTPRINT)
    for blur in blurs:
        line = taps(blur.sigma, blur.reach)[abs(np.arange(-reach, reach + 1))].astype(float)
        correlation[:side, :side] += blur.weight * np.outer(line, line)
    footprints = [
        sum((-1) ** n * np.roll(correlation, cell, (0, 1)) for n, cell in enumerate(move))
        for move in moves
    ]
    rows, columns = np.divmod(np.arange(native.PATCH_SIDE**2), native.PATCH_SIDE)
    couplings = correlation[reach + rows - rows[:, None], reach + columns - columns[:, None]] / 2
    return Tables(
        reach, *(np.array(table, np.float32) for table in (correlation, footprints, couplings))
    )
