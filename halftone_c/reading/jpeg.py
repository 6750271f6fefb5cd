"""Decoding a JPEG at the least size that serves."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

_REDUCTIONS = (8, 4, 2)  # those that libjpeg can decode at
_MARGIN = 32  # from black and from white, as in the pipeline's search for line art
# A reduced picture has twice the print's pixels each way, and a code needs modules of two dots. So
# a module is at least four pixels, and every fourth row crosses each one.
_ROW_STEP = 4
_COLUMN_STEP = 16  # these need only find bars that lie across the page, which are long
_LEAST_EDGES = 12  # the smallest Data Matrix has more, and photographs seldom have any


def reduction_within(limit: float) -> int:
    """The largest factor that the decoder offers, up to the limit."""
    return next((factor for factor in _REDUCTIONS if factor <= limit), 1)


def set_decoding(image: Image.Image, reduction: int, luma: bool) -> None:
    """Have an undecoded JPEG come smaller by that factor, and if it is RGB as its luma alone."""
    width, height = (max(1, side // reduction) for side in image.size)
    image.draft("L" if luma else None, (width, height))


def shows_line_art(reduced: Image.Image) -> bool:
    """Whether a picture that was decoded at a reduced size had hard edges, as a code's are.

    Reducing gives each such edge one gray pixel, and the pipeline would then halftone it.
    """
    width, height = reduced.size
    rows = _gray_sample(reduced, (width, max(1, height // _ROW_STEP)))
    columns = _gray_sample(reduced, (max(1, width // _COLUMN_STEP), height))
    return _count_straight_edges(rows) + _count_straight_edges(columns.T) >= _LEAST_EDGES


def _gray_sample(image: Image.Image, size: tuple[int, int]) -> NDArray[Any]:
    return np.asarray(image.resize(size, Image.Resampling.NEAREST).convert("L"))


def _count_straight_edges(lines: NDArray[Any]) -> int:
    """The hard edges that lie at the same place in two lines running.

    At a hard edge, two black pixels lie just one pixel from two white ones.
    """
    black, white = lines < _MARGIN, lines > 255 - _MARGIN
    two_black = black[:, :-1] & black[:, 1:]
    two_white = white[:, :-1] & white[:, 1:]
    rising = two_black[:, :-3] & two_white[:, 3:]
    falling = two_white[:, :-3] & two_black[:, 3:]
    edges = rising | falling
    return int(np.count_nonzero(edges[:-1] & edges[1:]))
