"""PNG's colour chunks, BMP's masks, and the formats beyond the usual ones."""

import io
import struct
import sys

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageFile, features
from skimage.color import rgb2xyz, xyz2rgb

import halftone_c as ht
from tests.places import SAMPLES
from tests.reading.files import DEEP, GRAY, RGB, WIDE_GAMUT, light, png, result, saved


def gamma(value):
    return struct.pack(">I", round(value * 1e5))


def encoded(linear):
    return 255 * xyz2rgb(linear[..., None] * rgb2xyz(np.ones(3)))[..., 1]


@pytest.mark.parametrize(("values", "bits", "kind"), [(GRAY, 8, 0), (RGB, 8, 2), (DEEP, 16, 0)])
@pytest.mark.parametrize("power", [1, 1 / 1.8, 0.35])
def test_a_pngs_gamma(values, bits, kind, power):
    wanted = encoded((values / (2**bits - 1)) ** (1 / power)).reshape(37, 50, -1)
    assert abs(light(png(values, bits, kind, gAMA=gamma(power))) - wanted).max() < 0.6


def test_srgbs_own_tags_change_nothing():
    srgb = struct.pack(">8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)
    for chunks in (
        {"gAMA": gamma(1 / 2.2), "cHRM": srgb},
        {"gAMA": gamma(0.45)},
        {"gAMA": gamma(1), "cHRM": WIDE_GAMUT, "sRGB": b"\0"},
        {"gAMA": gamma(0), "cHRM": bytes(32)},
    ):
        np.testing.assert_array_equal(light(png(RGB, 8, 2, **chunks)), RGB)


def test_a_pngs_primaries_agree_with_the_same_spaces_profile(profiles):
    colours = RGB // 2 + 64
    colours[0] = GRAY[0, :, None]
    found = light(png(colours, 8, 2, gAMA=gamma(1 / 2.2), cHRM=WIDE_GAMUT))
    spaces = str(profiles / "a98.icc"), ImageCms.createProfile("sRGB")
    wanted = np.asarray(ImageCms.profileToProfile(Image.fromarray(colours), *spaces))
    assert abs(found - wanted).mean() < 1.5 < 5 < abs(found - colours).mean()
    np.testing.assert_array_equal(found[0], colours[0])


def bmp(words, coding=0, masks=(), top_down=False):
    height, width = words.shape
    rows = np.pad(
        words if top_down else words[::-1], ((0, 0), (0, width * words.itemsize % 4 // 2))
    )
    shape = width, -height if top_down else height, 1, 8 * words.itemsize
    header = struct.pack("<2s8xIIiiHHI20x", b"BM", 54 + 4 * len(masks), 40, *shape, coding)
    return header + struct.pack(f"<{len(masks)}I", *masks) + rows.tobytes()


def test_a_plain_bmps_fourth_byte_is_alpha_unless_it_is_all_zero():
    rgba = np.dstack([RGB, GRAY])
    np.testing.assert_array_equal(light(saved(rgba, "BMP")), light(rgba))
    np.testing.assert_array_equal(light(saved(rgba * np.uint8([1, 1, 1, 0]), "BMP")), RGB)


@pytest.mark.parametrize("top_down", [False, True])
@pytest.mark.parametrize(("kind", "bits"), [("<u2", 4), ("<u4", 10)])
def test_a_bmp_with_any_masks(rng, kind, bits, top_down):
    values, top = rng.integers(0, 2**bits, (5, 7, 3)), 2**bits - 1
    shifts = bits * np.arange(3)
    data = bmp((values << shifts).sum(axis=2).astype(kind), 3, top << shifts, top_down)
    assert abs(light(data) - values * 255 / top).max() < 0.51
    with pytest.raises(ValueError, match="truncated"):
        light(data[:-3])


def test_a_sound_bmp_that_has_no_decoder_is_not_called_damaged():
    with pytest.raises(ValueError, match="this kind of BMP file has no decoder"):
        light(bmp(np.zeros((4, 4), "<u4"), coding=5))


@pytest.mark.parametrize("kind", ["JPEG2000", "TGA", "PCX", "SGI", "DDS", "AVIF"])
def test_whatever_else_pillow_decodes(kind):
    if kind == "AVIF" and "avif" not in features.get_supported_modules():
        pytest.skip("this Pillow has no AVIF")
    data = saved(RGB, kind)
    np.testing.assert_array_equal(light(data), Image.open(io.BytesIO(data)).convert("RGB"))


def test_a_photoshop_file_gives_its_picture_and_not_its_layers(tool, tmp_path):
    tool("convert", "-size", "8x8", "xc:#808080", "xc:white", "xc:black", "-depth", 8, "a.psd")
    assert (light(tmp_path / "a.psd") == 128).all()


@pytest.mark.parametrize(("name", "turns"), [("turned.heic", -1), ("deep.heic", 0)])
def test_heic_comes_upright(name, turns):
    quarters = np.array([[[255, 255, 255], [200, 40, 40]], [[128, 128, 128], [0, 0, 0]]])
    wanted = np.rot90(quarters.repeat(16, axis=0).repeat(24, axis=1), turns)
    assert abs(light(SAMPLES / name) - wanted).mean() < 1


@pytest.mark.parametrize(
    ("module", "data", "extra"),
    [("pi_heif", (SAMPLES / "deep.heic").read_bytes(), "heic"), ("pypdfium2", b"%PDF-1.4", "pdf")],
    ids=["heic", "pdf"],
)
def test_a_missing_extra_is_named(monkeypatch, module, data, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=f'{module.replace("_", "-")}.*"{extra}"'):
        result(data)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_pillow_that_keeps_its_memory_to_itself(monkeypatch, threads):
    def own_memory(image):
        image.im = Image.new(image.mode, image.size).im

    data = saved(RGB, "PNG")
    monkeypatch.setattr(ImageFile.ImageFile, "load_prepare", own_memory)
    monkeypatch.setattr(ht._pillow, "_paste", lambda *_: False)
    np.testing.assert_array_equal(light(data, threads=threads), RGB)


def test_a_heic_that_would_crash_its_decoder_is_refused():
    data = (SAMPLES / "turned.heic").read_bytes().replace(b"Exif", b"Ex\xffi", 1)
    with pytest.raises(ValueError, match="damaged"):
        result(data)
