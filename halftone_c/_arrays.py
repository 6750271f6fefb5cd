"""Users' arrays as the kernels want them: coverage in, dots out, always with an ink axis."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c._native import core

Dots: TypeAlias = NDArray[np.uint8]
Samples: TypeAlias = NDArray[np.uint8] | NDArray[np.uint16]
MAX_INKS = 16
_BAND_SAMPLES = 1 << 18


def check_coverage(coverage: ArrayLike, name: str = "coverage") -> NDArray[Any]:
    """`coverage` as an array of an accepted shape and type, with floats within 0..1."""
    array = check_layout(coverage, name)
    if array.dtype.kind == "f" and array.size:
        low, high = array.min(), array.max()
        if np.isnan(low):
            raise ValueError(f"{name} holds NaN: floats must be from 0 to 1")
        if low < 0 or high > 1:
            raise ValueError(
                f"{name} runs from {low} to {high}: floats must be from 0 to 1, so scale or clip it"
            )
    return array


@contextmanager
def explaining_range(coverage: NDArray[Any]) -> Iterator[None]:
    """C checks floats as it reads them. If it complains, this finds out what is wrong."""
    try:
        yield
    except ValueError:
        try:
            check_coverage(coverage)
        except ValueError as explained:
            raise explained from None
        raise


def check_layout(coverage: ArrayLike, name: str = "coverage") -> NDArray[Any]:
    """`coverage` as an array of an accepted shape and type. Its values are not checked."""
    if hasattr(coverage, "getbands"):  # a Pillow image, known without loading Pillow
        raise TypeError(
            f"{name} must be an array in which 0 is bare paper, got a picture: use halftone()"
        )
    array = np.asarray(coverage)
    if array.dtype.type not in (np.uint8, np.uint16, np.float32, np.float64):
        raise TypeError(
            f"{name} must be uint8, uint16, float32 or float64, got {array.dtype}: convert it "
            "with astype, so that the type's maximum (1.0 for floats) means solid ink"
        )
    if array.ndim not in (2, 3) or not 1 <= with_inks(array).shape[2] <= MAX_INKS:
        raise ValueError(
            f"{name} must have shape (height, width) or (height, width, inks) with 1 to "
            f"{MAX_INKS} inks, got {array.shape}"
        )
    return array


def check_dots(dots: ArrayLike) -> Dots:
    """`dots` as uint8 of 0 and 1, shaped like coverage."""
    array = np.asarray(dots)
    if array.ndim not in (2, 3):
        raise ValueError(
            f"dots must have shape (height, width) or (height, width, inks), got {array.shape}"
        )
    is_unsigned = array.dtype.kind in "bu"  # for which the maximum is a quicker test
    binary = array.max(initial=0) <= 1 if is_unsigned else np.isin(array, (0, 1)).all()
    if not binary:
        raise ValueError("dots must be 0 or 1: halftone the coverage first, with two levels")
    return array.astype(np.uint8, copy=False)


def with_inks(array: NDArray[Any]) -> NDArray[Any]:
    """A (height, width, inks) view."""
    return array[..., None] if array.ndim == 2 else array


def to_samples(coverage: NDArray[Any]) -> Samples:
    """Checked coverage as native uint8 or uint16. Floats round to 16 bits."""
    if coverage.dtype.kind == "f":
        rounded: NDArray[np.uint16] = np.rint(coverage * 65535.0).astype(np.uint16)
        return rounded
    return coverage if coverage.dtype.isnative else coverage.astype(np.uint16)


def every_overprint(inks: int) -> Dots:
    """(2 ** inks, inks) of 0 and 1. Bit i of a row's index is ink i."""
    choices: Dots = ((np.arange(2**inks)[:, None] >> np.arange(inks)) & 1).astype(np.uint8)
    return choices


def rgb_codes(colors: NDArray[Any]) -> NDArray[np.int64]:
    """0xRRGGBB for (..., 1) gray or (..., 3) RGB samples. Of 16 bits, the high byte counts."""
    high_bytes = colors >> 8 if colors.itemsize == 2 else colors
    weights = [0x10000, 0x100, 1] if colors.shape[-1] == 3 else [0x010101]
    codes: NDArray[np.int64] = high_bytes @ np.array(weights)
    return codes


