"""A palette's job as the curves, tables and colours that C takes. Each is built once and kept."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import to_samples
from halftone_c._levels import MOST, Levels
from halftone_c._tables import Tables, Values, as_table, grid, srgb_decoding
from halftone_c._wording import option
from halftone_c.color import Floats
from halftone_c.palettes import dot_gain, fitting, mixtures
from halftone_c.palettes.distance import Metric
from halftone_c.palettes.intent import MANY_COLORS, default_intent, is_measured
from halftone_c.palettes.palette import Palette, has_pure_black_and_white, palette_of

if TYPE_CHECKING:
    from halftone_c.printer.models import Printer, ToneCurve

_POINTS = 25  # along each side of a table
# A mask mixes the colours of all the nodes round a pixel, so close colours need close nodes.
_CLOSE_POINTS, _CLOSE_COLORS = 49, 32
_FEW_COLORS = 40  # up to here, comparing a pixel with every colour is quicker than a cache
_NO_CACHE, _CACHE_FOR_LIGHT, _EVEN_CACHE = range(3)  # see cache_choices in halftone.h


class PaletteJob:
    """How one palette takes pictures, with the intent "perceptual", "absolute" or "nearest".

    A palette of grays is one ink at several levels. Any other is three channels.
    """

    def __init__(
        self, palette: Palette, intent: str, metric: Metric, printer: "Printer | None" = None
    ) -> None:
        self._palette, self._intent, self._metric = palette, intent, metric
        self._printer = printer
        self.is_gray = self._is_one_ink()
        if self.is_gray:
            self.levels, given_indices = self._gray_levels()
        else:
            self.levels = Levels(len(palette.srgb))
            given_indices = palette.given_indices
        self.given_indices = given_indices
        """For each index that C writes, the colour's place in the user's list."""
        self.paper = int(palette.given_indices[palette.white])

    def _is_one_ink(self) -> bool:
        palette = self._palette
        if not palette.grays.all():
            return False
        if self._is_large_and_literal:  # the slight tints of a nearly gray picture count too
            return self._is_true_grays
        return self._intent != "nearest" or palette.has_gray_axis

    def _gray_levels(self) -> tuple[Levels, NDArray[np.intp]]:
        """The levels from the lightest, and their places in the user's list."""
        coverages, places = self._coverages[::-1], self._palette.given_indices[::-1]
        if self._pads_levels:
            coverages, places = np.r_[coverages, 0, 65535], np.r_[places, places[[0, -1]]]
        distinct, first = np.unique(coverages, return_index=True)  # equal shades share a level
        return Levels.of_samples(distinct), places[first]

    @property
    def _pads_levels(self) -> bool:
        """Whether pure white and black are levels too, written as its lightest and darkest.

        That clips the picture to the palette's range exactly, where a table would round the corner.
        Two colours stay two levels, which a mask that was made for a printer needs.
        """
        can_grow = 2 < len(self._palette.srgb) <= MOST - 2
        return self._intent == "absolute" and self._printer is None and can_grow

    @property
    def _coverages(self) -> Values:
        """Of each colour, as one ink."""
        palette = self._palette
        shades = palette.channels @ palette.weights if self._pads_levels else palette.shades
        return _samples(1 - shades)

    @cached_property
    def grays(self) -> int:
        """How many of the distinct colours lie between its black and white, with those two."""
        if self.is_gray:
            return len(np.unique(self._coverages))
        return int(self._palette.grays.sum())

    @property
    def channels(self) -> Floats:
        """(count, 3): the real colours, in the order of `colors`, on the scale where they mix."""
        return self._palette.channels

    @cached_property
    def keeps_grays(self) -> bool:
        """Whether the diffuser can hold gray pixels to the palette's grays."""
        true_grays = np.count_nonzero(np.ptp(self.colors, axis=1) == 0)
        return self._palette.has_gray_axis and bool(true_grays > 1)

    @property
    def caches_choices(self) -> int:
        """On which grid, if any, the diffuser should remember the colour nearest to each place."""
        if _overlaps(self._printer):
            return _NO_CACHE
        if self._is_large_and_literal and not self._palette.linear:
            return _EVEN_CACHE
        has_many = self._is_large_and_literal or len(self.colors) > _FEW_COLORS
        return _CACHE_FOR_LIGHT if has_many else _NO_CACHE

    @cached_property
    def colors(self) -> Values:
        """(count, 3): the colours as they are diffused."""
        return self._as_diffused(self._own_colors)

    def tables(self, adjusted: Tables, masked: bool) -> Tables:
        """The steps after those that bring a picture to sRGB, for a mask or for a diffuser."""
        palette = self._palette
        if not self._needs_table(masked):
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

    def _needs_table(self, masked: bool) -> bool:
        if self.is_gray:
            spans_all = self._pads_levels or has_pure_black_and_white(self._palette.srgb)
            return not (self._is_true_grays and spans_all)
        # Among many colours the diffuser limits its error, which deals with those out of reach.
        return masked or self._printer is not None or not self._is_large_and_literal

    def _exact_colors(self, results: Values) -> Values | None:
        """(count, 6): each colour in 16-bit sRGB, then what a pixel of just that colour becomes.

        They only make up for the table's coarseness. Where the fit moves them, there are none.
        """
        if self._intent == "perceptual" and not self._palette.is_ideal:
            return None
        srgb = self._palette.srgb * np.uint16(257)
        return np.hstack([srgb, np.broadcast_to(results, srgb.shape)])

    @cached_property
    def _is_true_grays(self) -> bool:
        return not np.ptp(self._palette.srgb, axis=1).any()

    @property
    def _is_large_and_literal(self) -> bool:
        return self._palette.literal and len(self._palette.srgb) >= MANY_COLORS

    @property
    def _own_colors(self) -> Floats:
        palette = self._palette
        return palette.channels if self._intent == "nearest" else self._stretched(palette.adapted)

    def _stretched(self, adapted: Floats) -> Floats:
        """The model of overlap tells its layers apart best in the plain channels."""
        if _overlaps(self._printer):
            return adapted
        return self._palette.stretched(adapted, self._metric)

    @cached_property
    def _fitted(self) -> Floats:
        """Where the intent takes each node of a table."""
        nodes = _nodes(_POINTS)
        if self._intent == "nearest":
            return self._palette.decode(nodes)
        fit = fitting.absolute if self._intent == "absolute" else fitting.perceptual
        return fit(nodes, self._palette)

    @cached_property
    def _color_table(self) -> Values:
        """From sRGB to the three channels that are diffused."""
        fitted = self._fitted
        if self._printer is not None and not _overlaps(self._printer):
            fitted = dot_gain.corrected(fitted, self._palette, cast("ToneCurve", self._printer))
        if self._intent != "nearest":
            fitted = self._stretched(fitted)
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
            nodes = palette.decode(_nodes(_POINTS).astype(float))
            ends = palette.channels[[palette.black, palette.white]] @ palette.weights
            black, white = (0, 1) if self._pads_levels else ends
            luminance = nodes @ palette.weights
        coverage = (white - luminance) / max(white - black, 1e-9)
        return _as_cube(_samples(coverage)[:, None])

    @cached_property
    def _mixture_table(self) -> Values:
        """From sRGB to four colours: an index in each high byte, and its share in the low one."""
        palette = self._palette
        if self._is_large_and_literal:  # the search for a mixture finds the nearest one itself
            points = _CLOSE_POINTS if len(palette.srgb) >= _CLOSE_COLORS else _POINTS
            wanted = palette.decode(_nodes(points))
        else:
            wanted = self._fitted
        indices, shares = mixtures.shares_of(wanted, palette)
        # Rounding the running total makes the parts add up to exactly 255.
        parts = np.diff(np.rint(shares.cumsum(axis=1) * 255), axis=1, prepend=0)
        return _as_cube((indices * 256 + parts).astype(np.uint16))

    def _as_diffused(self, colors: Floats) -> Values:
        """All channels get one scale, on which the palette fits, so that grays stay gray."""
        low, high = min(self._own_colors.min(), 0), max(self._own_colors.max(), 1)
        return _samples((colors - low) / (high - low))


