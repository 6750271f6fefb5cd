"""Inputs that several reports share."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import halftone_c as ht
from bench.harness import PAGE_SIZE, photograph

PANEL = [(26, 13, 35), (185, 202, 205), (202, 184, 0), (121, 9, 0), (0, 69, 139), (40, 82, 57)]
"""A six-colour e-paper panel, as measured for the package epaper-dithering."""
PANELS = {
    "Spectra 6": PANEL,
    "the same, measured again": [
        (31, 24, 41),
        (168, 180, 182),
        (180, 173, 0),
        (113, 24, 19),
        (36, 70, 139),
        (50, 84, 60),
    ],
    "Inky Impression, seven colours": [
        (57, 48, 57),
        (255, 255, 255),
        (58, 91, 70),
        (61, 59, 94),
        (156, 72, 75),
        (208, 190, 71),
        (177, 106, 73),
    ],
}
"""The second is that package's too. The third is the saturated palette of Pimoroni's library."""
_MARGIN, _LINE = 600, 120  # an inch, and 14 points


def cmyk_page() -> np.ndarray:
    """The coverage of a photograph in four inks, with as many samples as a gray page has."""
    picture = photograph(mode="RGB", size=(PAGE_SIZE[0], PAGE_SIZE[1] // 4))
    return np.asarray(ht.halftone(picture, inks="cmyk", levels=256, black_start=0.4))


def text_page(smooth: bool = True) -> np.ndarray:
    """The coverage of a letter in 11-point type, with smoothed edges or without."""
    page = Image.new("L", PAGE_SIZE)
    draw, font = ImageDraw.Draw(page), ImageFont.load_default(92)
    draw.fontmode = "L" if smooth else "1"
    letters = np.random.default_rng(0).choice(list("eeettaaoinshrdlucmfwypgb     "), (45, 90))
    for number, line in enumerate(letters):
        if number % 9 != 8:
            draw.text((_MARGIN, _MARGIN + number * _LINE), "".join(line), 255, font)
    return np.array(page)


def form_page() -> np.ndarray:
    """The coverage of a form: ruled boxes, most of them tinted, each with a caption."""
    page = Image.new("L", PAGE_SIZE)
    draw, font = ImageDraw.Draw(page), ImageFont.load_default(67)
    tints = (0, 13, 26, 38, 51, 85, 128)
    for number in range(3 * 18):
        left, top = _MARGIN + number % 3 * 1300, _MARGIN + number // 3 * 300
        draw.rectangle((left, top, left + 1300, top + 300), tints[number * 3 % 7], 255, 4)
        draw.text((left + 30, top + 20), f"{number + 1}. Amount carried over", 255, font)
    return np.array(page)


def artwork(size: tuple[int, int], seed: int = 0) -> np.ndarray:
    """CMYK coverage of a poster: four large shapes in flat tints, on a fifth."""
    rng = np.random.default_rng(seed)
    shapes = Image.new("L", size)
    draw = ImageDraw.Draw(shapes)
    for number in range(1, 5):
        corner = rng.uniform(-0.1, 0.6, 2) * size
        box = [*corner, *(corner + rng.uniform(0.35, 0.6, 2) * size)]
        (draw.ellipse if number % 2 else draw.rectangle)(box, number)
    tints = rng.uniform(0, 1, (5, 4)) * (220, 220, 220, 100)
    return tints.astype(np.uint8)[np.asarray(shapes)]
