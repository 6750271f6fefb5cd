"""Redraws figures 6, 7, 11 and 13 of Lau, Arce and Gallagher from our output."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

import halftone_c as ht
from bench.harness import save_figure
from halftone_c.metrics import plots


def correlations(number: int, patterns: dict[str, np.ndarray]) -> None:
    figure = Figure(figsize=(9, 8), layout="constrained")
    grid = figure.subplots(5, 3, height_ratios=[2.4, 1, 1, 1, 1])
    for column, (title, dots) in zip(grid.T, patterns.items(), strict=True):
        plots.draw_pattern(column[0], dots)
        column[0].set_title(title)
        for ink, axes in enumerate(column[1:]):
            plots.draw_pair_correlations(axes, dots, ink, reach=12)
            axes.set_ylabel("CMYK"[ink])
        column[-1].set_xlabel("pixels")
    save_figure(render(figure), f"lau-figure-{number}")


def render(figure: Figure) -> Image.Image:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())[..., :3])


def main() -> None:
    flat = np.full((384, 384, 4), 1 / 8)
    correlations(
        6,
        {
            "Floyd-Steinberg": ht.diffuse(flat),
            **{f"Levien, h = {h}": ht.diffuse(flat, "levien", hysteresis=h) for h in (0.5, 1)},
        },
    )
    correlations(
        7,
        {
            f"h = 1.5, S = {s}": ht.diffuse(flat, "levien", hysteresis=1.5, interference=s)
            for s in (-0.2, 0, 0.2)
        },
    )
    words = ("decreased", "independent", "increased")
    correlations(
        11, {word: ht.masks.green_pattern(91, [1 / 8] * 4, overlap=word) for word in words}
    )

    cyan_with_yellow = [[0, -1, 1, -1], [-1, 0, -1, 0], [1, -1, 0, -1], [-1, 0, -1, 0]]
    ramp = (
        np.linspace(0, 1, 384)[:, None]
        * np.vstack([np.eye(4), np.ones(4) / 2]).repeat(20, axis=0)[:, None]
    )
    rows = []
    for overlap in (*words, cyan_with_yellow):
        mask = ht.masks.green_noise(100, inks=4, overlap=overlap)
        ink = np.hstack([mask.thresholds / 65535, np.zeros((100, 6, 4)), ht.threshold(ramp, mask)])
        rows.append(
            np.pad(
                (1 - ink[..., :3]) * (1 - ink[..., 3:]), ((0, 6), (0, 0), (0, 0)), constant_values=1
            )
        )
    save_figure(Image.fromarray(np.uint8(255 * np.vstack(rows))), "lau-figure-13", zoom=2)
