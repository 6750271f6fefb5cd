"""Models of how the eye blurs a print. Frequencies are in cycles a degree."""

import math

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _checks
from halftone_c.color import Floats

BLUR_SIGMAS = (1.0, 1.5, 2.5)
"""Gaussian blurs, in pixels, for near, middle and far viewing."""


def samples_per_degree(dpi: float, distance: float) -> float:
    """Pixels in one degree of view, for a print seen from `distance` inches.

    Examples
    --------
    >>> round(samples_per_degree(300, 12))
    63
    """
    inches = 2 * _checks.positive("distance", distance) * math.tan(math.radians(0.5))
    return _checks.positive("dpi", dpi) * inches


def blur_autocorrelation(radius_squared: ArrayLike, sigma: float) -> Floats:
    """What two unit errors that far apart add to the squared error after a Gaussian blur."""
    spread = 4 * sigma**2
    values: Floats = np.exp(-np.asarray(radius_squared) / spread) / (np.pi * spread)
    return values


def contrast_sensitivity(vertical: ArrayLike, horizontal: ArrayLike) -> Floats:
    """Equations 2 and 4 to 6 of Lee, Park and Yun: flat up to its peak, weaker on diagonals.

    The paper prints b = 0.0192, but only 0.192 makes the curve peak at 1.
    """
    symmetry = 0.7
    oblique = (1 - symmetry) / 2 * np.cos(4 * np.arctan2(vertical, horizontal)) + (1 + symmetry) / 2
    frequency = np.hypot(vertical, horizontal) / oblique
    falling = 2.2 * (0.192 + 0.114 * frequency) * np.exp(-((0.114 * frequency) ** 1.1))
    return np.where(frequency > 6.53, falling, 1.0)


def luminance_response(frequency: ArrayLike, luminance: float = 11.0) -> Floats:
    """Nasanen's exponential model, for a mean luminance in cd/m2."""
    response: Floats = np.exp(-np.asarray(frequency) / (0.525 * math.log(luminance) + 3.91))
    return response


def chrominance_response(frequency: ArrayLike) -> Floats:
    """The exponential model for both opponent colour planes."""
    response: Floats = np.exp(-0.419 * np.asarray(frequency))
    return response
