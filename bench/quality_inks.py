"""The colour of spot inks and the noise of light inks, in a simulated print."""

from functools import partial

import numpy as np

import halftone_c as ht
from bench.colour_measures import noise
from bench.harness import table
from bench.ink_measures import (
    BLACK,
    GREEN,
    ORANGE,
    RISO,
    dots_of,
    light_with_light_inks,
    spot_error,
)
from bench.measures import COLOR_CHECKER, RGB_TO_XYZ, lab

INK_SETS = (RISO[:2], RISO, [*RISO, BLACK], [*RISO, GREEN, ORANGE])
PALE_TINTS = ((245, 245, 245), (200, 200, 200), (200, 220, 245), (245, 215, 200), (235, 245, 220))
STRENGTH = 0.3


def main() -> None:
    clustered = partial(spot_error, "clustered-dot", dpi=600, lpi=70)
    methods = ("fine", "balanced", "blue-noise", "jointly-blue", "bayer")
    errors = {
        **{method: partial(spot_error, method) for method in methods},
        "clustered-dot": clustered,
        "the same, all at 22.5 degrees": lambda inks: clustered(inks, angle=[22.5] * len(inks)),
    }
    table(
        "Oklab error, times 100, of 36 colours that the inks can make",
        ["method", "2 inks", "3", "3 and black", "5"],
        [[name, *map(error, INK_SETS)] for name, error in errors.items()],
    )
    table(
        f"CMYK from RGB, with light inks of {STRENGTH}",
        ["method", "most noise in a pale tint, over CMYK's", "largest delta E"],
        [[method, *light_inks(method)] for method in ("fine", "floyd-steinberg", "blue-noise")],
    )


def light_inks(method: str) -> tuple[float, float]:
    def printed(colour: tuple[int, ...], strength: float | None) -> np.ndarray:
        tint = np.full((224, 192, 3), colour, np.uint8)
        plates = ht.halftone_plates(tint, method, inks="cmyk", light_inks=strength)
        return light_with_light_inks(dots_of(plates)[80:208, 32:160], strength)

    ratios = [noise(printed(tint, STRENGTH)) / noise(printed(tint, None)) for tint in PALE_TINTS]
    means = np.array([printed(colour, STRENGTH).mean(axis=(0, 1)) for colour in COLOR_CHECKER])
    misses = lab(means @ RGB_TO_XYZ.T) - lab(COLOR_CHECKER / 255 @ RGB_TO_XYZ.T)
    return max(ratios), float(np.linalg.norm(misses, axis=-1).max())
