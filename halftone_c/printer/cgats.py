"""A wedge from a CGATS file. Of a whole chart, only paper and the patches of one ink are used."""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from halftone_c.printer import reflectance
from halftone_c.printer.reflectance import Patches, Row, number

_DENSITIES = {"c": "D_RED", "m": "D_GREEN", "y": "D_BLUE", "k": "D_VIS"}
_SPECTRAL = re.compile(r"(?:SPECTRAL_?(?:NM)?|SPEC|NM|R)_?([3-8]\d\d)(?:NM)?")
_INK_FIELD = re.compile(r"(?:CMYK?_|GRAY_|K_)?([CMYK])")
_TOKEN = re.compile(r'"[^"]*"|#.*|\S+')  # a quoted string, a comment, or a word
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
    """The rows between BEGIN_name and END_name, without quotes, comments or blank lines."""
    marks = [(line.split() or [""])[0] for line in lines]
    if f"BEGIN_{name}" not in marks or f"END_{name}" not in marks:
        raise ValueError(
            f"the CGATS file is truncated or damaged: it needs BEGIN_{name} and END_{name}"
        )
    rows = []
    for index in range(marks.index(f"BEGIN_{name}") + 1, marks.index(f"END_{name}")):
        tokens = _TOKEN.findall(lines[index])
        cells = [token.strip('"') for token in tokens if not token.startswith("#")]
        if cells:
            rows.append((index + 1, cells))
    return rows


def _ramps(fields: list[str], rows: list[Row]) -> _Ramps:
    matches = (_INK_FIELD.fullmatch(field) for field in fields)
    columns = {match[1].lower(): n for n, match in enumerate(matches) if match}
    if columns:
        amounts = [[number(row, column) for column in columns.values()] for row in rows]
        return _inks_alone(list(columns), amounts, rows)
    if not set(_RGB) <= set(fields):
        raise ValueError(
            "no field gives the ink: expected CMYK_C to CMYK_K, RGB_R to RGB_B, or GRAY_K"
        )
    return _rgb_ramps(fields, rows)


def _rgb_ramps(fields: list[str], rows: list[Row]) -> _Ramps:
    """For a driver that takes RGB, where each ink is a channel's distance from white.

    They are those of C, M and Y, unless those are incomplete and the chart has a gray ramp.
    """
    values = [[number(row, fields.index(name)) for name in _RGB] for row in rows]
    white = max((max(rgb) for rgb in values), default=0)
    amounts = [[white - value for value in rgb] for rgb in values]
    colours = _inks_alone(list("cmy"), amounts, rows)
    if len(colours) == 3 and all(map(_has_enough_steps, colours.values())):
        return colours
    grays = [(c, row) for (c, m, y), row in zip(amounts, rows, strict=True) if c == m == y]
    return {"k": grays} if _has_enough_steps(grays) else colours


def _has_enough_steps(ramp: list[tuple[float, Row]]) -> bool:
    """A wedge needs paper, a solid, and a step between them."""
    return len({coverage for coverage, _ in ramp}) >= 3


def _inks_alone(inks: list[str], amounts: list[list[float]], rows: list[Row]) -> _Ramps:
    """Each ink's patches that have no other ink. An ink with only paper is left out."""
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
    """How to get a row's reflectance: from the first of density, XYZ, spectrum and CIELAB given."""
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
        (shortest, _), (longest, _) = found[0], found[-1]
        if len(found) < 10 or shortest > 420 or longest < 680:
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
