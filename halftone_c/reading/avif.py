"""AVIF. Pillow decodes it, but passes over its crop and its colour codes, which are read here."""

import struct
from collections.abc import Iterator
from fractions import Fraction
from typing import IO, TypeAlias

from halftone_c.reading import colour_codes, pillow
from halftone_c.reading.damage import decoding
from halftone_c.reading.page import Page, ReadOptions, check_size, with_colours

_Box: TypeAlias = tuple[bytes, memoryview]
"""The type and content of a box of the ISO base media file format."""
_VERSION_AND_FLAGS = 4  # bytes, at the start of some boxes


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each frame, cropped and upright."""
    image = pillow.identify(file)
    if image is None:
        raise ValueError("the AVIF file is damaged, or this Pillow has no decoder for it")
    with decoding("AVIF"):
        check_size(*image.size, options.max_pixels)
        file.seek(0)
        properties = _primary_properties(memoryview(file.read()))
        crop = _crop(properties, *image.size)
        has_profile = bool(image.info.get("icc_profile"))
        encoding = None if has_profile else colour_codes.encoding_of(*_colour_codes(properties))
    for frame in range(getattr(image, "n_frames", 1)):
        with decoding("AVIF"):
            image.seek(frame)
            page = pillow.from_image(image.crop(crop) if crop else image, options)
        yield page if encoding is None else with_colours(page, encoding=encoding)


def _boxes(data: memoryview) -> Iterator[_Box]:
    while len(data) >= 8:
        size, kind = struct.unpack_from(">I4s", data)
        start = 8
        if size == 1:  # a size of 64 bits follows
            size, start = struct.unpack_from(">Q", data, 8)[0], 16
        elif size == 0:  # it runs to the end
            size = len(data)
        if size < start:
            return
        yield kind, data[start:size]
        data = data[size:]


def _primary_properties(data: memoryview) -> list[_Box]:
    """Those of the main picture, and not of its alpha, thumbnail or gain map."""
    top = dict(_boxes(data))
    if b"meta" not in top:  # an animation need not have one
        return []
    meta = dict(_boxes(top[b"meta"][_VERSION_AND_FLAGS:]))
    if b"pitm" not in meta:
        return []
    primary = int.from_bytes(meta[b"pitm"][_VERSION_AND_FLAGS:])
    parts = list(_boxes(meta[b"iprp"]))
    properties = list(_boxes(dict(parts)[b"ipco"]))
    return [
        properties[number - 1]
        for kind, content in parts
        if kind == b"ipma"
        for item, number in _associations(content)
        if item == primary and number
    ]


def _associations(ipma: memoryview) -> Iterator[tuple[int, int]]:
    """Each item with the number of each of its properties, counted from 1."""
    version, flags, items = struct.unpack_from(">B2xBI", ipma)
    entry = struct.Struct(">IB" if version else ">HB")
    # The top bit of a number only says whether the property is essential.
    number_format, number_mask = ("H", 0x7FFF) if flags & 1 else ("B", 0x7F)
    position = 8
    for _ in range(items):
        item, count = entry.unpack_from(ipma, position)
        numbers = struct.Struct(f">{count}{number_format}")
        for number in numbers.unpack_from(ipma, position + entry.size):
            yield item, number & number_mask
        position += entry.size + numbers.size


def _colour_codes(properties: list[_Box]) -> tuple[int, int]:
    """The primaries and the transfer function."""
    for kind, content in properties:
        if kind == b"colr" and bytes(content[:4]) == b"nclx":
            primaries, transfer = struct.unpack_from(">HH", content, 4)
            return primaries, transfer
    return colour_codes.UNSPECIFIED, colour_codes.UNSPECIFIED


def _crop(properties: list[_Box], width: int, height: int) -> tuple[int, int, int, int] | None:
    """The clean aperture, as (left, top, right, bottom) before any turn."""
    aperture = dict(properties).get(b"clap")
    if aperture is None:
        return None
    kept_width, kept_height, right_of_centre, below_centre = (
        Fraction(*pair) for pair in struct.iter_unpack(">iI", aperture[:32])
    )
    left = int((width - kept_width) / 2 + right_of_centre)
    top = int((height - kept_height) / 2 + below_centre)
    right, bottom = left + round(kept_width), top + round(kept_height)
    if not (0 <= left < right <= width and 0 <= top < bottom <= height):
        raise OSError("its crop lies outside the picture")
    return left, top, right, bottom
