"""The tables that the selection kernel reads, from a database and a viewing distance."""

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
_FEW = 8  # a tone with fewer patterns than this borrows from the tones beside it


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
    components = np.tensordot(grays, waves, ((1, 2), (1, 2)))
    features = np.hstack([components, grays[:, seam]])
    by_group = features.reshape(-1, native.CANDIDATES, features.shape[1])
    return Tables(
        patterns=codes,
        features=_dense_floats(by_group.transpose(0, 2, 1)),
        seam_components=_dense_floats(waves[:, seam]),
        flat_components=_dense_floats(waves[:, 1:-1, 1:-1].sum(axis=(1, 2))),
        signs=_dense_floats(signs),
        gray_table=_dense_floats(geometry.gray_table(database.rho)),
        dot_areas=_dense_floats(geometry.dot_areas(database.rho)),
    )


def _dense_floats(values: Floats) -> NDArray[np.float32]:
    return np.ascontiguousarray(values, np.float32)


def _candidates(database: PatternDatabase) -> NDArray[np.uint64]:
    """(tones, groups, candidates): for each tone, codes spread evenly over its patterns."""
    levels = np.rint(database.tones * (native.TONES - 1))
    slots = np.arange(native.CANDIDATES * native.GROUPS)
    candidate_numbers = slots // native.GROUPS
    places = (slots + 0.5) / len(slots)  # from 0 to 1 along a span
    chosen = []
    for level in range(native.TONES):
        spans = _spans(levels, level)
        starts, stops = spans[candidate_numbers % len(spans)].T  # the spans take turns
        indices = (starts + places * (stops - starts)).astype(np.intp)
        chosen.append(database.codes[indices].reshape(native.CANDIDATES, native.GROUPS).T)
    table = np.array(chosen)
    table[0], table[-1] = 0, database.codes.max()  # solids stay solid
    return table


def _spans(levels: Floats, level: int) -> NDArray[np.intp]:
    """(start, stop) of a level's patterns. If they are few, also of the nearest on either side."""
    first, last = np.searchsorted(levels, [level, level + 1])
    if last - first >= _FEW:
        return np.array([(first, last)])
    level_below = levels[max(first - 1, 0)]
    level_above = levels[min(last, len(levels) - 1)]
    below = np.searchsorted(levels, level_below)
    above = np.searchsorted(levels, level_above, "right")
    spans = (below, first), (first, last), (last, above)
    return np.array([(start, stop) for start, stop in spans if start < stop])


def _visible_waves(cell: tuple[int, int], per_degree: tuple[float, float]) -> tuple[Floats, Floats]:
    """The Fourier waves of a 2x2 block of cells that the eye can see, each scaled by equation 2.

    They come as (waves, height + 2, width + 2), over a cell and its border. With them come the
    signs, (3, waves), that each takes in the cell to the left, the one above, and the one above
    that on the left. The waves are those of the Hartley transform, which is real, and gives the
    same sum of squares.
    """
    height, width = cell
    across_per_degree, down_per_degree = per_degree
    grid = np.meshgrid(np.fft.fftfreq(2 * height), np.fft.fftfreq(2 * width), indexing="ij")
    vertical, horizontal = grid[0].ravel(), grid[1].ravel()
    gains = eye.contrast_sensitivity(vertical * down_per_degree, horizontal * across_per_degree)

    order = np.argsort(-gains, kind="stable")[: native.MAX_COMPONENTS]
    strongest = gains[order[1]]  # the first is the mean, which is no wave
    kept = order[gains[order] >= _FAINTEST * strongest]
    vertical, horizontal, gains = vertical[kept], horizontal[kept], gains[kept]

    y, x = np.mgrid[-1 : height + 1, -1 : width + 1]
    phases = 2 * np.pi * (vertical[:, None, None] * y + horizontal[:, None, None] * x)
    waves = gains[:, None, None] * (np.cos(phases) + np.sin(phases))
    left = np.cos(2 * np.pi * horizontal * width).round()
    above = np.cos(2 * np.pi * vertical * height).round()
    return waves, np.array([left, above, left * above])
