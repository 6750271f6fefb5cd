"""TIFF's codecs and layouts, and its damage."""

import ctypes
import io
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tifffile
from PIL import Image

import halftone_c as ht
from halftone_c.storage import libtiff
from halftone_c.storage.shared_file import SharedFile
from tests.reading.files import CMYK, DEEP, GRAY, OPAQUE, RGB, light, result, saved, tiff

ALPHA = {"extrasamples": ["unassalpha"]}
LAYOUTS = {
    "cmyk with alpha": (np.dstack([CMYK, GRAY]), {"photometric": "separated", **ALPHA}),
    "deep gray with alpha": (np.dstack([DEEP, ~DEEP]), {"photometric": "minisblack", **ALPHA}),
    "float colour": (np.float32(RGB / 255), {"photometric": "rgb"}),
    "half floats": (np.float16(GRAY / 255), {}),
    "planes": (RGB.transpose(2, 0, 1), {"photometric": "rgb", "planarconfig": "separate"}),
    "white is zero": (DEEP, {"photometric": "miniswhite"}),
}


def retagged(data, **tags):
    file = io.BytesIO(data)
    with tifffile.TiffFile(file) as opened:
        for name, value in tags.items():
            opened.pages[0].tags[name].overwrite(value)
    return file.getvalue()


@pytest.mark.parametrize("flags", ["-c lzw -r 5", "-c lzw:2 -B", "-c lzw -t -w 16 -l 32"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_compression_changes_nothing(tool, tmp_path, name, flags):
    values, options = LAYOUTS[name]
    (tmp_path / "a.tif").write_bytes(plain := tiff(values, **options))
    flags = flags.replace(":2 -B", ":3") if values.dtype.kind == "f" else flags
    tool("tiffcp", *flags.split(), "a.tif", "b.tif")
    np.testing.assert_array_equal(light(tmp_path / "b.tif"), light(plain))


@pytest.mark.parametrize("bits", [2, 4, 10, 12, 14, 24])
@pytest.mark.parametrize("order", ["lsb", "msb"])
def test_samples_of_any_width(tool, tmp_path, bits, order):
    (tmp_path / "a.png").write_bytes(saved(RGB, "PNG"))
    tool(
        "convert",
        "a.png",
        "-depth",
        bits,
        "-compress",
        "none",
        "-define",
        f"tiff:endian={order}",
        "a.tif",
    )
    with tifffile.TiffFile(tmp_path / "a.tif") as made:
        assert made.pages[0].bitspersample == bits
    assert abs(light(tmp_path / "a.tif") - RGB).max() <= 255 // (2**bits - 1)


@pytest.mark.parametrize("mode", ["1", "P", "PA", "LAB"])
def test_other_colour_models_agree_with_pillow(mode):
    image = (
        Image.fromarray(RGB).convert(mode)
        if mode != "PA"
        else Image.fromarray(RGB).convert("P").convert("PA")
    )
    np.testing.assert_array_equal(light(saved(image, "TIFF", compression="tiff_lzw")), light(image))


def test_webp_inside_tiff():
    strips = (saved(RGB[top : top + 16], "WEBP", lossless=True) for top in range(0, 37, 16))
    data = tiff(
        strips, shape=RGB.shape, dtype="u1", compression="zlib", rowsperstrip=16, photometric="rgb"
    )
    np.testing.assert_array_equal(light(retagged(data, Compression=50001)), RGB)


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ({"Compression": 50002}, "compression, JPEGXL, has no decoder"),
        ({"PhotometricInterpretation": 32803}, "colour model, CFA, is not read"),
        ({"SampleFormat": 3, "BitsPerSample": 24}, "floats of 24 bits"),
    ],
)
def test_a_refusal_gives_the_true_cause(tags, cause):
    with pytest.raises(ValueError, match=cause):
        result(retagged(tiff(np.float32(GRAY / 255)), **tags))


def fax(compression):
    page = np.kron(np.random.default_rng(0).random((20, 60)) < 0.3, np.ones((3, 5), bool))
    return page, saved(page, "TIFF", compression=compression)


@pytest.mark.parametrize("compression", ["group3", "group4"])
@pytest.mark.parametrize("opened", [False, True])
def test_a_fax_is_refused_if_libtiff_has_any_complaint(tool, tmp_path, rng, compression, opened):
    page, data = fax(compression)
    np.testing.assert_array_equal(result(data), page)
    refused = 0
    for place in rng.integers(20, 400, 30):
        damaged = bytearray(data)
        damaged[place] ^= 1 << rng.integers(8)
        (tmp_path / "a.tif").write_bytes(damaged)
        complaints = tool("sh", "-c", "tiffinfo -D a.tif 2>&1 || true")
        if b"Decode" in complaints:
            refused += 1
            with pytest.raises(ValueError, match="bad data"):
                result(Image.open(io.BytesIO(damaged)) if opened else bytes(damaged))
    assert refused > 10


