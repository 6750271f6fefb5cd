"""Periodic clustered-dot screens, for laser printers, presses and screen printing."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._native.design import Field
from halftone_c.color import Floats
from halftone_c.masks.clustered import lattice as lattices
from halftone_c.masks.files import rank_values
from halftone_c.masks.mask import Mask

Spot: TypeAlias = Callable[[Floats, Floats], ArrayLike]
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
_BEATS_UP_TO = 12  # pixels from one dot to the next
_LEAST_SIDE = 32  # in a smaller tile, each pixel is a wave of its own
_CROWDING = 18  # its weight against the spot's rank; more makes the dots ragged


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
        ranks = _rank(fitted, shape)
    else:
        [fitted] = lattices.irregular(lpi, [angle], dpi)
        ranks = _without_beat(_rank(fitted, shape), lpi, dpi)
    return Mask(ranks, info={**_info(shape, dpi), **fitted.reached(dpi, angle)})


def clustered_cmyk(
    lpi: float,
    dpi: float | tuple[float, float],
    *,
    shape: str | Spot = "round",
    angles: Sequence[float] = CMYK_ANGLES,
) -> Mask:
    """One to four screens on one tile, a plane for each: by default at 15, 75, 0 and 45 degrees.

    The arguments are those of `clustered_dot`; ``info`` holds a list of each ruling and angle.
    """
    lpi, dpi = _checked_ruling(lpi, dpi)
    wanted = _checks.numbers("angles", angles)
    if wanted.ndim != 1 or not 1 <= len(wanted) <= 4:
        raise ValueError(f"angles must be one to four numbers, got {angles!r}")
    fitted = lattices.irregular(lpi, wanted.tolist(), dpi)
    reached = [
        each.reached(dpi, angle) for each, angle in zip(fitted, wanted.tolist(), strict=True)
    ]
    info = {**_info(shape, dpi), **{key: [each[key] for each in reached] for key in reached[0]}}
    planes = [_without_beat(_rank(each, shape), lpi, dpi) for each in fitted]
    return Mask(np.dstack(planes), info=info)


@lru_cache(maxsize=4)
def screens_for(
    inks: int,
    dpi: tuple[float, float],
    lpi: float | None = None,
    angle: float | None = None,
    shape: str = "round",
    lattice: str = "irregular",
) -> Mask:
    """The usual screen or set for so many inks. `angle` is black's, and turns a set with it."""
    lpi = usual_lpi(dpi) if lpi is None else lpi
    angle = _checks.number("angle", CMYK_ANGLES[-1] if angle is None else angle)
    if _checks.integer("inks", inks, 1, 4) == 1:
        return clustered_dot(lpi, angle, dpi, shape=shape, lattice=lattice)
    if lattice != "irregular":
        raise ValueError(f"a set of colour screens needs an irregular lattice, got {lattice!r}")
    angles = [each + angle - CMYK_ANGLES[-1] for each in CMYK_ANGLES[:inks]]
    return clustered_cmyk(lpi, dpi, shape=shape, angles=angles)


def usual_lpi(dpi: float | tuple[float, float]) -> float:
    """A ruling that most printers of this resolution can hold: 106 at 600 dpi."""
    return min(175.0, min(_checks.dpi(dpi)) / math.sqrt(32))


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


