"""Palettes as users give them: colours, a line of text or a file."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c.reading.page import Needs, ReadOptions
from halftone_c.reading.sources import is_picture, naming, read_pages
from halftone_c.storage.atomic import StrPath
from halftone_c.storage.text import read_lines

Colors: TypeAlias = StrPath | Sequence[str | Sequence[int]] | NDArray[Any]
Color: TypeAlias = Sequence[int]
MOST = 256
_ACT_SIZES = (3 * MOST, 3 * MOST + 4)
_HEX = re.compile(r"(?:#|0x)?([0-9a-f]{6})", re.IGNORECASE)
_TRIPLE = re.compile(r"(\d{1,3})[\s,;]+(\d{1,3})[\s,;]+(\d{1,3})(?:[\s,;]+[^\d\s,;].*)?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|[A-Z]+[!?])(?=$|[,;\t])")
_HEADINGS = {"red": "r", "green": "g", "blue": "b", "alpha": "a", "colour": "color", "rgb": "hex"}


def parse_colors(colors: Colors, least: int = 2) -> NDArray[np.uint8]:
    """(count, 3) sRGB from names, hex codes or triples; from "black,white,#c00"; or a file."""
    if isinstance(colors, os.PathLike) or (isinstance(colors, str) and _is_path(colors)):
        with naming(colors):
            return parse_colors(_read_file(colors), least)
    if hasattr(colors, "getpalette"):  # a Pillow image, as its own quantize takes
        if not (flat := colors.getpalette()):
            raise ValueError("an image given as a palette must have mode P")
        colors = np.reshape(flat, (-1, 3))
    # A comma within brackets belongs to a colour such as rgb(200, 0, 0).
    items = re.split(r",(?![^(]*\))", colors) if isinstance(colors, str) else list(colors)
    triples = [_color(item) for item in items]
    if not least <= len(triples) <= MOST:
        raise ValueError(f"expected {least} to {MOST} colours, got {len(triples)}")
    return np.array(triples, np.uint8)


def _is_path(text: str) -> bool:
    return os.path.isfile(text) or ("," not in text and ("." in text or os.sep in text))


def _read_file(path: StrPath) -> list[Color]:
    with open(path, "rb") as file:
        start = file.read(max(_ACT_SIZES) + 1)
    if len(start) in _ACT_SIZES and os.fspath(path).lower().endswith(".act"):
        return _adobe_table(start)
    if start[:4] == b"ASEF" or start[8:12] == b"PAL ":
        raise ValueError("this kind of palette is not read: export it as .gpl, .act or a PNG")
    if is_picture(start):
        return _swatches(path)
    lines = [line.strip() for line in read_lines(path)]
    # A spreadsheet quotes and pads even a first line that is no row.
    first = next((line.strip('",;\t ').lower() for line in lines if line), "")
    kind = _gimp if first.startswith("gimp palette") else _jasc if first == "jasc-pal" else _listed
    colors = []
    for number, item in kind(lines):
        try:
            colors.append(_color(item))
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    return colors


def _adobe_table(data: bytes) -> list[Color]:
    """256 colours; then perhaps how many count, and which is transparent."""
    colors = [tuple(data[at : at + 3]) for at in range(0, 3 * MOST, 3)]
    if ending := data[3 * MOST :]:
        count, clear = int.from_bytes(ending[:2]) or MOST, int.from_bytes(ending[2:])
        return [each for index, each in enumerate(colors[:count]) if index != clear]
    # With no count, a short palette is padded with one colour, which is its own only once.
    padding = colors[-1]
    while colors and colors[-1] == padding:
        colors.pop()
    return list(colors if padding in colors else [*colors, padding])


def _swatches(path: StrPath) -> list[Color]:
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
            opaque = pixels[pixels[:, channels:].all(axis=1), :channels] >> 8 * (band.itemsize - 1)
            codes = opaque @ ([65536, 256, 1] if channels == 3 else [0x010101])
            for code in codes[np.sort(np.unique(codes, return_index=True)[1])][: MOST + 1]:
                found[tuple(int(code).to_bytes(3))] = None
            if len(found) > MOST:
                raise ValueError(
                    f"it has over {MOST} colours: a picture of swatches needs flat ones, "
                    "with no smoothed edges, saved as PNG"
                )
    return list(found)


def _numbers(text: str, count: int) -> Any:
    """The first so many fields as integers; or else the text, for the complaint."""
    fields = re.split(r"[\s,;]+", text.replace('"', "").strip())[:count]
    return (
        [int(field) for field in fields]
        if len(fields) == count and all(map(str.isdecimal, fields))
        else text
    )


def _gimp(lines: list[str]) -> Iterator[tuple[int, Any]]:
    """Three numbers and any name. Aseprite adds a column of alpha."""
    columns = 3
    for number, line in enumerate(lines, 1):
        text = line.strip('",;\t ')
        if re.match(r"channels:\s*rgba", text, re.IGNORECASE):
            columns = 4
        elif not re.match(r"$|#|gimp palette|(name|columns|channels):", text, re.IGNORECASE):
            values = _numbers(text, columns)
            if isinstance(values, str) or values[3:] != [0]:
                yield number, values if isinstance(values, str) else values[:3]


def _jasc(lines: list[str]) -> Iterator[tuple[int, Any]]:
    """After its name come a version and the count."""
    rows = [
        (number, text) for number, line in enumerate(lines, 1) if (text := line.strip('",;\t '))
    ]
    if len(rows) < 3 or not rows[2][1].isdecimal() or int(rows[2][1]) != len(rows) - 3:
        raise ValueError(
            f"its third line must give the count of colours, which is {max(len(rows) - 3, 0)}"
        )
    for number, text in rows[3:]:
        yield number, _numbers(text, 3)


def _listed(lines: list[str]) -> Iterator[tuple[int, Any]]:
    """A colour a line, as Paint.NET, a list of hex codes or a spreadsheet has them."""
    import csv

    headings: list[str] = []
    for number, line in enumerate(lines, 1):
        if error_cell := _SPREADSHEET_ERROR.match(line):  # it would pass for a comment
            raise ValueError(
                f"line {number}: {error_cell[0]} is a spreadsheet's error: mend that cell"
            )
        if re.match(
            r"$|sep=.$|;(?![\s;]*\d+;\d+;\d+[;\s]*$)|//|#(?![0-9a-f]{3}([0-9a-f]{3})?\b)",
            line,
            re.IGNORECASE,
        ):
            continue
        if not headings and (triple := _TRIPLE.fullmatch(line.replace('"', "").strip(",;\t "))):
            yield number, [int(part) for part in triple.groups()]
            continue
        unquoted = re.sub(r'"[^"]*"|\([^)]*\)', "", line)
        delimiter = next((mark for mark in "\t;," if mark in unquoted), "\t")
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
        except csv.Error as error:
            raise ValueError(f"line {number}: {error}") from None
        names = [_HEADINGS.get(cell.lower(), cell.lower()) for cell in cells]
        if not headings and ({"r", "g", "b"} <= {*names} or {"hex", "color", "name"} & {*names}):
            headings = names
        elif any(cells) and not re.match(
            r'(name|columns):|"?r(ed)?\W+g(reen)?\W+b(lue)?\b', line, re.IGNORECASE
        ):
            try:
                item = _row_color(cells, headings)
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
            if item is not None:
                yield number, item


def _row_color(cells: list[str], headings: list[str]) -> Any:
    """None if it is transparent."""
    named = dict(zip(headings, cells, strict=False))
    if named.get("a") == "0":
        return None
    if {"r", "g", "b"} <= named.keys():
        return _numbers(" ".join(named[letter] or "?" for letter in "rgb"), 3)
    if "hex" in named:  # a spreadsheet takes 000000 for the number 0
        return named["hex"].zfill(6) if named["hex"].isdecimal() else named["hex"]
    filled = [cell for cell in cells if cell]
    if re.fullmatch("[0-9a-f]{8}", filled[0], re.IGNORECASE):  # Paint.NET's, with alpha first
        return None if filled[0].startswith("00") else filled[0][2:]
    runs = re.findall(r"(?<!\S)\d{1,3}(?: \d{1,3})+(?!\S)", " ".join(" ".join(filled).split()))
    if runs and runs[0].count(" ") == 2:
        return _numbers(runs[0], 3)
    if runs and runs[0].count(" ") > 2:
        raise ValueError(
            f"which of {runs[0]} are the colour? Add a row of headings with R, G and B"
        )
    codes = [cell for cell in filled if _HEX.fullmatch(cell) or cell.startswith(("#", "rgb("))]
    return codes[0] if codes else " ".join(filled)


def _color(item: Any) -> Color:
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