def to_fractions(coverage: NDArray[Any]) -> NDArray[np.float32]:
    """Checked coverage as float32 from 0 to 1."""
    full = 1 if coverage.dtype.kind == "f" else np.iinfo(coverage.dtype).max
    fractions: NDArray[np.float32] = np.divide(coverage, full, dtype=np.float32)
    return fractions


def sample_bands(coverage: NDArray[Any]) -> Iterator[tuple[slice, NDArray[Any]]]:
    """Slices of rows, and their samples in a type that C reads.

    Doubles and swapped bytes are converted a band at a time. Other arrays come whole.
    """
    is_double = coverage.dtype.type is np.float64
    if coverage.dtype.isnative and not is_double:
        step = max(1, len(coverage))
    else:
        step = band_height(max(1, coverage[:1].size))
    for top in range(0, len(coverage), step):
        rows = slice(top, top + step)
        band = coverage[rows].astype(coverage.dtype.newbyteorder("="), copy=False)
        if is_double:
            doubles = np.ascontiguousarray(band)
            band = np.empty(doubles.shape, np.uint16)
            core.round_doubles(doubles.reshape(-1), band.reshape(-1))
        yield rows, band


def band_height(width: int) -> int:
    """The rows in a band of a page: few enough to stay in the cache."""
    return max(1, _BAND_SAMPLES // width)


def band_rows(width: int, height: int) -> Iterator[slice]:
    """The bands of a page."""
    step = band_height(width)
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def in_bands(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """A whole page, band by band."""
    return (array[rows] for rows in band_rows(array.shape[1], len(array)))


class Collector:
    """Joins bands into a page as they come, without holding each of them twice."""

    def __init__(self, height: int) -> None:
        self._height, self._filled = height, 0

    def add(self, band: NDArray[Any]) -> NDArray[Any] | None:
        """The whole page if this band completes it, after which the next page may begin."""
        if not self._filled:
            self._page = np.empty((self._height, *band.shape[1:]), band.dtype)
        self._page[self._filled : self._filled + len(band)] = band
        self._filled += len(band)
        if self._filled < self._height:
            return None
        page, self._filled = self._page, 0
        del self._page
        return page


def packed_bits(levels: int) -> int:
    """Bits for each pixel of packed output."""
    for bits in (1, 2, 4):
        if levels <= 1 << bits:
            return bits
    return 8


def prepare_dots(
    coverage: NDArray[Any], levels: int, packed: bool, out: Dots | None
) -> tuple[Dots, Dots]:
    """The array to return, and its (height, row bytes, inks) view for the kernel."""
    shape = coverage.shape
    if packed:
        height, width, *inks = shape
        row_bytes = (width * packed_bits(levels) + 7) // 8
        shape = (*inks, height, row_bytes)
    if out is None:
        out = np.empty(shape, np.uint8)
    else:
        _check_out(out, shape, packed, coverage)
    inks_come_first = packed and out.ndim == 3
    view = out.transpose(1, 2, 0) if inks_come_first else with_inks(out)
    return out, view


def _check_out(out: object, shape: tuple[int, ...], packed: bool, coverage: NDArray[Any]) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != np.uint8:
        got = out.dtype if isinstance(out, np.ndarray) else type(out).__name__
        raise TypeError(f"out must be a uint8 array of shape {shape}, got {got}")
    if out.shape != shape:
        raise ValueError(f"out must have shape {shape}, got {out.shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only: pass a writeable array")
    if packed and out.size and shape[-1] > 1 and out.strides[-1] != 1:
        raise ValueError(f"packed out needs contiguous rows, got strides {out.strides}")
    if np.may_share_memory(out, coverage) and np.shares_memory(out, coverage):
        raise ValueError("out overlaps the coverage: pass a separate array")


def split(count: int, parts: int) -> list[slice]:
    """At most `parts` slices of nearly equal length that cover range(count)."""
    parts = min(parts, count)
    return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
