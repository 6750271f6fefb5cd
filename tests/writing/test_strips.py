"""The coding of strips, against libtiff's and zlib's own work."""

import io
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from halftone_c._native import group4
from halftone_c._workers import Workers
from halftone_c.storage import libtiff
from halftone_c.writing import pixels, strips
from halftone_c.writing.encoder import WriteOptions
from halftone_c.writing.files import write_sheets
from halftone_c.writing.sheet import Sheet


def by_libtiff(dots):
    file = io.BytesIO()
    Image.fromarray(dots).save(file, "TIFF", compression="group4", strip_size=2**30)
    file.seek(0)
    with tifffile.TiffFile(file) as saved:
        [start], [size] = saved.pages[0].dataoffsets, saved.pages[0].databytecounts
    return file.getvalue()[start : start + size]


@pytest.mark.parametrize("width", [1, 7, 8, 63, 64, 65, 200, 8001])
def test_group_4_gives_libtiffs_bytes(rng, width):
    densities = rng.choice([0, 0.0003, 0.02, 0.2, 0.5, 0.98, 0.9997, 1], (60, 1))
    dots = rng.random((60, width)) < densities
    dots[41::2] = np.roll(dots[40::2], 2, axis=1)
    dots[-1] = np.arange(width) % 2 == 0
    packed = np.packbits(dots, axis=1)
    assert group4.encode(packed, width) == by_libtiff(dots)
    assert group4.encode(~packed, width) == by_libtiff(~dots)  # whose padding is not 0


def test_group_4_has_the_right_code_for_every_run():
    runs = np.array([*range(130), *range(128, 2700, 64), 2623, 2624, 5183, 5184])[:, None]
    columns = np.arange(10_400)
    dots = np.zeros((2 * len(runs), len(columns)), bool)  # a white row forces the horizontal mode
    dots[1::2] = (runs <= columns) & (columns < 2 * runs)
    assert group4.encode(np.packbits(dots, axis=1), len(columns)) == by_libtiff(dots)


def test_group_4_refuses_rows_of_another_width():
    with pytest.raises(ValueError, match="not 17 pixels wide"):
        group4.encode(np.zeros((2, 2), np.uint8), 17)


def written(dots, format_name, band_rows, threads, compression=None):
    def bands(packed):
        rows = np.packbits(dots, axis=1) if packed else dots
        yield from (rows[top : top + band_rows, :, None] for top in range(0, len(dots), band_rows))

    file = io.BytesIO()
    with Workers(threads) as workers:
        options = WriteOptions(compression=compression, workers=workers)
        write_sheets([Sheet(*dots.shape[::-1], "k", 2, bands)], file, format_name, options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("format_name", "compression"),
    [("png", None), *(("tif", name) for name in ("group4", "deflate", "lzw", "packbits", "none"))],
)
def test_a_file_is_the_same_for_any_bands_and_threads(monkeypatch, rng, format_name, compression):
    monkeypatch.setattr(strips, "_STRIP_PIXELS", 1000)
    dots = rng.integers(0, 2, (205, 77), np.uint8)
    data = written(dots, format_name, 205, 1, compression)
    np.testing.assert_array_equal(Image.open(io.BytesIO(data)), dots == 0)
    assert written(dots, format_name, 5, 3, compression) == data
    monkeypatch.setattr(libtiff, "library", lambda: None)
    assert written(dots, format_name, 31, 2, compression) == data


def test_a_pngs_strips_make_one_stream_with_the_right_checksum(monkeypatch, rng):
    monkeypatch.setattr(strips, "_STRIP_PIXELS", 1000)
    data, at, stream = written(rng.integers(0, 2, (50, 80), np.uint8), "png", 7, 2), 8, b""
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        stream += data[at + 8 : at + 8 + length] if kind == b"IDAT" else b""
        at += length + 12
    assert len(zlib.decompress(stream)) == 50 * 11


@pytest.mark.parametrize("bits", [1, 2, 4, 8])
def test_unpack_undoes_pack(rng, bits):
    values = rng.integers(0, 2**bits, (3, 13, 2), np.uint8)
    packed = np.dstack([pixels.pack(values[..., plane], bits) for plane in range(2)])
    np.testing.assert_array_equal(pixels.unpack(packed, bits, 13), values)
