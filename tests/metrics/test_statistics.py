import numpy as np
import pytest

from halftone_c import metrics
from halftone_c.metrics.spectra import periodogram


def counted_pairs(first, second, low, high):
    """Equation 7, by shifting and counting."""
    offsets = [
        (dy, dx) for dy in range(-8, 9) for dx in range(-8, 9) if low < np.hypot(dy, dx) <= high
    ]
    found = np.mean([(np.roll(first, offset, (0, 1)) & second).sum() for offset in offsets])
    return found / second.sum() / first.mean()


def test_pair_correlation_counts_pairs(rng):
    first = rng.random((31, 40)) < 0.2
    second = np.roll(first, 1, 1) & (rng.random(first.shape) < 0.7)
    within = metrics.pair_correlation(first, step=1, max_radius=6).correlation
    between = metrics.pair_correlation(first, second, step=1, max_radius=6).correlation
    assert within == pytest.approx([counted_pairs(first, first, r, r + 1) for r in range(6)])
    assert between == pytest.approx([counted_pairs(first, second, r, r + 1) for r in range(-1, 6)])


def test_holes_are_the_minority_of_a_dark_pattern(rng):
    pattern = rng.random((26, 40)) < 0.1
    np.testing.assert_allclose(
        metrics.pair_correlation(~pattern), metrics.pair_correlation(pattern), atol=1e-9
    )


@pytest.mark.parametrize("shape", [(32, 32), (33, 45), (40, 24)])
def test_spectra_agree_with_the_full_periodogram(rng, shape):
    pattern = rng.random(shape) < 0.3
    power = abs(np.fft.fft2(pattern - pattern.mean())) ** 2 / pattern.size / pattern.var()
    np.testing.assert_allclose(periodogram(pattern), np.fft.fftshift(power), atol=1e-9)
    radius = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.fftfreq(shape[1]))
    rings = [power[np.rint(radius * min(shape)) == ring] for ring in range(1, 12)]
    assert metrics.radial_spectrum(pattern).power[:11] == pytest.approx([r.mean() for r in rings])
    expected = [10 * np.log10(ring.var() / ring.mean() ** 2) for ring in rings]
    assert metrics.anisotropy(pattern).decibels[:11] == pytest.approx(expected)


def test_white_noise_is_flat_and_isotropic(rng):
    noise = rng.random((128, 640)) < 0.25
    assert metrics.radial_spectrum(noise, tile=128).power.mean() == pytest.approx(1, abs=0.05)
    decibels = metrics.anisotropy(noise, tile=128).decibels
    assert np.median(decibels) == pytest.approx(-10 * np.log10(5), abs=0.5)


def test_perceived_error_follows_the_resolution_across_the_stripes():
    stripes, gray = np.indices((12, 20))[1] % 4 < 2, np.full((12, 20), 0.5)
    frequency = 100 / 4 * 16 * np.pi / 180  # cycles a degree, at 100 dpi and 16 inches
    expected = 116 / 2 * 2 * np.exp(-frequency / (0.525 * np.log(11) + 3.91))
    upright = metrics.perceived_error(gray, stripes, dpi=(100, 300))
    turned = metrics.perceived_error(gray.T, stripes.T, dpi=(300, 100))
    assert (upright, turned) == pytest.approx((expected, expected), rel=1e-3)


def test_principal_wavelengths_are_the_papers():
    assert metrics.principal_wavelength(15 / 16) == 4
    assert metrics.principal_wavelength(7 / 8, 1.95) == pytest.approx(3.95, abs=0.005)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [(np.zeros((4, 4)), "blank"), (np.eye(4) * 255, "0 and 1"), (np.ones((4, 4, 3)), "one ink")],
)
def test_bad_patterns_are_explained(pattern, message):
    for measure in (metrics.radial_spectrum, metrics.anisotropy, metrics.pair_correlation):
        with pytest.raises(ValueError, match=message):
            measure(pattern)
