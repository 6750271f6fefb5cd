"""Resizing keeps codes crisp, thin lines whole and fine patterns at their tone."""

import io

import numpy as np
import pytest
import zxingcpp
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import halftone_c as ht
from bench.harness import photograph
from halftone_c.pipeline.plan import Plan
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.sources import read_pages
from tests.pipeline.stages import coverage

TEXT = "HT-20417"


def ink(picture, method="floyd-steinberg", **options):
    return 1 - np.asarray(ht.halftone(picture, method, **options).convert("L")) / 255


def code(kind, module):
    made = zxingcpp.create_barcode(TEXT, getattr(zxingcpp.BarcodeFormat, kind))
    return Image.fromarray(np.array(zxingcpp.write_barcode_to_image(made, scale=module)))


def label(symbol):
    """The symbol at the top left, with a photograph beside it and a smooth caption below."""
    page = Image.new("L", (symbol.width + 100, symbol.height + 40), 255)
    page.paste(symbol)
    page.paste(Image.fromarray(photograph(size=(100, symbol.height))), (symbol.width, 0))
    ImageDraw.Draw(page).text((20, symbol.height + 4), TEXT, 0, ImageFont.load_default(24))
    return page


def decoded(dots):
    picture = (255 - 255 * dots).astype(np.uint8)
    return [each.text for each in zxingcpp.read_barcodes(picture)]


@pytest.mark.parametrize(("module", "scale"), [(3, 203 / 300), (6, 203 / 600), (2, 1.5), (3, 2.96)])
@pytest.mark.parametrize(
    "options",
    [{}, {"method": "blue-noise"}, {"printer": ht.DotOverlap(1.2)}, {"palette": "black,white,red"}],
    ids=str,
)
def test_every_scan_line_of_a_barcode_decodes(module, scale, options):
    symbol = code("Code128", module)
    page = label(symbol)
    dots = ink(page, width=round(page.width * scale), **options)
    bars = dots[: int(symbol.height * scale) - 4, : int(symbol.width * scale) - 4]
    assert (bars == bars[0]).all()
    assert decoded(bars[:1].repeat(20, axis=0)) == [TEXT]


@pytest.mark.parametrize("kind", ["QRCode", "DataMatrix"])
@pytest.mark.parametrize(
    ("module", "scale"), [(3, 0.677), (4, 0.5), (9, 0.338), (1, 3.7), (5, 1.3)]
)
def test_a_square_code_stays_crisp_and_decodes(kind, module, scale):
    symbol = Image.fromarray(np.pad(code(kind, module), 4 * module, constant_values=255))
    page = label(symbol)
    width = round(page.width * scale)
    side = int((symbol.width - 2) * scale) - 3
    tones = coverage(page, width=width) / 65535
    assert np.isin(tones[:side, :side], (0, 1)).all()
    assert len(np.unique(tones[:side, side:])) > 100
    assert decoded(ink(page, width=width)) == [TEXT]


def as_jpeg(picture, quality):
    file = io.BytesIO()
    picture.save(file, "JPEG", quality=quality)
    file.seek(0)
    return file


@pytest.mark.parametrize(("module", "width"), [(3, 300), (13, 333)])
@pytest.mark.parametrize("turn", [0, 90])
def test_a_barcode_saved_as_jpeg_is_still_line_art(module, width, turn):
    file = as_jpeg(code("Code128", module).rotate(turn, expand=True), 85)
    dots = ink(file, width=width, rotate=turn)
    assert (dots == dots[0]).mean() > 0.999 and decoded(dots) == [TEXT]


@pytest.mark.parametrize("kind", ["QRCode", "DataMatrix"])
@pytest.mark.parametrize(("module", "quality"), [(5, 70), (9, 95), (9, 60), (21, 70)])
@pytest.mark.parametrize("options", [{}, {"printer": ht.DotOverlap(1.25), "threads": 2}], ids=str)
def test_a_square_code_from_a_jpeg_decodes(kind, module, quality, options):
    page = label(Image.fromarray(np.pad(code(kind, module), 4 * module, constant_values=255)))
    for dots_a_module in 2.1, 2.6, 3.3:
        width = round(page.width * dots_a_module / module)
        dots = ink(as_jpeg(page.convert("RGB"), quality), "balanced", width=width, **options)
        assert decoded(dots) == [TEXT], dots_a_module


