"""The command's files, read by Pillow or by hand, against what Python gave."""

import re

import numpy as np
import pytest
from PIL import Image

ROWS = ("raw", "h", "xbm")


def random_flags(format_name, random):
    """Those of the format, and the same as keywords of `check`."""
    flags, keywords = [], {}
    if format_name in ("raw", "h") and random.random() < 0.4:
        flags.append("--bit-order=lsb")
        keywords["lsb_first"] = True
    if format_name in ROWS and random.random() < 0.4:
        flags.append("--polarity=ink-is-0")
        keywords["inverted"] = True
    if format_name in ("png", "tif", "tiff", "bmp") and random.random() < 0.3:
        flags.append("--depth=8")
    if format_name == "tiff":
        flags.append("--compression=" + random.choice(["deflate", "lzw", "packbits", "none"]))
    return flags, keywords


def unpacked(rows, levels, width, lsb_first=False):
    """(height, width, planes) from (height, planes, bytes)."""
    bits = next(each for each in (1, 2, 4, 8) if levels <= 2**each)
    shifts = np.arange(0, 8, bits)[:: 1 if lsb_first else -1]
    values = (rows[..., None] >> shifts) & (2**bits - 1)
    assert rows.shape[2] == -(-width * bits // 8)
    return values.reshape(*rows.shape[:2], -1)[..., :width].transpose(0, 2, 1)


def check(path, image, dots, levels, lsb_first=False, inverted=False):
    data, format_name = path.read_bytes(), path.suffix[1:]
    height, width, planes = dots.shape
    if format_name in ROWS:
        rows = np.frombuffer(data if format_name == "raw" else _array_in(data), np.uint8)
        rows = (~rows if inverted else rows).reshape(height, planes, -1)
        read = unpacked(rows, levels, width, lsb_first or format_name == "xbm")
        np.testing.assert_array_equal(read, dots)
        return
    with _pam(data) if data.startswith(b"P7") else Image.open(path) as read:
        mode = "CMYK" if read.mode == "CMYK" else "RGB"
        np.testing.assert_allclose(read.convert(mode), image.convert(mode), atol=levels > 2)
        if format_name in ("png", "tif", "tiff", "bmp") and "dpi" in image.info:
            assert tuple(map(float, read.info["dpi"])) == pytest.approx(image.info["dpi"], abs=0.02)


def _array_in(source):
    body = re.search(rb"_bits\[\w*\] = \{(.*?)\}", source, re.DOTALL)[1]
    return bytes(int(word, 0) for word in re.findall(rb"\w+", body))


def _pam(data):
    header, samples = data.split(b"ENDHDR\n", 1)
    width, height, depth, top = map(int, re.findall(rb" (\d+)\n", header))
    values = np.rint(np.frombuffer(samples, np.uint8) * (255 / top)).astype(np.uint8)
    return Image.frombytes({1: "L", 3: "RGB", 4: "CMYK"}[depth], (width, height), values.tobytes())
