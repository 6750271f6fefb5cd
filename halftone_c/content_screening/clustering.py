"""The cluster map: K-means in CIELAB, with K from the elbow rule."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy.cluster import vq

from halftone_c import _checks
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import Labels, as_lab

_SAMPLE = 10_000
_MOST_CLUSTERS = 10
_UNSEEN = 0.25  # a mean squared delta E that no further cluster is needed for


def cluster_colors(lab: ArrayLike, *, clusters: int | None = None, seed: int = 0) -> Labels:
    """Each pixel's cluster, from 0, darkest first.

    Unless `clusters` gives K, it is where the curve of squared error against K, from 1 to 10, lies
    furthest below its chord.
    """
    picture = as_lab(lab)
    colors = picture.reshape(-1, 3).astype(np.float64)
    rng = np.random.default_rng(_checks.seed(seed))
    sample = colors if len(colors) <= _SAMPLE else rng.choice(colors, _SAMPLE, replace=False)
    distinct = len(np.unique(sample.round(3), axis=0))
    counts = (
        range(1, _MOST_CLUSTERS + 1)
        if clusters is None
        else [_checks.integer("clusters", clusters, 1, 64)]
    )
    centres, errors = [], []
    for count in counts:
        found = _k_means(sample, min(count, distinct), rng)
        centres.append(found)
        errors.append(np.mean(vq.vq(sample, found)[1] ** 2))
        if errors[-1] < _UNSEEN:
            break
    chord = np.linspace(errors[0], errors[-1], len(errors))
    chosen = centres[-1 if len(errors) < _MOST_CLUSTERS else int(np.argmax(chord - errors))]
    nearest = vq.vq(colors, chosen[np.argsort(chosen[:, 0])])[0]
    labels: Labels = (np.cumsum(np.bincount(nearest) > 0) - 1).astype(np.uint8)[nearest]
    return labels.reshape(picture.shape[:2])


def _k_means(sample: Floats, count: int, rng: np.random.Generator) -> Floats:
    """A run that empties a cluster is tried again, and then with one cluster fewer."""
    for _ in range(3):
        with suppress(vq.ClusterError):
            centres: Floats = vq.kmeans2(sample, count, 15, minit="++", missing="raise", seed=rng)[
                0
            ]
            return centres
    return _k_means(sample, count - 1, rng)
