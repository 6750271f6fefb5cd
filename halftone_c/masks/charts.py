"""A mask's chart. It needs the extra "plot"."""

from collections.abc import Sequence

import numpy as np

from halftone_c import _arrays, _checks
from halftone_c.masks.mask import Mask
from halftone_c.metrics import spectra
from halftone_c.metrics.plots import SHOWN, Figure, draw_pair_correlations, draw_pattern, ink_styles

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
        tiled = np.tile(dots, (*(-(-SHOWN // side) for side in mask.shape), 1))
        draw_pattern(row[0], tiled)
        row[0].set_ylabel(f"coverage {coverage:.3g}")
        row[1].imshow(
            spectra.periodogram(dots[..., 0]) ** 0.5,
            "gray",
            extent=(-0.5, 0.5, -0.5, 0.5),
            vmin=0,
            vmax=2.5,
        )
        tile = min(mask.shape) // 4 if min(mask.shape) >= 128 else None
        for plane, (_, shade) in zip(dots.transpose(2, 0, 1), ink_styles(mask.inks), strict=True):
            row[2].plot(*spectra.radial_spectrum(plane), color=shade, linewidth=1)
            row[3].plot(*spectra.anisotropy(plane, tile=tile), color=shade, linewidth=1)
        isotropic = -10 * np.log10((mask.shape[0] // tile) * (mask.shape[1] // tile) if tile else 1)
        row[3].axhline(isotropic, color="0.8", linewidth=0.8)
        row[3].set_ylim(isotropic - 8, isotropic + 22)
        draw_pair_correlations(row[4], tiled)
    titles = "pattern", "spectrum", "radial power", "anisotropy (dB)", "pair correlation"
    units = "", *["cycles a pixel"] * 3, "pixels"
    for top, bottom, title, unit in zip(grid[0], grid[-1], titles, units, strict=True):
        top.set_title(title)
        bottom.set_xlabel(unit)
    return figure
