"""A sheet as one picture, or as a plate for each ink or each of a palette's colours."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.inks.ink_set import color_names, distinct
from halftone_c.writing.sheet import Sheet

_LONGEST_LABEL = 60
_TITLES = {"c": "Cyan", "m": "Magenta", "y": "Yellow", "k": "Black"}
_TITLES |= {"lc": "Light Cyan", "lm": "Light Magenta"}


class Plate(NamedTuple):
    """One output of a sheet."""

    name: str
    label: str
    """The name, made fit for a file's."""
    sheet: Sheet
    take: Callable[[Dots, bool], Dots]
    """Its part of one of the sheet's bands, and whether that is to be packed."""
    reads_unpacked: bool = False
    """Whether it needs the sheet's bands unpacked, even to give packed ones."""


def whole(sheet: Sheet, keeps_planes: bool = False) -> list[Plate]:
    """The sheet itself. Inks that a picture cannot hold are simulated, unless it `keeps_planes`."""
    if keeps_planes or not sheet.needs_simulating:
        return [Plate(sheet.inks, sheet.inks, sheet, lambda dots, _packed: dots)]
    from halftone_c.writing.overprint import simulated

    picture, convert = simulated(sheet)
    return [Plate(sheet.inks, sheet.inks, picture, lambda dots, _packed: convert(dots), True)]


def separated(sheet: Sheet) -> list[Plate]:
    """In printing order. A palette's plates are bilevel, and its paper has none."""
    if sheet.palette is not None:
        return _palette_plates(sheet, color_names(sheet.palette.tolist()))
    names = sheet.ink_set.names if sheet.ink_set else list(sheet.inks)
    labels = labels_of(names)
    plates = []
    for ink, letter in enumerate(sheet.inks):
        title = _TITLES[names[ink]] if letter in "cmykl" and names[ink] in _TITLES else names[ink]
        title = "".join(each if each.isprintable() else " " for each in title)
        one_ink = sheet._replace(inks=letter, name=title, ink_set=None)
        plates.append(Plate(names[ink], labels[ink], one_ink, partial(_ink, ink)))
    return plates


def _palette_plates(sheet: Sheet, names: list[str]) -> list[Plate]:
    if len(set(names)) == 1:
        raise ValueError(f"every colour is the paper's, {names[0]}, so there are no plates")
    bilevel = sheet._replace(levels=2, palette=None)
    plates = []
    for name in dict.fromkeys(names):  # a colour that is listed twice gets one plate
        if name != names[sheet.paper]:
            take = partial(_color, [index for index, other in enumerate(names) if other == name])
            plates.append(Plate(name, name, bilevel._replace(name=name), take, True))
    return plates


def labels_of(names: list[str]) -> list[str]:
    """For files: only letters, digits and dashes, so that no name can lead to another folder."""
    plain = (re.sub(r"[^\w-]+", "-", name)[:_LONGEST_LABEL].strip("-") for name in names)
    return distinct(label or "ink" for label in plain)


def _ink(ink: int, dots: Dots, _packed: bool) -> Dots:
    return dots[..., ink : ink + 1]


def _color(indices: list[int], dots: Dots, packed: bool) -> Dots:
    inked: Dots = np.logical_or.reduce([dots == index for index in indices]).view(np.uint8)
    return np.packbits(inked, axis=1) if packed else inked
