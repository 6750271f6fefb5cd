"""Samples out of a Pillow image of any mode, with the bits that Pillow alone would drop."""

import re
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from halftone_c import _pillow
from halftone_c._arrays import Samples, with_inks
from halftone_c.reading.libtiff import load_whole
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import ReadOptions, Space, full_range, straighten_alpha

_BITS_PER_SAMPLE, _PHOTOMETRIC, _SAMPLE_FORMAT = 258, 262, 339
_GRAY_MODES = ("1", "L", "LA", "La", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_PLAIN_MODES = ("L", "RGB", "RGBA", "CMYK")  # in mode 1, any byte but 0 is white
_DEEP_COLOUR = re.compile(r"(RGB[AX]?|CMYK);16([BLN])")
_TRANSPOSES = {
    Orientation.from_exif(tag): Image.Transpose[name]
    for tag, name in enumerate(
        (
            "FLIP_LEFT_RIGHT",
            "ROTATE_180",
            "FLIP_TOP_BOTTOM",
            "TRANSPOSE",
            "ROTATE_270",
            "TRANSVERSE",
            "ROTATE_90",
        ),
        2,
    )
}


def space_of(image: Image.Image) -> Space:
    """What its samples mean."""
    return "cmyk" if image.mode == "CMYK" else "gray" if image.mode in _GRAY_MODES else "rgb"


def stored_layout(image: Any) -> str:
    """Pillow's name for the samples of a PNG or TIFF that is still to be decoded, or ""."""
    tiles = getattr(image, "tile", None)
    is_still_png = image.format == "PNG" and not getattr(image, "is_animated", False)
    if not (is_still_png or image.format == "TIFF") or not tiles or not _is_known(tiles[0]):
        return ""
    arguments = tiles[0].args
    return str(arguments if isinstance(arguments, str) else arguments[0])


def _is_known(tile: Any) -> bool:
    """Pillow does not promise its tiles' form. Without them, colour has 8 bits."""
    return all(hasattr(tile, name) for name in ("offset", "args", "_replace"))


class Pixels:
    """A decoded image, read a box at a time."""

    def __init__(self, image: Image.Image, options: ReadOptions) -> None:
        self.image, self.space, self._options = image, space_of(image), options
        self._key = image.info.get("transparency")
        self._low_bytes: Image.Image | None = None
        self._deep_gray_alpha = False

    @classmethod
    def decode(cls, image: Any, options: ReadOptions, reopen: Callable[[], Any]) -> "Pixels":
        """Pillow keeps the high byte of 16-bit colour, so a twin is decoded for the low one."""
        pixels, layout = cls(image, options), stored_layout(image)
        if deep := _DEEP_COLOUR.fullmatch(layout):
            big_endian = deep[2] == "B" or (deep[2] == "N" and sys.byteorder == "big")
            pixels._low_bytes = _decoded_as(reopen(), f"{deep[1]};16{'L' if big_endian else 'B'}")
        elif layout == "LA;16B":  # its four bytes pass for RGBA
            pixels.image, pixels.space = _decoded_as(reopen(), "RGBA"), "gray"
            pixels._deep_gray_alpha = True
        elif layout in ("L;2", "L;4") and pixels._key is not None:
            top = 2 ** int(layout[-1]) - 1
            pixels._key = (pixels._key & top) * (255 // top)
        load_whole(image)
        unexplained = image.mode == "I" and not (image.format or options.input_range)
        if unexplained and 0 < np.max(image.getextrema()) < 256:
            raise ValueError(
                "a picture of mode I with no value above 255 could be 8- or 16-bit: "
                "give input_range"
            )
        return pixels

    def samples(self, box: tuple[int, int, int, int], turn: Orientation) -> Samples:
        """(rows, width, channels) of a box, turned."""

        is_plain = self._key is None and self._low_bytes is None and not self._deep_gray_alpha
        if is_plain and not any(turn) and self.image.mode in _PLAIN_MODES:
            return full_range(_pillow.copy_out(self.image, box), 255, self._options)

        def cut(image: Image.Image) -> Image.Image:
            return image.crop(box).transpose(_TRANSPOSES[turn]) if any(turn) else image.crop(box)

        band = cut(self.image)
        if self._deep_gray_alpha:
            return full_range(_bytes_of(band).view(">u2"), 65535, self._options)
        if self._low_bytes is not None:
            values = _bytes_of(band).astype(np.uint16) << 8 | _bytes_of(cut(self._low_bytes))
            return self._with_key(full_range(values, 65535, self._options))
        if band.mode.startswith("I") or band.mode == "F":
            return self._with_key(
                _deep_gray(self.image, with_inks(np.asarray(band)), self._options)
            )
        if band.mode in ("1", "L") and self._key is not None:
            return self._with_key(_bytes_of(band.convert("L")))
        if band.mode in ("La", "RGBa"):
            return straighten_alpha(_bytes_of(band))
        return full_range(_bytes_of(_in_plain_mode(band)), 255, self._options)

    def _with_key(self, samples: NDArray[Any]) -> NDArray[Any]:
        if self._key is None:
            return samples
        opaque = (samples != self._key).any(axis=2, keepdims=True)
        return np.dstack([samples, opaque * samples.dtype.type(np.iinfo(samples.dtype).max)])


def _decoded_as(twin: Any, layout: str) -> Image.Image:
    twin.tile = [
        tile._replace(args=layout if isinstance(tile.args, str) else (layout, *tile.args[1:]))
        for tile in twin.tile
    ]
    load_whole(twin)
    decoded: Image.Image = twin
    return decoded


def _in_plain_mode(band: Image.Image) -> Image.Image:
    if band.mode == "LAB":
        return lab_to_rgb(band)
    if band.mode in ("L", "LA", "CMYK"):
        return band
    mode = "L" if band.mode == "1" else "RGBA" if band.has_transparency_data else "RGB"
    return band if band.mode == mode else band.convert(mode)


def _bytes_of(band: Image.Image) -> NDArray[np.uint8]:
    if band.mode in _PLAIN_MODES:
        return _pillow.copy_out(band, (0, 0, *band.size))
    return np.frombuffer(band.tobytes(), np.uint8).reshape(band.height, band.width, -1)


def lab_to_rgb(image: Image.Image) -> Image.Image:
    """An image of mode LAB, in sRGB."""
    from PIL import ImageCms

    profiles = ImageCms.createProfile("LAB"), ImageCms.createProfile("sRGB")
    return ImageCms.buildTransform(*profiles, "LAB", "RGB").apply(image)


def _deep_gray(image: Image.Image, values: NDArray[Any], options: ReadOptions) -> NDArray[Any]:
    """Pillow hands these over as stored, so a TIFF's tags say what they mean."""
    tags = getattr(image, "tag_v2", {})
    bits, signed = tags.get(_BITS_PER_SAMPLE, (16,))[0], tags.get(_SAMPLE_FORMAT, (1,))[0] == 2
    if image.mode == "I" and bits == 32 and not signed:
        values = values.view(np.uint32)
    samples = full_range(values, 1 if image.mode == "F" else 2 ** (bits - signed) - 1, options)
    return ~samples if tags.get(_PHOTOMETRIC) == 0 else samples
