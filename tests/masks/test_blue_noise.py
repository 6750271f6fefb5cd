import numpy as np
import pytest

import halftone_c as ht
from bench import measures
from halftone_c.masks.blue import design as blue
from halftone_c.masks.blue import spectral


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


@pytest.mark.slow
@pytest.mark.parametrize("method", blue.METHODS)
def test_every_method_is_blue_seamless_and_repeatable(on_every_tier, rng, method):
    ranks = on_every_tier(lambda: ht.masks.blue_noise((40, 52), method=method).ranks)
    white = rng.permutation(ranks.size).reshape(ranks.shape)
    assert measures.grain(ranks)[0] < 0.25 * measures.grain(white)[0]
    assert (ranks != ht.masks.blue_noise((40, 52), method=method, seed=1).ranks).mean() > 0.9
    sparse = ranks < ranks.size / 16  # dots would meet across a seam
    assert measures.cluster_size(np.tile(sparse, (2, 2))) < 1.03
    assert ht.masks.blue_noise(8, method=method).shape == (8, 8)


def half_power(ranks, g):
    """Over the principal frequency at K = 1."""
    frequency, power = ht.metrics.radial_spectrum(ranks < g * ranks.size, tile=64)
    return frequency[np.argmax(power > 0.5)] / min(g, 1 - g) ** 0.5


@pytest.mark.parametrize("k", [0.5**0.5, 0.543])
def test_with_a_peak_mitsa_parker_cuts_off_where_equation_4_says(k):
    ranks = ht.masks.blue_noise(128, method="mitsa-parker", k=k, peak=(1.5, 0.25)).ranks
    for g in (0.06, 0.13, 0.25, 0.33, 0.4, 0.6, 0.67, 0.75, 0.87):
        assert half_power(ranks, g) == pytest.approx(k, abs=0.025 / min(g, 1 - g) ** 0.5), g


@pytest.mark.parametrize("seed", range(2))
def test_by_default_mitsa_parker_has_little_grain_and_a_lower_cut_off(seed):
    ranks = ht.masks.blue_noise(128, method="mitsa-parker", seed=seed).ranks
    mean, worst = measures.grain(ranks)
    assert mean < 1.15 and worst < 1.5
    for g in (0.06, 0.25, 0.4, 0.47, 0.6, 0.87):
        assert 0.72 < half_power(ranks, g) / 0.5**0.5 < 1.05, g


def test_mitsa_parker_follows_the_spectrum_it_is_given():
    def power_at(ratio, **options):
        ranks = ht.masks.blue_noise(96, method="mitsa-parker", **options).ranks
        frequency, power = ht.metrics.radial_spectrum(ranks < 0.13 * ranks.size, tile=48)
        return np.interp(ratio * (0.13 / 2) ** 0.5, frequency, power)

    assert power_at(1.15, peak=(6, 0.25)) > 1.15 * power_at(1.15, peak=(1, 0.25))
    notched = power_at(1.8, spectrum=lambda ratio: (ratio > 1) & (abs(ratio - 1.8) > 0.2))
    assert notched < 0.8 * power_at(1.8, spectrum=lambda ratio: ratio > 1)


def test_step_6_turns_the_holes_of_most_error_that_pass_the_checks():
    pattern, error = np.zeros((16, 16), bool), np.zeros((16, 16))
    pattern[8, 2:10] = True
    error[2, 2], error[2, 3], error[8, 10], error[13, 13] = 9, 8, 7, 6
    changed = spectral._change_pixels(pattern, error, 10, 1, spectral._Shuffle.of(np.arange(256)))
    # The second is too near the first, and the third would lengthen a run.
    assert np.argwhere(changed & ~pattern).tolist() == [[2, 2], [13, 13]]


def test_bippsma_has_little_grain():
    assert measures.grain(ht.masks.blue_noise(64, method="bippsma").ranks)[0] < 1.35


@pytest.mark.parametrize("method", blue.METHODS)
def test_unequal_resolutions_are_even_on_paper(method):
    def error_on_paper(**options):
        dots = ht.masks.blue_noise((48, 80), method=method, **options).ranks < 48 * 80 / 8
        return measures.seen_error(dots.repeat(3, axis=0) - 1 / 8)[2]

    assert error_on_paper(dpi=(600, 200)) < 0.85 * error_on_paper()


def test_shipped_masks_are_good_and_fit_any_usual_inks():
    assert measures.grain(ht.masks.shipped("blue-noise").ranks)[0] < 0.9
    for name in ("blue-noise", "jointly-blue", "green-noise"):
        for inks in (1, 3, 4):
            assert ht.threshold(np.full((256, 256, inks), 0.25), name).mean() == 0.25


@pytest.mark.slow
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
        (lambda: ht.masks.blue_noise(16, peak=(2, 1)), "peak does not apply"),
        (lambda: ht.masks.blue_noise(16, method="mitsa-parker", spectrum=np.negative), "0 or more"),
        (lambda: ht.masks.jointly_blue(16, method="jbnm", inks=4), "inks does not apply"),
        (lambda: ht.masks.jointly_blue(16, method="jbnm", samples_per_degree=9), "does not apply"),
        (lambda: ht.masks.jointly_blue(16, ink_colors=[[0, 255, 255]] * 3), "from 0 to 1"),
        (lambda: ht.masks.shifted(ht.masks.shipped("jointly-blue")), "one plane"),
    ],
)
def test_bad_arguments_are_explained(design, message):
    with pytest.raises(ValueError, match=message):
        design()


def test_step_6_passes_over_holes_whose_error_is_below_the_limit():
    """Rather than take such a hole, it drops the check that stopped a better one."""
    pattern, error = np.zeros((16, 16), bool), np.zeros((16, 16))
    pattern[8, 2:10] = True
    error[2, 2], error[8, 10], error[13, 13] = 9, 7, 0.01
    changed = spectral._change_pixels(pattern, error, 10, 1, spectral._Shuffle.of(np.arange(256)))
    assert np.argwhere(changed & ~pattern).tolist() == [[2, 2], [8, 10]]
