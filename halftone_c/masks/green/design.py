"""Green noise: evenly spread clusters of a chosen size, for printers that lose lone dots."""

import bisect
import inspect
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks, _progress
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c._wording import option
from halftone_c.color import Floats
from halftone_c.masks.green import bippcca
from halftone_c.masks.mask import Mask
from halftone_c.metrics.correlation import principal_wavelength

OVERLAPS = {"decreased": -1.0, "independent": 0.0, "increased": 1.0}
ClusterSize: TypeAlias = float | Sequence[float] | Callable[[float], float]
Overlap: TypeAlias = str | Sequence[Sequence[str | float]] | NDArray[Any]
OwnShaping: TypeAlias = bippcca.Shaping | Sequence[Sequence[bippcca.Shaping | None]]
_LEVELS = 256
_OVERLAP_IS_THEIRS = "overlap does not apply with your own shaping functions, which set it"

# These are not the paper's, and were found by trial.
_MASK_CLUSTER, _PATTERN_CLUSTER = 8, 5  # the cluster sizes that a shaping function of scale 1 suits
_THINNING = 0.2  # the shaping's strength while thinning; more would break clusters up
# Factors on the repulsion between inks. In crowded tones it causes mottle, and in thinning none.
_CROWDED_PUSH, _THINNING_PUSH = 0.6, 3.0
_CROWDED = 1 / 4  # coverage
_NEVER_ALONE = 2.2  # from this cluster size on, lone pixels are removed
_INDIRECT = 0.17  # the repulsion between two inks that both avoid a third
_TOUCHING = 0.3  # from this coverage on, there is no room for new clusters


