"""Pictures in, pictures out."""

from collections.abc import Iterator
from contextlib import closing
from typing import Unpack, cast

from PIL import Image, ImageSequence

from halftone_c import _progress
from halftone_c._checks import Progress
from halftone_c.options import Options
from halftone_c.pipeline import methods
from halftone_c.pipeline.describing import describing
from halftone_c.pipeline.pages import render_page, render_pages
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.page import Page
from halftone_c.reading.pillow import has_pages
from halftone_c.reading.sources import Source, naming, only_page, read_pages
from halftone_c.writing.images import to_image, to_plates
from halftone_c.writing.sheet import Sheet


@describing(Options)
def halftone(
    image: Source,
    method: str = methods.DEFAULT,
    *,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Image.Image:
    """Halftone a picture, in which 0 is black.

    Parameters
    ----------
    image : path, binary file, PIL.Image.Image, pyvips.Image or array
        A file of several pages is refused: use `halftone_pages`. Of an open Pillow image, the
        current frame is used. An array is (height, width) or (height, width, channels) of gray or
        RGB, perhaps with alpha: uint8, uint16, bool, or floats from 0 to 1.
    method : str
        One of `METHODS`.
    progress : callable, optional
        Called with the share done, from 0 to 1. It may raise to stop the job.
    {options}

    Returns
    -------
    PIL.Image.Image
        Mode 1; L for more levels; RGB for CMY inks; CMYK; or P for a palette. Other inks and papers
        give their simulated print, in RGB. Pillow saves the resolution only if told:
        ``result.save(path, dpi=result.info["dpi"])``. If some of the picture was not printed,
        ``result.info["remarks"]`` says what.

    Examples
    --------
    >>> halftone(Image.linear_gradient("L"), "stucki", width=100).size
    (100, 100)
    """
    settings = Settings.parse(method, options)
    with only_page(image, settings.reading, "use halftone_pages()") as page:
        sheet = render_page(page, settings, progress=progress or _progress.silent)
        return _with_remarks(to_image(sheet), page, sheet)


@describing(Options)
def halftone_plates(
    image: Source,
    method: str = methods.DEFAULT,
    *,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> dict[str, Image.Image]:
    """Halftone a picture into a plate for each ink.

    Parameters
    ----------
    image, method, progress
        As for `halftone`.
    {options}

    Returns
    -------
    dict of PIL.Image.Image
        Each plate by its ink's name, in printing order. 0 is ink; the mode is 1, or L for more
        levels. Process inks are named c, m, y and k, the light ones lc and lm, and an underbase
        white. A palette gives a plate for each colour but its paper.

    Examples
    --------
    >>> list(halftone_plates(Image.new("RGB", (8, 8), "purple"), inks="blue=0078bf,pink=ff48b0"))
    ['blue', 'pink']
    """
    settings = Settings.parse(method, options)
    with only_page(image, settings.reading, "give one page at a time") as page:
        sheet = render_page(page, settings, "plates", progress or _progress.silent)
        plates = to_plates(sheet)
        return {name: _with_remarks(plate, page, sheet) for name, plate in plates.items()}


@describing(Options)
def halftone_pages(
    image: Source,
    method: str = methods.DEFAULT,
    *,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Iterator[Image.Image]:
    """Halftone each page or frame of a file in turn.

    Parameters
    ----------
    image, method, progress
        As for `halftone`. Progress starts again from 0 on each page.
    {options}
    """
    settings = Settings.parse(method, options)
    has_frames = isinstance(image, Image.Image) and has_pages(image)
    sources = ImageSequence.Iterator(cast(Image.Image, image)) if has_frames else [image]
    for source in sources:
        with naming(source), closing(read_pages(source, settings.reading)) as pages:
            rendered = render_pages(pages, settings, progress=progress or _progress.silent)
            with closing(rendered):
                for page, sheet in rendered:
                    yield _with_remarks(to_image(sheet), page, sheet)


def _with_remarks(image: Image.Image, page: Page, sheet: Sheet) -> Image.Image:
    """A page's remarks are complete only once it has been read."""
    if remarks := [*page.remarks, *sheet.remarks]:
        image.info["remarks"] = remarks
    return image
