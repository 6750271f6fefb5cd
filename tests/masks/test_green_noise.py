import numpy as np
import pytest
from scipy import ndimage

import halftone_c as ht
from bench.measures import cluster_size, lone_pixels, mottle, overlap
from halftone_c.masks.green import bippcca


def minority(mask, coverage, ink=0):
    ranks = mask.plane(ink).ranks
    return (ranks < coverage * ranks.size) ^ (coverage > 0.5)


def mbippcca(shape, counts, shaping, wavelengths, seed):
    """Steps 1 to 3 of section IV-B, as printed."""
    likelihood = 1 - np.random.default_rng(seed).random((len(counts), *shape))
    patterns = np.zeros(likelihood.shape, bool)
    y, x = (np.minimum(np.arange(side), side - np.arange(side)) for side in shape)
    distance = np.hypot(y[:, None], x)
    for step in range(max(counts)):
        for ink in (ink for ink, count in enumerate(counts) if step < count):
            low_pass = np.fft.fft2(np.exp(-(distance**2) / wavelengths[ink] ** 2))
            density = np.fft.ifft2(np.fft.fft2(patterns[ink]) * low_pass).real
            concentration = (density.max() - density) / np.ptp(density) if step else 1
            score = np.where(patterns[ink], -1, likelihood[ink] * concentration)
            pixel = np.unravel_index(score.argmax(), shape)
            patterns[ink][pixel] = True
            for other, row in enumerate(shaping):
                likelihood[other] *= row[ink](np.roll(distance, pixel, (0, 1)))
    return patterns.transpose(1, 2, 0)


@pytest.mark.parametrize("seed", range(3))
def test_the_kernel_picks_the_papers_pixels(on_every_tier, seed):
    def own(r):
        return np.interp(r, [1.3, 3.2, 6.3], [1.3, 0.8, 1])

    shaping = [[own, lambda r: 1 / own(r)], [lambda r: 1 + 0.1 / (1 + r), own]]
    ours = on_every_tier(
        lambda: ht.masks.green_pattern((24, 30), [1 / 8, 1 / 10], shaping=shaping, seed=seed)
    )
    np.testing.assert_array_equal(
        ours, mbippcca((24, 30), [90, 72], shaping, [40**0.5, 50**0.5], seed)
    )


def test_a_mask_without_feedback_begins_with_the_printed_steps():
    def own(r, wavelength):
        return np.interp(r / wavelength, [0.2, 0.5, 1], [1.3, 0.8, 1])

    ranks = ht.masks.green_noise(32, cluster_size=5, shaping=own, order=[1 / 8], seed=3).ranks
    printed = mbippcca((32, 32), [128], [[lambda r: own(r, 40**0.5)]], [40**0.5], 3)
    np.testing.assert_array_equal(ranks < 128, printed[..., 0])
    # A sparser level is then built from nothing, within that one: so its first pick is the
    # likeliest of a new random array.
    rng = np.random.default_rng(3)
    rng.random((1, 32, 32))
    likeliest = np.where(printed[..., 0], 1 - rng.random((32, 32)), 0).argmax()
    again = ht.masks.green_noise(32, cluster_size=5, shaping=own, order=[1 / 8, 1 / 256], seed=3)
    assert again.ranks.argmin() == likeliest


@pytest.mark.slow
def test_the_mid_tones_are_not_mottled_and_dots_are_not_alone():
    designed = [ht.masks.green_noise(96, seed=seed).ranks for seed in range(2)]
    for ranks in (*designed, *ht.masks.shipped("green-noise", 4).ranks.transpose(2, 0, 1)):
        assert mottle(ranks) < 6 and lone_pixels(ranks) < 0.05
    assert mottle(ht.masks.green_noise(64, feedback=False).ranks) < 6


@pytest.mark.slow
def test_inks_that_avoid_each_other_are_not_mottled_for_it():
    ranks = ht.masks.green_noise(128, inks=4, overlap="decreased", seed=1).ranks
    assert max(map(mottle, ranks.transpose(2, 0, 1))) < 6
    assert overlap(ranks < 128**2 / 8) < 0.02


def test_a_shaping_of_zero_forbids():
    assert cluster_size(ht.masks.green_pattern(32, 0.1, shaping=lambda r: r > 1.5)) == 1


