"""The one set of weights that `fine` uses with a palette: for little noise, and no stripes."""

import ctypes
from typing import NamedTuple

import numpy as np

from bench.colour_measures import noise
from bench.measures import RGB_TO_XYZ, light, peak
from bench.pages import PANELS
from halftone_c._tables import Tables
from halftone_c.inks.lattice import look_up
from halftone_c.palettes.tables import PaletteJob, job_of
from training import kernel
from training.kernel import STRAIGHT_BELOW, UNIT
from training.search import Search

# Each has its black first, and then its white.
IDEAL_SIX = [(0, 0, 0), (255, 255, 255), (255, 0, 0), (255, 255, 0), (0, 0, 255), (0, 255, 0)]
PALETTES = [*PANELS.values(), IDEAL_SIX[:3], IDEAL_SIX]
FIRST_CLASSES = slice(7, 9)  # of one ink's classes, these give a panel the least noise
ROUNDS, TINTS_A_ROUND = 30, 15
SIDE, MARGIN = 128, 16
# Each penalty starts a little above what a pattern with no such fault gives.
FREE_STRIPES, FREE_PEAK = 0.25, 45


class Tint(NamedTuple):
    """A flat colour on a panel."""

    job: PaletteJob
    lights: np.ndarray
    """Of each of the job's colours, over that of the panel's white."""
    tone: np.ndarray
    """In the channels that are diffused."""

    @classmethod
    def drawn(cls, colors: list, rng: np.random.Generator) -> "Tint":
        """Most colours of a photograph lie near a gray, and so do these."""
        srgb = rng.uniform(0.2, 0.9) + rng.normal(0, 0.16, (1, 3))
        is_measured = colors[0] != (0, 0, 0)
        job = job_of("fine", {"palette": np.uint8(colors)}, is_measured, None)
        table = job.tables(Tables(), masked=False).separation
        tone = np.rint(look_up(table, srgb.clip(0, 1))[0, :3]).astype(np.uint16)
        lights = light(np.array(colors)) / light(np.array(colors[1]))
        return cls(job, lights[job.given_indices], tone)

    def shown(self, weights: np.ndarray) -> np.ndarray | None:
        """The light of a settled patch; None if the library refuses the weights."""
        indices = np.empty((SIDE, SIDE), np.uint8)
        colors, shares = np.ascontiguousarray(self.job.colors), np.float32(weights / UNIT)
        status = kernel.library().run_palette_trial(
            *(shares.ctypes, colors.ctypes, len(colors), self.job.keeps_grays),
            *(self.tone.ctypes, ctypes.c_size_t(SIDE), indices.ctypes),
        )
        return None if status else self.lights[indices[2 * MARGIN :, MARGIN:-MARGIN]]


def stripes(luminance: np.ndarray) -> float:
    """How much more a pixel is like its neighbour along one axis than along the other: 0 to 2."""
    centred = luminance - luminance.mean()
    down, across = (centred[1:] * centred[:-1]).mean(), (centred[:, 1:] * centred[:, :-1]).mean()
    return float(abs(down - across) / centred.var())


def _cost_of(shown: np.ndarray | None) -> float:
    if shown is None:
        return np.inf
    luminance = shown @ RGB_TO_XYZ[1]
    if luminance.std() < 0.01:  # nearly one colour, whatever the weights
        return 0
    return float(
        noise(shown)
        + 0.4 * max(stripes(luminance) - FREE_STRIPES, 0)
        + 0.1 * max(np.log(peak(luminance) / FREE_PEAK), 0)
    )


def _as_weights(settings: np.ndarray) -> np.ndarray:
    """Whole numbers that sum to 1."""
    weights = np.rint(settings).astype(int)
    weights[STRAIGHT_BELOW] += UNIT - weights.sum()
    return weights


def cost(settings: np.ndarray, tints: list[Tint]) -> float:
    return float(np.mean([_cost_of(tint.shown(_as_weights(settings))) for tint in tints]))


def train(plain_table: np.ndarray, rounds: int = ROUNDS) -> np.ndarray:
    """It starts from one ink's weights for the mid-tones."""
    rng = np.random.default_rng(0)
    start = plain_table[FIRST_CLASSES, kernel.WEIGHTS].mean(axis=0)
    search = Search(start, np.full(len(start), 3.0), rng)
    for number in range(rounds):
        tints = [Tint.drawn(PALETTES[n % len(PALETTES)], rng) for n in range(TINTS_A_ROUND)]
        is_settling = number >= rounds * 2 // 3
        search.step(lambda settings, tints=tints: cost(settings, tints), 0.4 if is_settling else 1)
    return _as_weights(search.centre)
