"""Mixtures that give up a little accuracy, to stay among the colours near each point.

A picture's own colours form a thin, bent cloud. A point just beside it can often be mixed exactly,
but only from the cloud's far ends, which a mask would show as specks. So a mixture's cost is the
squared error of its mean, plus a small price for each colour's squared distance from the point.
"""

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c._native import mixtures as native
from halftone_c.color import Floats

# The price pulls a mean toward its nearest colour, by about the price times the colours' spacing.
_MOST_PRICE = 0.1
_MOST_PULL = 2 / 255
_DARKEST_SLOPE = 0.01  # below this light, errors count no more than at it


def shares_of(points: Floats, colors: Floats, linear: bool) -> tuple[NDArray[np.intp], Floats]:
    """For (count, 3) points: (count, 4) indices of colours, and their shares.

    Where they mix in `linear` light, distances and errors are still judged in sRGB's values.
    """
    seen_colors = color.linear_to_srgb(colors) if linear else colors
    apart = np.linalg.norm(seen_colors[:, None] - seen_colors, axis=2)
    spacing = np.sort(apart, axis=1)[:, 1].mean()
    price = min(_MOST_PRICE, _MOST_PULL / max(spacing, 1e-9))
    seen_points = color.linear_to_srgb(points) if linear else points
    scales = _srgb_slope(points) if linear else np.ones_like(points)
    indices, shares = np.empty((len(points), 4), np.intp), np.empty((len(points), 4))
    arrays = (points, scales, seen_points, colors, seen_colors)
    points, scales, seen_points, colors, seen_colors = (
        np.ascontiguousarray(each, float) for each in arrays
    )
    native.solve(points, scales, seen_points, colors, seen_colors, price, indices, shares)
    return indices, shares


def _srgb_slope(light: Floats) -> Floats:
    """The derivative of sRGB's encoding."""
    slope: Floats = 1.055 / 2.4 * np.maximum(light, _DARKEST_SLOPE) ** (1 / 2.4 - 1)
    return slope
