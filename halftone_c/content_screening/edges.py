"""The colour-aware Sobel detector: equations 8 to 11, Canny's thresholds, and thinning."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from halftone_c import _arrays, _checks
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import as_lab

_LEAST_EDGE = 1.0  # delta E a pixel
_OVER_MEDIAN = 3  # so that an even slope, however steep, is no edge
_NOT_EDGES = 0.88  # the share of pixels
_WEAK = 0.4  # of the high threshold
_BRIDGE = 3  # edges are widened to this before thinning, which closes the gaps at junctions
_EIGHT_WAYS = np.ones((3, 3), bool)


def color_gradients(lab: ArrayLike) -> tuple[Floats, Floats]:
    """|g_L| and |g_C|, in delta E a pixel.

    Equation 8's arctangent gives a direction no sign. So the gradients of a* and b* are turned to
    agree before they are added, and a change of hue never cancels itself.
    """
    lightness, chroma = _gradient_vectors(lab)
    return np.hypot(*lightness), np.hypot(*chroma)


def _gradient_vectors(lab: ArrayLike) -> tuple[Floats, Floats]:
    lightness, a, b = (
        np.array([ndimage.sobel(plane, axis, mode="nearest") / 8 for axis in (0, 1)])
        for plane in as_lab(lab).transpose(2, 0, 1)
    )
    return lightness, a + np.where((a * b).sum(axis=0) < 0, -b, b)


def _crests(vectors: Floats, size: Floats) -> NDArray[np.bool_]:
    """Canny's non-maximum suppression: where the gradient peaks along its own direction."""
    sector = np.rint(np.arctan2(*vectors) * (4 / np.pi)).astype(np.int8) % 4
    padded, crests = np.pad(size, 1, "edge"), np.zeros(size.shape, bool)
    for number, step in enumerate([(0, 1), (1, 1), (1, 0), (1, -1)]):
        ahead, behind = (
            np.roll(padded, np.multiply(step, sign), (0, 1))[1:-1, 1:-1] for sign in (1, -1)
        )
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
        edges |= ndimage.binary_propagation(crest >= high, _EIGHT_WAYS, crest >= _WEAK * high)
    edges = ndimage.maximum_filter(edges, _BRIDGE)
    # Thinning eats a line's ends, so lines that reach the border first run on past it.
    margin = 8
    return thin(np.pad(edges, margin, "edge"))[margin:-margin, margin:-margin]


def thin(pattern: ArrayLike) -> NDArray[np.bool_]:
    """Zhang and Suen's thinning of a (height, width) pattern."""
    lines = np.ascontiguousarray(np.pad(_arrays.check_dots(pattern), 1))
    around = np.arange(256)[:, None] >> np.arange(8) & 1
    north, east, south, west = around[:, ::2].T
    rises = (np.roll(around, -1, axis=1) > around).sum(axis=1)
    on_border = (around.sum(axis=1) >= 2) & (around.sum(axis=1) <= 6) & (rises == 1)
    removable = [
        on_border & (east * south * (north | west) == 0),
        on_border & (north * west * (east | south) == 0),
    ]
    cells, width = lines.ravel(), lines.shape[1]
    clockwise = np.array([-width, 1 - width, 1, width + 1, width, width - 1, -1, -width - 1])
    left = np.flatnonzero(cells)
    while True:
        before = len(left)
        for table in removable:
            codes = sum(cells[left + step] << bit for bit, step in enumerate(clockwise))
            gone = table[codes]
            cells[left[gone]], left = 0, left[~gone]
        if len(left) == before:
            return lines[1:-1, 1:-1].astype(bool)
