"""An ordinary file gives the same halftone as its clean twin."""

import io
import tempfile

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

import halftone_c as ht
from tests.reading.files import (
    CMYK,
    DEEP,
    GRAY,
    OPAQUE,
    RGB,
    assert_gray,
    assert_rgb,
    pam,
    png,
    result,
    saved,
    tiff,
)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "PPM", "BMP", "GIF", "WEBP"])
def test_the_content_decides_the_format(tmp_path, kind):
    (tmp_path / "picture.jpg").write_bytes(saved(GRAY, kind, lossless=True))
    assert_gray(tmp_path / "picture.jpg", GRAY)


def test_colour_turns_gray_as_in_pillow():
    assert_gray(saved(RGB, "PNG"), np.asarray(Image.fromarray(RGB).convert("L")))


def test_a_jpeg_gives_its_own_luma():
    data = saved(RGB, "JPEG")
    luma = Image.open(io.BytesIO(data))
    luma.draft("L", None)
    assert_gray(data, np.asarray(luma))


@pytest.mark.parametrize(
    "make",
    [
        lambda: png(DEEP, 16, 0),
        lambda: png(np.dstack([DEEP, DEEP | 65535]), 16, 4),
        lambda: b"P5 50 37 65535\n" + DEEP.astype(">u2").tobytes(),
        lambda: tiff(DEEP, byteorder=">", compression="zlib", predictor=True),
        lambda: tiff(~DEEP, photometric="miniswhite", byteorder=">"),
        lambda: tiff(DEEP.astype(np.uint32) * 65537, tile=(16, 16), bigtiff=True),
        lambda: tiff(DEEP / 65535),
        lambda: tiff(np.float32(1 - DEEP / 65535), photometric="miniswhite"),
        lambda: saved(np.float32(DEEP / 65535), "TIFF", compression="tiff_lzw"),
        lambda: saved(np.float32(DEEP / 65535), "PPM"),
        lambda: Image.fromarray(DEEP),
        lambda: Image.fromarray(DEEP.astype(np.int32)),
        lambda: Image.fromarray(np.float32(DEEP / 65535)),
        lambda: Image.open(io.BytesIO(tiff(~DEEP, photometric="miniswhite"))),
    ],
)
def test_deep_gray_keeps_all_its_bits(make):
    assert_gray(make(), DEEP)


@pytest.mark.parametrize("order", ["-B", "-L"])
@pytest.mark.parametrize("values", [DEEP, np.float32(DEEP / 65535), DEEP.astype(np.uint32) * 65537])
def test_deep_gray_through_libtiffs_codecs(tmp_path, tool, order, values):
    if order == "-B" and values.dtype == np.uint32:
        values = DEEP  # Pillow has no such layout
    (tmp_path / "a.tif").write_bytes(tiff(values))
    tool("tiffcp", order, "-c", "lzw", "a.tif", "b.tif")
    assert_gray(tmp_path / "b.tif", DEEP)


def test_floats_are_never_clipped():
    image = Image.fromarray(GRAY).convert("F")
    with pytest.raises(ValueError, match=r"0 to 255, outside 0 to 1.*input_range"):
        ht.halftone(image)
    assert_gray(image, GRAY, input_range=(0, 255))


