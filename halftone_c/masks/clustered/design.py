"""Periodic clustered-dot screens, for laser printers, presses and screen printing."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._native import lattice as native
from halftone_c._wording import setting
from halftone_c._workers import Workers
from halftone_c.color import Floats
from halftone_c.masks.clustered import lattice as lattices
from halftone_c.masks.mask import Mask

Spot: TypeAlias = Callable[[Floats, Floats], ArrayLike]
# Spot functions, as in PostScript. "round" is the Euclidean dot, a checkerboard at half coverage.
SHAPES: dict[str, Spot] = {
    "round": lambda x, y: np.where(
        abs(x) + abs(y) <= 1, x**2 + y**2, 2 - (1 - abs(x)) ** 2 - (1 - abs(y)) ** 2
    ),
    "elliptical": lambda x, y: -0.8 * np.cos(np.pi * x) - np.cos(np.pi * y),
    "square": lambda x, y: np.maximum(abs(x), abs(y)),
    "line": lambda x, y: abs(y),
    "diamond": lambda x, y: abs(x) + abs(y),
}
CMYK_ANGLES = (15, 75, 0, 45)
_FEWEST_PIXELS = 2.5  # from one dot to the next
_MOST_PIXELS = 400
_FINEST_USUAL_LPI = 175.0
_USUAL_PERIOD = math.sqrt(4**2 + 4**2)  # pixels: at 45 degrees, the next dot is 4 across and 4 down


def clustered_dot(
    lpi: float,
    angle: float,
    dpi: float | tuple[float, float],
    *,
    shape: str | Spot = "round",
    lattice: str = "irregular",
) -> Mask:
    """A screen whose dots lie on a grid, and grow with the tone.

    Parameters
    ----------
    lpi : float
        Lines an inch: at most the lower resolution over 2.5.
    angle : float
        Degrees anticlockwise from the horizontal.
    dpi : float or (x, y)
    shape : {"round", "elliptical", "square", "line", "diamond"} or callable
        A spot function takes arrays x and y, from -1 to 1 across a cell. Lower values ink first.
    lattice : {"irregular", "regular"}
        An irregular lattice comes within 1% of the ruling and 0.5 degrees of the angle. A regular
        one steps by whole pixels, so all dots are alike, but may miss both by more.

    Returns
    -------
    Mask
        With at least 256 tones. Its ``info`` holds the "lpi" and "angle" reached.

    Examples
    --------
    >>> screen = clustered_dot(106, 45, 600)
    >>> screen.info["lpi"], screen.info["angle"]
    (106.066, 45.0)
    """
    lpi, dpi = _checked_ruling(lpi, dpi)
    angle = _checks.number("angle", angle)
    if _checks.choice("lattice", lattice, ("irregular", "regular")) == "regular":
        fitted = lattices.regular(lpi, angle, dpi)
        ranks = _rank(fitted, shape, None, dpi)
    else:
        [fitted] = lattices.irregular(lpi, [angle], dpi)
        ranks = _rank(fitted, shape, lpi, dpi)
    return Mask(ranks, info={**_info(shape, dpi), **fitted.reached(dpi, angle)})


def clustered_cmyk(
    lpi: float,
    dpi: float | tuple[float, float],
    *,
    shape: str | Spot = "round",
    angles: Sequence[float] = CMYK_ANGLES,
    threads: int = 1,
) -> Mask:
    """One to four screens on one tile, a plane for each: by default at 15, 75, 0 and 45 degrees.

    The arguments are those of `clustered_dot`; ``info`` holds a list of each ruling and angle.
    `threads` share out the screens.
    """
    lpi, dpi = _checked_ruling(lpi, dpi)
    wanted = _checks.numbers("angles", angles)
    if wanted.ndim != 1 or not 1 <= len(wanted) <= 4:
        raise ValueError(f"angles must be one to four numbers, got {angles!r}")
    fitted = lattices.irregular(lpi, wanted.tolist(), dpi)
    reached = [
        each.reached(dpi, angle) for each, angle in zip(fitted, wanted.tolist(), strict=True)
    ]
    info = _info(shape, dpi)
    info["lpi"] = [each["lpi"] for each in reached]
    info["angle"] = [each["angle"] for each in reached]
    with Workers(_checks.integer("threads", threads, 1)) as workers:
        planes = list(workers.map(lambda each: _rank(each, shape, lpi, dpi), fitted))
    return Mask(np.dstack(planes), info=info)


@lru_cache(maxsize=4)
def screens_for(
    inks: int,
    dpi: tuple[float, float],
    lpi: float | None = None,
    angle: float | None = None,
    shape: str = "round",
    lattice: str = "irregular",
    threads: int = 1,
) -> Mask:
    """The usual screen or set for so many inks. `angle` is black's, and turns a set with it."""
    lpi = usual_lpi(dpi) if lpi is None else lpi
    angle = _checks.number("angle", CMYK_ANGLES[-1] if angle is None else angle)
    if _checks.integer("inks", inks, 1, 4) == 1:
        return clustered_dot(lpi, angle, dpi, shape=shape, lattice=lattice)
    if lattice != "irregular":
        raise ValueError(
            f"a set of colour screens needs {setting('lattice', 'irregular')}, got {lattice!r}"
        )
    angles = [each + angle - CMYK_ANGLES[-1] for each in CMYK_ANGLES[:inks]]
    return clustered_cmyk(lpi, dpi, shape=shape, angles=angles, threads=threads)


def usual_lpi(dpi: float | tuple[float, float]) -> float:
    """A ruling that most printers of this resolution can hold: 106 at 600 dpi."""
    return min(_FINEST_USUAL_LPI, min(_checks.dpi(dpi)) / _USUAL_PERIOD)


def _checked_ruling(
    lpi: float, dpi: float | tuple[float, float]
) -> tuple[float, tuple[float, float]]:
    lpi, dpi = _checks.positive("lpi", lpi), _checks.dpi(dpi)
    coarsest, finest = max(dpi) / _MOST_PIXELS, min(dpi) / _FEWEST_PIXELS
    if not coarsest <= lpi <= finest:
        verdict, limit = ("fine", finest) if lpi > finest else ("coarse", coarsest)
        raise ValueError(
            f"{lpi:g} lpi is too {verdict} for {dpi[0]:g}x{dpi[1]:g} dpi: "
            f"the limit is {limit:g} lpi"
        )
    return lpi, dpi


def _info(shape: str | Spot, dpi: tuple[float, float]) -> dict[str, Any]:
    return {
        "method": "clustered-dot",
        "shape": shape if isinstance(shape, str) else "own",
        "dpi": dpi,
    }


def _rank(
    lattice: lattices.Lattice, shape: str | Spot, lpi: float | None, dpi: tuple[float, float]
) -> NDArray[np.uint32]:
    """Given `lpi`, dots may differ in shape, to even out their moire with the pixel grid."""
    spot = shape if callable(shape) else SHAPES[_checks.choice("shape", shape, SHAPES)]
    x, y = native.places(lattice.shape, lattice.cycles)
    values = np.asarray(spot(x, y), float)
    if values.shape != x.shape or not np.isfinite(values).all():
        raise ValueError("a spot function must give one finite number for each x and y")
    return native.rank(lattice.shape, lattice.cycles, np.ascontiguousarray(values), lpi, dpi)
