"""Makes sRGB's pure colours print as the palette's own, so that artwork stays solid."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c.color import Floats
from halftone_c.palettes.gamut import surrounds_gray
from halftone_c.palettes.palette import Palette

Primary: TypeAlias = tuple[int, int, int]
_RED, _YELLOW = (1, 0, 0), (1, 1, 0)
_PRIMARIES = (_RED, _YELLOW, (0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 1))
_REACH = 0.4  # in sRGB: colours within this of a primary move with it
_SAME_LIGHTNESS = 0.1  # in Oklab
# How far a palette's colour may be from a primary, in degrees of Oklab hue. A panel's red and
# yellow are vivid enough to be taken for those colours from further off.
_SAME_HUE, _SAME_NAME = 13.0, 30.0
# A candidate's merit is its chroma over the primary's, falling to nothing this far off in hue.
_WORTHLESS_HUE = 60
_LEAST_MERIT = 0.2
_TRACES = np.linspace(0, 0.6, 201) ** 2  # shares of a second colour to try: finest near none
_COLOR_COST = 0.02  # how much a trace's change in colour shows, beside its change in luminance


def snap_primaries(fitted: Floats, srgb: Floats, palette: Palette) -> Floats:
    """Pure red becomes the palette's red, and takes the reds near it part of the way."""
    for primary in _PRIMARIES:
        target = _palette_color_for(primary, palette)
        if target is None:
            continue
        offsets = srgb - np.array(primary, np.float32)
        nearness = 1 - np.einsum("nc,nc->n", offsets, offsets) / _REACH**2
        before_and_after = np.array([fitted[nearness.argmax()], target])
        lightness = color.linear_to_oklab(palette.to_light(before_and_after))[:, 0]
        # A target much darker than the colours round it would be a hole in a gradient.
        if primary not in (_RED, _YELLOW) and np.ptp(lightness) > _SAME_LIGHTNESS:
            continue
        near = np.flatnonzero(nearness > 0)
        fitted[near] += nearness[near, None] ** 2 * (target - fitted[near])
    return fitted


def _palette_color_for(primary: Primary, palette: Palette) -> Floats | None:
    """The palette's own colour for a primary, if it has one of that hue."""
    relative = _relative_chroma(palette.adapted, primary, palette)
    degrees_off = abs(np.angle(relative, deg=True))
    limit = _SAME_NAME if primary in (_RED, _YELLOW) else _SAME_HUE
    merit = abs(relative) * (1 - degrees_off / _WORTHLESS_HUE) * (degrees_off < limit)
    if merit.max() < _LEAST_MERIT:
        return None
    own: Floats = palette.adapted[merit.argmax()]
    if palette.hull is None or not surrounds_gray(palette, palette.hull):
        return own
    return _with_hue_corrected(own, primary, palette)


def _with_hue_corrected(own: Floats, primary: Primary, palette: Palette) -> Floats:
    """Adds the least visible trace of another colour that brings this one to the primary's hue.

    Beside a bluish black, for example, a panel's red looks orange.
    """
    mixtures = own + _TRACES[:, None, None] * (palette.adapted - own)  # (traces, colours, 3)
    degrees_off = abs(np.angle(_relative_chroma(mixtures, primary, palette), deg=True))
    change = mixtures - own
    visibility = abs(change @ palette.weights) + _COLOR_COST * abs(change).sum(axis=2)
    best = np.where(degrees_off < _SAME_HUE, visibility, np.inf).argmin()
    corrected: Floats = mixtures.reshape(-1, 3)[best]
    return corrected


def _relative_chroma(
    channels: Floats, primary: Primary, palette: Palette
) -> NDArray[np.complexfloating]:
    """Oklab's a + ib over the primary's: its size is the ratio of chromas, its angle of hues."""
    _, primary_a, primary_b = color.linear_to_oklab(primary)
    lab = color.linear_to_oklab(palette.to_light(channels))
    return (lab[..., 1] + 1j * lab[..., 2]) / complex(primary_a, primary_b)
