"""CUPS, PWG and Apple raster, written and read from their specifications."""

import io
import struct
from typing import NamedTuple

import numpy as np

SPACES = {"w": 0, "rgb": 1, "k": 3, "cmy": 4, "ymc": 5, "cmyk": 6, "ymck": 7, "kcmy": 8}
SPACES |= {"sw": 18, "srgb": 19}
ORDERS = ["chunked", "banded", "planar"]
SYNC, HEADER_BYTES = b"3SaR", 1796


def places(space):
    """Which of gray, RGB or CMYK each of the space's channels holds."""
    letters = space.removeprefix("s")
    return (
        [0]
        if len(letters) == 1
        else [("rgb" if "r" in letters else "cmyk").index(each) for each in letters]
    )


def page(samples, space, order="chunked", dpi=300):
    """`samples` is (height, width, channels), of gray, RGB, CMY or CMYK."""
    height, width, channels = samples.shape
    bits = samples.itemsize * 8
    axes = {"chunked": (0, 1, 2), "banded": (0, 2, 1), "planar": (2, 0, 1)}[order]
    header = bytearray(HEADER_BYTES)
    struct.pack_into("<2I", header, 276, *np.broadcast_to(dpi, 2))
    pixel_bits = bits * (channels if order == "chunked" else 1)
    row_bytes = width * bits // 8 * (1 if order == "planar" else channels)
    layout = width, height, 0, bits, pixel_bits, row_bytes, ORDERS.index(order), SPACES[space]
    struct.pack_into("<8I", header, 372, *layout)
    struct.pack_into("<I", header, 420, channels)
    return bytes(header) + samples[..., places(space)].transpose(axes).tobytes()


class Page(NamedTuple):
    space: str
    order: str
    levels: np.ndarray  # (height, width, channels), of gray, RGB, CMY or CMYK


def pages(stream):
    assert stream[:4] == SYNC
    start, found = 4, []
    while start < len(stream):
        layout = struct.unpack_from("<8I", stream, start + 372)
        width, height, _, bits, pixel_bits, row_bytes, order, code = layout
        [space], order = [name for name in SPACES if SPACES[name] == code], ORDERS[order]
        channels = len(places(space))
        size = height * row_bytes * (channels if order == "planar" else 1)
        data = np.frombuffer(stream, np.uint8, size, start + HEADER_BYTES)
        start += HEADER_BYTES + size
        if pixel_bits == 16:
            data = data.view("<u2").astype(">u2").view(np.uint8)
        values = np.unpackbits(data).reshape(-1, bits) @ (1 << np.arange(bits)[::-1])
        if order == "chunked":
            values = values.reshape(height, -1, pixel_bits // bits)[..., -channels:]
        elif order == "banded":
            values = values.reshape(height, channels, -1).transpose(0, 2, 1)
        else:
            values = values.reshape(channels, height, -1).transpose(1, 2, 0)
        found.append(Page(space, order, values[:, :width, np.argsort(places(space))]))
    return found


def _unpack_rows(stream, height, row_bytes, unit):
    """The run lengths that PWG and Apple raster share. `unit` is the bytes of a pixel, or 1."""
    rows = []
    while len(rows) < height:
        repeats, row = stream.read(1)[0] + 1, b""
        while len(row) < row_bytes:
            count = stream.read(1)[0]
            if count < 128:
                row += stream.read(unit) * (count + 1)
            else:
                row += stream.read(unit * (257 - count))
        rows += [row] * repeats
    return np.frombuffer(b"".join(rows), np.uint8).reshape(height, row_bytes)


def one_bit(dots, space, dpi):
    """A job of PWG raster, with one page of dots: black_1 for "k", or sgray_1 for "sw".

    Each byte is a run of its own.
    """
    height, width = dots.shape
    rows = np.packbits(dots, axis=1) ^ np.uint8(0 if space == "k" else 255)
    header = bytearray(b"PwgRaster".ljust(HEADER_BYTES, b"\0"))
    struct.pack_into(">2I", header, 276, dpi, dpi)
    struct.pack_into(">8I", header, 372, width, height, 0, 1, 1, rows.shape[1], 0, SPACES[space])
    struct.pack_into(">I", header, 420, 1)
    runs = np.zeros((height, 1 + 2 * rows.shape[1]), np.uint8)
    runs[:, 2::2] = rows
    return b"RaS2" + header + runs.tobytes()


def only_page(data):
    """The type, as IPP names it, and the samples of PWG or Apple raster that has one page."""
    stream = io.BytesIO(data)
    if data.startswith(b"RaS2PwgRaster"):
        width, height, _, _, pixel_bits, _, order, code = struct.unpack_from(">8I", data, 4 + 372)
        assert ORDERS[order] == "chunked"
        kind = {3: "black", 6: "cmyk", 18: "sgray", 19: "srgb"}[code]
        stream.seek(4 + HEADER_BYTES)
    else:
        assert data.startswith(b"UNIRAST\0")
        pixel_bits, code, width, height = struct.unpack_from(">2B10x2I", data, 12)
        kind = {0: "sgray", 1: "srgb", 6: "cmyk"}[code]
        stream.seek(12 + 32)
    rows = _unpack_rows(stream, height, (width * pixel_bits + 7) // 8, max(pixel_bits // 8, 1))
    assert not stream.read()
    if pixel_bits == 1:
        return f"{kind}_1", np.unpackbits(rows, axis=1)[:, :width, None]
    return f"{kind}_8", rows.reshape(height, width, -1)
