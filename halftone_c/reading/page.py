"""A picture on its way in, and a halftone on its way out. Both come in bands of rows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c._arrays import Dots, Samples

MAX_PIXELS = 4_000_000_000
_BAND_PIXELS = 1 << 19
Space: TypeAlias = Literal["gray", "rgb", "cmyk"]
Dpi: TypeAlias = tuple[float, float]
CHANNELS: dict[Space, int] = {"gray": 1, "rgb": 3, "cmyk": 4}


@dataclass(frozen=True)
class Page:
    """An upright picture. Gray and RGB samples are light; CMYK samples are ink."""

    width: int
    height: int
    space: Space
    bands: Iterator[Samples]
    """(rows, width, channels) over the type's full range; a further channel is straight alpha."""
    dpi: Dpi | None = None
    icc: bytes | None = None


@dataclass(frozen=True)
class Sheet:
    """A halftone."""

    width: int
    height: int
    inks: str
    """A letter for each plane: "k", "cmy" or "cmyk"."""
    levels: int
    bands: Iterator[Dots]
    """(rows, width, planes) of levels, or of indices into the palette."""
    dpi: Dpi | None = None
    palette: NDArray[np.uint8] | None = None

    @property
    def is_gray(self) -> bool:
        """Whether it is the levels of one ink."""
        return len(self.inks) == 1 and self.palette is None


@dataclass(frozen=True)
class ReadOptions:
    """What a reader needs from the user."""

    max_pixels: int = MAX_PIXELS
    input_range: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        _checks.number("max_pixels", self.max_pixels, 1)
        if self.input_range is not None:
            ends = _checks.pair("input_range", self.input_range, "(black, white)")
            black, white = (_checks.number("input_range", end) for end in ends)
            if black >= white:
                raise ValueError(
                    f"input_range must rise from black to white, got {black} and {white}"
                )


def check_size(width: int, height: int, max_pixels: int) -> None:
    """Refuse a size before any memory is set aside for it."""
    if width < 1 or height < 1:
        raise ValueError(f"a picture of {width}x{height} pixels is empty")
    if width * height > max_pixels:
        raise ValueError(
            f"{width}x{height} pixels is over the limit of {max_pixels:.0f}: "
            "raise it with --max-pixels"
        )


def band_rows(width: int, height: int) -> Iterator[slice]:
    """The bands of a page, each small enough to stay in the cache."""
    step = max(1, _BAND_PIXELS // width)
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def in_bands(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """A whole page, band by band."""
    return (array[rows] for rows in band_rows(array.shape[1], len(array)))


def plausible_dpi(x: Any, y: Any) -> Dpi | None:
    """A file's resolution. Metric formats store 600 dpi as 599.9988, which is put right."""
    try:
        values = [float(x), float(y)]
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    if not all(math.isfinite(value) and value > 1 for value in values):  # 1 stands for "none"
        return None
    across, down = (round(value) if abs(value - round(value)) < 0.02 else value for value in values)
    return float(across), float(down)


def full_range(values: NDArray[Any], white: float, options: ReadOptions) -> Samples:
    """Samples from 0 to `white`, or over the user's range, on the 8- or 16-bit scale."""
    black, white = options.input_range or (0, white)
    if values.dtype.kind == "u" and (black, white) == (0, 256**values.itemsize - 1) and white < 1e5:
        return values.astype(values.dtype.newbyteorder("="), copy=False)
    low, high = float(values.min()), float(values.max())
    if math.isnan(low):
        raise ValueError("some samples are NaN, which is no tone")
    slack = (white - black) / 200_000  # less than rounds away
    if low < black - slack or high > white + slack:
        raise ValueError(
            f"samples run from {low:g} to {high:g}, outside {black:g} to {white:g}: "
            "give an --input-range that holds them"
        )
    scaled: NDArray[np.uint16] = np.rint(
        (values.astype(np.float64) - black) * (65535 / (white - black))
    ).astype(np.uint16)
    return scaled


def straighten_alpha(samples: Samples) -> Samples:
    """Undo premultiplication by the last channel."""
    full = np.iinfo(samples.dtype).max
    straight = samples.copy()
    divided = samples[..., :-1] * (full / np.maximum(samples[..., -1:], 1))
    straight[..., :-1] = np.minimum(np.rint(divided), full)
    return straight


def upright(
    pixels: NDArray[Any], dpi: Dpi | None, orientation: object
) -> tuple[NDArray[Any], Dpi | None]:
    """A view of (height, width, channels) with an EXIF orientation applied, and its resolution."""
    if orientation in (5, 6, 7, 8):
        pixels, dpi = pixels.transpose(1, 0, 2), dpi and (dpi[1], dpi[0])
    down = -1 if orientation in (3, 4, 7, 8) else 1
    across = -1 if orientation in (2, 3, 6, 7) else 1
    return pixels[::down, ::across], dpi
