"""S-CIELAB: colour difference as seen from a distance."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _fft, color
from halftone_c._native.lab import squared_delta_e
from halftone_c.color import Floats
from halftone_c.metrics import eye

_SMALLEST_TILE = 256
_Positions: TypeAlias = slice | NDArray[np.intp]


def scielab(
    a: ArrayLike,
    b: ArrayLike,
    *,
    samples_per_degree: float,
    space: str = "srgb",
    white: ArrayLike | None = None,
    edges: str = "reflect",
) -> NDArray[np.float32]:
    """How different two pictures look at each pixel, after the eye's blur (S-CIELAB).

    Parameters
    ----------
    a, b : (height, width, 3) arrays or Pillow images
        For "srgb": uint8, uint16 or floats from 0 to 1, and gray (height, width) will do.
    samples_per_degree : float
        Pixels in a degree of view; see `samples_per_degree`.
    space : {"srgb", "linear", "xyz"}
        "linear" is sRGB's primaries without its curve.
    white : (3,) array, optional
        XYZ of the white point, on the pictures' scale. The default is D65 with Y = 1.
    edges : {"reflect", "wrap"}
        Use "wrap" for tiles.

    Returns
    -------
    (height, width) float32 array
        Delta E; about 1 is just visible.

    References
    ----------
    Zhang and Wandell, "A Spatial Extension of CIELAB for Digital Color Image Reproduction", 1996.

    Examples
    --------
    >>> black, white = np.zeros((8, 8, 3)), np.ones((8, 8, 3))
    >>> round(float(scielab(black, white, samples_per_degree=23).mean()))
    100
    """
    per_degree = _checks.number("samples_per_degree", samples_per_degree, 1, 2000)
    space = _checks.choice("space", space, ("srgb", "linear", "xyz"))
    wraps = _checks.choice("edges", edges, ("reflect", "wrap")) == "wrap"
    pictures = _picture("a", a, space), _picture("b", b, space)
    shape = pictures[0].shape[:2]
    if shape != pictures[1].shape[:2]:
        raise ValueError(f"the pictures must be one size, got {shape} and {pictures[1].shape[:2]}")
    white_point = color.D65 if white is None else _checks.numbers("white", white).ravel()
    if white_point.shape != (3,) or (white_point <= 0).any():
        raise ValueError(f"white must be three positive numbers, X, Y and Z, got {white!r}")

    return _difference_by_tiles(pictures, space, per_degree, white_point, wraps)


def _difference_by_tiles(
    pictures: tuple[NDArray[Any], NDArray[Any]],
    space: str,
    per_degree: float,
    white: Floats,
    wraps: bool,
) -> NDArray[np.float32]:
    """Filters by FFT, in overlapping tiles (overlap-save), which keeps the work in the cache."""
    height, width = pictures[0].shape[:2]
    margin = math.ceil(per_degree / 2)  # the filters are one degree across
    tile_height, tile_width = _tile_side(height, margin), _tile_side(width, margin)
    plan = _fft.plan((2, 3, tile_height, tile_width), np.float32)
    responses = eye.opponent_responses(plan.image.shape, per_degree).astype(np.float32)
    to_xyz = np.eye(3) if space == "xyz" else color.LINEAR_TO_XYZ
    to_opponent = (eye.XYZ_TO_OPPONENT @ to_xyz / white[1]).astype(np.float32)
    difference = np.empty((height, width), np.float32)
    for top in range(0, height, tile_height - 2 * margin):
        for left in range(0, width, tile_width - 2 * margin):
            rows = _positions(top - margin, tile_height, height, wraps)
            columns = _positions(left - margin, tile_width, width, wraps)
            for planes, picture in zip(plan.image, pictures, strict=True):
                light = _light(_cut(picture, rows, columns), space)
                np.matmul(to_opponent, light.reshape(-1, 3).T, out=planes.reshape(3, -1))
            seen = plan.filter(plan.image, responses)[..., margin:-margin, margin:-margin]
            into = difference[top : top + seen.shape[2], left : left + seen.shape[3]]
            first, second = seen[..., : len(into), : into.shape[1]]
            into[...] = delta_e(first, second, white / white[1])
    return difference


def _tile_side(side: int, margin: int) -> int:
    """A power of two: large beside the margins, but no larger than the picture needs."""
    efficient = max(_SMALLEST_TILE, 1 << (6 * margin).bit_length())
    holds_everything = 1 << (side + 2 * margin - 1).bit_length()
    return min(efficient, holds_everything)


def _cut(picture: NDArray[Any], rows: _Positions, columns: _Positions) -> NDArray[Any]:
    """A slice goes first, since it copies nothing."""
    return picture[rows][:, columns] if isinstance(rows, slice) else picture[:, columns][rows]


def delta_e(
    first: NDArray[np.float32], second: NDArray[np.float32], white: Floats = color.D65
) -> NDArray[np.float32]:
    """CIE76 delta E of two (3, height, width) pictures in opponent planes, with dense rows."""
    squared = np.empty(first.shape[1:], np.float32)
    squared_delta_e(first, second, eye.OPPONENT_TO_XYZ / white[:, None], squared)
    np.sqrt(squared, out=squared)
    return squared


def _picture(name: str, picture: Any, space: str) -> NDArray[Any]:
    if hasattr(picture, "getbands"):
        if space != "srgb":
            raise ValueError(f"a Pillow image is sRGB, but space is {space!r}")
        deep = picture.mode.startswith(("I", "F"))
        picture = picture if deep else picture.convert("RGB")
    array = np.asarray(picture)
    if array.ndim == 2 and space != "xyz":
        array = np.broadcast_to(array[..., None], (*array.shape, 3))
    if array.ndim != 3 or array.shape[2] != 3 or not array.size:
        raise ValueError(f"{name} must have shape (height, width, 3), got {array.shape}")
    if space != "xyz":
        return _arrays.check_coverage(array, name)
    if array.dtype.kind not in "iuf" or not np.isfinite([array.min(), array.max()]).all():
        raise ValueError(f"{name} must hold finite numbers")
    return array


def _positions(start: int, count: int, side: int, wraps: bool) -> _Positions:
    """`count` indices from `start`. Those outside the picture wrap, or are reflected."""
    if start >= 0 and start + count <= side:
        return slice(start, start + count)
    positions = np.arange(start, start + count) % (side if wraps else 2 * side)
    return np.minimum(positions, 2 * side - 1 - positions)


_DECODED_BYTES = color.srgb_to_linear(np.arange(256) / 255).astype(np.float32)


def _light(samples: NDArray[Any], space: str) -> Floats:
    if space == "xyz":
        return samples.astype(np.float32)
    if space == "srgb" and samples.dtype == np.uint8:
        return _DECODED_BYTES.take(samples)
    fractions = _arrays.to_fractions(samples)
    return color.srgb_to_linear(fractions) if space == "srgb" else fractions
