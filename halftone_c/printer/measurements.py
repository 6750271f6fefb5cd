"""A measured step wedge, from CSV as spreadsheets save it or from CGATS."""

import csv
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from halftone_c import _checks
from halftone_c._wording import phrase
from halftone_c.color import Floats
from halftone_c.printer import cgats, reflectance
from halftone_c.printer.reflectance import QUANTITIES as QUANTITIES
from halftone_c.printer.reflectance import Patches, Row
from halftone_c.reading.sources import naming
from halftone_c.storage.atomic import StrPath
from halftone_c.storage.text import read_lines

_HEADINGS = {
    "coverage": r"(nominal )?(coverage|percent|tint|nominal|input|tone|dot|dot area)|%|k|gray k",
    "density": r"(optical |visual |measured )?density|d|od|d vis",
    "reflectance": r"(measured )?reflectance|r|y|xyz y",
    "lightness": r"lightness|(cie |lab )?l|l star|lstar",
    "scan": r"scan|scanner|scanned",
    "a": r"(cie |lab )?a( star)?",
    "b": r"(cie |lab )?b( star)?",
    "ink": r"ink|channel|colou?r",
}
_INK_NAMES = {"cyan": "c", "magenta": "m", "yellow": "y", "black": "k", "gray": "k", "grey": "k"}
_LEAST_CONTRAST = 0.05  # of the paper's reflectance, by which the solid must be darker
_LARGEST_FALL = 0.1  # in coverage, from one step to a later one, that can pass as noise


@dataclass(frozen=True)
class Measurements:
    """One ink's wedge: the share of pixels with dots, and the coverage that it printed."""

    nominal: Floats
    """The share of pixels with dots in each patch, rising from 0 to 1."""
    printed: Floats
    """The coverage that each patch has on paper."""

    @classmethod
    def from_reflectances(cls, nominal: Floats, reflectance: Floats) -> "Measurements":
        """Measurements from each patch's reflectance, by the Murray-Davies equation.

        `nominal` runs from 0 to 1, 100 or 255. Repeated patches are averaged.
        """
        steps, which = np.unique(nominal, return_inverse=True)
        if len(steps) < 3 or steps[0] != 0 or steps[-1] not in (1, 100, 255):
            raise ValueError(
                "a wedge needs paper (0), a solid (1, 100 or 255) and a step between them, "
                f"got coverages {', '.join(f'{step:g}' for step in steps) or 'none'}"
            )
        light = np.bincount(which, reflectance) / np.bincount(which)
        if light[0] - light[-1] <= _LEAST_CONTRAST * light[0]:
            raise ValueError(
                "the solid does not measure darker than the paper: coverage must count ink, "
                "with 0 for paper, and the heading must name what was measured"
            )
        printed = (light[0] - light) / (light[0] - light[-1])
        falls = np.maximum.accumulate(printed) - printed
        if falls.max() > _LARGEST_FALL:
            raise ValueError(
                f"the step at {steps[falls.argmax()]:g} measures much lighter than one before "
                "it: check both for a slip"
            )
        return cls(steps / steps[-1], printed)


def read_measurements(path: StrPath, quantity: str | None = None) -> list[Measurements]:
    """Read a CSV or CGATS file into `Measurements` for each ink, in the order CMYK.

    A CSV needs a column headed "coverage", one headed "density", "reflectance", "L*" or "scan",
    and for several inks one headed "ink". `quantity` chooses where a file has several kinds.
    """
    if quantity is not None:
        _checks.choice("quantity", quantity, QUANTITIES)
    with naming(path):
        lines = [
            unicodedata.normalize("NFKC", line).replace("\u2212", "-") for line in read_lines(path)
        ]
        is_cgats = any(line.strip().startswith("BEGIN_DATA_FORMAT") for line in lines)
        patches = (cgats.read_patches if is_cgats else _csv)(lines, quantity)
        inks = [ink for ink in "cmyk" if ink in patches]
        if not inks:
            raise ValueError("it has no measurements under its heading")
        if len(inks) > 1 and "".join(inks) not in ("cmy", "cmyk"):
            raise ValueError(f"expected one ink, CMY or CMYK, got {', '.join(inks)}")
        tables = [np.array(patches[ink]) for ink in inks]
        return [Measurements.from_reflectances(table[:, 0], table[:, 1]) for table in tables]


