"""How differences of hue count against those of luminance, in choosing a palette's colour."""

from typing import Literal, TypeAlias

import numpy as np

from halftone_c import color
from halftone_c.color import Floats

Metric: TypeAlias = Literal["channels", "opponent"]
"""The channels count alike, or CIELAB's opponent axes count as little as the eye sees them."""

# The eye blurs colour more than luminance, so dots of the wrong hue show less. Found by trial.
_OPPONENT_WEIGHT = 0.22


def _opponent_matrix() -> Floats:
    """To CIELAB's a* and b*, made linear at white, on the scale on which L* is 1 there."""
    x, y, z = color.LINEAR_TO_XYZ / color.LINEAR_TO_XYZ.sum(axis=1, keepdims=True)
    opponents = np.stack([500 * (x - y), 200 * (y - z)], axis=1) / 116
    # Any two axes will do that are square to each other and to gray, and as long as (1, 1, 1).
    axes = np.array([[1, -1, 0], [1, 1, -2]]) * np.sqrt([[3 / 2], [1 / 2]])
    matrix: Floats = _OPPONENT_WEIGHT * opponents @ axes
    return matrix


CHROMA_MATRICES: dict[Metric, Floats] = {
    "channels": np.eye(3) - 1 / 3,
    "opponent": _opponent_matrix(),
}
"""From three channels to three that sum to 0, in which any gray is 0."""
