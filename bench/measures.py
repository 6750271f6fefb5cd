"""Quality measures in plain NumPy and SciPy. They share no code with the package."""

from itertools import combinations

import numpy as np
from scipy import ndimage

EYE_SIGMAS = (1.0, 1.5, 2.5)

# sRGB values of the 24 ColorChecker patches, as X-Rite publishes them.
COLOR_CHECKER = np.frombuffer(
    bytes.fromhex(
        "735244 c29682 627a9d 576c43 8580b1 67bdaa d67e2c 505ba6 c15a63 5e3c6c 9dbc40 e0a32e"
        "383d96 469449 af363c e7c71f bb5695 0885a1 f3f3f2 c8c8c8 a0a0a0 7a7a79 555555 343434"
    ),
    np.uint8,
).reshape(24, 3)


def seen_error(error: np.ndarray) -> np.ndarray:
    """The mean square of a periodic error image after each Gaussian eye blur."""
    spectrum = np.fft.fft2(error, norm="forward")
    blurred = (ndimage.fourier_gaussian(spectrum, sigma) for sigma in EYE_SIGMAS)
    return np.array([np.vdot(each, each).real for each in blurred])


def cluster_size(pattern: np.ndarray) -> float:
    """The mean area of the groups of dots that touch along a side."""
    _, clusters = ndimage.label(pattern)
    return np.count_nonzero(pattern) / clusters


def overlap(dots: np.ndarray) -> float:
    """How often two inks share a pixel, over how often they would by chance; the mean of pairs."""
    planes = np.moveaxis(dots.astype(bool), -1, 0)
    return float(
        np.mean([(a & b).mean() / a.mean() / b.mean() for a, b in combinations(planes, 2)])
    )