def _meaning(heading: str) -> str | None:
    """The key of `_HEADINGS` that a column's heading matches, ignoring units and punctuation."""
    words = re.sub(r"\(.*\)|\[.*\]|[*_%#]", " ", heading.lower()).split()
    text = " ".join(words or heading.split())  # a heading may be just "%"
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, text)), None)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"it is not a table ({error})") from None
    return [cell.strip() for cell in row]


def _cell(cells: list[str], column: int) -> str:
    """Empty if the row ends before that column."""
    return cells[column] if column < len(cells) else ""


def _find_heading(lines: list[str]) -> tuple[int, str]:
    """The index of the heading row, below any title, and the delimiter that it uses."""
    for index, line in enumerate(lines):
        for delimiter in ",;\t| ":
            meanings = [_meaning(cell) for cell in _cells(line, delimiter)]
            is_prose = delimiter == " " and not all(meanings)
            if "coverage" in meanings and set(meanings) & set(QUANTITIES) and not is_prose:
                return index, delimiter
    raise ValueError(
        'no heading row names a "coverage" column, and a "density", "reflectance", "L*" or '
        '"scan" one'
    )


def _table(lines: list[str]) -> tuple[list[str], list[Row]]:
    """The heading, and the rows of data. Blank rows, comments and repeated headings are skipped."""
    index, delimiter = _find_heading(lines)
    heading = _cells(lines[index], delimiter)
    rows = []
    for number, line in enumerate(lines[index + 1 :], start=index + 2):
        cells = _cells(line, delimiter)
        if not any(cells) or cells[0].startswith("#") or cells == heading:
            continue
        if any(cells[len(heading) :]):
            raise ValueError(
                f"line {number} has more columns than the heading: with decimal commas, separate "
                "the columns by semicolons or tabs"
            )
        rows.append((number, cells))
    return heading, rows


def _ink_of(row: Row, column: int | None) -> str:
    """The row's ink, as a letter. A table with no ink column is of black."""
    line, cells = row
    name = "k" if column is None else _cell(cells, column).lower()
    letter = _INK_NAMES.get(name, name)
    if letter not in reflectance.AXES:
        raise ValueError(f"line {line}: the ink must be c, m, y or k, got {name!r}")
    return letter


def _csv(lines: list[str], quantity: str | None) -> Patches:
    heading, rows = _table(lines)
    filled = [n for n in range(len(heading)) if any(_cell(cells, n) for _, cells in rows)]

    def column_of(*meanings: str) -> int | None:
        found = [n for n in filled if _meaning(heading[n]) in meanings]
        if len(found) > 1:
            raise ValueError(
                f"the columns {' and '.join(repr(heading[n]) for n in found)} could each be the "
                + phrase("one to read: remove one, or choose with {quantity}")
            )
        return found[0] if found else None

    coverage_column, ink_column = column_of("coverage"), column_of("ink")
    measured_column = column_of(quantity) if quantity else column_of(*reflectance.FROM_INSTRUMENTS)
    if measured_column is None and not quantity:  # an instrument is better than a scanner
        measured_column = column_of("scan")
    if coverage_column is None or measured_column is None:
        raise ValueError(f"it has no {quantity or 'measurements'} filled in")
    kind, columns = str(_meaning(heading[measured_column])), [measured_column]
    if kind == "lightness":
        columns += [n for n in (column_of("a"), column_of("b")) if n is not None]
    patches: Patches = {}
    for row in rows:
        ink = _ink_of(row, ink_column)
        coverage = reflectance.number(row, coverage_column)
        light = reflectance.from_quantity(row, columns, kind, ink)
        patches.setdefault(ink, []).append((coverage, light))
    return patches
