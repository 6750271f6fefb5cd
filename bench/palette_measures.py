"""Measures for pictures in their own colours, and for labels in red and black."""

from collections.abc import Callable

import numpy as np
from PIL import Image
from scipy import ndimage

from bench.measures import RGB_TO_XYZ, light

FAR = 51  # a fifth of a channel's range
LABEL = [(0, 0, 0), (255, 255, 255), (255, 0, 0)]
LABEL_TINTS = np.array(
    [
        *((gray,) * 3 for gray in (245, 188, 100, 40)),
        *((255, 230, 230), (255, 150, 150), (255, 60, 60)),
        *((200, 0, 0), (80, 0, 0), (190, 120, 120), (120, 60, 60)),
    ]
)
"""Grays, pinks, dark reds, and mixtures of all three colours."""


def own_colours(picture: Image.Image, count: int) -> tuple[np.ndarray, Image.Image]:
    """The colours that Pillow's median cut chooses, and Pillow's own dither in them."""
    chosen = picture.quantize(count)
    colours = np.reshape(chosen.getpalette(), (-1, 3))[:count]
    return colours, picture.quantize(palette=chosen)


def _difference(result: Image.Image, picture: Image.Image) -> np.ndarray:
    return np.asarray(result.convert("RGB"), float) - np.asarray(picture.convert("RGB"))


def blurred_error(result: Image.Image, picture: Image.Image) -> float:
    """The mean difference of sRGB values, after a blur of 1.5 pixels."""
    return float(abs(ndimage.gaussian_filter(_difference(result, picture), (1.5, 1.5, 0))).mean())


def far_share(result: Image.Image, picture: Image.Image) -> float:
    """The share of pixels that are far from the picture's in some channel: specks."""
    return float((abs(_difference(result, picture)).max(axis=2) > FAR).mean())


def tint_chart(side: int) -> np.ndarray:
    """A row of square patches."""
    return np.uint8(LABEL_TINTS)[None].repeat(side, axis=0).repeat(side, axis=1)


def tint_means(page: np.ndarray) -> np.ndarray:
    """Of each patch of such a chart, away from its edges."""
    side, _, channels = page.shape
    margin = side // 8
    patches = page.reshape(side, -1, side, channels)
    return patches[2 * margin : -1, :, margin:-margin].mean(axis=(0, 2))


def printed_light(indices: np.ndarray, colours: list, spread: Callable) -> np.ndarray:
    """A simulated print, in which darker dots cover lighter ones.

    `spread` gives the inked share of each pixel, for the dots of one ink.
    """
    lights = light(np.array(colours))
    darkest_first = np.argsort(lights @ RGB_TO_XYZ[1])
    ranks, lights = np.argsort(darkest_first)[indices], lights[darkest_first]
    page = np.zeros((*indices.shape, 3)) + lights[-1]
    for rank in range(len(lights) - 1):
        covered = spread(np.uint8(ranks <= rank))
        page += covered[..., None] * (lights[rank] - lights[rank + 1])
    return page
