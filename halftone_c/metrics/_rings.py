"""What the spatial and the spectral statistics share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def as_patterns(*patterns: ArrayLike) -> list[NDArray[np.float64]]:
    """Binary patterns of one shape, each with both dots and paper."""
    arrays = [np.asarray(pattern) for pattern in patterns]
    for array in arrays:
        if array.ndim != 2 or array.shape != arrays[0].shape:
            shapes = " and ".join(str(each.shape) for each in arrays)
            raise ValueError(f"a pattern is one ink, of one shape (height, width), got {shapes}")
        if not ((array == 0) | (array == 1)).all():
            raise ValueError("a pattern holds only 0 and 1: halftone or threshold it first")
        if array.all() or not array.any():
            raise ValueError("a blank or solid pattern has no statistics: it needs dots and paper")
    return [array.astype(np.float64) for array in arrays]


def ring_means(
    rings: NDArray[Any], values: ArrayLike, weights: ArrayLike = 1.0
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The ring numbers that occur, and the weighted mean of the values on each."""
    spread = np.broadcast_to(weights, rings.shape)
    totals = np.bincount(rings.ravel(), spread.ravel())
    found = np.flatnonzero(totals)
    return found, np.bincount(rings.ravel(), (spread * values).ravel())[found] / totals[found]
