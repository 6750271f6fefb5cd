"""`diffuse` for whole images, and `Diffuser` for a page that comes in bands."""

import threading
from typing import Any

from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _threads
from halftone_c._arrays import Dots
from halftone_c._levels import LevelsLike
from halftone_c._native.diffusion import Engine
from halftone_c.diffusion.kernels import Kernel
from halftone_c.diffusion.recipe import Recipe
from halftone_c.printer.models import Printer

MAX_WIDTH = 2**28


def diffuse(
    coverage: ArrayLike,
    kernel: str | Kernel | ArrayLike = "floyd-steinberg",
    *,
    serpentine: bool = True,
    hysteresis: ArrayLike = 0.0,
    interference: ArrayLike = 0.0,
    levels: LevelsLike = 2,
    printer: Printer | None = None,
    seed: int = 0,
    edge_noise: bool | None = None,
    independent_inks: bool = False,
    packed: bool = False,
    out: Dots | None = None,
    threads: int = 1,
) -> Dots:
    """Halftone by error diffusion: round each pixel, and pass its error on to its neighbours.

    Parameters
    ----------
    coverage : (height, width) or (height, width, inks) array
        uint8, uint16, or floats from 0 to 1. 0 is bare paper.
    kernel : str, Kernel or array
        One of `KERNELS`, or your own weights. "fine" gives the best dots. Only it and
        "balanced" keep pale lines.
    serpentine : bool
        Scan every other row from the right, which breaks up diagonal chains of dots.
    hysteresis : float, (inks,) or (inks, inks) array
        From -4 to 4. Dots cluster more as it rises; 1 to 2 suits laser printers.
    interference : float or (inks, inks) array
        Below 0, inks avoid each other, and above 0 they overlap. A number stands for the matrix
        with ones on its diagonal, and that number everywhere else.
    levels : int, or sequence of floats
        Output levels, 2 to 256; or the coverage of each, such as ``[0, 0.15, 0.5, 1]``.
    printer : DotOverlap or ToneCurve, optional
        Make the print, not the dots, match the coverage. A DotOverlap needs two levels.
    seed : int
        For the edge noise and the randomised kernels.
    edge_noise : bool, optional
        Treat the page as cut from a larger one, with noise at the edges: equal inks then differ,
        and pale tones have no blank margin. The default is on for several inks, hysteresis or a
        seed other than 0, and else off, which is the textbook scan. "balanced" needs it only for
        hysteresis, and "fine" never.
    independent_inks : bool
        With "fine" or "balanced", decide each ink alone. By default their dots keep apart in light
        tones. "fine" goes darkest first for CMY and CMYK, and else in the inks' order.
    packed : bool
        Give (height, row_bytes) or (inks, height, row_bytes), most significant bit first.
    out : uint8 array, optional
        Where to write.
    threads : int
        The most threads to use. They share out the inks, unless those are decided together.

    Returns
    -------
    uint8 array
        1 for a dot, or 0 to ``levels - 1``.

    Notes
    -----
    A pixel's dots are ``y = T(S (x + B e + H A y))``. T is the threshold, x the coverage, and e the
    earlier pixels' errors. B holds the kernel's weights, and A those that feed earlier dots back.
    H is `hysteresis`, and S is `interference`.

    References
    ----------
    Lau, Arce and Gallagher, "Digital Color Halftoning with Generalized Error Diffusion and
    Multichannel Green-Noise Masks", 2000, equation 23.

    Examples
    --------
    >>> import numpy as np
    >>> diffuse(np.full((2, 6), 0.5))
    array([[1, 0, 1, 0, 1, 0],
           [0, 1, 0, 1, 0, 1]], dtype=uint8)
    """
    array = _arrays.check_layout(coverage)
    _, width, inks = _arrays.with_inks(array).shape
    diffuser = Diffuser(
        max(width, 1),
        inks,
        kernel,
        serpentine=serpentine,
        hysteresis=hysteresis,
        interference=interference,
        levels=levels,
        printer=printer,
        seed=seed,
        edge_noise=edge_noise,
        independent_inks=independent_inks,
        packed=packed,
        threads=threads,
    )
    with _arrays.explaining_range(array):
        return diffuser._run(array, out)


class Diffuser:
    """Error diffusion that keeps its state, so that a page can come in bands of any height.

    It takes the page's width and number of inks, then the options of `diffuse`, and gives the
    same bits. One thread at a time may use it.

    Examples
    --------
    >>> import numpy as np
    >>> page = np.full((8, 100), 64, np.uint8)
    >>> diffuser = Diffuser(100)
    >>> bands = [diffuser.process(page[:3]), diffuser.process(page[3:])]
    >>> np.array_equal(np.vstack(bands), diffuse(page))
    True
    """

    def __init__(
        self,
        width: int,
        inks: int = 1,
        kernel: str | Kernel | ArrayLike = "floyd-steinberg",
        *,
        serpentine: bool = True,
        hysteresis: ArrayLike = 0.0,
        interference: ArrayLike = 0.0,
        levels: LevelsLike = 2,
        printer: Printer | None = None,
        seed: int = 0,
        edge_noise: bool | None = None,
        independent_inks: bool = False,
        packed: bool = False,
        threads: int = 1,
    ) -> None:
        self._width = _checks.integer("width", width, 1, MAX_WIDTH)
        self._inks = inks = _checks.integer("inks", inks, 1, _arrays.MAX_INKS)
        self._packed = _checks.flag("packed", packed)
        self._busy = threading.Lock()
        recipe = Recipe(
            inks,
            kernel,
            serpentine=serpentine,
            hysteresis=hysteresis,
            interference=interference,
            levels=levels,
            printer=printer,
            seed=seed,
            edge_noise=edge_noise,
            independent_inks=independent_inks,
        )
        self._levels = recipe.levels.number
        threads = _checks.integer("threads", threads, 1)
        self._engines = [
            (group, Engine(recipe.native(group), self._width, self._packed))
            for group in _arrays.split(inks, 1 if recipe.coupled else threads)
        ]

    @property
    def width(self) -> int:
        """Pixels in a row."""
        return self._width

    @property
    def inks(self) -> int:
        """Inks in a pixel."""
        return self._inks

    def process(self, rows: ArrayLike, *, out: Dots | None = None) -> Dots:
        """Halftone the page's next rows: (height, width) or (height, width, inks) coverage."""
        array = _arrays.check_coverage(rows, "rows")
        if _arrays.with_inks(array).shape[1:] != (self._width, self._inks):
            inks = f", {self._inks}" if self._inks > 1 else ""
            raise ValueError(
                f"rows must have shape (height, {self._width}{inks}), got {array.shape}"
            )
        return self._run(array, out)

    def reset(self) -> None:
        """Return to the top of a page."""
        with _threads.alone(self._busy, "Diffuser"):
            for _, engine in self._engines:
                engine.reset()

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("a Diffuser holds a page's state and cannot be pickled: send its options")

    def _run(self, coverage: NDArray[Any], out: Dots | None) -> Dots:
        result, dots = _arrays.prepare_dots(coverage, self._levels, self._packed, out)

        planes = _arrays.with_inks(coverage)

        def diffuse_group(job: tuple[slice, Engine]) -> None:
            group, engine = job
            for rows, samples in _arrays.sample_bands(planes[..., group]):
                engine.process(samples, dots[rows, :, group])

        if coverage.size:
            with _threads.alone(self._busy, "Diffuser"):
                _threads.run_each(diffuse_group, self._engines)
        return result
