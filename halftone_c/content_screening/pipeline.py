"""The stages in order."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _memory, _progress, color
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c.color import Floats
from halftone_c.content_screening import assignment
from halftone_c.content_screening._inputs import Lab, Labels
from halftone_c.content_screening.bilateral import bilateral_filter
from halftone_c.content_screening.clustering import cluster_colors
from halftone_c.content_screening.edges import find_edges
from halftone_c.content_screening.refinement import refine_assignments
from halftone_c.content_screening.regions import close_map, merge_maps
from halftone_c.masks.clustered.design import screens_for
from halftone_c.masks.mask import Mask
from halftone_c.metrics.perceived import DISTANCE
from halftone_c.printer.models import Printer

_ANALYSIS_DIAGONAL = 1100  # pixels; a larger page is analysed at a fraction of its size
_CLOSING_STEP = 8  # the page's pixels for each of the closing's


@dataclass(frozen=True)
class Screening:
    """What `ccds` gives. The stages' maps are at the size at which the page was analysed."""

    dots: Dots
    """The halftone, in the shape of the coverage. 1 is a dot."""
    regions: Labels
    """Each pixel's region. Clusters that share an assignment are one region."""
    assignments: NDArray[np.intp]
    """The screen that each ink has, in an array of (regions, inks)."""
    errors: Floats
    """The perceived error that the model expects in each region."""
    lab: Lab
    """The page's colours, in CIELAB."""
    clusters: Labels
    """Each pixel's colour cluster, from `cluster_colors`."""
    filtered: Lab
    """The colours after `bilateral_filter`."""
    edges: NDArray[np.bool_]
    """The edges that `find_edges` found in those."""
    merged: Labels
    """The clusters, redrawn so that their borders follow the edges."""


@_memory.explained("ccds")
def ccds(
    coverage: ArrayLike,
    *,
    screens: assignment.Screens | None = None,
    dpi: float | tuple[float, float] = 600,
    seed: int = 0,
    distance: float = DISTANCE,
    clusters: int | None = None,
    ink_colors: ArrayLike | None = None,
    printer: Printer | None = None,
    refine: bool = True,
    progress: Progress | None = None,
) -> Screening:
    """Halftone with clustered dots, giving each region's inks the screens that show least.

    This is content-color-dependent screening. The halftone is the result's ``dots``.

    Parameters
    ----------
    coverage : (height, width, inks) or (height, width) array
        CMYK, CMY or black.
    screens : Mask with a plane for each screen, or several Masks, optional
        The default is `content_screening.default_screens`.
    dpi, distance : float or (x, y); float
        The printer's resolution, and the viewing distance in inches.
    seed : int
        For the clustering and the sampling of the page.
    clusters : int, optional
        How many colour clusters to divide the page into. By default the page decides.
    ink_colors : (inks, 3) array, optional
        Solid inks as sRGB from 0 to 1. The default is ideal ones.
    printer : DotOverlap or ToneCurve, optional
        Compensates the screens.
    refine : bool
        Check the assignments on the page itself, seams included, so that the result is never worse
        than one conventional assignment. False is the paper's method.
    progress : callable, optional
        Called with a rough share done.

    References
    ----------
    Yan and Allebach, "Improved Content-Color-Dependent Screening (CCDS): Adaptive Bilateral
    Filtering and Color-Aware Sobel Edge Detector".

    Examples
    --------
    >>> result = ccds(np.full((40, 60, 4), 0.3))
    >>> result.dots.shape, result.assignments.shape
    ((40, 60, 4), (1, 4))
    """
    array = _arrays.check_coverage(coverage)
    if not array.size:
        raise ValueError(f"coverage of shape {array.shape} has no content to analyse")
    planes = _arrays.with_inks(array)
    inks = planes.shape[2]
    screens = assignment.split_screens(
        default_screens(dpi, inks) if screens is None else screens, inks
    )
    progress = progress or _progress.silent
    factor = math.ceil(math.hypot(*planes.shape[:2]) / _ANALYSIS_DIAGONAL)
    small = _reduce(planes, factor)
    lab = coverage_to_lab(small, ink_colors)
    cluster_map = cluster_colors(lab, clusters=clusters, seed=seed)
    progress(0.15)
    filtered = bilateral_filter(lab, cluster_map, seed=seed)
    progress(0.35)
    edges = find_edges(filtered)
    merged = close_map(merge_maps(cluster_map, edges), max(2, round(_CLOSING_STEP / factor)))

    progress(0.5)
    present, which, sizes = np.unique(merged, return_inverse=True, return_counts=True)
    means = [small[merged == label].mean(axis=0, dtype=float) for label in present]
    ways, errors = assignment.assignment_errors(
        means, screens, dpi=dpi, distance=distance, ink_colors=ink_colors
    )
    progress(0.65)
    chosen = assignment.merge_clusters(errors)
    on_page = _enlarge(which.astype(np.uint8).reshape(merged.shape), factor, planes.shape)
    if _checks.flag("refine", refine):
        refined = refine_assignments(
            planes,
            on_page,
            ways[chosen],
            screens,
            dpi=dpi,
            distance=distance,
            ink_colors=ink_colors,
        )
        chosen = assignment.ways_of(refined, ways)
    progress(0.9)

    # Clusters with the same way become one region.
    used, region_of = np.unique(chosen, return_inverse=True)
    cluster_errors = errors[chosen, range(len(chosen))]
    sums_of_squares = np.bincount(region_of, sizes * cluster_errors**2)
    region_errors = np.sqrt(sums_of_squares / np.bincount(region_of, sizes))
    regions = region_of.astype(np.uint8)[on_page]
    dots = assignment.render_regions(array, regions, ways[used], screens, printer=printer)
    progress(1)
    return Screening(
        dots, regions, ways[used], region_errors, lab, cluster_map, filtered, edges, merged
    )


