"""With a profile: black ink alone for text and rules, and the profile's mixture for shadows."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from skimage import data

import halftone_c as ht


@pytest.fixture
def inks(profiles):
    def separate(picture, **options):
        profile = profiles / "default_cmyk.icc"
        return np.asarray(ht.halftone(picture, "threshold", profile=profile, levels=256, **options))

    return separate


def is_k_alone(cmyk):
    return (cmyk == [0, 0, 0, 255]).all(axis=-1)


def form():
    """Antialiased text, a solid box, and a frame that touches a photograph."""
    page = Image.new("RGB", (1300, 560), "white")
    draw = ImageDraw.Draw(page)
    for top, size in (10, 14), (40, 40), (100, 200):
        draw.text((560, top), "To: EFG 0128", "black", ImageFont.load_default(size))
    draw.rectangle((600, 400, 1200, 500), "black")
    page.paste(Image.fromarray(data.astronaut()), (20, 20))
    draw.rectangle((18, 18, 1290, 533), outline="black", width=2)
    return np.asarray(page)


def test_text_and_rules_are_k_alone_and_shadows_are_not(inks, on_every_tier):
    page = form()
    black, alone = ~page.any(axis=2), is_k_alone(on_every_tier(lambda: inks(page)))
    photograph = np.zeros(black.shape, bool)
    photograph[20:532, 20:532] = True
    apart = ~photograph
    apart[532:534, :532] = False  # here the frame borders a shadow, and joins it
    np.testing.assert_array_equal(alone[apart], black[apart])
    assert (black & photograph).sum() > 20_000 and alone[black & photograph].mean() < 0.05


def test_either_can_be_forced(inks):
    page = form()
    np.testing.assert_array_equal(is_k_alone(inks(page, pure_black="k")), ~page.any(axis=2))
    assert not is_k_alone(inks(page, pure_black="profile")).any()
    with pytest.raises(ValueError, match="only in separating RGB through a CMYK profile"):
        ht.halftone(page, inks="cmyk", pure_black="k")


def test_a_page_does_not_remember_the_last_ones_shadows(profiles, rng):
    shadow, black = rng.integers(0, 3, (20, 30), np.uint8), np.zeros((20, 30), np.uint8)
    pipeline = ht.Pipeline(black.shape, "threshold", profile=profiles / "default_cmyk.icc")
    assert pipeline.process(shadow)[..., :3].all()
    pipeline.reset()
    assert not pipeline.process(black)[..., :3].any()


@pytest.mark.parametrize("name", ["ps_cmyk.icc", "gray_to_k.icc"])
def test_profiles_that_littlecms_cannot_save_again(profiles, name):
    ramp = np.tile(np.arange(256, dtype=np.uint8), (8, 1))
    printed = np.asarray(ht.halftone(ramp, profile=profiles / name).convert("L"))
    assert printed[:, :32].mean() < 64 and printed[:, -32:].mean() > 192
