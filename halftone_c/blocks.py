"""Halftoning on several machines: Dask arrays, and pages as tasks. It needs the extra "dask"."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks, thresholding
from halftone_c._arrays import Dots
from halftone_c._levels import LevelsLike
from halftone_c.diffusion import diffuser
from halftone_c.masks.mask import Mask


def threshold(
    coverage: Any, mask: Mask | str, *, origin: tuple[int, int] = (0, 0), levels: LevelsLike = 2
) -> Any:
    """A lazy Dask array with the bits that `halftone_c.threshold` gives for the whole.

    Examples
    --------
    >>> import dask.array as da
    >>> int(threshold(da.full((64, 64), 0.25, chunks=20), "bayer").sum().compute())
    1024
    """
    dask = _dask()
    array = dask.array.asarray(coverage)
    # A trial on one pixel finds bad arguments now, and not later on a worker.
    one_pixel = [1 if axis < 2 else side for axis, side in enumerate(array.shape)]
    thresholding.threshold(np.zeros(one_pixel, array.dtype), mask, origin=origin, levels=levels)
    if array.ndim == 3:
        array = array.rechunk({2: -1})  # an ink's shift depends on its number
    shared = dask.delayed(mask)  # sent to each worker once, not with every block
    return array.map_blocks(
        _threshold_block,
        shared,
        tuple(origin),
        np.asarray(levels).tolist(),
        dtype=np.uint8,
        meta=np.empty((0,) * array.ndim, np.uint8),
    )


def diffuse_pages(
    pages: Iterable[Any], kernel: Any = "floyd-steinberg", **options: Any
) -> list[Any]:
    """A delayed `halftone_c.diffuse` for each page: an array, a Dask array or a delayed one.

    Error runs down the whole of a page, so a page is the unit of work.
    """
    _checks.unused("diffuse_pages", out=options.get("out"))
    task = _dask().delayed(diffuser.diffuse, pure=True)
    return [task(page, kernel, **options) for page in pages]


def _threshold_block(
    block: NDArray[Any],
    mask: Mask | str,
    origin: tuple[int, int],
    levels: LevelsLike,
    block_info: Any = None,
) -> Dots:
    (top, _), (left, _) = block_info[0]["array-location"][:2]
    return thresholding.threshold(
        block, mask, origin=(origin[0] + top, origin[1] + left), levels=levels
    )


def _dask() -> Any:
    try:
        import dask.array
    except ImportError as error:
        raise ImportError('this needs Dask: install halftone-c with the extra "dask"') from error
    return dask
