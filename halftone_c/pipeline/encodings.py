"""From a file's own gamma and primaries to sRGB."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c._arrays import to_samples
from halftone_c._tables import Values, as_table, grid
from halftone_c.reading.page import Encoding

_POINTS = 52  # along each side of the table, as for an RGB profile
_SAME_PRIMARIES = 0.01  # the most by which their matrix differs from the identity
# From XYZ to the cone responses of the Bradford chromatic adaptation transform.
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


@lru_cache(maxsize=4)
def curve_to_srgb(gamma: float) -> Values:
    """For each 16-bit value."""
    light = (np.arange(65536) / 65535) ** (1 / gamma)
    return to_samples(color.linear_to_srgb(light).clip(0, 1)).astype(np.uint16)


@lru_cache(maxsize=4)
def table_to_srgb(encoding: Encoding) -> Values | None:
    """To sRGB's primaries, in the file's own gamma, so that grays stay exact.

    It is None if the primaries are sRGB's, or are nonsense, which PNG's decoders ignore.
    """
    matrix = _matrix(np.reshape(encoding.chromaticities or (), (4, 2)))
    if matrix is None or abs(matrix - np.eye(3)).max() < _SAME_PRIMARIES:
        return None
    nodes, gamma = grid(_POINTS) / (_POINTS - 1), encoding.gamma
    light = (nodes ** (1 / gamma) if gamma else color.srgb_to_linear(nodes)) @ matrix.T
    light = light.clip(0, 1)
    encoded = light**gamma if gamma else color.linear_to_srgb(light).clip(0, 1)
    return as_table(to_samples(encoded).astype(np.uint16))


def _matrix(chromaticities: NDArray[Any]) -> NDArray[Any] | None:
    """From the file's linear RGB to sRGB's, given the (x, y) of its white, red, green and blue.

    The file's white becomes sRGB's. It is None if no real colours have those chromaticities.
    """
    xyz = np.column_stack([chromaticities, 1 - chromaticities.sum(axis=1)])
    white, primaries = xyz[0], xyz[1:].T
    white_cones = _BRADFORD @ white
    if abs(np.linalg.det(primaries)) < 1e-4 or white_cones.min() <= 0:
        return None
    amounts_in_white = np.linalg.solve(primaries, white)
    if amounts_in_white.min() <= 0:
        return None
    file_to_cones = _BRADFORD @ primaries * amounts_in_white
    srgb_to_cones = _BRADFORD @ color.LINEAR_TO_XYZ
    adaptation = srgb_to_cones.sum(axis=1) / white_cones
    return np.linalg.solve(srgb_to_cones, file_to_cones * adaptation[:, None])
