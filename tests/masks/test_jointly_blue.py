import numpy as np
import pytest

import halftone_c as ht
from bench import measures
from halftone_c.masks.blue import filtering
from halftone_c.masks.blue.swapping import build_levels
from halftone_c.masks.joint import swapping

MEMBERS = [(0,), (1,), (2,), (0, 1), (1, 2), (0, 2), (0, 1, 2)]


def seven_differences(singles, per_degree):
    """Section 4.1.6, by direct convolution."""
    for inks in MEMBERS:
        xyz = (1 - singles.transpose(1, 2, 0) * np.isin(range(3), inks)) @ measures.RGB_TO_XYZ.T
        yield measures.direct_scielab(xyz, np.ones_like(xyz) * xyz.mean((0, 1)), per_degree, "wrap")


def test_the_error_arrays_are_equation_2(rng):
    singles = rng.random((3, 20, 28)) < np.reshape([0.2, 0.3, 0.35], (3, 1, 1))
    patterns = [singles[list(inks)].any(axis=0) for inks in MEMBERS]
    squared = np.add.outer(np.fft.fftfreq(20) ** 2, np.fft.fftfreq(28) ** 2)
    wanted, cost = np.zeros(singles.shape), 0
    for inks, pattern in zip(MEMBERS, patterns, strict=True):
        tone = np.mean([p for m, p in zip(MEMBERS, patterns, strict=True) if len(m) == len(inks)])
        low_pass = np.exp(-squared / (2 * 0.2**2 * min(tone, 1 - tone)))
        error = np.fft.ifft2(np.fft.fft2(pattern - pattern.mean()) * low_pass).real
        gain = {1: 1, 2: 0.2, 3: 0.1}[len(inks)]
        wanted[list(inks)] += gain * error
        cost += gain * (error**2).sum()
    found_cost, errors = swapping.judges((20, 28), "jbnm", 40)(singles)(singles)
    np.testing.assert_allclose(errors(), wanted, atol=1e-9)
    assert found_cost == pytest.approx(cost)

    judge = swapping.judges((20, 28), "mjbnm", 40)(singles)
    judge(np.roll(singles, 5, axis=2))[1]()  # it follows changes, which must leave no trace
    found_cost, errors = judge(singles)
    found = errors() / filtering.UNIT
    np.testing.assert_allclose(found - found.mean((1, 2), keepdims=True), wanted, atol=1e-3)
    assert found_cost == pytest.approx(np.mean(list(seven_differences(singles, 40))), rel=0.01)


def test_the_steered_error_arrays_are_the_slope_of_its_cost(rng):
    singles = np.float32(rng.random((3, 14, 18)) < np.reshape([0.3, 0.4, 0.5], (3, 1, 1)))
    judge = swapping.judges((14, 18), "mjbnm-steered", 23)(singles)
    cost, find_slopes = judge(singles)
    slopes = find_slopes()
    assert cost == pytest.approx(
        sum((d**2).mean() ** 0.5 for d in seven_differences(singles, 23)), rel=0.15
    )
    step = rng.normal(0, 0.02, singles.shape)
    step -= step.mean(axis=(1, 2), keepdims=True)
    change = (judge(singles + step)[0] - judge(singles - step)[0]) / 2
    assert change == pytest.approx((slopes * step).sum() / (14 * 18), rel=0.02)


def test_swaps_are_kept_only_while_the_cost_falls(rng):
    """The cost is a fixed field, so each level must take the best cells that are left."""
    field = rng.permutation(1024).reshape(1, 16, 64) / 1024

    def judge(trial):
        return (field * trial).sum(), lambda: field

    levels = build_levels(field < 0.25, lambda _: judge, rng, lambda _: None)
    assert np.corrcoef(levels.ravel(), field.ravel())[0, 1] > 0.999


@pytest.mark.slow
def test_the_steered_extension_beats_jbnm_and_the_papers_method_equals_it():
    error = {
        name: measures.checker_error(ht.masks.jointly_blue(32, method=name).ranks, 23)
        for name in ("mjbnm-steered", "mjbnm", "jbnm")
    }
    assert error["mjbnm-steered"] <= 0.936 * error["jbnm"]
    assert error["mjbnm"] == pytest.approx(error["jbnm"], rel=0.03)


@pytest.mark.slow
def test_jointly_blue_methods_rank_as_published():
    masks = {name: ht.masks.jointly_blue(48, method=name) for name in ("perceptual", "jbnm")}
    one_plane = ht.masks.blue_noise(48, method="void-and-cluster")
    error = {name: measures.checker_error(mask.ranks) for name, mask in masks.items()}
    assert error["perceptual"] <= 0.85 * measures.checker_error(ht.masks.shifted(one_plane).ranks)
    assert error["perceptual"] <= 0.936 * error["jbnm"]
    for plane in masks["perceptual"].ranks.transpose(2, 0, 1):
        assert measures.grain(plane)[0] <= 1.4


@pytest.mark.slow
def test_the_papers_masks_start_exclusive_and_differ_in_when_they_stop():
    plain, modified = (ht.masks.jointly_blue((18, 32), method=m).ranks for m in ("jbnm", "mjbnm"))
    for ranks in (plain, modified):
        assert (ranks < 144).sum(axis=2).max() == 1
    np.testing.assert_array_equal(plain < 144, modified < 144)
    assert ((plain < 288) != (modified < 288)).any()


def test_perceptual_follows_the_inks_colours():
    def seen_together(colors):
        ranks = ht.masks.jointly_blue((40, 56), ink_colors=colors).ranks
        both = [(ranks < share * 40 * 56).sum(axis=2) for share in (0.3, 0.5, 0.7)]
        return sum(measures.seen_error(dots - dots.mean())[0] for dots in both)

    # Like inks learn to fill each other's gaps; yellow has little to do with black's.
    assert seen_together([[0.3] * 3] * 2) < 0.9 * seen_together([[0, 0, 0], [1, 1, 0.9]])
    assert ht.masks.jointly_blue(16, inks=4, samples_per_degree=120).inks == 4


def test_the_older_schemes():
    one = ht.masks.blue_noise((16, 24))
    half = np.full((16, 24, 4), 0.5)
    assert measures.overlap(ht.threshold(half, ht.masks.dot_on_dot(one, 4))) == 2
    np.testing.assert_array_equal(
        ht.threshold(half, ht.masks.shifted(one, 4)), ht.threshold(half, one)
    )
    pairs = ht.threshold(half, ht.masks.inverted(one, 4))
    assert measures.overlap(pairs[..., :2]) == measures.overlap(pairs[..., 2:]) == 0
