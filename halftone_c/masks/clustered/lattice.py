"""Fitting a screen's lattice into a tile of whole pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import lattice as native
from halftone_c._wording import option, setting
from halftone_c.color import Floats

MIN_CELLS = 256


@dataclass(frozen=True)
class Lattice:
    """A screen's two waves, each a whole number of cycles (down, across) the tile."""

    shape: tuple[int, int]
    cycles: NDArray[np.int64]

    def reached(self, dpi: tuple[float, float], angle: float) -> dict[str, float]:
        """The ruling, and the angle as near as it can be written to the one asked for."""
        down, across = self.cycles[0] / self.shape * dpi[::-1]
        found = math.degrees(math.atan2(-down, across))
        return {
            "lpi": round(math.hypot(down, across), 4),
            "angle": round(angle + (found - angle + 180) % 360 - 180, 4),
        }


def irregular(lpi: float, angles: Sequence[float], dpi: tuple[float, float]) -> list[Lattice]:
    """Lattices on the smallest common tile. Their dots may differ in shape from cell to cell."""
    fitted = native.fit(lpi, np.array(angles, float), dpi)
    if not fitted:
        raise ValueError(f"no tile of up to 8192 pixels fits {lpi:g} lpi: raise {option('lpi')}")
    return [Lattice(*each) for each in fitted]


def regular(lpi: float, angle: float, dpi: tuple[float, float]) -> Lattice:
    """The nearest lattice whose steps are whole pixels, so that all its dots are alike."""
    steps = np.rint(_waves(angle) / lpi * dpi[::-1]).astype(np.int64)
    (a, b), (c, d) = steps.tolist()
    area = abs(a * d - b * c)
    shape = np.array([area // math.gcd(b, d), area // math.gcd(a, c)])
    shape *= math.ceil(math.sqrt(MIN_CELLS / shape.prod()))
    if shape.prod() > 4096**2:
        raise ValueError(
            f"a regular lattice at {lpi:g} lpi needs too large a tile: "
            f"use {setting('lattice', 'irregular')}"
        )
    return Lattice(
        (int(shape[0]), int(shape[1])), np.rint(np.linalg.inv(steps).T * shape).astype(np.int64)
    )


def _waves(angle: float) -> Floats:
    """Unit vectors (down, across) along the screen and at right angles; anticlockwise on paper."""
    sine, cosine = math.sin(math.radians(angle)), math.cos(math.radians(angle))
    return np.array([[-sine, cosine], [cosine, sine]])
