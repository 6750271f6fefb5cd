"""Samples out of a Pillow image of any mode, with the bits that Pillow alone would drop."""

import re
import sys
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from halftone_c import _pillow
from halftone_c._arrays import Samples, with_inks
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import ReadOptions, Space, full_range, straighten_alpha
from halftone_c.storage.libtiff import load_whole

if TYPE_CHECKING:
    from PIL.ImageCms import ImageCmsTransform

_BITS_PER_SAMPLE, _PHOTOMETRIC, _SAMPLE_FORMAT = 258, 262, 339  # TIFF tags
_WHITE_IS_ZERO, _UNSIGNED, _SIGNED = 0, 1, 2  # their values
_GRAY_MODES = ("1", "L", "LA", "La", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_PLAIN_MODES = ("L", "RGB", "RGBA", "CMYK")  # in mode 1, any byte but 0 is white
_DEEP_COLOUR = re.compile(r"(?P<channels>RGB[AX]?|CMYK);16(?P<order>[BLN])")  # big, little, native
_TRANSPOSES = {
    Orientation.from_exif(2): Image.Transpose.FLIP_LEFT_RIGHT,
    Orientation.from_exif(3): Image.Transpose.ROTATE_180,
    Orientation.from_exif(4): Image.Transpose.FLIP_TOP_BOTTOM,
    Orientation.from_exif(5): Image.Transpose.TRANSPOSE,
    Orientation.from_exif(6): Image.Transpose.ROTATE_270,
    Orientation.from_exif(7): Image.Transpose.TRANSVERSE,
    Orientation.from_exif(8): Image.Transpose.ROTATE_90,
}


def space_of(image: Image.Image) -> Space:
    """What its samples mean."""
    if image.mode == "CMYK":
        return "cmyk"
    return "gray" if image.mode in _GRAY_MODES else "rgb"


def stored_layout(image: Any) -> str:
    """Pillow's name for the samples of a PNG or TIFF that is still to be decoded, or ""."""
    tiles = getattr(image, "tile", None)
    is_still_png = image.format == "PNG" and not getattr(image, "is_animated", False)
    if not (is_still_png or image.format == "TIFF") or not tiles or not _has_known_form(tiles[0]):
        return ""
    arguments = tiles[0].args
    return str(arguments if isinstance(arguments, str) else arguments[0])


def _has_known_form(tile: Any) -> bool:
    """Tiles are private to Pillow. If their form changes, colour is read at 8 bits."""
    return all(hasattr(tile, name) for name in ("offset", "args", "_replace"))


class Pixels:
    """A decoded image, read a box at a time."""

    def __init__(self, image: Image.Image, options: ReadOptions) -> None:
        self.image, self.space, self._options = image, space_of(image), options
        self._transparent = image.info.get("transparency")
        self._low_bytes: Image.Image | None = None
        self._deep_gray_alpha = False

    @classmethod
    def decode(cls, image: Any, options: ReadOptions, reopen: Callable[[], Any]) -> "Pixels":
        """Pillow keeps only the high bytes of 16-bit colour. For the low ones, the file is decoded
        again as if it had the opposite byte order."""
        pixels, layout = cls(image, options), stored_layout(image)
        if deep := _DEEP_COLOUR.fullmatch(layout):
            order = sys.byteorder[0].upper() if deep["order"] == "N" else deep["order"]
            opposite = "L" if order == "B" else "B"
            pixels._low_bytes = _decoded_as(reopen(), f"{deep['channels']};16{opposite}")
        elif layout == "LA;16B":  # its four bytes pass for RGBA
            pixels.image, pixels.space = _decoded_as(reopen(), "RGBA"), "gray"
            pixels._deep_gray_alpha = True
        elif layout in ("L;2", "L;4") and pixels._transparent is not None:
            top = 2 ** int(layout[-1]) - 1  # Pillow scales the pixels to 8 bits, but not this
            pixels._transparent = (pixels._transparent & top) * (255 // top)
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
        is_plain = (
            self._transparent is None and self._low_bytes is None and not self._deep_gray_alpha
        )
        if is_plain and not any(turn) and self.image.mode in _PLAIN_MODES:
            return full_range(_pillow.copy_out(self.image, box), 255, self._options)

        def cut(image: Image.Image) -> Image.Image:
            return image.crop(box).transpose(_TRANSPOSES[turn]) if any(turn) else image.crop(box)

        band = cut(self.image)
        if self._deep_gray_alpha:
            return full_range(_bytes_of(band).view(">u2"), 65535, self._options)
        if self._low_bytes is not None:
            high, low = _bytes_of(band), _bytes_of(cut(self._low_bytes))
            values = (high.astype(np.uint16) << 8) | low
            return self._with_colour_key(full_range(values, 65535, self._options))
        if band.mode.startswith("I") or band.mode == "F":
            return self._with_colour_key(
                _deep_gray(self.image, with_inks(np.asarray(band)), self._options)
            )
        if band.mode in ("1", "L") and self._transparent is not None:
            return self._with_colour_key(_bytes_of(band.convert("L")))
        if band.mode in ("La", "RGBa"):
            return straighten_alpha(_bytes_of(band))
        return full_range(_bytes_of(_in_plain_mode(band)), 255, self._options)

    def _with_colour_key(self, samples: NDArray[Any]) -> NDArray[Any]:
        if self._transparent is None:
            return samples
        opaque = (samples != self._transparent).any(axis=2, keepdims=True)
        alpha = opaque * samples.dtype.type(np.iinfo(samples.dtype).max)
        return np.dstack([samples, alpha])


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
    if band.mode == "1":
        return band.convert("L")
    mode = "RGBA" if band.has_transparency_data else "RGB"
    return band if band.mode == mode else band.convert(mode)


def _bytes_of(band: Image.Image) -> NDArray[np.uint8]:
    if band.mode in _PLAIN_MODES:
        return _pillow.copy_out(band, (0, 0, *band.size))
    return np.frombuffer(band.tobytes(), np.uint8).reshape(band.height, band.width, -1)


def lab_to_rgb(image: Image.Image) -> Image.Image:
    """An image of mode LAB, in sRGB."""
    return _lab_transform().apply(image)


@cache
def _lab_transform() -> "ImageCmsTransform":
    from PIL import ImageCms

    profiles = ImageCms.createProfile("LAB"), ImageCms.createProfile("sRGB")
    return ImageCms.buildTransform(*profiles, "LAB", "RGB")


def _deep_gray(image: Image.Image, values: NDArray[Any], options: ReadOptions) -> NDArray[Any]:
    """Pillow hands these over as stored, so a TIFF's tags say what they mean."""
    tags = getattr(image, "tag_v2", {})
    bits = tags.get(_BITS_PER_SAMPLE, (16,))[0]
    is_signed = tags.get(_SAMPLE_FORMAT, (_UNSIGNED,))[0] == _SIGNED
    if image.mode == "I" and bits == 32 and not is_signed:
        values = values.view(np.uint32)
    value_bits = bits - 1 if is_signed else bits
    samples = full_range(values, 1 if image.mode == "F" else 2**value_bits - 1, options)
    return ~samples if tags.get(_PHOTOMETRIC) == _WHITE_IS_ZERO else samples
