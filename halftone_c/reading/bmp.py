"""BMP. Pillow reads most, but drops a plain 32-bit file's alpha and knows few bit masks."""

import struct
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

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

_HEADER = struct.Struct("<10xIIii2xHI4xii8x4I")  # the fields of _Header
_FILE_HEADER_SIZE, _VERSION_5_SIZE = 14, 124
# Of BITMAPV5HEADER: its size, the kind of colour space, and the profile's offset and size.
_VERSION_5_HEADER = struct.Struct("<14xI52x4s52xII")
_EMBEDDED, _LINKED = b"MBED"[::-1], b"LINK"[::-1]
_ICC_SPACE = slice(16, 20)  # of a profile's header
_PLAIN, _MASKED, _MASKED_WITH_ALPHA = 0, 3, 6  # BI_RGB, BI_BITFIELDS, BI_ALPHABITFIELDS
_WINDOWS_HEADER_SIZES = (40, 52, 56, 108, 124)
_FIRST_SIZE_WITH_ALPHA = 56
_ARGB_8888 = [0xFF0000, 0xFF00, 0xFF, 0xFF000000]  # masks of red, green, blue and alpha
_RGB_565, _RGB_555 = [0xF800, 0x7E0, 0x1F, 0], [0x7C00, 0x3E0, 0x1F, 0]
_METRES_PER_INCH = 0.0254


class _Header(NamedTuple):
    pixels_start: int
    size: int
    width: int
    height: int  # negative if the top row comes first
    bits: int
    coding: int
    dots_per_metre_across: int
    dots_per_metre_down: int
    red_mask: int
    green_mask: int
    blue_mask: int
    alpha_mask: int

    @property
    def masks(self) -> list[int]:
        """Those that apply, for red, green, blue and alpha."""
        if self.coding == _PLAIN:
            return _ARGB_8888 if self.bits == 32 else _RGB_555
        has_alpha = self.size >= _FIRST_SIZE_WITH_ALPHA or self.coding == _MASKED_WITH_ALPHA
        return [self.red_mask, self.green_mask, self.blue_mask, self.alpha_mask if has_alpha else 0]

    @property
    def suits_pillow(self) -> bool:
        is_uncompressed = self.coding in (_PLAIN, _MASKED, _MASKED_WITH_ALPHA)
        if self.size not in _WINDOWS_HEADER_SIZES or not is_uncompressed:
            return True
        return self.masks in (_RGB_565, _RGB_555) if self.bits == 16 else self.bits != 32


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Its one page."""
    header = _Header(*_unpack_start(_HEADER, file))
    if header.suits_pillow:
        page = next(pillow.read_pages("Bmp", file, options))
    else:
        page = _masked_page(file, header, options)
    yield _with_profile(page, file)


def _unpack_start(layout: struct.Struct, file: IO[bytes]) -> tuple[Any, ...]:
    file.seek(0)
    return layout.unpack(file.read(layout.size).ljust(layout.size, b"\0"))


def _with_profile(page: Page, file: IO[bytes]) -> Page:
    header_size, kind, offset, size = _unpack_start(_VERSION_5_HEADER, file)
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


def _masked_page(file: IO[bytes], header: _Header, options: ReadOptions) -> Page:
    width, height, masks = header.width, abs(header.height), header.masks
    check_size(width, height, options.max_pixels)
    pixel_bytes = header.bits // 8
    row_bytes = (width * pixel_bytes + 3) // 4 * 4  # rows are padded to 4 bytes
    file.seek(header.pixels_start)
    data = file.read()
    if len(data) < row_bytes * height:
        raise ValueError("the BMP file is truncated")
    if any(mask >> header.bits for mask in masks):
        raise ValueError("the BMP file is damaged: a colour's mask is wider than its pixels")
    words = np.frombuffer(data, f"<u{pixel_bytes}", row_bytes * height // pixel_bytes)
    pixels = words.reshape(height, -1, 1)[:, :width]
    if header.height > 0:
        pixels = pixels[::-1]
    # The plain header does not say if the fourth byte is alpha. Writers without any leave it zero.
    if not masks[3] or (header.coding == _PLAIN and pixels.max() < 2**24):
        masks = masks[:3]
    dpi = plausible_dpi(
        header.dots_per_metre_across * _METRES_PER_INCH,
        header.dots_per_metre_down * _METRES_PER_INCH,
    )
    picture = Picture(width, height, "rgb", dpi)
    return page_of_array(pixels, picture, lambda band: _channels(band, masks, options))


def _channels(band: NDArray[Any], masks: list[int], options: ReadOptions) -> Samples:
    are_whole_bytes = all(mask in _ARGB_8888 for mask in masks)
    if are_whole_bytes:
        places = [mask.bit_length() // 8 - 1 for mask in masks]
        return full_range(np.ascontiguousarray(band).view(np.uint8)[..., places], 255, options)
    shares = [(band & mask) / max(mask, 1) for mask in masks]
    return full_range(np.dstack(shares), 1, options)
