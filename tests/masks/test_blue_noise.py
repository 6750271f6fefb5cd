import numpy as np
import pytest

import halftone_c as ht
from bench import measures
from halftone_c.masks.blue import design as blue


@pytest.mark.parametrize("seed", range(3))
def test_multiscale_has_less_grain_than_void_and_cluster(seed):
    ranks = ht.masks.blue_noise(128, seed=seed).ranks
    mean, worst = measures.grain(ranks)
    assert mean <= 0.9 and worst <= 1.1 and measures.periodicity(ranks) < 40


def test_void_and_cluster_fills_the_largest_void():
    ranks = ht.masks.blue_noise((24, 32), method="void-and-cluster", sigma=1.5).ranks
    y, x = (np.minimum(np.arange(side), side - np.arange(side)) for side in ranks.shape)
    response = np.fft.fft2(np.exp(-(y[:, None] ** 2 + x**2) / 4.5))
    for count in range(80, 680, 7):
        energy = np.fft.ifft2(np.fft.fft2(ranks < count) * response).real
        assert energy[ranks == count] <= energy[ranks >= count].min() + 1e-3


@pytest.mark.parametrize("method", blue.METHODS)
def test_every_method_is_blue_seamless_and_repeatable(on_every_tier, rng, method):
    ranks = on_every_tier(lambda: ht.masks.blue_noise((40, 52), method=method).ranks)
    white = rng.permutation(ranks.size).reshape(ranks.shape)
    assert measures.grain(ranks)[0] < 0.25 * measures.grain(white)[0]
    assert (ranks != ht.masks.blue_noise((40, 52), method=method, seed=1).ranks).mean() > 0.9
    sparse = ranks < ranks.size / 16  # dots would meet across a seam
    assert measures.cluster_size(np.tile(sparse, (2, 2))) < 1.03
    assert ht.masks.blue_noise(8, method=method).shape == (8, 8)


@pytest.mark.parametrize("k", [0.5**0.5, 0.543])
def test_mitsa_parker_cuts_off_where_equation_4_says(k):
    ranks = ht.masks.blue_noise(128, method="mitsa-parker", k=k).ranks
    for g in (0.06, 0.13, 0.25, 0.75, 0.87):
        frequency, power = ht.metrics.radial_spectrum(ranks < g * ranks.size, tile=64)
        assert frequency[np.argmax(power > 0.5)] == pytest.approx(
            k * min(g, 1 - g) ** 0.5, abs=0.025
        )


@pytest.mark.parametrize("method", blue.METHODS)
def test_unequal_resolutions_are_even_on_paper(method):
    def error_on_paper(**options):
        dots = ht.masks.blue_noise(64, method=method, **options).ranks < 512
        return measures.seen_error(dots.repeat(3, axis=0) - 1 / 8)[2]

    assert error_on_paper(dpi=(600, 200)) < 0.85 * error_on_paper()


def test_jointly_blue_methods_rank_as_published():
    masks = {name: ht.masks.jointly_blue(64, method=name) for name in ("perceptual", "jbnm")}
    one_plane = ht.masks.blue_noise(64, method="void-and-cluster")
    error = {name: measures.checker_error(mask.ranks) for name, mask in masks.items()}
    assert error["perceptual"] <= 0.85 * measures.checker_error(ht.masks.shifted(one_plane).ranks)
    assert error["perceptual"] <= 0.936 * error["jbnm"]
    for plane in masks["perceptual"].ranks.transpose(2, 0, 1):
        assert measures.grain(plane)[0] <= 1.4


def test_the_papers_masks_start_exclusive_and_differ_in_when_they_stop():
    plain, modified = (ht.masks.jointly_blue(24, method=m).ranks for m in ("jbnm", "mjbnm"))
    for ranks in (plain, modified):
        assert (ranks < 144).sum(axis=2).max() == 1
    np.testing.assert_array_equal(plain < 144, modified < 144)
    assert ((plain < 288) != (modified < 288)).any()


def test_perceptual_follows_the_inks_colours():
    def seen_together(colors):
        ranks = ht.masks.jointly_blue(48, ink_colors=colors).ranks
        both = [(ranks < share * 48 * 48).sum(axis=2) for share in (0.3, 0.5, 0.7)]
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


def test_shipped_masks_are_good_and_fit_any_usual_inks():
    assert measures.grain(ht.masks.shipped("blue-noise").ranks)[0] < 0.9
    for name in ("blue-noise", "jointly-blue", "green-noise"):
        for inks in (1, 3, 4):
            assert ht.threshold(np.full((256, 256, inks), 0.25), name).mean() == 0.25


@pytest.mark.parametrize(
    "design",
    [
        *(lambda p, m=m: ht.masks.blue_noise(16, method=m, progress=p) for m in blue.METHODS),
        lambda p: ht.masks.jointly_blue(16, progress=p),
        lambda p: ht.masks.jointly_blue(16, method="mjbnm", progress=p),
        lambda p: ht.masks.green_noise(16, progress=p),
    ],
)
def test_progress_rises_to_one(design):
    reports = []
    design(reports.append)
    assert len(reports) > 20 and np.diff(reports).min() > -1e-9 and reports[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (lambda: ht.masks.blue_noise(7), "8 to 2048, got 7"),
        (lambda: ht.masks.blue_noise(16, method="blue"), "multiscale"),
        (lambda: ht.masks.blue_noise(16, k=1), "k does not apply"),
        (lambda: ht.masks.jointly_blue(16, method="jbnm", inks=4), "inks does not apply"),
        (lambda: ht.masks.jointly_blue(16, method="jbnm", samples_per_degree=9), "does not apply"),
        (lambda: ht.masks.jointly_blue(16, ink_colors=[[0, 255, 255]] * 3), "from 0 to 1"),
        (lambda: ht.masks.shifted(ht.masks.shipped("jointly-blue")), "one plane"),
    ],
)
def test_bad_arguments_are_explained(design, message):
    with pytest.raises(ValueError, match=message):
        design()
