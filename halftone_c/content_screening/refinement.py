"""Checking assignments against the page itself. This goes beyond the paper.

A cluster's mean colour says nothing of the spread of its colours, nor of the seam that a change
of screen leaves along its border. On photographs those can cost more than the change gains.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, color
from halftone_c._arrays import Dots
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import Labels, as_labels
from halftone_c.content_screening.assignment import (
    Screens,
    all_ways,
    check_assignments,
    split_screens,
    ways_of,
)
from halftone_c.masks.mask import Mask
from halftone_c.metrics.perceived import DISTANCE, Viewer, linearised_lab
from halftone_c.thresholding import threshold

_SAMPLE_PIXELS = 640 * 1024  # about so much of the page is searched
_BAND = 128  # rows
_BLOCK = 64  # the side of the squares in which tone is judged
_SINGLES = 3  # how many of the best assignments for the whole page the search may start from
_CHANGES = 6  # how many changes to one cluster's assignment it tries
_LEAST_GAIN = 0.01  # in squared error; a smaller one may come from judging at half resolution


def refine_assignments(
    coverage: ArrayLike,
    clusters: ArrayLike,
    assignments: ArrayLike,
    screens: Screens,
    *,
    dpi: float | tuple[float, float] = 600,
    distance: float = DISTANCE,
    ink_colors: ArrayLike | None = None,
) -> NDArray[np.intp]:
    """(clusters, inks) assignments that improve on the given ones, if the page allows.

    Neither their error nor their tone is worse than that of the conventional assignment, in which
    ink n has screen n everywhere. The search runs on a sample of the page: it finds the best single
    assignment, then tries changes for single clusters. The result is judged on the whole page.
    """
    planes = _arrays.with_inks(_arrays.check_coverage(coverage))
    labels = as_labels(clusters, planes.shape)
    masks = split_screens(screens, planes.shape[2])
    given = check_assignments(assignments, labels, planes.shape[2], len(masks))
    ways = all_ways(len(masks), planes.shape[2])
    viewing = color.ink_colors(planes.shape[2], ink_colors), _checks.dpi(dpi), distance
    screened = _screen_every_way(planes, masks)
    bands_apart = math.ceil(labels.size / _SAMPLE_PIXELS)
    band_numbers = np.arange(len(labels)) // _BAND
    rows = band_numbers % bands_apart == 0
    sample = _Page(planes[rows], screened[:, rows], labels[rows], *viewing)
    suggested = _search(sample, given, ways)

    conventional = ways[np.zeros(len(given), np.intp)]
    rivals = [
        rival for rival in np.unique([given, suggested], axis=0) if (rival != conventional).any()
    ]
    if not rivals:
        return conventional
    page = sample if rows.all() else _Page(planes, screened, labels, *viewing)
    plain_error, plain_tone = page.errors(conventional)
    errors = [plain_error * (1 - _LEAST_GAIN), *(page.error(each, plain_tone) for each in rivals)]
    best: NDArray[np.intp] = [conventional, *rivals][int(np.argmin(errors))]
    return best


def _screen_every_way(planes: NDArray[Any], masks: list[Mask]) -> Dots:
    """(inks, height, width), in which bit s is the ink's dot under screen s."""
    screened = np.zeros((planes.shape[2], *planes.shape[:2]), np.uint8)
    for ink, bits in enumerate(screened):
        plane = np.ascontiguousarray(planes[..., ink])
        for screen, mask in enumerate(masks):
            bits |= threshold(plane, mask) * np.uint8(1 << screen)
    return screened


def _search(page: "_Page", given: NDArray[np.intp], ways: NDArray[np.intp]) -> NDArray[np.intp]:
    """Start from the given assignments or the best single one, and keep the changes that help."""
    singles = np.repeat(ways[:, None], len(given), axis=1)
    by_cluster = np.array([page.errors_by_cluster(single) for single in singles])
    conventional = singles[0]
    _, most_tone = page.errors(conventional)
    best_singles = singles[np.argsort(by_cluster.sum(axis=1))[:_SINGLES]]
    starts = [conventional, given, *best_singles]
    errors = [page.error(start, most_tone) for start in starts]
    best: NDArray[np.intp] = starts[int(np.argmin(errors))]
    least = min(errors)
    tried = np.zeros(by_cluster.shape, bool)
    for _ in range(_CHANGES):
        current = ways_of(best, ways)
        gains = np.where(tried, 0, by_cluster[current, range(len(best))] - by_cluster)
        # Each ink that changes screen leaves a seam, so small changes come first.
        changed = np.maximum((ways[:, None] != best).sum(axis=2), 1)
        way, cluster = np.unravel_index((gains / changed).argmax(), gains.shape)
        if gains[way, cluster] <= 0:
            break
        tried[way, cluster] = True
        trial = best.copy()
        trial[cluster] = ways[way]
        if (error := page.error(trial, most_tone)) < least:
            best, least = trial, error
    return best


