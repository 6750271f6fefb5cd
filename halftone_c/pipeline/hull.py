"""The convex hull of a palette. SciPy has one, but takes longer to load than a whole job."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

_JOGGLE = 1e-7


class Hull(NamedTuple):
    """Triangles, each with its corners anticlockwise from outside."""

    faces: NDArray[np.intp]
    planes: Floats
    """(faces, 4): the outward unit normal, and its product with any point of the face."""


def convex_hull(points: Floats) -> Hull:
    """The hull of four or more (count, 3) points, which are added one at a time.

    They are first moved a little, so that no four lie in a plane, as in palettes many do.
    """
    points = points + _JOGGLE * np.sin(np.arange(points.size).reshape(-1, 3) ** 2.0)
    faces = np.array([[0, 1, 2], [0, 2, 1]])
    planes = _planes(points, faces)
    for new in range(3, len(points)):
        facing = planes[:, :3] @ points[new] > planes[:, 3]
        edges = {pair for a, b, c in faces[facing].tolist() for pair in ((a, b), (b, c), (c, a))}
        if edges:
            added = np.array([(a, b, new) for a, b in sorted(edges) if (b, a) not in edges])
            faces = np.vstack([faces[~facing], added])
            planes = np.vstack([planes[~facing], _planes(points, added)])
    return Hull(faces, planes)


def _planes(points: Floats, faces: NDArray[np.intp]) -> Floats:
    first, second, third = points[faces.T]
    normals = np.cross(second - first, third - first)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return np.column_stack([normals, (normals * first).sum(axis=1)])
