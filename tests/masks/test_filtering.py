import numpy as np
import pytest

from halftone_c.masks.blue import filtering, placing
from halftone_c.masks.joint import swapping


def by_transform(pattern, width, aspect=1.0):
    down, across = (np.fft.fftfreq(side) ** 2 for side in pattern.shape)
    response = np.exp(-np.add.outer(down / aspect, across * aspect) / (2 * width**2))
    return np.fft.ifft2(np.fft.fft2(pattern) * response).real


@pytest.mark.parametrize("shape", [(8, 8), (9, 75), (40, 131)])
@pytest.mark.parametrize(("width", "aspect"), [(0.15, 1), (0.01, 1), (0.08, 4)])
def test_blurring_is_the_gaussian_low_pass(on_every_tier, rng, shape, width, aspect):
    pattern = rng.random(shape) < 0.3
    blurred = on_every_tier(lambda: filtering.blurred(pattern, width, aspect))
    np.testing.assert_allclose(blurred, by_transform(pattern, width, aspect), atol=2e-3)


@pytest.mark.parametrize("shape", [(8, 9), (21, 30), (16, 128)])
@pytest.mark.parametrize("coverage", [0.1, 0.9])
def test_a_filtered_pattern_follows_its_changes(on_every_tier, rng, shape, coverage):
    first, second = rng.random((2, *shape)) < coverage
    footprint = filtering.gaussian_footprint(shape, 0.05)

    def followed():
        convolution = filtering.filtered(first, footprint)
        convolution.follow(second.view(np.uint8))
        return convolution.values

    values = on_every_tier(followed)
    np.testing.assert_array_equal(values, filtering.filtered(second, footprint).values)
    np.testing.assert_allclose(values / filtering.UNIT, by_transform(second, 0.05), atol=2e-3)


@pytest.mark.parametrize("coverage", [0.3, 0.995])
def test_the_color_difference_is_the_same_on_every_tier(on_every_tier, rng, coverage):
    """The darker patterns reach the straight toe of CIELAB's curve."""
    singles = rng.random((3, 18, 21)) < coverage
    assert on_every_tier(lambda: swapping.judges((18, 21), "mjbnm", 23)(singles)(singles)[0]) > 0


def test_a_placer_that_reuses_its_field_ranks_as_one_that_does_not(rng):
    levels = rng.integers(0, 16, (20, 24))

    def ranks(bias):  # a placer with a bias starts each field afresh
        placer = placing.Placer((20, 24), placing.gaussian(), np.random.default_rng(0), bias)
        return placer.rank_within(levels)

    np.testing.assert_array_equal(ranks(None), ranks(lambda _: np.zeros(1)))
