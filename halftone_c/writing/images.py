"""A sheet as a Pillow image."""

from collections.abc import Iterator
from contextlib import closing

import numpy as np
from PIL import Image

from halftone_c import _pillow
from halftone_c._arrays import Dots
from halftone_c.writing import pixels, plates
from halftone_c.writing.sheet import Sheet


def to_image(sheet: Sheet) -> Image.Image:
    """Mode 1; L for more levels; CMYK; P for a palette; or RGB for CMY and for simulated inks."""
    [picture] = plates.whole(sheet)
    with closing(sheet.bands(False)) as bands:
        if picture.sheet.inks == "cmyk":
            image = _cmyk_image(sheet, bands)
        else:
            [image] = _pasted_images([picture], bands)
    return image.convert("RGB") if sheet.needs_simulating and image.mode != "RGB" else image


def to_plates(sheet: Sheet) -> dict[str, Image.Image]:
    """Each plate by its name, in mode 1 or L."""
    parts = plates.separated(sheet)
    with closing(sheet.bands(False)) as bands:
        images = _pasted_images(parts, bands)
    return {plate.name: image for plate, image in zip(parts, images, strict=True)}


def _with_facts(image: Image.Image, sheet: Sheet) -> Image.Image:
    if sheet.palette is not None:
        image.putpalette(sheet.palette.tobytes())
    if sheet.dpi:
        image.info["dpi"] = sheet.dpi
    return image


def _mode(sheet: Sheet) -> str:
    if sheet.palette is not None:
        return "P"
    if sheet.is_gray:
        return "1" if sheet.is_bilevel else "L"
    return "RGB"


def _pasted_images(parts: list[plates.Plate], bands: Iterator[Dots]) -> list[Image.Image]:
    sheets = [part.sheet for part in parts]
    images = [Image.new(_mode(sheet), (sheet.width, sheet.height), None) for sheet in sheets]
    top = 0
    for dots in bands:
        for part, image in zip(parts, images, strict=True):
            _paste(image, part.take(dots, False), part.sheet.levels, top)
        top += len(dots)
    return list(map(_with_facts, images, sheets))


def _paste(image: Image.Image, dots: Dots, levels: int, top: int) -> None:
    if image.mode == "RGB":
        image.paste(Image.fromarray(~pixels.ink_amounts(dots, levels)), (0, top))
    elif image.mode == "1":  # Pillow holds a byte a pixel: less 1, ink is 0 and paper wraps to 255
        _pillow.copy_in(image, np.subtract(dots, 1, order="C"), top)
    else:
        values = dots if image.mode == "P" else ~pixels.ink_amounts(dots, levels)
        _pillow.copy_in(image, np.ascontiguousarray(values), top)


def _cmyk_image(sheet: Sheet, bands: Iterator[Dots]) -> Image.Image:
    """Pillow can use this layout where it lies, and NumPy's large pages are quicker to fill."""
    page, top = np.empty((sheet.height, sheet.width, 4), np.uint8), 0
    for dots in bands:
        page[top : top + len(dots)] = pixels.ink_amounts(dots, sheet.levels)
        top += len(dots)
    image = _pillow.as_image(page, "CMYK")
    image.readonly = False  # nothing else holds the memory
    return _with_facts(image, sheet)
