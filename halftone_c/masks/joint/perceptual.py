"""Jointly-blue masks in which S-CIELAB places every dot.

Each ink in turn is ranked anew against the others as they stand. A dot goes where it adds least
to the S-CIELAB error, averaged over the colours that have this much of its ink.
"""

from functools import lru_cache

import numpy as np

from halftone_c import _fft, _progress, color
from halftone_c._checks import Progress
from halftone_c.color import Floats
from halftone_c.masks.blue import design as blue
from halftone_c.masks.blue import placing
from halftone_c.masks.blue.placing import Ranks
from halftone_c.metrics import eye

_ROUNDS = 2
_COLORS = 64  # tried at each step
_SPREAD = 0.25  # of the other inks' coverage around this ink's: most colours are near gray
_ABSENT = 0.1  # the chance that another ink is not used at all
_OWN_PLANE = 0.02  # keeps a faint ink, such as yellow, even in its own right
_TO_OPPONENT = eye.XYZ_TO_OPPONENT @ color.LINEAR_TO_XYZ
_TO_RATIOS = eye.OPPONENT_TO_XYZ / color.D65[:, None]
_FIRST, _SECOND = np.triu_indices(3)  # the pairs of opponent planes


def design(
    shape: tuple[int, int],
    solids: Floats,
    per_degree: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Ranks:
    """(inks, height, width) ranks for inks of these linear-light colours."""
    model = _Model(shape, solids, per_degree)
    ranks: dict[int, Ranks] = {}
    darkest_first = np.argsort(color.linear_to_xyz(solids)[:, 1], kind="stable").tolist()
    for ink, turn_progress in _progress.each(progress, darkest_first * _ROUNDS):
        ranks.pop(ink, None)
        ranks[ink] = model.rank(ink, ranks, rng, turn_progress)
    return np.array([ranks[ink] for ink in range(len(solids))])


class _Model:
    """The squared S-CIELAB error as a quadratic form in the dots."""

    def __init__(self, shape: tuple[int, int], solids: Floats, per_degree: float) -> None:
        self._shape, self._solids = shape, solids
        reach = int(np.clip(0.45 * per_degree, 14, 48))
        wide = _fft.plan((len(_FIRST), 4 * reach, 4 * reach))
        near = np.arange(-reach, reach + 1)
        correlations = wide.inverse(_pair_responses(wide.image.shape, per_degree))
        # A Gaussian window ends the long tails without making any error look like a gain.
        window = np.exp(-placing.radii_squared(reach, 1) / (2 * (reach / 3) ** 2))
        self._footprints = correlations[:, near[:, None], near] * window
        self._responses = _pair_responses(shape, per_degree)
        self._own_plane = blue.multiscale()

    def rank(
        self, ink: int, others: dict[int, Ranks], rng: np.random.Generator, progress: Progress
    ) -> Ranks:
        """One ink's best ranking, given the others'."""
        offsets = rng.normal(0, _SPREAD, (_COLORS, len(self._solids)))
        offsets[rng.random(offsets.shape) < _ABSENT] = -1
        offsets[:, ink] = 0
        cells = self._shape[0] * self._shape[1]
        plan = _fft.plan((len(_FIRST), *self._shape))

        @lru_cache(maxsize=1)
        def colors_and_forms(coverage: float) -> tuple[Floats, Floats]:
            colors = np.clip(coverage + offsets, 0, 1)
            return colors, self._forms(colors, ink)

        def pressure(coverage: float) -> Floats:
            seen = np.tensordot(
                colors_and_forms(coverage)[1][:, ink].sum(axis=0), self._footprints, 1
            )
            own = self._own_plane(coverage)
            side = max(len(seen), len(own))
            seen, own = (np.pad(each, (side - len(each)) // 2) for each in (seen, own / own.max()))
            mixed: Floats = seen + _OWN_PLANE * own
            return mixed

        def bias(coverage: float) -> Floats:
            colors, forms = colors_and_forms(coverage)
            plan.image[...] = 0
            for other, ranks in others.items():
                # A cell counts in each colour that has more of its ink than its rank.
                order = np.argsort(colors[:, other])
                above = np.vstack(
                    [np.cumsum(forms[order[::-1], other], axis=0)[::-1], np.zeros(len(_FIRST))]
                )
                plan.image += above.T[
                    :, np.searchsorted(colors[order, other] * cells, np.arange(cells) + 0.5)[ranks]
                ]
            spectrum = (plan.forward(plan.image) * self._responses).sum(axis=0)
            spectrum[0, 0] = 0
            return _fft.plan(self._shape).inverse(spectrum).copy()

        placer = placing.Placer(self._shape, pressure, rng, bias)
        # From the dark end, where a misplaced hole shows most.
        return placer.rank_from_seed(0.99, progress=progress)

    def _forms(self, colors: Floats, ink: int) -> Floats:
        """(colours, inks, plane pairs): what a dot of `ink` and a dot of each ink add together.

        CIELAB is linearised at each colour's mean. A dot's pressure on its own cell sums to 1.
        """
        passed = np.maximum(1 - colors[..., None] * (1 - self._solids), 1e-6)
        light = passed.prod(axis=1)
        by_ink = ((self._solids - 1) * light[:, None] / passed) @ _TO_OPPONENT.T
        slopes = color.lab_slope(light @ (_TO_RATIOS @ _TO_OPPONENT).T)
        to_lab = color.CURVED_TO_LAB * slopes[:, None] @ _TO_RATIOS
        metric = to_lab.transpose(0, 2, 1) @ to_lab
        both_ways = np.einsum("cip,cjq,cpq->cijpq", by_ink, by_ink, metric)
        forms = (both_ways + both_ways.swapaxes(3, 4))[..., _FIRST, _SECOND] / (
            1 + (_FIRST == _SECOND)
        )
        middle = self._footprints.shape[1] // 2
        alone = np.einsum("ciip,p->ci", forms, self._footprints[:, middle, middle])
        # The score is a mean of distances, not of their squares.
        weights = 1 / np.sqrt((alone * colors * (1 - colors)).sum(axis=1) + 1e-6)
        scaled: Floats = forms[:, ink] * (weights / (weights @ alone[:, ink] + 1e-9))[:, None, None]
        return scaled


def _pair_responses(shape: tuple[int, ...], per_degree: float) -> Floats:
    responses = eye.opponent_responses(shape, per_degree)
    return responses[_FIRST] * responses[_SECOND]
