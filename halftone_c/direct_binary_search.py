"""Direct binary search: the slowest method, and the one with the least visible error.

The method is Analoui and Allebach's, with simulated annealing before its downhill sweeps.
printer/search.h describes the search itself.
"""

import threading
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _memory, _progress, _threads
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c._native import printer as native
from halftone_c.color import Floats
from halftone_c.diffusion.diffuser import diffuse
from halftone_c.metrics import eye
from halftone_c.printer import geometry
from halftone_c.printer.models import DotOverlap, Printer, split_printer

_PIXELS_A_BAND = 1 << 18
_SWEEPS_A_RUN = 4  # that one band gets in a row, while it is in the cache
_LEAST_GAIN = 1e-3  # of a lone dot's cost; far above rounding, so that the search must end

# These were found by trial.
_SWEEPS, _MODELLED_SWEEPS = 140, 8  # of annealing, without and with a dot-overlap model
_HOT, _COOL = 0.012, 0.004  # the first and last temperatures, over a dot's own cost
_BLURS = {1.0: 1, 1.5: 2, 2.5: 22}  # near, middle and far viewing: sigma in pixels, and weight
_SPARSE_MARGIN = 4  # times the coverage below which a lone dot adds more error than it removes


@_memory.explained("dbs")
def dbs(
    coverage: ArrayLike,
    *,
    printer: Printer | None = None,
    seed: int = 0,
    annealing: int | None = None,
    threads: int = 1,
    progress: Progress | None = None,
) -> Dots:
    """Halftone by toggling and swapping dots until no move lowers the error that the eye sees.

    Parameters
    ----------
    coverage : (height, width) or (height, width, inks) array
        Each ink is searched on its own.
    printer : DotOverlap or ToneCurve, optional
        With a DotOverlap, the error is that of the simulated print.
    seed : int
        For the annealing, and the error diffusion that the search starts from.
    annealing : int, optional
        Passes over the page that also accept some uphill moves, to reach a better minimum. The
        default is 140, or 8 with a DotOverlap, whose passes cost more. 0 is the classic search.
    threads : int
        How many inks to search at once.
    progress : callable, optional
        Called with a rough share done.

    Returns
    -------
    uint8 array
        1 for a dot.

    Examples
    --------
    >>> round(float(dbs(np.full((64, 64), 0.25)).mean()), 2)
    0.25
    """
    array = _arrays.check_coverage(coverage)
    inks = _arrays.with_inks(array).shape[2]
    rhos, curve = split_printer(printer, inks)
    usual = _MODELLED_SWEEPS if rhos[0] else _SWEEPS
    sweeps = _checks.integer("annealing", usual if annealing is None else annealing, 0, 10_000)
    wanted = _arrays.with_inks(curve.correct(array) if curve else _arrays.to_samples(array))
    dots = diffuse(
        wanted, "ostromoukhov", printer=None if curve else printer, seed=seed, edge_noise=True
    )
    groups = _arrays.split(inks, _checks.integer("threads", threads, 1))

    stop = threading.Event()

    def search_group(group: slice) -> None:
        def report(done: float) -> None:
            if stop.is_set():
                raise InterruptedError
            if progress and group is groups[-1]:
                progress(done)

        for ink, ink_progress in _progress.each(report, range(group.start, group.stop)):
            rng = np.random.default_rng([seed, ink])
            dots[..., ink] = _search(
                wanted[..., ink], dots[..., ink], rhos[ink], sweeps, rng, ink_progress
            )

    if array.size:
        _threads.run_each(search_group, groups, stop)
    return dots.reshape(array.shape)


class _Tables(NamedTuple):
    """The arrays of ``ht_search``, which printer/search.h describes."""

    correlation: NDArray[np.float32]
    grays: NDArray[np.float32]
    footprints: NDArray[np.float32]
    swaps: NDArray[np.float32]
    own_costs: NDArray[np.float32]


