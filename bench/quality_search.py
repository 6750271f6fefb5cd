"""Direct binary search beside the diffusion that it starts from: one ink, levels, inks, panels."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image, ImageDraw
from scipy import stats

import halftone_c as ht
from bench.colour_measures import Dither, checker_tints, colour_shifts, ink_noise, panel_noise
from bench.harness import photograph, save_figure, table
from bench.measures import panel_errors, peak, picture_error, streaks
from bench.pages import PANEL, PANELS

PHOTOGRAPHS = ("astronaut", "camera", "coffee", "chelsea")
LEVELS = {"4": 4, "16": 16, "0, 0.15, 0.5, 1": [0, 0.15, 0.5, 1]}
FINE = partial(ht.diffuse, kernel="fine")


def seen_errors(printed: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """At each blur, over the photographs. `printed` turns 8-bit coverage into a print of 0 to 1."""
    coverages = [~photograph(name) for name in PHOTOGRAPHS]
    return stats.gmean([picture_error(printed(each) - each / 255) for each in coverages])


def ink_kept(dither: Dither, level: int, rows: int) -> float:
    """Of a stripe so many rows high, on bare paper."""
    page = np.pad(np.full((rows, 2000), level, np.uint8), ((20, 20), (0, 0)))
    return float(dither(page).sum() / (page / 255).sum())


def one_ink() -> None:
    pillows = seen_errors(lambda each: ~np.asarray(Image.fromarray(~each).convert("1")))
    dithers = {
        "fine": FINE,
        "dbs, annealing 0": partial(ht.dbs, annealing=0),
        "dbs": ht.dbs,
        "dbs, annealing 30": partial(ht.dbs, annealing=30),
    }
    rows = []
    for name, dither in dithers.items():
        ratios = seen_errors(dither) / pillows
        pages = (np.full((384, 288), level, np.uint8) for level in range(1, 255))
        flats = [dither(page)[128:, 16:-16] for page in pages]
        worst = [max(map(measure, flats)) for measure in (peak, streaks)]
        kept = ink_kept(dither, 51, 1), ink_kept(dither, 5, 16)
        rows.append([name, stats.gmean(ratios), ratios[0], *worst, *kept])
    heading = ["method", "seen error over Pillow's", "at the nearest blur", "worst peak"]
    table("One ink", [*heading, "worst streaks", "a 20% rule keeps", "16 rows of 2% keep"], rows)


def error_at_levels(dither: Callable[..., np.ndarray], levels: int | list[float]) -> float:
    shown = np.linspace(0, 1, levels) if isinstance(levels, int) else np.array(levels)
    return float(stats.gmean(seen_errors(lambda each: shown[dither(each, levels=levels)])))


def levels() -> None:
    rows = []
    for name, each in LEVELS.items():
        balanced = error_at_levels(partial(ht.diffuse, kernel="balanced"), each)
        rows.append(
            [name, *(error_at_levels(dither, each) / balanced for dither in (FINE, ht.dbs))]
        )
    table("Seen error over balanced's", ["levels", "fine", "dbs"], rows)


def inks() -> None:
    dithers = {
        "fine": FINE,
        "dbs": ht.dbs,
        "dbs, independent inks": partial(ht.dbs, independent_inks=True),
    }
    tints, rows = checker_tints(), []
    for name, dither in dithers.items():
        shifts = colour_shifts(dither, tints)
        rows.append(
            [name, ink_noise(dither), ink_noise(dither, tints), shifts.mean(), shifts.max()]
        )
    heading = [
        "method",
        "noise of light tints",
        "of the ColorChecker",
        "mean colour shift",
        "worst",
    ]
    table("Ideal CMYK inks, in delta E", heading, rows)


def panels() -> None:
    rows = []
    for name, colors in PANELS.items():
        for method in ("fine", "dbs"):
            job = partial(ht.halftone, method=method, palette=colors, linear=True)
            rows.append([name, method, panel_noise(job, colors), *panel_errors(job, colors)])
    heading = ["panel", "method", "noise", "mean hue error", "worst", "lightness error"]
    table("Panels", [*heading, "chroma kept", "gray steps lost"], rows)


def figure() -> None:
    face = Image.fromarray(photograph(mode="RGB")[40:200, 150:300])
    jobs = {"one ink": {}, "CMYK": {"inks": "cmyk"}, "panel": {"palette": PANEL, "linear": True}}
    caption, gap = 14, 4
    across, down = face.width + gap, face.height + caption
    sheet = Image.new("RGB", (3 * across - gap, 2 * down), "white")
    draw = ImageDraw.Draw(sheet)
    draw.fontmode = "1"
    for row, method in enumerate(("fine", "dbs")):
        for column, (name, options) in enumerate(jobs.items()):
            dots = ht.halftone(face, method, **options).convert("RGB")
            sheet.paste(dots, (column * across, row * down + caption))
            draw.text((column * across, row * down + 1), f"{method}, {name}", "black")
    save_figure(sheet, "dbs", zoom=2)


def main() -> None:
    one_ink()
    levels()
    inks()
    panels()
    figure()
