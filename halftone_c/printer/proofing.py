"""A picture of a simulated print."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from halftone_c import _arrays, _checks, color
from halftone_c._wording import either, option
from halftone_c.printer.geometry import NEIGHBOURHOODS
from halftone_c.printer.models import DotOverlap, check_printer

_MAX_PIXELS = 150_000_000
_BIT_VALUES = (1 << np.arange(9)).reshape(3, 3)  # of each cell, in a neighbourhood's code


def proof(
    dots: ArrayLike | Mapping[str, Image.Image],
    printer: DotOverlap,
    *,
    scale: int = 8,
    ink_colors: ArrayLike | None = None,
    paper: ArrayLike | None = None,
    underbase: bool = False,
) -> Image.Image:
    """Draw round, overlapping dots in ink colours, `scale` pixels to each of the printer's.

    Parameters
    ----------
    dots : (height, width) or (height, width, inks) of 0 and 1
        Or the plates that `halftone_plates` gives, at two levels.
    ink_colors : (inks, 3), optional
        sRGB from 0 to 1; the default is ideal black, CMY or CMYK.
    paper : (3,), optional
        sRGB from 0 to 1; the default is white.
    underbase : bool
        The first ink is opaque, and hides the paper.

    Examples
    --------
    >>> proof([[0, 1, 0]], DotOverlap(1.25), scale=10).size
    (30, 10)
    """
    planes = _arrays.with_inks(_arrays.check_dots(_as_dots(dots)))
    height, width, inks = planes.shape
    if not isinstance(printer, DotOverlap):
        needed = either(python="a DotOverlap", command=option("rho"))
        raise ValueError(f"a proof draws dots, so it needs {needed}, got {printer!r}")
    check_printer(printer, inks)
    scale = _checks.integer("scale", scale, 1, 64)
    if not 0 < height * width * scale**2 <= _MAX_PIXELS:
        raise ValueError(
            f"a proof of {width * scale}x{height * scale} pixels is empty, or over the limit of "
            f"{_MAX_PIXELS}: crop it, or lower {option('scale')}"
        )
    solids = color.ink_colors(inks, ink_colors)
    stock = _paper_light(paper)
    underbase = _checks.flag("underbase", underbase)
    tiles = [_cell_pictures(printer.rho_of(ink), scale) for ink in range(inks)]
    padded = np.pad(planes, ((1, 1), (1, 1), (0, 0)))
    picture = np.empty((height, scale, width, scale, 3), np.uint8)
    for rows in _arrays.band_rows(width * scale**2, height):
        with_margins = padded[rows.start : rows.stop + 2]
        windows = np.lib.stride_tricks.sliding_window_view(with_margins, (3, 3), (0, 1))
        codes = np.tensordot(windows, _BIT_VALUES)
        covered = np.stack([tiles[ink][codes[..., ink]] for ink in range(inks)], axis=-1)
        encoded = color.linear_to_srgb(color.mix_inks(covered, solids, stock, underbase))
        picture[rows] = np.rint(255 * encoded).transpose(0, 2, 1, 3, 4)
    return Image.fromarray(picture.reshape(height * scale, width * scale, 3))


def _as_dots(dots: ArrayLike | Mapping[str, Image.Image]) -> ArrayLike:
    if not isinstance(dots, Mapping):
        return dots
    if {plate.mode for plate in dots.values()} != {"1"}:
        raise ValueError("a proof draws dots, so it needs plates of two levels")
    return ~np.dstack([np.asarray(plate) for plate in dots.values()])


def _paper_light(paper: ArrayLike | None) -> color.Floats:
    srgb = np.ones(3) if paper is None else _checks.numbers("paper", paper)
    if srgb.shape != (3,) or srgb.min() < 0 or srgb.max() > 1:
        raise ValueError(f"paper must be an sRGB triple from 0 to 1, got {paper!r}")
    return color.srgb_to_linear(srgb)


def _cell_pictures(rho: float, scale: int) -> NDArray[np.float32]:
    """(512, scale, scale): a cell's ink for each neighbourhood, with smooth edges."""
    fineness = max(2, 64 // scale)  # samples along a side of each of the picture's pixels
    samples = (np.arange(scale * fineness) + 0.5) / (scale * fineness) - 0.5
    along_an_axis = (samples - np.arange(-1, 2)[:, None]) ** 2
    # (3, 3, samples, samples): the squared distance from each of the nine dots.
    squared = along_an_axis[:, None, :, None] + along_an_axis[None, :, None, :]
    discs = (squared <= rho**2 / 2).astype(np.float32)  # the radius is rho / sqrt(2)
    inked = (np.tensordot(NEIGHBOURHOODS, discs) > 0).reshape(512, scale, fineness, scale, fineness)
    pictures: NDArray[np.float32] = inked.mean(axis=(2, 4), dtype=np.float32)
    return pictures
