"""Shares out one page's coverage and dots among threads.

Coverage is shared out by bands, unless its rows depend on each other, as they do in resizing. A
mask's dots are shared out by bands too. Diffusion runs down the page, so it is shared out by inks.
"""

from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import closing

from halftone_c import _arrays
from halftone_c._arrays import Dots, Samples
from halftone_c._native import diffusion
from halftone_c._native.screen import Screen, ScreenOptions
from halftone_c._workers import Lane, Workers, in_order
from halftone_c.pipeline import runner
from halftone_c.pipeline.plan import Plan
from halftone_c.reading.page import Picture


def pays(plan: Plan, decoded: Picture, samples: int, workers: Workers) -> bool:
    """Whether the page can be shared out, and gains by it. A pixel has so many `samples`."""
    if workers.count == 1 or not plan.has_separable_dots:
        return False
    # From gray to one ink, handing the coverage to another thread costs more than making it.
    is_resized = plan.layout.placement[2:] != (decoded.width, decoded.height)
    return samples > 1 or len(plan.letters) > 1 or is_resized


class SharedPage:
    """A picture's bands in, and the same dots out as `runner.Stream` gives."""

    def __init__(
        self, plan: Plan, decoded: Picture, samples: int, packed: bool, workers: Workers
    ) -> None:
        self._plan, self._packed, self._workers = plan, packed, workers
        self._stream = runner.Stream(plan, decoded, samples, None)
        self._idle_streams: list[runner.Stream] = []
        stream = self._stream
        self._workers_make_coverage = (
            stream.rows_are_independent and not stream.samples_are_coverage
        )

    def dots(self, bands: Iterable[Samples]) -> Generator[Dots]:
        """The whole page, in bands."""
        if self._stream.rows_are_independent:
            rows = _arrays.band_height(self._plan.width)
            parts = (band[at : at + rows] for band in bands for at in range(0, len(band), rows))
        else:  # the coverage is made here, as it is asked for
            parts = (coverage for band in bands for coverage in self._stream.push(band))
        method = self._plan.treatment.start()
        if isinstance(method, ScreenOptions):
            return self._screened(parts, method)
        return self._diffused(parts)

    def _coverage_of(self, part: Samples) -> Samples:
        if not self._workers_make_coverage:
            return part
        try:
            stream = self._idle_streams.pop()
        except IndexError:
            stream = self._stream.twin()
        coverage: Samples
        [coverage] = stream.push(part)
        self._idle_streams.append(stream)
        return coverage

    def _screened(self, parts: Iterator[Samples], mask: ScreenOptions) -> Generator[Dots]:
        screen = Screen(mask, self._packed)

        def screen_part(placed: tuple[int, Samples]) -> Dots:
            top, part = placed
            dots = self._empty_dots(len(part))
            screen.block(self._coverage_of(part), dots, top, 0)
            return dots

        return self._workers.map(screen_part, _with_tops(parts))

    def _diffused(self, parts: Generator[Samples]) -> Generator[Dots]:
        groups = [
            (inks, diffusion.Engine(options, self._plan.width, self._packed), Lane(self._workers))
            for inks, options in self._plan.treatment.by_inks(self._workers.count)
        ]

        def start(coverage: Samples) -> tuple[Dots, list[Future[None]]]:
            dots = self._empty_dots(len(coverage))
            return dots, [
                lane.start(engine.process, coverage[..., inks], dots[..., inks])
                for inks, engine, lane in groups
            ]

        if self._workers_make_coverage:
            parts = self._workers.map(self._coverage_of, parts)
        with closing(parts):
            yield from in_order(map(start, parts), self._workers.window)

    def _empty_dots(self, rows: int) -> Dots:
        return runner.empty_band(self._plan, self._plan.width, rows, self._packed)


def _with_tops(parts: Iterable[Samples]) -> Iterator[tuple[int, Samples]]:
    top = 0
    for part in parts:
        yield top, part
        top += len(part)