@pytest.mark.parametrize(
    ("has_code", "options", "width"),
    [(False, {}, 300), (True, {}, 1200), (True, {"levels": 16}, 300)],
    ids=str,
)
def test_only_line_art_that_stays_crisp_has_a_jpeg_decoded_in_full(has_code, options, width):
    page = Image.fromarray(photograph(size=(1200, 900)))
    if has_code:
        page.paste(code("DataMatrix", 17), (701, 333))
    settings = Settings.parse("stucki", {"width": 140, **options})
    opened = next(read_pages(as_jpeg(page, 80), settings.reading))
    assert opened.read(Plan(opened.picture, settings).needs())[0].width == width


@pytest.mark.parametrize("resample", ["auto", "crisp"])
@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize(("thickness", "scale"), [(1, 0.677), (2, 0.338), (1, 0.2), (1, 0.97)])
def test_every_rule_is_kept_once(thickness, scale, negative, resample):
    page = np.zeros((1161, 300), bool)
    for row in range(thickness):
        page[row::29] = True
    for across in (False, True):
        picture = (page.T if across else page) == negative
        dots = ink(picture, width=round(picture.shape[1] * scale), resample=resample)
        rules = (dots.T if across else dots) != negative
        assert (rules == rules[:, :1]).all() and rules[:, 0].sum() == 41


@pytest.mark.parametrize(
    ("across", "down"), [(0.8, 0.8), (0.5, 0.5), (0.34, 0.34), (0.15, 0.15), (0.68, 0.33)]
)
def test_slanted_and_curved_lines_stay_in_one_piece(across, down):
    shapes = [("ellipse", (20, 30, 380, 370))]
    for angle in np.radians(np.arange(4, 180, 11)):
        x, y = 180 * np.cos(angle), 180 * np.sin(angle)
        shapes.append(("line", (200 - x, 200 - y, 200 + x, 200 + y)))
    for name, box in shapes:
        page = Image.new("1", (400, 420), 1)
        getattr(ImageDraw.Draw(page), name)(box, **{"fill" if name == "line" else "outline": 0})
        dots = ink(page, width=round(400 * across), height=round(420 * down), fit="stretch")
        assert ndimage.label(dots, np.ones((3, 3)))[1] == 1, box
        assert dots.sum() > 0.95 * down * ink(page).sum(), box


@pytest.mark.parametrize("method", ["bayer", "floyd-steinberg", "blue-noise", "green-noise"])
@pytest.mark.parametrize("width", [250, 173, 128, 87, 64, 20])
def test_a_shrunk_halftone_keeps_its_tone(method, width):
    for gray in range(3, 255, 14):
        dithered = ht.halftone(Image.new("L", (256, 231), gray), method)
        shrunk = coverage(dithered, width=width) / 65535
        assert shrunk.mean() == pytest.approx(ink(dithered).mean(), abs=0.03), gray


@pytest.mark.parametrize("period", [2, 3, 4])
def test_close_hatching_keeps_its_tone(period):
    y, x = np.indices((204, 240))
    for lines in (x, y, x + y):
        assert ink(lines % period > 0, width=120).mean() == pytest.approx(1 / period, abs=0.03)


@pytest.mark.parametrize(("width", "height"), [(200, 37), (41, 150), (333, 50), (50, 260)])
def test_rules_are_kept_where_the_two_scales_differ(width, height):
    """As from a fax's 204x98 dpi. Each side has rules of its own number."""
    for axis, count in (0, 6), (1, 8):
        picture = np.indices((160, 230))[axis] % 29 != 7
        dots = ink(picture, width=width, height=height, fit="stretch")
        assert np.isin(dots.mean(axis=1 - axis), (0, 1)).all()
        assert ndimage.label(dots)[1] == count


