"""Equation 23 of Lau, Arce and Gallagher, and the figures that they report for it."""

import numpy as np
import pytest

import halftone_c as ht
from bench.measures import cluster_size, overlap

LEVIEN = np.array([[0, 0, 0.5], [0, 0.5, 0]])


def each_ink(weights, inks):
    return np.eye(inks)[..., None, None] * weights


def equation_23(x, B, A, H, S, rng=None, follow=None):
    """A serpentine scan in floats. With `follow`, gives the worst margin of those dots instead."""
    height, width, inks = x.shape
    errors, feedback = np.zeros((2, height + 1, width + 2, inks))
    feedback -= A.sum(axis=(1, 2, 3)) / 2  # bare paper all round
    if rng:
        errors[0] = rng.normal(0, 0.3, errors[0].shape)
    y, margins = np.zeros((2, *x.shape))
    for row in range(height):
        way = -1 if row % 2 else 1
        spread_error, spread_dots = (m[..., ::way].transpose(2, 3, 0, 1) for m in (B, A))
        for column in range(width)[::way]:
            value = x[row, column] + errors[row, column + 1]
            margin = S @ (value - 0.5 + H @ feedback[row, column + 1])
            margins[row, column] = margin
            y[row, column] = margin >= 0 if follow is None else follow[row, column]
            errors[row : row + 2, column : column + 3] += spread_error @ (value - y[row, column])
            feedback[row : row + 2, column : column + 3] += spread_dots @ y[row, column]
    return y.astype(np.uint8) if follow is None else (margins * (1 - 2 * y)).max()


def full_matrices(rng):
    swap = np.array([[0, 0, 0.05], [0.03, -0.08, 0]])  # sums to 0, so each ink keeps its tone
    B = each_ink(LEVIEN, 3) + rng.uniform(-1, 1, (3, 3, 1, 1)) * swap
    A = each_ink(LEVIEN, 3) + rng.uniform(0, 0.08, (3, 3, 2, 3)) * [[0, 0, 1], [1, 1, 1]]
    H = 1.1 * np.eye(3) + rng.uniform(-0.1, 0.1, (3, 3))
    S = np.diag([1, 2, 0.8]) + rng.uniform(-0.2, 0.1, (3, 3)) * (1 - np.eye(3))
    return B, A, H, S


def test_every_decision_follows_the_equation(rng, on_every_tier):
    B, A, H, S = full_matrices(rng)
    x = rng.integers(1, 255, (30, 300, 3)) / 255
    options = {"hysteresis": H, "interference": S, "edge_noise": False}
    dots = on_every_tier(lambda: ht.diffuse(x, ht.Kernel(B, feedback=A), **options))
    assert equation_23(x, B, A, H, S, follow=dots) < 0.005


@pytest.mark.slow
@pytest.mark.parametrize("case", ["paper", "full"])
def test_statistics_match_a_float_scan(rng, case):
    B, A, H, S = full_matrices(rng)
    if case == "paper":
        B, A, H, S = (
            each_ink(LEVIEN, 4),
            each_ink(LEVIEN, 4),
            1.5 * np.eye(4),
            1.2 * np.eye(4) - 0.2,
        )
    x = np.full((200, 200, len(H)), 1 / 8)
    inner = np.s_[24:, 12:-12]
    theirs = equation_23(x, B, A, H, S, rng)[inner]
    ours = ht.diffuse(x, ht.Kernel(B, feedback=A), hysteresis=H, interference=S)[inner]
    assert ours.mean(axis=(0, 1)) == pytest.approx(theirs.mean(axis=(0, 1)), abs=1 / 255)
    assert cluster_size(ours[..., 0]) == pytest.approx(cluster_size(theirs[..., 0]), rel=0.06)
    assert overlap(ours) == pytest.approx(overlap(theirs), rel=0.1)


def test_clusters_grow_with_hysteresis():
    flat = np.full((512, 512), 1 / 8)
    sizes = [cluster_size(ht.diffuse(flat, "levien", hysteresis=h)) for h in (0.5, 1, 1.5, 2)]
    assert sizes[1] == pytest.approx(1.95, rel=0.1)
    assert (np.diff(sizes) > 0.5).all()


@pytest.mark.parametrize(
    ("interference", "low", "high"), [(-0.2, 0, 0.6), (0, 0.85, 1.15), (0.2, 3, 8)]
)
@pytest.mark.parametrize("seed", range(3))
def test_interference_steers_overlap(interference, low, high, seed):
    flat = np.full((256, 256, 4), 1 / 8)
    dots = ht.diffuse(flat, "levien", hysteresis=1.5, interference=interference, seed=seed)
    assert low < overlap(dots) < high
    assert dots.mean(axis=(0, 1)) == pytest.approx(1 / 8, abs=1 / 255)


@pytest.mark.parametrize("coverage", [1 / 64, 1 / 8, 1 / 2, 63 / 64])
@pytest.mark.parametrize(("kernel", "hysteresis"), [("floyd-steinberg", 0), ("levien", 1.5)])
def test_edge_noise_leaves_no_band(coverage, kernel, hysteresis):
    dots = ht.diffuse(np.full((1024, 1024, 4), coverage), kernel, hysteresis=hysteresis)
    for margin in (dots[:12], dots[:, :12], dots[:, -12:]):
        assert abs(margin.mean() - coverage) < 0.2 * min(coverage, 1 - coverage)
    assert (dots[:12, :, 0] != dots[:12, :, 1]).mean() > 0.5 * min(coverage, 1 - coverage)
