"""Tables that follow from the dot-overlap model. Bit 3 y + x of a code is the dot at (y, x)."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import printer as native

CENTRE = 1 << 4
NEIGHBOURHOODS = (np.arange(512)[:, None] >> np.arange(9) & 1).reshape(512, 3, 3).astype(np.uint8)


def gray_table(rho: float | None) -> NDArray[np.float32]:
    """A cell's inked share for each code. None stands for square dots."""
    return NEIGHBOURHOODS[:, 1, 1].astype(np.float32) if rho is None else native.overlap_table(rho)


def print_patches(
    patches: NDArray[np.uint8], rho: float | None, wrap: bool = False
) -> NDArray[np.float32]:
    """(count, height, width) separate patches as printed, with a border of one pixel."""
    padded = np.pad(patches, ((0, 0), (1, 1), (1, 1)), "wrap" if wrap else "constant")
    printed = padded.astype(np.float32)
    if rho is not None:  # as one wide page, since the kernel is quickest along rows
        page = np.ascontiguousarray(padded.transpose(1, 0, 2)).reshape(padded.shape[1], -1)
        page = np.pad(page, ((1, 1), (0, 0)))
        printed = np.empty(page.shape, np.float32)
        native.simulate(rho, page, printed, False)
        printed = printed[1:-1].reshape(padded.shape[1], len(padded), -1).transpose(1, 0, 2)
    return printed


@lru_cache(maxsize=16)
def dot_grays(rho: float | None) -> NDArray[np.float32]:
    """(512, 3, 3): what the middle dot adds to each cell. Dots further off cannot touch it."""
    codes = np.arange(512)
    with_dot, without = (
        print_patches(NEIGHBOURHOODS[each], rho) for each in (codes | CENTRE, codes & ~CENTRE)
    )
    added: NDArray[np.float32] = np.maximum(with_dot - without, 0)[:, 1:-1, 1:-1]
    return added


def dot_areas(rho: float | None) -> NDArray[np.float32]:
    """(512,): the area that the middle dot adds to the print."""
    areas: NDArray[np.float32] = dot_grays(rho).sum(axis=(1, 2))
    return areas
