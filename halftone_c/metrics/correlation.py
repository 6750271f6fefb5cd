"""The spatial statistics of Lau, Arce and Gallagher, section II."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks, _fft
from halftone_c.metrics._rings import as_patterns, ring_means


class PairCorrelation(NamedTuple):
    """How likely a minority pixel is at each distance from another, over chance."""

    radius: NDArray[np.float64]
    correlation: NDArray[np.float64]


def pair_correlation(
    pattern: ArrayLike,
    other: ArrayLike | None = None,
    *,
    step: float = 0.5,
    max_radius: float | None = None,
) -> PairCorrelation:
    """How likely a dot is at each distance from another, over chance.

    This is Lau, Arce and Gallagher's equation 2 within one ink, and their 7 between two.

    Parameters
    ----------
    pattern, other : (height, width) arrays of 0 and 1
        Their edges wrap. Above half coverage the minority pixels are the holes.
    step : float
        The width of each ring, ``r < distance <= r + step``.
    max_radius : float, optional
        The default is half of the shorter side.

    Returns
    -------
    PairCorrelation
        Each ring's mean radius and value. Between two inks the first ring is the pixel itself,
        which measures overlap; within one it is left out.

    Examples
    --------
    >>> checkers = np.indices((8, 8)).sum(axis=0) % 2
    >>> pair_correlation(checkers).correlation[:2].round(6)
    array([0., 2.])
    """
    planes = as_patterns(pattern, pattern if other is None else other)
    first, second = (1 - plane if plane.mean() > 0.5 else plane for plane in planes)
    limit = min(first.shape) / 2
    if max_radius is not None:
        limit = _checks.number("max_radius", max_radius, 0, limit)
    plan = _fft.plan(first.shape)
    spectrum = plan.forward(first).copy()
    # The circular cross-correlation counts the pairs at each offset.
    pairs = np.maximum(plan.inverse(spectrum * plan.forward(second).conj()), 0)
    distance = np.sqrt(_fft.wrapped_distance_squared(first.shape))
    near = distance <= limit
    if other is None:
        near[0, 0] = False  # a pixel is no pair with itself
    rings = np.ceil(distance[near] / _checks.number("step", step, 0.01)).astype(int)
    by_chance = first.sum() * second.mean()
    _, radius = ring_means(rings, distance[near])
    _, correlation = ring_means(rings, pairs[near] / by_chance)
    return PairCorrelation(radius, correlation)


def principal_wavelength(coverage: float, cluster_size: float = 1) -> float:
    """The mean distance in pixels between a tone's dots or clusters; above 1/2, its holes.

    Examples
    --------
    >>> round(principal_wavelength(7 / 8, cluster_size=5), 2)
    6.32
    """
    coverage = _checks.number("coverage", coverage, 0, 1)
    area = _checks.number("cluster_size", cluster_size, 1)
    minority = min(coverage, 1 - coverage)
    return math.sqrt(area / minority) if minority else math.inf
