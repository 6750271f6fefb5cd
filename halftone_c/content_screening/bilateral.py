"""The adaptive bilateral filter: equations 1 to 7."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._native.lab import filter_row
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import Lab, as_lab, as_labels

_SMOOTHING = 2  # the paper's f
_STRATA = 21  # along a side of the window
_PROBES = 300  # pixels of each cluster that estimate its ratio
_OFF_THE_PAGE = 1e6  # so unlike any colour that it gets no weight
_LEAST_SIGMA = 0.01


def spatial_sigma(shape: tuple[int, ...]) -> float:
    """2% of the diagonal. The window reaches twice as far."""
    return 0.02 * math.hypot(shape[0], shape[1])


def range_sigmas(lab: ArrayLike, clusters: ArrayLike, *, seed: int = 0) -> Floats:
    """Equations 2 to 7: each cluster's sigma_r, in delta E. A window's centre is left out."""
    picture = as_lab(lab)
    labels = as_labels(clusters, picture.shape)
    sigma = spatial_sigma(picture.shape)
    reach = math.ceil(2 * sigma)
    squared = (np.mgrid[-reach : reach + 1, -reach : reach + 1] ** 2).sum(axis=0).astype(np.float32)
    squared[reach, reach] = np.nan
    padded = np.pad(picture, ((reach, reach), (reach, reach), (0, 0)), constant_values=np.nan)
    rng = np.random.default_rng(_checks.seed(seed))
    ratios = np.zeros(int(labels.max()) + 1)
    for label in np.unique(labels):
        probes = rng.permutation(np.argwhere(labels == label))[:_PROBES]
        for y, x in probes:
            steps = padded[y : y + 2 * reach + 1, x : x + 2 * reach + 1] - picture[y, x]
            each = np.einsum("yxc,yxc->yx", steps, steps) / squared
            ratios[label] += np.nansum(each) / max(np.count_nonzero(each >= 0), 1) / len(probes)
    return sigma * np.sqrt(_SMOOTHING * ratios)


def bilateral_filter(
    lab: ArrayLike, clusters: ArrayLike, sigmas: ArrayLike | None = None, *, seed: int = 0
) -> Lab:
    """Equation 1, with each pixel's sigma_r that of its cluster; by default from `range_sigmas`.

    A large window is sampled at about 450 places, so the time for a pixel does not grow with it.
    """
    picture = as_lab(lab)
    labels = as_labels(clusters, picture.shape)
    widths = (
        range_sigmas(picture, labels, seed=seed)
        if sigmas is None
        else _checks.numbers("sigmas", sigmas)
    )
    if widths.ndim != 1 or len(widths) <= labels.max():
        raise ValueError(f"sigmas must hold a number for each of {labels.max() + 1} clusters")
    sigma = spatial_sigma(picture.shape)
    reach = math.ceil(2 * sigma)
    dy, dx, weights = _sample_window(sigma, reach, np.random.default_rng(_checks.seed(seed)))
    margins = (0, 0), (reach, reach), (reach, reach)
    padded = np.ascontiguousarray(
        np.pad(picture.transpose(2, 0, 1), margins, constant_values=_OFF_THE_PAGE)
    )
    sharpness = np.ascontiguousarray(
        (0.5 / np.maximum(widths, _LEAST_SIGMA) ** 2)[labels], np.float32
    )
    offsets = (dy * padded.shape[2] + dx).astype(np.int32)
    filtered = np.empty((3, *labels.shape), np.float32)
    for y in range(len(picture)):
        filter_row(padded, sharpness, filtered, offsets, weights, y)
    return filtered.transpose(1, 2, 0)


def _sample_window(
    sigma: float, reach: int, rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float32]]:
    """One random place in each block, weighing as the block; a grid would leave echoes of edges."""
    dy, dx = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    side = math.ceil((2 * reach + 1) / _STRATA)
    blocks = (dy + reach) // side * _STRATA + (dx + reach) // side
    nearest = np.maximum(abs(dy), abs(dx)) <= 1
    blocks[nearest] = _STRATA**2 + np.arange(9)  # these decide thin lines, so each stands alone
    shuffle = rng.permutation(len(blocks))
    names, first = np.unique(blocks[shuffle], return_index=True)
    weights = np.bincount(blocks, np.exp(-(dy**2 + dx**2) / (2 * sigma**2)))[names]
    return dy[shuffle[first]], dx[shuffle[first]], weights.astype(np.float32)
