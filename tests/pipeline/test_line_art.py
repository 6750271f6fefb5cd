"""Resizing keeps codes crisp, thin lines whole and fine patterns at their tone."""

import io

import numpy as np
import pytest
import zxingcpp
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import halftone_c as ht
from bench.harness import photograph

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
    tones = ink(page, width=width, levels=256)
    assert np.isin(tones[:side, :side], (0, 1)).all()
    assert len(np.unique(tones[:side, side:])) > 100
    assert decoded(ink(page, width=width)) == [TEXT]


def test_a_barcode_saved_as_jpeg_is_still_line_art():
    file = io.BytesIO()
    code("Code128", 3).save(file, "JPEG", quality=85)
    file.seek(0)
    dots = ink(file, width=300)
    assert (dots == dots[0]).mean() > 0.999 and decoded(dots) == [TEXT]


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


@pytest.mark.parametrize("scale", [0.8, 0.5, 0.34, 0.15])
def test_slanted_and_curved_lines_stay_in_one_piece(scale):
    shapes = [("ellipse", (20, 30, 380, 370))]
    for angle in np.radians(np.arange(4, 180, 11)):
        x, y = 180 * np.cos(angle), 180 * np.sin(angle)
        shapes.append(("line", (200 - x, 200 - y, 200 + x, 200 + y)))
    for name, box in shapes:
        page = Image.new("1", (400, 400), 1)
        getattr(ImageDraw.Draw(page), name)(box, **{"fill" if name == "line" else "outline": 0})
        dots = ink(page, width=round(400 * scale))
        assert ndimage.label(dots, np.ones((3, 3)))[1] == 1, box
        assert dots.sum() > 0.95 * scale * ink(page).sum(), box


@pytest.mark.parametrize("method", ["bayer", "floyd-steinberg", "blue-noise", "green-noise"])
@pytest.mark.parametrize("width", [250, 173, 128, 87, 64, 20])
def test_a_shrunk_halftone_keeps_its_tone(method, width):
    for gray in range(3, 255, 14):
        dithered = ht.halftone(Image.new("L", (256, 256), gray), method)
        shrunk = ink(dithered, width=width, levels=256)
        assert shrunk.mean() == pytest.approx(ink(dithered).mean(), abs=0.03), gray


@pytest.mark.parametrize("period", [2, 3, 4])
def test_close_hatching_keeps_its_tone(period):
    y, x = np.indices((240, 240))
    for lines in (x, y, x + y):
        assert ink(lines % period > 0, width=120).mean() == pytest.approx(1 / period, abs=0.03)


def test_resample_overrides_the_choice(rng):
    bars = np.tile(rng.random(60) < 0.5, (20, 1))
    assert len(np.unique(ink(bars, width=200, levels=256, resample="smooth"))) > 10
    sprite = rng.integers(0, 256, (10, 12), np.uint8)
    found = ht.halftone(sprite, width=36, levels=256, resample="crisp")
    np.testing.assert_array_equal(found, sprite.repeat(3, 0).repeat(3, 1))


def test_a_photograph_is_smooth_throughout():
    photo = photograph()
    auto, smooth = (ink(photo, width=300, levels=256, resample=way) for way in ("auto", "smooth"))
    assert (auto != smooth).mean() < 1e-4
