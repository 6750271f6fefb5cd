"""Fitting a screen's lattice into a tile of whole pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

MIN_CELLS = 256
_TOLERANCE = 0.005  # along each axis, so at most 0.71% in ruling and 0.41 degrees
_MAX_SIDE = 8192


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
    waves = np.array([_waves(angle) for angle in angles]) * lpi / dpi[::-1]
    sides = np.arange(math.isqrt(MIN_CELLS), _MAX_SIDE)
    shape = []
    for axis in (0, 1):
        wanted = sides[:, None] * waves[..., axis].ravel()
        misses = np.rint(wanted) - wanted
        fits = abs(misses).max(axis=1) <= _TOLERANCE * sides * lpi / dpi[1 - axis]
        # Where three waves add up to nothing, their fits must too, or they beat as a slow moire.
        for signs in _cancelling(waves.reshape(-1, 2) * dpi[::-1] / lpi):
            fits &= abs(misses @ signs) < 0.5
        if not fits.any():
            raise ValueError(
                f"no tile of up to {_MAX_SIDE} pixels fits {lpi:g} lpi: use a finer ruling"
            )
        shape.append(int(sides[fits.argmax()]))
    return [Lattice((shape[0], shape[1]), np.rint(each * shape).astype(np.int64)) for each in waves]


def regular(lpi: float, angle: float, dpi: tuple[float, float]) -> Lattice:
    """The nearest lattice whose steps are whole pixels, so that all its dots are alike."""
    steps = np.rint(_waves(angle) / lpi * dpi[::-1]).astype(np.int64)
    (a, b), (c, d) = steps.tolist()
    area = abs(a * d - b * c)
    shape = np.array([area // math.gcd(b, d), area // math.gcd(a, c)])
    shape *= math.ceil(math.sqrt(MIN_CELLS / shape.prod()))
    if shape.prod() > 4096**2:
        raise ValueError(
            f"a regular lattice at {lpi:g} lpi needs too large a tile: use an irregular one"
        )
    return Lattice(
        (int(shape[0]), int(shape[1])), np.rint(np.linalg.inv(steps).T * shape).astype(np.int64)
    )


def _waves(angle: float) -> Floats:
    """Unit vectors (down, across) along the screen and at right angles; anticlockwise on paper."""
    sine, cosine = math.sin(math.radians(angle)), math.cos(math.radians(angle))
    return np.array([[-sine, cosine], [cosine, sine]])


def _cancelling(directions: Floats) -> NDArray[np.int64]:
    signs = np.indices((3,) * len(directions)).reshape(len(directions), -1).T - 1
    triples = signs[np.count_nonzero(signs, axis=1) == 3]
    found: NDArray[np.int64] = triples[abs(triples @ directions).max(axis=1) < 1e-9]
    return found
