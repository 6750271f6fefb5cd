"""Direct binary search: the slowest method, and the one with the least visible error."""

import threading
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _progress, _threads
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c._native import printer as native
from halftone_c.diffusion.diffuser import diffuse
from halftone_c.metrics import eye
from halftone_c.printer import geometry
from halftone_c.printer.models import DotOverlap, Printer, split_printer

_PIXELS_A_BAND = 1 << 18
_SWEEPS_A_RUN = 4
_HOT, _COOL = 0.012, 0.004  # temperatures, over a dot's own cost
_BLURS = {1.0: 1, 1.5: 2, 2.5: 22}  # near, middle and far viewing: sigma in pixels, and weight
_LEAST_GAIN = 1e-3  # of a lone dot's cost; far above rounding, so that the search must end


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
    usual = 8 if rhos[0] else 140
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
            dots[..., ink] = _search(
                wanted[..., ink],
                dots[..., ink],
                rhos[ink],
                sweeps,
                np.random.default_rng([seed, ink]),
                ink_progress,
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
    tables = _tables(rho)
    search = native.Search(_cell_states(wanted, start, rho), *tables)
    band = native.SEARCH_TILE * max(1, _PIXELS_A_BAND // native.SEARCH_TILE // wanted.shape[1])
    tops = range(0, len(wanted), band)
    for top, _ in _progress.each(_progress.part(progress, 0, 0.1), tops):
        first = max(top - 1, 0)  # a dot spills into the rows beside it
        rows = start[first : top + band + 1]
        printed = (DotOverlap(rho).simulate(rows) if rho else rows)[top - first :][:band]
        search.add_error(printed - _arrays.to_fractions(wanted[top : top + band]), top)

    # A band takes several sweeps running, while it is in the cache.
    temperatures = (tables.own_costs.mean() * np.linspace(_HOT, _COOL, sweeps)).tolist()
    runs = [temperatures[n : n + _SWEEPS_A_RUN] for n in range(0, sweeps, _SWEEPS_A_RUN)]
    for run, report in _progress.each(_progress.part(progress, 0.1, 0.9), runs):
        heats = [each * rng.standard_exponential(native.HEAT_SIZE, np.float32) for each in run]
        for top, _ in _progress.each(report, tops):
            for heat in heats:
                search.wake(top, band)
                search.sweep(top, band, heat, quick=True)

    search.wake(0, len(wanted))
    downhill = np.full(native.HEAT_SIZE, -_LEAST_GAIN * tables.own_costs[0], np.float32)
    finishing = _progress.part(progress, 0.9, 0.9)
    while sum(
        search.sweep(top, band, downhill, quick=False) for top, _ in _progress.each(finishing, tops)
    ):
        pass
    return search.dots()


def _cell_states(wanted: NDArray[Any], start: Dots, rho: float | None) -> Dots:
    tables, solid = _tables(rho), np.iinfo(wanted.dtype).max
    # Where dots are this sparse the eye model would rather have none, and pale tones would be lost.
    sparse = 4 * tables.own_costs[0] / tables.grays[0].sum() * solid
    keeps_its_count = (wanted < sparse) | (wanted > (solid if rho else solid - sparse))
    is_fixed = (wanted == 0) | (wanted == solid)
    states: Dots = (
        start | keeps_its_count * np.uint8(native.NO_TOGGLE) | is_fixed * np.uint8(native.LOCKED)
    )
    return states


@lru_cache(maxsize=16)
def _tables(rho: float | None) -> _Tables:
    middle = native.SEARCH_MIDDLE
    offsets = np.arange(native.SEARCH_SIDE) - middle
    squared = offsets[:, None] ** 2 + offsets**2
    correlation = sum(
        weight / sigma**2 * eye.blur_autocorrelation(squared, sigma, reach=middle - 1)
        for sigma, weight in _BLURS.items()
    )
    correlation = correlation / np.sum(correlation)
    codes = np.flatnonzero(np.arange(512) & geometry.CENTRE) if rho else [geometry.CENTRE]
    grays = geometry.dot_grays(rho)[codes]
    shifted = np.array([np.roll(correlation, (n // 3 - 1, n % 3 - 1), (0, 1)) for n in range(9)])
    footprints = np.tensordot(grays.reshape(-1, 9), shifted, 1)
    near = slice(middle - 1, middle + 2)
    own_costs = (grays * footprints[:, near, near]).sum(axis=(1, 2)) / 2
    swaps = correlation - shifted[5:]
    tables = correlation, np.pad(grays, ((0, 0), (0, 0), (0, 1))), footprints, swaps, own_costs
    return _Tables(*(np.ascontiguousarray(table, np.float32) for table in tables))
