"""A palette under a printer model, and with hysteresis."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import halftone_c as ht
from bench.measures import light
from bench.palette_measures import LABEL, LABEL_TINTS, printed_light, tint_chart, tint_means

SIX = [*LABEL, (255, 255, 0), (0, 0, 255), (0, 255, 0)]
GAIN, OVERLAP = ht.ToneCurve.from_dot_gain(20), ht.DotOverlap(1.25)
CHART = tint_chart(64)


def indices(picture, method, palette=LABEL, **options):
    return np.asarray(ht.halftone(picture, method, palette=palette, **options))


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("floyd-steinberg", {}),
        ("fine", {}),
        ("balanced", {"hysteresis": 1}),
        ("blue-noise", {}),
    ],
)
@pytest.mark.parametrize("colours", [LABEL, SIX])
def test_overlapping_dots_print_the_colour_asked_for(method, options, colours):
    found = indices(CHART, method, colours, printer=OVERLAP, intent="absolute", **options)
    printed = tint_means(printed_light(found, colours, OVERLAP.simulate))
    assert printed == pytest.approx(light(LABEL_TINTS), abs=0.02)


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "blue-noise"])
def test_a_tone_curve_corrects_black_and_all_the_ink_as_one_ink_each(method):
    found = indices(CHART, method, printer=GAIN, intent="absolute")
    black, inked = (GAIN.printed(tint_means(dots[..., None])) for dots in (found == 0, found != 1))
    printed = np.hstack([1 - black, 1 - inked, 1 - inked])
    assert printed == pytest.approx(light(LABEL_TINTS), abs=0.015)


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "blue-noise"])
@pytest.mark.parametrize("printer", [GAIN, OVERLAP])
def test_solids_stay_solid_and_grays_take_no_red(rng, method, printer):
    colours = np.uint8([(0, 0, 0), (255, 255, 255), (204, 0, 0)])
    own, is_own = rng.integers(0, 3, (40, 90)), rng.random((40, 90)) < 0.5
    picture = np.where(is_own[..., None], colours[own], rng.integers(1, 255, (40, 90, 1), "u1"))
    found = indices(picture, method, colours, printer=printer)
    np.testing.assert_array_equal(found[is_own], own[is_own])
    assert found[~is_own].max() == 1


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "levien-even"])
@pytest.mark.parametrize(("tint", "ink"), [((190, 190, 190), 0), ((255, 190, 190), 2)])
def test_hysteresis_clusters_each_ink_and_keeps_its_tone(method, tint, ink):
    sizes = []
    for hysteresis in 0, 0.6, 1.2:
        dots = indices(Image.new("RGB", (128, 96), tint), method, hysteresis=hysteresis) == ink
        assert dots.mean() == pytest.approx(65 / 255, abs=0.01)
        sizes.append(dots.sum() / ndimage.label(dots)[1])
    assert sizes[0] < sizes[1] < sizes[2] and sizes[2] > 3


def test_hysteresis_works_among_many_colours(rng):
    colours = rng.integers(0, 256, (60, 3))
    picture = Image.new("RGB", (96, 96), (120, 130, 110))
    plain, clustered = (indices(picture, "fine", colours, hysteresis=each) for each in (0, 1.5))
    assert colours[clustered].mean(axis=(0, 1)) == pytest.approx((120, 130, 110), abs=1)
    repeats = [(each[:, 1:] == each[:, :-1]).mean() for each in (plain, clustered)]
    assert repeats[1] > 1.4 * repeats[0]


@pytest.mark.parametrize("options", [{"printer": OVERLAP}, {"hysteresis": 1}])
def test_a_pale_rule_below_a_picture_is_kept(options):
    label = np.full((96, CHART.shape[1], 3), 255, np.uint8)
    label[:64], label[84] = CHART, (255, 170, 170)
    rule = indices(label, "fine", **options)[84].reshape(-1, 64)
    assert (rule == 2).any(axis=1).all() and not (rule == 0).any()


def test_every_tier_gives_the_same_label(on_every_tier):
    on_every_tier(lambda: indices(CHART, "fine", printer=OVERLAP, hysteresis=0.5))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"printer": ht.DotOverlap([1.2, 1.3])}, "one printer model for all of its colours"),
        ({"hysteresis": [1, 1, 1]}, "one number"),
        ({"printer": OVERLAP, "palette": np.arange(51).reshape(17, 3) * 5}, "or a mask"),
    ],
)
def test_what_cannot_be_modelled_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        indices(CHART, "fine", **options)
