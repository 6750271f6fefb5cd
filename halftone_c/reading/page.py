"""A picture on its way in: what its header says, and then its rows in bands."""

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks, _threads
from halftone_c._arrays import Collector, Samples, in_bands
from halftone_c._wording import advice, option
from halftone_c._workers import ALONE, Workers
from halftone_c.reading.orientation import Orientation

MAX_PIXELS = 4_000_000_000
_METRIC_ROUNDING = 0.02  # dpi; whole dots per metre are up to 0.0127 off
Space: TypeAlias = Literal["gray", "rgb", "cmyk"]
Dpi: TypeAlias = tuple[float, float]
Rgb: TypeAlias = tuple[int, int, int]
_Band = TypeVar("_Band")
CHANNELS: dict[Space, int] = {"gray": 1, "rgb": 3, "cmyk": 4}


class Encoding(NamedTuple):
    """How samples differ from sRGB, as a file says without a profile. None is sRGB's own."""

    gamma: float | None = None
    """The exponent that encodes linear light as a sample, such as 1 / 2.2."""
    chromaticities: tuple[float, ...] | None = None
    """The x and y of white, red, green and blue."""


class Spot(NamedTuple):
    """An ink that a CMYK picture has beyond those four, as far as its file describes it."""

    name: str | None
    color: Rgb | None
    """In sRGB."""


class Picture(NamedTuple):
    """An upright picture's facts. Gray and RGB samples are light; CMYK samples are ink."""

    width: int
    height: int
    space: Space
    dpi: Dpi | None = None
    icc: bytes | None = None
    encoding: Encoding = Encoding()
    spots: tuple[Spot, ...] = ()

    def turned(self, turn: Orientation) -> "Picture":
        """The same picture in another orientation."""
        if not turn.swaps:
            return self
        dpi = self.dpi and (self.dpi[1], self.dpi[0])
        return self._replace(width=self.height, height=self.width, dpi=dpi)


class Needs(NamedTuple):
    """What the job asks of a decoder. It must turn the picture, and may use the rest."""

    turn: Orientation = Orientation()
    reduction: float = 1
    """The picture may come up to this many times smaller each way."""
    luma: bool = False
    """RGB may come as its luma."""
    overlap: bool = False
    """Decode on another thread."""
    size: tuple[int, int] | None = None
    """The (width, height) on the page. A drawing is best rendered at just that."""
    resample: str = "auto"
    """How edges are to print. It decides how a drawing is rendered, and if a JPEG is reduced."""
    spots: bool = False
    """The bands must carry the picture's spot inks, after C, M, Y and K. 0 is no ink."""
    workers: Workers = ALONE
    """For a decoder that can share out its work."""


Rows: TypeAlias = tuple[Picture, Generator[Samples]]
"""The picture as decoded, and its bands: (rows, width, channels) over the type's full range. A
further channel, after any spot inks that were asked for, is straight alpha."""


class Page(NamedTuple):
    """A picture that can be read once."""

    picture: Picture
    read: Callable[[Needs], Rows]
    remarks: Sequence[str] = ()
    """What the file holds that will not be printed as it asks. Reading the rows may add more."""
    loses_inks: bool = False
    """Whether the file names amounts of coloured inks, and the picture has only their RGB."""
    loses_black_tints: bool = False
    """Whether it names tints of black ink, and the picture has them only as grays."""
    most_ahead: int = 0
    """How many later pages may be opened before this one is read, each on a thread of its own. It
    is 0 for the last, since asking for another closes the file."""


def page_of_array(
    pixels: NDArray[Any],
    stored: Picture,
    to_samples: Callable[[NDArray[Any]], Samples],
    upright: Orientation = Orientation(),  # noqa: B008
) -> Page:
    """A page whose (height, width, channels) are all in memory. They convert a band at a time."""

    def read(needs: Needs) -> Rows:
        turn = upright.then(needs.turn)
        return stored.turned(turn), (to_samples(band) for band in in_bands(turn.view(pixels)))

    return Page(stored.turned(upright), read)


def with_colours(page: Page, icc: bytes | None = None, encoding: Encoding = Encoding()) -> Page:  # noqa: B008
    """The page with a colour space that its decoder does not report."""

    def read(needs: Needs) -> Rows:
        picture, bands = page.read(needs)
        return picture._replace(icc=icc, encoding=encoding), bands

    return page._replace(picture=page.picture._replace(icc=icc, encoding=encoding), read=read)


def overlapped(bands: Generator[_Band], needs: Needs) -> Generator[_Band]:
    """For a decoder that one thread must run: on a thread of its own, if the job asks."""
    return _threads.ahead(bands) if needs.overlap else bands


