"""The cluster map: K-means in CIELAB, with K from the elbow rule."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy.cluster import vq

from halftone_c import _checks
from halftone_c.color import Floats
from halftone_c.content_screening._inputs import Labels, as_lab

_SAMPLE = 10_000  # pixels that K-means runs on
_ITERATIONS = 15
_MOST_CLUSTERS = 10
_UNSEEN = 0.25  # a mean squared delta E too small to see, which ends the search for K


def cluster_colors(lab: ArrayLike, *, clusters: int | None = None, seed: int = 0) -> Labels:
    """Each pixel's cluster, from 0, darkest first.

    Unless `clusters` gives K, it is where the curve of squared error against K, from 1 to 10, lies
    furthest below its chord.
    """
    picture = as_lab(lab)
    colors = picture.reshape(-1, 3).astype(np.float64)
    rng = np.random.default_rng(_checks.seed(seed))
    sample = colors if len(colors) <= _SAMPLE else rng.choice(colors, _SAMPLE, replace=False)
    if clusters is None:
        counts = list(range(1, _MOST_CLUSTERS + 1))
    else:
        counts = [_checks.integer("clusters", clusters, 1, 64)]
    centres = _best_centres(sample, counts, rng)
    darkest_first = centres[np.argsort(centres[:, 0])]
    nearest, _ = vq.vq(colors, darkest_first)
    # A centre that no pixel is nearest to gets no number.
    numbers = np.cumsum(np.bincount(nearest) > 0) - 1
    labels: Labels = numbers.astype(np.uint8)[nearest]
    return labels.reshape(picture.shape[:2])


def _best_centres(sample: Floats, counts: list[int], rng: np.random.Generator) -> Floats:
    """Those at the elbow. If the search ends early, or has only one K, those of the last K."""
    distinct = len(np.unique(sample.round(3), axis=0))
    tried, errors = [], []
    for count in counts:
        centres = _k_means(sample, min(count, distinct), rng)
        _, distances = vq.vq(sample, centres)
        tried.append(centres)
        errors.append(np.mean(distances**2))
        if errors[-1] < _UNSEEN:
            break
    if len(tried) < _MOST_CLUSTERS:
        return tried[-1]
    chord = np.linspace(errors[0], errors[-1], len(errors))
    return tried[int(np.argmax(chord - errors))]


def _k_means(sample: Floats, count: int, rng: np.random.Generator) -> Floats:
    """K-means++. A run that empties a cluster is tried again, and then with one cluster fewer."""
    centres: Floats
    for _attempt in range(3):
        with suppress(vq.ClusterError):
            centres, _ = vq.kmeans2(
                sample, count, _ITERATIONS, minit="++", missing="raise", seed=rng
            )
            return centres
    return _k_means(sample, count - 1, rng)