def coverage_to_lab(coverage: ArrayLike, ink_colors: ArrayLike | None = None) -> Lab:
    """The CIELAB picture that coverage would print, which the first stages take."""
    fractions = _arrays.to_fractions(_arrays.with_inks(_arrays.check_coverage(coverage)))
    light = color.mix_inks(fractions, color.ink_colors(fractions.shape[2], ink_colors))
    return color.xyz_to_lab(color.linear_to_xyz(light)).astype(np.float32, copy=False)


def default_screens(dpi: float | tuple[float, float] = 600, inks: int = 4) -> tuple[Mask, ...]:
    """The four screens of the method "clustered-dot", at 15, 75, 0 and 45 degrees.

    Those that it gives to so many inks come first, so the conventional assignment is that method.
    """
    resolutions = _checks.dpi(dpi)
    usual, cmyk = screens_for(inks, resolutions), screens_for(4, resolutions)
    spare = range(3) if inks == 1 else range(inks, 4)  # a single ink has black's screen
    return (*map(usual.plane, range(inks)), *map(cmyk.plane, spare))


def _reduce(planes: NDArray[np.generic], factor: int) -> NDArray[np.float32]:
    """The mean coverage of each block; those at the edges may be smaller."""
    tops, lefts = (np.arange(0, side, factor) for side in planes.shape[:2])
    rows = np.array([_arrays.to_fractions(planes[top : top + factor]).mean(axis=0) for top in tops])
    widths = np.diff(lefts, append=planes.shape[1]).astype(np.float32)
    sums = np.add.reduceat(rows, lefts, axis=1)
    means: NDArray[np.float32] = np.minimum(sums / widths[:, None], 1)  # rounding may pass 1
    return means


def _enlarge(labels: Labels, factor: int, shape: tuple[int, ...]) -> Labels:
    """A map from the size that `_reduce` gave, back at the page's."""
    wide = labels.repeat(factor, axis=1)[:, : shape[1]]
    return wide.repeat(factor, axis=0)[: shape[0]]
