import io

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from bench.harness import photograph
from halftone_c.pipeline.plan import Plan
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.sources import read_pages

BLACK = np.zeros((100, 200), np.uint8)


def tones(picture, **options):
    return np.asarray(ht.halftone(picture, levels=256, **options)).astype(int)


def saved(array, kind, **options):
    file = io.BytesIO()
    Image.fromarray(array).save(file, kind, **options)
    file.seek(0)
    return file


@pytest.mark.parametrize(
    ("options", "size", "inked"),
    [
        ({"height": 30}, (60, 30), (0, 0, 60, 30)),
        ({"width": 80, "height": 80}, (80, 80), (0, 20, 80, 60)),
        ({"width": 300, "height": 100}, (300, 100), (50, 0, 250, 100)),
        ({"width": 80, "height": 80, "fit": "cover"}, (80, 80), (0, 0, 80, 80)),
        ({"width": 7, "height": 90, "fit": "stretch"}, (7, 90), (0, 0, 7, 90)),
        ({"width": 60, "height": 100, "rotate": "auto"}, (60, 100), (5, 0, 55, 100)),
        ({"width": 80, "height": 80, "rotate": "auto"}, (80, 80), (0, 20, 80, 60)),
        ({"width": "1in", "height": "25.4mm", "dpi": (200, 100)}, (200, 100), (0, 25, 200, 75)),
    ],
    ids=str,
)
@pytest.mark.parametrize("more", [{}, {"invert": True}, {"palette": "#123,#bcb,#a00"}], ids=str)
def test_the_page_has_the_size_asked_for_and_is_padded_with_paper(options, size, inked, more):
    dots = ht.halftone(~BLACK if more.get("invert") else BLACK, **options, **more)
    assert dots.size == size
    assert dots.convert("L").point(lambda light: light < 150).getbbox() == inked


@pytest.mark.parametrize("method", ["dbs", "dot-patterns", "ccds", "clustered-dot"])
def test_every_kind_of_method_fills_the_box_exactly(method):
    assert ht.halftone(BLACK, method, width=61, height=47).size == (61, 47)


@pytest.mark.parametrize("size", [(90, 70), (333, 41), (17, 400), (200, 150), (3, 2), (640, 480)])
def test_smooth_resizing_is_pillows_bicubic(rng, on_every_tier, size):
    gray = rng.integers(60, 200, (150, 200), np.uint8)
    expected = Image.fromarray(gray).convert("F").resize(size, Image.Resampling.BICUBIC)
    found = on_every_tier(lambda: tones(gray, width=size[0], height=size[1], fit="stretch"))
    assert abs(found - np.asarray(expected)).max() < 1.01


@pytest.mark.parametrize(("width", "height"), [(50, 50), (400, 100), (100, 150), (200, 30)])
def test_cover_is_the_middle_of_the_resized_picture(width, height):
    photo = photograph(size=(200, 150))
    whole = tones(photo, width=max(width, round(height * 4 / 3)))
    top, left = (len(whole) - height) // 2, (whole.shape[1] - width) // 2
    found = tones(photo, width=width, height=height, fit="cover")
    assert abs(found - whole[top : top + height, left : left + width]).max() <= 1