_cached_job = lru_cache(maxsize=8)(PaletteJob)


def job_of(method: str, options: Mapping[str, Any], linear: bool, intent: str | None) -> PaletteJob:
    """The job for a method and its checked options, cached with its tables."""
    srgb, printer = options["palette"], options.get("printer")
    measured = is_measured(srgb, linear, "device_palette" in options)
    intent = intent or ("nearest" if method == "threshold" else default_intent(srgb, measured))
    palette = palette_of(srgb, linear, literal=intent == "absolute" and not measured)
    if printer is not None:
        _check_printer(printer)
    # The other methods keep the metric that they were released with, and so their dots.
    metric: Metric = "opponent" if method in ("fine", "dbs") else "channels"
    return _cached_job(palette, intent, metric, printer)


def _overlaps(printer: "Printer | None") -> bool:
    if printer is None:
        return False
    from halftone_c.printer.models import DotOverlap  # most jobs need not load it

    return isinstance(printer, DotOverlap)


def _check_printer(printer: "Printer") -> None:
    from halftone_c.printer.models import check_printer

    if (inks := getattr(printer, "inks", None)) not in (None, 1):
        raise ValueError(
            f"a {option('palette')} takes one printer model for all of its colours, and this one "
            f"is for {inks} inks: give the model of the darkest"
        )
    check_printer(printer, 1)


def _samples(shares: Floats) -> NDArray[np.uint16]:
    return to_samples(shares.clip(0, 1)).astype(np.uint16, copy=False)


def _nodes(points: int) -> Floats:
    """(count, 3): the sRGB of each node of a table."""
    return grid(points).reshape(-1, 3) / np.float32(points - 1)


def _as_cube(nodes: Values) -> Values:
    points = round(len(nodes) ** (1 / 3))
    return as_table(nodes.reshape(points, points, points, -1))