# Each tile holds several hundred clusters of its size.
@pytest.mark.slow
@pytest.mark.parametrize(("size", "side"), [(2, 45), (5, 63), (12, 90)])
@pytest.mark.parametrize(
    ("word", "low", "high"),
    [("decreased", 0, 0.4), ("independent", 0.8, 1.2), ("increased", 3, 8.1)],
)
def test_masks_have_the_clusters_and_overlap_asked_for(size, side, word, low, high):
    mask = ht.masks.green_noise(side, inks=4, cluster_size=size, overlap=word, seed=size)
    assert low <= overlap(mask.ranks < side**2 / 8) < high
    for ink, coverage in enumerate((1 / 16, 1 / 8, 1 / 4, 7 / 8, 15 / 16)):
        pattern = minority(mask, coverage, ink % 4)
        assert cluster_size(pattern) == pytest.approx(size, rel=0.25)
        assert np.bincount(ndimage.label(pattern)[0].ravel())[1:].max() <= 3 * size
        wavelength = ht.metrics.principal_wavelength(coverage, size)
        gaps = ndimage.distance_transform_edt(~np.tile(pattern, (3, 3)))
        assert gaps[side:-side, side:-side].max() < 1.5 * wavelength


@pytest.mark.parametrize("coverage", [1 / 8, 7 / 8])
def test_a_pattern_peaks_at_the_principal_wavelength(coverage):
    radius, value = ht.metrics.pair_correlation(ht.masks.green_pattern(91, coverage), max_radius=12)
    assert radius[radius > 3][value[radius > 3].argmax()] == pytest.approx(6.3, abs=1)


@pytest.mark.slow
def test_the_papers_mask_d():
    less, more = "decreased", "increased"
    matrix = [[1, less, more, less], [less, 1, less, 0], [more, less, 1, less], [less, 0, less, 1]]
    dots = ht.masks.green_noise(64, inks=4, overlap=matrix).ranks < 64 * 64 / 8
    assert overlap(dots[..., [0, 2]]) > 3 and 0.6 < overlap(dots[..., [1, 3]]) < 1.8
    assert max(overlap(dots[..., pair]) for pair in ([0, 1], [0, 3], [1, 2], [2, 3])) < 0.4


@pytest.mark.parametrize(
    ("options", "sizes"),
    [
        ({}, (4.5, 4.5)),
        ({"cluster_size": lambda g: 3 + 4 * g}, (3.5, 6.5)),
        ({"cluster_size": 6, "order": np.linspace(0, 1, 257)}, (6, 6)),
        ({"cluster_size": 6, "order": np.random.default_rng(0).random(99)}, (6, 6)),
    ],
)
def test_curves_and_orders(options, sizes):
    mask = ht.masks.green_noise((64, 80), **options)
    assert [cluster_size(minority(mask, g)) for g in (1 / 8, 7 / 8)] == pytest.approx(
        sizes, rel=0.2
    )


def test_every_tier_grows_and_thins_the_same_clusters(on_every_tier, rng):
    options = {"inks": 2, "cluster_size": lambda g: 3 + 4 * g, "order": rng.random(99)}
    on_every_tier(lambda: ht.masks.green_noise((42, 50), **options).ranks)
    on_every_tier(lambda: ht.masks.green_noise((42, 50)).ranks)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cluster_size": 17}, "does not fit.*at most 16"),
        ({"cluster_size": 0.5}, "at least 1"),
        ({"inks": 9}, "1 to 8"),
        ({"overlap": "increased"}, "one ink"),
        ({"inks": 2, "overlap": [[0, 1], [-1, 0]]}, "symmetric"),
        ({"inks": 2, "overlap": "more"}, "decreased"),
        ({"inks": 2, "overlap": "increased", "shaping": np.ones_like}, "which set it"),
        ({"order": [64]}, "0 to 1"),
    ],
)
def test_bad_arguments_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        ht.masks.green_noise(16, **options)


def test_a_later_level_knows_where_the_earlier_dots_are_dense():
    """Equation 27's concentration starts from the dots that are there already."""
    start = np.zeros((1, 48, 48), bool)
    start[0, ::2, :24:2] = True
    grown, _ = bippcca.run(
        start,
        ~start,
        [start.sum() + 150],
        shaping=[[np.zeros((1, 1))]],
        wavelengths=[6],
        cluster_sizes=[0],
        clusters=bippcca.Clusters.empty(start.shape),
        rng=np.random.default_rng(0),
        progress=lambda done: None,
    )
    assert (grown & ~start)[0, :, 24:].sum() > 140
