"""Pages through the pipeline to sheets: what `halftone` and the command share."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from itertools import chain
from typing import NamedTuple

from halftone_c import _arrays, _progress, _threads
from halftone_c._arrays import Dots, Samples
from halftone_c._checks import Progress
from halftone_c._workers import ALONE, Workers, in_order
from halftone_c.pipeline import runner, sharing
from halftone_c.pipeline.plan import Output, Plan
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.page import Page
from halftone_c.writing.pixels import unpack
from halftone_c.writing.sheet import Sheet

_MOST_BYTES_HELD = 20_000_000  # of packed dots, for a page that is done ahead: CMYK A4 at 600 dpi


def render_page(
    page: Page,
    settings: Settings,
    output: Output = "picture",
    progress: Progress = _progress.silent,
) -> Sheet:
    """The page's halftone. The work is done as the sheet's bands are read."""
    plan = Plan(page.picture, settings, output)
    return _sheet(plan, partial(_on_threads, page, plan, progress, None))


class _Started(NamedTuple):
    page: Page
    sheet: Sheet
    window: int = 0


def render_pages(
    pages: Iterable[Page],
    settings: Settings,
    output: Output = "picture",
    progress: Progress = _progress.silent,
    workers: Workers | None = None,
) -> Generator[tuple[Page, Sheet]]:
    """Each page with its halftone, whose bands must be read before the next is asked for.

    Where the file allows, each worker takes a page of its own. The workers share a page that is
    alone, or too large to hold. Close this before the pages' source.
    """
    stop = threading.Event()

    def start_each(workers: Workers) -> Iterator[tuple[_Started, list[Future[list[Dots]]]]]:
        has_several = False
        for page in pages:
            plan = Plan(page.picture, settings, output)
            has_several = has_several or page.most_ahead > 0
            if workers.count > 1 and has_several and _can_be_held(plan):
                task = workers.start(_packed_page, page, plan, stop)
                sheet = _sheet(plan, partial(_handed_out, task, plan, progress, workers))
                yield _Started(page, sheet, min(page.most_ahead, workers.window)), [task]
            else:
                sheet = _sheet(plan, partial(_on_threads, page, plan, progress, workers))
                yield _Started(page, sheet), []

    with (
        _given_or_new(workers, settings) as pool,
        closing(in_order(start_each(pool), lambda newest: newest.window, stop)) as finished,
    ):
        for page, sheet, _ in finished:
            yield page, sheet


def _given_or_new(workers: Workers | None, settings: Settings) -> AbstractContextManager[Workers]:
    return nullcontext(workers) if workers else Workers(settings.threads)


def _on_threads(
    page: Page, plan: Plan, progress: Progress, workers: Workers | None, packed: bool
) -> Generator[Dots]:
    """The page's dots. With several workers, a thread of its own hands them their tasks."""
    with _given_or_new(workers, plan.settings) as pool:
        bands = _dots(page, plan, progress, pool, packed)
        yield from _threads.ahead(bands) if pool.count > 1 and plan.method.streams else bands


def _dots(
    page: Page, plan: Plan, progress: Progress, workers: Workers, packed: bool
) -> Generator[Dots]:
    decoded, bands = page.read(plan.needs()._replace(overlap=workers.count > 1, workers=workers))
    with closing(bands):
        # C is started only now, so that a file with a huge header and no pixels costs nothing.
        first = next(bands)
        samples, every_band = first.shape[2], chain(iter([first]), bands)
        del first  # it may be part of a whole row of tiles
        if sharing.pays(plan, decoded, samples, workers):
            shared = sharing.SharedPage(plan, decoded, samples, packed, workers)
            yield from _reporting(shared.dots(every_band), plan, progress)
        else:
            running = runner.start(plan, decoded, samples, packed, progress)
            for band in every_band:
                yield from running.push(band)


def _reporting(bands: Generator[Dots], plan: Plan, progress: Progress) -> Generator[Dots]:
    rows = 0
    with closing(bands):
        for band in bands:
            rows += len(band)
            progress(rows / plan.height)
            yield band


def _can_be_held(plan: Plan) -> bool:
    bits = plan.width * plan.height * len(plan.letters) * _arrays.packed_bits(plan.levels)
    return plan.method.streams and bits <= 8 * _MOST_BYTES_HELD


def _packed_page(page: Page, plan: Plan, stop: threading.Event) -> list[Dots]:
    """All of its bands, made on this thread alone."""
    made = []
    with closing(_dots(page, plan, _progress.silent, ALONE, packed=True)) as bands:
        while not stop.is_set() and (band := next(bands, None)) is not None:
            made.append(band)
    return made


def _handed_out(
    task: Future[list[Dots]], plan: Plan, progress: Progress, workers: Workers, packed: bool
) -> Generator[Dots]:
    """The bands of a page that was done ahead. Each is let go as it is read."""
    made = task.result()
    bands = (made.pop(0) for _ in range(len(made)))
    if not packed:
        bits = _arrays.packed_bits(plan.levels)
        bands = workers.map(partial(unpack, bits=bits, width=plan.width), bands)
    return _reporting(bands, plan, progress)


def _sheet(plan: Plan, bands: Callable[[bool], Generator[Dots]]) -> Sheet:
    treatment = plan.treatment
    sheet = Sheet(plan.width, plan.height, plan.letters, plan.levels, bands, plan.dpi)
    sheet = sheet._replace(
        dpi_is_assumed=plan.dpi is not None and plan.layout.dpi is None,
        placeholder_dpi=plan.placeholder_dpi(),
        remarks=treatment.remarks,
    )
    if treatment.indexed:
        return sheet._replace(palette=treatment.indexed.colors, paper=treatment.indexed.paper)
    return sheet._replace(ink_set=treatment.ink_set, coverages=treatment.levels.coverages)


def coverage_bands(page: Page, settings: Settings) -> Iterator[Samples]:
    """The 16-bit (rows, width, inks) that would be halftoned."""
    plan = Plan(page.picture, settings)
    decoded, bands = page.read(plan.needs())
    stream = None
    for band in bands:
        stream = stream or runner.Stream(plan, decoded, band.shape[2], None)
        yield from stream.push(band)
