"""Section 4.1 of Kwon et al.: JBNM and MJBNM, and our extension in which S-CIELAB steers."""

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
_SIZES = _MEMBERS.sum(axis=1) - 1
_TO_RATIOS = eye.OPPONENT_TO_XYZ / color.D65[:, None]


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
        filtered = _filtered_error(singles)
        return lambda trial: (viewer.cost(trial), filtered(trial)[1])

    return stopped_by_color


def _combined(singles: Pattern) -> Pattern:
    doubles = singles | np.roll(singles, -1, axis=0)
    return np.concatenate([singles, doubles, doubles[:1] | singles[2:]])


def _filtered_error(singles: Pattern) -> Judge:
    """Sections 4.1.3 to 4.1.5."""
    shape = singles.shape[1:]
    plan, radius = _fft.plan((7, *shape)), _fft.radial_frequency(shape)
    gains = _MEMBERS.T * np.array(_GAINS)[_SIZES]
    coverages = np.bincount(_SIZES, _combined(singles).mean(axis=(1, 2))) / np.bincount(_SIZES)
    filters = np.array([low_pass(radius, each) for each in coverages])[_SIZES]

    def judge(trial: Pattern) -> tuple[float, Floats]:
        errors = plan.filter(_combined(trial), filters).reshape(7, -1)
        cost = gains.max(axis=0) @ np.einsum("pn,pn->p", errors, errors)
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

        CIELAB is taken as straight about each pattern's mean colour.
        """
        seen = self._seen(singles)
        means = seen.mean(axis=2)
        to_lab = color.CURVED_TO_LAB * color.lab_slope(means @ _TO_RATIOS.T)[:, None] @ _TO_RATIOS
        errors = seen - means[..., None]
        pulls = (to_lab.transpose(0, 2, 1) @ to_lab).astype(np.float32) @ errors
        sizes = np.sqrt(np.einsum("pcn,pcn->p", errors, pulls, dtype=np.float64) / errors.shape[2])
        shares = (_MEMBERS.T / np.maximum(sizes, 1e-9)).astype(np.float32)
        by_ink = (shares @ pulls.reshape(7, -1)).reshape(self._by_plane.image.shape)
        slopes = self._by_ink.inverse((self._by_plane.forward(by_ink) * self._filters).sum(axis=1))
        return float(sizes.sum()), -slopes  # ink takes light away

    def _seen(self, singles: Pattern) -> Floats:
        """(patterns, opponent planes, cells). Ideal inks absorb separate bands, so they add."""
        by_ink = self._by_plane.inverse(self._by_ink.forward(singles)[:, None] * self._filters)
        absorbed = _MEMBERS.astype(np.float32) @ by_ink.reshape(3, -1)
        seen: Floats = self._paper - absorbed.reshape(7, 3, -1)
        return seen
