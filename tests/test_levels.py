import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from bench.measures import light

DROPS = np.array([0, 0.15, 0.5, 1])
WAYS = {
    "floyd-steinberg": ht.diffuse,
    "fine": lambda coverage, **options: ht.diffuse(coverage, "fine", **options),
    "balanced": lambda coverage, **options: ht.diffuse(coverage, "balanced", **options),
    "mask": lambda coverage, **options: ht.threshold(coverage, "blue-noise", **options),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_each_tone_is_mixed_from_the_two_drops_around_it(on_every_tier, way, dtype):
    full = 1 if dtype == np.float32 else np.iinfo(dtype).max
    for tone in (0.04, 0.3, 0.8):
        flat = np.full((256, 256, 3), tone * full, dtype)
        dots = on_every_tier(lambda flat=flat: WAYS[way](flat, levels=DROPS))
        above = np.searchsorted(DROPS, tone)
        assert set(np.unique(dots)) == {above - 1, above}
        assert DROPS[dots].mean() == pytest.approx(flat[0, 0, 0] / full, abs=0.001)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("count", [2, 3, 12, 100])
def test_a_levels_own_coverage_takes_that_level_alone(rng, way, count):
    samples = np.r_[0, np.sort(rng.choice(np.arange(1, 65535), count - 2, replace=False)), 65535]
    wanted, exact = rng.integers(0, count, (300, 300)), rng.random((300, 300)) < 0.5
    page = np.where(exact, samples[wanted], rng.integers(0, 65536, exact.shape)).astype(np.uint16)
    np.testing.assert_array_equal(WAYS[way](page, levels=samples / 65535)[exact], wanted[exact])


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "balanced", "blue-noise"])
@pytest.mark.parametrize("levels", [3, 4, 16, 256])
@pytest.mark.parametrize("inks", ["gray", "cmy"])
def test_a_linear_picture_of_several_levels_gives_off_its_originals_light(method, levels, inks):
    for gray in (40, 128, 230):
        shown = ht.halftone(
            Image.new("L", (256, 256), gray), method, levels=levels, linear=True, inks=inks
        )
        given_off = light(np.asarray(shown.convert("RGB"))[32:]).mean()
        assert given_off == pytest.approx(light(np.full(3, gray)).mean(), rel=0.03)


def test_a_file_holds_even_values_for_uneven_levels(cli, tmp_path):
    Image.new("L", (128, 128), 255 - 51).save(tmp_path / "in.png")
    cli("render", "in.png", "out.pgm", "--levels", "0,0.15,0.5,1", "--method", "balanced")
    levels = 3 - np.asarray(Image.open(tmp_path / "out.pgm")) // 85
    assert DROPS[levels].mean() == pytest.approx(0.2, abs=0.002)


@pytest.mark.parametrize(
    "levels", [[0, 0.5], [0.1, 1], [0, 0.6, 0.4, 1], [0, 0, 1], [1], [[0, 1]], [0, np.nan, 1]]
)
def test_coverages_must_rise_from_0_to_1(levels):
    for way in WAYS.values():
        with pytest.raises(ValueError, match="levels must"):
            way(np.zeros((2, 2)), levels=levels)


RAMP = np.tile(np.arange(256, dtype=np.uint8), (4, 1))


def test_threshold_does_not_dither():
    pillows = Image.fromarray(RAMP).convert("1", dither=Image.Dither.NONE)
    np.testing.assert_array_equal(ht.halftone(RAMP, "threshold"), pillows)
    for linear in (False, True):
        np.testing.assert_array_equal(
            ht.halftone(RAMP, "threshold", cutoff=200, linear=linear), RAMP >= 200
        )


@pytest.mark.parametrize("levels", [4, DROPS])
def test_threshold_takes_the_nearest_level(levels):
    coverages = DROPS if np.ndim(levels) else np.linspace(0, 1, 4)
    nearest = abs(1 - RAMP[..., None] / 255 - coverages).argmin(axis=2)
    np.testing.assert_array_equal(ht.halftone(RAMP, "threshold", levels=levels), 255 - 85 * nearest)
    with pytest.raises(ValueError, match="cutoff does not apply"):
        ht.halftone(RAMP, "threshold", levels=levels, cutoff=9)
