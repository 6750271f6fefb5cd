"""The merged map: each segment between edges takes one cluster."""

import numpy as np
from numpy.typing import ArrayLike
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
    merged: Labels = votes.reshape(-1, count).argmax(axis=1).astype(np.uint8)[segments]
    members = ((merged == np.arange(count)[:, None, None]) & ~on_edge).astype(np.int16)
    undecided = on_edge.copy()
    for reach in range(1, _ENLARGEMENTS + 2):
        near = members
        for axis in (1, 2):
            near = ndimage.correlate1d(near, np.ones(2 * reach + 1), axis, mode="constant")
        near = near[:, undecided]
        merged[undecided] = near.argmax(axis=0)
        undecided[undecided] = (near == near.max(axis=0)).sum(axis=0) > 1
    return merged


def close_map(merged: ArrayLike, step: int = 8) -> Labels:
    """Absorb small segments into large ones, by a closing with a 3x3 cross at 1 / `step` size.

    Borders that the closing leaves alone keep their full detail.
    """
    labels = as_labels(merged)
    step = _checks.integer("step", step, 1)
    coarse = labels[::step, ::step]
    closed = coarse.copy()
    present = np.unique(labels)
    for label in sorted(present, key=lambda each: np.count_nonzero(coarse == each)):
        closed[ndimage.binary_closing(np.pad(closed == label, 2, "edge"))[2:-2, 2:-2]] = label
    blocks = np.ix_(*(np.arange(side) // step for side in labels.shape))
    kept = np.zeros(labels.shape, bool)
    for label in present:
        kept |= (labels == label) & ndimage.maximum_filter(closed == label, 3)[blocks]
    return np.where(kept & (closed == coarse)[blocks], labels, closed[blocks])
