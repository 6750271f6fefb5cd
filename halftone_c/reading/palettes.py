"""Palettes as users give them: colours, a line of text or a file."""

import os
import re
from collections.abc import Sequence
from contextlib import closing
from typing import Any, TypeAlias, TypeGuard, cast

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import rgb_codes
from halftone_c.reading.page import Needs, ReadOptions
from halftone_c.reading.sources import is_picture, naming, read_pages
from halftone_c.storage.atomic import StrPath
from halftone_c.storage.text import read_lines

Colors: TypeAlias = StrPath | Sequence[str | Sequence[int]] | NDArray[Any]
Color: TypeAlias = Sequence[int]
Swatch: TypeAlias = tuple[str | None, Color]
"""A colour, after its name if it has one."""
MOST = 256
_ACT_SIZES = (3 * MOST, 3 * MOST + 4)  # of an Adobe colour table, without and with its count
_HEX = re.compile(r"(?:#|0x)?([0-9a-f]{6})", re.IGNORECASE)


def parse_colors(colors: Colors, least: int = 2) -> NDArray[np.uint8]:
    """(count, 3) sRGB from names, hex codes or triples; from "black,white,#c00"; or a file."""
    if is_file(colors):
        with naming(colors):
            return parse_colors([color for _, color in read_file(colors)], least)
    if hasattr(colors, "getpalette"):  # a Pillow image, as its own quantize takes
        if not (flat := colors.getpalette()):
            raise ValueError("an image given as a palette must have mode P")
        colors = np.reshape(flat, (-1, 3))
    table = _as_table(colors)
    if table is not None and least <= len(table) <= MOST:
        return table
    items: list[Any] = split(colors) if isinstance(colors, str) else list(cast(Any, colors))
    if len(items) <= MOST:  # a long list is refused without being read
        items = [parse_color(item) for item in items]
    if not least <= len(items) <= MOST:
        raise ValueError(f"expected {least} to {MOST} colours, got {len(items)}")
    return np.array(items, np.uint8)


def _as_table(colors: object) -> NDArray[np.uint8] | None:
    """Triples of bytes, all checked at once. Anything else is left to be read one by one."""
    if not isinstance(colors, list | tuple | np.ndarray):
        return None
    try:
        table = np.asarray(colors)
    except ValueError:  # names among the triples
        return None
    is_triples = table.ndim == 2 and table.shape[1] == 3 and table.size and table.dtype.kind in "iu"
    return table.astype(np.uint8) if is_triples and 0 <= table.min() <= table.max() <= 255 else None


def split(text: str) -> list[str]:
    """A comma within brackets belongs to a colour such as rgb(200, 0, 0)."""
    return re.split(r",(?![^(]*\))", text)


def is_file(colors: object) -> TypeGuard[StrPath]:
    """Whether it names a file, and does not list colours."""
    if not isinstance(colors, str):
        return isinstance(colors, os.PathLike)
    return os.path.isfile(colors) or ("," not in colors and ("." in colors or os.sep in colors))


def read_file(path: StrPath) -> list[Swatch]:
    """The colours of a palette's file."""
    with open(path, "rb") as file:
        start = file.read(max(_ACT_SIZES) + 1)
    if len(start) in _ACT_SIZES and os.fspath(path).lower().endswith(".act"):
        return [(None, color) for color in _adobe_table(start)]
    if start[:4] == b"ASEF" or start[8:12] == b"PAL ":  # Adobe Swatch Exchange; a RIFF palette
        raise ValueError("this kind of palette is not read: export it as .gpl, .act or a PNG")
    if is_picture(start):
        return [(None, color) for color in _picture_colors(path)]
    return _text_colors(read_lines(path))


def _text_colors(lines: list[str]) -> list[Swatch]:
    from halftone_c.reading import palette_text

    swatches: list[Swatch] = []
    for number, entry, name in palette_text.entries(lines):
        if len(swatches) == MOST:
            raise ValueError(f"line {number}: a palette holds at most {MOST} colours")
        try:
            swatches.append((name or None, parse_color(entry)))
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    highest = max((max(color) for _, color in swatches), default=0)
    if highest == 1 and any(re.search(r"\b1[.,]0", line) for line in lines):
        raise ValueError("its values seem to run from 0 to 1: multiply them by 255")
    return swatches


def _adobe_table(data: bytes) -> list[Color]:
    """256 colours; then perhaps how many count, and which is transparent."""
    colors = [tuple(data[at : at + 3]) for at in range(0, 3 * MOST, 3)]
    if ending := data[3 * MOST :]:
        count = int.from_bytes(ending[:2]) or MOST
        transparent = int.from_bytes(ending[2:])
        return [each for index, each in enumerate(colors[:count]) if index != transparent]
    # With no count, a short palette is padded by repeating a colour. That counts once.
    padding = colors[-1]
    while colors and colors[-1] == padding:
        colors.pop()
    return list(colors if padding in colors else [*colors, padding])


def _picture_colors(path: StrPath) -> list[Color]:
    """The opaque colours, in the order in which they first appear."""
    found: dict[Color, None] = {}
    with closing(read_pages(path, ReadOptions())) as pages:
        page = next(pages)
        picture, bands = page.read(Needs())
        if picture.space == "cmyk":
            raise ValueError("a picture of swatches must be RGB or gray, not CMYK")
        channels = 3 if picture.space == "rgb" else 1
        for band in bands:
            pixels = band.reshape(-1, band.shape[2])
            is_opaque = pixels[:, channels:].all(axis=1)
            codes = rgb_codes(pixels[is_opaque, :channels])
            _, first_places = np.unique(codes, return_index=True)
            for code in codes[np.sort(first_places)][: MOST + 1]:
                found[tuple(int(code).to_bytes(3))] = None
            if len(found) > MOST:
                raise ValueError(
                    f"it has over {MOST} colours: a picture of swatches needs flat ones, "
                    "with no smoothed edges, saved as PNG"
                )
    return list(found)


def parse_color(item: Any) -> Color:
    """From a name, a hex code or three integers."""
    value = item
    if isinstance(item, str):
        from PIL import ImageColor

        code = _HEX.fullmatch(item.strip())
        try:
            value = ImageColor.getrgb(f"#{code[1]}" if code else item.strip())
        except ValueError:
            value = ()
    array = np.asarray(value)
    if array.shape != (3,) or array.dtype.kind not in "iu" or array.min() < 0 or array.max() > 255:
        raise ValueError(
            f"{item!r} is not a colour: use a name, #rrggbb, or three integers from 0 to 255"
        )
    return [int(part) for part in array]
