"""Choosing a dot pattern for each pixel: Lee, Park and Yun, section 2.2."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _arrays, _checks, _memory, _progress
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c._native.printer import Selector
from halftone_c.metrics import eye
from halftone_c.patterns import tables
from halftone_c.patterns.database import PatternDatabase, kept_database
from halftone_c.printer.models import USUAL_RHO, DotOverlap, Printer, split_printer

DEFAULT_CELL = (4, 4)
DEFAULT_PRINTER = DotOverlap(USUAL_RHO)
_CELLS_A_CALL = 1 << 18  # Ctrl-C is heard between calls


@_memory.explained("dot-patterns")
def dot_patterns(
    coverage: ArrayLike,
    *,
    cell: int | tuple[int, int] = DEFAULT_CELL,
    printer: Printer | None = DEFAULT_PRINTER,
    dpi: float | tuple[float, float] = 600,
    distance: float = 20,
    seed: int = 0,
    selection: str = "csf",
    carry: bool = True,
    database: PatternDatabase | Sequence[PatternDatabase] | None = None,
    progress: Progress | None = None,
) -> Dots:
    """Turn each pixel into a cell of dots that prints its tone and suits its neighbours.

    Parameters
    ----------
    coverage : (height, width) or (height, width, inks) array
        The coverage wanted on paper.
    cell : int or (height, width)
        2 to 8 a side.
    printer : DotOverlap, ToneCurve or None
        None is a printer of square dots.
    dpi, distance : float or (x, y); float
        The printer's resolution, and the viewing distance in inches.
    seed : int
    selection : {"csf", "random"}
        By the contrast sensitivity function, or at random among patterns of the right tone.
    carry : bool
        Diffuse each cell's tone error to the next cells. False is the paper's own method.
    database : PatternDatabase, or one for each ink, optional
        In place of the default one for this cell and printer, which it must match.
    progress : callable, optional
        Called with the share done.

    Returns
    -------
    uint8 array
        1 for a dot; `cell` times the size of the coverage.

    References
    ----------
    Lee, Park and Yun, "Modified Blue-Noise Masking Based on Hardware Characteristics".

    Examples
    --------
    >>> dot_patterns(np.full((10, 20), 0.5), cell=(3, 2)).shape
    (30, 40)
    """
    array = _arrays.check_coverage(coverage)
    height, width, inks = _arrays.with_inks(array).shape
    cell = _checks.size(cell, 2, 8, "cell")
    rhos, curve = split_printer(printer, inks)
    across, down = (eye.samples_per_degree(each, distance) for each in _checks.dpi(dpi))
    random = _checks.choice("selection", selection, ("csf", "random")) == "random"
    carry = _checks.flag("carry", carry)
    seeds = np.random.SeedSequence(_checks.seed(seed)).generate_state(inks).tolist()
    databases = _databases(database, cell, rhos)
    wanted = _arrays.with_inks(curve.correct(array) if curve else _arrays.to_samples(array))
    dots = np.empty((height * cell[0], width * cell[1], inks), np.uint8)
    progress = progress or _progress.silent
    for ink, ink_progress in _progress.each(progress, range(inks if array.size else 0)):
        prepared = tables.prepare(databases[ink], (across, down))
        selector = Selector(wanted.shape, cell, prepared, seeds[ink], random, carry)
        step = max(1, _CELLS_A_CALL // width)
        for top, _ in _progress.each(ink_progress, range(0, height, step)):
            rows = wanted[top : top + step, :, ink]
            if rows.dtype == np.uint8:
                rows = rows * np.uint16(257)  # to the 16-bit scale
            selector.select(np.ascontiguousarray(rows, np.uint16))
        dots[..., ink] = selector.dots
    return dots[..., 0] if array.ndim == 2 else dots


def _databases(
    given: PatternDatabase | Sequence[PatternDatabase] | None,
    cell: tuple[int, int],
    rhos: list[float | None],
) -> Sequence[PatternDatabase]:
    if given is None:
        return [kept_database(cell, rho) for rho in rhos]
    databases = given if isinstance(given, list | tuple) else [given] * len(rhos)
    checked = [each for each in databases if isinstance(each, PatternDatabase)]
    found = [(each.cell, each.rho) for each in checked]
    needed = [(cell, rho) for rho in rhos]
    if found != needed or len(checked) != len(databases):
        raise ValueError(
            f"each ink needs a PatternDatabase of (cell, rho) {needed}, got {found or given}"
        )
    return checked
