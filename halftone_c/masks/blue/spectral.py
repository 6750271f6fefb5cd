"""Mitsa and Parker's construction: shape the spectrum, and change the pixels that ask for it."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _fft, _progress
from halftone_c._checks import Progress
from halftone_c._native.design import pick_dots
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern, Placer, gaussian
from halftone_c.masks.blue.swapping import level_counts

Spectrum: TypeAlias = Callable[[Floats], ArrayLike]
"""From frequencies, over the principal one, to the power wanted there on any scale."""

_SLOPE_WIDTH = 0.3  # of the default filter, over the principal frequency
# The pattern at 1/2 must reach as high a frequency as the levels beside it are to.
_START_SIGMAS = {"default": 1.2, "given": 1.1}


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
    placer = Placer(shape, gaussian(_START_SIGMAS["given" if spectrum else "default"], aspect), rng)
    counts = level_counts(placer.cells)
    middle = len(counts) // 2
    start = np.zeros(placer.shape, bool)
    placer.add(start, counts[middle], sweeps=2, progress=_progress.part(progress, 0, 0.1))
    radius = _fft.radial_frequency(placer.shape, aspect)
    shuffle = rng.permutation(placer.cells).astype(np.uint32)  # breaks ties
    levels = np.where(start, middle - 1, middle).astype(np.int16)
    # Going down is going up on the negative.
    for direction, half in _progress.each(_progress.part(progress, 0.1, 1), (1, -1)):
        pattern = start.copy() if direction > 0 else ~start
        targets = (
            counts[middle + 1 :]
            if direction > 0
            else placer.cells - np.array(counts[:middle][::-1])
        )
        for target, _ in _progress.each(half, list(targets)[:-1]):
            holes = 1 - target / placer.cells
            error = _error_array(pattern, radius, k * holes**0.5, spectrum)
            pattern = _change_pixels(pattern, error, int(target), aspect, shuffle)
            levels += direction * ~pattern
    return levels


def _error_array(
    pattern: Pattern, radius: Floats, cutoff: float, wanted: Spectrum | None
) -> Floats:
    """Steps 1 to 4. Stacked patterns cannot meet a sharp cut-off, and grow grainy in trying. So
    by default the filter only leans on the lowest frequencies."""
    plan = _fft.plan(pattern.shape)
    centred = pattern - pattern.mean()
    spectrum = plan.forward(centred)
    if wanted is None:
        response = 1 - np.exp(-((radius / (_SLOPE_WIDTH * cutoff)) ** 2) / 2)
    else:
        response = _response_to(
            _sampled(wanted, radius / cutoff), spectrum, radius * min(pattern.shape)
        )
    error: Floats = plan.inverse(spectrum * response) - centred
    return error.round(9)


def _sampled(spectrum: Spectrum, ratios: Floats) -> Floats:
    power = np.asarray(spectrum(ratios), float)
    if power.shape != ratios.shape or not (np.isfinite(power) & (power >= 0)).all():
        raise ValueError("a spectrum must give a finite power of 0 or more for each frequency")
    return power


def _response_to(wanted: Floats, spectrum: NDArray[Any], radius: Floats) -> Floats:
    """The filter after which each ring of the spectrum has the wanted power."""
    rings = np.rint(radius).astype(np.intp)
    sums = np.bincount(rings.ravel(), (spectrum.real**2 + spectrum.imag**2).ravel())
    power = (sums / np.maximum(np.bincount(rings.ravel()), 1))[rings]
    scale = power.mean() / max(wanted.mean(), 1e-300)
    response: Floats = np.sqrt(wanted * scale / np.maximum(power, 1e-9))
    return response


def _change_pixels(
    pattern: Pattern, error: Floats, target: int, aspect: float, shuffle: NDArray[np.uint32]
) -> Pattern:
    """Steps 5 and 6. If too few holes pass the checks, those are dropped one by one."""
    zeros = shuffle[~pattern.ravel()[shuffle]]
    errors = error.ravel()[zeros]
    order = zeros[np.argsort(-errors, kind="stable")]
    above_limit = order[: np.count_nonzero(errors > abs(error).mean())]
    wanted, holes = len(zeros) - (pattern.size - target), 1 - target / pattern.size

    def half_sizes(distance: float) -> tuple[int, int]:
        down, across = (
            min(round(distance * scale), (side - 1) // 2)
            for scale, side in zip((aspect**-0.5, aspect**0.5), pattern.shape, strict=True)
        )
        return down, across

    # The error array goes stale around each change, for about a wavelength.
    apart, window = half_sizes(1.5 / holes**0.5), half_sizes(1 / holes**0.5)
    all_checks: dict[str, Any] = {
        "apart": apart,
        "window": window,
        "least_holes": int(0.8 * holes * (2 * window[0] + 1) * (2 * window[1] + 1)),
        "longest_run": int(3 / holes),
    }
    cells = pattern.astype(np.uint8)
    spacings = [{"apart": half_sizes(share / holes**0.5)} for share in (1.5, 1, 0)]
    for candidates, checks in (
        (above_limit, all_checks),
        *((order[: len(order) // 2], each) for each in spacings),
        (order, {}),
    ):
        if wanted and len(candidates):
            wanted -= pick_dots(cells, candidates, wanted, **checks)
    return cells > 0
