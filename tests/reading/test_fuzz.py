"""Damaged files must give a result or a ValueError, and nothing else.

HALFTONE_FUZZ_ROUNDS makes the run longer.
"""

import io
import os

import numpy as np
import pytest
import tifffile
from PIL import Image

import halftone_c as ht
from halftone_c.reading.palettes import parse_colors
from tests.places import SAMPLES
from tests.reading import pdfs
from tests.reading.files import RGB, WIDE_GAMUT, png

ROUNDS = int(os.environ.get("HALFTONE_FUZZ_ROUNDS", 400))
TOKENS = [
    b"0",
    b"-1",
    b"9" * 30,
    b"1e999",
    b"nan",
    b"#",
    b"\n",
    b" ",
    b'"',
    b",",
    b";",
    b"\0",
    b"\xff" * 4,
    b"[",
    b"{}",
    b"null",
]
GRAY = np.arange(48, dtype=np.uint8).reshape(6, 8) * 5
FORM = pdfs.document(
    "0 0 0 1 k 1 1 9 .1 re 1 3 m 9 4 l 9 4.1 l f* /S cs 1 scn q 2 2 3 3 re W n /X Do Q",
    "/ColorSpace<</S[/Separation/Black/DeviceGray 9 0 R]>>/XObject<</X 5 0 R>>",
    "/UserUnit 0.2/Annots[<</Subtype/Widget/FT/Btn/T(a)/V/On/F 4"
    "/Rect[1 1 9 9]/MK<</BG[0 0 0 1]>>>>]",
    more=[pdfs.form("0 0 9 9 re f")],
)


def pictures(path):
    return list(ht.halftone_pages(path, max_pixels=10**5))


def saved(kind, mode="L", **options):
    file = io.BytesIO()
    Image.fromarray(GRAY).convert("RGB").convert(mode).save(file, kind, **options)
    return file.getvalue()


def planar_tiff():
    file = io.BytesIO()
    tifffile.imwrite(
        file, np.array([GRAY] * 4), photometric="rgb", planarconfig="separate", compression="zlib"
    )
    return file.getvalue()


TARGETS = {
    "plain pnm": (pictures, b"P1 2 2 0 1\n10 P2 # c\n2 1 9 3 4\nP3 1 1 300 1 2 3\n"),
    "binary pnm": (pictures, b"P4 9 1 abP5 2 1 999 \0a\1bP6 1 1 255 abc"),
    "pam": (
        pictures,
        b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nabcd",
    ),
    "tiff": (pictures, saved("TIFF", dpi=(300, 300))),
    "planar tiff": (pictures, planar_tiff()),
    "group 4": (pictures, saved("TIFF", "1", compression="group4")),
    "png": (pictures, saved("PNG", "P", transparency=3, dpi=(72, 72))),
    "gif": (pictures, saved("GIF")),
    "bmp": (pictures, saved("BMP", "RGB")),
    "bmp with alpha": (pictures, saved("BMP", "RGBA")),
    "lzw": (pictures, saved("TIFF", "P", compression="tiff_lzw")),
    "ycbcr": (pictures, saved("TIFF", "YCbCr", compression="jpeg")),
    "lab": (pictures, saved("TIFF", "LAB", compression="packbits")),
    "png with gamma": (pictures, png(RGB[:4, :4], 8, 2, gAMA=b"\0\1\0\0", cHRM=WIDE_GAMUT)),
    "tga": (pictures, saved("TGA", "RGB", compression="tga_rle")),
    "jpeg 2000": (pictures, saved("JPEG2000")),
    "qoi": (pictures, b"qoif\0\0\0\2\0\0\0\1\3\0\xfeabc\xc0\0\0\0\0\0\0\0\1"),
    "ico": (pictures, saved("ICO", "RGB", sizes=[(4, 4)])),
    "heic": (pictures, (SAMPLES / "turned.heic").read_bytes()),
    "pdf": (pictures, saved("PDF", "P")),
    "pdf with inks and a field": (pictures, FORM),
    "jpeg": (pictures, saved("JPEG")),
    "mask": (ht.Mask.load, (SAMPLES / "mask-v1.npz").read_bytes()),
    "mask png": (ht.Mask.load, (SAMPLES / "mask-v1.png").read_bytes()),
    "patterns": (ht.PatternDatabase.load, (SAMPLES / "patterns-v1.npz").read_bytes()),
    "overlap": (ht.printer.load, (SAMPLES / "overlap-v1.json").read_bytes()),
    "curve": (ht.printer.load, (SAMPLES / "curve-v1.json").read_bytes()),
    "palette": (parse_colors, b"GIMP Palette\n0 0 0 ink\n#ffffff\nred\n"),
    "csv": (ht.printer.read_measurements, b"title\nink;coverage;L*\nk;0;95,1\nk;50;60\nk;100;20\n"),
    "cgats from rgb": (
        ht.printer.read_measurements,
        b"BEGIN_DATA_FORMAT\nRGB_R RGB_G RGB_B LAB_L LAB_A LAB_B\nEND_DATA_FORMAT\n"
        b"BEGIN_DATA\n255 255 255 95 0 1\n99 99 99 50 0 0\n0 0 0 9 1 0\nEND_DATA\n",
    ),
    "cgats": (
        ht.printer.read_measurements,
        b"BEGIN_DATA_FORMAT\nGRAY_K D_VIS\nEND_DATA_FORMAT\n"
        b"BEGIN_DATA\n0 0\n50 .5\n100 1.4\nEND_DATA\n",
    ),
}


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.integers(1, 4)):
        at, kind = rng.integers(len(data) + 1), rng.integers(8)
        if kind < 4:
            data[at : at + 1] = [rng.integers(256 if kind < 2 else 12)]
        elif kind < 7:
            data[at : at + rng.integers(4)] = TOKENS[rng.integers(len(TOKENS))]
        else:
            del data[at:]
    return data


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:::PIL")
@pytest.mark.parametrize("name", TARGETS)
def test_damage_is_refused_cleanly(tmp_path, rng, name):
    parse, sample = TARGETS[name]
    path = tmp_path / "file"
    path.write_bytes(sample)
    parse(path)
    accepted = 0
    rounds = ROUNDS // 8 if sample is FORM else ROUNDS  # each takes far longer
    for _ in range(rounds):
        path.write_bytes(mutate(sample, rng))
        try:
            parse(path)
            accepted += 1
        except ValueError as error:
            assert str(error).startswith(f"{path}: ")
    assert accepted < rounds
