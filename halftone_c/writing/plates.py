"""A sheet taken apart into a plate for each ink, or for each of a palette's colours."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.writing.sheet import Sheet

_INK_NAMES = {"c": "Cyan", "m": "Magenta", "y": "Yellow", "k": "Black"}


class Plate(NamedTuple):
    """One output of a sheet."""

    label: str
    """For its file's name."""
    sheet: Sheet
    take: Callable[[Dots, bool], Dots]
    """Its part of one of the sheet's bands, and whether that is to be packed. A palette's bands
    are always read unpacked."""


def whole(sheet: Sheet) -> list[Plate]:
    """The sheet itself."""
    return [Plate(sheet.inks, sheet, lambda dots, _packed: dots)]


def separated(sheet: Sheet) -> list[Plate]:
    """A palette's plates are bilevel, and its paper has none."""
    if sheet.palette is None:
        return [
            Plate(letter, sheet._replace(inks=letter, name=_INK_NAMES[letter]), partial(_ink, ink))
            for ink, letter in enumerate(sheet.inks)
        ]
    names = _color_names(sheet.palette.tolist())
    if len(set(names)) == 1:
        raise ValueError(f"every colour is the paper's, {names[0]}, so there are no plates")
    bilevel = sheet._replace(levels=2, palette=None)
    plates = []
    for name in dict.fromkeys(names):  # a colour that is listed twice gets one plate
        if name != names[sheet.paper]:
            indices = [index for index, other in enumerate(names) if other == name]
            plates.append(Plate(name, bilevel._replace(name=name), partial(_color, indices)))
    return plates


def _color_names(colors: list[list[int]]) -> list[str]:
    """CSS's name where there is one, else the hex code."""
    from PIL import ImageColor

    preferred_last = sorted(ImageColor.colormap, key=_is_preferred)
    known = {ImageColor.getrgb(name)[:3]: name for name in preferred_last}
    return [
        known.get((red, green, blue), f"{red:02x}{green:02x}{blue:02x}")
        for red, green, blue in colors
    ]


def _is_preferred(name: str) -> bool:
    """Of two names for one colour: cyan, magenta and gray, not aqua, fuchsia and grey."""
    return name in ("cyan", "magenta") or name.endswith("gray")


def _ink(ink: int, dots: Dots, _packed: bool) -> Dots:
    return dots[..., ink : ink + 1]


def _color(indices: list[int], dots: Dots, packed: bool) -> Dots:
    inked: Dots = np.logical_or.reduce([dots == index for index in indices]).view(np.uint8)
    return np.packbits(inked, axis=1) if packed else inked
