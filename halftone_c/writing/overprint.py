"""A sheet of any inks as the picture that they would print. Its colours are simulated."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import color
from halftone_c._arrays import Dots, every_overprint
from halftone_c.color import Floats
from halftone_c.inks.ink_set import InkSet
from halftone_c.inks.mixing import light_of
from halftone_c.writing.sheet import Sheet

_MOST_COLORS = 256  # of an indexed picture


def simulated(sheet: Sheet) -> tuple[Sheet, Callable[[Dots], Dots]]:
    """A sheet that any picture format can hold, and what turns an unpacked band into its own."""
    assert sheet.ink_set
    factors = _factors(sheet.ink_set, sheet.coverages or np.linspace(0, 65535, sheet.levels))
    picture = sheet._replace(ink_set=None)
    if sheet.levels ** len(factors) > _MOST_COLORS:
        # Ideal CMY with a level for each 8-bit value is any RGB, as its negative.
        return picture._replace(inks="cmy", levels=256), lambda dots: ~_mixed(factors, dots)

    every_mixture = np.indices((sheet.levels,) * len(factors), np.uint8).reshape(len(factors), -1)
    palette = _mixed(factors, every_mixture.T)

    def indices(dots: Dots) -> Dots:
        index = dots[..., :1].copy()
        for plane in range(1, len(factors)):
            index *= np.uint8(sheet.levels)
            index += dots[..., plane : plane + 1]
        return index

    return picture._replace(inks="k", levels=len(palette), palette=palette), indices


def overprint_colors(ink_set: InkSet) -> Dots:
    """(2 ** planes, 3) sRGB for dots of two levels. Bit i of the index is plane i."""
    return _mixed(_factors(ink_set, (0, 65535)), every_overprint(len(ink_set.planes)))


def _factors(ink_set: InkSet, levels: ArrayLike) -> list[Floats]:
    """For each plane, (levels, 3): what each level's 16-bit coverage multiplies the light by."""
    coverage = np.asarray(levels)[:, None] / 65535
    first, *others = (light_of(ink.color)[None] for ink in ink_set.planes)
    on_paper = color.mix_inks(coverage, first, light_of(ink_set.paper), bool(ink_set.underbase))
    factors = [on_paper, *(color.mix_inks(coverage, solid) for solid in others)]
    return [each.astype(np.float32) for each in factors]


def _mixed(factors: list[Floats], dots: Dots) -> Dots:
    """(..., 3) sRGB for (..., planes) of levels."""
    light = np.take(65535 * factors[0], dots[..., 0], axis=0)
    for plane in range(1, len(factors)):
        light *= np.take(factors[plane], dots[..., plane], axis=0)
    return np.take(_encoding(), np.rint(light, out=light).astype(np.uint16))


@cache
def _encoding() -> NDArray[np.uint8]:
    """sRGB for each 16-bit light."""
    return np.rint(255 * color.linear_to_srgb(np.arange(65536) / 65535)).astype(np.uint8)
