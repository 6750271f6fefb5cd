"""The merged map: each segment between edges takes one cluster."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from halftone_c import _checks
from halftone_c.content_screening._inputs import Labels, as_labels

_ENLARGEMENTS = 3


def merge_maps(clusters: ArrayLike, edges: ArrayLike) -> Labels:
    """Give each segment its commonest cluster, and each edge pixel that of its neighbours.

    Where the neighbours tie, their range grows up to three times; then the lowest number wins.
    """
    labels = as_labels(clusters)
    on_edge = as_labels(np.asarray(edges, bool).view(np.uint8), labels.shape) > 0
    count = int(labels.max()) + 1
    segments, found = ndimage.label(~on_edge)
    votes = np.bincount((segments * count + labels).ravel(), minlength=(found + 1) * count)
    commonest = votes.reshape(found + 1, count).argmax(axis=1)
    merged: Labels = commonest.astype(np.uint8)[segments]
    _label_edges(merged, on_edge, count)
    return merged


def _label_edges(merged: Labels, on_edge: NDArray[np.bool_], count: int) -> None:
    """Gives each edge pixel the commonest cluster in a square around it, not counting edges."""
    members = ((merged == np.arange(count)[:, None, None]) & ~on_edge).astype(np.int16)
    undecided = on_edge.copy()
    for reach in range(1, _ENLARGEMENTS + 2):
        votes = members
        for axis in (1, 2):
            votes = ndimage.correlate1d(votes, np.ones(2 * reach + 1), axis, mode="constant")
        votes = votes[:, undecided]
        merged[undecided] = votes.argmax(axis=0)
        tied = (votes == votes.max(axis=0)).sum(axis=0) > 1
        undecided[undecided] = tied


def close_map(merged: ArrayLike, step: int = 8) -> Labels:
    """Absorb small segments into large ones, by a closing with a 3x3 cross at 1 / `step` size.

    Borders that the closing leaves alone keep their full detail.
    """
    labels = as_labels(merged)
    step = _checks.integer("step", step, 1)
    coarse = labels[::step, ::step]
    closed = coarse.copy()
    present = np.unique(labels)
    smallest_first = sorted(present, key=lambda label: np.count_nonzero(coarse == label))
    for label in smallest_first:
        members = np.pad(closed == label, 2, "edge")  # or the closing would erode the borders
        closed[ndimage.binary_closing(members)[2:-2, 2:-2]] = label

    # A pixel keeps its own label if its block was left alone, and that label survives nearby.
    blocks = np.ix_(*(np.arange(side) // step for side in labels.shape))
    survives_nearby = np.zeros(labels.shape, bool)
    for label in present:
        survives_nearby |= (labels == label) & ndimage.maximum_filter(closed == label, 3)[blocks]
    left_alone = (closed == coarse)[blocks]
    return np.where(survives_nearby & left_alone, labels, closed[blocks])
