"""Steers a page's bands through the C pipeline."""

import copy
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays, _memory, _progress
from halftone_c._arrays import Dots, Samples
from halftone_c._checks import Progress
from halftone_c._native.pipeline import Engine
from halftone_c._native.screen import ScreenOptions
from halftone_c.pipeline import methods
from halftone_c.pipeline.plan import Plan
from halftone_c.reading.page import CHANNELS, Picture
from halftone_c.writing.pixels import pack

_COVERAGE_SHARE = 0.05  # of the time of a method that needs the whole page


class Stream:
    """A picture's bands in, and a page's bands out: dots, or with no method 16-bit coverage."""

    def __init__(
        self,
        plan: Plan,
        decoded: Picture,
        samples: int,
        method: "methods.InC | None",
        packed: bool = False,
        progress: Progress = _progress.silent,
    ) -> None:
        """`samples` is how many a pixel has, with its spot channels and alpha."""
        self._plan, self._packed, self._progress = plan, packed, progress
        self._dtype = np.uint16 if method is None else np.uint8
        self._rows_done = 0
        treatment, layout, channels = plan.treatment, plan.layout, CHANNELS[decoded.space]
        has_alpha = samples > channels + len(treatment.ink_set.picture_spots)
        coverage_only = method is None
        if coverage_only:
            method = treatment.for_coverage()
        inks = len(plan.letters) if method is None else method.inks
        self._planes = inks if coverage_only else len(plan.letters)
        geometry = plan.settings.geometry
        tables = plan.tables(decoded, isinstance(method, ScreenOptions))
        self.rows_are_independent = (
            layout.placement[1:] == (0, decoded.width, decoded.height)
            and layout.height == decoded.height
            and not (geometry.sharpen or tables.text_black or any(tables.choke))
        )
        """Whether each row of the picture gives one row of coverage, whatever came before it."""
        self.samples_are_coverage = (
            self.rows_are_independent
            and layout.width == decoded.width
            and (decoded.space, samples, plan.letters) == ("cmyk", 4, "cmyk")
            and tables.change_nothing
            and not geometry.mirror
        )
        """Whether the picture's inks reach the method just as they are."""
        self._new_engine = partial(
            Engine,
            (decoded.width, decoded.height, channels, has_alpha),
            (layout.width, layout.height, inks, treatment.levels.number),
            layout.placement,
            geometry.resample,
            tables,
            method,
            packed,
            sharpen=geometry.sharpen,
            mirror=geometry.mirror,
            indexed=treatment.indexed,
            coverage_only=coverage_only,
        )
        self._engine = self._new_engine()

    def twin(self) -> "Stream":
        """Another at the top of the page, which shares this one's tables."""
        other = copy.copy(self)
        other._engine, other._rows_done = self._new_engine(), 0
        return other

    def push(self, band: Samples) -> Iterator[NDArray[Any]]:
        """The rows that this band completes, in bands of their own."""
        width = self._plan.layout.width
        rows = _arrays.band_height(width)
        while True:
            out: Any
            if self._dtype is np.uint16:  # planes of coverage lie one after another
                out = np.empty((self._planes, rows, width), np.uint16).transpose(1, 2, 0)
            else:
                out = empty_band(self._plan, width, rows, self._packed)
            taken, given = self._engine.process(band, out)
            band = band[taken:]
            self._rows_done += given
            self._progress(self._rows_done / self._plan.layout.height)
            if given:
                yield out[:given]
            if given < len(out):
                return

    def reset(self) -> None:
        """Return to the top of the page."""
        self._engine.reset()
        self._rows_done = 0


def _written(plan: Plan, dots: Dots, packed: bool) -> Dots:
    """The unpacked dots of a method that is not in the pipeline, as the page has them."""
    if indexed := plan.treatment.indexed:
        dots = indexed.indices[dots]
    if not packed:
        return dots
    bits = _arrays.packed_bits(plan.levels)
    return np.stack([pack(plane, bits) for plane in dots.transpose(2, 0, 1)]).transpose(1, 2, 0)


class WholePage:
    """Like `Stream`, for a method that gives nothing until it has all of the coverage."""

    def __init__(
        self, plan: Plan, coverage: Stream, method: methods.WholePage, packed: bool
    ) -> None:
        self._plan, self._coverage, self._method, self._packed = plan, coverage, method, packed
        self.reset()

    def push(self, band: Samples) -> Iterator[Dots]:
        """Nothing, or after the last band the whole page."""
        plan = self._plan
        cell = plan.method.cell(plan.settings.method_options)
        shape = plan.layout.height, plan.layout.width, len(plan.letters)
        for rows in self._coverage.push(band):
            with _memory.whole_page(plan.settings.method, shape, cell):
                page = self._page.add(rows)
                if page is None:
                    continue
                dots = self._method(page)[: plan.height, : plan.width]
            for part in _arrays.in_bands(dots):
                yield _written(plan, part, self._packed)

    def reset(self) -> None:
        """Return to the top of the page."""
        self._coverage.reset()
        self._page = _arrays.Collector(self._plan.layout.height)


def start(
    plan: Plan, decoded: Picture, samples: int, packed: bool, progress: Progress
) -> Stream | WholePage:
    """The plan's method, ready for the picture's first band."""
    method = plan.treatment.start(_progress.part(progress, _COVERAGE_SHARE, 1))
    if not callable(method):
        return Stream(plan, decoded, samples, method, packed, progress)
    reading = _progress.part(progress, 0, _COVERAGE_SHARE)
    return WholePage(plan, Stream(plan, decoded, samples, None, progress=reading), method, packed)


def empty_band(plan: Plan, width: int, rows: int, packed: bool) -> Dots:
    """Room for (rows, width or its bytes, planes). Packed planes lie one after another."""
    if not packed:
        return np.empty((rows, width, len(plan.letters)), np.uint8)
    row_bytes = (width * _arrays.packed_bits(plan.levels) + 7) // 8
    return np.empty((len(plan.letters), rows, row_bytes), np.uint8).transpose(1, 2, 0)
