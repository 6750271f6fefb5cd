"""A mask's chart. It needs the extra "plot"."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays, _checks
from halftone_c.masks.mask import Mask
from halftone_c.metrics import spectra
from halftone_c.metrics.plots import (
    SHOWN,
    Axes,
    Figure,
    draw_pair_correlations,
    draw_pattern,
    ink_styles,
)

COVERAGES = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 7 / 8)


def draw_mask(mask: Mask, coverages: Sequence[float] = COVERAGES) -> Figure:
    """A row for each coverage: pattern, spectrum, its radial mean, anisotropy, pair correlation."""
    cells = mask.shape[0] * mask.shape[1]
    if min(mask.shape) < 2:
        raise ValueError(f"a mask of {mask.shape[0]}x{mask.shape[1]} has no spectrum to draw")
    figure = Figure(figsize=(15, 2.7 * len(coverages)), layout="constrained")
    grid = figure.subplots(len(coverages), 5, squeeze=False)
    for row, coverage in zip(grid, coverages, strict=True):
        count = np.clip(round(_checks.number("coverage", coverage, 0, 1) * cells), 1, cells - 1)
        dots = _arrays.with_inks(mask.ranks < count)
        down, across = (math.ceil(SHOWN / side) for side in mask.shape)
        tiled = np.tile(dots, (down, across, 1))
        draw_pattern(row[0], tiled)
        row[0].set_ylabel(f"coverage {coverage:.3g}")
        amplitude = spectra.periodogram(dots[..., 0]) ** 0.5
        row[1].imshow(amplitude, "gray", extent=(-0.5, 0.5, -0.5, 0.5), vmin=0, vmax=2.5)
        _draw_radial_power(row[2], dots)
        _draw_anisotropy(row[3], dots)
        draw_pair_correlations(row[4], tiled)
    titles = "pattern", "spectrum", "radial power", "anisotropy (dB)", "pair correlation"
    units = "", *["cycles a pixel"] * 3, "pixels"
    for top, bottom, title, unit in zip(grid[0], grid[-1], titles, units, strict=True):
        top.set_title(title)
        bottom.set_xlabel(unit)
    return figure


def _draw_radial_power(axes: Axes, dots: NDArray[np.bool_]) -> None:
    for ink, (_, shade) in enumerate(ink_styles(dots.shape[2])):
        axes.plot(*spectra.radial_spectrum(dots[..., ink]), color=shade, linewidth=1)


def _draw_anisotropy(axes: Axes, dots: NDArray[np.bool_]) -> None:
    """A large mask is averaged over square tiles. The gray line is where isotropy lies."""
    height, width, inks = dots.shape
    tile = min(height, width) // 4 if min(height, width) >= 128 else None
    for ink, (_, shade) in enumerate(ink_styles(inks)):
        axes.plot(*spectra.anisotropy(dots[..., ink], tile=tile), color=shade, linewidth=1)
    tiles = (height // tile) * (width // tile) if tile else 1
    isotropic = -10 * np.log10(tiles)
    axes.axhline(isotropic, color="0.8", linewidth=0.8)
    axes.set_ylim(isotropic - 8, isotropic + 22)
