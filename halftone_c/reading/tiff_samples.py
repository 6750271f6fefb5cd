"""A TIFF page's samples as an array, from its strips or tiles."""

import io
import sys
import zlib
from collections.abc import Iterator
from itertools import product
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from tifffile import COMPRESSION, PLANARCONFIG, PREDICTOR, SAMPLEFORMAT, TiffPage

from halftone_c.reading import pillow
from halftone_c.storage import libtiff

PLAIN_CODECS = (
    COMPRESSION.NONE,
    COMPRESSION.ADOBE_DEFLATE,
    COMPRESSION.DEFLATE,
    COMPRESSION.PACKBITS,
)
WHOLE_BYTES = (8, 16, 32, 64)
_WEBP = (COMPRESSION.WEBP, COMPRESSION.WEBP_DEPRECATED)
_NUMPY_KINDS: dict[int, str] = {
    SAMPLEFORMAT.UINT: "u",
    SAMPLEFORMAT.INT: "i",
    SAMPLEFORMAT.IEEEFP: "f",
    SAMPLEFORMAT.VOID: "u",
}
_READABLE_BITS = {"u": (*range(1, 33), 64), "i": WHOLE_BYTES, "f": (16, 32, 64)}
# Limits on what a damaged header can make us allocate. A tile may overhang a small picture.
_MAX_SAMPLES_A_PIXEL, _MAX_TILE_OVER_PICTURE, _SPARE_TILE_PIXELS = 64, 4, 2**26


def is_plain(stored: TiffPage) -> bool:
    """Whether tifffile decodes it with no further package."""
    return (
        stored.compression in PLAIN_CODECS
        and stored.predictor <= PREDICTOR.HORIZONTAL
        and stored.bitspersample in WHOLE_BYTES
    )


def check_codec(stored: TiffPage) -> None:
    """Refuses a codec that is not built in."""
    code = stored.compression
    if code not in _WEBP and not libtiff.library().TIFFIsCODECConfigured(code):
        raise ValueError(
            f"its TIFF compression, {getattr(code, 'name', code)}, has no decoder here: "
            "save it again with none, LZW or Deflate"
        )


def read_samples(file: IO[bytes], stored: TiffPage) -> NDArray[Any]:
    """(height, width, samples), as stored."""
    kind, bits = _NUMPY_KINDS.get(stored.sampleformat), stored.bitspersample
    if stored.imagedepth != 1 or kind is None:
        raise ValueError("volumes and complex samples are not pictures")
    if is_plain(stored):
        try:
            planes = stored.asarray(squeeze=False, maxworkers=1)[:, 0]
        except zlib.error as error:
            raise OSError(error) from error
        # This is (planes, height, width, samples), with either one plane or one sample in each.
        return planes[0] if len(planes) == 1 else planes[..., 0].transpose(1, 2, 0)
    if bits not in _READABLE_BITS[kind]:
        name = {"u": "samples", "i": "signed samples", "f": "floats"}[kind]
        raise ValueError(f"TIFF {name} of {bits} bits are not read: save it with 8 or 16")
    check_codec(stored)
    container_bits = next(each for each in WHOLE_BYTES if each >= bits)
    return _assemble(file, stored, np.dtype(f"{kind}{container_bits // 8}"))


def _assemble(file: IO[bytes], stored: TiffPage, dtype: np.dtype[Any]) -> NDArray[Any]:
    height, width, samples = stored.imagelength, stored.imagewidth, stored.samplesperpixel
    rows = stored.tilelength or min(stored.rowsperstrip or height, height)
    columns = stored.tilewidth or width
    depth = 1 if stored.planarconfig == PLANARCONFIG.SEPARATE else samples
    largest_tile = _MAX_TILE_OVER_PICTURE * height * width + _SPARE_TILE_PIXELS
    if rows * columns > largest_tile or samples > _MAX_SAMPLES_A_PIXEL:
        raise OSError("its tiles or pixels are far too large for it")
    row_bytes = (columns * depth * stored.bitspersample + 7) // 8
    pixels = np.empty((height, width, samples), dtype)
    chunks = (
        _webp_chunks(file, stored)
        if stored.compression in _WEBP
        else _libtiff_chunks(file, stored, rows * row_bytes)
    )
    corners = product(range(0, samples, depth), range(0, height, rows), range(0, width, columns))
    for first, top, left in corners:
        part = pixels[top : top + rows, left : left + columns, first : first + depth]
        chunk = next(chunks, np.zeros(0, np.uint8))[: len(part) * row_bytes]
        if chunk.size < len(part) * row_bytes:
            raise EOFError("some of its pixels are missing")
        values = _unpack(chunk.reshape(len(part), -1), stored.bitspersample, dtype)
        part[...] = values[:, : part[0].size].reshape(part.shape)
    return pixels


def _libtiff_chunks(file: IO[bytes], stored: TiffPage, size: int) -> Iterator[NDArray[np.uint8]]:
    with libtiff.Directory(file, stored.offset) as directory:
        yield from directory.chunks(size)


def _webp_chunks(file: IO[bytes], stored: TiffPage) -> Iterator[NDArray[np.uint8]]:
    """Each is a WebP file, which Pillow reads though its libtiff does not."""
    for offset, count in zip(stored.dataoffsets, stored.databytecounts, strict=False):
        file.seek(offset)
        image = pillow.open_as("WebP", io.BytesIO(file.read(count)))
        yield np.asarray(image.convert("RGBA" if stored.samplesperpixel == 4 else "RGB")).ravel()


def _unpack(rows: NDArray[np.uint8], bits: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    if bits in WHOLE_BYTES:
        return rows.view(dtype)
    if bits == 24 and sys.byteorder == "little":  # libtiff has swapped these to native order
        rows = rows.reshape(len(rows), -1, 3)[..., ::-1].reshape(rows.shape)
    samples_a_row = rows.shape[1] * 8 // bits
    digits = np.unpackbits(rows, axis=1, count=samples_a_row * bits)
    values: NDArray[Any] = digits[:, ::bits].astype(dtype, copy=bits > 1)
    for place in range(1, bits):
        values <<= 1
        values |= digits[:, place::bits]
    return values
