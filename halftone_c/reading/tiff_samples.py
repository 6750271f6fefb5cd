"""A TIFF page's samples as an array, from its strips or tiles."""

import io
import sys
import zlib
from collections.abc import Iterator
from itertools import product
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from tifffile import TiffPage

from halftone_c.reading import libtiff, pillow

PLAIN_CODECS = (1, 8, 32773, 32946)  # none, Deflate, PackBits, Deflate's old number
WHOLE_BYTES = (8, 16, 32, 64)
_WEBP = (34927, 50001)
_SEPARATE_PLANES = 2
_KINDS = {1: "u", 2: "i", 3: "f", 4: "u"}  # 4 is "undefined"


def is_plain(stored: TiffPage) -> bool:
    """Whether tifffile decodes it with no further package."""
    return (
        stored.compression in PLAIN_CODECS
        and stored.predictor <= 2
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
    kind, bits = _KINDS.get(stored.sampleformat), stored.bitspersample
    if stored.imagedepth != 1 or kind is None:
        raise ValueError("volumes and complex samples are not pictures")
    if is_plain(stored):
        try:
            planes = stored.asarray(squeeze=False, maxworkers=1)
        except zlib.error as error:
            raise OSError(error) from error
        return planes[0, 0] if len(planes) == 1 else planes[:, 0, :, :, 0].transpose(1, 2, 0)
    if bits not in {"u": (*range(1, 33), 64), "i": WHOLE_BYTES, "f": WHOLE_BYTES[1:]}[kind]:
        name = {"u": "samples", "i": "signed samples", "f": "floats"}[kind]
        raise ValueError(f"TIFF {name} of {bits} bits are not read: save it with 8 or 16")
    check_codec(stored)
    dtype = np.dtype(f"{kind}{next(each for each in WHOLE_BYTES if each >= bits) // 8}")
    return _assemble(file, stored, dtype)


def _assemble(file: IO[bytes], stored: TiffPage, dtype: np.dtype[Any]) -> NDArray[Any]:
    height, width, samples = stored.imagelength, stored.imagewidth, stored.samplesperpixel
    rows = stored.tilelength or min(stored.rowsperstrip or height, height)
    columns = stored.tilewidth or width
    depth = 1 if stored.planarconfig == _SEPARATE_PLANES else samples
    if rows * columns > 4 * height * width + 2**26 or samples > 64:
        raise OSError("its tiles or pixels are far too large for it")
    row_bytes = -(-columns * depth * stored.bitspersample // 8)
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
    if bits == 24 and sys.byteorder == "little":  # libtiff turns these round too
        rows = rows.reshape(len(rows), -1, 3)[..., ::-1].reshape(rows.shape)
    digits = np.unpackbits(rows, axis=1, count=rows.shape[1] * 8 // bits * bits)
    values: NDArray[Any] = digits[:, ::bits].astype(dtype, copy=bits > 1)
    for place in range(1, bits):
        values <<= 1
        values |= digits[:, place::bits]
    return values
