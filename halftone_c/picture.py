"""Pictures in, pictures out."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any, cast

from PIL import Image, ImageSequence

from halftone_c import _progress
from halftone_c._checks import Progress
from halftone_c.pipeline import methods
from halftone_c.pipeline.pages import render_page
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.pillow import has_pages
from halftone_c.reading.sources import Source, naming, only_page, read_pages
from halftone_c.writing.images import to_image


def halftone(
    image: Source,
    method: str = methods.DEFAULT,
    *,
    progress: Progress | None = None,
    **options: Any,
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
    channels : {"rgb", "bgr", "cmyk"}
        What an array holds. OpenCV's are "bgr".
    inks : {"gray", "cmy", "cmyk"}
        By default CMYK pictures stay CMYK, and others get the method's usual inks.
    linear : bool
        Decode sRGB to light first. By default coverage is 1 - value, as in Pillow.
    gamma : float
        Raise values to 1 / gamma: above 1 lightens.
    invert : bool
        Print the negative.
    white_point, black_point : float
        The values, on the scale of 0 to 255, that become white and black. A scan's gray paper
        prints clean with a white point of about 230.
    profile, intent : path, {"relative", "perceptual", "saturation", "absolute"}
        Separate through a printer's ICC profile.
    pure_black : {"auto", "k", "profile"}
        With a CMYK profile: black ink alone, or the profile's darkest mixture. "auto" gives text
        and rules the first, and a photograph's shadows the second.
    black_start, ink_limit : float
        In separating RGB to CMYK: the gray, 0 to 0.99, at which black ink starts (0), and the
        most ink in percent (280, or no limit with a profile).
    dpi : float or (x, y)
        The print's resolution. A picture that has its own is resized to keep its size on paper.
    width, height : int, or str such as "48mm"
        The print's size. Given one, the other follows; given both, the result has exactly those.
    fit : {"contain", "cover", "stretch"}
        Given both: centre the picture on paper, crop it to fill the page, or change its shape.
    rotate : {0, 90, 180, 270, "auto"}
        Degrees clockwise. "auto" turns the picture by 90 if it then fills the page better.
    resample : {"auto", "smooth", "crisp"}
        "smooth" is bicubic and "crisp" takes the nearest pixel. "auto" is crisp wherever the
        picture is line art. Both of those keep thin lines.
    printer : DotOverlap, ToneCurve or path
        Make the print, not the dots, match the picture. It implies `linear`.
    palette : colours, "black,white,red" or a path
        Use only these sRGB colours. With `intent` "perceptual", the default, the picture is fitted
        into them; "absolute" leaves alone every colour that they can mix.
    device_palette : likewise
        The colours to write, where `palette` has those that a panel really shows. It implies
        `linear`.
    levels : int, or sequence of floats
        Each ink's levels, or the coverage of each. The result has even values either way.
    max_pixels, input_range : int, (black, white)
        The largest page to accept, and the meaning of samples that lie outside the usual range.
    threads : int
        With 2 or more, decoding overlaps with making the dots.
    progress : callable, optional
        Called with the share done, from 0 to 1. It may raise to stop the job.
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
        return to_image(render_page(page, settings, progress=progress or _progress.silent))


def halftone_pages(
    image: Source,
    method: str = methods.DEFAULT,
    *,
    progress: Progress | None = None,
    **options: Any,
) -> Iterator[Image.Image]:
    """Halftone each page or frame of a file in turn. It takes the arguments of `halftone`."""
    settings = Settings.parse(method, options)
    has_frames = isinstance(image, Image.Image) and has_pages(image)
    for source in ImageSequence.Iterator(cast(Image.Image, image)) if has_frames else [image]:
        with naming(source), closing(read_pages(source, settings.reading)) as pages:
            for page in pages:
                yield to_image(render_page(page, settings, progress=progress or _progress.silent))
