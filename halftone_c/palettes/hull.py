"""Convex hulls of a palette. SciPy has them, but takes longer to load than a whole job."""

from collections import Counter
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

_JOGGLE = 1e-7  # far below any difference of colour, and far above rounding error
_FLAT = 2e-3  # a palette no thicker than this lies in a plane, but for its 8-bit rounding


class Hull(NamedTuple):
    """Its faces are simplices: triangles, in three dimensions."""

    faces: NDArray[np.intp]
    normals: Floats
    """Of unit length, and pointing out."""
    offsets: Floats
    """Each normal's product with any point of its face."""


def convex_hull(points: Floats) -> Hull:
    """The hull of (count, dimensions) points that span all of those, by the incremental algorithm.

    Palettes often have four colours in one plane. As with Qhull's joggle, the points are first
    moved a little, so that every face is a simplex.
    """
    fixed_noise = np.sin(np.arange(points.size).reshape(points.shape) ** 2.0)
    points = points + _JOGGLE * fixed_noise
    first = _large_simplex(points)
    inside = points[first].mean(axis=0)
    hull = _with_planes(points, list(combinations(first, len(first) - 1)), inside)
    for new in sorted(set(range(len(points))) - set(first)):
        # The faces that the new point can see are replaced by a cone from it to their outline.
        facing = hull.normals @ points[new] > hull.offsets
        ridges = Counter(
            ridge
            for face in hull.faces[facing].tolist()
            for ridge in combinations(sorted(face), len(face) - 1)
        )
        if cone := [(*ridge, new) for ridge, faces in ridges.items() if faces == 1]:
            added = _with_planes(points, cone, inside)
            hull = Hull(
                np.concatenate([hull.faces[~facing], added.faces]),
                np.concatenate([hull.normals[~facing], added.normals]),
                np.concatenate([hull.offsets[~facing], added.offsets]),
            )
    return hull


def spanned_axes(points: Floats) -> Floats:
    """(dimensions, 3): unit axes of the line, plane or space in which the points lie."""
    centred = points - points.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2]
    spread: Floats = axes[np.ptp(centred @ axes.T, axis=0) > _FLAT]
    return spread if len(spread) else axes[:1]


def _large_simplex(points: Floats) -> list[int]:
    """Each corner is the point that lies furthest from those before it."""
    corners = [int(points[:, 0].argmin())]
    rest = points - points[corners[0]]
    for _ in range(points.shape[1]):
        corners.append(int((rest**2).sum(axis=1).argmax()))
        direction = rest[corners[-1]] / np.linalg.norm(rest[corners[-1]])
        rest = rest - np.outer(rest @ direction, direction)
    return corners


def _with_planes(points: Floats, faces: list[tuple[int, ...]], inside: Floats) -> Hull:
    corners = points[np.array(faces)] - inside
    # Seen from a point inside, a face's plane is where the product with some vector is 1.
    duals = np.linalg.solve(corners, np.ones((*corners.shape[:2], 1)))[..., 0]
    lengths = np.linalg.norm(duals, axis=1)
    normals = duals / lengths[:, None]
    return Hull(np.array(faces), normals, 1 / lengths + normals @ inside)
