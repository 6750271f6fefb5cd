"""Models of how the eye blurs a print. Frequencies are in cycles a degree."""

import math

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _checks
from halftone_c.color import Floats

XYZ_TO_OPPONENT = np.array(
    [
        [0.2787336, 0.7218031, -0.1065520],
        [-0.4487736, 0.2898056, 0.0771569],
        [0.0859513, -0.5899859, 0.5011089],
    ]
)
"""S-CIELAB's planes. These and the spreads are from Zhang and Wandell's release of 1996."""
OPPONENT_TO_XYZ = np.linalg.inv(XYZ_TO_OPPONENT)
_OPPONENT_SPREADS = (  # for each plane: {full width at half maximum, in degrees: weight}
    {0.05: 1.00327, 0.225: 0.114416, 7.0: -0.117686},
    {0.0685: 0.616725, 0.826: 0.383275},
    {0.0920: 0.567885, 0.6451: 0.432115},
)
_FINE_SAMPLES_PER_DEGREE = 224  # the least at which the spreads are sampled


def samples_per_degree(dpi: float, distance: float) -> float:
    """Pixels in one degree of view, for a print seen from `distance` inches.

    Examples
    --------
    >>> round(samples_per_degree(300, 12))
    63
    """
    inches = 2 * _checks.positive("distance", distance) * math.tan(math.radians(0.5))
    return _checks.positive("dpi", dpi) * inches


def blur_autocorrelation(radius_squared: ArrayLike, sigma: float, reach: float) -> Floats:
    """The autocorrelation of a Gaussian blur, with a peak of about 1.

    A constant is taken off, so that it falls to 0 just past `reach` with no step.
    """
    spread = 4 * sigma**2
    bell = np.exp(-np.asarray(radius_squared) / spread)
    lowered: Floats = np.maximum(bell - np.exp(-((reach + 1) ** 2) / spread), 0)
    return lowered


def contrast_sensitivity(vertical: ArrayLike, horizontal: ArrayLike) -> Floats:
    """Equations 2 and 4 to 6 of Lee, Park and Yun: flat up to its peak, weaker on diagonals.

    The paper prints b = 0.0192, but only 0.192 makes the curve peak at 1.
    """
    a, b, c, d = 2.2, 0.192, 0.114, 1.1
    peak_frequency = 6.53
    symmetry = 0.7
    angle = np.arctan2(vertical, horizontal)
    oblique = (1 - symmetry) / 2 * np.cos(4 * angle) + (1 + symmetry) / 2
    frequency = np.hypot(vertical, horizontal) / oblique
    falling = a * (b + c * frequency) * np.exp(-((c * frequency) ** d))
    return np.where(frequency > peak_frequency, falling, 1.0)


def luminance_response(frequency: ArrayLike, luminance: float = 11.0) -> Floats:
    """Nasanen's exponential model, for a mean luminance in cd/m2."""
    bandwidth = 0.525 * math.log(luminance) + 3.91
    response: Floats = np.exp(-np.asarray(frequency) / bandwidth)
    return response


def chrominance_response(frequency: ArrayLike) -> Floats:
    """The exponential model for both opponent colour planes."""
    response: Floats = np.exp(-0.419 * np.asarray(frequency))
    return response


def opponent_responses(shape: tuple[int, ...], per_degree: float) -> Floats:
    """S-CIELAB's three filters on a periodic tile, as (3, height, width // 2 + 1) half spectra."""
    vertical, horizontal = np.fft.fftfreq(shape[-2]), np.fft.rfftfreq(shape[-1])
    responses = np.zeros((3, len(vertical), len(horizontal)))
    for response, spreads in zip(responses, _OPPONENT_SPREADS, strict=True):
        for spread, weight in spreads.items():
            offsets, taps = _opponent_taps(spread, per_degree)
            # The taps are symmetric, so their Fourier transform is a sum of cosines.
            down = np.cos(2 * np.pi * np.outer(vertical, offsets)) @ taps
            across = np.cos(2 * np.pi * np.outer(horizontal, offsets)) @ taps
            response += weight * np.outer(down, across)
    return responses


def _opponent_taps(spread: float, per_degree: float) -> tuple[Floats, Floats]:
    """The offsets and weights of a Gaussian filter that is cut to one degree across.

    It is sampled more finely than the pixels, and each sample is shared between the two nearest.
    """
    fineness = math.ceil(_FINE_SAMPLES_PER_DEGREE / per_degree)
    reach = math.ceil(per_degree * fineness / 2) - 1
    fine = np.arange(-reach, reach + 1)
    width_at_half_maximum = spread * per_degree * fineness - 1
    bell = 0.5 ** ((2 * fine / width_at_half_maximum) ** 2)
    offsets = np.arange(-(reach // fineness), reach // fineness + 1, dtype=float)
    shares = np.maximum(1 - abs(offsets[:, None] - fine / fineness), 0)
    return offsets, shares @ bell / bell.sum()
