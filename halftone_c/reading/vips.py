"""Pages from a pyvips image, whose pixels libvips computes only as each band is asked for."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from halftone_c._arrays import Samples, band_rows
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import (
    CHANNELS,
    Dpi,
    Page,
    Picture,
    ReadOptions,
    Space,
    check_size,
    full_range,
    overlapped,
    page_of_stream,
    plausible_dpi,
    profile_fits,
)

pyvips: Any = import_module("pyvips")  # optional: whoever has such an image has loaded it
_DTYPES = {
    "uchar": "u1",
    "ushort": "u2",
    "uint": "u4",
    "char": "i1",
    "short": "i2",
    "int": "i4",
    "float": "f4",
    "double": "f8",
}
_WHITES = {"uchar": 255, "ushort": 65535}
# libvips takes any file of float RGB for scRGB, so that name says nothing of range or curve.
_GRAY_OR_RGB = ("b-w", "grey16", "srgb", "rgb", "rgb16", "scrgb", "multiband", "matrix")
_MM_AN_INCH = 25.4
_MADE_UP_DPI = 72  # by libvips, for a PNG or JPEG with no resolution


def read_pages(image: Any, options: ReadOptions) -> Iterator[Page]:
    """libvips holds a file's pages one under another."""
    is_converted = image.coding != "none" or image.interpretation not in (*_GRAY_OR_RGB, "cmyk")
    if is_converted and options.input_range:
        raise ValueError(
            f"input_range does not apply to a pyvips image in {image.interpretation}, "
            "which libvips converts to sRGB"
        )
    with _computing():
        icc = _field(image, "icc-profile-data")
        if is_converted:
            image, icc = image.colourspace("rgb16"), None
    space, height = _space_of(image), image.get_page_height()
    check_size(image.width, height, options.max_pixels)
    if image.format not in (_DTYPES if options.input_range else _WHITES):
        raise TypeError(
            f"a pyvips image must be uchar or ushort, got {image.format}: "
            'give input_range, scale it to 0..255 and cast("uchar"), or if it is linear light '
            'convert it with colourspace("rgb16")'
        )
    if icc and not profile_fits(icc, space):  # libvips keeps it through a change of colour space
        icc = None
    picture = Picture(image.width, height, space, _resolution(image), icc)
    upright = Orientation.from_exif(_field(image, "orientation"))
    for top in range(0, image.height, height):
        decode = partial(overlapped, _bands(image, top, height, options))
        yield page_of_stream(picture, decode, upright)


def _bands(image: Any, top: int, height: int, options: ReadOptions) -> Generator[Samples]:
    with _computing():
        region = pyvips.Region.new(image)
        for rows in band_rows(image.width, height):
            data = region.fetch(0, top + rows.start, image.width, rows.stop - rows.start)
            values = np.frombuffer(data, _DTYPES[image.format])
            white = _WHITES.get(image.format, 1)  # any other format has an input range
            yield full_range(values.reshape(-1, image.width, image.bands), white, options)


@contextmanager
def _computing() -> Iterator[None]:
    try:
        yield
    except pyvips.Error as error:
        cause = " ".join((error.detail or error.message).split())
        if "out of order" in cause:
            cause += ': with access="sequential", an image can be read only once, from the top'
        raise ValueError(f"libvips cannot give the picture ({cause})") from error


def _field(image: Any, name: str) -> Any:
    return image.get(name) if image.get_typeof(name) else None


def _space_of(image: Any) -> Space:
    space: Space = "gray" if image.bands < 3 else "rgb"
    if image.interpretation == "cmyk" and image.bands > 1:  # one plate keeps that name
        space = "cmyk"
    if image.bands - CHANNELS[space] not in (0, 1):
        raise ValueError(
            f"{image.bands} bands of {image.interpretation} are not gray, RGB or CMYK, with or "
            "without alpha: pick some with extract_band(), or for spot inks give the TIFF's path"
        )
    return space


def _resolution(image: Any) -> Dpi | None:
    if image.xres == image.yres == 1:  # pixels a millimetre: libvips's default
        return None
    dpi = plausible_dpi(image.xres * _MM_AN_INCH, image.yres * _MM_AN_INCH)
    makes_one_up = str(_field(image, "vips-loader")).startswith(("png", "jpeg"))
    is_stated = _field(image, "resolution-unit") or dpi != (_MADE_UP_DPI, _MADE_UP_DPI)
    return dpi if is_stated or not makes_one_up else None
