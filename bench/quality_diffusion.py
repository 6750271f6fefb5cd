"""The kernels on photographs, flat tones and thin lines; and generalized error diffusion."""

from functools import partial

import numpy as np
from PIL import Image
from scipy import stats

import halftone_c as ht
from bench.colour_measures import Dither
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.measures import cluster_size, overlap, peak, picture_error, streaks

KERNELS = ("fine", "balanced", "floyd-steinberg", "stucki", "ulichney", "ostromoukhov", "zhou-fang")


def flat_patch(kernel: str, tone: float, **options: object) -> np.ndarray:
    """256x256 dots from within a flat tone, where the error has settled."""
    return ht.diffuse(np.full((384, 320), tone), kernel, **options)[128:, 32:-32]


def over_pillow(dither: Dither) -> np.ndarray:
    """The seen error at each blur over that of Pillow's dots, on six photographs."""
    ratios = []
    for gray in map(photograph, (*PHOTOGRAPHS, "camera")):
        pillows = ~np.asarray(Image.fromarray(gray).convert("1"))
        ours, theirs = (picture_error(dots - ~gray / 255) for dots in (dither(~gray), pillows))
        ratios.append(ours / theirs)
    return stats.gmean(ratios)


def ink_kept(kernel: str, tone: float, rows: int) -> float:
    """Of a stripe so many rows high, on bare paper."""
    page = np.zeros((24 + rows, 2000))
    page[24:] = tone
    return float(ht.diffuse(page, kernel).sum() / page.sum())


def kernels() -> None:
    rows = []
    for kernel in KERNELS:
        flats = [flat_patch(kernel, level / 255) for level in range(1, 255)]
        worst = [max(map(measure, flats)) for measure in (peak, streaks)]
        rows.append(
            [
                kernel,
                stats.gmean(over_pillow(partial(ht.diffuse, kernel=kernel))),
                *worst,
                ink_kept(kernel, 0.2, 1),
                ink_kept(kernel, 0.02, 16),
            ]
        )
    table(
        "Kernels",
        [
            "kernel",
            "seen error over Pillow's",
            "worst peak",
            "worst streaks",
            "a 20% rule keeps",
            "16 rows of 2% keep",
        ],
        rows,
    )


def under_a_model() -> None:
    rows, tones = [], np.arange(0.04, 0.99, 0.02)
    pages = [~photograph(name) / 255 for name in (*PHOTOGRAPHS, "camera")]
    for kernel in KERNELS:
        row, miss = [kernel], 0.0
        for rho in (1, 1.25, 1.41):
            printer = ht.DotOverlap(rho)
            flats = [flat_patch(kernel, tone, printer=printer) for tone in tones]
            row.append(max(map(streaks, flats)))
            printed = [printer.simulate(dots)[1:-1, 1:-1].mean() for dots in flats]
            miss = max(miss, abs(printed - tones).max())
        printer = ht.DotOverlap(1.25)
        diffuse = partial(ht.diffuse, kernel=kernel, printer=printer)
        errors = [picture_error(printer.simulate(diffuse(page)) - page) for page in pages]
        rows.append([*row, miss, 1e4 * stats.gmean(errors, axis=None)])
    table(
        "Under DotOverlap, in simulated prints",
        ["kernel", "streaks: rho 1", "1.25", "1.41", "worst tone error", "seen error at 1.25"],
        rows,
    )


def main() -> None:
    kernels()
    under_a_model()
    table(
        "Streaks at 1/2",
        ["h", "levien", "levien-even"],
        [
            [
                h,
                *(
                    streaks(flat_patch(kernel, 0.5, hysteresis=h))
                    for kernel in ("levien", "levien-even")
                ),
            ]
            for h in (0.0, 0.5, 1.0, 1.5, 2.0)
        ],
    )
    flat = np.full((512, 512, 4), 1 / 8)
    table(
        "One ink, Levien's kernel",
        ["h", "pixels a cluster"],
        [
            [h, cluster_size(ht.diffuse(flat[..., 0], "levien", hysteresis=h))]
            for h in (0.5, 1.0, 1.5, 2.0)
        ],
    )
    patches = {
        s: ht.diffuse(flat, "levien", hysteresis=1.5, interference=s) for s in (-0.2, 0.0, 0.2)
    }
    table(
        "Four inks, h = 1.5",
        ["S", "overlap", "worst tone error, in 255ths"],
        [
            [s, overlap(dots), abs(dots.mean(axis=(0, 1)) - 1 / 8).max() * 255]
            for s, dots in patches.items()
        ],
    )
