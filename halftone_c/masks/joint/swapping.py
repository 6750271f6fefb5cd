"""Section 4.1 of Kwon et al.: the jointly-blue noise mask (JBNM), and its modified form (MJBNM).

Both choose swaps by the low-pass error of seven overlays of three inks. MJBNM judges the result by
S-CIELAB. In our extension, "mjbnm-steered", S-CIELAB also chooses the swaps.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from halftone_c import _fft, color
from halftone_c._checks import Progress
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern
from halftone_c.masks.blue.swapping import Judge, build_levels, level_counts, low_pass
from halftone_c.metrics import eye
from halftone_c.metrics.color_difference import delta_e

_GAINS = (1.0, 0.2, 0.1)  # of the single, double and triple patterns, which the paper leaves open
_MEMBERS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
"""The inks of the seven patterns: S1, S2, S3, D1, D2, D3 and T."""
_KINDS = _MEMBERS.sum(axis=1) - 1  # 0 for a single pattern, 1 for a double and 2 for the triple
_TO_RATIOS = eye.OPPONENT_TO_XYZ / color.D65[:, None]  # to XYZ over the white's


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
    viewer = _Viewer(shape, per_degree)
    if method == "mjbnm-steered":
        return lambda _singles: viewer.cost_and_slopes

    def stopped_by_color(singles: Pattern) -> Judge:
        by_filters = _filtered_error(singles)

        def judge(trial: Pattern) -> tuple[float, Floats]:
            _, errors = by_filters(trial)
            return viewer.cost(trial), errors

        return judge

    return stopped_by_color


def _combined(singles: Pattern) -> Pattern:
    """The seven patterns, in the order of `_MEMBERS`."""
    doubles = singles | np.roll(singles, -1, axis=0)
    triple = doubles[:1] | singles[2:]
    return np.concatenate([singles, doubles, triple])


def _filtered_error(singles: Pattern) -> Judge:
    """Sections 4.1.3 to 4.1.5."""
    shape = singles.shape[1:]
    plan, radius = _fft.plan((7, *shape)), _fft.radial_frequency(shape)
    gains = _MEMBERS.T * np.array(_GAINS)[_KINDS]  # (inks, patterns)
    # Patterns of one kind share a filter, made for their mean coverage.
    coverages = _combined(singles).mean(axis=(1, 2))
    kind_coverages = np.bincount(_KINDS, coverages) / np.bincount(_KINDS)
    filters = np.array([low_pass(radius, coverage) for coverage in kind_coverages])[_KINDS]

    def judge(trial: Pattern) -> tuple[float, Floats]:
        errors = plan.filter(_combined(trial), filters).reshape(7, -1)
        sums_of_squares = np.einsum("pn,pn->p", errors, errors)
        cost = gains.max(axis=0) @ sums_of_squares
        return float(cost), (gains @ errors).reshape(trial.shape)  # equation 2

    return judge


class _Viewer:
    """Section 4.1.6: the seven patterns' S-CIELAB differences from their own mean colours."""

    def __init__(self, shape: tuple[int, ...], per_degree: float) -> None:
        self._by_ink = _fft.plan((3, *shape), np.float32)
        self._by_plane = _fft.plan((3, 3, *shape), np.float32)
        responses = eye.opponent_responses(shape, per_degree)
        absorbed = (eye.XYZ_TO_OPPONENT @ color.LINEAR_TO_XYZ).T  # by each ideal ink, in each plane
        self._filters = (absorbed[..., None, None] * responses).astype(np.float32)
        self._paper = (absorbed.sum(axis=0) * responses[:, 0, 0])[:, None].astype(np.float32)

    def cost(self, singles: Pattern) -> float:
        """The mean difference."""
        seen = self._seen(singles).transpose(1, 0, 2)
        flat = seen.mean(axis=2, keepdims=True).repeat(seen.shape[2], axis=2)
        return float(delta_e(seen, flat).mean(dtype=np.float64))

    def cost_and_slopes(self, singles: Pattern) -> tuple[float, Floats]:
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
        return float(differences.sum()), slopes

    def _seen(self, singles: Pattern) -> Floats:
        """(patterns, opponent planes, cells). Ideal inks absorb separate bands, so they add."""
        by_ink = self._by_plane.inverse(self._by_ink.forward(singles)[:, None] * self._filters)
        absorbed = _MEMBERS.astype(np.float32) @ by_ink.reshape(3, -1)
        seen: Floats = self._paper - absorbed.reshape(7, 3, -1)
        return seen
