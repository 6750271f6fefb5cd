"""PNG's colour chunks, BMP's masks, and the formats beyond the usual ones."""

import io
import struct
import sys

import numpy as np
import pillow_heif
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


@pytest.mark.parametrize("pixels", [RGB, np.dstack([RGB, GRAY])], ids=["24 bits", "32 bits"])
def test_a_bmps_unequal_resolutions(pixels):
    assert ht.halftone(io.BytesIO(saved(pixels, "BMP", dpi=(204, 98)))).info["dpi"] == (204, 98)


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
    [
        ("pillow_heif", (SAMPLES / "deep.heic").read_bytes(), "heic"),
        ("pypdfium2", b"%PDF-1.4", "pdf"),
    ],
    ids=["heic", "pdf"],
)
def test_a_missing_extra_is_named(monkeypatch, module, data, extra):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    for name in [name for name in sys.modules if name.startswith("halftone_c.reading.pdf")]:
        monkeypatch.delitem(sys.modules, name)
    # Importing the package again would leave the new copy in its parent, for later tests to find.
    monkeypatch.delattr("halftone_c.reading.pdf", raising=False)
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


def test_heic_where_only_pi_heif_is_installed(monkeypatch):
    wanted = light(SAMPLES / "turned.heic")
    monkeypatch.setitem(sys.modules, "pi_heif", pillow_heif)  # their interfaces are the same
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    np.testing.assert_array_equal(light(SAMPLES / "turned.heic"), wanted)


@pytest.mark.parametrize("flags", ["-type TrueColor", "-type TrueColorAlpha", "-type Palette"])
def test_a_bmps_profile(tool, tmp_path, profiles, flags):
    colours = RGB // 64 * 50 + 40
    icc = (profiles / "a98.icc").read_bytes()
    (tmp_path / "a.png").write_bytes(saved(colours, "PNG", icc_profile=icc))
    tool("convert", "a.png", *flags.split(), "a.bmp")
    wanted = light(tmp_path / "a.png")
    assert abs(light(tmp_path / "a.bmp") - wanted).max() <= 1 < abs(wanted - colours).mean()
    with pytest.raises(ValueError, match="truncated, in its ICC profile"):
        light((tmp_path / "a.bmp").read_bytes()[:-9])


needs_avif = pytest.mark.skipif(
    "avif" not in features.get_supported_modules(), reason="this Pillow has no AVIF"
)


def with_codes(data, primaries, transfer):
    at = data.index(b"nclx") + 4
    return data[:at] + struct.pack(">HH", primaries, transfer) + data[at + 4 :]


@needs_avif
def test_an_avifs_colour_codes():
    data = saved(RGB // 2 + 64, "AVIF")
    stored = np.asarray(Image.open(io.BytesIO(data)))
    display_p3 = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
    wanted = light(png(stored, 8, 2, cHRM=display_p3))
    assert abs(wanted - stored).mean() > 1
    np.testing.assert_array_equal(light(with_codes(data, 12, 13)), wanted)
    assert abs(light(with_codes(data, 1, 8)) - encoded(stored / 255)).max() < 0.6
    for transfer in 16, 18:
        with pytest.raises(ValueError, match="high dynamic range"):
            light(with_codes(data, 9, transfer))


def with_crop(data, *fractions):
    """Adds a clap box to the only item of an AVIF, as its first transformation."""
    clap = struct.pack(">I4s8i", 40, b"clap", *fractions)
    data = bytearray(data)

    def grow(at, amount):
        data[at : at + 4] = (int.from_bytes(data[at : at + 4]) + amount).to_bytes(4)

    ipma = data.index(b"ipma") - 4
    count_at = ipma + 18
    for box, amount in (b"meta", 41), (b"iprp", 41), (b"ipco", 40), (b"ipma", 1):
        grow(data.index(box) - 4, amount)
    for extent in range(data[data.index(b"iloc") + 11]):
        grow(data.index(b"iloc") + 18 + 14 * extent, 41)
    data[count_at] += 1
    data.insert(count_at + 5, 0x80 | data[count_at])
    data[ipma:ipma] = clap
    return bytes(data)


@needs_avif
@pytest.mark.parametrize(("orientation", "turns"), [(1, 0), (6, -1)])
def test_an_avif_is_cropped_and_then_turned(orientation, turns):
    exif = Image.Exif()
    exif[274] = orientation
    data = saved(RGB, "AVIF", exif=exif, subsampling="4:4:4")
    stored = np.asarray(Image.open(io.BytesIO(data)))
    cropped = with_crop(data, 30, 1, 20, 1, -6, 1, 3, 2)
    np.testing.assert_array_equal(light(cropped), np.rot90(stored[10:30, 4:34], turns))
    with pytest.raises(ValueError, match="damaged"):
        light(with_crop(data, 30, 1, 20, 1, -16, 1, 3, 2))