def page_of_stream(
    stored: Picture,
    decode: Callable[[Needs], Generator[Samples]],
    upright: Orientation = Orientation(),  # noqa: B008
) -> Page:
    """A page that comes from top to bottom. Only turning it holds it in memory."""

    def turned(bands: Generator[Samples], turn: Orientation) -> Generator[Samples]:
        whole = Collector(stored.height)
        with closing(bands):
            for band in bands:
                if not (turn.swaps or turn.flips_down):
                    yield turn.view(band)
                elif (pixels := whole.add(band)) is not None:
                    yield from in_bands(turn.view(pixels))

    def read(needs: Needs) -> Rows:
        turn = upright.then(needs.turn)
        rows = turned(decode(needs), turn) if any(turn) else decode(needs)
        return stored.turned(turn), rows

    return Page(stored.turned(upright), read)


@dataclass(frozen=True)
class ReadOptions:
    """What a reader needs from the user."""

    max_pixels: int = MAX_PIXELS
    input_range: tuple[float, float] | None = None
    channels: str | None = None
    print_dpi: Dpi | None = field(default=None, kw_only=True)
    """The option `dpi`, for drawings, which have no pixels of their own."""
    processes: int = field(default=1, kw_only=True)
    """How many may draw a PDF's pages, with this one. Only the command starts others."""

    def __post_init__(self) -> None:
        _checks.number("max_pixels", self.max_pixels, 1)
        if self.channels is not None:
            _checks.choice("channels", self.channels, ("rgb", "bgr", "cmyk"))
        if self.input_range is not None:
            ends = _checks.pair("input_range", self.input_range, "(black, white)")
            black, white = (_checks.number("input_range", end) for end in ends)
            if black >= white:
                raise ValueError(
                    f"{option('input_range')} must rise from black to white, "
                    f"got {black} and {white}"
                )


def check_size(width: int, height: int, max_pixels: int) -> None:
    """Refuse a size before any memory is set aside for it."""
    if width < 1 or height < 1:
        raise ValueError(f"a picture of {width}x{height} pixels is empty")
    if width * height > max_pixels:
        raise ValueError(
            f"{width}x{height} pixels is over the limit of {max_pixels:.0f}"
            + advice("raise it with {max_pixels}")
        )


def plausible_dpi(x: Any, y: Any) -> Dpi | None:
    """A file's resolution. Metric formats store 600 dpi as 599.9988, which is put right."""
    try:
        values = [float(x), float(y)]
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    if not all(math.isfinite(value) and value > 1 for value in values):  # 1 stands for "none"
        return None
    return _whole_if_near(values[0]), _whole_if_near(values[1])


def _whole_if_near(dpi: float) -> float:
    return float(round(dpi)) if abs(dpi - round(dpi)) < _METRIC_ROUNDING else dpi


def profile_fits(icc: bytes, space: Space) -> bool:
    """Whether an ICC profile's header says that it is for such samples."""
    return icc[16:20].strip() == space.upper().encode()


def full_range(values: NDArray[Any], white: float, options: ReadOptions) -> Samples:
    """Samples from 0 to `white`, or over the user's range, on the 8- or 16-bit scale."""
    black, white = options.input_range or (0, white)
    is_8_or_16_bit = values.dtype.kind == "u" and values.itemsize <= 2
    if is_8_or_16_bit and (black, white) == (0, 256**values.itemsize - 1):
        return values.astype(values.dtype.newbyteorder("="), copy=False)
    low, high = float(values.min()), float(values.max())
    if math.isnan(low):
        raise ValueError("some samples are NaN, which is no tone")
    slack = (white - black) / 200_000  # a third of a 16-bit step, which rounding removes
    if low < black - slack or high > white + slack:
        raise ValueError(
            f"samples run from {low:g} to {high:g}, outside {black:g} to {white:g}"
            + advice("give an {input_range} that holds them")
        )
    scaled = np.subtract(values, black, dtype=np.float64)
    scaled *= 65535 / (white - black)
    samples: NDArray[np.uint16] = np.rint(scaled, out=scaled).astype(np.uint16)
    return samples


def straighten_alpha(samples: Samples) -> Samples:
    """Undo premultiplication by the last channel."""
    full = np.iinfo(samples.dtype).max
    straight = samples.copy()
    divided = samples[..., :-1] * (full / np.maximum(samples[..., -1:], 1))
    straight[..., :-1] = np.minimum(np.rint(divided), full)
    return straight
