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
from halftone_c.reading.pillow import has_pages
from halftone_c.reading.sources import Source, naming, only_page, read_pages
from halftone_c.writing.images import to_image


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
    image : path, binary file, PIL.Image.Image or array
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
        Mode 1; L for more levels; RGB for CMY inks; CMYK; or P for a palette. Pillow saves
        the resolution only if told: ``result.save(path, dpi=result.info["dpi"])``.

    Examples
    --------
    >>> halftone(Image.linear_gradient("L"), "stucki", width=100).size
    (100, 100)
    """
    settings = Settings.parse(method, options)
    with only_page(image, settings.reading, "use halftone_pages()") as page:
        return to_image(render_page(page, settings, progress=progress or _progress.silent))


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
                for _, sheet in rendered:
                    yield to_image(sheet)
