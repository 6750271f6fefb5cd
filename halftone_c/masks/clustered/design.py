"""Periodic clustered-dot screens, for laser printers, presses and screen printing."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._arrays import MAX_INKS
from halftone_c._native import lattice as native
from halftone_c._wording import option, setting
from halftone_c._workers import Workers
from halftone_c.color import Floats
from halftone_c.masks.clustered import lattice as lattices
from halftone_c.masks.mask import Mask, even_thresholds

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
    min_dot: int = 1,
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
    min_dot : int
        The pixels of the smallest dot and hole, up to a third of a dot's cell. Paler and darker
        tones have fewer of them, evenly spread.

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
    is_regular = _checks.choice("lattice", lattice, ("irregular", "regular")) == "regular"
    [fitted] = (
        [lattices.regular(lpi, angle, dpi)] if is_regular else lattices.irregular(lpi, [angle], dpi)
    )
    [fitted] = lattices.with_room_for(min_dot, [fitted])
    ranks = _rank(fitted, shape, None if is_regular else lpi, dpi, min_dot)
    curve = _tied_thresholds(fitted, min_dot) if min_dot > 1 else None
    return Mask(ranks, curve, {**_info(shape, dpi, min_dot), **fitted.reached(dpi, angle)})


def clustered_cmyk(
    lpi: float,
    dpi: float | tuple[float, float],
    *,
    shape: str | Spot = "round",
    angles: Sequence[float] = CMYK_ANGLES,
    min_dot: int = 1,
    threads: int = 1,
) -> Mask:
    """Up to 16 screens on one tile, a plane for each: by default at 15, 75, 0 and 45 degrees.

    The arguments are those of `clustered_dot`; ``info`` holds a list of each ruling and angle.
    `threads` share out the screens.
    """
    lpi, dpi = _checked_ruling(lpi, dpi)
    wanted = _checks.numbers("angles", angles)
    if wanted.ndim != 1 or not 1 <= len(wanted) <= MAX_INKS:
        raise ValueError(f"angles must be 1 to {MAX_INKS} numbers, got {angles!r}")
    fitted = lattices.with_room_for(min_dot, lattices.irregular(lpi, wanted.tolist(), dpi))
    reached = [
        each.reached(dpi, angle) for each, angle in zip(fitted, wanted.tolist(), strict=True)
    ]
    info = _info(shape, dpi, min_dot)
    info["lpi"] = [each["lpi"] for each in reached]
    info["angle"] = [each["angle"] for each in reached]
    with Workers(_checks.integer("threads", threads, 1)) as workers:
        planes = list(workers.map(lambda each: _rank(each, shape, lpi, dpi, min_dot), fitted))
    if min_dot == 1:
        return Mask(np.dstack(planes), info=info)
    curves = np.column_stack([_tied_thresholds(each, min_dot) for each in fitted])
    return Mask(np.dstack(planes), curves, info)


@lru_cache(maxsize=4)
def screens_for(
    inks: int,
    dpi: tuple[float, float],
    lpi: float | None = None,
    angle: float | tuple[float, ...] | None = None,
    shape: str = "round",
    lattice: str = "irregular",
    min_dot: int = 1,
    threads: int = 1,
) -> Mask:
    """A screen for each ink. One `angle` is black's, and turns the usual set with it."""
    lpi = usual_lpi(dpi) if lpi is None else lpi
    angles = angle if isinstance(angle, tuple) else _process_angles(inks, angle)
    if len(angles) != inks:
        raise ValueError(
            f"{option('angle')} has {len(angles)} numbers, for {inks} plate(s): give one for each "
            "in printing order, or just the darkest ink's"
        )
    if inks == 1:
        return clustered_dot(lpi, angles[0], dpi, shape=shape, lattice=lattice, min_dot=min_dot)
    if lattice != "irregular":
        raise ValueError(
            f"a set of colour screens needs {setting('lattice', 'irregular')}, got {lattice!r}"
        )
    return clustered_cmyk(lpi, dpi, shape=shape, angles=angles, min_dot=min_dot, threads=threads)


def _process_angles(inks: int, black: float | None) -> tuple[float, ...]:
    black = _checks.number("angle", CMYK_ANGLES[-1] if black is None else black)
    if _checks.integer("inks", inks, 1, len(CMYK_ANGLES)) == 1:
        return (black,)
    return tuple(each + black - CMYK_ANGLES[-1] for each in CMYK_ANGLES[:inks])


def usual_lpi(dpi: float | tuple[float, float]) -> float:
    """A ruling that most printers of this resolution can hold: 106 at 600 dpi."""
    return min(_FINEST_USUAL_LPI, min(_checks.dpi(dpi)) / _USUAL_PERIOD)


def _checked_ruling(
    lpi: float, dpi: float | tuple[float, float]
) -> tuple[float, tuple[float, float]]:
    lpi, dpi = _checks.positive("lpi", lpi), _checks.dpi(dpi)
    coarsest, finest = max(dpi) / _MOST_PIXELS, min(dpi) / _FEWEST_PIXELS
    if not coarsest <= lpi <= finest:
        # Rounded inward, so that the limit is accepted as it is shown.
        if lpi > finest:
            verdict, limit = "fine", math.floor(finest * 100) / 100
        else:
            verdict, limit = "coarse", math.ceil(coarsest * 100) / 100
        raise ValueError(
            f"{lpi:g} lpi is too {verdict} for {dpi[0]:g}x{dpi[1]:g} dpi: "
            f"the limit is {limit:g} lpi"
        )
    return lpi, dpi


def _info(shape: str | Spot, dpi: tuple[float, float], min_dot: int) -> dict[str, Any]:
    return {
        "method": "clustered-dot",
        "shape": shape if isinstance(shape, str) else "own",
        "dpi": dpi,
        **({"min_dot": int(min_dot)} if min_dot > 1 else {}),
    }


def _tied_thresholds(lattice: lattices.Lattice, min_dot: int) -> NDArray[np.int64]:
    """Even steps, but the pixels of each smallest dot and hole share one."""
    ranks = native.tied_ranks(lattice.shape, lattice.cycles, min_dot)
    return even_thresholds(ranks.astype(np.int64), len(ranks))


def _rank(
    lattice: lattices.Lattice,
    shape: str | Spot,
    lpi: float | None,
    dpi: tuple[float, float],
    min_dot: int,
) -> NDArray[np.uint32]:
    """Given `lpi`, dots may differ in shape, to even out their moire with the pixel grid."""
    spot = shape if callable(shape) else SHAPES[_checks.choice("shape", shape, SHAPES)]
    x, y = native.places(lattice.shape, lattice.cycles)
    values = np.asarray(spot(x, y), float)
    if values.shape != x.shape or not np.isfinite(values).all():
        raise ValueError("a spot function must give one finite number for each x and y")
    return native.rank(
        lattice.shape, lattice.cycles, np.ascontiguousarray(values), lpi, dpi, min_dot
    )
