"""A palette's job as the curves, tables and colours that C takes. Each is built once and kept."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import to_samples
from halftone_c._levels import Levels
from halftone_c._tables import Tables, Values, as_table, grid, srgb_decoding
from halftone_c.color import Floats
from halftone_c.palettes import fitting, mixtures
from halftone_c.palettes.palette import Palette

_POINTS = 25
_FEW_COLORS = 40  # to compare each with every pixel


class PaletteJob:
    """How one palette takes pictures, with the intent "perceptual", "absolute" or "nearest".

    A palette of grays is one ink at several levels. Any other is three channels.
    """

    def __init__(self, palette: Palette, intent: str) -> None:
        self._palette, self._intent = palette, intent
        self.is_gray = bool(palette.grays.all()) and (intent != "nearest" or palette.has_gray_axis)
        coverages = _samples(1 - palette.shades[::-1])
        self._coverages = coverages[::-1]
        distinct, first = np.unique(coverages, return_index=True)
        self.levels = Levels.of_samples(distinct) if self.is_gray else Levels(len(palette.srgb))
        self.given_indices = (
            palette.given_indices[::-1][first] if self.is_gray else palette.given_indices
        )
        """For each index that C writes, the colour's place in the user's list."""
        self.paper = int(palette.given_indices[palette.white])

    @property
    def keeps_grays(self) -> bool:
        """Whether the diffuser can hold gray pixels to the palette's grays."""
        return self._palette.has_gray_axis and bool((np.ptp(self.colors, axis=1) == 0).sum() > 1)

    @property
    def caches_choices(self) -> bool:
        """Whether the diffuser should remember the colour nearest to each place."""
        return len(self.colors) > _FEW_COLORS

    @cached_property
    def colors(self) -> Values:
        """(count, 3): the colours as they are diffused."""
        return self._as_diffused(self._own_colors)

    def tables(self, adjusted: Tables, masked: bool) -> Tables:
        """The steps after those that bring a picture to sRGB, for a mask or for a diffuser."""
        palette = self._palette
        exact = palette.srgb * np.uint16(257)
        if self.is_gray:
            if self._is_plain:
                return adjusted._replace(decoding=srgb_decoding() if palette.linear else None)
            results = np.repeat(self._coverages[:, None], 3, axis=1)
            return adjusted._replace(separation=self._ink, exact_colors=np.hstack([exact, results]))
        if masked:
            results = np.repeat(np.arange(len(exact), dtype=np.uint16)[:, None], 3, axis=1)
            return adjusted._replace(
                mixtures=self._mixtures, exact_colors=np.hstack([exact, results])
            )
        if self._intent == "nearest" and palette.has_gray_axis:
            adjusted = adjusted._replace(grays=self._nearest_grays)
        return adjusted._replace(
            separation=self._channels, exact_colors=np.hstack([exact, self.colors])
        )

    @property
    def _is_plain(self) -> bool:
        """Whether it is true grays from black to white, which need no table."""
        srgb = self._palette.srgb
        return not np.ptp(srgb, axis=1).any() and (srgb[0, 0], srgb[-1, 0]) == (0, 255)

    @property
    def _own_colors(self) -> Floats:
        palette = self._palette
        return palette.channels if self._intent == "nearest" else palette.stretched(palette.adapted)

    @cached_property
    def _fitted(self) -> Floats:
        nodes = grid(_POINTS).reshape(-1, 3) / np.float32(_POINTS - 1)
        if self._intent == "nearest":
            return self._palette.decode(nodes)
        fit = fitting.absolute if self._intent == "absolute" else fitting.perceptual
        return fit(nodes, self._palette)

    @cached_property
    def _channels(self) -> Values:
        fitted = (
            self._fitted if self._intent == "nearest" else self._palette.stretched(self._fitted)
        )
        return _as_cube(self._as_diffused(fitted))

    @cached_property
    def _nearest_grays(self) -> list[Values]:
        """For each channel, a curve from every gray to the nearest of the palette's."""
        palette = self._palette
        luminance = palette.channels[palette.grays] @ palette.weights
        borders = (luminance[1:] + luminance[:-1]) / 2
        nearest = np.searchsorted(borders, palette.decode(np.arange(65536) / 65535))
        return [channel[nearest] for channel in self.colors[palette.grays].T]

    @cached_property
    def _ink(self) -> Values:
        palette = self._palette
        black, white = palette.adapted[[palette.black, palette.white]] @ palette.weights
        if self._intent == "perceptual":
            luminance = self._fitted @ palette.weights
        else:
            nodes = palette.decode(grid(_POINTS).reshape(-1, 3) / (_POINTS - 1))
            black, white = palette.channels[[palette.black, palette.white]] @ palette.weights
            luminance = nodes @ palette.weights
        return _as_cube(_samples((white - luminance) / max(white - black, 1e-9))[:, None])

    @cached_property
    def _mixtures(self) -> Values:
        indices, shares = mixtures.shares_of(self._fitted, self._palette)
        parts = np.diff(np.rint(shares.cumsum(axis=1) * 255), axis=1, prepend=0)
        return _as_cube((indices * 256 + parts).astype(np.uint16))

    def _as_diffused(self, colors: Floats) -> Values:
        """All channels get one scale, on which the palette fits, so that grays stay gray."""
        low, high = min(self._own_colors.min(), 0), max(self._own_colors.max(), 1)
        return _samples((colors - low) / (high - low))


@lru_cache(maxsize=8)
def job_for(palette: Palette, intent: str) -> PaletteJob:
    """The kept job."""
    return PaletteJob(palette, intent)


def _samples(shares: Floats) -> NDArray[np.uint16]:
    return to_samples(shares.clip(0, 1)).astype(np.uint16, copy=False)


def _as_cube(nodes: Values) -> Values:
    return as_table(nodes.reshape(_POINTS, _POINTS, _POINTS, -1))
