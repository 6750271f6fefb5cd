"""BMP. Pillow reads most, but drops a plain 32-bit file's alpha and knows few bit masks."""

import struct
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Samples
from halftone_c.reading import pillow
from halftone_c.reading.page import (
    Page,
    Picture,
    ReadOptions,
    check_size,
    full_range,
    page_of_array,
    plausible_dpi,
    with_colours,
)

_HEADER = struct.Struct("<10xIIii2xHI4xii8x4I")
_FILE_HEADER_SIZE, _VERSION_5_SIZE = 14, 124
# Of BITMAPV5HEADER: its size, the kind of colour space, and the profile's offset and size.
_VERSION_5_HEADER = struct.Struct("<14xI52x4s52xII")
_EMBEDDED, _LINKED = b"MBED"[::-1], b"LINK"[::-1]
_ICC_SPACE = slice(16, 20)  # of a profile's header
_PLAIN, _MASKED, _MASKED_WITH_ALPHA = 0, 3, 6
_WINDOWS_HEADERS = (40, 52, 56, 108, 124)
_USUAL_16_BITS = ([0xF800, 0x7E0, 0x1F, 0], [0x7C00, 0x3E0, 0x1F, 0])


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Its one page."""
    for page in _untagged_pages(file, options):
        yield _with_profile(page, file)


def _with_profile(page: Page, file: IO[bytes]) -> Page:
    file.seek(0)
    header = file.read(_VERSION_5_HEADER.size).ljust(_VERSION_5_HEADER.size, b"\0")
    header_size, kind, offset, size = _VERSION_5_HEADER.unpack(header)
    if header_size != _VERSION_5_SIZE or kind not in (_EMBEDDED, _LINKED):
        return page
    if kind == _LINKED:
        return page._replace(remarks=("its ICC profile is in another file, so sRGB is assumed",))
    file.seek(_FILE_HEADER_SIZE + offset)
    icc = file.read()[:size]
    if len(icc) < size:
        raise ValueError("the BMP file is truncated, in its ICC profile")
    if icc[_ICC_SPACE] != b"RGB " and (icc[_ICC_SPACE], page.picture.space) != (b"GRAY", "gray"):
        return page._replace(remarks=("its ICC profile is not for RGB, so sRGB is assumed",))
    return with_colours(page, icc=icc)


def _untagged_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    file.seek(0)
    fields = _HEADER.unpack(file.read(_HEADER.size).ljust(_HEADER.size, b"\0"))
    start, header_size, width, height, bits, coding, across, down, *masks = fields
    if coding == _PLAIN:
        masks = [0xFF0000, 0xFF00, 0xFF, 0xFF000000] if bits == 32 else _USUAL_16_BITS[1]
    elif header_size < 56 and coding != _MASKED_WITH_ALPHA:
        masks[3] = 0
    is_masked = header_size in _WINDOWS_HEADERS and coding in (_PLAIN, _MASKED, _MASKED_WITH_ALPHA)
    if not is_masked or bits not in (16, 32) or (bits == 16 and masks in _USUAL_16_BITS):
        yield from pillow.read_pages("Bmp", file, options)
        return

    check_size(width, abs(height), options.max_pixels)
    row_bytes = -(-width * bits // 32) * 4
    file.seek(start)
    data = file.read()
    if len(data) < row_bytes * abs(height):
        raise ValueError("the BMP file is truncated")
    if any(mask >> bits for mask in masks):
        raise ValueError("the BMP file is damaged: a colour's mask is wider than its pixels")
    words = np.frombuffer(data, f"<u{bits // 8}", row_bytes * abs(height) * 8 // bits)
    pixels = words.reshape(abs(height), -1, 1)[:: 1 if height < 0 else -1, :width]
    # The plain header does not say if the fourth byte is alpha. Writers without any leave it zero.
    if not masks[3] or (coding == _PLAIN and pixels.max() < 2**24):
        masks = masks[:3]
    picture = Picture(width, abs(height), "rgb", plausible_dpi(across * 0.0254, down * 0.0254))
    yield page_of_array(pixels, picture, lambda band: _channels(band, masks, options))


def _channels(band: NDArray[Any], masks: list[int], options: ReadOptions) -> Samples:
    if all(mask in (0xFF, 0xFF00, 0xFF0000, 0xFF000000) for mask in masks):
        places = [mask.bit_length() // 8 - 1 for mask in masks]
        return full_range(np.ascontiguousarray(band).view(np.uint8)[..., places], 255, options)
    return full_range(np.dstack([(band & mask) / max(mask, 1) for mask in masks]), 1, options)
