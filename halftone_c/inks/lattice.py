"""Tables over the sRGB cube, of shape (points, points, points, planes).

The C pipeline interpolates within six tetrahedra to a cell, which share the cell's gray diagonal.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c._tables import grid
from halftone_c.color import Floats


def nodes(points: int) -> Floats:
    """(count, 3) sRGB from 0 to 1, in the table's order."""
    return grid(points).reshape(-1, 3) / (points - 1)


class Corners(NamedTuple):
    """For each of many places, a walk from its cell's first node to its last."""

    nodes: NDArray[np.intp]
    shares: Floats
    """The weight of each of those nodes."""
    axes: NDArray[np.intp]
    """The one that each step is taken along."""


def corners(places: Floats, points: int) -> Corners:
    """For (count, axes) from 0 to 1, in a table of any number of axes."""
    scaled = places * (points - 1)
    cell = np.minimum(scaled.astype(np.intp), points - 2)
    fractions = scaled - cell
    axes = np.argsort(-fractions, axis=1, kind="stable")
    strides = points ** np.arange(places.shape[1])[::-1]
    walk = np.cumsum(np.column_stack([cell @ strides, strides[axes]]), axis=1)
    falling = np.take_along_axis(fractions, axes, axis=1)
    return Corners(walk, -np.diff(falling, axis=1, prepend=1, append=0), axes)


def look_up(table: NDArray[Any], srgb: Floats) -> Floats:
    """(count, planes) for (count, 3) colours."""
    indices, shares, _ = corners(srgb, len(table))
    values: Floats = np.einsum("nc,ncp->np", shares, table.reshape(-1, table.shape[-1])[indices])
    return values


def refined(table: Floats) -> Floats:
    """The same function, with a node midway between every two."""
    doubled = np.arange(2 * len(table) - 1)
    below, above = doubled // 2, (doubled + 1) // 2
    finer: Floats = table[np.ix_(below, below, below)]
    finer += table[np.ix_(above, above, above)]
    finer /= 2
    return finer


def smoothed(table: Floats) -> Floats:
    """Each node's mean with its neighbours. A gray's neighbours are grays, so it stays neutral."""
    smooth = table.copy()
    for axis in range(3):
        _average_neighbours(np.moveaxis(smooth, axis, 0))
    diagonal = (np.arange(len(table)),) * 3
    grays = table[diagonal]
    _average_neighbours(grays)
    smooth[diagonal] = grays
    return smooth


def _average_neighbours(rows: Floats) -> None:
    rows[1:-1] = (rows[:-2] + rows[1:-1] + rows[2:]) / 3
