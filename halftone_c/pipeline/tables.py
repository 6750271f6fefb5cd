"""All the colour work of a job, folded into the curves and tables that C applies.

Each is built once and kept for the next picture.
"""

from functools import lru_cache

import numpy as np

from halftone_c._arrays import to_samples
from halftone_c._tables import DEFAULT_INK_LIMIT, Values, srgb_decoding
from halftone_c._tables import Tables as Tables
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import Picture
from halftone_c.storage.atomic import StrPath

_BLACK_INK_ALONE = (0, 0, 0, 65535)


def for_inks(picture: Picture, tone: Tone, inks: str) -> Tables:
    """From a picture to the coverage of "gray", "cmy" or "cmyk" inks."""
    if picture.space == "cmyk" == inks:
        return to_adjusted_srgb(picture._replace(icc=None), tone)
    tables = to_adjusted_srgb(picture, tone)
    if tone.profile is not None:
        return _through_profile(tables, tone, tone.profile, inks)
    encoded = picture.space != "cmyk" or picture.icc  # amounts of ink have no sRGB curve to undo
    return tables._replace(
        decoding=srgb_decoding() if tone.linear and encoded else None,
        black_start=tone.black_start or 0,
        ink_limit=(tone.ink_limit or DEFAULT_INK_LIMIT) / 100,
    )


def _through_profile(tables: Tables, tone: Tone, profile: StrPath, inks: str) -> Tables:
    """Adds the separation by a printer's profile, and the user's choice for pure black."""
    from halftone_c.pipeline import icc

    table, grays = icc.separation(icc.load(profile), tone.intent or "relative", tone.ink_limit)
    if tone.pure_black == "k":
        grays = [curve.copy() for curve in grays]  # the originals are cached
        for curve, coverage in zip(grays, _BLACK_INK_ALONE, strict=True):
            curve[0] = coverage
    is_auto = inks == "cmyk" and tone.pure_black in (None, "auto")
    return tables._replace(separation=table, grays=grays, text_black=is_auto)


def to_adjusted_srgb(picture: Picture, tone: Tone) -> Tables:
    """The steps that do not depend on the printer: the picture's profile, and the user's curves."""
    table, curve = _to_srgb(picture)
    adjusted = Tables(table, contrast=tone.contrast, saturation=tone.saturation)
    if curve is None and not tone.has_curve:
        return adjusted._replace(invert=tone.invert)
    curve = _user_curve(tone) if curve is None else _user_curve(tone)[curve]
    if picture.space == "gray" and tone.profile is not None:
        # Map 8-bit grays, which are the multiples of 257, to 8-bit grays. Each then gets the
        # profile's own inks, and not a blend of two neighbours'.
        curve = curve.copy()
        curve[::257] = np.rint(curve[::257] / 257) * 257
    return adjusted._replace(curve=curve)


def _to_srgb(picture: Picture) -> tuple[Values | None, Values | None]:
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