def green_noise(
    size: int | tuple[int, int],
    *,
    inks: int = 1,
    cluster_size: ClusterSize = (2, 12),
    overlap: Overlap = "independent",
    order: Sequence[float] | None = None,
    shaping: OwnShaping | None = None,
    feedback: bool | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Mask:
    """Design a mask of small, irregular clusters, for printers that lose lone dots.

    The algorithm is the paper's MBIPPCCA.

    Parameters
    ----------
    size : int or (height, width)
        16 to 512 a side.
    inks : int
        1 to 8.
    cluster_size : float, pair, sequence or callable
        Pixels a cluster: one number; (at the extremes, at 1/2); three or more values at even
        steps of coverage from 0 to 1; or a function of coverage. Past 1/2 the clusters are holes.
    overlap : {"decreased", "independent", "increased"} or (inks, inks) matrix
        Whether inks land on each other. A matrix holds those words, or numbers from -1 to 1, for
        each pair; it is symmetric, and its diagonal is not read.
    order : sequence of float, optional
        Coverages in the order to build them, each rounded to a 256th. Those left out follow in
        the paper's order, which is the default: 1/4 and 3/4, inward to 1/2, then outward.
    shaping : callable or (inks, inks) of callables, optional
        Your own shaping functions, as for `green_pattern`. One that takes a second argument also
        gets each level's principal wavelength.
    feedback : bool, optional
        Hold the clusters to their size, and thin each sparse level from a denser one. False is the
        printed steps alone, and the default with your own shaping.
    seed : int
    progress : callable, optional
        Called with the share done.

    References
    ----------
    Lau, Arce and Gallagher, "Digital Color Halftoning with Generalized Error Diffusion and
    Multichannel Green-Noise Masks", 2000, section IV.

    Examples
    --------
    >>> green_noise(32, inks=2, cluster_size=4, overlap="decreased")
    <Mask 32x32, 2 ink(s)>
    """
    shape = (_checks.integer("inks", inks, 1, 8), *_checks.size(size, 16, 512))
    sizes = _cluster_sizes(cluster_size, shape[1:])
    attraction = _attraction(overlap, inks)
    feedback = _checks.flag("feedback", shaping is None if feedback is None else feedback)
    if shaping is not None and attraction.any():
        raise ValueError(_OVERLAP_IS_THEIRS)
    seed = _checks.seed(seed)
    builder = _Builder(shape, sizes, attraction, shaping, feedback, np.random.default_rng(seed))
    for level, level_progress in _progress.each(progress or _progress.silent, _level_order(order)):
        builder.build(level, level_progress)
    values = builder.values().transpose(1, 2, 0)
    info = {
        "method": "green-noise",
        "seed": seed,
        "overlap": attraction.tolist(),
        "cluster_size": sizes[::16].tolist(),
    }
    return Mask.from_values(values if inks > 1 else values[..., 0], info)


class _Builder:
    """A mask's levels, built in any order. Each is held between the built ones on either side."""

    def __init__(
        self,
        shape: tuple[int, int, int],
        sizes: Floats,
        attraction: Floats,
        shaping: OwnShaping | None,
        feedback: bool,
        rng: np.random.Generator,
    ) -> None:
        self._inks, self._tile, self._cells = shape[0], shape[1:], shape[1] * shape[2]
        self._sizes, self._attraction, self._shaping = sizes, attraction, shaping
        self._feedback, self._rng = feedback, rng
        self._built = [0, _LEVELS]
        # For each cell, the lowest built level that inks it, and its order within that level.
        self._levels = np.full(shape, _LEVELS, np.int16)
        self._within = np.zeros(shape, np.int32)
        self._dot_clusters = bippcca.Clusters.empty(shape)
        self._hole_clusters = bippcca.Clusters.empty(shape)

    def build(self, level: int, progress: Progress) -> None:
        """Add one level. Above 1/2 its minority pixels are holes."""
        index = bisect.bisect(self._built, level)
        below, above = self._built[index - 1], self._built[index]
        dark = 2 * level > _LEVELS
        # The paper grows a level from its neighbour with fewer minority pixels. With feedback it is
        # thinned from the other, if that one is on the same side of 1/2.
        sparser, denser = (above, below) if dark else (below, above)
        thinning = self._feedback and (2 * denser > _LEVELS) == dark
        start = denser if thinning else sparser

        dots = self._cells * level // _LEVELS
        minority = min(level, _LEVELS - level) / _LEVELS
        wavelength = principal_wavelength(minority, self._sizes[level])
        cluster_size = self._sizes[level] * max(1, minority / _TOUCHING) if self._feedback else 0
        before = self._levels <= start
        undecided = self._levels == above
        after, picks_to_go = bippcca.run(
            ~before if dark else before,
            undecided,
            [self._cells - dots if dark else dots] * self._inks,
            shaping=self._footprints(level, minority, wavelength, thinning),
            wavelengths=[wavelength] * self._inks,
            cluster_sizes=[cluster_size] * self._inks,
            clusters=self._hole_clusters if dark else self._dot_clusters,
            rng=self._rng,
            progress=progress,
        )
        pattern = ~after if dark else after
        self._levels[pattern & undecided] = level
        # Dots that were added rank in the order of their picks, and those removed in reverse.
        order = -picks_to_go if start == below else picks_to_go
        np.copyto(self._within, order, where=pattern != before)
        self._built.insert(index, level)

    def values(self) -> NDArray[np.int64]:
        """(inks, height, width), lower for the cells that ink first."""
        in_order = self._levels * np.int64(2 * self._cells) + self._within
        values: NDArray[np.int64] = 4 * in_order  # with gaps, for lone pixels to move into
        if not self._feedback:
            return values
        return _without_lone_pixels(values, self._sizes[self._levels] >= _NEVER_ALONE)

    def _footprints(
        self, level: int, minority: float, wavelength: float, thinning: bool
    ) -> list[list[Floats]]:
        if self._shaping is not None:
            return _users_shaping(self._tile, self._shaping, [wavelength] * self._inks)
        if thinning:
            strength, push = _THINNING, _THINNING_PUSH
        elif minority >= _CROWDED:
            strength, push = 1, _CROWDED_PUSH
        else:
            strength, push = 1, 1
        # One scale serves every level: patterns of different scales do not stack.
        scale = (self._sizes[_LEVELS // 4] / _MASK_CLUSTER) ** 0.5
        return _default_shaping(
            self._tile, scale, self._sizes[level], self._attraction, strength, push
        )


def green_pattern(
    size: int | tuple[int, int],
    coverage: ArrayLike,
    *,
    cluster_size: float = 5,
    overlap: Overlap = "independent",
    shaping: OwnShaping | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Dots:
    """One flat tone in green noise, as a pattern that tiles (the paper's BIPPCCA and MBIPPCCA).

    The parameters that are not listed here are those of `green_noise`.

    Parameters
    ----------
    coverage : float, or one for each of 1 to 8 inks
    shaping : callable or (inks, inks) of callables, optional
        Your own shaping functions, from an array of distances to factors; ``shaping[i][j]`` is how
        ink j acts on ink i, and None is 1. They run the paper's steps with no feedback, so
        `cluster_size` then sets only the width of the low-pass filter.

    Returns
    -------
    (height, width) or (height, width, inks) uint8 array

    Examples
    --------
    >>> int(green_pattern(32, 1 / 8).sum())
    128
    """
    shape = _checks.size(size, 16, 512)
    given = _checks.numbers("coverage", coverage)
    if given.ndim > 1 or not 1 <= given.size <= 8 or given.min() < 0 or given.max() > 1:
        raise ValueError(f"coverage must be 1 to 8 numbers from 0 to 1, got {coverage!r}")
    coverages = np.atleast_1d(given)
    inks, cells = len(coverages), shape[0] * shape[1]
    area = _cluster_sizes(_checks.number("cluster_size", cluster_size), shape)[0]
    minorities = np.minimum(coverages, 1 - coverages)
    wavelengths = [principal_wavelength(max(each, 1 / cells), area) for each in minorities]
    attraction = _attraction(overlap, inks)
    if shaping is None:
        signs = np.where(coverages > 0.5, -1, 1)  # a hole on a dot is less overlap of ink
        scale = (area / _PATTERN_CLUSTER) ** 0.5
        footprints = _default_shaping(shape, scale, area, attraction * np.outer(signs, signs))
    elif attraction.any():
        raise ValueError(_OVERLAP_IS_THEIRS)
    else:
        footprints = _users_shaping(shape, shaping, wavelengths)
    minority, _ = bippcca.run(
        np.zeros((inks, *shape), bool),
        np.ones((inks, *shape), bool),
        np.rint(minorities * cells).astype(int).tolist(),
        shaping=footprints,
        wavelengths=wavelengths,
        cluster_sizes=[area if shaping is None else 0] * inks,
        clusters=bippcca.Clusters.empty((inks, *shape)),
        rng=np.random.default_rng(_checks.seed(seed)),
        progress=progress or _progress.silent,
    )
    dots: Dots = (minority.transpose(1, 2, 0) ^ (coverages > 0.5)).astype(np.uint8)
    return dots.reshape(*shape, *given.shape)


def _without_lone_pixels(
    values: NDArray[np.int64], applies: NDArray[np.bool_]
) -> NDArray[np.int64]:
    """Delays a lone dot until just before its first neighbour, and fills a lone hole likewise."""
    around = [np.roll(values, step, axis) for step in (1, -1) for axis in (1, 2)]
    joined = values.clip(np.minimum.reduce(around) - 1, np.maximum.reduce(around) + 1)
    return np.where(applies, joined, values)


def _default_shaping(
    shape: tuple[int, int],
    scale: float,
    area: float,
    attraction: Floats,
    strength: float = 1,
    push: float = 1,
) -> list[list[Floats]]:
    """The logarithms of our shaping functions, for each pair of inks."""
    # Two independent inks that avoid a third would crowd into its gaps, so they repel a little.
    attraction = np.where(attraction != 0, attraction, -_INDIRECT * attraction @ attraction)
    attraction = np.where(attraction < 0, push * attraction, attraction)
    own = bippcca.own_shaping(shape, scale)
    cross = {
        each: bippcca.cross_shaping(shape, scale, area, each) if each else np.zeros((1, 1))
        for each in set(attraction.ravel().tolist())
    }
    return [
        [strength * (own if i == j else cross[pull]) for j, pull in enumerate(row)]
        for i, row in enumerate(attraction)
    ]


def _users_shaping(
    shape: tuple[int, int], shaping: Any, wavelengths: list[float]
) -> list[list[Floats]]:
    inks = len(wavelengths)
    table: Any
    if callable(shaping):  # it acts within each ink, and not between them
        table = np.where(np.eye(inks), shaping, None)
    else:
        table = np.array(shaping, object)
    if table.shape != (inks, inks) or not all(f is None or callable(f) for f in table.flat):
        raise ValueError(f"shaping must be a function, or {inks} rows of {inks} functions or None")
    return [
        [bippcca.sampled_shaping(shape, partial(_call, f, wavelength)) for f in row]
        for row, wavelength in zip(table.T, wavelengths, strict=True)
    ]


def _call(function: Any, wavelength: float, distances: Floats) -> Any:
    """A user's shaping function, which may or may not take the wavelength."""
    if function is None:
        return 1
    try:
        inspect.signature(function).bind(distances)
    except TypeError:  # it needs a second argument
        return function(distances, wavelength)
    except ValueError:  # a compiled function may have no signature
        pass
    return function(distances)


def _cluster_sizes(cluster_size: ClusterSize, shape: tuple[int, int]) -> Floats:
    """The size at each level."""
    coverages = np.linspace(0, 1, _LEVELS + 1)
    values = [cluster_size(each) for each in coverages] if callable(cluster_size) else cluster_size
    knots = np.atleast_1d(_checks.numbers("cluster_size", values))
    if knots.ndim != 1 or not knots.size or knots.min() < 1:
        raise ValueError(
            f"{option('cluster_size')} must be one or more numbers of at least 1, got {values!r}"
        )
    largest = min(shape) ** 2 / 16
    if knots.max() > largest:
        raise ValueError(
            f"a cluster size of {knots.max():g} does not fit a mask of {shape[0]}x{shape[1]}: two "
            f"clusters must fit across it at 1/4 coverage, so use at most {largest:g}, or a side "
            f"of {np.ceil(4 * knots.max() ** 0.5):.0f}"
        )
    if len(knots) == 2:
        at_extremes, at_half = knots
        knots = np.array([at_extremes, at_half, at_extremes])
    sizes: Floats = np.interp(coverages, np.linspace(0, 1, len(knots)), knots)
    return sizes


def _attraction(overlap: Overlap, inks: int) -> Floats:
    """(inks, inks) from -1 to 1, with 0 on the diagonal."""
    if isinstance(overlap, str):
        if inks == 1 and OVERLAPS[_checks.choice("overlap", overlap, OVERLAPS)]:
            raise ValueError(f"{option('overlap')} does not apply to one ink: it acts between inks")
        overlap = [[overlap] * inks] * inks
    table = np.array(overlap, object)
    if table.shape != (inks, inks):
        raise ValueError(
            f"{option('overlap')} must be a word or a {inks}x{inks} matrix, got {overlap!r}"
        )
    attraction = np.zeros(table.shape)
    for i, j in zip(*np.nonzero(1 - np.eye(inks)), strict=True):
        entry = table[i, j]
        if isinstance(entry, str):
            entry = OVERLAPS[_checks.choice("overlap", entry, OVERLAPS)]
        attraction[i, j] = _checks.number("overlap", entry, -1, 1)
    if (attraction != attraction.T).any():
        raise ValueError(
            f"{option('overlap')} must be symmetric: two inks overlap each other equally"
        )
    return attraction


def _level_order(order: Sequence[float] | None) -> list[int]:
    """The levels asked for, then the rest in the paper's order, with none twice."""
    quarter, half = _LEVELS // 4, _LEVELS // 2
    light = [*range(quarter, half + 1), *range(quarter - 1, 0, -1)]
    levels = [each for level in light for each in (level, _LEVELS - level)]
    if order is not None:
        coverages = _checks.numbers("order", order).ravel()
        first = [round(_checks.number("order", each, 0, 1) * _LEVELS) for each in coverages]
        levels = first + levels
    return [level for level in dict.fromkeys(levels) if 0 < level < _LEVELS]
