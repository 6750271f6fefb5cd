"""pyvips images as pictures."""

import io

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c import _arrays
from tests.conftest import missing
from tests.reading.files import CMYK, DEEP, GRAY, RGB, light, result, saved, tiff


@pytest.fixture
def vips(monkeypatch):
    monkeypatch.setattr(_arrays, "_BAND_SAMPLES", 300)
    try:
        import pyvips
    except (ImportError, OSError):
        missing("pyvips")
    return pyvips


def opened(vips, data, **options):
    return vips.Image.new_from_buffer(data, "", access="sequential", **options)


def turned():
    exif = Image.Exif()
    exif[274] = 6
    return saved(RGB, "PNG", exif=exif, dpi=(100, 200))


FILES = {
    "gray": saved(GRAY, "PNG"),
    "deep": saved(DEEP, "PNG", dpi=(300, 300)),
    "alpha": saved(np.dstack([RGB, GRAY]), "PNG"),
    "gray with alpha": saved(np.dstack([GRAY, ~GRAY]), "WEBP", lossless=True),
    "deep cmyk": tiff(CMYK * np.uint16(251), photometric="separated", resolution=(72, 72)),
    "turned": turned(),
}


@pytest.mark.parametrize("name", FILES)
def test_an_image_prints_as_its_file_does(vips, name):
    expected = ht.halftone(io.BytesIO(FILES[name]))
    image = ht.halftone(opened(vips, FILES[name]), threads=3)
    assert (image.size, image.info) == (expected.size, expected.info)
    assert image.tobytes() == expected.tobytes()


def test_a_profile_is_applied_while_it_fits(vips, profiles):
    data = saved(RGB, "PNG", icc_profile=(profiles / "a98.icc").read_bytes())
    np.testing.assert_array_equal(light(opened(vips, data)), light(data))
    assert (light(data) != RGB).any()
    gray = opened(vips, data).colourspace("b-w").copy_memory()
    np.testing.assert_array_equal(result(gray), result(gray.numpy()))


def test_other_colour_spaces_are_converted(vips):
    lab = opened(vips, saved(RGB, "PNG")).colourspace("lab")
    assert abs(light(lab) - RGB).max() <= 1


def test_each_page_comes_in_turn(vips):
    data = tiff(np.array([GRAY, ~GRAY]), photometric="minisblack")
    pages = ht.halftone_pages(opened(vips, data, n=-1), threads=2)
    np.testing.assert_array_equal(list(pages), [result(GRAY), result(~GRAY)])


def test_only_the_rows_so_far_are_computed(vips):
    data = io.BytesIO(saved(np.tile(RGB, (120, 1, 1)), "PNG", compress_level=0))
    source = vips.SourceCustom()
    source.on_read(data.read)
    read = []
    image = vips.Image.new_from_source(source, "", access="sequential")
    ht.halftone(image, progress=lambda done: read.append(data.tell()))
    assert read[0] < read[-1] / 4


def test_floats_need_their_range(vips):
    floats = vips.Image.new_from_array(GRAY) * 1.0
    np.testing.assert_array_equal(result(floats, input_range=(0, 255)), result(GRAY))
    with pytest.raises(TypeError, match=r"got float.*cast"):
        ht.halftone(floats)
    colours = (vips.Image.new_from_array(RGB) * 1.0).copy(interpretation="scrgb")  # as from a file
    np.testing.assert_array_equal(
        result(colours, input_range=(0, 255)), result(RGB * np.uint16(257))
    )
    with pytest.raises(TypeError, match="give input_range"):
        ht.halftone(colours)


def test_failures_name_their_cause(vips):
    data = saved(np.tile(RGB, (40, 1, 1)), "PNG", compress_level=0)
    with pytest.raises(ValueError, match="libvips cannot give"):
        ht.halftone(opened(vips, data[: len(data) // 2], fail=True))
    ht.halftone(once := opened(vips, data))
    with pytest.raises(ValueError, match="only once"):
        ht.halftone(once)
    with pytest.raises(ValueError, match="6 bands"):
        ht.halftone(vips.Image.black(4, 4, bands=6))