@pytest.mark.parametrize("degrees", [90, 180, 270])
@pytest.mark.parametrize("kind", [None, "PNG", "PPM", "TIFF"])
def test_rotation_is_clockwise(kind, degrees):
    photo = photograph(mode="RGB", size=(700, 500))
    expected = ht.halftone(np.rot90(photo, -degrees // 90), width=300)
    assert ht.halftone(saved(photo, kind) if kind else photo, width=300, rotate=degrees) == expected


@pytest.mark.parametrize("orientation", range(1, 9))
def test_rotation_follows_the_files_own(orientation):
    exif = Image.Exif()
    exif[274] = orientation
    files = [saved(photograph(size=(60, 40)), "JPEG", exif=exif, dpi=(200, 100)) for _ in "ab"]
    upright, turned = (
        ht.halftone(files[0], levels=256),
        ht.halftone(files[1], levels=256, rotate=90),
    )
    np.testing.assert_array_equal(turned, np.rot90(upright, -1))
    assert turned.info["dpi"] == upright.info["dpi"][::-1]


@pytest.mark.parametrize(
    ("options", "decoded"),
    [
        ({}, (1600, 1200, "gray")),
        ({"width": 401}, (1600, 1200, "gray")),
        ({"width": 400}, (800, 600, "gray")),
        ({"width": 20}, (200, 150, "gray")),
        ({"width": 150, "rotate": 90}, (300, 400, "gray")),
        ({"width": 100, "height": 600, "fit": "stretch"}, (1600, 1200, "gray")),
        ({"width": 100, "resample": "crisp"}, (1600, 1200, "gray")),
        ({"width": 200, "linear": True}, (400, 300, "rgb")),
        ({"width": 200, "palette": "black,white,red"}, (400, 300, "rgb")),
    ],
    ids=str,
)
def test_a_jpeg_is_decoded_no_larger_than_serves(options, decoded):
    settings = Settings.parse("stucki", options)
    photo = photograph(mode="RGB", size=(1600, 1200))
    page = next(read_pages(saved(photo, "JPEG", quality=95), settings.reading))
    assert page.read(Plan(page.picture, settings).needs())[0][:3] == decoded
    if "palette" not in options:
        whole = tones(Image.open(saved(photo, "JPEG", quality=95)), **options)
        assert abs(tones(saved(photo, "JPEG", quality=95), **options) - whole).mean() < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fit": "cover", "width": 10}, "give both width and height"),
        ({"rotate": "auto", "height": 10}, "give both width and height"),
        ({"align": "left", "width": 10}, "align='left' needs a box"),
        ({"align": "top", "width": 9, "height": 7, "fit": "stretch"}, "neither pads nor crops"),
        ({"align": "topleft", "width": 9, "height": 7}, "did you mean 'top-left'"),
        ({"rotate": 45}, "0, 90, 180, 270 or 'auto'"),
        ({"resample": "crisp"}, "without a size"),
        ({"height": "3in"}, "a height of 3in needs a resolution"),
        ({"height": "tall"}, "height must be like"),
        ({"width": 10**9, "height": 1}, "a side of 1000000000 pixels"),
        ({"black_point": 200, "white_point": 100}, "below white_point"),
    ],
)
def test_bad_geometry_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        ht.halftone(BLACK, **options)


@pytest.mark.parametrize(
    ("size", "width", "height"), [((1000, 700), 325, 228), ((1200, 700), 834, 486)]
)
def test_a_height_of_exactly_a_half_rounds_to_even(size, width, height):
    assert ht.halftone(Image.new("L", size), width=width).size == (width, height)


def test_dot_patterns_are_centred_to_the_nearest_cell():
    inked = ~np.asarray(ht.halftone(BLACK[:10, :10], "dot-patterns", width=54, height=40))
    assert np.flatnonzero(inked.any(axis=0))[[0, -1]].tolist() == [8, 47]


@pytest.mark.parametrize(
    ("options", "size", "dpi"),
    [({}, (21, 10), (450, 200)), ({"rotate": 90}, (15, 14), (300, 300))],
    ids=str,
)
def test_pixels_that_grow_into_cells_keep_their_size_on_paper(options, size, dpi):
    file = saved(BLACK[:5, :7], "TIFF", dpi=(150, 100))
    dots = ht.halftone(file, "dot-patterns", cell=(2, 3), **options)
    assert (dots.size, dots.info["dpi"]) == (size, dpi)
    pipeline = ht.Pipeline((5, 7), "dot-patterns", cell=(2, 3), picture_dpi=(150, 100), **options)
    assert pipeline.dpi == dpi
