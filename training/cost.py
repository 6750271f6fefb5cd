"""How bad a flat tone looks: its seen error, plus penalties for lattices, stripes and worms."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft, signal

from bench.measures import EYE_SIGMAS, streaks
from training.kernel import Patch, Result

SIDE = 256
# The nearest blur counts most: it is the hardest to improve, and the grain that shows on a label.
BLUR_WEIGHTS = np.array([0.6, 0.25, 0.15])
# Each penalty starts a little above what a pattern with no such fault gives.
FREE_PEAK, FREE_STREAKS, FREE_ANISOTROPY = 45, 1.06, 0.1
SECTORS = 8
WIDEST_PLAIN_SPACING = 5  # pixels between dots

_down, _across = np.meshgrid(fft.fftfreq(SIDE), fft.rfftfreq(SIDE), indexing="ij")
_FREQUENCY = np.hypot(_down, _across).ravel()
_SECTOR = np.rint(np.arctan2(_down, _across).ravel() / np.pi * SECTORS).astype(int) % SECTORS
# A real FFT leaves out the mirror image of all but its first and last columns.
_COPIES = np.where((_across > 0) & (_across < 0.5), 2, 1).ravel()
# The patch does not wrap, so without a window its edges would hide the low frequencies.
_taper = signal.windows.tukey(SIDE, 0.15)
_WINDOW = np.float32(np.outer(_taper, _taper) / np.mean(_taper**2))


def _power(error: np.ndarray) -> np.ndarray:
    spectrum = fft.rfft2(error * _WINDOW, norm="forward").ravel()
    return spectrum.real**2 + spectrum.imag**2


@lru_cache(maxsize=16)
def _sector_means(radius: float) -> np.ndarray:
    """The matrix that averages a spectrum over each sector of a disc."""
    inside = (np.arange(SECTORS)[:, None] == _SECTOR) * (radius > _FREQUENCY) * _COPIES
    return np.float32(inside / inside.sum(axis=1, keepdims=True))


def _anisotropy(power: np.ndarray, dot_share: float) -> float:
    """How unevenly the visible power lies round the spectrum. Worms and rows of dots raise it."""
    principal = min(dot_share, 1 - dot_share) ** 0.5  # Ulichney's principal frequency
    means = _sector_means(round(np.clip(1.1 * principal, 0.05, 0.45), 2)) @ power
    return float(means.std() / means.mean())


@lru_cache(maxsize=16)
def _blurs(scale: float) -> np.ndarray:
    """The matrix from a power spectrum to the seen error at each blur."""
    sigmas = scale * np.array(EYE_SIGMAS)[:, None]
    return np.float32(_COPIES * np.exp(-((2 * np.pi * sigmas * _FREQUENCY) ** 2)))


def _settled(pixels: np.ndarray) -> np.ndarray:
    """The part that is clear of the top, the sides and the last rows."""
    left = (pixels.shape[1] - SIDE) // 2
    return pixels[-SIDE - 2 : -2, left : left + SIDE]


def outline(dots: np.ndarray) -> float:
    """How often a dot meets paper, for each pixel. Larger clusters have less."""
    dots = _settled(dots)
    return float((dots[1:] != dots[:-1]).mean() + (dots[:, 1:] != dots[:, :-1]).mean())


class Texture(NamedTuple):
    """The measures of one patch."""

    log_error: float
    peak: float
    streaks: float
    anisotropy: float

    @classmethod
    def of(cls, result: Result, patch: Patch) -> "Texture":
        dots = _settled(result.dots)
        dot_share = np.count_nonzero(dots) / dots.size
        if dot_share in (0, 1):
            return cls(0, np.inf, np.inf, np.inf)
        power = _power(_settled(result.printed) - np.float32(patch.tone))
        dots_power = _power(dots - np.float32(dot_share)) if patch.rho else power
        # Dots far apart look the same under a small blur wherever they lie, so there it grows.
        spacing = min(patch.tone, 1 - patch.tone) ** -0.5
        errors = _blurs(round(max(1, spacing / WIDEST_PLAIN_SPACING), 1)) @ power
        return cls(
            float(np.log(errors) @ BLUR_WEIGHTS),
            float(dots_power.max() * dots.size / (dot_share * (1 - dot_share))),
            streaks(dots),
            _anisotropy(dots_power, dot_share),
        )

    @property
    def penalty(self) -> float:
        """For lattices, stripes and worms. Unlike the error, it can be compared between tones."""
        return float(
            0.6 * max(np.log(self.peak / FREE_PEAK), 0)
            + 6 * max(self.streaks - FREE_STREAKS, 0)
            + 0.5 * max(self.anisotropy - FREE_ANISOTROPY, 0)
        )
