"""Fitting to a palette that lacks some hues, as black, white and red do."""

import numpy as np

from halftone_c.color import Floats
from halftone_c.palettes.gamut import highest_channel, lowest_channel
from halftone_c.palettes.palette import Palette

# Hues are HSV's, in degrees.
_FULL_HUE = 10  # a colour is used fully for hues this near to its own
_FADED_HUE = 55  # and not at all from here
_BRIDGED_HUES = 135  # but two colours this near each other are mixed for all the hues between
# The least difference between a colour's highest and lowest channel, if it is to count as one.
_VIVID_IN_SRGB = 0.25
_VIVID_WHEN_ADAPTED = 0.02


def tint(channels: Floats, palette: Palette) -> Floats:
    """Keeps luminance, and uses each of the palette's colours for the hues near its own.

    A colour replaces the fully saturated one of its hue, and black and white make up the rest.
    """
    black, white = palette.adapt(palette.ends)
    luminance = channels @ palette.weights
    inks = _spot_colors(palette)
    if not len(inks):
        shades: Floats = black + np.outer(luminance, white - black)
        return shades

    knot_hues, knot_inks, knot_strengths = np.array(_knots(_hsv_hue(inks))).T
    at_knots = knot_inks.astype(int)
    hue = _hsv_hue(channels)

    def at_each_hue(values: Floats) -> Floats:
        return np.interp(hue, knot_hues, values, period=360)

    ink = np.array([at_each_hue(channel) for channel in inks[at_knots].T]).T
    ink_luminance = at_each_hue((_saturated(inks) @ palette.weights)[at_knots])
    chroma = highest_channel(channels) - lowest_channel(channels)
    wanted = at_each_hue(knot_strengths) * chroma
    # Any more ink, and no amount of black or of white could restore the luminance.
    most = np.minimum(luminance / ink_luminance, (1 - luminance) / (1 - ink_luminance))
    ink_share = np.minimum(wanted, most).clip(0)
    white_share = luminance - ink_share * ink_luminance
    black_share = 1 - ink_share - white_share
    tinted: Floats = (
        ink_share[:, None] * ink + np.outer(white_share, white) + np.outer(black_share, black)
    )
    return tinted


def _knots(hues: Floats) -> list[tuple[float, int, int]]:
    """The (hue, ink, strength) between which to interpolate, for inks of these rising hues."""
    knots = []
    next_hues = [*hues[1:], hues[0] + 360]
    for ink, (hue, next_hue) in enumerate(zip(hues, next_hues, strict=True)):
        knots.append((hue, ink, 1))
        if next_hue - hue > _BRIDGED_HUES:  # this ink fades out, and then the next fades in
            next_ink = (ink + 1) % len(hues)
            knots += [(hue + _FULL_HUE, ink, 1), (hue + _FADED_HUE, ink, 0)]
            knots += [(next_hue - _FADED_HUE, next_ink, 0), (next_hue - _FULL_HUE, next_ink, 1)]
    return knots


def _spot_colors(palette: Palette) -> Floats:
    """The most vivid colour of each hue that has one, in order of hue."""
    inks = palette.adapted[np.ptp(palette.srgb, axis=1) > _VIVID_IN_SRGB * 255]
    inks = inks[np.ptp(inks, axis=1) > _VIVID_WHEN_ADAPTED]
    hues, chroma = _hsv_hue(inks), np.ptp(inks, axis=1)
    kept: list[int] = []
    for ink in np.argsort(-chroma, kind="stable"):
        degrees_apart = abs((hues[kept] - hues[ink] + 180) % 360 - 180)
        if (degrees_apart > 2 * _FULL_HUE).all():
            kept.append(ink)
    in_order: Floats = inks[sorted(kept, key=lambda ink: hues[ink])]
    return in_order


def _hsv_hue(channels: Floats) -> Floats:
    """In degrees. Mixtures of neighbouring primaries are evenly spaced in it."""
    red, green, blue = channels.T
    highest = highest_channel(channels)
    chroma = np.maximum(highest - lowest_channel(channels), 1e-9)
    sixths = np.select(
        [highest == red, highest == green],
        [(green - blue) / chroma, 2 + (blue - red) / chroma],
        4 + (red - green) / chroma,
    )
    hue: Floats = sixths % 6 * 60
    return hue


def _saturated(channels: Floats) -> Floats:
    """The same hues, with the lowest channel at 0 and the highest at 1."""
    lowest = channels.min(axis=1, keepdims=True)
    saturated: Floats = (channels - lowest) / np.ptp(channels, axis=1, keepdims=True)
    return saturated