def _search(
    wanted: NDArray[Any],
    start: Dots,
    rho: float | None,
    sweeps: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Dots:
    """One ink's dots."""
    tables = _tables(rho)
    search = native.Search(_cell_states(wanted, start, rho), *tables)
    height, width = wanted.shape
    tiles_a_band = max(1, _PIXELS_A_BAND // native.SEARCH_TILE // width)
    tops = range(0, height, tiles_a_band * native.SEARCH_TILE)
    for top, _ in _progress.each(_progress.part(progress, 0, 0.1), tops):
        search.add_error(_band_error(wanted, start, rho, top, tops.step), top)

    temperatures = tables.own_costs.mean() * np.linspace(_HOT, _COOL, sweeps)
    _anneal(search, tops, temperatures.tolist(), rng, _progress.part(progress, 0.1, 0.9))
    least_gain = _LEAST_GAIN * tables.own_costs[0]
    # The number of sweeps left is unknown, so the share done stands still.
    _descend(search, tops, least_gain, _progress.part(progress, 0.9, 0.9))
    return search.dots()


def _band_error(
    wanted: NDArray[Any], dots: Dots, rho: float | None, top: int, rows: int
) -> NDArray[Any]:
    """The printed coverage less the wanted one, for so many rows from `top`."""
    band = slice(top, top + rows)
    printed: NDArray[Any] = dots[band]
    if rho:  # a dot spills into the rows beside it
        above = min(top, 1)
        with_margins = DotOverlap(rho).simulate(dots[top - above : band.stop + 1])
        printed = with_margins[above : above + rows]
    error: NDArray[Any] = printed - _arrays.to_fractions(wanted[band])
    return error


def _anneal(
    search: native.Search,
    tops: range,
    temperatures: list[float],
    rng: np.random.Generator,
    progress: Progress,
) -> None:
    """A sweep at each temperature, in which the Metropolis rule also accepts some uphill moves."""
    starts = range(0, len(temperatures), _SWEEPS_A_RUN)
    for start, run_progress in _progress.each(progress, starts):
        heats = [
            temperature * rng.standard_exponential(native.HEAT_SIZE, np.float32)
            for temperature in temperatures[start : start + _SWEEPS_A_RUN]
        ]
        for top, _ in _progress.each(run_progress, tops):
            for heat in heats:
                search.wake(top, tops.step)
                search.sweep(top, tops.step, heat, quick=True)


def _descend(search: native.Search, tops: range, least_gain: float, progress: Progress) -> None:
    """The classic search: sweep until no move gains anything."""
    search.wake(0, tops.stop)
    heat = np.full(native.HEAT_SIZE, -least_gain, np.float32)
    moves = 1
    while moves:
        bands = _progress.each(progress, tops)
        moves = sum(search.sweep(top, tops.step, heat, quick=False) for top, _ in bands)


def _cell_states(wanted: NDArray[Any], start: Dots, rho: float | None) -> Dots:
    """The starting dots, with flags on the cells whose moves are limited."""
    tables, solid = _tables(rho), np.iinfo(wanted.dtype).max
    # In very pale tones the eye model prefers no dots at all. So there they may only be swapped,
    # which keeps their number. The same holds for holes, unless the dots around them overlap.
    lone_dot_cost, lone_dot_area = tables.own_costs[0], tables.grays[0].sum()
    sparse = _SPARSE_MARGIN * lone_dot_cost / lone_dot_area * solid
    swaps_only = wanted < sparse
    if not rho:
        swaps_only |= wanted > solid - sparse
    is_fixed = (wanted == 0) | (wanted == solid)
    states: Dots = start | swaps_only * np.uint8(native.NO_TOGGLE)
    states |= is_fixed * np.uint8(native.LOCKED)
    return states


def _eye_correlation() -> Floats:
    """c_pp: the weighted autocorrelations of the blurs, scaled to sum to 1."""
    offsets = np.arange(native.SEARCH_SIDE) - native.SEARCH_MIDDLE
    squared = offsets[:, None] ** 2 + offsets**2
    correlation = sum(
        weight / sigma**2 * eye.blur_autocorrelation(squared, sigma, reach=native.SEARCH_MIDDLE - 1)
        for sigma, weight in _BLURS.items()
    )
    scaled: Floats = correlation / np.sum(correlation)
    return scaled


@lru_cache(maxsize=16)
def _tables(rho: float | None) -> _Tables:
    correlation = _eye_correlation()
    # With a model, a dot's grays depend on its neighbours. Without one, a lone dot stands for all.
    codes = np.flatnonzero(np.arange(512) & geometry.CENTRE) if rho else [geometry.CENTRE]
    grays = geometry.dot_grays(rho)[codes]
    shifted = np.array([np.roll(correlation, offset, (0, 1)) for offset in geometry.OFFSETS])
    footprints = np.tensordot(grays.reshape(-1, 9), shifted, 1)
    near = slice(native.SEARCH_MIDDLE - 1, native.SEARCH_MIDDLE + 2)
    own_costs = (grays * footprints[:, near, near]).sum(axis=(1, 2)) / 2
    swaps = correlation - shifted[-4:]  # with the neighbours that come later in reading order
    padded_grays = np.pad(grays, ((0, 0), (0, 0), (0, 1)))  # rows of four, for vectors
    tables = correlation, padded_grays, footprints, swaps, own_costs
    return _Tables(*(np.ascontiguousarray(table, np.float32) for table in tables))
