"""Thresholding against a tiled mask."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _threads
from halftone_c._arrays import Dots, Samples
from halftone_c._levels import Levels, LevelsLike
from halftone_c.masks.mask import Mask
from halftone_c.masks.ready import shipped


def threshold(
    coverage: ArrayLike,
    mask: Mask | str,
    *,
    origin: tuple[int, int] = (0, 0),
    levels: LevelsLike = 2,
    packed: bool = False,
    out: Dots | None = None,
    threads: int = 1,
) -> Dots:
    """Halftone with a mask: a tile of thresholds that is repeated over the page.

    A pixel gets a dot where ``(rank + 0.5) / cells < coverage``, for its cell's rank in the mask.

    Parameters
    ----------
    coverage : (height, width) or (height, width, inks) array
        uint8, uint16, or floats from 0 to 1, which round to 16 bits. 0 is bare paper.
    mask : Mask or str
        A mask, or the name of a shipped one. It has a plane for each ink, or one plane that
        is shifted for each ink.
    origin : (row, column)
        Where the array's first pixel lies on the page, so that bands and tiles join up.
    levels : int, or sequence of floats
        Output levels, 2 to 256; or the coverage of each, such as ``[0, 0.15, 0.5, 1]``. The mask
        chooses between the two nearest.
    packed : bool
        Give (height, row_bytes) or (inks, height, row_bytes), most significant bit first.
    out : uint8 array, optional
        Where to write.
    threads : int
        How many bands to work on at once.

    Returns
    -------
    uint8 array
        1 for a dot, or 0 to ``levels - 1``.

    Examples
    --------
    >>> import numpy as np, halftone_c as ht
    >>> ht.threshold(np.full((2, 4), 0.5), ht.masks.bayer(2))
    array([[1, 0, 1, 0],
           [0, 1, 0, 1]], dtype=uint8)
    """
    array = _arrays.check_layout(coverage)
    planes = _arrays.with_inks(array)
    inks = planes.shape[2]
    if isinstance(mask, str):
        mask = shipped(mask, inks)
    elif not isinstance(mask, Mask):
        raise TypeError(
            f"mask must be a Mask or a shipped mask's name, got {type(mask).__name__}: "
            "use Mask(ranks) or Mask.load(path)"
        )
    row, column = mask._phase(origin)
    steps, packed = Levels.parse(levels), _checks.flag("packed", packed)
    bands = _arrays.split(len(planes), _checks.integer("threads", threads, 1))
    curves = None
    if steps.number > 2 and mask._has_tone_curve:  # it acts across the levels, not between two
        mask, each_plane = mask._without_tone_curve()
        curves = np.array(each_plane)
    screen = mask._screen(inks, steps, packed)
    result, dots = _arrays.prepare_dots(array, steps.number, packed, out)

    def screen_band(band: slice) -> None:
        for rows, samples in _arrays.sample_bands(planes[band]):
            if curves is not None:
                samples = _through(curves, samples)
            screen.block(samples, dots[band][rows], row + band.start + rows.start, column)

    if array.size:
        with _arrays.explaining_range(array):
            _threads.run_each(screen_band, bands)
    return result


def _through(curves: Samples, coverage: NDArray[Any]) -> Samples:
    """Applies (1 or inks, 65536) curves."""
    samples = _arrays.to_samples(_arrays.check_coverage(coverage))
    tables = curves[:, ::257] if samples.dtype == np.uint8 else curves
    corrected: Samples = tables[np.arange(len(tables)), samples]
    return corrected
