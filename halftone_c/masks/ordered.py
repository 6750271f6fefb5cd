"""Bayer's dispersed-dot ordered dither."""

import numpy as np

from halftone_c import _checks
from halftone_c.masks.mask import Mask


def bayer(size: int | tuple[int, int] = 16) -> Mask:
    """The mask of ordered dither: Bayer's matrix (1973). Each side is a power of two, up to 2048.

    Examples
    --------
    >>> bayer(2).ranks
    array([[0, 2],
           [3, 1]])
    """
    height, width = _checks.size(size, 1, 2048)
    if height.bit_count() != 1 or width.bit_count() != 1:
        raise ValueError(f"a Bayer mask's sides must be powers of two, such as 16, got {size}")
    values = np.zeros((1, 1), np.int64)
    while len(values) < max(height, width):
        values = np.block([[4 * values, 4 * values + 2], [4 * values + 3, 4 * values + 1]])
    return Mask.from_values(values[:height, :width], {"method": "bayer"})
