"""Test charts."""

import numpy as np
from numpy.typing import NDArray

_DISC, _BALL = 0.95, 0.9  # radii, in a square from -1 to 1


def gray_chart(side: int = 256) -> NDArray[np.uint8]:
    """A ramp, steps, a zone plate, a shaded ball and a Siemens star, 3 `side` wide; 0 is black."""
    y, x = _square(side)
    radius = np.hypot(x, y)
    zone_plate = np.where(radius < _DISC, 0.5 + 0.5 * np.cos(side / 3 * radius**2), 1)

    depth = np.sqrt(np.maximum(_BALL**2 - radius**2, 0))
    lit_from_top_left = np.clip(0.1 + 0.8 * depth - 0.4 * (x + y), 0, 1)
    backdrop = 0.75 + y / 5
    ball = np.where(radius < _BALL, lit_from_top_left, backdrop)

    on_spoke = np.sin(24 * np.arctan2(y, x)) > 0
    star = np.where(on_spoke & (radius < _DISC), radius * 0.7, 1)

    ramp = np.broadcast_to(np.linspace(1, 0, 3 * side), (side // 3, 3 * side))
    steps = np.minimum(np.floor(ramp * 16), 15) / 15
    return _to_bytes(np.vstack([ramp, steps, np.hstack([zone_plate, ball, star])]))


def color_chart(side: int = 256) -> NDArray[np.uint8]:
    """Every hue from white to black, over three shaded balls: RGB, the size of `gray_chart`."""
    # HSL at full saturation, with hue in sixths of the circle, and lightness from -1 to 1.
    hues = np.linspace(0, 6, 3 * side)[:, None]
    pure = np.clip(abs((hues + np.array([0, 4, 2])) % 6 - 3) - 1, 0, 1)
    lightness = np.linspace(1, -1, 2 * (side // 3))[:, None, None]
    sweep = pure * (1 - abs(lightness)) + np.maximum(lightness, 0)

    ball = gray_chart(side)[-side:, side : 2 * side, None] / 255
    y, x = _square(side)
    inside = np.hypot(x, y)[..., None] < _BALL
    skin, sky, leaf = (0.95, 0.7, 0.55), (0.35, 0.6, 1.0), (0.4, 0.75, 0.25)
    balls = [np.where(inside, ball * tint, 1) for tint in (skin, sky, leaf)]
    return _to_bytes(np.vstack([sweep, np.hstack(balls)]))


def _square(side: int) -> NDArray[np.float64]:
    """The y and x of each pixel, from -1 to 1."""
    return np.asarray(np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j], np.float64)


def _to_bytes(shares: NDArray[np.float64]) -> NDArray[np.uint8]:
    picture: NDArray[np.uint8] = np.rint(255 * shares).astype(np.uint8)
    return picture
