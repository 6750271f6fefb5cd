"""What Photoshop's image resources say of a picture's channels beyond its colours.

The layouts are those of Adobe's Photoshop File Formats Specification. All numbers are big-endian.
"""

import colorsys
import struct
from typing import NamedTuple

from halftone_c.reading.page import Rgb

_NAMES, _UNICODE_NAMES = 1006, 1045
_OLD_DISPLAY_INFO, _DISPLAY_INFO = 1007, 1077
_IDENTIFIERS, _ALTERNATE_COLORS = 1053, 1067
_SPOT_KIND = 2  # 0 and 1 are saved selections
_RGB, _HSB, _CMYK, _LAB, _GRAY = 0, 1, 2, 7, 8  # other spaces are books, such as Pantone's


class Channel(NamedTuple):
    """An alpha or spot channel."""

    name: str | None
    color: Rgb | None
    is_spot: bool | None
    """None if the file does not say."""


def extra_channels(resources: bytes) -> list[Channel]:
    """The channels that are described, in their stored order."""
    try:
        blocks = _blocks(resources)
        names = _unicode_names(blocks.get(_UNICODE_NAMES, b"")) or _names(blocks.get(_NAMES, b""))
        displays = _displays(blocks)
        alternates = _alternate_colors(blocks)
    except struct.error as error:
        raise OSError("Photoshop's list of its channels is cut short") from error
    channels = []
    for place in range(max(len(names), len(displays))):
        name = names[place].strip("\0 ") if place < len(names) else ""
        color, is_spot = displays[place] if place < len(displays) else (None, None)
        channels.append(Channel(name or None, color or alternates.get(place), is_spot))
    return channels


def _blocks(resources: bytes) -> dict[int, bytes]:
    """Each has a signature, a number, a name and data. The last two are padded to even sizes."""
    blocks, at = {}, 0
    while resources[at : at + 4].strip(b"\0"):
        number, name_length = struct.unpack_from(">4xHB", resources, at)
        at += 6 + _even(1 + name_length)
        [size] = struct.unpack_from(">I", resources, at)
        [blocks[number]] = struct.unpack_from(f"{size}s", resources, at + 4)
        at += 4 + _even(size)
    return blocks


def _even(size: int) -> int:
    return size + size % 2


def _names(block: bytes) -> list[str]:
    names, at = [], 0
    while at < len(block):
        [name] = struct.unpack_from(f"{block[at]}s", block, at + 1)
        names.append(name.decode("mac-roman"))
        at += 1 + len(name)
    return names


def _unicode_names(block: bytes) -> list[str]:
    names, at = [], 0
    while at + 4 <= len(block):
        [length] = struct.unpack_from(">I", block, at)
        [name] = struct.unpack_from(f"{2 * length}s", block, at + 4)
        names.append(name.decode("utf-16-be", "replace"))
        at += 4 + len(name)
    return names


def _displays(blocks: dict[int, bytes]) -> list[tuple[Rgb | None, bool]]:
    """Each channel's colour, and whether it is a spot ink. Its opacity is passed over."""
    if _DISPLAY_INFO in blocks:
        layout, records = ">10s2xB", blocks[_DISPLAY_INFO][4:]  # after a version
    else:
        layout, records = ">10s2xBx", blocks.get(_OLD_DISPLAY_INFO, b"")
    size = struct.calcsize(layout)
    whole_records = records[: len(records) // size * size]
    return [
        (_srgb(color), kind == _SPOT_KIND)
        for color, kind in struct.iter_unpack(layout, whole_records)
    ]


def _alternate_colors(blocks: dict[int, bytes]) -> dict[int, Rgb | None]:
    """By the channel's place: the stand-ins for colours out of a book."""
    identifiers = [each for [each] in struct.iter_unpack(">I", blocks.get(_IDENTIFIERS, b""))]
    records = blocks.get(_ALTERNATE_COLORS, b"")[4:]  # after a version and a count
    return {
        identifiers.index(identifier): _srgb(color)
        for identifier, color in struct.iter_unpack(">I10s", records)
        if identifier in identifiers
    }


def _srgb(color: bytes) -> Rgb | None:
    """From a colour space and four 16-bit values."""
    space, *values = struct.unpack(">5H", color)
    first, second, third, fourth = (value / 65535 for value in values)
    if space == _RGB:
        light = first, second, third
    elif space == _HSB:
        light = colorsys.hsv_to_rgb(first, second, third)
    elif space == _CMYK:  # 0 is solid ink. The inks are taken as ideal.
        light = first * fourth, second * fourth, third * fourth
    elif space == _GRAY:  # hundredths of a percent of black ink
        light = (max(0, 1 - values[0] / 10_000),) * 3
    elif space == _LAB:
        return _from_lab(*struct.unpack(">2xH2h2x", color))
    else:
        return None
    red, green, blue = (round(255 * part) for part in light)
    return red, green, blue


def _from_lab(lightness: int, a: int, b: int) -> Rgb:
    """From hundredths."""
    from PIL import Image

    from halftone_c.reading.pillow_pixels import lab_to_rgb

    opponents = [max(-128, min(127, round(each / 100))) for each in (a, b)]
    pixel = struct.pack("B2b", min(255, round(lightness * 255 / 10_000)), *opponents)
    red, green, blue = lab_to_rgb(Image.frombytes("LAB", (1, 1), pixel)).tobytes()
    return red, green, blue
