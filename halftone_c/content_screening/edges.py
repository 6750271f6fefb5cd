"""The colour-aware Sobel detector: equations 8 to 11, Canny's thresholds, and thinning."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from halftone_c import _arrays, _checks
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import as_lab

# The default high threshold is the largest of these three, which were found by trial.
_LEAST_EDGE = 1.0  # delta E a pixel
_OVER_MEDIAN = 3  # times the median gradient, so that an even slope, however steep, is no edge
_NOT_EDGES = 0.88  # a quantile of the gradient
_WEAK = 0.4  # Canny's low threshold, over the high one
_SOBEL_GAIN = 8  # its response to a slope of 1 a pixel
_BRIDGE = 3  # edges are widened to this before thinning, which closes the gaps at junctions
_EIGHT_WAYS = np.ones((3, 3), bool)


def color_gradients(lab: ArrayLike) -> tuple[Floats, Floats]:
    """The strength of the lightness gradient and of the chroma gradient, in delta E a pixel.

    Equation 8's arctangent gives a direction no sign. So the gradients of a* and b* are turned to
    agree before they are added, and a change of hue never cancels itself.
    """
    lightness, chroma = _gradient_vectors(lab)
    return np.hypot(*lightness), np.hypot(*chroma)


def _gradient_vectors(lab: ArrayLike) -> tuple[Floats, Floats]:
    """The (2, height, width) gradients of lightness and of chroma."""
    lightness, a, b = (_sobel(plane) for plane in as_lab(lab).transpose(2, 0, 1))
    opposed = (a * b).sum(axis=0) < 0
    return lightness, a + np.where(opposed, -b, b)


def _sobel(plane: Floats) -> Floats:
    return np.array([ndimage.sobel(plane, axis, mode="nearest") / _SOBEL_GAIN for axis in (0, 1)])


def _crests(vectors: Floats, size: Floats) -> NDArray[np.bool_]:
    """Canny's non-maximum suppression: where the gradient peaks along its own direction."""
    # The direction to the nearest 45 degrees. Opposite ones are the same.
    sector = np.rint(np.arctan2(*vectors) * (4 / np.pi)).astype(np.int8) % 4
    padded, crests = np.pad(size, 1, "edge"), np.zeros(size.shape, bool)
    for number, (dy, dx) in enumerate([(0, 1), (1, 1), (1, 0), (1, -1)]):
        behind = np.roll(padded, (dy, dx), (0, 1))[1:-1, 1:-1]
        ahead = np.roll(padded, (-dy, -dx), (0, 1))[1:-1, 1:-1]
        crests |= (sector == number) & (size >= ahead) & (size >= behind)
    return crests


def find_edges(lab: ArrayLike, *, threshold: float | None = None) -> NDArray[np.bool_]:
    """Equation 11: where lightness or chroma has an edge, thinned to one pixel.

    An edge must reach `threshold` somewhere, and goes on while it stays above 0.4 of that. The
    default is the highest of the gradient's 88th percentile, three times its median, and 1 delta E
    a pixel.
    """
    gradients = _gradient_vectors(lab)
    edges = np.zeros(gradients[0].shape[1:], bool)
    for vectors in gradients:
        size = np.hypot(*vectors)
        crest = size * _crests(vectors, size)
        usual = max(_LEAST_EDGE, _OVER_MEDIAN * np.median(size), np.quantile(size, _NOT_EDGES))
        high = usual if threshold is None else _checks.positive("threshold", threshold)
        strong, weak = crest >= high, crest >= _WEAK * high
        edges |= ndimage.binary_propagation(strong, _EIGHT_WAYS, mask=weak)  # Canny's hysteresis
    edges = ndimage.maximum_filter(edges, _BRIDGE)
    # Thinning eats a line's ends, so lines that reach the border first run on past it.
    margin = 8
    return thin(np.pad(edges, margin, "edge"))[margin:-margin, margin:-margin]


def thin(pattern: ArrayLike) -> NDArray[np.bool_]:
    """Zhang and Suen's thinning of a (height, width) pattern."""
    lines = np.ascontiguousarray(np.pad(_arrays.check_dots(pattern), 1))
    cells, width = lines.ravel(), lines.shape[1]
    clockwise = np.array([-width, 1 - width, 1, width + 1, width, width - 1, -1, -width - 1])
    tables = _removable_tables()
    remaining = np.flatnonzero(cells)
    while True:
        before = len(remaining)
        for removable in tables:
            codes = sum(cells[remaining + step] << bit for bit, step in enumerate(clockwise))
            removed = removable[codes]
            cells[remaining[removed]] = 0
            remaining = remaining[~removed]
        if len(remaining) == before:
            return lines[1:-1, 1:-1].astype(bool)


def _removable_tables() -> list[NDArray[np.bool_]]:
    """For each of the two sub-iterations, whether a pixel goes, by the code of its neighbours.

    The code's bits run clockwise from north.
    """
    around = (np.arange(256)[:, None] >> np.arange(8)) & 1
    north, east, south, west = around[:, ::2].T
    neighbours = around.sum(axis=1)
    rises = (np.roll(around, -1, axis=1) > around).sum(axis=1)  # from 0 to 1, going round
    on_border = (neighbours >= 2) & (neighbours <= 6) & (rises == 1)
    return [
        on_border & (east * south * (north | west) == 0),
        on_border & (north * west * (east | south) == 0),
    ]
