"""Pictures in, pictures out."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any, cast

import numpy as np
from PIL import Image, ImageSequence

from halftone_c.pipeline import methods
from halftone_c.pipeline.pages import Settings, render_page
from halftone_c.reading.page import Sheet
from halftone_c.reading.sources import Source, naming, only_page, read_pages
from halftone_c.writing import pixels


def halftone(image: Source, method: str = methods.DEFAULT, **options: Any) -> Image.Image:
    """Halftone a picture, in which 0 is black.

    Parameters
    ----------
    image : path, binary file or PIL.Image.Image
        A file of several pages is refused: use `halftone_pages`. Of an open Pillow image, the
        current frame is used.
    method : str
        One of `METHODS`.
    inks : {"gray", "cmy", "cmyk"}
        By default CMYK pictures stay CMYK, and others get the method's usual inks.
    linear : bool
        Decode sRGB to light first. By default coverage is 1 - value, as in Pillow.
    gamma : float
        Raise values to 1 / gamma: above 1 lightens.
    invert : bool
        Print the negative.
    profile, intent : path, {"relative", "perceptual", "saturation", "absolute"}
        Separate through a printer's ICC profile.
    black_start, ink_limit : float
        In separating RGB to CMYK: the gray, 0 to 0.99, at which black ink starts (0), and the
        most ink in percent (280, or no limit with a profile).
    dpi, width : float or (x, y); int or str such as "48mm"
        The print's resolution and width. The picture is resized to fit them.
    printer : DotOverlap, ToneCurve or path
        Make the print, not the dots, match the picture. It implies `linear`.
    palette : colours, "black,white,red" or a path
        Diffuse to these sRGB colours.
    max_pixels, input_range : int, (black, white)
        The largest page to accept, and the meaning of samples that lie outside the usual range.
    **options
        Those of the method, as listed in ``METHODS[method].options``.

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
        return to_image(render_page(page, settings))


def halftone_pages(
    image: Source, method: str = methods.DEFAULT, **options: Any
) -> Iterator[Image.Image]:
    """Halftone each page or frame of a file in turn. It takes the arguments of `halftone`."""
    settings = Settings.parse(method, options)
    has_frames = isinstance(image, Image.Image) and image.format != "MPO"  # those are previews
    for source in ImageSequence.Iterator(cast(Image.Image, image)) if has_frames else [image]:
        with naming(source), closing(read_pages(source, settings.reading)) as pages:
            for page in pages:
                yield to_image(render_page(page, settings))


def to_image(sheet: Sheet) -> Image.Image:
    """A whole sheet as a Pillow image."""
    size = sheet.width, sheet.height
    if sheet.palette is not None:
        image = Image.frombytes("P", size, b"".join(band.tobytes() for band in sheet.bands))
        image.putpalette(sheet.palette.tobytes())
    elif sheet.is_gray and sheet.levels == 2:
        rows = np.concatenate([~pixels.pack(band[..., 0], 1) for band in sheet.bands])
        image = Image.frombytes("1", size, rows.tobytes())
    else:
        ink = np.concatenate([pixels.ink_amounts(band, sheet.levels) for band in sheet.bands])
        mode = {"k": "L", "cmy": "RGB", "cmyk": "CMYK"}[sheet.inks]
        image = Image.frombytes(mode, size, (ink if mode == "CMYK" else ~ink).tobytes())
    if sheet.dpi:
        image.info["dpi"] = sheet.dpi
    return image
