"""A TIFF is read a few strips, or rows of tiles, at a time."""

import io
import os
import tracemalloc

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

from halftone_c import _arrays
from halftone_c._workers import Workers
from halftone_c.reading import tiff_samples
from halftone_c.reading.page import Needs, ReadOptions
from halftone_c.reading.sources import only_page
from halftone_c.storage import libtiff
from tests.reading.files import CMYK, DEEP, GRAY, OPAQUE, RGB, light, saved, tiff


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    """So that the small pictures here take many bands and tasks, and 37 rows are a tall strip."""
    monkeypatch.setattr(_arrays, "_BAND_SAMPLES", 300)
    monkeypatch.setattr(tiff_samples, "_BYTES_A_TASK", 1500)
    monkeypatch.setattr(tiff_samples, "_TALL_STRIP_ROWS", 16)
    monkeypatch.setattr(tiff_samples, "_TALL_STRIP_PIXELS", 0)


def bands_of(source, threads=1):
    source = io.BytesIO(source) if isinstance(source, bytes) else source
    with Workers(threads) as workers, only_page(source, ReadOptions(), "") as page:
        yield from page.read(Needs(workers=workers))[1]


def assert_reads_as(source, expected):
    pixels = np.concatenate(list(bands_of(source, threads=3)))
    np.testing.assert_array_equal(pixels, _arrays.with_inks(np.asarray(expected)))


CUTS = ["-r 2", "-r 20", "-t -w 16 -l 32"]


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("codec", ["none", "zip:2", "lzw:2", "packbits", "zstd"])
def test_every_codec_and_cut(tool, tmp_path, codec, cut):
    if codec == "zstd" and not libtiff.library().TIFFIsCODECConfigured(tifffile.COMPRESSION.ZSTD):
        pytest.skip("this Pillow's libtiff has no Zstandard")
    (tmp_path / "cmyk.tif").write_bytes(tiff(CMYK, photometric="separated"))
    (tmp_path / "deep.tif").write_bytes(tiff(DEEP))
    for name, flags, pixels in [
        ("cmyk", "-f lsb2msb", CMYK),
        ("cmyk", "-p separate", CMYK),
        ("deep", "-B", DEEP),
    ]:
        tool("tiffcp", "-c", codec, *f"{cut} {flags} {name}.tif out.tif".split())
        assert_reads_as(tmp_path / "out.tif", pixels)


@pytest.mark.parametrize("cut", CUTS[1:])
@pytest.mark.parametrize("codec", ["none", "zip", "g3:2d", "g4"])
def test_bilevel_pages(tool, tmp_path, codec, cut):
    (tmp_path / "in.tif").write_bytes(saved(OPAQUE, "TIFF"))
    tool("tiffcp", "-c", codec, *cut.split(), "in.tif", "out.tif")
    assert_reads_as(tmp_path / "out.tif", OPAQUE * 255)


@pytest.mark.parametrize("cut", ["-r 16", "-r 48", "-t -w 16 -l 16"])
def test_jpeg_in_ycbcr(tool, tmp_path, cut):
    (tmp_path / "in.tif").write_bytes(tiff(RGB))
    tool("tiffcp", "-c", "jpeg", *cut.split(), "in.tif", "out.tif")
    tool("tiff2rgba", "-n", "-c", "none", "out.tif", "rgb.tif")
    pixels = np.concatenate(list(bands_of(tmp_path / "out.tif", 3)))
    assert abs(pixels.astype(int) - tifffile.imread(tmp_path / "rgb.tif")).max() <= 2


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("cut", [{"rowsperstrip": 5}, {"rowsperstrip": 20}, {"tile": (32, 32)}])
def test_what_libtiff_renders_lies_the_right_way(cut, orientation):
    grays = np.dstack([RGB[..., 0], np.full((*RGB.shape[:2], 2), 128, np.uint8)])
    tags = [(274, 3, 1, orientation)]
    data = tiff(grays, photometric="ycbcr", subsampling=(1, 1), extratags=tags, **cut)
    expected = Image.fromarray(RGB[..., 0]).convert("RGB")
    expected.getexif()[274] = orientation
    assert_reads_as(data, ImageOps.exif_transpose(expected))


def retagged(data, **values):
    file = io.BytesIO(data)
    with tifffile.TiffFile(file) as opened:
        for name, value in values.items():
            opened.pages[0].tags[name].overwrite(value)
    return file.getvalue()


