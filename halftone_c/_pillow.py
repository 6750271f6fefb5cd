"""Rows into and out of a Pillow image with one copy.

Pillow's public functions make three or four. Its private core can paste between any two modes of
the same pixel size, and so to and from an image that shares an array's memory. If a later Pillow
refuses that, the public functions are used.
"""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Bytes = NDArray[np.uint8]
PIXEL_BYTES = {"L": 1, "RGB": 4, "RGBA": 4, "CMYK": 4}


def as_image(pixels: Bytes, mode: str) -> Image.Image:
    """An image in the memory of dense (height, width, 1 or 4) bytes."""
    return Image.frombuffer(mode, pixels.shape[1::-1], pixels, "raw", mode, 0, 1)


def copy_out(image: Image.Image, box: tuple[int, int, int, int]) -> Bytes:
    """(rows, width, channels) of a box in a decoded image, of a mode in PIXEL_BYTES."""
    left, top, right, bottom = box
    pixels = np.empty((bottom - top, right - left, PIXEL_BYTES[image.mode]), np.uint8)
    if not _paste(_window(pixels), image, -left, -top):
        pixels = np.array(image.crop(box)).reshape(*pixels.shape[:2], -1)
    return pixels[..., : len(image.getbands())]


def copy_in(image: Image.Image, pixels: Bytes, top: int) -> None:
    """Puts dense (rows, width, 1) bytes into an image of mode 1, L or P, from row `top` on."""
    if not _paste(image, _window(pixels), 0, top):
        layout = "1;8" if image.mode == "1" else image.mode
        band = Image.frombytes(image.mode, pixels.shape[1::-1], pixels.tobytes(), "raw", layout)
        image.paste(band, (0, top))


def _window(pixels: Bytes) -> Image.Image:
    return as_image(pixels, "L" if pixels.shape[2] == 1 else "RGBX")


def _paste(target: Image.Image, source: Image.Image, left: int, top: int) -> bool:
    try:
        target.im.paste(source.im, (left, top, left + source.width, top + source.height))
    except (AttributeError, TypeError, ValueError):
        return False
    return True
