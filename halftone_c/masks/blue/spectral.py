"""Mitsa and Parker's construction: shape the spectrum, and change the pixels that ask for it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _fft, _progress
from halftone_c._checks import Progress
from halftone_c._native.design import pick_dots
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern, Placer
from halftone_c.masks.blue.swapping import level_counts


def mitsa_parker(
    placer: Placer, k: float, aspect: float, rng: np.random.Generator, progress: Progress
) -> NDArray[np.int16]:
    """Each cell's level: the cumulative array of step 7."""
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
            error = _error_array(pattern, radius, k * holes**0.5)
            pattern = _change_pixels(pattern, error, int(target), aspect, shuffle)
            levels += direction * ~pattern
    return levels


def _error_array(pattern: Pattern, radius: Floats, cutoff: float) -> Floats:
    """Steps 1 to 4. The filter gives the pattern's power the radial form of figure 1."""
    plan = _fft.plan(pattern.shape)
    centred = pattern - pattern.mean()
    spectrum = plan.forward(centred)
    rings = np.rint(radius * min(pattern.shape)).astype(np.intp)
    sizes = np.maximum(np.bincount(rings.ravel()), 1)
    power = (np.bincount(rings.ravel(), (spectrum.real**2 + spectrum.imag**2).ravel()) / sizes)[
        rings
    ]
    wanted = np.where(radius < cutoff, 0, 1 + 0.5 * np.exp(-(((radius / cutoff - 1) / 0.25) ** 2)))
    wanted *= power.mean() / wanted.mean()
    error: Floats = plan.inverse(spectrum * np.sqrt(wanted / np.maximum(power, 1e-9))) - centred
    return error.round(9)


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
