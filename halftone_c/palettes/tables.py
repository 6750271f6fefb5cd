"""A palette's job as the curves, tables and colours that C takes. Each is built once and kept."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import to_samples
from halftone_c._levels import Levels
from halftone_c._tables import Tables, Values, as_table, grid, srgb_decoding
from halftone_c.color import Floats
from halftone_c.palettes import fitting, mixtures
from halftone_c.palettes.distance import Metric
from halftone_c.palettes.palette import Palette

_POINTS = 25  # along each side of a table
_FEW_COLORS = 40  # up to here, comparing a pixel with every colour is quicker than a cache


class PaletteJob:
    """How one palette takes pictures, with the intent "perceptual", "absolute" or "nearest".

    A palette of grays is one ink at several levels. Any other is three channels.
    """

    def __init__(self, palette: Palette, intent: str, metric: Metric) -> None:
        self._palette, self._intent, self._metric = palette, intent, metric
        self.is_gray = bool(palette.grays.all()) and (intent != "nearest" or palette.has_gray_axis)
        self._coverages = _samples(1 - palette.shades)
        if self.is_gray:  # its levels run from the lightest, and equal shades share one
            distinct, first = np.unique(self._coverages[::-1], return_index=True)
            self.levels = Levels.of_samples(distinct)
            given_indices = palette.given_indices[::-1][first]
        else:
            self.levels = Levels(len(palette.srgb))
            given_indices = palette.given_indices
        self.given_indices = given_indices
        """For each index that C writes, the colour's place in the user's list."""
        self.paper = int(palette.given_indices[palette.white])

    @property
    def grays(self) -> int:
        """How many of the distinct colours lie between its black and white, with those two."""
        return self.levels.number if self.is_gray else int(self._palette.grays.sum())

    @property
    def keeps_grays(self) -> bool:
        """Whether the diffuser can hold gray pixels to the palette's grays."""
        true_grays = np.count_nonzero(np.ptp(self.colors, axis=1) == 0)
        return self._palette.has_gray_axis and bool(true_grays > 1)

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
        if self.is_gray and self._is_plain:
            return adjusted._replace(decoding=srgb_decoding() if palette.linear else None)
        if self.is_gray:
            exact = self._exact_colors(self._coverages[:, None])
            return adjusted._replace(separation=self._gray_table, exact_colors=exact)
        if masked:
            exact = self._exact_colors(np.arange(len(palette.srgb), dtype=np.uint16)[:, None])
            return adjusted._replace(mixtures=self._mixture_table, exact_colors=exact)
        if self._intent == "nearest" and palette.has_gray_axis:
            adjusted = adjusted._replace(grays=self._nearest_grays)
        exact = self._exact_colors(self.colors)
        return adjusted._replace(separation=self._color_table, exact_colors=exact)

    def _exact_colors(self, results: Values) -> Values:
        """(count, 6): each colour in 16-bit sRGB, then what a pixel of just that colour becomes."""
        srgb = self._palette.srgb * np.uint16(257)
        return np.hstack([srgb, np.broadcast_to(results, srgb.shape)])

    @property
    def _is_plain(self) -> bool:
        """Whether it is true grays from black to white, which need no table."""
        srgb = self._palette.srgb
        return not np.ptp(srgb, axis=1).any() and (srgb[0, 0], srgb[-1, 0]) == (0, 255)

    @property
    def _own_colors(self) -> Floats:
        palette = self._palette
        if self._intent == "nearest":
            return palette.channels
        return palette.stretched(palette.adapted, self._metric)

    @cached_property
    def _fitted(self) -> Floats:
        """Where the intent takes each node of a table."""
        nodes = grid(_POINTS).reshape(-1, 3) / np.float32(_POINTS - 1)
        if self._intent == "nearest":
            return self._palette.decode(nodes)
        fit = fitting.absolute if self._intent == "absolute" else fitting.perceptual
        return fit(nodes, self._palette)

    @cached_property
    def _color_table(self) -> Values:
        """From sRGB to the three channels that are diffused."""
        fitted = self._fitted
        if self._intent != "nearest":
            fitted = self._palette.stretched(fitted, self._metric)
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
    def _gray_table(self) -> Values:
        """From sRGB to the coverage of one ink, by luminance."""
        palette = self._palette
        if self._intent == "perceptual":
            black, white = palette.adapted[[palette.black, palette.white]] @ palette.weights
            luminance = self._fitted @ palette.weights
        else:
            nodes = palette.decode(grid(_POINTS).reshape(-1, 3) / (_POINTS - 1))
            black, white = palette.channels[[palette.black, palette.white]] @ palette.weights
            luminance = nodes @ palette.weights
        coverage = (white - luminance) / max(white - black, 1e-9)
        return _as_cube(_samples(coverage)[:, None])

    @cached_property
    def _mixture_table(self) -> Values:
        """From sRGB to four colours: an index in each high byte, and its share in the low one."""
        indices, shares = mixtures.shares_of(self._fitted, self._palette)
        # Rounding the running total makes the parts add up to exactly 255.
        parts = np.diff(np.rint(shares.cumsum(axis=1) * 255), axis=1, prepend=0)
        return _as_cube((indices * 256 + parts).astype(np.uint16))

    def _as_diffused(self, colors: Floats) -> Values:
        """All channels get one scale, on which the palette fits, so that grays stay gray."""
        low, high = min(self._own_colors.min(), 0), max(self._own_colors.max(), 1)
        return _samples((colors - low) / (high - low))


@lru_cache(maxsize=8)
def job_for(palette: Palette, intent: str, metric: Metric) -> PaletteJob:
    """The job, cached with its tables."""
    return PaletteJob(palette, intent, metric)


def _samples(shares: Floats) -> NDArray[np.uint16]:
    return to_samples(shares.clip(0, 1)).astype(np.uint16, copy=False)


def _as_cube(nodes: Values) -> Values:
    return as_table(nodes.reshape(_POINTS, _POINTS, _POINTS, -1))
