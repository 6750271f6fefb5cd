"""Which screen each ink gets in each region, and the page that results.

An assignment gives each ink a screen of its own. A "way" is one of all the possible assignments.
"""

import itertools
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, color
from halftone_c._arrays import Dots
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import as_labels
from halftone_c.masks.mask import Mask
from halftone_c.metrics.perceived import DISTANCE, Viewer, linearised_lab
from halftone_c.printer.models import Printer, check_printer
from halftone_c.thresholding import threshold

Screens: TypeAlias = Mask | Sequence[Mask]
_LARGEST_PATCH = 256  # pixels a side, of the flat colour on which a way is judged
_NEARLY_BEST = 1.1  # Algorithm 1's limit, over a cluster's least error


def split_screens(screens: Screens, inks: int) -> list[Mask]:
    """One mask of one plane for each screen."""
    masks = [screens] if isinstance(screens, Mask) else screens
    if not isinstance(masks, list | tuple) or not all(isinstance(mask, Mask) for mask in masks):
        raise TypeError(
            f"screens must be a Mask with a plane for each, or several Masks, got {screens!r}"
        )
    planes = [mask.plane(plane) for mask in masks for plane in range(mask.inks)]
    if not inks <= len(planes) <= 4:
        raise ValueError(
            f"each ink needs a screen, of 4 at most: got {len(planes)} for {inks} ink(s)"
        )
    return planes


def check_assignments(
    assignments: ArrayLike, labels: NDArray[np.uint8], inks: int, screens: int
) -> NDArray[np.intp]:
    """A row of screens for each label of a map."""
    table = np.asarray(assignments)
    if (
        table.shape[1:] != (inks,)
        or len(table) <= labels.max()
        or not np.isin(table, range(screens)).all()
    ):
        raise ValueError(
            f"assignments must give each of {int(labels.max()) + 1} regions a screen, "
            f"0 to {screens - 1}, for each ink"
        )
    return table.astype(np.intp)


def all_ways(screens: int, inks: int) -> NDArray[np.intp]:
    """(ways, inks): every way to give each ink its own screen, the conventional one first."""
    return np.array(list(itertools.permutations(range(screens), inks)))


def ways_of(assignments: NDArray[np.intp], ways: NDArray[np.intp]) -> NDArray[np.intp]:
    """Each assignment's row in `ways`."""
    rows: NDArray[np.intp] = (assignments[:, None] == ways).all(axis=2).argmax(axis=1)
    return rows


def assignment_errors(
    colors: ArrayLike,
    screens: Screens,
    *,
    dpi: float | tuple[float, float] = 600,
    distance: float = DISTANCE,
    ink_colors: ArrayLike | None = None,
) -> tuple[NDArray[np.intp], Floats]:
    """Every way to give each ink its own screen, and how visible each leaves a flat colour.

    Parameters
    ----------
    colors : (colours, inks) array of coverage from 0 to 1

    Returns
    -------
    assignments : (ways, inks) array
        Each ink's screen; 24 ways for four of each. The first is the conventional one.
    errors : (ways, colours) array
        As `metrics.perceived_error` gives for a patch.
    """
    tones = _arrays.check_coverage(_checks.numbers("colors", colors), "colors")
    inks = tones.shape[1]
    planes = split_screens(screens, inks)
    solids = color.ink_colors(inks, ink_colors)
    window = _patch_window(planes)
    shape = window.shape[0], window.shape[1]
    viewer = Viewer(shape, dpi, distance)
    assignments = all_ways(len(planes), inks)
    errors = np.empty((len(assignments), len(tones)))
    for column, tone in enumerate(tones):
        dots = np.array(
            [[threshold(np.full(shape, each), plane) for plane in planes] for each in tone],
            np.float32,
        )
        wanted = color.mix_inks(tone.astype(np.float32), solids)
        for row, assignment in enumerate(assignments):
            light = color.mix_inks(dots[range(inks), assignment].transpose(1, 2, 0), solids)
            error = linearised_lab(light - wanted)
            errors[row, column] = viewer.mean_square(error * window) ** 0.5
    return assignments, errors


def _patch_window(screens: list[Mask]) -> NDArray[np.float32]:
    """Weights for a patch that holds one period of all the screens, with a mean square of 1.

    A period that is too long is cut short, and a Hann window hides the edges that this makes.
    """
    by_axis = []
    for axis in (0, 1):
        period = math.lcm(*(screen.shape[axis] for screen in screens))
        by_axis.append(np.hanning(_LARGEST_PATCH) if period > _LARGEST_PATCH else np.ones(period))
    window = np.outer(*by_axis)
    scaled: NDArray[np.float32] = (window / np.sqrt(np.mean(window**2))).astype(np.float32)
    return scaled


def merge_clusters(errors: ArrayLike) -> NDArray[np.intp]:
    """Algorithm 1: each cluster's way, from the (ways, clusters) errors of `assignment_errors`.

    Two clusters share a way that is within 10% of the best for both. Each merges at most once,
    the pairs that lose least coming first.
    """
    table = _checks.numbers("errors", errors)
    if table.ndim != 2 or not table.size or table.min() < 0:
        raise ValueError(f"errors must be (ways, clusters) numbers of 0 or more, got {table.shape}")
    relative = (table + 1e-9) / (table.min(axis=0) + 1e-9)  # bare paper has no error in any way
    # Rounding lets ways that are equal but for noise tie, and then the first wins.
    chosen: NDArray[np.intp] = relative.round(6).argmin(axis=0)
    relative[relative >= _NEARLY_BEST] = np.inf
    pairs = []
    for first, second in itertools.combinations(range(len(chosen)), 2):
        sums = (relative[:, first] + relative[:, second]).round(6)
        pairs.append((sums.min(), first, second, sums.argmin()))
    merged: set[int] = set()
    for loss, first, second, way in sorted(pairs):
        if loss < np.inf and not merged & {first, second}:
            chosen[[first, second]] = way
            merged |= {first, second}
    return chosen


def render_regions(
    coverage: ArrayLike,
    regions: ArrayLike,
    assignments: ArrayLike,
    screens: Screens,
    *,
    printer: Printer | None = None,
) -> Dots:
    """Threshold each region's inks with the screens in its row of `assignments`.

    Every screen is anchored to the page, so its phase runs on from one region to the next.
    """
    array = _arrays.check_coverage(coverage)
    planes = _arrays.with_inks(array)
    labels = as_labels(regions, array.shape)
    masks = split_screens(screens, planes.shape[2])
    table = check_assignments(assignments, labels, planes.shape[2], len(masks))
    if printer is not None:
        check_printer(printer, planes.shape[2])
    dots = np.empty(planes.shape, np.uint8)
    for ink, by_region in enumerate(table.T.astype(np.uint8)):
        used = np.unique(by_region)
        wanted = by_region.take(labels) if len(used) > 1 else used
        inked = np.zeros(labels.shape, np.uint8)
        for screen in used:
            mask = masks[screen].compensated(printer.of_ink(ink)) if printer else masks[screen]
            inked |= threshold(planes[..., ink], mask) & (wanted == screen)
        dots[..., ink] = inked
    return dots.reshape(array.shape)
