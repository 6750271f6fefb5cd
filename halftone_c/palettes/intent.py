"""Whether a picture is fitted into a palette, or left as it is."""

import numpy as np
from numpy.typing import NDArray

from halftone_c.palettes.palette import has_pure_black_and_white

MANY_COLORS = 16
"""Panels and printers have fewer. A palette that was chosen from a picture seldom has."""


def is_measured(srgb: NDArray[np.uint8], linear: bool, has_device_palette: bool) -> bool:
    """Whether the colours are those that a panel shows, whose dull white an eye takes for white."""
    is_small_and_dull = _are_few(srgb) and not has_pure_black_and_white(srgb)
    return has_device_palette or (linear and is_small_and_dull)


def default_intent(srgb: NDArray[np.uint8], measured: bool) -> str:
    """Perceptual for a panel, and for a few inks on white. Any other palette is taken as it is."""
    is_a_few_inks = _are_few(srgb) and has_pure_black_and_white(srgb)
    return "perceptual" if measured or is_a_few_inks else "absolute"


def _are_few(srgb: NDArray[np.uint8]) -> bool:
    """A palette may be padded by repeating a colour."""
    return len(set(map(bytes, srgb))) < MANY_COLORS
