"""Ulichney's spectral measures of a halftone pattern."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks, _fft
from halftone_c.metrics._rings import as_patterns, ring_means


class RadialSpectrum(NamedTuple):
    """Mean power on rings of frequency, in cycles a pixel. White noise has power 1."""

    frequency: NDArray[np.float64]
    power: NDArray[np.float64]


class Anisotropy(NamedTuple):
    """The variance of power around each ring over its squared mean, in decibels."""

    frequency: NDArray[np.float64]
    decibels: NDArray[np.float64]


def radial_spectrum(pattern: ArrayLike, *, tile: int | None = None) -> RadialSpectrum:
    """The radially averaged power spectrum (Mitsa and Parker, equation 3).

    Parameters
    ----------
    pattern : (height, width) array of 0 and 1
    tile : int, optional
        Average the periodograms of squares of this side. The default is the whole pattern.

    Returns
    -------
    RadialSpectrum
        The arrays ``frequency``, in cycles a pixel, and ``power``, which is 1 for white noise.

    Examples
    --------
    >>> stripes = np.arange(64).reshape(8, 8) % 4 < 2
    >>> frequency, power = radial_spectrum(stripes)
    >>> float(frequency[power.argmax()])
    0.25
    """
    frequency, mean, _ = _ring_moments(pattern, tile)
    return RadialSpectrum(frequency, mean)


def anisotropy(pattern: ArrayLike, *, tile: int | None = None) -> Anisotropy:
    """How much the spectrum depends on direction. Arguments are those of `radial_spectrum`.

    It returns the arrays ``frequency`` and ``decibels``, with an entry for each ring.
    An isotropic pattern lies near ``-10 log10(tiles)``: 0 dB for one tile, and -10 dB for ten.
    Rings with no power are NaN.
    """
    frequency, mean, mean_square = _ring_moments(pattern, tile)
    relative = np.divide(mean_square, mean**2, out=np.full_like(mean, np.nan), where=mean > 1e-12)
    return Anisotropy(frequency, 10 * np.log10(np.maximum(relative - 1, 1e-6)))


def periodogram(pattern: ArrayLike) -> NDArray[np.float64]:
    """A pattern's power at each frequency, with zero in the middle. White noise has power 1."""
    [dots] = as_patterns(pattern)
    half = abs(_fft.plan(dots.shape).forward(dots - dots.mean())) ** 2 / (dots.size * dots.var())
    # A real pattern has the same power at (-v, -u) as at (v, u), which gives the other columns.
    missing = (dots.shape[1] - 1) // 2
    mirrored = np.roll(half[::-1, missing:0:-1], 1, axis=0)
    whole: NDArray[np.float64] = np.fft.fftshift(np.hstack([half, mirrored]))
    return whole


def _ring_moments(
    pattern: ArrayLike, tile: int | None
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """Each ring's frequency, mean power and mean squared power, by Bartlett's method over tiles."""
    [dots] = as_patterns(pattern)
    height, width = dots.shape
    if tile is not None:
        height = width = _checks.integer("tile", tile, 2, min(dots.shape))
    plan = _fft.plan((height, width))
    tiles = [
        dots[top : top + height, left : left + width]
        for top in range(0, dots.shape[0] - height + 1, height)
        for left in range(0, dots.shape[1] - width + 1, width)
    ]
    power = sum(abs(plan.forward(each - each.mean())) ** 2 for each in tiles)
    power = power / (len(tiles) * height * width * dots.var())
    twins = _fft.column_twins((height, width))
    side = min(height, width)
    rings = np.rint(_fft.radial_frequency((height, width)) * side).astype(int)
    found, mean = ring_means(rings, power, twins)
    _, mean_square = ring_means(rings, power**2, twins)
    return found[1:] / side, mean[1:], mean_square[1:]
