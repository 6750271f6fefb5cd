"""Tables that follow from the dot-overlap model. Bit 3 y + x of a code is the dot at (y, x)."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import printer as native

CENTRE = 1 << 4
OFFSETS = [(dy, dx) for dy in (-1, 0, 1) for dx in (-1, 0, 1)]
"""Of each bit's cell from the middle one."""
_BITS = (np.arange(512)[:, None] >> np.arange(9)) & 1
NEIGHBOURHOODS = _BITS.reshape(512, 3, 3).astype(np.uint8)
"""The dots of each code."""


def gray_table(rho: float | None) -> NDArray[np.float32]:
    """A cell's inked share for each code. None stands for square dots."""
    return NEIGHBOURHOODS[:, 1, 1].astype(np.float32) if rho is None else native.overlap_table(rho)


def print_patches(
    patches: NDArray[np.uint8], rho: float | None, wrap: bool = False
) -> NDArray[np.float32]:
    """(count, height, width) separate patches as printed, with a border of one pixel."""
    padded = np.pad(patches, ((0, 0), (1, 1), (1, 1)), "wrap" if wrap else "constant")
    if rho is None:
        return padded.astype(np.float32)
    # The kernel is quickest along rows, so the patches are printed side by side, as one strip.
    count, height, width = padded.shape
    strip = np.ascontiguousarray(padded.transpose(1, 0, 2)).reshape(height, count * width)
    strip = np.pad(strip, ((1, 1), (0, 0)))
    printed = np.empty(strip.shape, np.float32)
    native.simulate(rho, strip, printed, wrap=False)
    return printed[1:-1].reshape(height, count, width).transpose(1, 0, 2)


@lru_cache(maxsize=16)
def dot_grays(rho: float | None) -> NDArray[np.float32]:
    """(512, 3, 3): what the middle dot adds to each cell. Dots further off cannot touch it."""
    codes = np.arange(512)
    with_dot = print_patches(NEIGHBOURHOODS[codes | CENTRE], rho)
    without = print_patches(NEIGHBOURHOODS[codes & ~CENTRE], rho)
    added: NDArray[np.float32] = np.maximum(with_dot - without, 0)[:, 1:-1, 1:-1]
    return added


def dot_areas(rho: float | None) -> NDArray[np.float32]:
    """(512,): the area that the middle dot adds to the print."""
    areas: NDArray[np.float32] = dot_grays(rho).sum(axis=(1, 2))
    return areas
