"""Which of a palette's colours, and how much of each, make up any colour that it can mix."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats
from halftone_c.palettes import near_mixtures
from halftone_c.palettes.hull import convex_hull, spanned_axes
from halftone_c.palettes.intent import MANY_COLORS
from halftone_c.palettes.palette import Palette

_POINTS_AT_ONCE = 2048
_LID_HEIGHT = 100  # far above every lifted colour
_LEAST_VOLUME = 1e-10  # a simplex with less is flat


class Simplices(NamedTuple):
    """Tetrahedra, triangles or lines, which join each colour to those nearest it.

    A point lies in the one for which its product with the slope, plus the height, is greatest.
    """

    corners: NDArray[np.intp]
    slopes: Floats
    heights: Floats


def simplices(colors: Floats) -> Simplices:
    """The Delaunay triangulation: the lower hull of the colours, lifted onto a paraboloid."""
    axes = spanned_axes(colors)
    points = colors @ axes.T
    count, dimensions = points.shape
    if count == dimensions + 1:
        return Simplices(np.arange(count)[None], np.zeros((1, 3)), np.zeros(1))
    lifted = np.column_stack([points, (points**2).sum(axis=1)])
    # Colours on one sphere, as a cube's corners are, lift into a plane. The lid adds a volume.
    lid = lifted.mean(axis=0)
    lid[-1] += _LID_HEIGHT
    hull = convex_hull(np.vstack([lifted, lid]))

    is_lower = (hull.faces < count).all(axis=1) & (hull.normals[:, -1] < 0)
    lower = np.flatnonzero(is_lower)
    corners = points[hull.faces[lower]]
    volumes = abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    kept = lower[volumes > _LEAST_VOLUME]
    downward = -hull.normals[kept, -1]
    slopes = hull.normals[kept, :-1] / downward[:, None] @ axes
    return Simplices(hull.faces[kept], slopes, -hull.offsets[kept] / downward)


def shares_of(points: Floats, palette: Palette) -> tuple[NDArray[np.intp], Floats]:
    """For (count, 3) adapted colours: (count, 4) indices of the palette's, and their shares."""
    may_be_a_pictures = palette.literal and not palette.is_ideal
    if may_be_a_pictures or len(palette.srgb) >= MANY_COLORS:
        indices, shares = near_mixtures.shares_of(points, palette.adapted, palette.linear)
    else:
        indices, shares = _barycentric(points, palette)
    if palette.has_gray_axis:
        grays = np.flatnonzero((points[:, 0] == points[:, 1]) & (points[:, 0] == points[:, 2]))
        indices[grays], shares[grays] = _between_grays(points[grays, 0], palette)
    shares = shares.clip(0)
    return indices, shares / np.einsum("ns->n", shares)[:, None]


def _barycentric(points: Floats, palette: Palette) -> tuple[NDArray[np.intp], Floats]:
    """The exact mixture, from the corners of the simplex that holds each point."""
    colors = palette.stretched(palette.adapted, "channels")
    stretched = palette.stretched(points, "channels")
    corners, slopes, heights = simplices(colors)
    simplex = np.concatenate(
        [
            (stretched[start : start + _POINTS_AT_ONCE] @ slopes.T + heights).argmax(axis=1)
            for start in range(0, len(points), _POINTS_AT_ONCE)
        ]
    )
    inverses = np.linalg.pinv(colors[corners[:, 1:]] - colors[corners[:, :1]])
    from_first_corner = stretched - colors[corners[simplex, 0]]
    other_shares = np.einsum("nc,ncs->ns", from_first_corner, inverses[simplex])

    used = corners.shape[1]  # fewer than 4 if the palette is flat
    indices, shares = np.zeros((len(points), 4), np.intp), np.zeros((len(points), 4))
    indices[:, :used] = corners[simplex]
    shares[:, 0] = 1 - other_shares.sum(axis=1)
    shares[:, 1:used] = other_shares
    return indices, shares


def _between_grays(shades: Floats, palette: Palette) -> tuple[NDArray[np.intp], Floats]:
    """Each shade as a mixture of the palette's two grays on either side of it."""
    grays = np.flatnonzero(palette.grays)
    place = np.interp(shades, palette.adapted[grays, 0], np.arange(len(grays)))
    below = np.minimum(place.astype(int), len(grays) - 2)
    above_share = place - below
    shares = np.zeros((len(shades), 4))
    shares[:, 0], shares[:, 1] = 1 - above_share, above_share
    return grays[np.add.outer(below, [0, 1, 0, 0])], shares
