"""Conversions from CMYK in which black ink is black.

PDFium shows inks as a press prints them, where solid black is a dark gray, and halftoning that
gray would pit it. In each function, `embedded` is the document's profile, or None for DeviceCMYK.
"""

import io
import struct
from functools import lru_cache
from typing import Any

import numpy as np
import pikepdf
from numpy.typing import NDArray
from pikepdf import Name

from halftone_c import color
from halftone_c.reading.pdf.ink_operators import FIRST_SOLID_TINT
from halftone_c.reading.pdf.library import calling, pdfium

_POINTS = 17  # along each ink, as in the table that LittleCMS resamples a CMYK profile to
_LINEAR_TO_XYZ_D50 = np.array(  # sRGB's primaries, adapted to ICC's white by Bradford's method
    [[0.43607, 0.38506, 0.14308], [0.22250, 0.71688, 0.06062], [0.01393, 0.09710, 0.71417]]
)
_D50 = (0.9642, 1.0, 0.8249)
_FIRST_SHADOW_TINT = 0.5
_FIXED_ONE = 0x10000  # in ICC's s15Fixed16Number
_HEADER_BYTES, _TAG_ENTRY_BYTES = 128, 12


@lru_cache(maxsize=4)
def with_solid_black(embedded: bytes | None) -> bytes:
    """An ICC profile with PDFium's colours for cyan, magenta and yellow, which black covers by its
    own share. So a tint of black is a neutral gray of that tone."""
    steps = np.linspace(0, 1, _POINTS)
    patches = np.stack(np.meshgrid(steps, steps, steps, [0], indexing="ij"), axis=-1)
    colours = _drawn(patches.reshape(_POINTS, -1, 4), embedded).reshape(*patches.shape[:4], 3)
    colours[0, 0, 0] = 1  # paper, whatever the profile's rounding
    xyz = color.srgb_to_linear(colours * (1 - steps[:, None])) @ _LINEAR_TO_XYZ_D50.T
    lab = color.xyz_to_lab(xyz, _LINEAR_TO_XYZ_D50.sum(axis=1))
    return _profile({b"wtpt": b"XYZ \0\0\0\0" + _fixed(_D50), b"A2B0": _lut16(lab)})


@lru_cache(maxsize=4)
def shadow_curve(embedded: bytes | None) -> bytes:
    """A table for PDFium's red, green and blue, which deepens shadows until black ink is solid.

    This is for pictures, which PDFium takes through a profile several times as slowly.
    """
    chart = np.array([[[0, 0, 0, FIRST_SOLID_TINT], [0, 0, 0, _FIRST_SHADOW_TINT]]])
    solid, shadow = _drawn(chart, embedded)[0].max(axis=1)
    curve = np.interp(np.linspace(0, 1, 256), [solid, shadow, 1], [0, shadow, 1])
    return bytes(np.rint(255 * curve).astype(np.uint8))


def _drawn(inks: NDArray[Any], embedded: bytes | None) -> NDArray[Any]:
    """The sRGB in which PDFium draws a (height, width, 4) chart. Both run from 0 to 1."""
    height, width, _ = inks.shape
    file = io.BytesIO()
    with pikepdf.new() as chart:
        space: Any = Name.DeviceCMYK
        if embedded is not None:
            space = [Name.ICCBased, chart.make_stream(embedded, N=4)]
        picture = chart.make_stream(
            np.rint(255 * inks).astype(np.uint8).tobytes(),
            Subtype=Name.Image,
            Width=width,
            Height=height,
            BitsPerComponent=8,
            ColorSpace=space,
        )
        page = chart.add_blank_page().obj
        page.MediaBox = [0, 0, width, height]
        page.Resources = pikepdf.Dictionary(XObject={"/Chart": picture})
        page.Contents = chart.make_stream(b"%d 0 0 %d 0 0 cm /Chart Do" % (width, height))
        chart.save(file)
    with calling():
        document = pdfium.PdfDocument(file.getvalue())
        bitmap = document[0].render(rev_byteorder=True, no_smoothimage=True)
        colours: NDArray[Any] = bitmap.to_numpy()[..., :3] / 255
        bitmap.close()
        document.close()
    return colours


def _lut16(lab: NDArray[Any]) -> bytes:
    """ICC's lut16Type, with an identity matrix and straight curves around the table."""
    encoded = (lab + np.array([0, 128, 128])) * [0xFF00 / 100, 256, 256]  # this type's CIELAB
    inks, channels, straight = 4, 3, struct.pack(">2H", 0, 0xFFFF)
    return b"".join(
        [
            struct.pack(">4s4x3Bx", b"mft2", inks, channels, _POINTS),
            _fixed(np.eye(3)),
            struct.pack(">2H", 2, 2),  # the points of each input and output curve
            straight * inks,
            np.rint(encoded).clip(0, 0xFFFF).astype(">u2").tobytes(),
            straight * channels,
        ]
    )


def _profile(tags: dict[bytes, bytes]) -> bytes:
    """An input profile of version 2.1, from CMYK to CIELAB."""
    table = struct.pack(">I", len(tags))
    offset = _HEADER_BYTES + len(table) + _TAG_ENTRY_BYTES * len(tags)
    for name, content in tags.items():
        table += struct.pack(">4sII", name, offset, len(content))
        offset += len(content)
    header = struct.pack(">I4x4s12s12x4s28x", offset, b"\2\x10\0\0", b"scnrCMYKLab ", b"acsp")
    return (header + _fixed(_D50)).ljust(_HEADER_BYTES, b"\0") + table + b"".join(tags.values())


def _fixed(values: Any) -> bytes:
    return bytes(np.rint(np.multiply(values, _FIXED_ONE)).astype(">i4").tobytes())