@pytest.mark.parametrize("bits", [1, 2, 4])
def test_shallow_and_palette_pictures(tmp_path, tool, bits):
    top = 2**bits - 1
    values = GRAY & top
    assert_gray(png(values, bits, 0), values * (255 // top))
    colors = RGB[0, : top + 1]
    assert_rgb(png(values, bits, 3, PLTE=colors.tobytes()), colors[values])
    pgm = b"P5 50 37 %d\n" % top + values.tobytes()
    for photometric in ("-miniswhite", "-minisblack"):
        tool("sh", "-c", f"pamtotiff {photometric} > a.tif", input=pgm)
        assert_gray(tmp_path / "a.tif", values * (255 // top))


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("tile", [None, (16, 32)])
def test_planar_and_tiled_colour(dtype, tile):
    def planar(array, photometric):
        planes = array.transpose(2, 0, 1).astype(dtype) * (np.iinfo(dtype).max // 255)
        return tiff(planes, photometric=photometric, planarconfig="separate", tile=tile)

    assert_rgb(planar(RGB, "rgb"), RGB)
    np.testing.assert_array_equal(result(planar(CMYK, "separated")), 255 * ht.diffuse(CMYK))


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw", "jpeg"])
def test_ycbcr(compression):
    flat = Image.new("RGB", (64, 48), (200, 60, 30)).convert("YCbCr")
    mean = result(saved(flat, "TIFF", compression=compression), inks="cmy", levels=256).mean((0, 1))
    assert mean == pytest.approx([200, 60, 30], abs=3)


def test_cmyk_passes_through_untouched(profiles):
    image = Image.frombytes("CMYK", (50, 37), CMYK.tobytes())
    profile = profiles / "default_cmyk.icc"
    for data in (saved(image, "TIFF", icc_profile=profile.read_bytes()), pam(CMYK, 255, "CMYK")):
        np.testing.assert_array_equal(result(data, levels=256, profile=profile), CMYK)
    jpeg = saved(Image.new("CMYK", (16, 16), (10, 200, 0, 90)), "JPEG")
    assert result(jpeg, levels=256)[8, 8] == pytest.approx([10, 200, 0, 90], abs=2)


def test_pnm_in_every_spelling():
    words = " ".join(map(str, GRAY.ravel())).encode()
    assert_gray(b"P2\r\n# made by hand\r\n50 #wide\r\n37\r\n255\r\n#data\r\n" + words, GRAY)
    assert_gray(
        b"P5#\n50\t37 1020\n" + (GRAY.astype(">u2") * 4).astype(">u2").tobytes() + b"\n", GRAY
    )
    assert_rgb(b"P3 50 37 255 " + "\n".join(map(str, RGB.ravel())).encode(), RGB)
    bilevel = np.uint8(255) * ~OPAQUE
    assert_gray(b"P1 50 37 " + (OPAQUE + np.uint8(48)).tobytes(), bilevel)
    assert_gray(b"P4 50 37 " + np.packbits(OPAQUE, axis=1).tobytes(), bilevel)
    assert_gray(pam(~OPAQUE[..., None], 1, "BLACKANDWHITE"), bilevel)


def test_long_plain_pnm_survives_its_chunk_edges(rng):
    gray = rng.integers(0, 256, (300, 300), np.uint8)
    lines = (" ".join(map(str, row)) + " # 7 8 9" * 150 for row in gray)
    page = b"P2 300 300 255\n" + "\n".join(lines).encode() + b"\n"
    for image in ht.halftone_pages(io.BytesIO(page * 2), levels=256):
        np.testing.assert_array_equal(image, gray)


def transparent_files():
    alpha, dark = OPAQUE * np.uint8(255), OPAQUE * np.uint8(85)
    rgba = np.dstack([dark, dark, dark, alpha])
    deep = dark.astype(np.uint16) * 257
    near_key = np.where(OPAQUE, 85 * 257, 85 * 257 + 1)  # differs in the low byte alone
    indexed = Image.fromarray(OPAQUE.astype(np.uint8))
    indexed.putpalette([0, 0, 0, 85, 85, 85])
    return {
        "png alpha": png(rgba, 8, 6),
        "png gray alpha": png(rgba[..., 2:], 8, 4),
        "png deep alpha": png(rgba.astype(np.uint16) * 257, 16, 6),
        "png gray key": png(dark, 8, 0, tRNS=bytes(2)),
        "png 2-bit key": png(2 - OPAQUE, 2, 0, tRNS=b"\0\2"),
        "png deep key": png(deep, 16, 0, tRNS=bytes(2)),
        "png colour key": png(rgba[..., :3], 8, 2, tRNS=bytes(6)),
        "png deep colour key": png(np.dstack([near_key] * 3), 16, 2, tRNS=b"\x55\x56" * 3),
        "png palette": saved(indexed, "PNG", transparency=0),
        "gif": saved(indexed, "GIF", transparency=0),
        "webp": saved(rgba, "WEBP", lossless=True),
        "tiff": tiff(rgba, photometric="rgb", extrasamples=["unassalpha"]),
        "tiff lzw": saved(rgba, "TIFF", compression="tiff_lzw"),
        "tiff premultiplied": tiff(rgba, photometric="rgb", extrasamples=["assocalpha"]),
        "tiff deep gray": tiff(
            rgba[..., 2:].astype(np.uint16) * 257,
            photometric="minisblack",
            extrasamples=["unassalpha"],
        ),
        "pam": pam(rgba, 255, "RGB_ALPHA"),
    }


@pytest.mark.parametrize("name", transparent_files())
def test_transparent_means_no_ink(name):
    data = transparent_files()[name]
    assert_gray(data, np.where(OPAQUE, 85, 255).astype(np.uint8))
    for options in ({"invert": True}, {"gamma": 0.3, "linear": True}):
        assert result(data, **options)[~OPAQUE].all()
        assert not result(data, inks="cmyk", **options)[~OPAQUE].any()


def test_partial_alpha_lies_on_white():
    image = Image.fromarray(np.dstack([RGB, GRAY]))
    on_white = np.asarray(Image.alpha_composite(Image.new("RGBA", image.size, "white"), image))
    for source in (image, image.convert("RGBa")):
        light = result(source, inks="cmy", levels=256).astype(int)
        assert abs(light - on_white[..., :3]).max() <= 1


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "LZW"])
def test_orientation_turns_pixels_and_resolution(orientation, kind):
    exif = Image.Exif()
    exif[274] = orientation
    options = {"compression": "tiff_lzw"} if kind == "LZW" else {}
    data = saved(GRAY, kind.replace("LZW", "TIFF"), exif=exif, dpi=(600, 300), **options)
    twin = Image.open(io.BytesIO(saved(GRAY, "JPEG"))) if kind == "JPEG" else Image.fromarray(GRAY)
    twin.getexif()[274] = orientation
    for source in (io.BytesIO(data), Image.open(io.BytesIO(data))):
        dots = ht.halftone(source)
        assert dots.info["dpi"] == ((300, 600) if orientation > 4 else (600, 300))
        np.testing.assert_array_equal(
            dots, ht.diffuse(~np.asarray(ImageOps.exif_transpose(twin))) == 0
        )


def test_embedded_profiles_are_honoured(profiles):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
    assert_rgb(saved(RGB, "PNG", icc_profile=srgb.tobytes()), RGB)
    wide = profiles / "a98.icc"
    twin = np.asarray(ImageCms.profileToProfile(Image.fromarray(RGB), str(wide), srgb, 1))
    assert abs(twin.astype(int) - RGB).max() > 30
    for kind in ("PNG", "TIFF"):
        light = result(saved(RGB, kind, icc_profile=wide.read_bytes()), inks="cmy", levels=256)
        miss = abs(light.astype(int) - twin)
        assert miss.mean() < 0.2 and miss[twin > 40].max() <= 3  # a table rounds the gamut's edge
    linear = (profiles / "ps_gray.icc").read_bytes()
    for half in (np.uint8(128), np.uint16(32896)):
        data = saved(np.full((8, 8), half), "PNG", icc_profile=linear)
        assert result(data, levels=256).mean() == pytest.approx(188, abs=1)


@pytest.mark.parametrize("kind", ["TIFF", "GIF", "PNG", "PPM"])
def test_pages_are_never_dropped_in_silence(kind):
    pages = [GRAY, ~GRAY, GRAY[::-1]]
    more = [Image.fromarray(page) for page in pages[1:]]
    if kind == "PPM":
        data = b"".join(saved(page, kind) for page in pages)
    else:
        data = saved(GRAY, kind, save_all=True, append_images=more)
    np.testing.assert_array_equal(list(ht.halftone_pages(io.BytesIO(data), levels=256)), pages)
    if kind != "PPM":
        assert len(list(ht.halftone_pages(Image.open(io.BytesIO(data))))) == 3
    with pytest.raises(ValueError, match="several pages"):
        result(data)
    for cut in range(len(data) // 2, len(data) - 200, 331):
        with pytest.raises(ValueError, match="truncated"):
            list(ht.halftone_pages(io.BytesIO(data[:cut])))


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_pillows_limit_is_neither_met_nor_changed(monkeypatch, kind):
    data = saved(Image.new("1", (1500, 1500)), kind, compression="group4")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 600_000)
    assert ht.halftone(io.BytesIO(data)).size == (1500, 1500)
    assert Image.MAX_IMAGE_PIXELS == 600_000
    with pytest.raises(ValueError, match="1500x1500 pixels is over the limit"):
        result(data, max_pixels=10**6)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"hello", "known format"),
        (b"%PDF-1.4", "PDF file is damaged"),
        (b"%!PS-Adobe-3.0 EPSF-3.0", "rasterize"),
        (b"\xc5\xd0\xd3\xc6", "rasterize"),
        (b"P5 0 3 255 ", "width"),
        (b"P5 3 3 70000 ", "maxval"),
        (b"P2 1 1 5 9", "above the maxval"),
        (b"P2 1 1 5 -1", "whole number"),
        (b"P5 1 1 255 xyz", "follows"),
        (b"P5 99999999 99999999 255 ", "over the limit"),
        (pam(CMYK, 255, ""), "TUPLTYPE"),
        (saved(GRAY, "JPEG")[:900], "truncated"),
        (tiff(np.full((2, 2), np.nan)), "NaN"),
        (saved(RGB, "PNG", icc_profile=b"rubbish"), "ICC"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_named_and_explained(tmp_path, data, message):
    (tmp_path / "bad").write_bytes(data)
    with pytest.raises(ValueError, match=f"bad: .*{message}"):
        ht.halftone(tmp_path / "bad")


def test_a_camera_jpeg_with_no_resolution_has_none():
    exif = Image.Exif()
    exif[271] = "a camera"
    assert result(saved(GRAY, "JPEG", exif=exif), dpi=600).shape == GRAY.shape


def test_an_integer_picture_of_unclear_depth_is_not_guessed():
    with pytest.raises(ValueError, match="8- or 16-bit"):
        ht.halftone(Image.fromarray(GRAY).convert("I"))


def test_any_binary_file_will_do():
    with tempfile.NamedTemporaryFile() as file:
        file.write(saved(GRAY, "PNG"))
        file.seek(0)
        assert_gray(file, GRAY)


def test_text_may_follow_a_plain_picture_but_not_more_samples():
    assert result(b"P1 2 1 1 0\nthe end\n").tolist() == [[False, True]]
    with pytest.raises(ValueError, match="follows"):
        result(b"P2 2 1 9 1 0 5 5\n")


def test_netpbm_comes_from_a_stream_that_has_only_read():
    class Stream(io.BufferedIOBase):
        read = io.BytesIO(b"P5 2 1 255 \0\xff").read

    assert np.asarray(ht.halftone(Stream())).tolist() == [[False, True]]


def test_netpbm_from_a_stream_that_can_only_read():
    data = io.BytesIO(saved(GRAY, "PPM"))

    class Trickle(io.RawIOBase):
        def read(self, count=-1):
            return data.read(min(count, 99))

    assert_gray(Trickle(), GRAY)
