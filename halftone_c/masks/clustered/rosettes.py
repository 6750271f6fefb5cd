"""Screens whose rosettes do not change their colour.

Three screens that are 30 degrees apart form rosettes. With a dot at each rosette's centre the three
inks coincide more often than by chance, and with a clear centre less often. Midway between the two,
they mix as independent dots do.
"""

import math
from functools import lru_cache
from itertools import combinations

import numpy as np

from halftone_c.masks.clustered.lattice import waves
from halftone_c.masks.mask import Mask

_TOLERANCE = 1.0  # degrees
_PERIODS_SEARCHED = 4


@lru_cache(maxsize=4)
def with_neutral_rosettes(screens: Mask) -> Mask:
    """The same set, with one screen of each such three moved by a quarter of its period."""
    info = screens.info
    angles = info["angle"]
    moved: dict[int, tuple[int, int]] = {}
    for three in combinations(range(screens.inks), 3):
        pairs = combinations((angles[plane] for plane in three), 2)
        if all(_are_30_apart(*pair) for pair in pairs) and not moved.keys() & three:
            plane = three[-1]
            moved[plane] = _quarter_period(info["lpi"][plane], angles[plane], info["dpi"])
    ranks = screens.ranks.copy()
    for plane, shift in moved.items():
        ranks[..., plane] = np.roll(ranks[..., plane], shift, axis=(0, 1))
    return Mask(ranks, screens.curve, info)


def _are_30_apart(one: float, other: float) -> bool:
    """A screen is the same after a quarter turn."""
    return abs(abs((one - other + 45) % 90 - 45) - 30) < _TOLERANCE


def _quarter_period(lpi: float, angle: float, dpi: tuple[float, float]) -> tuple[int, int]:
    """The whole pixels (down, across) that come nearest to that along both of the screen's axes."""
    reach = math.ceil(_PERIODS_SEARCHED * max(dpi) / lpi)
    shifts = np.indices((reach, reach)).reshape(2, -1).T
    cycles = shifts / dpi[::-1] @ waves(angle).T * lpi
    down, across = shifts[abs(np.cos(2 * np.pi * cycles)).sum(axis=1).argmin()]
    return int(down), int(across)