def test_the_hosts_handlers_and_filters_are_left_alone():
    handler = ctypes.CFUNCTYPE(None)(lambda: None)
    setters = [
        getattr(libtiff.library(), f"TIFFSet{kind}Handler{more}")
        for kind in ("Error", "Warning")
        for more in ("", "Ext")
    ]
    for setter in setters:
        setter.restype, setter.argtypes = ctypes.c_void_p, [ctypes.c_void_p]
    ht.ccds(CMYK)  # SciPy adds filters of its own as it loads
    data, ours = fax("group4")[1], ctypes.cast(handler, ctypes.c_void_p).value
    jobs = [
        lambda: result(data),
        lambda: result(Image.open(io.BytesIO(data))),
        lambda: ht.ccds(CMYK),
    ]
    filters, before = list(warnings.filters), [setter(ours) for setter in setters]
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda job: job(), jobs * 4))
    finally:
        after = [setter(old) for setter, old in zip(setters, before, strict=True)]
    assert after == [ours] * 4 and warnings.filters == filters


def test_without_libtiffs_symbols_pillow_decodes(monkeypatch):
    monkeypatch.setattr(libtiff, "library", lambda: None)
    np.testing.assert_array_equal(light(saved(RGB, "TIFF", compression="tiff_lzw")), RGB)
    np.testing.assert_array_equal(result(saved(OPAQUE, "TIFF", compression="group4")), OPAQUE)
    with pytest.raises(ValueError, match="this Pillow cannot decode"):
        result(saved(Image.fromarray(RGB).convert("YCbCr"), "TIFF"))


class Watched(io.BytesIO):
    """Counts its reads, and is interrupted at one of them."""

    reads, interrupted_at = 0, None

    def read(self, count=-1):
        self.reads += 1
        if self.reads == self.interrupted_at:
            raise KeyboardInterrupt
        return super().read(count)


def long_fax(pages):
    first, *rest = (Image.fromarray(np.roll(OPAQUE, page, axis=1)) for page in range(pages))
    return saved(first, "TIFF", compression="group4", save_all=True, append_images=rest)


def test_each_page_of_a_long_fax_takes_the_same_work():
    short, long = Watched(long_fax(5)), Watched(long_fax(40))
    for file in short, long:
        for number, page in enumerate(ht.halftone_pages(file)):
            np.testing.assert_array_equal(page, np.roll(OPAQUE, number, axis=1))
    assert long.reads <= 8 * short.reads


@pytest.mark.parametrize("flags", ["-B", "-8", "-8 -B"])
def test_later_pages_in_each_kind_of_header(tool, tmp_path, flags):
    (tmp_path / "a.tif").write_bytes(long_fax(3))
    tool("tiffcp", *flags.split(), "a.tif", "b.tif")
    last = list(ht.halftone_pages(tmp_path / "b.tif"))[2]
    np.testing.assert_array_equal(last, np.roll(OPAQUE, 2, axis=1))


def test_an_interruption_at_any_read_comes_through():
    data = long_fax(2)
    list(ht.halftone_pages(whole := Watched(data)))
    for read in range(1, whole.reads + 1):
        file = Watched(data)
        file.interrupted_at = read
        with pytest.raises(KeyboardInterrupt):
            list(ht.halftone_pages(file))


def test_libtiff_calls_no_python_function_in_which_ctrl_c_could_be_lost():
    data, called = io.BytesIO(fax("group4")[1]), set()
    directory = libtiff.Directory(SharedFile(data), Image.open(data).tag_v2.offset)
    sys.setprofile(lambda frame, event, _: event == "call" and called.add(frame.f_code.co_name))
    try:
        directory.__enter__()
    finally:
        sys.setprofile(None)
    directory.__exit__()
    assert called == {"__enter__"}


def test_a_lone_strips_size_is_overlooked_unless_it_may_be_a_fax():
    np.testing.assert_array_equal(light(retagged(tiff(RGB), StripByteCounts=99)), RGB)
    mislabelled = retagged(fax("group4")[1], Compression=1) + bytes(3000)
    with pytest.raises(ValueError, match="pixels are missing"):
        result(mislabelled)


@pytest.mark.parametrize("codec", ["jpeg", "tiff_lzw"])
def test_a_strip_that_is_cut_short_or_spoilt_is_bad_data(codec, rng):
    file = io.BytesIO()
    Image.fromarray(rng.integers(0, 256, (64, 64), np.uint8)).save(file, "TIFF", compression=codec)
    file.seek(0)
    with tifffile.TiffFile(file) as opened:
        page = opened.pages[0]
        middle = page.dataoffsets[0] + page.databytecounts[0] // 2
    data = bytearray(file.getvalue())
    data[middle : middle + 8] = b"\xff\xd9" * 4 if codec == "jpeg" else b"\xff" * 8  # JPEG's end
    with pytest.raises(ValueError, match="met bad data"):
        ht.halftone(io.BytesIO(data))