def test_resample_overrides_the_choice(rng):
    bars = np.tile(rng.random(60) < 0.5, (20, 1))
    assert len(np.unique(coverage(bars, width=200, resample="smooth"))) > 10
    sprite = rng.integers(0, 256, (10, 12), np.uint8)
    found = ht.halftone(sprite, width=36, levels=256, resample="crisp")
    np.testing.assert_array_equal(found, sprite.repeat(3, 0).repeat(3, 1))


def differs_from_smooth(picture, **options):
    """Where `auto` has found line art, in any ink."""
    auto, smooth = (coverage(picture, resample=way, **options) for way in ("auto", "smooth"))
    is_limited = {"linear", "printer", "profile"} & {name for name in options if options[name]}
    ringing = 0.15 * 65535 if is_limited else 0  # which only `auto` limits, in linear light
    return (abs(auto.astype(int) - smooth) > ringing).any(axis=2)


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("name", ["astronaut", "rocket"])
def test_a_photograph_is_smooth_throughout(name, linear):
    assert differs_from_smooth(photograph(name), width=300, linear=linear).mean() < 1e-4


def box(inside, outside=255):
    """With a slanted line of the same gray beside it."""
    picture = np.pad(np.full((37, 50), inside, np.uint8), (21, 30), constant_values=outside)
    picture[np.arange(60, 85), np.arange(10, 35)] = inside
    return picture


TONE_STEPS = [
    {},
    {"linear": True},
    {"printer": ht.DotOverlap(1.2), "inks": "cmy"},
    {"printer": ht.ToneCurve.from_dot_gain(20), "inks": "cmyk"},
    {"contrast": 3},
    {"invert": True, "linear": True},
]


@pytest.mark.parametrize("options", TONE_STEPS, ids=str)
@pytest.mark.parametrize("width", [47, 160])
def test_line_art_is_judged_on_the_pictures_own_values(width, options):
    for inside, outside in (0, 255), (31, 255), (0, 224), (250, 9):
        assert differs_from_smooth(box(inside, outside), width=width, **options).any()
    for inside, outside in (32, 255), (50, 255), (95, 255), (0, 223), (0, 200):
        assert not differs_from_smooth(box(inside, outside), width=width, **options).any()


@pytest.mark.parametrize("size", [(23, 19), (61, 53), (150, 40), (70, 190), (263, 211)], ids=str)
@pytest.mark.parametrize("gray", [33, 45, 60, 95, 140])
def test_dark_gray_gets_no_rim_from_ringing_in_linear_light(on_every_tier, gray, size):
    options = {"width": size[0], "height": size[1], "fit": "stretch", "linear": True}
    light = 1 - on_every_tier(lambda: coverage(box(gray), **options)) / 65535
    assert 0.8 < 255 * ht.color.linear_to_srgb(light.min()) / gray < 1.01


@pytest.mark.parametrize("size", [(90, 70), (333, 41), (17, 400)], ids=str)
def test_gentle_detail_in_linear_light_is_still_bicubic(rng, size):
    gray = rng.integers(110, 160, (150, 200), np.uint8)
    light = Image.fromarray(np.float32(ht.color.srgb_to_linear(gray / 255)))
    expected = np.asarray(light.resize(size, Image.Resampling.BICUBIC))
    found = coverage(gray, width=size[0], height=size[1], fit="stretch", linear=True)[..., 0]
    assert abs(1 - found / 65535 - expected).max() < 1e-3


def test_a_profile_does_not_make_dark_gray_solid(profiles):
    options = {"width": 47, "profile": profiles / "sgray.icc"}
    assert differs_from_smooth(box(31), **options).any()
    assert not differs_from_smooth(box(36), **options).any()


