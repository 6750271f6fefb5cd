"""Mitsa and Parker's blue-noise mask. The steps' numbers are the paper's.

At each level the pattern is filtered toward a blue spectrum, and the pixels that the filter
changed most are turned.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _fft, _progress
from halftone_c._checks import Progress
from halftone_c._native.design import holes_by_error, pick_dots
from halftone_c.color import Floats
from halftone_c.masks.blue import filtering
from halftone_c.masks.blue.placing import Pattern, Placer, gaussian
from halftone_c.masks.blue.swapping import level_counts

Spectrum: TypeAlias = Callable[[Floats], ArrayLike]
"""From frequencies, over the principal one, to the power wanted there on any scale."""

# The paper gives none of these values. They were found by trial.
_SLOPE_WIDTH = 0.3  # of the default filter, over the principal frequency
# The void-and-cluster pattern at 1/2 must be fine, as the levels beside it inherit its cut-off.
_START_SIGMA, _START_SIGMA_FOR_A_SPECTRUM = 1.2, 1.1
# Step 6's checks. A wavelength is the mean distance between holes.
_SPACING = 1.5  # wavelengths between changes: within that, one makes the error array stale
_HOLES_LEFT = 0.8  # of the mean number of holes within a wavelength
_LONGEST_RUN = 3  # times the mean run of dots


class _Shuffle(NamedTuple):
    """An order of the cells that breaks ties, and each cell's place in it."""

    cells: NDArray[np.uint32]
    places: NDArray[np.uint32]

    @classmethod
    def of(cls, cells: NDArray[np.int64]) -> "_Shuffle":
        return cls(cells.astype(np.uint32), np.argsort(cells).astype(np.uint32))


def figure_1(height: float, width: float) -> Spectrum:
    """Nothing below the principal frequency, a peak there, and 1 above."""
    return lambda ratio: (ratio >= 1) * (1 + (height - 1) * np.exp(-(((ratio - 1) / width) ** 2)))


def mitsa_parker(
    shape: tuple[int, int],
    k: float,
    spectrum: Spectrum | None,
    aspect: float,
    rng: np.random.Generator,
    progress: Progress,
) -> NDArray[np.int16]:
    """Each cell's level: the cumulative array of step 7."""
    sigma = _START_SIGMA_FOR_A_SPECTRUM if spectrum else _START_SIGMA
    placer = Placer(shape, gaussian(sigma, aspect), rng)
    counts = level_counts(placer.cells)
    middle = len(counts) // 2
    start = np.zeros(placer.shape, bool)
    placer.add(start, counts[middle], sweeps=2, progress=_progress.part(progress, 0, 0.1))
    error_array = _shaping_to(spectrum, shape, aspect) if spectrum else partial(_high_pass, aspect)
    shuffle = _Shuffle.of(rng.permutation(placer.cells))
    levels = np.where(start, middle - 1, middle).astype(np.int16)
    # The lighter half is built like the darker one, on the negative. Paper and solid are left out.
    darker = (1, start, counts[middle + 1 : -1])
    lighter = (-1, ~start, [placer.cells - count for count in reversed(counts[1:middle])])
    halves = _progress.each(_progress.part(progress, 0.1, 1), (darker, lighter))
    for (direction, pattern, targets), half_progress in halves:
        for target, _ in _progress.each(half_progress, targets):
            holes = 1 - target / placer.cells
            error = error_array(pattern, k * holes**0.5)
            pattern = _change_pixels(pattern, error, target, aspect, shuffle)
            levels += np.int16(direction) * ~pattern
    return levels


def _high_pass(aspect: float, pattern: Pattern, cutoff: float) -> Floats:
    """Steps 1 to 4 with the default filter: the filtered pattern less the pattern.

    It is a gentle Gaussian high-pass. Stacked patterns cannot have a sharp cut-off, and a filter
    that asks for one makes them grainy. What it takes away is the low-pass, less its mean.
    """
    error = filtering.blurred(pattern, _SLOPE_WIDTH * cutoff, aspect)
    return np.subtract(np.count_nonzero(pattern) / pattern.size, error, out=error)


def _shaping_to(
    wanted: Spectrum, shape: tuple[int, int], aspect: float
) -> Callable[[Pattern, float], Floats]:
    """Steps 1 to 4 with the filter after which each ring of the spectrum has the wanted power."""
    plan, radius = _fft.plan(shape), _fft.radial_frequency(shape, aspect)
    rings = np.rint(radius * min(shape)).astype(np.intp)
    ring_sizes = np.maximum(np.bincount(rings.ravel()), 1)

    def error_array(pattern: Pattern, cutoff: float) -> Floats:
        centred = pattern - np.count_nonzero(pattern) / pattern.size
        spectrum = plan.forward(centred)
        ring_sums = np.bincount(rings.ravel(), (spectrum.real**2 + spectrum.imag**2).ravel())
        power = (ring_sums / ring_sizes)[rings]
        wanted_power = _sampled(wanted, radius / cutoff)
        scale = power.mean() / max(wanted_power.mean(), 1e-300)
        response = np.sqrt(wanted_power * scale / np.maximum(power, 1e-9))
        error: Floats = plan.inverse(spectrum * response) - centred
        return error.round(9)  # so that the FFT's rounding does not break ties

    return error_array


def _sampled(spectrum: Spectrum, ratios: Floats) -> Floats:
    power = np.asarray(spectrum(ratios), float)
    if power.shape != ratios.shape or not (np.isfinite(power) & (power >= 0)).all():
        raise ValueError("a spectrum must give a finite power of 0 or more for each frequency")
    return power


def _change_pixels(
    pattern: Pattern, error: Floats, target: int, aspect: float, shuffle: _Shuffle
) -> Pattern:
    """Steps 5 and 6: fill the holes with the most error, until the pattern has `target` dots.

    If too few holes pass the neighbourhood checks, the checks are relaxed in stages.
    """
    error = np.asarray(error, np.float32)
    by_error = holes_by_error(pattern.view(np.uint8), error, shuffle.cells, shuffle.places)
    limit = abs(error).mean()
    above_limit = by_error[: bisect_left(by_error, -limit, key=lambda cell: -error.flat[cell])]
    better_half = by_error[: len(by_error) // 2]
    hole_share = 1 - target / pattern.size

    def half_sizes(wavelengths: float) -> tuple[int, int]:
        """Of a window that reaches so far, and is smaller than the tile."""
        distance = wavelengths / hole_share**0.5
        height, width = pattern.shape
        down = min(round(distance * aspect**-0.5), (height - 1) // 2)
        across = min(round(distance * aspect**0.5), (width - 1) // 2)
        return down, across

    down, across = half_sizes(1)
    all_checks = {
        "apart": half_sizes(_SPACING),
        "window": (down, across),
        "least_holes": int(_HOLES_LEFT * hole_share * (2 * down + 1) * (2 * across + 1)),
        "longest_run": int(_LONGEST_RUN / hole_share),
    }
    attempts: list[tuple[NDArray[np.uint32], dict[str, Any]]] = [
        (above_limit, all_checks),
        (better_half, {"apart": half_sizes(_SPACING)}),
        (better_half, {"apart": half_sizes(1)}),
        (by_error, {}),
    ]
    cells = pattern.astype(np.uint8)
    wanted = target - int(np.count_nonzero(pattern))
    for candidates, checks in attempts:
        if wanted and len(candidates):
            wanted -= pick_dots(cells, candidates, wanted, **checks)
    return cells > 0
