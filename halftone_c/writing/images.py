"""A sheet as a Pillow image."""

from collections.abc import Iterator
from contextlib import closing

import numpy as np
from PIL import Image

from halftone_c import _pillow
from halftone_c._arrays import Dots
from halftone_c.writing import pixels
from halftone_c.writing.sheet import Sheet


def to_image(sheet: Sheet) -> Image.Image:
    """Mode 1; L for more levels; RGB for CMY inks; CMYK; or P for a palette."""
    with closing(sheet.bands(False)) as bands:
        image = (_cmyk_image if sheet.inks == "cmyk" else _pasted_image)(sheet, bands)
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


def _pasted_image(sheet: Sheet, bands: Iterator[Dots]) -> Image.Image:
    mode = _mode(sheet)
    image, top = Image.new(mode, (sheet.width, sheet.height), None), 0
    for dots in bands:
        if mode == "RGB":
            image.paste(Image.fromarray(~pixels.ink_amounts(dots, sheet.levels)), (0, top))
        elif mode == "1":  # Pillow holds a byte a pixel: less 1, ink is 0 and paper wraps to 255
            _pillow.copy_in(image, np.subtract(dots, 1, order="C"), top)
        else:
            values = dots if mode == "P" else ~pixels.ink_amounts(dots, sheet.levels)
            _pillow.copy_in(image, np.ascontiguousarray(values), top)
        top += len(dots)
    return image


def _cmyk_image(sheet: Sheet, bands: Iterator[Dots]) -> Image.Image:
    """Pillow can use this layout where it lies, and NumPy's large pages are quicker to fill."""
    page, top = np.empty((sheet.height, sheet.width, 4), np.uint8), 0
    for dots in bands:
        page[top : top + len(dots)] = pixels.ink_amounts(dots, sheet.levels)
        top += len(dots)
    image = _pillow.as_image(page, "CMYK")
    image.readonly = False  # nothing else holds the memory
    return image
