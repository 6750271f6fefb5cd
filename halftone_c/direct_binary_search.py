"""Direct binary search: the slowest method, and the one with the least visible error.

The method is Analoui and Allebach's, with simulated annealing before its downhill sweeps. The
package `searching` has its parts.
"""

from numpy.typing import ArrayLike

from halftone_c import _arrays, _memory, _progress, color
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c._levels import LevelsLike
from halftone_c.printer.models import Printer
from halftone_c.searching.inks import search_inks


@_memory.explained("dbs")
def dbs(
    coverage: ArrayLike,
    *,
    levels: LevelsLike = 2,
    printer: Printer | None = None,
    ink_colors: ArrayLike | None = None,
    independent_inks: bool = False,
    seed: int = 0,
    annealing: int | None = None,
    threads: int = 1,
    progress: Progress | None = None,
) -> Dots:
    """Halftone with "fine", then move its dots while that lowers the error that the eye sees.

    Parameters
    ----------
    coverage : (height, width) or (height, width, inks) array
        Inks whose colours are known are searched together, for the light that they leave.
    levels : int, or sequence of floats
        Output levels, 2 to 256; or the coverage of each, such as ``[0, 0.15, 0.5, 1]``.
    printer : DotOverlap or ToneCurve, optional
        With a DotOverlap, which needs two levels, the error is that of the simulated print.
    ink_colors : (inks, 3) array, optional
        Each solid ink on white paper, in sRGB from 0 to 1. The default is ideal CMY or CMYK for
        three or four inks. Other numbers of inks are searched one by one without it.
    independent_inks : bool
        Search each ink alone. The print is noisier, but each plate is smoother, which suits a press
        whose plates are out of register by a pixel or more.
    seed : int
        For the annealing, and the error diffusion that the search starts from.
    annealing : int, optional
        Passes that also accept some uphill moves, to reach a better minimum. The default is 6.
        With 0 the search only goes downhill.
    threads : int
        How many parts of the page to search at once. The dots are the same.
    progress : callable, optional
        Called with a rough share done.

    Returns
    -------
    uint8 array
        1 for a dot, or 0 to ``levels - 1``.

    Examples
    --------
    >>> import numpy as np
    >>> round(float(dbs(np.full((64, 64), 0.25)).mean()), 2)
    0.25
    """
    array = _arrays.check_coverage(coverage)
    inks = _arrays.with_inks(array).shape[2]
    return search_inks(
        array,
        levels=levels,
        printer=printer,
        transmittances=None if ink_colors is None else color.ink_colors(inks, ink_colors),
        independent_inks=independent_inks,
        seed=seed,
        annealing=annealing,
        threads=threads,
        progress=progress or _progress.silent,
    )
