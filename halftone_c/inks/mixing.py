"""The colour of overprinted inks.

Transparent inks multiply the light that reaches them. If their dots fall independently, the mean
light is a product too, with one factor for each ink (Demichel's equations). An opaque white that is
printed first is one more such factor, which runs from the paper's light to white.
`color.mix_inks` defines the factors. Here they are arranged for a solver, with their slopes.
"""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from halftone_c import color
from halftone_c.color import Floats

Rgb: TypeAlias = tuple[int, int, int]
WHITE: Rgb = (255, 255, 255)


@lru_cache(maxsize=64)
def light_of(srgb: Rgb) -> Floats:
    """Linear light from 8-bit sRGB."""
    return color.srgb_to_linear(np.array(srgb) / 255)


class Mixing(Hashable, Protocol):
    """A model of the light that (count, planes) coverage reflects."""

    def mix(self, coverage: Floats) -> Floats:
        """(count, 3) linear light."""

    def slopes(self, coverage: Floats) -> Floats:
        """(count, planes, 3): how that changes with each plane."""


class Press(NamedTuple):
    """Inks on a paper. Coverages have a value for each ink, and then one for any underbase."""

    inks: tuple[Rgb, ...]
    """Each one's colour when it is solid on white."""
    paper: Rgb = WHITE
    underbase: bool = False

    @property
    def planes(self) -> int:
        """How many coverages make a colour."""
        return len(self.inks) + self.underbase

    def factors(self) -> tuple[Floats, Floats]:
        """Each plane's factor where it is bare and where it is solid: (planes, 3) of each."""
        return _factors_of(self)

    def mix(self, coverage: Floats) -> Floats:
        """The linear light of (..., planes) coverage from 0 to 1."""
        light: Floats = self._factors_at(coverage.reshape(-1, self.planes)).prod(axis=0)
        return light.T.reshape(*coverage.shape[:-1], 3)

    def slopes(self, coverage: Floats) -> Floats:
        """(count, planes, 3): how the light of (count, planes) coverage changes with each plane."""
        bare, solid = self.factors()
        factors = self._factors_at(coverage)
        # The product of all factors but one, without dividing by a factor that may be 0.
        slopes = np.empty_like(factors)
        before, after = np.ones((2, 3, len(coverage)))
        for plane in range(self.planes):
            slopes[plane] = before * (solid - bare)[plane, :, None]
            before *= factors[plane]
        for plane in reversed(range(self.planes)):
            slopes[plane] *= after
            after *= factors[plane]
        return slopes.transpose(2, 0, 1)

    def _factors_at(self, coverage: Floats) -> Floats:
        """(planes, 3, count). NumPy is quick along a long last axis."""
        bare, solid = self.factors()
        by_plane = np.ascontiguousarray(coverage.T)[:, None]
        factors: Floats = bare[..., None] + (solid - bare)[..., None] * by_plane
        return factors


@lru_cache(maxsize=16)
def _factors_of(press: Press) -> tuple[Floats, Floats]:
    """The last plane's factor includes the paper."""
    ends = [[0], [1]]
    colors = (*press.inks, WHITE) if press.underbase else press.inks
    *others, last = (light_of(each)[None] for each in colors)
    factors = [color.mix_inks(ends, solid) for solid in others]
    factors.append(color.mix_inks(ends, last, light_of(press.paper), press.underbase))
    bare, solid = np.stack(factors, axis=1)
    return bare, solid
