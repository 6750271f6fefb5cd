"""Which of a palette's colours, and how much of each, make up any colour that it can mix."""

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats
from halftone_c.palettes.hull import convex_hull, spanned_axes
from halftone_c.palettes.palette import Palette

_POINTS_AT_ONCE = 2048


def simplices(colors: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
    """Delaunay's tetrahedra, triangles or lines, which join each colour to those nearest it.

    With them come (simplices, 3) slopes and (simplices,) heights. A point lies in the one for
    which its product with the slope, plus the height, is greatest.
    """
    axes = spanned_axes(colors)
    flat = colors @ axes.T
    if len(flat) == len(axes) + 1:
        return np.arange(len(flat))[None], np.zeros((1, 3)), np.zeros(1)
    # They are the underside of the colours lifted onto a bowl. The lid gives that a volume.
    bowl = np.column_stack([flat, (flat**2).sum(axis=1)])
    hull = convex_hull(np.vstack([bowl, bowl.mean(axis=0) + np.r_[0 * flat[0], 100]]))
    sides = flat[hull.faces[:, 1:] % len(flat)] - flat[hull.faces[:, :1] % len(flat)]
    under = (hull.faces < len(flat)).all(axis=1) & (abs(np.linalg.det(sides)) > 1e-10)
    under &= hull.normals[:, -1] < 0
    steepness = -hull.normals[under, -1]
    slopes = hull.normals[under, :-1] / steepness[:, None] @ axes
    return hull.faces[under], slopes, -hull.offsets[under] / steepness


def shares_of(points: Floats, palette: Palette) -> tuple[NDArray[np.intp], Floats]:
    """For (count, 3) adapted colours: (count, 4) indices of the palette's, and their shares."""
    colors, stretched = palette.stretched(palette.adapted), palette.stretched(points)
    corners, slopes, heights = simplices(colors)
    which = np.concatenate(
        [
            (stretched[start : start + _POINTS_AT_ONCE] @ slopes.T + heights).argmax(axis=1)
            for start in range(0, len(points), _POINTS_AT_ONCE)
        ]
    )
    inverses = np.linalg.pinv(colors[corners[:, 1:]] - colors[corners[:, :1]])
    later = np.einsum("nc,ncs->ns", stretched - colors[corners[which, 0]], inverses[which])
    indices, shares = np.zeros((len(points), 4), np.intp), np.zeros((len(points), 4))
    indices[:, : corners.shape[1]] = corners[which]
    shares[:, 0], shares[:, 1 : corners.shape[1]] = 1 - later.sum(axis=1), later
    if palette.has_gray_axis:
        grays = np.flatnonzero((points[:, 0] == points[:, 1]) & (points[:, 0] == points[:, 2]))
        indices[grays], shares[grays] = _between_grays(points[grays, 0], palette)
    shares = shares.clip(0)
    return indices, shares / np.einsum("ns->n", shares)[:, None]


def _between_grays(shades: Floats, palette: Palette) -> tuple[NDArray[np.intp], Floats]:
    grays = np.flatnonzero(palette.grays)
    place = np.interp(shades, palette.shades[grays], np.arange(len(grays)))
    below = np.minimum(place.astype(int), len(grays) - 2)
    above_share = place - below
    shares = np.zeros((len(shades), 4))
    shares[:, 0], shares[:, 1] = 1 - above_share, above_share
    return grays[np.add.outer(below, [0, 1, 0, 0])], shares
