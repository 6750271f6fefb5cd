"""`fine` beside Gutenprint and Ghostscript: photographs, flat tones and inks, and a picture."""

import ctypes.util
from functools import cache, partial

import numpy as np
from PIL import Image, ImageDraw
from scipy import stats

import halftone_c as ht
from bench import drivers, zimg
from bench.colour_measures import (
    LIGHT_TINTS,
    Dither,
    checker_tints,
    colour_shifts,
    ideal_light,
    ink_noise,
)
from bench.harness import photograph, save_figure, table
from bench.measures import peak, seen_error, streaks
from bench.quality_diffusion import over_pillow

HIGHLIGHTS = range(2, 17)
SIDE, CAPTION = 176, 14


def flat_tones(dither: Dither) -> dict[int, np.ndarray]:
    """256x256 settled dots of each 8-bit level between paper and solid."""
    pages = {level: np.full((384, 288), level, np.uint8) for level in range(1, 255)}
    return {level: dither(page)[128:, 16:-16] for level, page in pages.items()}


def flat_error(dots: np.ndarray) -> float:
    return float(stats.gmean(seen_error(dots - dots.mean())))


def over_the_mask(dots: np.ndarray, level: int) -> float:
    """A flat tone's seen error, over that of the shipped blue-noise mask."""
    masked = ht.threshold(np.full(dots.shape, level, np.uint8), "blue-noise")
    return flat_error(dots) / flat_error(masked)


@cache
def errors_of_fine() -> dict[int, float]:
    flats = flat_tones(partial(ht.diffuse, kernel="fine"))
    return {level: flat_error(dots) for level, dots in flats.items()}


def gray_row(dither: Dither) -> list[float]:
    ratios, flats = over_pillow(dither), flat_tones(dither)
    ends = [level for level in flats if min(level, 255 - level) in HIGHLIGHTS]
    highlights = [over_the_mask(flats[level], level) for level in ends]
    return [
        stats.gmean(ratios),
        ratios[0],
        max(map(peak, flats.values())),
        max(map(streaks, flats.values())),
        max(highlights),
        stats.gmean(highlights),
        sum(flat_error(dots) < errors_of_fine()[level] for level, dots in flats.items()),
    ]


def colour_row(dither: Dither) -> list[float]:
    shifts = colour_shifts(dither, checker_tints())
    palest = ink_noise(dither, LIGHT_TINTS[:1])
    return [ink_noise(dither), palest, shifts.mean(), shifts.max()]


def column(dither: Dither) -> np.ndarray:
    """A face, a ramp, three flat tones and two light tints, as RGB. Each is cut from within."""

    def gray(coverage: np.ndarray) -> np.ndarray:
        padded = np.pad(coverage, ((64, 0), (16, 16)), "edge")
        return np.dstack([1.0 - dither(padded)[64:, 16:-16]] * 3)

    face = ~photograph()[36 : 36 + SIDE, 136 : 136 + SIDE]
    ramp = np.tile(np.linspace(0, 160, SIDE).astype(np.uint8), (44, 1))
    flats = [np.full((30, SIDE), level, np.uint8) for level in (6, 85, 128)]
    tints = [np.full((96, SIDE + 32, 4), LIGHT_TINTS[n], np.uint8) for n in (1, 2)]
    parts = [*map(gray, [face, ramp, *flats])]
    parts += [ideal_light(dither(tint)[64:, 16:-16]) for tint in tints]
    return np.uint8(255 * np.vstack(parts))


def draw(dithers: dict[str, Dither]) -> None:
    columns = {name: Image.fromarray(column(dither)) for name, dither in dithers.items()}
    height = columns["fine"].height + CAPTION
    sheet = Image.new("RGB", ((SIDE + 6) * len(columns) - 6, height), "white")
    pen = ImageDraw.Draw(sheet)
    pen.fontmode = "1"
    for number, (name, picture) in enumerate(columns.items()):
        sheet.paste(picture, ((SIDE + 6) * number, CAPTION))
        pen.text(((SIDE + 6) * number, 1), name, "black")
    save_figure(sheet, "drivers", zoom=2)


def by_zimg(coverage: np.ndarray) -> np.ndarray:
    """It needs each row to start on a cache line, so the rows are lengthened."""
    width = coverage.shape[1]
    padded = np.pad(coverage, ((0, 0), (0, -width % 64)), "edge")
    return zimg.job(zimg.aligned(padded), "error diffusion")()[:, :width]


def main() -> None:
    rivals = drivers.installed()
    ours = {name: partial(ht.diffuse, kernel=name) for name in ("fine", "balanced")}
    dithers = {**ours, **rivals}
    table(
        "One ink",
        [
            *("method", "seen error over Pillow's", "at the nearest blur"),
            *("worst peak", "worst streaks", "highlights: worst", "mean"),
            "levels smoother than fine",
        ],
        [[name, *gray_row(dither)] for name, dither in dithers.items()],
    )
    if ctypes.util.find_library("zimg"):
        print(f"\nzimg's seen error over Pillow's: {stats.gmean(over_pillow(by_zimg)):.2f}")
    dithers["fine, independent inks"] = partial(ht.diffuse, kernel="fine", independent_inks=True)
    table(
        "CMYK in ideal inks, delta E",
        ["method", "noise of light tints", "of the palest", "mean colour shift", "worst"],
        [[name, *colour_row(dither)] for name, dither in dithers.items()],
    )
    if len(rivals) == 2:
        draw({"fine": ours["fine"], **rivals})
