"""All the colour work of a job, folded into the curves and tables that C applies.

Each is built once and kept for the next picture.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from halftone_c._arrays import to_samples
from halftone_c._levels import Levels
from halftone_c._tables import DEFAULT_INK_LIMIT, Underbase, Values, srgb_decoding
from halftone_c._tables import Tables as Tables
from halftone_c.inks.ink_set import InkSet
from halftone_c.inks.mixing import Mixing, Press
from halftone_c.pipeline.choosing_inks import is_solved, keeps_its_inks
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import Picture

if TYPE_CHECKING:
    from halftone_c.masks.mask import Mask
    from halftone_c.pipeline.icc import Profile

_BLACK_INK_ALONE = (0, 0, 0, 65535)


def for_inks(
    picture: Picture, tone: Tone, ink_set: InkSet, mask: "Mask | None", levels: Levels
) -> Tables:
    """From a picture to the coverage of its inks. Spot inks' colours depend on the mask, if any."""
    if is_solved(ink_set, picture, tone):
        tables = _to_spots(to_adjusted_srgb(picture, tone), tone, ink_set, mask, levels)
    elif keeps_its_inks(ink_set, picture):
        tables = to_adjusted_srgb(picture._replace(icc=None), tone)
    elif tone.profile is not None:
        tables = _through_profile(to_adjusted_srgb(picture, tone), tone, ink_set)
    else:
        tables = _by_formulas(to_adjusted_srgb(picture, tone), tone, picture)
    if ink_set.underbase:
        kind: Underbase = "by table" if ink_set.has_solved_underbase else "by alpha"
        tables = tables._replace(underbase=kind)
    return tables._replace(
        light_inks=ink_set.light_strength,
        final_ink_limit=(tone.ink_limit or 0) / 100,
        picture_spots=len(ink_set.picture_spots),
    )


def _by_formulas(tables: Tables, tone: Tone, picture: Picture) -> Tables:
    encoded = picture.space != "cmyk" or picture.icc  # amounts of ink have no sRGB curve to undo
    # Light inks make pale grays too, which black would speckle.
    usual_black_start = tone.light_inks or 0
    return tables._replace(
        decoding=srgb_decoding() if tone.linear and encoded else None,
        black_start=usual_black_start if tone.black_start is None else tone.black_start,
        ink_limit=(tone.ink_limit or DEFAULT_INK_LIMIT) / 100,
    )


def _to_spots(
    tables: Tables, tone: Tone, ink_set: InkSet, mask: "Mask | None", levels: Levels
) -> Tables:
    """Adds the separation that is solved from the colours of the inks and the paper."""
    from halftone_c.inks import tables as solved

    press, tables = ink_set.press, tables._replace(paper=ink_set.paper)
    if tone.profile is not None:
        from halftone_c.pipeline import icc

        printer = icc.load(tone.profile), tone.intent or "relative", tone.ink_limit
        return tables._replace(spot_tables=_profiled_on_underbase(ink_set, *printer))
    mixing = _mixing(press, ink_set.press_planes, mask, levels) if mask else press
    spot_tables = solved.spot_tables(press, mixing, tone.intent or "perceptual", tone.ink_limit)
    black = solved.text_black(press, spot_tables)
    return tables._replace(
        spot_tables=spot_tables, text_black=black is not None, black_spot=black or 0
    )


@lru_cache(maxsize=2)
def _profiled_on_underbase(
    ink_set: InkSet, printer: "Profile", intent: str, ink_limit: float | None
) -> list[Values]:
    from halftone_c.inks.tables import on_an_underbase
    from halftone_c.pipeline import icc

    table, _ = icc.separation(printer, intent, ink_limit)
    return on_an_underbase(ink_set, table)


@lru_cache(maxsize=2)
def _mixing(press: Press, inks: tuple[int, ...], mask: "Mask", levels: Levels) -> Mixing:
    """How the page's inks of those numbers mix under a mask."""
    from halftone_c.inks import overlaps

    planes = [mask._ranks_of(ink) for ink in inks]
    if overlaps.are_independent(planes, levels.number):
        return press
    coverages = np.array(levels.coverages or np.linspace(0, 65535, levels.number)) / 65535
    return overlaps.CountedMixing(press, planes, coverages)


def _through_profile(tables: Tables, tone: Tone, ink_set: InkSet) -> Tables:
    """Adds the separation by a printer's profile, and the user's choice for pure black."""
    from halftone_c.pipeline import icc

    assert tone.profile is not None
    table, grays = icc.separation(icc.load(tone.profile), tone.intent or "relative", tone.ink_limit)
    if tone.pure_black == "k":
        grays = [curve.copy() for curve in grays]  # the originals are cached
        for curve, coverage in zip(grays, _BLACK_INK_ALONE, strict=True):
            curve[0] = coverage
    is_auto = ink_set.process == "cmyk" and tone.pure_black in (None, "auto")
    return tables._replace(separation=table, grays=grays, text_black=is_auto)


def to_adjusted_srgb(picture: Picture, tone: Tone) -> Tables:
    """The steps that do not depend on the printer: the picture's profile, and the user's curves."""
    table, curve = to_srgb(picture)
    adjusted = Tables(table, contrast=tone.contrast, saturation=tone.saturation)
    if curve is None and not tone.has_curve:
        return adjusted._replace(invert=tone.invert)
    curve = _user_curve(tone) if curve is None else _user_curve(tone)[curve]
    if picture.space == "gray" and tone.profile is not None:
        curve = with_whole_grays(curve)
    return adjusted._replace(curve=curve)


def with_whole_grays(curve: Values) -> Values:
    """A curve that maps 8-bit grays, which are the multiples of 257, to 8-bit grays.

    Each then gets a printer profile's own inks, and not a blend of two neighbours'.
    """
    curve = curve.copy()
    curve[::257] = np.rint(curve[::257] / 257) * 257
    return curve


def to_srgb(picture: Picture) -> tuple[Values | None, Values | None]:
    """The table and the curve, applied in that order, that bring its samples to sRGB."""
    if picture.icc:
        from halftone_c.pipeline import icc

        values = icc.to_srgb(picture.icc, picture.space)
        return (None, values) if picture.space == "gray" else (values, None)
    if not any(picture.encoding) or picture.space == "cmyk":
        return None, None
    from halftone_c.pipeline import encodings

    gamma, chromaticities = picture.encoding
    has_table = chromaticities and picture.space == "rgb"
    return (
        encodings.table_to_srgb(picture.encoding) if has_table else None,
        encodings.curve_to_srgb(gamma) if gamma else None,
    )


@lru_cache(maxsize=8)
def _user_curve(tone: Tone) -> Values:
    """For each 16-bit value: the black and white points, then inversion, then gamma."""
    black, white = tone.black_point * 257, tone.white_point * 257
    stretched = np.clip((np.arange(65536) - black) / (white - black), 0, 1)
    light = 1 - stretched if tone.invert else stretched
    return to_samples(light ** (1 / tone.gamma)).astype(np.uint16)
