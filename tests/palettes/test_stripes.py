"""Colours near half of a panel's white must not print as lines."""

import numpy as np
import pytest

import halftone_c as ht
from bench.measures import RGB_TO_XYZ, light
from bench.pages import PANEL
from training import palette

LABEL = [(0, 0, 0), (255, 255, 255), (255, 0, 0)]


@pytest.mark.parametrize(
    ("tint", "options"),
    [
        ((225, 190, 170), {"palette": PANEL, "linear": True}),
        ((180, 180, 180), {"palette": PANEL, "linear": True}),
        ((224, 163, 46), {"palette": PANEL, "linear": True}),
        ((128, 128, 128), {"palette": LABEL, "hysteresis": 0.5}),
        ((160, 160, 160), {"palette": LABEL, "printer": ht.DotOverlap(1.25)}),
    ],
)
def test_fine_forms_no_stripes_in_skin_or_gray(tint, options):
    shown = ht.halftone(np.full((160, 160, 3), tint, np.uint8), "fine", **options)
    luminance = light(np.asarray(shown.convert("RGB"))[32:]) @ RGB_TO_XYZ[1]
    down, across = (np.mean(np.diff(luminance, axis=axis) ** 2) for axis in (0, 1))
    assert max(down, across) / min(down, across) < 1.4


def test_the_trainings_cost_counts_stripes(tool, rng):
    tool("cc", "--version")
    tints = [palette.Tint.drawn(PANEL, rng) for _ in range(4)]
    floyd_steinberg = np.array([56, 0, 0, 24, 40, 8, *[0] * 6])
    along_the_row = np.array([128, *[0] * 11])
    assert palette.cost(floyd_steinberg, tints) < palette.cost(along_the_row, tints)
    assert palette.stripes(np.tile([0.0, 1], (8, 4))) == pytest.approx(2)
