"""Light cyan and magenta, and the limit on the total of ink."""

import numpy as np
import pytest

import halftone_c as ht
from bench.colour_measures import noise
from bench.ink_measures import dots_of, light_with_light_inks
from tests.pipeline.stages import coverage

GAIN, LOSS = ht.ToneCurve.from_dot_gain(20), ht.ToneCurve.from_dot_gain(-20)


@pytest.mark.parametrize("strength", [0.1, 0.3, 0.9])
def test_the_colour_is_kept_from_any_source(strength, rng, profiles, on_every_tier):
    samples = rng.integers(0, 256, (20, 70, 4), np.uint8)
    for picture, options in [
        (samples, {"channels": "cmyk"}),
        (samples[..., :3], {"inks": "cmyk", "black_start": 0.2, "ink_limit": 220}),
        (samples[..., :3], {"profile": profiles / "default_cmyk.icc"}),
    ]:
        six = on_every_tier(lambda p=picture, o=options: coverage(p, light_inks=strength, **o))
        four = coverage(picture, **options) / 65535
        assert (
            abs(light_with_light_inks(six / 65535, strength) - light_with_light_inks(four)).max()
            < 1e-4
        )
        assert six.sum(axis=2).max() / 65535 < options.get("ink_limit", 600) / 100 + 0.002


def test_the_hand_over_is_smooth_and_ends_in_the_dark_ink_alone():
    ramp = np.zeros((1, 1024, 4), np.uint16)
    ramp[..., 0] = np.linspace(0, 65535, 1024)
    planes = coverage(ramp, channels="cmyk", light_inks=0.3)[0] / 65535
    dark, pale = planes[:, 0], planes[:, 4]
    assert not planes[:, [1, 2, 3, 5]].any() and (dark[-1], pale[-1]) == (1, 0)
    assert (np.diff(dark) >= 0).all() and pale[np.flatnonzero(dark)[0]] > 0.79
    assert abs(np.diff(planes, 2, axis=0)).max() < 1e-4  # a corner would be about 0.003


@pytest.mark.parametrize("colour", [(235, 235, 235), (200, 220, 245), (245, 215, 200)])
def test_pale_tints_have_half_the_noise(colour):
    tint = np.full((128, 96, 3), colour, np.uint8)
    four = dots_of(ht.halftone_plates(tint, "fine", inks="cmyk"))[32:]
    plates = ht.halftone_plates(tint, "fine", light_inks=0.3, paper="ivory")
    assert list(plates) == ["c", "m", "y", "k", "lc", "lm"]
    assert noise(light_with_light_inks(dots_of(plates)[32:], 0.3)) < 0.5 * noise(
        light_with_light_inks(four)
    )


@pytest.mark.parametrize(
    "options",
    [
        {"printer": LOSS},
        {"method": "blue-noise", "printer": LOSS},
        {"method": "clustered-dot", "printer": LOSS, "levels": 3},
        {"mask": ht.masks.bayer(16).compensated(LOSS), "linear": True},
        {"method": "dbs", "printer": LOSS},
        {"printer": LOSS, "light_inks": 0.3},
        {"printer": LOSS, "profile": "default_cmyk.icc"},
    ],
    ids=lambda options: " ".join([options.get("method", ""), *options]),
)
def test_the_limit_holds_for_the_dots_written(options, profiles):
    if "profile" in options:
        options = {**options, "profile": profiles / options["profile"]}
    navy = np.full((96, 96, 3), (0, 0, 60), np.uint8)
    dots = dots_of(ht.halftone_plates(navy, inks="cmyk", ink_limit=200, **options))
    assert 1.97 < dots[16:].sum(axis=2).mean() < 2.015


@pytest.mark.parametrize("options", [{"sharpen": 20}, {"width": 300}])
def test_the_limit_holds_at_edges(options, rng):
    blocks = rng.integers(0, 256, (12, 20, 3), np.uint8).repeat(3, axis=0).repeat(3, axis=1)
    totals = coverage(blocks, inks="cmyk", ink_limit=150, **options).sum(axis=2) / 65535
    assert 1.49 < totals.max() < 1.502


@pytest.mark.parametrize("levels", [4, (0, 0.15, 0.5, 1)], ids=str)
def test_a_mask_takes_levels_and_a_tone_curve(levels):
    grays = np.arange(0, 256, 17, dtype=np.uint8)
    page = grays.repeat(32)[None].repeat(32, axis=0)
    mask, count = ht.masks.bayer(32), 4
    drops = np.linspace(0, 1, count) if levels == count else np.array(levels)
    wanted = 1 - ht.color.srgb_to_linear(grays / 255)

    def printed(dots):
        return GAIN.printed(drops[dots].reshape(32, -1, 32).mean(axis=(0, 2)))

    for options in (
        {"mask": mask, "printer": GAIN},
        {"mask": mask.compensated(GAIN), "linear": True},
    ):
        dots = 3 - np.asarray(ht.halftone(page, levels=levels, **options)) // 85
        np.testing.assert_allclose(printed(dots), wanted, atol=0.004)
    dots = ht.threshold(page, mask.compensated(GAIN), levels=levels)
    np.testing.assert_allclose(printed(dots), grays / 255, atol=0.004)


def test_overlapping_dots_still_need_two_levels():
    with pytest.raises(ValueError, match="two levels, got 4: use a ToneCurve"):
        ht.halftone(np.zeros((4, 4)), "bayer", levels=4, printer=ht.DotOverlap(1.2))


def test_every_plate_is_mirrored(rng):
    picture = rng.integers(0, 256, (5, 40, 4), np.uint8)
    options = {"inks": "cmyk", "light_inks": 0.3, "underbase": True}
    mirrored = coverage(picture, mirror=True, **options)
    np.testing.assert_array_equal(mirrored, coverage(picture, **options)[:, ::-1])
