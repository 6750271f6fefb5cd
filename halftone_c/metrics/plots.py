"""Charts of patterns. They need the extra "plot"."""

from numpy.typing import ArrayLike

from halftone_c import _arrays, color
from halftone_c.metrics import correlation

try:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
except ImportError as error:
    raise ImportError('charts need Matplotlib: install halftone-c with the extra "plot"') from error

SHOWN = 96  # pixels of a pattern


def ink_styles(inks: int) -> list[tuple[str, str]]:
    """Each ink's name, and a colour that can be seen on white."""
    if inks in (3, 4):
        return list(zip("CMYK", ("#00a5d8", "#d6007e", "#c9a800", "black"), strict=True))[:inks]
    return [(f"ink {ink}", "black" if inks == 1 else f"C{ink}") for ink in range(inks)]


def draw_pattern(axes: Axes, dots: ArrayLike) -> None:
    """A corner of a pattern, in ideal CMY or CMYK. Of any other inks, the first is drawn black."""
    planes = _arrays.with_inks(_arrays.check_dots(dots))[:SHOWN, :SHOWN]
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
