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

# This method is ours, and its constants were found by trial.
_ROUNDS = 2  # how often each ink is ranked
_COLORS = 64  # random mixtures of the inks, over which the error is averaged
_SPREAD = 0.25  # of the other inks' coverage around this ink's: most colours are near gray
_ABSENT = 0.1  # the chance that another ink is not used at all
_OWN_PLANE = 0.02  # the weight of plain blue noise, which keeps a faint ink such as yellow even
_REACH_DEGREES, _LEAST_REACH, _MOST_REACH = 0.45, 14, 48  # of a footprint; the limits are in pixels
_TO_OPPONENT = eye.XYZ_TO_OPPONENT @ color.LINEAR_TO_XYZ
_TO_RATIOS = eye.OPPONENT_TO_XYZ / color.D65[:, None]  # to XYZ over the white's
_FIRST, _SECOND = np.triu_indices(3)  # the six pairs of opponent planes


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
        reach = int(np.clip(_REACH_DEGREES * per_degree, _LEAST_REACH, _MOST_REACH))
        wide = _fft.plan((len(_FIRST), 4 * reach, 4 * reach))
        near = np.arange(-reach, reach + 1)
        correlations = wide.inverse(_pair_responses(wide.image.shape, per_degree))
        # A Gaussian window shortens the tails. Unlike a sharp cut, it keeps the form positive.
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

        @lru_cache(maxsize=1)
        def colors_and_forms(coverage: float) -> tuple[Floats, Floats]:
            colors = np.clip(coverage + offsets, 0, 1)
            return colors, self._forms(colors, ink)

        def footprint_at(coverage: float) -> Floats:
            _, forms = colors_and_forms(coverage)
            return self._footprint(forms[:, ink], coverage)

        def bias_at(coverage: float) -> Floats:
            return self._bias(others, *colors_and_forms(coverage))

        placer = placing.Placer(self._shape, footprint_at, rng, bias_at)
        # From the dark end, where a misplaced hole shows most.
        return placer.rank_from_seed(coverage=0.99, progress=progress)

    def _footprint(self, own_forms: Floats, coverage: float) -> Floats:
        """The error that two dots of the same ink add together, by their offset."""
        seen = np.tensordot(own_forms.sum(axis=0), self._footprints, 1)
        blue_noise = self._own_plane(coverage)
        blue_noise = blue_noise / blue_noise.max()
        side = max(len(seen), len(blue_noise))
        seen = np.pad(seen, (side - len(seen)) // 2)
        blue_noise = np.pad(blue_noise, (side - len(blue_noise)) // 2)
        mixed: Floats = seen + _OWN_PLANE * blue_noise
        return mixed

    def _bias(self, others: dict[int, Ranks], colors: Floats, forms: Floats) -> Floats:
        """The error that a dot in each cell adds together with the other inks' dots."""
        plan = _fft.plan((len(_FIRST), *self._shape))
        plan.image[...] = 0
        for other, ranks in others.items():
            plan.image += _sum_where_inked(ranks, colors[:, other], forms[:, other])
        spectrum = (plan.forward(plan.image) * self._responses).sum(axis=0)
        spectrum[0, 0] = 0  # the mean is the same for every cell
        return _fft.plan(self._shape).inverse(spectrum).copy()

    def _forms(self, colors: Floats, ink: int) -> Floats:
        """(colours, inks, plane pairs): what a dot of `ink` and a dot of each ink add together.

        CIELAB is linearised at each colour's mean. The scale makes a lone dot's errors sum to 1.
        In the subscripts c is a colour, i and j are inks, and p and q are opponent planes.
        """
        transmitted = np.maximum(1 - colors[..., None] * (1 - self._solids), 1e-6)
        light = transmitted.prod(axis=1)
        # The derivative of the opponent planes by each ink's coverage.
        by_ink = ((self._solids - 1) * light[:, None] / transmitted) @ _TO_OPPONENT.T
        slopes = color.lab_slope(light @ (_TO_RATIOS @ _TO_OPPONENT).T)
        to_lab = color.CURVED_TO_LAB * slopes[:, None] @ _TO_RATIOS
        metric = to_lab.transpose(0, 2, 1) @ to_lab
        products = np.einsum("cip,cjq,cpq->cijpq", by_ink, by_ink, metric)
        # The pairs (p, q) and (q, p) share a filter, so they are summed.
        both_ways = (products + products.swapaxes(3, 4))[..., _FIRST, _SECOND]
        forms = both_ways / np.where(_FIRST == _SECOND, 2, 1)

        middle = self._footprints.shape[1] // 2
        lone_dot = np.einsum("ciip,p->ci", forms, self._footprints[:, middle, middle])
        # The score is a mean of distances, not of their squares. So each colour's squared error
        # is divided by the distance that random dots would give.
        random_error = (lone_dot * colors * (1 - colors)).sum(axis=1)
        weights = 1 / np.sqrt(random_error + 1e-6)
        weights = weights / (weights @ lone_dot[:, ink] + 1e-9)
        scaled: Floats = forms[:, ink] * weights[:, None, None]
        return scaled


def _sum_where_inked(ranks: Ranks, coverages: Floats, forms: Floats) -> Floats:
    """(plane pairs, height, width): the sum of the forms of the colours that ink each cell."""
    lightest_first = np.argsort(coverages)
    # Row n is the sum over the nth lightest colour and all darker ones. A last row is for none.
    sums = np.cumsum(forms[lightest_first[::-1]], axis=0)[::-1]
    sums = np.vstack([sums, np.zeros(len(_FIRST))])
    dot_counts = coverages[lightest_first] * ranks.size
    first_to_ink = np.searchsorted(dot_counts, np.arange(ranks.size) + 0.5)
    return sums.T[:, first_to_ink[ranks]]


def _pair_responses(shape: tuple[int, ...], per_degree: float) -> Floats:
    responses = eye.opponent_responses(shape, per_degree)
    return responses[_FIRST] * responses[_SECOND]
