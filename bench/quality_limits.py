"""The worst cases that the manual quotes in passing."""

from itertools import combinations, product

import numpy as np
from PIL import Image, ImageDraw

import halftone_c as ht
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.ink_measures import BLACK, GREEN, ORANGE, RISO
from bench.measures import drawn_coverage, grain, light
from bench.pages import PANEL, PANELS
from bench.palette_measures import LABEL

PURE_COLOURS = {
    "yellow": (255, 255, 0),
    "red": (255, 0, 0),
    "blue": (0, 0, 255),
    "green": (0, 255, 0),
}


def ink_kept_by_rule(tone: float, degrees: float) -> float:
    """A rule 1,000 pixels long and one wide."""
    half = 500 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    line = Image.new("L", (1040, 1040))
    ImageDraw.Draw(line).line([*(520 - half), *(520 + half)], round(255 * tone))
    page = np.asarray(line)
    return 255 * ht.diffuse(page, "fine").sum() / page.sum()


def rules() -> None:
    angles = (0, 1, 5, 20, 33, 45, 70, 90, 110, 135)
    rows = []
    for name, tones in {
        "5 to 15%": (0.05, 0.1, 0.15),
        "20% and more": (0.2, 0.35, 0.5, 0.8),
    }.items():
        kept = [ink_kept_by_rule(tone, degrees) for tone, degrees in product(tones, angles)]
        rows.append([name, min(kept), max(kept)])
    table("fine: the ink that a thin rule keeps, at ten angles", ["tone", "least", "most"], rows)


def flat_tones() -> None:
    def worst_error(kernel: str) -> float:
        flats = (np.full((384, 512), level, np.uint8) for level in range(256))
        settled = [255 * ht.diffuse(flat, kernel)[128:].mean() for flat in flats]
        return abs(settled - np.arange(256)).max()

    rows = [[kernel, worst_error(kernel)] for kernel in ht.KERNELS]
    table("The worst tone error of a flat 8-bit level", ["kernel", "levels"], rows)


def resized_patterns() -> None:
    def worst_shift(mask: ht.Mask | str, scale: float) -> float:
        shifts = []
        for tone in np.arange(0.05, 1, 0.05):
            dots = ht.threshold(np.full((600, 600), tone), mask)
            resized = ht.halftone(dots == 0, "fine", width=round(600 * scale))
            shifts.append(abs(1 - np.mean(resized) - dots.mean()))
        return max(shifts)

    rows = [
        ["blue noise, shrunk", max(worst_shift("blue-noise", scale) for scale in (0.2, 0.35, 0.5))],
        ["106 lpi, from 600 to 300 dpi", worst_shift(ht.masks.clustered_dot(106, 45, 600), 0.5)],
        ["Bayer, enlarged 1.5 times", worst_shift("bayer", 1.5)],
    ]
    table("Halftones that are resized and halftoned again", ["pattern", "worst shift"], rows)


def shares_of(palette: list, picture: np.ndarray, sharpen: float = 0) -> np.ndarray:
    """Each colour's share of the pixels."""
    dots = ht.halftone(picture, "fine", palette=palette, linear=True, sharpen=sharpen)
    return np.bincount(np.ravel(dots), minlength=len(palette)) / (dots.width * dots.height)


def palettes() -> None:
    def rise(palette: list, picture: np.ndarray, amount: float) -> float:
        change = shares_of(palette, picture, amount) - shares_of(palette, picture)
        return (change @ light(np.array(palette))).mean()

    pictures = [photograph(name, "RGB") for name in PHOTOGRAPHS]
    jobs = list(product([*PANELS.values(), LABEL], pictures))
    rows = [[amount, max(rise(*job, amount) for job in jobs)] for amount in (2, 16)]
    table("Sharpening on panels and a label", ["amount", "largest rise in reflectance"], rows)

    rows = [
        [name, 1 - shares_of(PANEL, np.full((256, 256, 3), colour, np.uint8)).max()]
        for name, colour in PURE_COLOURS.items()
    ]
    table("Pure colours on the Spectra 6", ["colour", "share of other colours"], rows)


def steps_in_plates() -> None:
    ends = [*product((0, 128, 255), repeat=3), *RISO, GREEN, ORANGE]
    gradients = np.uint8([np.linspace(a, b, 256).round() for a, b in combinations(ends, 2)])
    jobs = {
        "three inks": {"inks": RISO},
        "and black": {"inks": [*RISO, BLACK]},
        "five inks": {"inks": [*RISO, GREEN, ORANGE]},
        "three on an underbase": {"inks": RISO, "paper": "black", "underbase": True},
    }
    rows = []
    for name, options in jobs.items():
        plates = ht.halftone_plates(gradients, "threshold", levels=256, **options)
        coverage = np.array([np.asarray(plate) for plate in plates.values()]) / 255
        rows.append([name, abs(np.diff(coverage)).max()])
    table(
        "Gradients between vivid colours, grays and the inks",
        ["inks", "largest step in a plate"],
        rows,
    )


def beat(lpi: float, angle: float) -> float:
    """The strongest wave well below the ruling, at any of 63 levels, at 600 dpi."""
    ranks = ht.masks.clustered_dot(lpi, angle, 600).ranks
    frequency = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, ranks.shape), indexing="ij"))
    slow = (frequency > 0) & (frequency < lpi / 2.2 / 600)
    patterns = np.array([ranks < level / 255 * ranks.size for level in range(4, 255, 4)])
    return 2 * abs(np.fft.fft2(patterns, norm="forward"))[:, slow].max(initial=0)


def masks() -> None:
    screens = np.random.default_rng(0).uniform((85, 0), (170, 90), (200, 2))
    beats = [beat(lpi, angle) for lpi, angle in screens]
    table(
        "The beat of 200 screens of 85 to 170 lpi",
        ["mean", "worst"],
        [[np.mean(beats), max(beats)]],
    )

    rows = [[size, grain(ht.masks.blue_noise(size).ranks)[1]] for size in (16, 32, 64)]
    table("Small multiscale masks", ["size", "grain of the worst level"], rows)


def dot_overlap() -> None:
    dots = np.random.default_rng(0).random((64, 64)) < 0.3

    def worst_error(rho: float, samples: int) -> float:
        model = ht.DotOverlap(rho).simulate(dots, edges="wrap")
        return abs(model - drawn_coverage(dots, rho, samples)).max()

    rows = [[side, max(worst_error(rho, side) for rho in (1, 1.25, 1.4))] for side in (32, 200)]
    table("DotOverlap beside drawn discs", ["samples along a pixel", "worst difference"], rows)


def main() -> None:
    rules()
    flat_tones()
    resized_patterns()
    palettes()
    steps_in_plates()
    masks()
    dot_overlap()
