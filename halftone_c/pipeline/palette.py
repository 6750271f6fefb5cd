"""A fixed set of colours: the table that brings a picture within its reach."""

import itertools
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c._arrays import to_samples
from halftone_c.pipeline import tables
from halftone_c.pipeline.hull import convex_hull
from halftone_c.pipeline.tables import Tables, Values
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import Picture

_POINTS = 33


def channels(palette: NDArray[np.uint8], linear: bool) -> Values:
    """The colours as they are diffused."""
    return to_samples(_working(palette / 255, linear)).astype(np.uint16)


def for_palette(picture: Picture, tone: Tone, palette: NDArray[np.uint8]) -> Tables:
    """From a picture to those channels.

    Colours that the palette cannot mix are moved to the nearest that it can, so that their error
    does not pile up and spill into the next area.
    """
    return tables.to_adjusted_srgb(picture, tone)._replace(
        separation=_gamut_table(palette.tobytes(), tone.linear),
        exact_colors=np.hstack([palette * np.uint16(257), channels(palette, tone.linear)]),
    )


def _working(srgb: color.Floats, linear: bool) -> color.Floats:
    return color.srgb_to_linear(srgb) if linear else srgb


@lru_cache(maxsize=8)
def _gamut_table(palette: bytes, linear: bool) -> Values:
    colors = _working(np.frombuffer(palette, np.uint8).reshape(-1, 3) / 255, linear)
    nodes = _working(tables.grid(_POINTS) / (_POINTS - 1), linear)
    moved = nearest_mixtures(nodes.reshape(-1, 3), colors).reshape(nodes.shape)
    return tables.as_table(to_samples(moved.clip(0, 1)).astype(np.uint16))


def nearest_mixtures(points: color.Floats, colors: color.Floats) -> color.Floats:
    """The nearest point of the colours' convex hull to each of (count, 3) points."""
    faces: list[tuple[int, ...]] = [tuple(range(len(colors)))]
    outside: Any = np.ones(len(points), bool)
    if len(colors) > 3:
        hull = convex_hull(colors)
        faces = [tuple(sorted(face)) for face in hull.faces.tolist()]
        outside = np.logical_or.reduce([points @ plane[:3] > plane[3] for plane in hull.planes])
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
