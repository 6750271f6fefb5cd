"""CCDS beside plain clustered dots, on whole rendered pages 2048 pixels wide."""

import itertools

import numpy as np

import halftone_c as ht
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.pages import artwork
from bench.speed_printing import cmyk_page

HEADING = ["page", "regions", "ccds", "as printed", "best single", "tone: plain", "ccds"]


def tone_error(page: np.ndarray, dots: np.ndarray, block: int = 64) -> float:
    """The mean delta E of blocks of the simulated print, with ideal inks."""
    height, width = (side - side % block for side in page.shape[:2])
    wanted, printed = (
        ht.color.xyz_to_lab(ht.color.linear_to_xyz(light.mean(axis=(1, 3))))
        for ink in (page[:height, :width] / np.float32(255), np.float32(dots[:height, :width]))
        for light in [
            ((1 - ink[..., :3]) * (1 - ink[..., 3:])).reshape(height // block, block, -1, block, 3)
        ]
    )
    return float(np.linalg.norm(wanted - printed, axis=2).mean())


def compare(page: np.ndarray, dpi: float, screens: ht.Mask) -> list[float]:
    """The regions, three perceived errors over that of plain dots, and two tone errors."""
    result = ht.ccds(page, dpi=dpi, screens=screens)
    as_printed = ht.ccds(page, dpi=dpi, screens=screens, refine=False)
    singles = [
        ht.threshold(page, ht.Mask(screens.ranks[..., way]))
        for way in itertools.permutations(range(4))
    ]
    ours, papers, plain, *others = (
        ht.metrics.perceived_error(page, dots, dpi=dpi)
        for dots in (result.dots, as_printed.dots, *singles)
    )
    ratios = np.divide([ours, papers, min(plain, *others)], plain)
    tones = tone_error(page, singles[0]), tone_error(page, result.dots)
    return [len(result.assignments), *ratios, *tones]


def report(title: str, pages: dict[str, np.ndarray], lpi: float, dpi: float) -> None:
    rows = [compare(page, dpi, ht.masks.clustered_cmyk(lpi, dpi)) for page in pages.values()]
    rows.append(list(np.mean(rows, axis=0)))
    table(
        f"{title} at {lpi:.0f} lpi and {dpi:g} dpi, over plain clustered dots",
        HEADING,
        [
            [name, f"{row[0]:.2g}", *(f"{value:.3f}" for value in row[1:])]
            for name, row in zip([*pages, "mean"], rows, strict=True)
        ],
    )


def main() -> None:
    shapes = {name: photograph(name).shape for name in PHOTOGRAPHS}
    photographs = {
        name: cmyk_page((2048, 2048 * height // width), name)
        for name, (height, width) in shapes.items()
    }
    posters = {f"poster {seed}": artwork((2048, 1536), seed) for seed in range(1, 6)}
    report("Photographs", photographs, 600 / 32**0.5, 600)
    report("Artwork", posters, 600 / 32**0.5, 600)
    report("Artwork", posters, 175, 812.8)
