"""Contrast, saturation, sharpening and mirroring."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageEnhance, ImageFont
from scipy import ndimage

import halftone_c as ht
from bench.harness import photograph
from tests.pipeline.stages import coverage

PHOTO = photograph("chelsea", "RGB", (131, 90))
RAMP = np.arange(65536, dtype=np.uint16).reshape(128, 512)
PATHS = [
    {},
    {"linear": True},
    {"inks": "cmyk", "method": "balanced"},
    {"inks": "cmy", "method": "blue-noise", "levels": 4},
    {"palette": "black,white,red,yellow"},
    {"palette": "#123,#bcb,#a00", "method": "bayer"},
    {"palette": "#222,#777,#ddd"},
    {"method": "dbs", "annealing": 0},
]
ADJUSTMENTS = [{"contrast": 0.3}, {"contrast": 2.5}, {"saturation": 3}, {"sharpen": 12}]


def dots(picture, **options):
    return np.asarray(ht.halftone(picture, **options))


@pytest.mark.parametrize("factor", [0.1, 0.7, 1.2, 10])
def test_contrast_is_schlicks_gain_curve(on_every_tier, factor):
    found = 65535 - on_every_tier(lambda: coverage(RAMP, contrast=factor)).ravel().astype(int)
    value = RAMP.ravel() / 65535
    bend = (factor - 1) * (1 - 2 * value)  # his (1 / a - 2)(1 - 2t)
    expected = np.where(value < 0.5, value / (bend + 1), (bend - value) / (bend - 1))
    assert abs(found - 65535 * expected).max() < 0.6
    assert (found[0], found[-1]) == (0, 65535)
    of_bytes = 65535 - coverage(np.arange(256, dtype=np.uint8)[None], contrast=factor).ravel()
    np.testing.assert_array_equal(of_bytes, found[::257])
    assert (found[32868] - found[32668]) / 200 == pytest.approx(factor, rel=0.05)


@pytest.mark.parametrize("factor", [0, 0.4, 1.7])
def test_saturation_is_pillows(on_every_tier, rng, factor):
    rgb = rng.integers(0, 256, (37, 101, 3), np.uint8)
    expected = np.asarray(ImageEnhance.Color(Image.fromarray(rgb)).enhance(factor))
    found = 255 - on_every_tier(lambda: coverage(rgb, inks="cmy", saturation=factor)) / 257
    assert abs(found - expected).max() < 1.5  # Pillow rounds the luma, and truncates the result


def test_grays_do_not_change_with_saturation():
    grays = RAMP[..., None].repeat(3, axis=2)
    for picture in grays, (grays >> 8).astype(np.uint8), RAMP:
        for inks in "gray", "cmyk":
            plain = coverage(picture, inks=inks)
            np.testing.assert_array_equal(coverage(picture, inks=inks, saturation=9.3), plain)


def test_a_cmyk_picture_is_adjusted_in_its_own_inks(rng):
    inks = rng.integers(0, 256, (9, 70, 4), np.uint8)
    found = coverage(inks, channels="cmyk", saturation=0) / 257
    np.testing.assert_array_equal(found[..., 3], inks[..., 3])
    assert abs(found[..., :3] - inks[..., :3] @ [[0.299], [0.587], [0.114]]).max() < 0.01
    steeper = coverage(inks, channels="cmyk", contrast=2)
    black_alone = coverage(255 - inks[..., 3], contrast=2)[..., 0]
    assert abs(steeper[..., 3].astype(int) - black_alone).max() <= 1


def test_adjustments_come_before_alpha_and_the_printers_profile(profiles, rng):
    options = {"contrast": 1.6, "saturation": 0.5}
    adjusted = 65535 - coverage(PHOTO, inks="cmy", **options)
    alpha = rng.choice(np.uint8([0, 90, 255]), PHOTO.shape[:2])
    for printer in {"linear": True}, {"profile": profiles / "default_cmyk.icc"}:
        expected = coverage(np.dstack([adjusted, alpha * np.uint16(257)]), **printer)
        found = coverage(np.dstack([PHOTO, alpha]), **printer, **options)
        np.testing.assert_array_equal(found, expected)
        opaque = coverage(PHOTO, **printer, **options)
        np.testing.assert_array_equal(opaque, coverage(adjusted, **printer))


@pytest.mark.parametrize("options", [{"contrast": 2}, {"saturation": 4}], ids=str)
def test_a_jpeg_is_adjusted_in_colour_for_one_ink(options):
    file = io.BytesIO()
    Image.fromarray(photograph("coffee", "RGB", (160, 104))).save(file, "JPEG")
    expected = coverage(np.asarray(Image.open(file)), **options)
    file.seek(0)
    np.testing.assert_array_equal(coverage(file, **options), expected)


@pytest.mark.parametrize("path", PATHS, ids=str)
def test_each_adjustment_changes_a_photograph_but_not_black_and_white(rng, path):
    line_art = np.uint8(255) * (rng.random((23, 41, 1)) < 0.6).repeat(3, axis=2)
    photo = PHOTO[20:50, 40:90]
    for options in ADJUSTMENTS:
        assert (dots(photo, **path, **options) != dots(photo, **path)).any(), options
        np.testing.assert_array_equal(dots(line_art, **path, **options), dots(line_art, **path))


@pytest.mark.parametrize("amount", [0.5, 2, 20])
def test_gentle_detail_gets_a_plain_unsharp_mask(on_every_tier, rng, amount):
    gray = rng.integers(31_000, 33_000, (29, 131)).astype(np.uint16)
    ink = 65535.0 - gray
    blur = np.array([[0, 1, 0], [1, 2, 1], [0, 1, 0]]) / 6
    expected = ink + amount * (ink - ndimage.convolve(ink, blur, mode="nearest"))
    found = on_every_tier(lambda: coverage(gray, sharpen=amount))[..., 0]
    assert abs(found - expected).max() < 4 * 16  # four flows, each in steps of 16


@pytest.mark.parametrize("size", [{}, {"width": 47}, {"width": 300}], ids=str)
@pytest.mark.parametrize("tone", [{"linear": True}, {"inks": "cmyk", "ink_limit": 400}], ids=str)
def test_sharpening_follows_resizing_and_keeps_each_inks_total(size, tone):
    plain, sharp = (coverage(PHOTO, sharpen=amount, **size, **tone) for amount in (0, 16))
    np.testing.assert_array_equal(sharp.sum(axis=(0, 1)), plain.sum(axis=(0, 1)))
    last_ink = 65535 - coverage(65535 - plain[..., -1], sharpen=16)[..., 0]
    np.testing.assert_array_equal(65535 - sharp[..., -1], last_ink)


@pytest.mark.parametrize("size", [{}, {"width": 111, "height": 80, "resample": "crisp"}], ids=str)
def test_sharpening_leaves_flat_areas_and_line_art_alone(size):
    page = Image.new("L", (170, 60), 255)
    draw = ImageDraw.Draw(page)
    draw.fontmode = "1"
    draw.text((3, 5), "Box 12", 0, ImageFont.load_default(20))
    draw.rectangle((90, 10, 150, 45), 130)
    for picture in page, Image.new("L", (33, 21), 77):
        sharp = coverage(picture, sharpen=20, **size)
        np.testing.assert_array_equal(sharp, coverage(picture, **size))


def test_one_step_in_the_picture_is_a_small_step_in_the_print(rng):
    gray = rng.choice(np.uint8([0, 1, 2, 90, 128, 253, 254]), (30, 50))
    nudged = gray + rng.integers(0, 2, gray.shape, np.uint8)
    before, after = (coverage(each, sharpen=20).astype(int) for each in (gray, nudged))
    assert abs(after - before).max() < 257 * (1 + 20 * 4 / 3)  # the mask's greatest gain


@pytest.mark.parametrize("path", PATHS, ids=str)
def test_mirroring_is_halftoning_the_mirrored_picture(path):
    photo = PHOTO[20:50, 40:111]
    for picture in photo, photo[..., 1]:
        found = dots(picture, mirror=True, sharpen=3, **path)
        np.testing.assert_array_equal(found, dots(picture[:, ::-1], sharpen=3, **path))


@pytest.mark.parametrize(
    "options",
    [
        {"width": 150, "height": 61, "align": "left", "inks": "cmyk"},
        {"width": 33, "height": 70, "fit": "cover", "align": "top-right"},
        {"width": 64, "rotate": 90},
        {"width": 1},
    ],
    ids=str,
)
def test_mirroring_turns_over_the_whole_page(on_every_tier, options):
    found = on_every_tier(lambda: coverage(PHOTO, mirror=True, **options))
    np.testing.assert_array_equal(found, coverage(PHOTO, **options)[:, ::-1])


def test_mirrored_rows_still_stream():
    pipeline = ht.Pipeline((10**6, 100), mirror=True, sharpen=1)
    assert len(pipeline.process(np.zeros((50, 100), np.uint8))) == 49


@pytest.mark.parametrize(
    "options",
    [{"sharpen": -1}, {"sharpen": 21}, {"contrast": 0}, {"saturation": np.nan}, {"mirror": "yes"}],
    ids=str,
)
def test_bad_values_are_named(options):
    with pytest.raises((ValueError, TypeError), match=f"{next(iter(options))} must be"):
        ht.halftone(PHOTO, **options)


def test_the_command_has_the_same_options(command, tmp_path):
    Image.fromarray(PHOTO).save(tmp_path / "cat.png")
    options = {"inks": "cmy", "sharpen": 2.5, "contrast": 1.2, "saturation": 0.7}
    flags = [f"--{name}={value}" for name, value in options.items()]
    assert command("render", "cat.png", "out.png", "--mirror", *flags).returncode == 0
    expected = ht.halftone(PHOTO, mirror=True, **options).convert("RGB")
    with Image.open(tmp_path / "out.png") as written:
        np.testing.assert_array_equal(written.convert("RGB"), expected)


@pytest.mark.parametrize("adjustment", [{"contrast": 2.3}, {"saturation": 0.4}], ids=str)
@pytest.mark.parametrize(("channels", "linear"), [(3, True), (3, False), (4, False)])
def test_bytes_are_adjusted_as_finely_as_deep_samples(
    on_every_tier, rng, adjustment, channels, linear
):
    """The vector tiers have shortcuts for bytes, which must not be taken here."""
    picture = rng.integers(0, 256, (5, 70, channels), np.uint8)
    options = {**adjustment, "linear": linear}
    found = on_every_tier(lambda: coverage(picture, **options))
    np.testing.assert_array_equal(found, coverage(picture * np.uint16(257), **options))
