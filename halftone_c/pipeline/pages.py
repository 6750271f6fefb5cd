"""A page through the pipeline to a sheet: what `halftone` and the command share."""

from collections.abc import Generator, Iterator
from contextlib import closing

from halftone_c import _progress, _threads
from halftone_c._arrays import Dots, Samples
from halftone_c._checks import Progress
from halftone_c.pipeline import runner
from halftone_c.pipeline.plan import Plan
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.page import Page
from halftone_c.writing.sheet import Sheet


def render_page(
    page: Page,
    settings: Settings,
    one_ink_by_default: bool = False,
    progress: Progress = _progress.silent,
) -> Sheet:
    """The page's halftone. The work is done as the sheet's bands are read."""
    plan = Plan(page.picture, settings, one_ink_by_default)

    def dots(packed: bool) -> Generator[Dots]:
        decoded, bands = page.read(plan.needs())
        running = None
        with closing(bands):
            for band in bands:
                # Started only now, so that a file with a huge header and no pixels costs nothing.
                running = running or runner.start(plan, decoded, band.shape[2], packed, progress)
                yield from running.push(band)

    def overlapped(packed: bool) -> Generator[Dots]:
        return _threads.ahead(dots(packed))

    bands = overlapped if settings.overlaps and plan.method.streams else dots
    sheet = Sheet(plan.width, plan.height, plan.letters, plan.levels, bands, plan.dpi)
    sheet = sheet._replace(
        dpi_is_assumed=plan.dpi is not None and plan.layout.dpi is None,
        placeholder_dpi=plan.placeholder_dpi(),
    )
    if plan.palette_job:
        return sheet._replace(palette=plan.palette, paper=plan.palette_job.paper)
    return sheet


def coverage_bands(page: Page, settings: Settings) -> Iterator[Samples]:
    """The 16-bit (rows, width, inks) that would be halftoned."""
    plan = Plan(page.picture, settings)
    decoded, bands = page.read(plan.needs())
    stream = None
    for band in bands:
        stream = stream or runner.Stream(plan, decoded, band.shape[2], None)
        yield from stream.push(band)
