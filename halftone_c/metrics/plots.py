"""Charts of masks and patterns. They need the extra "plot"."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _arrays, _checks, color
from halftone_c.masks.mask import Mask
from halftone_c.metrics import correlation, spectra

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as error:
    raise ImportError('charts need Matplotlib: install halftone-c with the extra "plot"') from error

COVERAGES = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 7 / 8)
_SHOWN = 96  # pixels of a pattern


def ink_styles(inks: int) -> list[tuple[str, str]]:
    """Each ink's name, and a colour that can be seen on white."""
    if inks in (3, 4):
        return list(zip("CMYK", ("#00a5d8", "#d6007e", "#c9a800", "black"), strict=True))[:inks]
    return [(f"ink {ink}", "black" if inks == 1 else f"C{ink}") for ink in range(inks)]


def draw_pattern(axes: Axes, dots: ArrayLike) -> None:
    """A corner of a pattern in ideal inks; of other than 1, 3 or 4 inks, the first."""
    planes = _arrays.with_inks(_arrays.check_dots(dots))[:_SHOWN, :_SHOWN]
    planes = planes if planes.shape[2] in (3, 4) else planes[..., :1]
    axes.imshow(color.mix_inks(planes, color.ink_colors(planes.shape[2])), interpolation="nearest")
    axes.set(xticks=[], yticks=[])


def draw_pair_correlations(axes: Axes, dots: ArrayLike, ink: int = 0, reach: float = 16) -> None:
    """One ink's pair correlation with itself, as a solid line, and with each other."""
    planes = _arrays.with_inks(_arrays.check_dots(dots)).transpose(2, 0, 1)
    reach = min(reach, min(planes.shape[1:]) / 2)
    axes.axhline(1, color="0.8", linewidth=0.8)
    for other, (name, shade) in enumerate(ink_styles(len(planes))):
        curve = correlation.pair_correlation(
            planes[ink], None if other == ink else planes[other], max_radius=reach
        )
        axes.plot(*curve, "-" if other == ink else "--", color=shade, linewidth=1, label=name)
    axes.set(xlim=(0, reach), ylim=(0, None))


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
        tiled = np.tile(dots, (*(-(-_SHOWN // side) for side in mask.shape), 1))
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