def _rank(lattice: lattices.Lattice, shape: str | Spot) -> NDArray[np.int64]:
    """Dots grow in step up to half coverage, and from there the holes shrink in step.

    Ranking the spot function directly would make dots of unequal size, which beat with the grid.
    """
    spot = shape if callable(shape) else SHAPES[_checks.choice("shape", shape, SHAPES)]
    height, width = lattice.shape
    cells = height * width
    y, x = np.indices(lattice.shape).reshape(2, -1)
    # Each wave's phase in exact steps of 1 / (8 cells). The offset avoids symmetric ties.
    period = 8 * cells
    phases = lattice.cycles @ np.array([(8 * y + 1) * width, (8 * x + 3) * height])
    u, v = (phases + period // 2) % period / (period // 2) - 1
    values = np.asarray(spot(u, v), float)
    if values.shape != u.shape or not np.isfinite(values).all():
        raise ValueError("a spot function must give one finite number for each x and y")
    order = np.lexsort((u, v, u**2 + v**2, values.round(12)))
    growing = _progress_in_cells(lattice, (phases + period // 2) // period, order)
    late = order[growing[order] >= np.median(growing)][::-1]
    growing[late] = (
        2 + growing.max() - _progress_in_cells(lattice, phases // period, late)[late] / cells
    )
    return rank_values(growing.reshape(lattice.shape))


def _without_beat(
    ranks: NDArray[np.int64], lpi: float, dpi: tuple[float, float]
) -> NDArray[np.int64]:
    """Small dots sit unevenly on the pixels, which shows as a slow plaid even if they are equal.

    So the next pixel is the one with the least sum of its rank and the ink already around it.
    """
    if min(dpi) / lpi > _BEATS_UP_TO:
        return ranks
    tones = ranks.size
    ranks = np.tile(ranks, [-(-_LEAST_SIDE // side) for side in ranks.shape])
    blurs = []
    for side, resolution in zip(ranks.shape, dpi[::-1], strict=True):
        sigma = resolution / lpi / 2
        offsets = np.arange(-math.ceil(3 * sigma), math.ceil(3 * sigma) + 1)
        span = min(side, len(offsets))
        blur = np.bincount((offsets + span // 2) % span, np.exp(-((offsets / sigma) ** 2) / 2))
        blurs.append(blur / blur.sum())
    unit, none = 2**24, np.zeros(ranks.shape, bool)
    start = (ranks * (unit / tones)).astype(np.int32)
    field = Field(np.rint(np.outer(*blurs) * _CROWDING * unit), none.view(np.uint8), 1, none, start)
    order = np.empty(ranks.size, np.uint32)
    field.place(order)
    return order.argsort().reshape(ranks.shape)


def _progress_in_cells(
    lattice: lattices.Lattice, indices: NDArray[Any], order: NDArray[np.intp]
) -> Floats:
    """For the pixels in `order`: how many of their cell's come first, plus the cell's turn."""
    (a, b), (c, d) = lattice.cycles.tolist()
    count = abs(a * d - b * c)
    # A cell's place on the tile in steps of 1 / count, which names it on every side of the wrap.
    down, across = np.array([[d, -b], [-c, a]]) @ indices[:, order] % count
    names, cell = np.unique(down * count + across, return_inverse=True)
    by_cell = np.argsort(cell, kind="stable")
    before = np.arange(len(order)) - np.searchsorted(cell[by_cell], cell[by_cell])
    turns = _dispersed_turns(*np.divmod(names, count), count, lattice.shape)
    progress = np.zeros(indices.shape[1])
    progress[order[by_cell]] = before + turns[cell[by_cell]]
    return progress


def _dispersed_turns(
    down: NDArray[Any], across: NDArray[Any], steps: int, shape: tuple[int, int]
) -> Floats:
    """From 0 to 1, the order in which cells take their next pixel: always the loneliest.

    Their places count in 1 / `steps` of the tile.
    """
    count = len(down)
    apart = (np.arange(2 * steps) / steps + 0.5) % 1 - 0.5  # twice round, to be read from anywhere
    squares_down, squares_across = ((apart * side) ** 2 for side in shape)
    area = math.prod(shape) / count
    crowding, turns = np.zeros(count), np.empty(count)
    for turn in range(count):
        cell = (crowding <= crowding.min() + 1e-9).argmax()
        turns[cell] = turn / count
        squares = squares_down[steps - down[cell] :][down]
        squares += squares_across[steps - across[cell] :][across]
        squares[cell] = 1e-9
        crowding += area / squares
    return turns
