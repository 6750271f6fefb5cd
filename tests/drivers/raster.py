"""CUPS raster without compression, written and read from its specification."""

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
    struct.pack_into("<2I", header, 276, dpi, dpi)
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
