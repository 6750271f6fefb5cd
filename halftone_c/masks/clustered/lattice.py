"""Fitting a screen's lattice into a tile of whole pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c._native import lattice as native
from halftone_c._wording import option, setting
from halftone_c.color import Floats

MIN_CELLS = 256  # so that there is a tone for each 8-bit value
_MOST_CELLS = 4096**2


@dataclass(frozen=True)
class Lattice:
    """A screen's two waves, each a whole number of cycles (down, across) the tile."""

    shape: tuple[int, int]
    cycles: NDArray[np.int64]

    def reached(self, dpi: tuple[float, float], angle: float) -> dict[str, float]:
        """The lattice's ruling, and its angle, given within 180 degrees of `angle`."""
        down, across = self.cycles[0] / self.shape * dpi[::-1]
        found = math.degrees(math.atan2(-down, across))
        miss = (found - angle + 180) % 360 - 180
        return {"lpi": round(math.hypot(down, across), 4), "angle": round(angle + miss, 4)}


def irregular(lpi: float, angles: Sequence[float], dpi: tuple[float, float]) -> list[Lattice]:
    """Lattices on the smallest common tile. Their dots may differ in shape from cell to cell."""
    fitted = native.fit(lpi, np.array(angles, float), dpi)
    if not fitted:
        raise ValueError(f"no tile of up to 8192 pixels fits {lpi:g} lpi: raise {option('lpi')}")
    return [Lattice(*each) for each in fitted]


def regular(lpi: float, angle: float, dpi: tuple[float, float]) -> Lattice:
    """The nearest lattice whose steps are whole pixels, so that all its dots are alike."""
    steps = np.rint(waves(angle) / lpi * dpi[::-1]).astype(np.int64)
    (down_1, across_1), (down_2, across_2) = steps.tolist()
    cell_area = abs(down_1 * across_2 - across_1 * down_2)
    # The shortest whole steps straight down and straight across that land on the lattice again.
    height = cell_area // math.gcd(across_1, across_2)
    width = cell_area // math.gcd(down_1, down_2)
    shape = np.array([height, width])
    shape *= math.ceil(math.sqrt(MIN_CELLS / shape.prod()))
    if shape.prod() > _MOST_CELLS:
        raise ValueError(
            f"a regular lattice at {lpi:g} lpi needs too large a tile: "
            f"use {setting('lattice', 'irregular')}"
        )
    frequencies = np.linalg.inv(steps).T  # the reciprocal lattice, in cycles a pixel
    cycles = np.rint(frequencies * shape).astype(np.int64)
    return Lattice((int(shape[0]), int(shape[1])), cycles)


def with_room_for(min_dot: int, fitted: list[Lattice]) -> list[Lattice]:
    """The same lattices, on a tile that has enough dots to make pale tones by leaving some out."""
    if _checks.integer("min_dot", min_dot, 1) == 1:
        return fitted
    first = fitted[0]
    cell = first.shape[0] * first.shape[1] / abs(np.linalg.det(first.cycles))
    fits = min_dot < cell and all(
        native.min_dot_fits(each.shape, each.cycles, min_dot) for each in fitted
    )
    if not fits:
        raise ValueError(
            f"{option('min_dot')} must be under a third of a dot's cell, which has {cell:.0f} "
            f"pixels, got {min_dot}: lower it or {option('lpi')}, or raise {option('dpi')}"
        )
    shape = native.repeated_shape(first.shape, first.cycles)
    return [Lattice(shape, each.cycles * shape // each.shape) for each in fitted]


def waves(angle: float) -> Floats:
    """Unit vectors (down, across) along the screen and at right angles; anticlockwise on paper."""
    sine, cosine = math.sin(math.radians(angle)), math.cos(math.radians(angle))
    return np.array([[-sine, cosine], [cosine, sine]])
