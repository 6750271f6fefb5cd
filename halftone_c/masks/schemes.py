"""The older ways to make colour masks from one plane, to compare with jointly-blue ones."""

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays, _checks
from halftone_c.masks.mask import Mask, shift_for_ink


def dot_on_dot(mask: Mask, inks: int = 3) -> Mask:
    """A colour mask with one plane for all inks. Grays get no colour noise, but more grain."""
    return Mask(np.dstack(_copies(mask, inks)), info={"method": "dot-on-dot"})


def shifted(mask: Mask, inks: int = 3) -> Mask:
    """A colour mask with the plane shifted for each ink, as `halftone_c.threshold` does."""
    planes = [shift_for_ink(plane, ink) for ink, plane in enumerate(_copies(mask, inks))]
    return Mask(np.dstack(planes), info={"method": "shifted"})


def inverted(mask: Mask, inks: int = 3) -> Mask:
    """A colour mask in which every second ink has the plane reversed, so pairs overlap least."""
    planes = [shift_for_ink(plane, ink // 2) for ink, plane in enumerate(_copies(mask, inks))]
    planes[1::2] = [plane.size - 1 - plane for plane in planes[1::2]]
    return Mask(np.dstack(planes), info={"method": "inverted"})


def _copies(mask: Mask, inks: int) -> list[NDArray[np.int64]]:
    if not isinstance(mask, Mask) or mask.inks != 1 or mask.curve is not None:
        raise ValueError(f"expected an uncompensated Mask of one plane, got {mask!r}")
    return [mask.plane(0).ranks] * _checks.integer("inks", inks, 1, _arrays.MAX_INKS)