@pytest.mark.parametrize("order", "<>")
def test_samples_of_24_bits(order):
    most_first = np.dstack([GRAY, GRAY, ~GRAY // 2])
    stored = most_first if order == ">" else most_first[..., ::-1]
    data = tiff(stored.reshape(len(GRAY), -1), byteorder=order)
    data = retagged(data, ImageWidth=GRAY.shape[1], BitsPerSample=24)
    assert abs(light(data)[..., 0] - GRAY).max() <= 1


def test_packbits_with_a_predictor():
    differences = np.diff(GRAY, prepend=np.uint8(0))
    strip = b"".join(bytes([len(row) - 1]) + row.tobytes() for row in differences)
    data = tiff(iter([strip]), shape=GRAY.shape, dtype="u1", compression="zlib", predictor=True)
    assert_reads_as(retagged(data, Compression=tifffile.COMPRESSION.PACKBITS), GRAY)


@pytest.mark.parametrize("strip_size", [900, 9000])
def test_packbits_without_libtiff(monkeypatch, strip_size):
    monkeypatch.setattr(libtiff, "library", lambda: None)
    assert_reads_as(saved(RGB, "TIFF", compression="packbits", strip_size=strip_size), RGB)


@pytest.mark.parametrize(
    "flags", ["none -r 4000", "zip -r 4000", "lzw -r 32", "zip -t -w 256 -l 32"]
)
def test_memory_does_not_grow_with_the_height(monkeypatch, tool, tmp_path, flags):
    monkeypatch.setattr(_arrays, "_BAND_SAMPLES", 1 << 15)
    monkeypatch.setattr(tiff_samples, "_BYTES_A_TASK", 1 << 15)
    pixels = np.zeros((4000, 1000), np.uint8)
    tifffile.imwrite(tmp_path / "in.tif", pixels)
    tool("tiffcp", "-c", *flags.split(), "in.tif", "out.tif")
    tracemalloc.start()
    rows = sum(map(len, bands_of(tmp_path / "out.tif", 2)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert rows == 4000 and peak < pixels.nbytes / 4


@pytest.mark.parametrize("rows", [5, 37])
def test_any_flipped_bit_of_deflate_is_noticed(rng, rows):
    data = tiff(RGB // 64, compression="zlib", rowsperstrip=rows)
    with tifffile.TiffFile(io.BytesIO(data)) as opened:
        start, size = opened.pages[0].dataoffsets[-1], opened.pages[0].databytecounts[-1]
    for place in [*rng.integers(size // 2, size - 5, 15), size - 1]:
        damaged = bytearray(data)
        damaged[start + place] ^= 4
        with pytest.raises(ValueError, match="damaged"):
            list(bands_of(bytes(damaged)))


@pytest.mark.parametrize("threads", [1, 3])
def test_damage_halfway_leaves_no_output(cli, tmp_path, threads):
    data = bytearray(tiff(CMYK, photometric="separated", compression="zlib", rowsperstrip=2))
    data[len(data) * 3 // 4] ^= 1
    (tmp_path / "in.tif").write_bytes(data)
    (tmp_path / "out-k.tif").write_bytes(b"older")
    error = cli("render", "in.tif", "out.tif", "--separate", "--threads", threads, fails=True)
    assert "in.tif: the TIFF file is damaged" in error
    assert sorted(os.listdir(tmp_path)) == ["in.tif", "out-k.tif"]
    assert (tmp_path / "out-k.tif").read_bytes() == b"older"


@pytest.mark.parametrize("in_memory", [100, 1 << 24])
def test_a_pipe_is_copied_first(monkeypatch, in_memory):
    monkeypatch.setattr("halftone_c.reading.sources._MOST_COPIED_IN_MEMORY", in_memory)
    reading, writing = os.pipe()
    os.write(writing, tiff(RGB, rowsperstrip=4))
    os.close(writing)
    with open(reading, "rb") as pipe:
        np.testing.assert_array_equal(np.concatenate(list(bands_of(pipe, 2))), RGB)


def test_a_file_that_has_only_a_descriptor(tmp_path):
    (tmp_path / "in.tif").write_bytes(tiff(RGB, rowsperstrip=4))
    with open(os.open(tmp_path / "in.tif", os.O_RDONLY), "rb") as file:
        np.testing.assert_array_equal(np.concatenate(list(bands_of(file, 2))), RGB)
