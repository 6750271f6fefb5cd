"""Pictures, ways to store them, and what reading them must give."""

import io
import struct
import zlib

import numpy as np
import tifffile
from PIL import Image

import halftone_c as ht

_rng = np.random.default_rng(2)
GRAY = _rng.integers(0, 256, (37, 50), np.uint8)
RGB = _rng.integers(0, 256, (37, 50, 3), np.uint8)
CMYK = _rng.integers(0, 256, (37, 50, 4), np.uint8)
DEEP = _rng.integers(0, 65536, (37, 50), np.uint16)
OPAQUE = _rng.random((37, 50)) < 0.6
# The white and primaries of Adobe RGB (1998), as a cHRM chunk.
WIDE_GAMUT = struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)


def result(source, **options):
    return np.asarray(
        ht.halftone(io.BytesIO(source) if isinstance(source, bytes) else source, **options)
    )


def assert_gray(source, light, **options):
    np.testing.assert_array_equal(result(source, **options), ht.diffuse(~light) == 0)


def assert_rgb(source, light):
    np.testing.assert_array_equal(result(source, inks="cmy"), 255 - 255 * ht.diffuse(~light))


def saved(image, kind, **options):
    file = io.BytesIO()
    (Image.fromarray(image) if isinstance(image, np.ndarray) else image).save(file, kind, **options)
    return file.getvalue()


def tiff(array, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, array, **options)
    return file.getvalue()


def png(values, bits, color_type, **chunks):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width = values.shape[:2]
    all_bits = np.unpackbits(values.astype(">u2")[..., None].view(np.uint8), axis=-1)
    rows = np.packbits(all_bits[..., -bits:].reshape(height, -1), axis=1)
    parts = {
        "IHDR": struct.pack(">IIBB3x", width, height, bits, color_type),
        **chunks,
        "IDAT": zlib.compress(np.pad(rows, ((0, 0), (1, 0))).tobytes()),
        "IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(k.encode(), v) for k, v in parts.items())


def pam(values, maxval, kind):
    height, width, depth = values.shape
    header = f"P7\n# a remark\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL {maxval}\n"
    header += f"TUPLTYPE {kind}\nENDHDR\n"
    return header.encode() + values.astype(">u2" if maxval > 255 else "u1").tobytes()


def light(source, **options):
    """What was read, in 8-bit sRGB."""
    return result(source, inks="cmy", levels=256, method="threshold", **options).astype(int)
