"""A palette's colours, sorted and measured against its own black and white."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c.color import Floats
from halftone_c.palettes import hull
from halftone_c.palettes.distance import CHROMA_MATRICES, Metric

_LUMA = np.array([0.299, 0.587, 0.114])  # ITU-R BT.601, as in Pillow
# How far from gray the colours are put, against the step from one gray to the next. More gives
# dark colours white specks; less leaves the error slow to settle.
_REACHES: dict[Metric, float] = {"channels": 0.45, "opponent": 0.32}
_MOST_GAIN = 8
_EVEN_SPAN = 0.45  # from black to white, each channel rises by this share of the largest rise
_GRAYS_TRIED = 4 * 255 + 1
_LEAST_GRAY_RANGE = 1 / 5  # of the way from black to white
_TINTED = 0.07  # Oklab chroma: a measured black or white has less
_OFF_THE_LINE = 0.025  # Oklab distance: a gray lies nearer than this to black and white's mixtures


class Palette:
    """The distinct colours, darkest first, so that the user's order changes nothing.

    Colours come on three scales:

    - `channels`, in which they mix: linear light, or sRGB's own values.
    - `adapted`, on which the palette's black is 0 and its white 1 in every channel. That is von
      Kries adaptation with black point compensation.
    - `stretched`, which is adapted with its chroma rescaled.

    A palette that is `literal` means its colours just as they are, so all three scales are one.
    """

    def __init__(self, srgb: NDArray[np.uint8], linear: bool, literal: bool = False) -> None:
        self.linear, self.literal = linear, literal
        self.weights: Floats = color.LINEAR_TO_XYZ[1] if linear else _LUMA
        distinct, first = np.unique(srgb, axis=0, return_index=True)
        if len(distinct) == 1:  # any second colour will do, if it is written as the first
            distinct, first = np.vstack([distinct, distinct ^ 128]), first.repeat(2)
        order = np.argsort(self.decode(distinct / 255) @ self.weights, kind="stable")
        self.srgb: NDArray[np.uint8] = distinct[order]
        self.given_indices = first[order]
        """Where each colour stands in the user's list."""
        self.channels = self.decode(self.srgb / 255)
        self.black, self.white = self._darkest_and_lightest()

    def decode(self, srgb: Floats) -> Floats:
        """From sRGB values of 0 to 1 to channels."""
        return color.srgb_to_linear(srgb) if self.linear else srgb

    def to_light(self, channels: Floats) -> Floats:
        """Linear light, for judging colours."""
        return channels if self.linear else color.srgb_to_linear(channels)

    def from_light(self, light: Floats) -> Floats:
        """The reverse, by sRGB's formula. It does not clip: a panel's colours may pass 0 and 1."""
        if self.linear:
            return light
        curved = 1.055 * np.maximum(light, 0.0031308) ** (1 / 2.4) - 0.055
        return np.where(light <= 0.0031308, light * 12.92, curved)

    def _oklab(self, channels: Floats) -> Floats:
        return color.linear_to_oklab(self.to_light(channels))

    @cached_property
    def grays(self) -> NDArray[np.bool_]:
        """The colours that black and white could mix, or nearly."""
        span = self.channels[self.white] - self.channels[self.black]
        mixed = self.channels[self.black] + np.outer(self.shades, span)
        apart = self._oklab(self.channels) - self._oklab(mixed)
        near: NDArray[np.bool_] = np.linalg.norm(apart, axis=1) < _OFF_THE_LINE
        return near

    @cached_property
    def shades(self) -> Floats:
        """Each colour's luminance, from 0 for the palette's black to 1 for its white."""
        luminance = self.channels @ self.weights
        black, white = luminance[self.black], luminance[self.white]
        if white == black:
            return np.linspace(0, 1, len(luminance))
        shades: Floats = (luminance - black) / abs(white - black)
        return shades.clip(0, 1)

    @cached_property
    def has_gray_axis(self) -> bool:
        """Whether an eye could adapt to its black and white, and take their mixtures for grays."""
        if self.literal:  # no eye adapts, so a tinted gray is no gray
            return not np.ptp(self.srgb[self.grays], axis=1).any()
        ends = self.channels[[self.black, self.white]]
        span = ends[1] - ends[0]
        if span.min() <= _EVEN_SPAN * span.max():
            return False
        # Navy will do for black, but pink for white only if no true gray can be mixed.
        _, white_a, white_b = self._oklab(ends)[1]
        white_is_tinted = np.hypot(white_a, white_b) > _TINTED
        return not (white_is_tinted and self._mixed_grays)

    @cached_property
    def _mixed_grays(self) -> tuple[float, float] | None:
        """The darkest and lightest true grays that it can mix, if they are well apart."""
        if len(hull.spanned_axes(self.channels)) < 3:
            return None
        _, normals, offsets = hull.convex_hull(self.channels)
        grays = np.linspace(0, 1, _GRAYS_TRIED)
        mixed = grays[(np.outer(grays, normals.sum(axis=1)) <= offsets + 1e-6).all(axis=1)]
        return (mixed[0], mixed[-1]) if len(mixed) > _LEAST_GRAY_RANGE * len(grays) else None

    @property
    def has_grays(self) -> bool:
        """Whether it has them, or can mix them from colours."""
        return self.has_gray_axis or self._mixed_grays is not None

    @cached_property
    def ends(self) -> Floats:
        """(2, 3): the channels that a picture's black and white become."""
        if self.has_gray_axis or self._mixed_grays is None:
            return self.channels[[self.black, self.white]]
        return np.outer(self._mixed_grays, np.ones(3))

    @cached_property
    def adapted(self) -> Floats:
        """The channels on the scale of `adapt`, with its own grays made exactly gray."""
        if self.literal:
            return self.channels
        own_grays = self.grays[:, None] & self.has_gray_axis
        return np.where(own_grays, self.shades[:, None], self.adapt(self.channels))

    def adapt(self, channels: Floats) -> Floats:
        """Rescales channels so that `ends` become 0 and 1. A palette without grays keeps them."""
        if self.literal or not self.has_grays:
            return channels
        black, white = self.ends
        adapted: Floats = (channels - black) / (white - black)
        return adapted

    def stretched(self, adapted: Floats, metric: Metric) -> Floats:
        """Adapted colours with their chroma rescaled, for finding the colours near them.

        In light a panel's dark colours all lie close to its grays, and the error would have to grow
        very large to tell them apart.
        """
        if self.literal or not self.has_gray_axis:
            return adapted
        luminance = adapted @ self.weights.astype(adapted.dtype)
        chroma = (adapted - luminance[:, None]) @ self._chroma_gain(metric).astype(adapted.dtype)
        chroma[(adapted[:, 0] == adapted[:, 1]) & (adapted[:, 0] == adapted[:, 2])] = 0
        stretched: Floats = luminance[:, None] + chroma
        return stretched

    def _chroma_gain(self, metric: Metric) -> Floats:
        """The metric's matrix, magnified along any axis on which the colours lie too near gray."""
        to_chroma, reach = CHROMA_MATRICES[metric], _REACHES[metric]
        chroma = self.adapted[~self.grays] @ to_chroma
        # For colours on a circle, twice the variance along any axis is the radius squared.
        squared_radii, axes = np.linalg.eigh(2 * chroma.T @ chroma / max(len(chroma), 1))
        widest_step = np.diff(self.shades[self.grays]).max()
        gains = (reach * widest_step / np.maximum(squared_radii, 1e-6) ** 0.5).clip(1, _MOST_GAIN)
        gain: Floats = to_chroma @ (axes * gains) @ axes.T
        return gain

    @cached_property
    def is_ideal(self) -> bool:
        """Whether its black and white are pure, or all of its colours are: none was measured."""
        return has_pure_black_and_white(self.srgb) or bool(np.isin(self.srgb, (0, 255)).all())

    @cached_property
    def hull(self) -> hull.Hull | None:
        """Of the adapted colours; None if they have no volume."""
        return hull.convex_hull(self.adapted) if len(hull.spanned_axes(self.adapted)) == 3 else None

    def _darkest_and_lightest(self) -> tuple[int, int]:
        """Their indices. Neutral ones are preferred: some panels' yellow is lighter than white."""
        lightness, a, b = self._oklab(self.channels).T
        plain = np.hypot(a, b) < _TINTED
        margin = np.ptp(lightness) / 4  # they must lie in the darkest and the lightest quarter
        dark = np.flatnonzero(plain & (lightness < lightness.min() + margin))
        light = np.flatnonzero(plain & (lightness > lightness.max() - margin))
        black, white = min(dark, default=0), max(light, default=len(lightness) - 1)
        return (int(black), int(white)) if black < white else (0, len(lightness) - 1)


def has_pure_black_and_white(srgb: NDArray[np.uint8]) -> bool:
    """No measured panel has both."""
    return bool((srgb == 0).all(axis=1).any() and (srgb == 255).all(axis=1).any())


def palette_of(srgb: NDArray[np.uint8], linear: bool, literal: bool = False) -> Palette:
    """The same object for the same colours, so that it can be the key to their cached tables."""
    return _cached_palette(srgb.tobytes(), linear, literal)


@lru_cache(maxsize=8)
def _cached_palette(srgb: bytes, linear: bool, literal: bool) -> Palette:
    return Palette(np.frombuffer(srgb, np.uint8).reshape(-1, 3), linear, literal)
