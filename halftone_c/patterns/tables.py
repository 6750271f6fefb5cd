"""A database and a viewing distance, worked into what the selection kernel reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import printer as native
from halftone_c.color import Floats
from halftone_c.metrics import eye
from halftone_c.patterns.database import PatternDatabase, unpack
from halftone_c.printer import geometry

_FAINTEST = 0.05  # of the strongest wave's sensitivity; weaker ones weigh under 1/400
_FEW = 8


class Tables(NamedTuple):
    """printer/select.h explains each."""

    patterns: NDArray[np.uint64]
    features: NDArray[np.float32]
    seam_components: NDArray[np.float32]
    flat_components: NDArray[np.float32]
    signs: NDArray[np.float32]
    gray_table: NDArray[np.float32]
    dot_areas: NDArray[np.float32]


@lru_cache(maxsize=8)
def prepare(database: PatternDatabase, per_degree: tuple[float, float]) -> Tables:
    """Tables for (across, down) samples a degree."""
    waves, signs = _visible_waves(database.cell, per_degree)
    codes = _candidates(database).ravel()
    grays = geometry.print_patches(unpack(codes, database.cell), database.rho)
    seam = np.zeros(grays.shape[1:], bool)
    seam[:2] = seam[:, :2] = True
    features = np.hstack([np.tensordot(grays, waves, ((1, 2), (1, 2))), grays[:, seam]])
    floats = (
        features.reshape(-1, native.CANDIDATES, features.shape[1]).transpose(0, 2, 1),
        waves[:, seam],
        waves[:, 1:-1, 1:-1].sum(axis=(1, 2)),
        signs,
        geometry.gray_table(database.rho),
        geometry.dot_areas(database.rho),
    )
    return Tables(codes, *(np.ascontiguousarray(each, np.float32) for each in floats))


def _candidates(database: PatternDatabase) -> NDArray[np.uint64]:
    """(tones, groups, candidates). A tone with few patterns borrows from above and below."""
    levels = np.rint(database.tones * (native.TONES - 1))
    places = (np.arange(native.GROUPS * native.CANDIDATES) + 0.5) / (
        native.GROUPS * native.CANDIDATES
    )
    chosen = []
    for level in range(native.TONES):
        first, last = np.searchsorted(levels, [level, level + 1])
        if last - first < _FEW:
            below = np.searchsorted(levels, levels[max(first - 1, 0)])
            above = np.searchsorted(levels, levels[min(last, len(levels) - 1)], "right")
            spans = [(below, first), (first, last), (last, above)]
        else:
            spans = [(first, last)]
        spans = [span for span in spans if span[0] < span[1]]
        starts, stops = np.array(spans)[np.arange(len(places)) // native.GROUPS % len(spans)].T
        chosen.append(database.codes[(starts + places * (stops - starts)).astype(np.intp)])
    table = (
        np.array(chosen).reshape(native.TONES, native.CANDIDATES, native.GROUPS).transpose(0, 2, 1)
    )
    table[0], table[-1] = 0, database.codes.max()  # solids stay solid
    return table


def _visible_waves(cell: tuple[int, int], per_degree: tuple[float, float]) -> tuple[Floats, Floats]:
    """The 2x2 block's Fourier waves that the eye can see, each scaled by equation 2.

    They come as (waves, height + 2, width + 2) over a cell and its border, and with the sign that
    each takes for the cell to the left, above, and both. Hartley's real form of the transform
    gives the same sum of squares.
    """
    down, across = (np.fft.fftfreq(2 * side) for side in cell)
    vertical, horizontal = (each.ravel() for each in np.meshgrid(down, across, indexing="ij"))
    gains = eye.contrast_sensitivity(vertical * per_degree[1], horizontal * per_degree[0])
    order = np.argsort(-gains, kind="stable")[: native.MAX_COMPONENTS]
    kept = order[gains[order] >= _FAINTEST * gains[order[1]]]
    y, x = np.mgrid[-1 : cell[0] + 1, -1 : cell[1] + 1]
    phases = 2 * np.pi * (vertical[kept, None, None] * y + horizontal[kept, None, None] * x)
    left, above = (
        np.cos(2 * np.pi * f[kept] * side).round()
        for f, side in ((horizontal, cell[1]), (vertical, cell[0]))
    )
    waves = gains[kept, None, None] * (np.cos(phases) + np.sin(phases))
    return waves, np.array([left, above, left * above])
