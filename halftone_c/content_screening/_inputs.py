"""Checks that the stages share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Lab: TypeAlias = NDArray[np.float32]
Labels: TypeAlias = NDArray[np.uint8]
_BEYOND_LAB = 1000  # far outside the values of any real colour


def as_lab(lab: ArrayLike) -> Lab:
    """A (height, width, 3) CIELAB picture."""
    array = np.asarray(lab, np.float32)
    is_picture = array.ndim == 3 and array.shape[2] == 3 and array.size > 0
    if not (is_picture and abs(array).max() < _BEYOND_LAB):  # NaN fails that too
        raise ValueError(
            f"lab must be CIELAB values of shape (height, width, 3), got {array.shape}"
        )
    return array


def as_labels(labels: ArrayLike, shape: tuple[int, ...] | None = None) -> Labels:
    """A (height, width) map of numbers below 256, of the picture's size."""
    array = np.asarray(labels)
    fits = array.ndim == 2 and array.size > 0 and (shape is None or array.shape == shape[:2])
    if not fits or array.dtype.kind not in "iu" or array.min() < 0 or array.max() > 255:
        raise ValueError(
            "a map must be integers from 0 to 255, of the picture's height and width, "
            f"got {array.dtype} of shape {array.shape}"
        )
    return array.astype(np.uint8, copy=False)