class _Page:
    """Judges assignments at half resolution, which is still far finer than the eye's."""

    def __init__(
        self,
        planes: NDArray[Any],
        screened: Dots,
        labels: Labels,
        solids: Floats,
        dpi: tuple[float, float],
        distance: float,
    ) -> None:
        height, width = ((side + 1) // 2 for side in labels.shape)
        # Odd sides gain a line of paper. Cropping would move the cut through the dots at the edge.
        spare = (0, labels.shape[0] % 2), (0, labels.shape[1] % 2)
        if np.any(spare):
            planes = np.pad(planes, (*spare, (0, 0)))
            screened = np.pad(screened, ((0, 0), *spare))
            labels = np.pad(labels, spare)
        self._screened, self._labels = screened, labels
        self._viewer = Viewer((height, width), dpi, distance, block=2)
        self._wanted = np.empty((3, height, width), np.float32)
        for top in range(0, len(labels), _BAND):
            light = color.mix_inks(_arrays.to_fractions(planes[top : top + _BAND]), solids)
            tall = light[::2] + light[1::2]
            halved = slice(top // 2, (top + _BAND) // 2)
            self._wanted[:, halved] = linearised_lab(tall[:, ::2] + tall[:, 1::2]) / 4
        self._wanted_blocks = _block_means(self._wanted)
        # What two pixels add to the mean of their 2x2 block, for every pair of overprints. Each
        # overprint takes four bits of the index, however few the inks.
        primaries = linearised_lab(np.resize(color.neugebauer_primaries(solids), (16, 3)))
        self._pairs = (primaries[:, :, None] + primaries[:, None]).reshape(3, 256) / 4

    def errors(self, assignments: NDArray[np.intp]) -> tuple[float, float]:
        """The mean square as seen; and the tone error, which is the mean delta E of blocks."""
        difference = self._difference(assignments)
        printed = _block_lab(self._wanted_blocks + _block_means(difference))
        tone = np.linalg.norm(printed - _block_lab(self._wanted_blocks), axis=-1).mean()
        return self._viewer.mean_square(difference), float(tone)

    def error(self, assignments: NDArray[np.intp], most_tone: float) -> float:
        """The mean square, or infinity if the tone error is above `most_tone`."""
        error, tone = self.errors(assignments)
        return error if tone <= most_tone else np.inf

    def errors_by_cluster(self, assignments: NDArray[np.intp]) -> Floats:
        """Each cluster's part of the sum of squares."""
        squares = self._viewer.squares(self._difference(assignments))
        labels = self._labels[::2, ::2].ravel()
        return np.asarray(np.bincount(labels, squares.ravel(), len(assignments)), float)

    def _difference(self, assignments: NDArray[np.intp]) -> Floats:
        """The print less the coverage, in linearised CIELAB. It is valid until the next call.

        Bands keep the temporary arrays in the cache.
        """
        bits = (1 << assignments.T).astype(np.uint8)
        for top in range(0, len(self._labels), _BAND):
            rows, halved = slice(top, top + _BAND), slice(top // 2, (top + _BAND) // 2)
            labels = self._labels[rows]
            overprint = np.zeros(labels.shape, np.uint8)
            for ink, screens in enumerate(bits):
                chosen = screens[0] if (screens == screens[0]).all() else screens.take(labels)
                has_dot = (self._screened[ink, rows] & chosen) != 0
                overprint |= has_dot * np.uint8(1 << ink)
            pairs = overprint[:, ::2] * np.uint8(16) | overprint[:, 1::2]
            printed = self._pairs.take(pairs[::2], axis=1)
            printed += self._pairs.take(pairs[1::2], axis=1)
            np.subtract(printed, self._wanted[:, halved], out=self._viewer.scratch[:, halved])
        return self._viewer.scratch


def _block_means(planes: Floats) -> Floats:
    """Each block's mean, from (3, height, width) at half resolution. Part blocks are left out."""
    down, across = (min(side, _BLOCK // 2) for side in planes.shape[1:])
    rows, columns = planes.shape[1] // down, planes.shape[2] // across
    strips = planes[:, : rows * down, : columns * across].reshape(3, rows, down, -1).mean(axis=2)
    means: Floats = strips.reshape(3, rows, columns, across).mean(axis=3, dtype=np.float64)
    return means


def _block_lab(linearised: Floats) -> Floats:
    """(..., 3) CIELAB from (3, ...) linearised CIELAB."""
    ratios = np.moveaxis(linearised, 0, -1) @ np.linalg.inv(color.CURVED_TO_LAB).T
    return color.xyz_to_lab(ratios, np.ones(3))
