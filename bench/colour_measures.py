"""Noise and colour shift of flat tints, in ideal inks or on a panel. All are in delta E."""

from collections.abc import Callable, Iterable

import numpy as np
from PIL import Image

from bench.measures import COLOR_CHECKER, RGB_TO_XYZ, lab, light, seen_lab

Dither = Callable[[np.ndarray], np.ndarray]
"""From 8-bit coverage to dots of 0 and 1."""

LIGHT_TINTS = (
    *((8, 8, 8, 8), (20, 20, 20, 10), (40, 30, 30, 20)),
    *((15, 40, 40, 15), (50, 25, 5, 25), (60, 60, 40, 40)),
)
PER_DEGREE = 60  # a panel of 127 pixels an inch, seen from 27 inches


def checker_tints() -> np.ndarray:
    """The ColorChecker in 8-bit CMYK, with black for half of each colour's gray."""
    black = (255 - COLOR_CHECKER.max(axis=1, keepdims=True)) / 510
    colours = 1 - COLOR_CHECKER / 255 / (1 - black)
    return np.rint(255 * np.hstack([colours, black])).astype(np.uint8)


def ideal_light(cmyk: np.ndarray) -> np.ndarray:
    """Linear RGB, where each colour takes one channel away, and black takes all three."""
    return (1.0 - cmyk[..., :3]) * (1.0 - cmyk[..., 3:])


def noise(linear: np.ndarray) -> float:
    """The mean S-CIELAB distance of a patch from its own mean colour."""
    seen = seen_lab(linear @ RGB_TO_XYZ.T, PER_DEGREE)[12:-12, 12:-12]
    return float(np.linalg.norm(seen - seen.mean(axis=(0, 1)), axis=-1).mean())


def _settled_light(dither: Dither, tint: Iterable[int]) -> np.ndarray:
    return ideal_light(dither(np.full((224, 192, 4), tint, np.uint8))[80:208, 32:160])


def ink_noise(dither: Dither, tints: Iterable = LIGHT_TINTS) -> float:
    return float(np.mean([noise(_settled_light(dither, tint)) for tint in tints]))


def colour_shifts(dither: Dither, tints: np.ndarray) -> np.ndarray:
    """How far each tint prints from what independent inks give, which a separation expects."""
    printed = np.array([_settled_light(dither, tint).mean(axis=(0, 1)) for tint in tints])
    expected = ideal_light(np.divide(tints, 255))
    return np.linalg.norm(lab(printed @ RGB_TO_XYZ.T) - lab(expected @ RGB_TO_XYZ.T), axis=-1)


def panel_noise(halftone: Callable[[Image.Image], Image.Image], palette: list) -> float:
    """Of the ColorChecker's 18 colours. The palette's white comes second."""
    white, noises = light(np.array(palette[1])), []
    for colour in COLOR_CHECKER[:18].tolist():
        shown = halftone(Image.new("RGB", (160, 192), tuple(colour))).convert("RGB")
        noises.append(noise(light(np.asarray(shown)[48:176, 16:144]) / white))
    return float(np.mean(noises))
