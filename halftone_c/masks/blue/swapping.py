"""Masks built level by level through swaps: BIPPSMA, and Kwon et al.'s JBNM and MJBNM."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _fft, _progress, color
from halftone_c._checks import Progress
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern
from halftone_c.metrics import eye
from halftone_c.metrics.color_difference import delta_e

Judge: TypeAlias = Callable[[Pattern], tuple[float, Floats]]
"""Patterns to their cost, and to error arrays that are high where there is too much ink."""

# The papers leave these open. The width is over each pattern's principal frequency.
_WIDTH = 0.2
_GAINS = (1.0, 0.2, 0.1)  # of the single, double and triple patterns

_MEMBERS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
"""The inks of the seven patterns: S1, S2, S3, D1, D2, D3 and T."""


def level_counts(cells: int) -> list[int]:
    """The dots at each of 256 levels and at 0, or at fewer in a tiny mask."""
    return sorted({cells * level // 256 for level in range(257)})


def bippsma(
    size: tuple[int, int], aspect: float, rng: np.random.Generator, progress: Progress
) -> NDArray[np.int16]:
    """Each cell's level."""
    shape = (1, *size)
    plan, radius = _fft.plan(shape), _fft.radial_frequency(shape, aspect)

    def judge_at(pattern: Pattern) -> Judge:
        response = _low_pass(radius, pattern.mean())

        def judge(trial: Pattern) -> tuple[float, Floats]:
            error = plan.filter(trial, response).copy()
            return float(np.vdot(error, error)), error

        return judge

    counts = level_counts(shape[1] * shape[2])
    start = _next_level(
        np.zeros(shape, bool),
        counts[len(counts) // 2],
        judge_at,
        rng,
        _progress.part(progress, 0, 0.1),
    )
    return _build_levels(start, judge_at, rng, _progress.part(progress, 0.1, 1)).reshape(size)


def jointly_blue(
    ranks: NDArray[np.int64], per_degree: float | None, rng: np.random.Generator, progress: Progress
) -> NDArray[np.int16]:
    """Section 4.1, from one mask's ranks to (3, height, width) levels.

    With `per_degree`, S-CIELAB decides when to stop swapping (MJBNM); else the filtered error does.
    """
    plan, radius = _fft.plan((7, *ranks.shape)), _fft.radial_frequency(ranks.shape)
    sizes = _MEMBERS.sum(axis=1) - 1
    gains = _MEMBERS.T * np.array(_GAINS)[sizes]
    color_cost = None if per_degree is None else _color_cost(ranks.shape, per_degree)

    def combined(singles: Pattern) -> Pattern:
        doubles = singles | np.roll(singles, -1, axis=0)
        return np.concatenate([singles, doubles, doubles[:1] | singles[2:]])

    def judge_at(singles: Pattern) -> Judge:
        coverages = np.bincount(sizes, combined(singles).mean(axis=(1, 2))) / np.bincount(sizes)
        filters = np.array([_low_pass(radius, each) for each in coverages])[sizes]

        def judge(trial: Pattern) -> tuple[float, Floats]:
            errors = plan.filter(combined(trial), filters).reshape(7, -1)
            cost = (
                color_cost(trial)
                if color_cost
                else gains.max(axis=0) @ np.einsum("pn,pn->p", errors, errors)
            )
            return float(cost), (gains @ errors).reshape(trial.shape)  # equation 2

        return judge

    counts = level_counts(ranks.size)
    quarter = counts[len(counts) // 4]  # gray level 191
    start = ranks // quarter == np.arange(3)[:, None, None]
    return _build_levels(start, judge_at, rng, progress)


def _low_pass(radius: Floats, coverage: float) -> Floats:
    minority = max(min(coverage, 1 - coverage), 1 / radius.size)
    return np.where(radius > 0, np.exp(-(radius**2) / (2 * _WIDTH**2 * minority)), 0)


def _color_cost(shape: tuple[int, ...], per_degree: float) -> Callable[[Pattern], float]:
    """Section 4.1.6: the seven patterns' S-CIELAB differences from their own mean colours."""
    forward, inverse = _fft.plan((3, *shape), np.float32), _fft.plan((3, 3, *shape), np.float32)
    responses = eye.opponent_responses(shape, per_degree)
    absorbed = (eye.XYZ_TO_OPPONENT @ color.LINEAR_TO_XYZ).T  # by each ideal ink, in each plane
    ink_filters = (absorbed[..., None, None] * responses).astype(np.float32)
    paper = (absorbed.sum(axis=0) * responses[:, 0, 0])[:, None, None].astype(np.float32)
    members = _MEMBERS.astype(np.float32)

    def cost(singles: Pattern) -> float:
        # Ideal inks absorb separate bands, so their effects add.
        by_ink = inverse.inverse(forward.forward(singles)[:, None] * ink_filters)
        seen = paper - (members @ by_ink.reshape(3, -1)).reshape(7, 3, -1).transpose(1, 0, 2)
        flat = seen.mean(axis=2, keepdims=True).repeat(seen.shape[2], axis=2)
        return float(delta_e(seen, flat).mean(dtype=np.float64))

    return cost


def _build_levels(
    start: Pattern,
    judge_at: Callable[[Pattern], Judge],
    rng: np.random.Generator,
    progress: Progress,
) -> NDArray[np.int16]:
    """Darker from the start, then lighter. Each cell's level counts the patterns without it."""
    counts = level_counts(start[0].size)
    first = counts.index(int(np.count_nonzero(start[0])))
    levels = (~start).astype(np.int16)
    pattern = start
    for n, step_progress in _progress.each(
        progress, [*range(first + 1, len(counts) - 1), *range(first - 1, 0, -1)]
    ):
        pattern = _next_level(
            start if n == first - 1 else pattern, counts[n], judge_at, rng, step_progress
        )
        levels += ~pattern
    return levels


def _next_level(
    previous: Pattern,
    count: int,
    judge_at: Callable[[Pattern], Judge],
    rng: np.random.Generator,
    progress: Progress,
) -> Pattern:
    """Change K random cells, then swap the M worst of those for the M best, halving M."""
    change = count - int(np.count_nonzero(previous[0]))
    planes, changes = np.arange(len(previous))[:, None], abs(change)
    # Only these may change, which is the stacking constraint. The changed ones come first.
    cells = np.array([rng.permutation(np.flatnonzero(plane != (change > 0))) for plane in previous])

    def pattern_of(order: NDArray[np.intp]) -> Pattern:
        pattern = previous.copy()
        pattern.reshape(len(pattern), -1)[planes, order[:, :changes]] = change > 0
        return pattern

    judge = judge_at(pattern_of(cells))
    cost, errors = judge(pattern_of(cells))
    swaps = min(changes, cells.shape[1] - changes)
    fewest = max(1, previous[0].size // 16384)  # or the work would grow as the area squared
    while swaps >= fewest:
        badness = np.sign(change) * errors.reshape(len(errors), -1)[planes, cells].round(9)
        worst = np.argpartition(-badness[:, :changes], swaps - 1)[:, :swaps]
        best = np.argpartition(badness[:, changes:], swaps - 1)[:, :swaps] + changes
        trial = cells.copy()
        trial[planes, worst], trial[planes, best] = cells[planes, best], cells[planes, worst]
        trial_cost, trial_errors = judge(pattern_of(trial))
        if trial_cost < cost:
            cells, cost, errors = trial, trial_cost, trial_errors
        else:
            swaps //= 2
        progress(0)
    return pattern_of(cells)
