"""The adaptive bilateral filter: equations 1 to 7."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._native.lab import filter_row
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import Lab, as_lab, as_labels

_SMOOTHING = 2  # the paper's f
_STRATA = 21  # blocks along a side of the window, each of which is sampled once
_PROBES = 20_000  # pairs of pixels that estimate each cluster's ratio
# The paper leaves W open. Past three sigma it changes nothing in equation 1, but sigma_r goes on
# falling as 1 / W. At two sigma that is near 40 delta E in a photograph, and faces blur away.
_WINDOW = 8
_OFF_THE_PAGE = 1e6  # so unlike any colour that it gets no weight
_LEAST_SIGMA = 0.01  # delta E; a flat cluster's would be 0


def spatial_sigma(shape: tuple[int, ...]) -> float:
    """2% of the diagonal."""
    return 0.02 * math.hypot(shape[0], shape[1])


def range_sigmas(lab: ArrayLike, clusters: ArrayLike, *, seed: int = 0) -> Floats:
    """Equations 2 to 7: each cluster's sigma_r, in delta E.

    W is eight times sigma_d. A window's centre is left out, and so is what lies off the picture.
    """
    picture = as_lab(lab)
    labels = as_labels(clusters, picture.shape)
    sigma = spatial_sigma(picture.shape)
    reach = math.ceil(_WINDOW * sigma)
    offsets = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    offsets = offsets[offsets.any(axis=1)]
    # Equation 4 divides by the squared distance. Drawing offsets in that proportion does the same.
    nearness = 1 / (offsets**2).sum(axis=1)
    rng = np.random.default_rng(_checks.seed(seed))
    steps = rng.choice(offsets, _PROBES, p=nearness / nearness.sum())
    last = np.subtract(labels.shape, 1)
    ratios = np.zeros(int(labels.max()) + 1)
    for label in np.flatnonzero(np.bincount(labels.ravel())):
        places = rng.choice(np.flatnonzero(labels == label), _PROBES)
        centres = np.column_stack(np.unravel_index(places, labels.shape))
        others = np.clip(centres + steps, 0, last)
        on_page = (others == centres + steps).all(axis=1)
        squares = ((picture[*others.T] - picture[*centres.T]) ** 2).sum(axis=1) * on_page
        sides = np.minimum(centres + reach, last) - np.maximum(centres - reach, 0) + 1
        neighbours = np.maximum(sides.prod(axis=1) - 1, 1)  # in each window, and on the page
        ratios[label] = nearness.sum() * np.mean(squares / neighbours)
    return sigma * np.sqrt(_SMOOTHING * ratios)


def bilateral_filter(
    lab: ArrayLike, clusters: ArrayLike, sigmas: ArrayLike | None = None, *, seed: int = 0
) -> Lab:
    """Smooth a CIELAB picture, but keep its edges (equation 1).

    Each pixel takes the sigma_r of its cluster from `sigmas`, by default from `range_sigmas`.
    The window is cut at two sigma_d and sampled at about 450 places, so the time for a pixel does
    not grow with it.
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
    by_cluster = 0.5 / np.maximum(widths, _LEAST_SIGMA) ** 2  # 1 / (2 sigma_r^2)
    sharpness = np.ascontiguousarray(by_cluster[labels], np.float32)
    offsets = (dy * padded.shape[2] + dx).astype(np.int32)
    filtered = np.empty((3, *labels.shape), np.float32)
    for y in range(len(picture)):
        filter_row(padded, sharpness, filtered, offsets, weights, y)
    return filtered.transpose(1, 2, 0)


def _sample_window(
    sigma: float, reach: int, rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float32]]:
    """Stratified sampling: the dy and dx of a random place in each block, and the block's weight.

    A regular grid of samples would leave echoes of edges.
    """
    dy, dx = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    side = math.ceil((2 * reach + 1) / _STRATA)
    blocks = (dy + reach) // side * _STRATA + (dx + reach) // side
    nearest = np.maximum(abs(dy), abs(dx)) <= 1
    blocks[nearest] = _STRATA**2 + np.arange(9)  # these matter to thin lines, so all are sampled
    shuffle = rng.permutation(len(blocks))
    block_numbers, first = np.unique(blocks[shuffle], return_index=True)
    samples = shuffle[first]
    gaussian = np.exp(-(dy**2 + dx**2) / (2 * sigma**2))
    weights = np.bincount(blocks, gaussian)[block_numbers]
    return dy[samples], dx[samples], weights.astype(np.float32)
