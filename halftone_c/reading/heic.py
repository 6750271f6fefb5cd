"""HEIC, as phones save it, by the optional pi-heif."""

import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from halftone_c import _checks
from halftone_c._arrays import Samples, with_inks
from halftone_c.reading import pillow
from halftone_c.reading.page import (
    Encoding,
    Page,
    Picture,
    ReadOptions,
    check_size,
    full_range,
    page_of_array,
    straighten_alpha,
)

_PRIMARIES = {  # by their numbers in ITU-T H.273
    9: (0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046),
    12: (0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06),
}
_HIGH_DYNAMIC_RANGE = (16, 18)


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each picture, upright. Thumbnails and depth maps are left out."""
    pi_heif = _checks.extra("pi_heif", "heic", "reading HEIC")
    file.seek(0)
    data = file.read()
    with pillow.decoding("HEIC"):
        _check_item_names(data)
        images = list(pi_heif.open_heif(data, convert_hdr_to_8bit=False))
    for image in images:
        check_size(image.size[0], image.size[1], options.max_pixels)
        with pillow.decoding("HEIC"):
            page = _page(image, options)
        yield page


def _check_item_names(data: bytes) -> None:
    """pi-heif crashes on an item whose type is not UTF-8."""
    for box in re.finditer(rb"(?s)\0\0(..)infe([\0-\3])", data):
        names = box.start() + (18 if box[2] == b"\3" else 16)
        try:
            data[names : box.start() + int.from_bytes(box[1], "big")].decode()
        except UnicodeDecodeError:
            raise OSError("an item's name is not text") from None


def _page(image: Any, options: ReadOptions) -> Page:
    icc, colours = image.info.get("icc_profile"), image.info.get("nclx_profile") or {}
    if not icc and colours.get("transfer_characteristics") in _HIGH_DYNAMIC_RANGE:
        raise ValueError("it has a high dynamic range: export it as an ordinary picture")
    try:
        pixels = with_inks(np.asarray(image))[:, : image.size[0]]
    except ValueError as error:
        raise OSError(error) from error
    # Deep samples are shifted up, not stretched.
    bits = image.info.get("bit_depth", 8) if pixels.itemsize == 2 else 8
    white = (2**bits - 1) << (8 * pixels.itemsize - bits)

    def convert(band: Samples) -> Samples:
        samples = full_range(np.minimum(band, white), white, options)
        return straighten_alpha(samples) if image.premultiplied_alpha else samples

    height, width, channels = pixels.shape
    encoding = Encoding(None, None if icc else _PRIMARIES.get(colours.get("color_primaries", 1)))
    picture = Picture(width, height, "rgb" if channels > 2 else "gray", None, icc, encoding)
    return page_of_array(pixels, picture, convert)
