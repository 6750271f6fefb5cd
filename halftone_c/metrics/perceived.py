"""The spatiochromatic eye model that content-color-dependent screening minimises."""

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _arrays, _checks, _fft, color
from halftone_c.color import Floats
from halftone_c.metrics import eye

DISTANCE = 16.0  # inches
_LUMINANCE_WEIGHT = 4  # over that of colour, in squared error
_TO_RATIOS = color.LINEAR_TO_XYZ / color.D65[:, None]  # to XYZ over the white's
# Linearised CIELAB is CIELAB without its cube root.
_TO_LINEARISED_LAB = (color.CURVED_TO_LAB @ _TO_RATIOS).astype(np.float32)


def linearised_lab(light: Floats) -> Floats:
    """(3, ...) planes of Yy, Cx and Cz from (..., 3) linear light."""
    channels = np.moveaxis(light, -1, 0).astype(np.float32, copy=False)
    planes: Floats = np.tensordot(_TO_LINEARISED_LAB, channels, 1)
    return planes


class Viewer:
    """Judges (3, height, width) errors in linearised CIELAB, from one distance.

    Each pixel may be the mean of `block` by `block` of the printer's.
    """

    def __init__(
        self,
        shape: tuple[int, int],
        dpi: float | tuple[float, float],
        distance: float,
        block: int = 1,
    ) -> None:
        across, down = (eye.samples_per_degree(each / block, distance) for each in _checks.dpi(dpi))
        vertical, horizontal = _fft.frequencies(shape)
        frequency = np.hypot(vertical * down, horizontal * across)
        luminance = _LUMINANCE_WEIGHT**0.5 * eye.luminance_response(frequency)
        chrominance = eye.chrominance_response(frequency)
        responses = np.array([luminance, chrominance, chrominance], np.float32)
        for axis in (vertical, horizontal):  # undo the blur of that mean
            responses *= (np.sinc(axis / block) / np.sinc(axis)).astype(np.float32)
        self._responses = np.where(responses > 1e-9, responses, 0)  # denormal products are slow
        # By Parseval's theorem, the squares of a spectrum scaled by these sum to the mean square.
        scales = _fft.column_twins(shape) ** 0.5 / np.prod(shape)
        self._amplitudes = self._responses * scales.astype(np.float32)
        self._plan = _fft.plan((3, *shape), np.float32)
        self.scratch: Floats = self._plan.image  # an error built here is judged without a copy

    def mean_square(self, error: Floats) -> float:
        """The mean square of the error after the eye's filters."""
        seen = self._plan.forward(error)
        seen *= self._amplitudes
        parts = seen.view(np.float32)  # real and imaginary
        return float(np.einsum("pyx,pyx->py", parts, parts).sum(dtype=float))

    def squares(self, error: Floats) -> Floats:
        """The squared error after the eye's filters, at each pixel."""
        seen = self._plan.filter(error, self._responses)
        squares: Floats = np.einsum("pyx,pyx->yx", seen, seen)
        return squares


def perceived_error(
    coverage: ArrayLike,
    dots: ArrayLike,
    *,
    dpi: float | tuple[float, float] = 600,
    distance: float = DISTANCE,
    ink_colors: ArrayLike | None = None,
) -> float:
    """How far a halftone of ideal square dots looks from its coverage, in linearised CIELAB.

    `distance` is in inches, and `ink_colors` are (inks, 3) sRGB from 0 to 1. Edges wrap.

    Examples
    --------
    >>> checkers = np.indices((64, 64)).sum(axis=0) % 2
    >>> round(perceived_error(np.full((64, 64), 0.5), checkers), 3)
    0.0
    """
    wanted = _arrays.with_inks(_arrays.to_fractions(_arrays.check_coverage(coverage)))
    printed = _arrays.with_inks(_arrays.check_dots(dots)).astype(np.float32)
    if wanted.shape != printed.shape or not wanted.size:
        raise ValueError(
            f"coverage and dots must have one shape, got {wanted.shape} and {printed.shape}"
        )
    solids = color.ink_colors(wanted.shape[2], ink_colors)
    viewer = Viewer((wanted.shape[0], wanted.shape[1]), dpi, distance)
    error = color.mix_inks(printed, solids) - color.mix_inks(wanted, solids)
    return float(np.sqrt(viewer.mean_square(linearised_lab(error))))
