"""HEIC, as phones save it, by the optional pillow-heif."""

import importlib
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

import numpy as np

from halftone_c import _checks
from halftone_c._arrays import Samples, with_inks
from halftone_c.reading import colour_codes
from halftone_c.reading.damage import decoding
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

_ITEM_INFO_BOX = re.compile(rb"\0\0(?P<size>..)infe(?P<version>[\0-\3])", re.DOTALL)


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each picture, upright. Thumbnails and depth maps are left out."""
    heif = _decoder()
    file.seek(0)
    data = file.read()
    with decoding("HEIC"):
        _check_item_names(data)
        images = list(heif.open_heif(data, convert_hdr_to_8bit=False))
    for image in images:
        check_size(image.size[0], image.size[1], options.max_pixels)
        with decoding("HEIC"):
            page = _page(image, options)
        yield page


def _decoder() -> Any:
    """pillow-heif, or else pi-heif, which is its discontinued twin without an encoder."""
    try:
        return _checks.extra("pillow_heif", "heic", "reading HEIC")
    except ImportError:
        with suppress(ImportError):
            return importlib.import_module("pi_heif")
        raise


def _check_item_names(data: bytes) -> None:
    """The decoder crashes on an item whose type is not UTF-8."""
    for box in _ITEM_INFO_BOX.finditer(data):
        # The names follow 12 bytes of header, the item's number, and 2 bytes on its protection.
        number_bytes = 4 if box["version"] == b"\3" else 2
        start, end = box.start() + 14 + number_bytes, box.start() + int.from_bytes(box["size"])
        try:
            data[start:end].decode()
        except UnicodeDecodeError:
            raise OSError("an item's name is not text") from None


def _page(image: Any, options: ReadOptions) -> Page:
    icc, codes = image.info.get("icc_profile"), image.info.get("nclx_profile") or {}
    primaries = codes.get("color_primaries", colour_codes.UNSPECIFIED)
    transfer = codes.get("transfer_characteristics", colour_codes.UNSPECIFIED)
    encoding = Encoding() if icc else colour_codes.encoding_of(primaries, transfer)
    try:
        pixels = with_inks(np.asarray(image))[:, : image.size[0]]
    except ValueError as error:
        raise OSError(error) from error
    # The decoder shifts 10- and 12-bit samples up to 16 bits, so white is short of 65535.
    bits = image.info.get("bit_depth", 8) if pixels.itemsize == 2 else 8
    white = (2**bits - 1) << (8 * pixels.itemsize - bits)

    def convert(band: Samples) -> Samples:
        samples = full_range(np.minimum(band, white), white, options)
        return straighten_alpha(samples) if image.premultiplied_alpha else samples

    height, width, channels = pixels.shape
    picture = Picture(width, height, "rgb" if channels > 2 else "gray", None, icc, encoding)
    return page_of_array(pixels, picture, convert)
