"""Error diffusion to a fixed set of colours."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageFilter

from halftone_c import _arrays, _checks, color
from halftone_c._arrays import Dots
from halftone_c._native.diffusion import Engine
from halftone_c.diffusion.kernels import Kernel, as_kernel, taps_of

_GRID = 33


class PaletteDiffuser:
    """Turns bands of an 8-bit sRGB picture into indices of a palette.

    Colours that the palette cannot mix are first moved to the nearest that it can, so that their
    error does not pile up and spill into the next area.
    """

    def __init__(
        self,
        width: int,
        palette: NDArray[np.uint8],
        kernel: str | Kernel | ArrayLike = "floyd-steinberg",
        *,
        serpentine: bool = True,
        linear: bool = False,
    ) -> None:
        kernel = Kernel.named(kernel) if isinstance(kernel, str) else as_kernel(kernel)
        values = np.arange(256) / 255
        working = color.srgb_to_linear(values) if linear else values
        self._decode = _arrays.to_samples(working)
        self._keys = _keys(palette)
        self._engine = Engine(
            width,
            3,
            len(palette),
            False,
            kernel if isinstance(kernel, str) else taps_of(kernel.weights, 3),
            _checks.flag("serpentine", serpentine),
            palette=self._decode[palette].astype(np.uint16).ravel(),
        )
        grid = np.indices((_GRID,) * 3).T.reshape(-1, 3) / (_GRID - 1)  # red varies fastest
        moved = nearest_mixtures(color.srgb_to_linear(grid) if linear else grid, working[palette])
        self._gamut = ImageFilter.Color3DLUT(
            _GRID, (color.linear_to_srgb(moved) if linear else moved).ravel().tolist()
        )

    def process(self, rgb: NDArray[np.uint8]) -> Dots:
        """(rows, width, 1) indices for the next (rows, width, 3) of the picture."""
        mixable = np.asarray(Image.fromarray(rgb).filter(self._gamut))
        exact = np.isin(_keys(rgb), self._keys)[..., None]
        indices = np.empty((*rgb.shape[:2], 1), np.uint8)
        self._engine.process(self._decode[np.where(exact, rgb, mixable)], indices)
        return indices


def _keys(rgb: NDArray[np.uint8]) -> NDArray[Any]:
    return rgb[..., 0].astype(np.uint32) << 16 | rgb[..., 1].astype(np.uint32) << 8 | rgb[..., 2]


def nearest_mixtures(points: color.Floats, colors: color.Floats) -> color.Floats:
    """The nearest point of the colours' convex hull to each of (count, 3) points."""
    faces: list[tuple[int, ...]] = [tuple(range(len(colors)))]
    outside: Any = np.ones(len(points), bool)
    if len(colors) > 3:
        from scipy.spatial import ConvexHull

        hull = ConvexHull(colors, qhull_options="QJ")  # joggled, for palettes that lie in a plane
        faces = [tuple(sorted(face)) for face in hull.simplices.tolist()]
        outside = (points @ hull.equations[:, :3].T + hull.equations[:, 3] > 0).any(axis=1)
    # The nearest point lies inside one corner, edge or face.
    parts = {part for face in faces for n in (1, 2, 3) for part in itertools.combinations(face, n)}
    wanted = points[outside]
    nearest, least = wanted.copy(), np.full(len(wanted), np.inf)
    for first, *others in sorted(parts):
        sides = colors[others] - colors[first]
        shares = (wanted - colors[first]) @ np.linalg.pinv(sides)
        mixed = colors[first] + shares @ sides
        distance = ((mixed - wanted) ** 2).sum(axis=1)
        better = (shares >= 0).all(axis=1) & (shares.sum(axis=1) <= 1) & (distance < least)
        nearest[better], least[better] = mixed[better], distance[better]
    moved = points.copy()
    moved[outside] = nearest
    return moved
