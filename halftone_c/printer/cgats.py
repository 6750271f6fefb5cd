"""A wedge from a CGATS file. Of a whole chart, only paper and the patches of one ink are used."""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from halftone_c.printer import reflectance
from halftone_c.printer.reflectance import Patches, Row, number

_DENSITIES = {"c": "D_RED", "m": "D_GREEN", "y": "D_BLUE", "k": "D_VIS"}
_SPECTRAL = re.compile(r"(?:SPECTRAL_?(?:NM)?|SPEC|NM|R)_?([3-8]\d\d)(?:NM)?")
_RGB = ("RGB_R", "RGB_G", "RGB_B")
_Ramps: TypeAlias = dict[str, list[tuple[float, Row]]]  # by ink: each patch's coverage and row


def read_patches(lines: list[str], quantity: str | None) -> Patches:
    """Each ink's patches."""
    fields = [field.upper() for _, cells in _section(lines, "DATA_FORMAT") for field in cells]
    rows = _section(lines, "DATA")
    for line, cells in rows:
        if len(cells) != len(fields):
            raise ValueError(f"line {line} has {len(cells)} values for {len(fields)} fields")
    patches: Patches = {}
    for ink, ramp in _ramps(fields, rows).items():
        measure = _measure(fields, ink, quantity)
        patches[ink] = [(coverage, measure(row)) for coverage, row in ramp]
    return patches


def _section(lines: list[str], name: str) -> list[Row]:
    marks = [(line.split() or [""])[0] for line in lines]
    if f"BEGIN_{name}" not in marks or f"END_{name}" not in marks:
        raise ValueError(
            f"the CGATS file is truncated or damaged: it needs BEGIN_{name} and END_{name}"
        )
    numbers = range(marks.index(f"BEGIN_{name}") + 1, marks.index(f"END_{name}"))
    rows = [(n + 1, re.findall(r'"[^"]*"|#.*|\S+', lines[n])) for n in numbers]
    rows = [(n, [cell.strip('"') for cell in cells if cell[0] != "#"]) for n, cells in rows]
    return [row for row in rows if row[1]]


def _ramps(fields: list[str], rows: list[Row]) -> _Ramps:
    names = (re.fullmatch(r"(?:CMYK?_|GRAY_|K_)?([CMYK])", field) for field in fields)
    columns = {name[1].lower(): n for n, name in enumerate(names) if name}
    if columns:
        amounts = [[number(row, column) for column in columns.values()] for row in rows]
        return _inks_alone(list(columns), amounts, rows)
    if not set(_RGB) <= set(fields):
        raise ValueError(
            "no field gives the ink: expected CMYK_C to CMYK_K, RGB_R to RGB_B, or GRAY_K"
        )

    # To a driver that takes RGB, each ink is a channel's distance from white.
    values = [[number(row, fields.index(name)) for name in _RGB] for row in rows]
    white = max((max(rgb) for rgb in values), default=0)
    amounts = [[white - value for value in rgb] for rgb in values]
    colours = _inks_alone(list("cmy"), amounts, rows)
    steps = [{coverage for coverage, _ in ramp} for ramp in colours.values()]
    grays = [(cmy[0], row) for cmy, row in zip(amounts, rows, strict=True) if len(set(cmy)) == 1]
    has_colour_wedges = len(steps) == 3 and all(len(each) > 2 for each in steps)
    return colours if has_colour_wedges or len({step for step, _ in grays}) < 3 else {"k": grays}


def _inks_alone(inks: list[str], amounts: list[list[float]], rows: list[Row]) -> _Ramps:
    ramps = {
        ink: [
            (patch[place], row)
            for patch, row in zip(amounts, rows, strict=True)
            if not any(patch[:place] + patch[place + 1 :])
        ]
        for place, ink in enumerate(inks)
    }
    return {ink: ramp for ink, ramp in ramps.items() if any(coverage for coverage, _ in ramp)}


def _measure(fields: list[str], ink: str, quantity: str | None) -> Callable[[Row], float]:
    """By the first of density, XYZ, spectrum and CIELAB that the file has."""
    tristimulus = "XYZ_" + "XYZ"[reflectance.AXES[ink]]

    def by(kind: str, *names: str) -> Callable[[Row], float] | None:
        if quantity not in (None, kind) or names[0] not in fields:
            return None
        columns = [fields.index(name) for name in names if name in fields]
        return partial(reflectance.from_quantity, columns=columns, quantity=kind, ink=ink)

    def by_spectrum() -> Callable[[Row], float] | None:
        found = sorted(
            (int(match[1]), n)
            for n, name in enumerate(fields)
            if (match := _SPECTRAL.fullmatch(name))
        )
        if not found or quantity not in (None, "reflectance"):
            return None
        if len(found) < 10 or found[0][0] > 420 or found[-1][0] < 680:
            raise ValueError("its spectra must run from 420 to 680 nm, in ten steps or more")
        return partial(reflectance.from_spectrum, wavelengths={n: nm for nm, n in found}, ink=ink)

    measure = (
        by("density", _DENSITIES[ink])
        or by("reflectance", tristimulus)
        or by_spectrum()
        or by("lightness", "LAB_L", "LAB_A", "LAB_B")
    )
    if measure is None:
        raise ValueError(
            f"no field gives the {quantity or 'measure'} of ink {ink}: expected {_DENSITIES[ink]}, "
            f"{tristimulus}, SPECTRAL_NM400 and so on, or LAB_L to LAB_B"
        )
    return measure
