"""Section 4.1 of Kwon et al.: the jointly-blue noise mask (JBNM), and its modified form (MJBNM).

Both choose swaps by the low-pass error of seven overlays of three inks. MJBNM judges the result by
S-CIELAB. In our extension, "mjbnm-steered", S-CIELAB also chooses the swaps.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from halftone_c import _fft, color
from halftone_c._checks import Progress
from halftone_c._native.design import overlay_difference
from halftone_c.color import Floats
from halftone_c.masks.blue import filtering
from halftone_c.masks.blue.placing import Pattern
from halftone_c.masks.blue.swapping import (
    ErrorArrays,
    Judge,
    build_levels,
    level_counts,
    low_pass,
    low_pass_width,
)
from halftone_c.metrics import eye

_GAINS = (1.0, 0.2, 0.1)  # of the single, double and triple patterns, which the paper leaves open
_MEMBERS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
"""The inks of the seven patterns: S1, S2, S3, D1, D2, D3 and T."""
_KINDS = _MEMBERS.sum(axis=1) - 1  # 0 for a single pattern, 1 for a double and 2 for the triple
_TO_RATIOS = eye.OPPONENT_TO_XYZ / color.D65[:, None]  # to XYZ over the white's
_ABSORBED = (eye.XYZ_TO_OPPONENT @ color.LINEAR_TO_XYZ).T  # by each ideal ink, in each plane
_INKS_BY_BITS = np.arange(1, 8)[:, None] >> np.arange(3) & 1  # the order of design/overlays.h


def jointly_blue(
    ranks: NDArray[np.int64],
    method: str,
    per_degree: float,
    rng: np.random.Generator,
    progress: Progress,
) -> NDArray[np.int16]:
    """From one mask's ranks to (3, height, width) levels."""
    counts = level_counts(ranks.size)
    quarter = counts[len(counts) // 4]  # gray level 191
    # The three inks start with the first three quarters of the ranks, so that none overlap.
    start = ranks // quarter == np.arange(3)[:, None, None]
    return build_levels(start, judges(ranks.shape, method, per_degree), rng, progress)


def judges(shape: tuple[int, ...], method: str, per_degree: float) -> Callable[[Pattern], Judge]:
    """For the single patterns of a level, the judge of their swaps."""
    if method == "jbnm":
        return _filtered_error
    if method == "mjbnm-steered":
        viewer = _Viewer(shape, per_degree)
        return lambda _singles: viewer.cost_and_slopes
    color_difference = _ColorDifference(shape, per_degree)

    def stopped_by_color(singles: Pattern) -> Judge:
        error_arrays = _error_arrays(singles)
        return lambda trial: (color_difference(trial), partial(error_arrays, trial))

    return stopped_by_color


def _combined(singles: Pattern) -> Pattern:
    """The seven patterns, in the order of `_MEMBERS`."""
    s1, s2, s3 = singles
    return np.array([s1, s2, s3, s1 | s2, s2 | s3, s3 | s1, s1 | s2 | s3])


def _coverages(patterns: Pattern) -> Floats:
    return np.array([np.count_nonzero(pattern) / pattern.size for pattern in patterns])


def _filter_widths(patterns: Pattern) -> list[float]:
    """Patterns of one kind share a filter, made for their mean coverage."""
    coverages = np.bincount(_KINDS, _coverages(patterns)) / np.bincount(_KINDS)
    return [low_pass_width(patterns.shape, coverage) for coverage in coverages]


def _filtered_error(singles: Pattern) -> Judge:
    """Sections 4.1.3 to 4.1.5."""
    shape = singles.shape[1:]
    plan, radius = _fft.plan((7, *shape)), _fft.radial_frequency(shape)
    gains = _MEMBERS.T * np.array(_GAINS)[_KINDS]  # (inks, patterns)
    widths = _filter_widths(_combined(singles))
    filters = np.array([low_pass(radius, width) for width in widths])[_KINDS]

    def judge(trial: Pattern) -> tuple[float, ErrorArrays]:
        errors = plan.filter(_combined(trial), filters).reshape(7, -1)
        sums_of_squares = np.einsum("pn,pn->p", errors, errors)
        cost = gains.max(axis=0) @ sums_of_squares
        return float(cost), lambda: (gains @ errors).reshape(trial.shape)  # equation 2

    return judge


def _error_arrays(singles: Pattern) -> Callable[[Pattern], NDArray[np.int32]]:
    """The same error arrays by following each swap, in `filtering.UNIT` and with their means."""
    patterns = _combined(singles)
    footprints = [
        gain * filtering.gaussian_footprint(singles.shape[1:], width)
        for gain, width in zip(_GAINS, _filter_widths(patterns), strict=True)
    ]
    low_passes = [
        filtering.filtered(pattern, footprints[kind])
        for pattern, kind in zip(patterns, _KINDS, strict=True)
    ]
    errors = np.empty(singles.shape, np.int32)

    def error_arrays(trial: Pattern) -> NDArray[np.int32]:
        for each, pattern in zip(low_passes, _combined(trial).view(np.uint8), strict=True):
            each.follow(pattern)
        s1, s2, s3, d1, d2, d3, triple = (each.values for each in low_passes)
        combined = d1 + d2 + d3 + triple
        for error, single, without_it in zip(errors, (s1, s2, s3), (d2, d3, d1), strict=True):
            np.subtract(combined, without_it, out=error)
            error += single
        return errors

    return error_arrays


class _ColorDifference:
    """Section 4.1.6: the seven patterns' mean S-CIELAB difference from their own mean colours.

    Ideal inks absorb separate bands, so what they take from X, Y and Z adds up.
    """

    def __init__(self, shape: tuple[int, ...], per_degree: float) -> None:
        responses = eye.opponent_responses(shape, per_degree)
        absorbed = np.einsum("np,ip,pyx->inyx", _TO_RATIOS, _ABSORBED, responses)  # [ink][X, Y, Z]
        blank = np.zeros(shape, bool)
        self._absorbed = [
            [filtering.filtered(blank, filtering.footprint_of(each, shape)) for each in by_ink]
            for by_ink in absorbed
        ]
        self._by_solids = absorbed[..., 0, 0]

    def __call__(self, singles: Pattern) -> float:
        for pattern, by_ink in zip(singles.view(np.uint8), self._absorbed, strict=True):
            for each in by_ink:
                each.follow(pattern)
        paper = self._by_solids.sum(axis=0)
        means = paper - (_INKS_BY_BITS * _coverages(singles)) @ self._by_solids
        return overlay_difference(self._absorbed, 1 / filtering.UNIT, paper, means)


class _Viewer:
    """The same differences in a form that has a slope, for "mjbnm-steered"."""

    def __init__(self, shape: tuple[int, ...], per_degree: float) -> None:
        self._by_ink = _fft.plan((3, *shape), np.float32)
        self._by_plane = _fft.plan((3, 3, *shape), np.float32)
        responses = eye.opponent_responses(shape, per_degree)
        self._filters = (_ABSORBED[..., None, None] * responses).astype(np.float32)
        self._paper = (_ABSORBED.sum(axis=0) * responses[:, 0, 0])[:, None].astype(np.float32)

    def cost_and_slopes(self, singles: Pattern) -> tuple[float, ErrorArrays]:
        """The sum of the patterns' root-mean-square differences, and its slope for each dot.

        CIELAB is linearised at each pattern's mean colour.
        """
        seen = self._seen(singles)
        means = seen.mean(axis=2)
        to_lab = color.CURVED_TO_LAB * color.lab_slope(means @ _TO_RATIOS.T)[:, None] @ _TO_RATIOS
        errors = seen - means[..., None]
        metric = (to_lab.transpose(0, 2, 1) @ to_lab).astype(np.float32)
        gradients = metric @ errors  # of half the squared difference, in opponent planes
        sums_of_squares = np.einsum("pcn,pcn->p", errors, gradients, dtype=np.float64)
        differences = np.sqrt(sums_of_squares / errors.shape[2])

        # The chain rule: back through the square root, the overlays, and the eye's filters.
        shares = (_MEMBERS.T / np.maximum(differences, 1e-9)).astype(np.float32)
        by_ink = (shares @ gradients.reshape(7, -1)).reshape(self._by_plane.image.shape)
        spectra = (self._by_plane.forward(by_ink) * self._filters).sum(axis=1)
        slopes = -self._by_ink.inverse(spectra)  # negative, as ink takes light away
        return float(differences.sum()), lambda: slopes

    def _seen(self, singles: Pattern) -> Floats:
        """(patterns, opponent planes, cells)."""
        by_ink = self._by_plane.inverse(self._by_ink.forward(singles)[:, None] * self._filters)
        absorbed = _MEMBERS.astype(np.float32) @ by_ink.reshape(3, -1)
        seen: Floats = self._paper - absorbed.reshape(7, 3, -1)
        return seen