@pytest.mark.parametrize("palette", ["#222,#ddd", "black,white,red"])
@pytest.mark.parametrize(("gray", "is_line_art"), [(20, True), (40, False), (95, False)])
def test_nor_does_a_palette_in_linear_light(palette, gray, is_line_art):
    dots = ink(box(gray), width=48, palette=palette, linear=True)[:28] > 0.5
    inked = dots[dots.any(axis=1)][:, dots.any(axis=0)]
    has_solid_outline = inked[[0, -1]].all() and inked[:, [0, -1]].all()
    assert has_solid_outline == is_line_art


def test_line_art_is_near_black_and_white_both_before_and_after_a_curve():
    assert differs_from_smooth(box(31), width=47, gamma=0.5).any()
    assert not differs_from_smooth(box(60), width=47, gamma=0.5).any()
    assert not differs_from_smooth(box(25), width=47, gamma=2.2).any()
    assert differs_from_smooth(box(70, 190), width=47, black_point=70, white_point=190).any()


def test_a_palette_judges_the_whole_colour_and_inks_their_own_planes():
    """Orange on white is line art in its blue channel, and a tone in its green."""
    stripes = np.where(np.arange(97)[:, None] % 13 < 6, np.uint8([255, 140, 0]), np.uint8(255))
    picture = np.tile(stripes, (31, 1, 1))
    cyan, magenta, yellow = coverage(picture, width=58, inks="cmy").T
    assert not cyan.any() and len(np.unique(magenta)) > 10 and set(yellow.flat) == {0, 65535}
    auto, smooth = (
        ht.halftone(picture, width=58, palette="black,white,red,yellow", resample=way)
        for way in ("auto", "smooth")
    )
    np.testing.assert_array_equal(auto, smooth)


@pytest.mark.parametrize(
    ("options", "has_grays"),
    [
        ({"levels": 3}, False),
        ({"levels": 4}, True),
        ({"levels": 16, "inks": "cmyk"}, True),
        ({"levels": (0, 0.15, 0.5, 1), "method": "blue-noise"}, True),
        ({"palette": "black,#444,#999,white"}, True),
        ({"palette": "black,black,white,white"}, False),
        ({"palette": "black,white,red,yellow,blue,green"}, False),
        ({"palette": "black,#555,#aaa,white,red"}, True),
        ({"palette": "black,#555,#aaa,white,red", "method": "bayer"}, True),
    ],
    ids=str,
)
def test_line_art_is_smoothed_where_the_output_has_the_grays(options, has_grays):
    symbol = code("QRCode", 5).crop((0, 0, 120, 100))
    for scale, is_even in (0.67, False), (1.5, False), (2, True), (2.5, False), (3.4, True):
        auto, smooth = (
            np.asarray(ht.halftone(symbol, width=round(120 * scale), resample=way, **options))
            for way in ("auto", "smooth")
        )
        assert (auto == smooth).all() == (has_grays and not is_even), scale


@pytest.mark.parametrize("levels", [3, 4, 16])
@pytest.mark.parametrize("kind", ["QRCode", "DataMatrix", "Code128"])
def test_codes_decode_at_several_levels(kind, levels):
    symbol = Image.fromarray(np.pad(code(kind, 7), 28, constant_values=255))
    for module in 2.2, 2.9, 3.6:
        dots = ink(symbol, "balanced", width=round(symbol.width * module / 7), levels=levels)
        assert decoded(dots) == [TEXT], module


def test_specks_are_forgiven_but_gray_lines_are_not(on_every_tier):
    clean = np.tile(np.where(np.arange(150) % 22 < 11, 0, 255).astype(np.uint8), (40, 1))
    specked, lined = clean.copy(), clean.copy()
    specked[::5, ::3] ^= 55  # takes black to 55, and white to 200
    np.testing.assert_array_equal(
        on_every_tier(lambda: coverage(specked, width=61))[:, 3:-3],
        coverage(clean, width=61)[:, 3:-3],
    )
    lined[17] ^= 55
    lined[:, 13] ^= 55
    found = differs_from_smooth(lined, width=61)
    assert found.any() and not found[6:8].any() and not found[:, 4:7].any()
