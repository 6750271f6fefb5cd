"""Test charts."""

import numpy as np
from numpy.typing import NDArray


def gray_chart(side: int = 256) -> NDArray[np.uint8]:
    """A ramp, steps, a zone plate, a shaded ball and fine lines, 3 `side` wide; 0 is black."""
    y, x = np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j]
    radius = np.hypot(x, y)
    zone_plate = np.where(radius < 0.95, 0.5 + 0.5 * np.cos(side / 3 * radius**2), 1)
    depth = np.sqrt(np.maximum(0.81 - radius**2, 0))
    ball = np.where(radius < 0.9, np.clip(0.1 + 0.8 * depth - 0.4 * (x + y), 0, 1), 0.75 + y / 5)
    spokes = np.where((np.sin(24 * np.arctan2(y, x)) > 0) & (radius < 0.95), radius * 0.7, 1)
    ramp = np.broadcast_to(np.linspace(1, 0, 3 * side), (side // 3, 3 * side))
    steps = np.minimum(np.floor(ramp * 16), 15) / 15
    chart = np.vstack([ramp, steps, np.hstack([zone_plate, ball, spokes])])
    picture: NDArray[np.uint8] = np.rint(255 * chart).astype(np.uint8)
    return picture


def color_chart(side: int = 256) -> NDArray[np.uint8]:
    """Every hue from white to black, over three shaded balls: RGB, the size of `gray_chart`."""
    hues = np.linspace(0, 6, 3 * side)[:, None]
    pure = np.clip(abs((hues + np.array([0, 4, 2])) % 6 - 3) - 1, 0, 1)
    lightness = np.linspace(1, -1, 2 * (side // 3))[:, None, None]
    sweep = pure * (1 - abs(lightness)) + np.maximum(lightness, 0)
    ball = gray_chart(side)[-side:, side : 2 * side, None] / 255
    y, x = np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j]
    inside = np.hypot(x, y)[..., None] < 0.9
    skin, sky, leaf = (0.95, 0.7, 0.55), (0.35, 0.6, 1.0), (0.4, 0.75, 0.25)
    balls = [np.where(inside, ball * tint, 1) for tint in (skin, sky, leaf)]
    picture: NDArray[np.uint8] = np.rint(255 * np.vstack([sweep, np.hstack(balls)])).astype(
        np.uint8
    )
    return picture
