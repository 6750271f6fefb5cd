"""What a set-up holds for one kind of picture, and how that maps to its records."""

from typing import Any, NamedTuple

import numpy as np

from halftone_c._levels import Levels
from halftone_c._native.diffusion import DiffuserOptions
from halftone_c._native.pipeline import RESAMPLINGS, UNDERBASES
from halftone_c._native.screen import ScreenOptions
from halftone_c._native.setup import fields_of
from halftone_c._tables import Indexed, Tables
from halftone_c.inks.ink_set import PROCESS_LETTERS, Ink, InkSet, process_inks
from halftone_c.inks.mixing import WHITE
from halftone_c.reading.page import Dpi
from halftone_c.setups.records import Fields

# These three are in the order of page_size.h.
_FITS = ("contain", "cover", "stretch")
_ACROSS = ("", "left", "right")
_DOWN = ("", "top", "bottom")


class PageOptions(NamedTuple):
    """Those options of the print's size that do not need the picture."""

    dpi: Dpi | None
    box: tuple[float, float]
    """The width and height in pixels, unrounded; 0 where none was given."""
    fit: str
    align: str
    mirror: bool
    resample: str
    sharpen: float


class Contents(NamedTuple):
    """A job, ready for C."""

    method: DiffuserOptions | ScreenOptions
    tables: Tables
    levels: Levels
    ink_set: InkSet
    indexed: Indexed | None
    page: PageOptions
    has_profile: bool
    """Whether a printer's profile made the tables."""


def to_fields(contents: Contents) -> Fields:
    """The values of its records."""
    indexed = contents.indexed
    return {
        **fields_of(contents.method),
        **_page_fields(contents.page),
        **(_palette_fields(indexed) if indexed else _ink_fields(contents.ink_set)),
        "has_profile": contents.has_profile or None,
        **_table_fields(contents.tables),
    }


def from_fields(fields: Fields, method: DiffuserOptions | ScreenOptions) -> Contents:
    """The other way. C reads the method's own records."""
    indexed = _palette_of(fields) if "written_colors" in fields else None
    return Contents(
        method,
        _tables_of(fields),
        _levels_of(fields),
        process_inks("gray") if indexed else _ink_set_of(fields),
        indexed,
        _page_of(fields),
        bool(fields.get("has_profile")),
    )


def _table_fields(tables: Tables) -> Fields:
    fields = {
        name: value
        for name, value, default in zip(Tables._fields, tables, Tables(), strict=True)
        if isinstance(value, np.ndarray) or value != default
    }
    if "paper" in fields:
        fields["paper"] = int.from_bytes(bytes(tables.paper), "big")
    if "underbase" in fields:
        fields["underbase"] = UNDERBASES.index(tables.underbase)
    return fields


def _tables_of(fields: Fields) -> Tables:
    given: dict[str, Any] = {name: fields[name] for name in Tables._fields if name in fields}
    if "paper" in given:
        given["paper"] = tuple(given["paper"].to_bytes(3, "big"))
    if "underbase" in given:
        given["underbase"] = UNDERBASES[given["underbase"]]
    return Tables(**given)


def _levels_of(fields: Fields) -> Levels:
    if "level_coverages" in fields:
        return Levels.of_samples(np.frombuffer(fields["level_coverages"], "<u2"))
    return Levels(fields["levels"])


def _page_fields(page: PageOptions) -> Fields:
    sides = page.align.split("-")
    across = next((_ACROSS.index(side) for side in sides if side in _ACROSS), 0)
    down = next((_DOWN.index(side) for side in sides if side in _DOWN), 0)
    return {
        "dpi": page.dpi,
        "box": page.box if any(page.box) else None,
        "fit": _FITS.index(page.fit) or None,
        "align": (across, down) if across or down else None,
        "mirror": page.mirror or None,
        "resample": RESAMPLINGS.index(page.resample) or None,
        "sharpen": page.sharpen or None,
    }


def _page_of(fields: Fields) -> PageOptions:
    across, down = fields.get("align", (0, 0))
    dpi = fields.get("dpi", (0, 0))
    return PageOptions(
        dpi=dpi if any(dpi) else None,
        box=fields.get("box", (0, 0)),
        fit=_FITS[fields.get("fit", 0)],
        align="-".join(filter(None, (_DOWN[down], _ACROSS[across]))) or "center",
        mirror=bool(fields.get("mirror")),
        resample=RESAMPLINGS[fields.get("resample", 0)],
        sharpen=fields.get("sharpen", 0),
    )


def _palette_fields(indexed: Indexed) -> Fields:
    return {
        "ink_letters": "",
        "written_colors": indexed.colors,
        "written_indices": indexed.indices,
        "paper_index": indexed.paper,
        "palette_grays": indexed.grays,
    }


def _palette_of(fields: Fields) -> Indexed:
    colors, paper = fields["written_colors"], fields["paper_index"]
    if paper >= len(colors):
        raise ValueError("the paper is not in the palette")
    is_gray = fields["inks"] == 1
    return Indexed(colors, fields["written_indices"], paper, fields["palette_grays"], is_gray)


def _ink_fields(ink_set: InkSet) -> Fields:
    return {
        "ink_letters": ink_set.letters,
        "ink_names": ink_set.names,
        "ink_colors": [ink.color for ink in ink_set.planes],
        "paper_color": None if ink_set.paper == WHITE else ink_set.paper,
    }


def _ink_set_of(fields: Fields) -> InkSet:
    colors = [(red, green, blue) for red, green, blue in fields["ink_colors"].tolist()]
    planes = list(map(Ink, fields["ink_names"], colors, fields["ink_letters"]))
    separated = tuple(ink for ink in planes if ink.letter in "cmyks")
    letters = "".join(ink.letter for ink in separated)
    ink_set = InkSet(
        separated,
        process=next((name for name, each in PROCESS_LETTERS.items() if each == letters), None),
        paper=fields.get("paper_color", WHITE),
        underbase=planes[0] if planes[0].letter == "w" else None,
        light_strength=fields.get("light_inks", 0),
    )
    if ink_set.letters != fields["ink_letters"]:
        raise ValueError("the inks are not in printing order")
    return ink_set
