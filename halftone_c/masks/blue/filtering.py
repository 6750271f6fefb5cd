"""Filters that the mask designers apply without Fourier transforms, which would cost far more.

A Gaussian is separable. And a pattern that changes a few cells at a time needs only a footprint
added for each; that is done in integers, so it can be undone exactly. Every CPU gets the same sums.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c._native.design import Convolution, filter_separably
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern

UNIT = 2**28  # of a filtered pattern; sums up to 8 fit an int32
_LEAST_TAP = 1e-3  # of the middle one


def blurred(pattern: Pattern, width: float, aspect: float) -> NDArray[np.float32]:
    """By the Gaussian whose response has a sigma of `width` cycles a pixel. The edges wrap."""
    down = _gaussian_taps(pattern.shape[0], width * aspect**0.5).astype(np.float32)
    across = _gaussian_taps(pattern.shape[1], width * aspect**-0.5).astype(np.float32)
    margins = [(len(taps) // 2, (len(taps) - 1) // 2) for taps in (down, across)]
    return filter_separably(np.pad(pattern, margins, "wrap").astype(np.float32), down, across)


def gaussian_footprint(shape: tuple[int, ...], width: float) -> Floats:
    """Of the same filter, on a tile of this shape."""
    return np.outer(_gaussian_taps(shape[0], width), _gaussian_taps(shape[1], width))


@lru_cache(maxsize=4)
def _gaussian_taps(side: int, width: float) -> Floats:
    response = np.exp(-((np.fft.rfftfreq(side) / width) ** 2) / 2)
    taps = np.fft.fftshift(np.fft.irfft(response, side))
    kept = taps[_middle(abs(taps) >= _LEAST_TAP * taps.max())]
    scaled: Floats = kept / kept.sum()
    return scaled


def footprint_of(response: Floats, shape: tuple[int, ...]) -> Floats:
    """Of any filter, from its half spectrum. The margins that would round to 0 are cut off."""
    whole: Floats = np.fft.fftshift(np.fft.irfft2(response, shape))
    counts = abs(whole) * UNIT >= 0.5
    return whole[_middle(counts.any(axis=1)), _middle(counts.any(axis=0))]


def _middle(wanted: NDArray[np.bool_] | np.bool_) -> slice:
    """The least slice about the middle that holds all that is wanted."""
    middle = np.size(wanted) // 2
    reach = abs(np.flatnonzero(wanted) - middle).max(initial=0)
    return slice(middle - reach, middle + reach + 1)


def filtered(pattern: Pattern, footprint: Floats) -> Convolution:
    """Its `values` are in `UNIT`, and its `follow` brings them up to date with a new pattern."""
    mostly_dots = 2 * np.count_nonzero(pattern) > pattern.size
    convolution = Convolution(np.rint(footprint * UNIT), pattern.shape, bool(mostly_dots))
    convolution.follow(pattern.view(np.uint8))
    return convolution
