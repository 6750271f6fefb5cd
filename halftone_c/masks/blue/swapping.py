"""Masks built level by level, by swapping dots with holes.

This is the binary pattern power spectrum manipulating algorithm (BIPPSMA). The jointly-blue noise
mask (JBNM) of Kwon et al. runs the same loop on three planes.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _fft, _progress
from halftone_c._checks import Progress
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern

ErrorArrays: TypeAlias = Callable[[], NDArray[Any]]
"""Gives arrays that are high where there is too much ink. It holds until the next judgement."""
Judge: TypeAlias = Callable[[Pattern], tuple[float, ErrorArrays]]
"""Patterns to their cost, and to their errors, which are only needed if the cost has fallen."""

# The low-pass filter's sigma, over each pattern's principal frequency. The papers leave it open,
# and this gave the least grain.
_WIDTH = 0.2
# A mask with more cells stops before M falls to 1, or the work would grow as its area squared.
_CELLS_A_SWAP = 128 * 128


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
        response = low_pass(radius, low_pass_width(shape, pattern.mean()))

        def judge(trial: Pattern) -> tuple[float, ErrorArrays]:
            error = plan.filter(trial, response)
            return float(np.vdot(error, error)), lambda: error

        return judge

    counts = level_counts(shape[1] * shape[2])
    blank, half = np.zeros(shape, bool), counts[len(counts) // 2]
    start = _next_level(blank, half, judge_at, rng, _progress.part(progress, 0, 0.1))
    return build_levels(start, judge_at, rng, _progress.part(progress, 0.1, 1)).reshape(size)


def low_pass_width(shape: tuple[int, ...], coverage: float) -> float:
    """The sigma of the Gaussian for patterns of this coverage, in cycles a pixel."""
    half_spectrum_size = shape[-2] * (shape[-1] // 2 + 1)
    minority = max(min(coverage, 1 - coverage), 1 / half_spectrum_size)
    return _WIDTH * math.sqrt(minority)


def low_pass(radius: Floats, width: float) -> Floats:
    """That Gaussian's response, which also takes out the mean."""
    return np.where(radius > 0, np.exp(-(radius**2) / (2 * width**2)), 0)


def build_levels(
    start: Pattern,
    judge_at: Callable[[Pattern], Judge],
    rng: np.random.Generator,
    progress: Progress,
) -> NDArray[np.int16]:
    """Builds the levels darker than `start`, then the lighter ones.

    Returns each cell's level, which is the number of patterns that have no dot there.
    """
    counts = level_counts(start[0].size)
    first = counts.index(int(np.count_nonzero(start[0])))
    levels = (~start).astype(np.int16)
    darker, lighter = range(first + 1, len(counts) - 1), range(first - 1, 0, -1)
    pattern = start
    for level, level_progress in _progress.each(progress, [*darker, *lighter]):
        previous = start if level == first - 1 else pattern
        pattern = _next_level(previous, counts[level], judge_at, rng, level_progress)
        levels += ~pattern
    return levels


def _next_level(
    previous: Pattern,
    count: int,
    judge_at: Callable[[Pattern], Judge],
    rng: np.random.Generator,
    progress: Progress,
) -> Pattern:
    """Change K random cells, then swap the M worst of those for the M best of the rest.

    Swaps that do not lower the cost are undone, and M is halved.
    """
    change = count - int(np.count_nonzero(previous[0]))
    adding, changes = change > 0, abs(change)
    planes = np.arange(len(previous))[:, None]
    # The stacking constraint: only holes may change when adding, and only dots when removing.
    # Each row lists a plane's such cells, with the changed ones first.
    cells = np.array([rng.permutation(np.flatnonzero(plane != adding)) for plane in previous])
    cells += planes * previous[0].size  # so that they index all planes as one flat array

    def pattern_of(order: NDArray[np.intp]) -> Pattern:
        pattern = previous.copy()
        pattern.put(order[:, :changes], adding)
        return pattern

    def badness_of(order: NDArray[np.intp], errors: ErrorArrays) -> Floats:
        """Rounded, so that the FFT's own rounding does not break ties."""
        badness: Floats = errors().take(order) * (1e9 if adding else -1e9)
        np.rint(badness, out=badness)
        return badness

    judge = judge_at(pattern_of(cells))
    cost, errors = judge(pattern_of(cells))
    swaps = min(changes, cells.shape[1] - changes)
    fewest = max(1, previous[0].size // _CELLS_A_SWAP)
    badness = badness_of(cells, errors)
    while swaps >= fewest:
        worst = np.argpartition(-badness[:, :changes], swaps - 1)[:, :swaps]
        best = np.argpartition(badness[:, changes:], swaps - 1)[:, :swaps] + changes
        leaving, coming = cells[planes, worst], cells[planes, best]
        cells[planes, worst] = coming
        trial_cost, errors = judge(pattern_of(cells))
        if trial_cost < cost:
            cells[planes, best] = leaving
            cost, badness = trial_cost, badness_of(cells, errors)
        else:
            cells[planes, worst] = leaving
            swaps //= 2
        progress(0)  # the share done is unknown, but the callback may want to stop
    return pattern_of(cells)
