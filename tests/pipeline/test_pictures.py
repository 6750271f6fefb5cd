"""What `halftone` does between reading and halftoning."""

import pickle

import numpy as np
import pytest
from PIL import Image, ImageCms

import halftone_c as ht
from halftone_c.pipeline.settings import Settings

EPAPER = [(30, 25, 40), (190, 195, 185), (150, 40, 40), (40, 90, 60), (50, 60, 130), (200, 180, 50)]


def flat(color, mode="RGB", size=(128, 128), **info):
    image = Image.new(mode, size, color)
    image.info.update(info)
    return image


def inks_of(color, **options):
    return np.mean(ht.halftone(flat(color), inks="cmyk", levels=256, **options), (0, 1)) / 255


@pytest.mark.parametrize(
    ("options", "light"),
    [
        ({}, 128 / 255),
        ({"linear": True}, 0.2159),
        ({"gamma": 2}, (128 / 255) ** 0.5),
        ({"invert": True, "gamma": 0.5}, (127 / 255) ** 2),
    ],
)
@pytest.mark.parametrize("method", ["floyd-steinberg", "bayer"])
def test_tone_options(options, light, method):
    for image in (flat(128, "L"), flat((128, 128, 128))):
        assert np.mean(ht.halftone(image, method, **options)) == pytest.approx(light, abs=0.004)


def test_black_generation_keeps_the_colour():
    for start in (0, 0.4):
        c, m, y, k = inks_of((150, 90, 40), black_start=start)
        assert (1 - np.array([c, m, y])) * (1 - k) * 255 == pytest.approx([150, 90, 40], abs=0.5)
    assert inks_of((128, 128, 128)) == pytest.approx([0, 0, 0, 127 / 255])
    assert inks_of((128, 128, 128), black_start=0.6)[3] == 0
    assert inks_of((0, 0, 40), ink_limit=200).sum() == pytest.approx(2, abs=0.005)


def test_pure_black_is_k_alone_and_white_is_bare(profiles):
    for options in ({}, {"black_start": 0.5}, {"profile": profiles / "default_cmyk.icc"}):
        assert list(inks_of("black", **options)) == [0, 0, 0, 1]
        assert not inks_of("white", **options).any()


@pytest.mark.parametrize(("intent", "number"), [("perceptual", 0), ("absolute", 3)])
def test_a_profile_separates_as_littlecms_does(profiles, intent, number):
    profile, srgb = profiles / "default_cmyk.icc", ImageCms.createProfile("sRGB")
    expected = ImageCms.profileToProfile(flat((90, 140, 60)), srgb, str(profile), number, "CMYK")
    found = inks_of((90, 140, 60), profile=profile, intent=intent) * 255
    assert found == pytest.approx(expected.getpixel((0, 0)), abs=0.01)


@pytest.mark.parametrize(
    ("dpi", "options", "size", "new_dpi"),
    [
        (None, {"width": 100}, (100, 50), None),
        (None, {"width": "48mm", "dpi": 203.2}, (384, 192), (203.2, 203.2)),
        (None, {"dpi": (600, 300)}, (200, 50), (600, 300)),
        ((100, 100), {"dpi": 300}, (600, 300), (300, 300)),
        ((100, 100), {"width": "1in"}, (100, 50), (100, 100)),
        ((100, 100), {"width": "400px"}, (400, 200), (200, 200)),
        ((200, 100), {"dpi": 200}, (200, 200), (200, 200)),
    ],
)
def test_resizing_keeps_shape_and_tone(dpi, options, size, new_dpi):
    dots = ht.halftone(flat(64, "L", (200, 100), dpi=dpi or ()), **options)
    assert (dots.size, dots.info.get("dpi")) == (size, new_dpi)
    assert np.mean(dots) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("mode", ["1", "L", "RGB"])
def test_a_barcode_stays_crisp(rng, mode):
    bars = Image.fromarray(np.tile(rng.random(90) < 0.5, (30, 1))).convert(mode)
    dots = np.asarray(ht.halftone(bars, width=333))
    assert (dots == dots[0]).all()
    assert np.count_nonzero(np.diff(dots[0])) == np.count_nonzero(np.diff(bars.convert("1"))[0])


def test_settings_pickle():
    settings = Settings.parse("mask", {"mask": ht.masks.bayer(4), "width": "3in", "gamma": 2})
    assert pickle.loads(pickle.dumps(settings)) == settings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "stuki"}, "did you mean 'stucki'"),
        ({"method": "bayer", "hysteresis": 1}, "hysteresis does not apply to the method 'bayer'"),
        ({"serpentin": False}, "did you mean 'serpentine'"),
        ({"method": "mask"}, "needs a mask"),
        ({"width": "48mm"}, "needs a resolution"),
        ({"width": "wide"}, "384px"),
        ({"width": 10**6}, "over the limit"),
        ({"dpi": 0}, "above 0"),
        ({"intent": "absolute"}, "without a profile"),
        ({"ink_limit": 200}, "cmyk"),
        ({"palette": "black,whit"}, "'whit' is not a colour"),
        ({"palette": "black,white", "levels": 4}, "levels does not apply"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        ht.halftone(flat("gray"), **options)


def test_cmyk_turned_gray_is_corrected_as_ink():
    dots = ht.halftone(
        flat((0, 0, 0, 179), "CMYK"), inks="gray", printer=ht.ToneCurve.from_dot_gain(20)
    )
    assert np.mean(dots) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(("options", "side"), [({}, 80), ({"dpi": 300}, 80), ({"width": 203}, 203)])
def test_dot_patterns_grow_the_picture_unless_a_size_is_asked_for(options, side):
    assert ht.halftone(flat("gray", size=(20, 20)), "dot-patterns", **options).size == (side, side)
