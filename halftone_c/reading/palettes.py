"""Palettes as users give them: colours, a line of text or a file."""

import os
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from halftone_c.reading.sources import naming
from halftone_c.storage.atomic import StrPath
from halftone_c.storage.text import read_lines

Colors: TypeAlias = StrPath | Sequence[str | Sequence[int]] | NDArray[Any]
_TRIPLE = re.compile(r"(\d{1,3})[\s,;]+(\d{1,3})[\s,;]+(\d{1,3})(?:\s+\D.*|[,;]+(?:\D.*)?)?")
_REMARK = re.compile(
    r"$|#(\s|$)|GIMP Palette|Name:|Columns:|r(ed)?\W+g(reen)?\W+b(lue)?\b", re.IGNORECASE
)


def parse_colors(colors: Colors, least: int = 2) -> NDArray[np.uint8]:
    """(count, 3) sRGB from names, hex codes or triples; from "black,white,#c00"; or a file."""
    if isinstance(colors, os.PathLike) or (isinstance(colors, str) and _is_path(colors)):
        with naming(colors):
            return parse_colors(_read_colors(colors), least)
    items = colors.split(",") if isinstance(colors, str) else list(colors)
    triples = [_color(item) for item in items]
    if not least <= len(triples) <= 256:
        raise ValueError(f"expected {least} to 256 colours, got {len(triples)}")
    return np.array(triples, np.uint8)


def _is_path(text: str) -> bool:
    return os.path.isfile(text) or ("," not in text and ("." in text or os.sep in text))


def _read_colors(path: StrPath) -> list[Sequence[int]]:
    colors = []
    for number, line in enumerate(read_lines(path), 1):
        text = line.replace('"', "").strip().strip(",;\t ")
        if not _REMARK.match(text):
            match = _TRIPLE.fullmatch(text)
            try:
                colors.append(_color([int(part) for part in match.groups()] if match else text))
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
    return colors


def _color(item: Any) -> Sequence[int]:
    value = item
    if isinstance(item, str):
        text = item.strip()
        try:
            value = ImageColor.getrgb(f"#{text}" if re.fullmatch("[0-9a-fA-F]{6}", text) else text)
        except ValueError:
            value = ()
    array = np.asarray(value)
    if array.shape != (3,) or array.dtype.kind not in "iu" or array.min() < 0 or array.max() > 255:
        raise ValueError(
            f"{item!r} is not a colour: use a name, #rrggbb, or three integers from 0 to 255"
        )
    return [int(part) for part in array]
