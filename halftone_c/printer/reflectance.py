"""From an instrument's readings to reflectance, in the band where one ink absorbs."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from halftone_c import color
from halftone_c.color import Floats

FROM_INSTRUMENTS = ("density", "reflectance", "lightness")
QUANTITIES = (*FROM_INSTRUMENTS, "scan")
"""The last is a scanner's 8-bit sRGB value."""
AXES = {"c": 0, "m": 1, "y": 2, "k": 1}
"""Which of X, Y and Z sees each ink best."""
Row: TypeAlias = tuple[int, list[str]]
"""A line's number, and its cells."""
Patches: TypeAlias = dict[str, list[tuple[float, float]]]
"""By ink: (coverage, reflectance)."""

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
_RANGES = {  # wide enough for noise, and for papers with brighteners
    "density": (-0.2, 6),
    "reflectance": (0, 120),
    "lightness": (0, 110),
    "scan": (0, 255),
    "a* or b*": (-200, 200),
    "spectral reflectance": (-5, 250),
}
_SECOND_RADIATION_CONSTANT = 1.4388e7  # of Planck's law, in nm K
_KELVIN = 5000
# Wyman, Sloan and Shirley (2013) fit CIE's 1931 observer with these lobes: each has a height, a
# peak in nm, and a width below and above it.
_LOBES = (
    ((1.056, 599.8, 37.9, 31.0), (0.362, 442.0, 16.0, 26.7), (-0.065, 501.1, 20.4, 26.2)),
    ((0.821, 568.8, 46.9, 40.5), (0.286, 530.9, 16.3, 31.1)),
    ((1.217, 437.0, 11.8, 36.0), (0.681, 459.0, 26.0, 13.8)),
)


def number(row: Row, column: int) -> float:
    """A cell's number. No quantity here reaches 1000, so a comma can only be a decimal point."""
    line, cells = row
    text = cells[column] if column < len(cells) else ""
    digits = text.removeprefix("'").removesuffix("%").strip()
    if not _NUMBER.fullmatch(digits):
        raise ValueError(f"line {line}: expected a number in column {column + 1}, got {text!r}")
    return float(digits.replace(",", "."))


def _measured(row: Row, column: int, quantity: str) -> float:
    value = number(row, column)
    low, high = _RANGES[quantity]
    if not low <= value <= high:
        may_be_scanned = quantity in FROM_INSTRUMENTS and high < value <= 255
        raise ValueError(
            f"line {row[0]}: a {quantity} must be from {low} to {high}, got {value:g}"
            + (': for a scanner\'s values, head the column "scan"' if may_be_scanned else "")
        )
    return value


def from_quantity(row: Row, columns: Sequence[int], quantity: str, ink: str) -> float:
    """Reflectance, on any scale, from one of `QUANTITIES`.

    `columns` starts with the quantity's own. For lightness, those of a* and b* follow if known.
    """
    value = _measured(row, columns[0], quantity)
    if quantity == "density":
        return 10**-value
    if quantity == "reflectance":
        return value
    if quantity == "scan":
        return float(color.srgb_to_linear(value / 255))
    if len(columns) == 3:
        # By CIELAB's definition, these turn L* into the same curve of X or Z in place of Y.
        a, b = (_measured(row, column, "a* or b*") for column in columns[1:])
        value += 116 * (a / 500, 0, -b / 200)[AXES[ink]]
    elif ink == "y":
        raise ValueError("L* alone hardly sees yellow: give a* and b* too, or its blue density")
    return float(color.lightness_to_luminance(value))


def from_spectrum(row: Row, wavelengths: dict[int, int], ink: str) -> float:
    """The X, Y or Z of a reflectance spectrum, over that of a perfect white.

    `wavelengths` has each column's, in nm. The light is a black body at 5000 K, close to D50.
    """
    nm = np.array(list(wavelengths.values()), float)
    band_widths = np.gradient(nm)
    weights: Floats = band_widths * nm**-5 / np.expm1(_SECOND_RADIATION_CONSTANT / _KELVIN / nm)
    weights *= sum(
        height * np.exp(-0.5 * ((nm - peak) / np.where(nm < peak, below, above)) ** 2)
        for height, peak, below, above in _LOBES[AXES[ink]]
    )
    values = [_measured(row, column, "spectral reflectance") for column in wavelengths]
    return float(weights @ values / weights.sum())
