"""Pages from Pillow: its images, and the formats that it decodes."""

import importlib
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFile

from halftone_c._arrays import with_inks
from halftone_c.reading.libtiff_errors import load_whole
from halftone_c.reading.page import (
    Page,
    ReadOptions,
    Space,
    band_rows,
    check_size,
    full_range,
    in_bands,
    plausible_dpi,
    straighten_alpha,
    upright,
)

_ORIENTATION, _BITS_PER_SAMPLE, _PHOTOMETRIC, _SAMPLE_FORMAT = 274, 258, 262, 339
_X_RESOLUTION = 282
_GRAY_MODES = ("1", "L", "LA", "La", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_DAMAGE = (OSError, SyntaxError, EOFError, IndexError, KeyError, TypeError, struct.error)


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Decoders fail in many ways on a damaged file; this gives them all one form."""
    try:
        yield
    except Image.DecompressionBombError as error:
        raise ValueError(f"the {kind} file is too large for its decoder ({error})") from error
    except (*_DAMAGE, ArithmeticError, RuntimeError) as error:
        raise ValueError(f"the {kind} file is damaged, truncated or unusual ({error})") from error


def open_as(kind: str, file: IO[bytes]) -> ImageFile.ImageFile:
    """Opens through the format's own class: Image.open would apply Pillow's global size limit."""
    file.seek(0)
    plugin = importlib.import_module(f"PIL.{kind}ImagePlugin")
    image: ImageFile.ImageFile = getattr(plugin, f"{kind}ImageFile")(file)
    return image


def read_pages(kind: str, file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each frame of a file in the format that Pillow calls `kind`."""
    with decoding(kind.upper()):
        image = open_as(kind, file)
        check_size(*image.size, options.max_pixels)
        frames = getattr(image, "n_frames", 1)
    for frame in range(frames):
        with decoding(kind.upper()):
            image.seek(frame)
            page = from_image(image, options)
        yield page


def from_image(image: Image.Image, options: ReadOptions) -> Page:
    """An image's current frame."""
    check_size(*image.size, options.max_pixels)
    pixels = _exact_png(image)
    before_loading = image.getexif().get(_ORIENTATION) if image.format == "TIFF" else None
    load_whole(image)
    orientation = image.getexif().get(_ORIENTATION)
    dpi = plausible_dpi(*image.info["dpi"]) if len(image.info.get("dpi", ())) == 2 else None
    stated = image.info.get("jfif_unit") in (1, 2) or _X_RESOLUTION in image.getexif()
    if image.format in ("JPEG", "MPO") and not stated:
        dpi = None  # Pillow makes up 72
    if (
        image.mode == "I"
        and not (image.format or options.input_range)
        and 0 < np.max(image.getextrema()) < 256
    ):
        raise ValueError(
            "a picture of mode I with no value above 255 could be 8- or 16-bit: give input_range"
        )
    if dpi and before_loading in (5, 6, 7, 8) and orientation is None:
        dpi = dpi[1], dpi[0]  # Pillow turned the pixels as it loaded them, but not this

    space: Space = (
        "cmyk" if image.mode == "CMYK" else "gray" if image.mode in _GRAY_MODES else "rgb"
    )
    width, height = image.size
    bands = (_samples(image, rows, options) for rows in band_rows(width, height))
    if pixels is not None:
        space = "gray" if pixels.shape[2] == 2 else "rgb"
    elif orientation in range(2, 9):
        pixels = np.concatenate(list(bands))
    if pixels is not None:
        pixels, dpi = upright(pixels, dpi, orientation)
        height, width = pixels.shape[:2]
        return Page(width, height, space, in_bands(pixels), dpi, image.info.get("icc_profile"))
    icc = None if image.mode == "LAB" else image.info.get("icc_profile")
    return Page(width, height, space, bands, dpi, icc)


def _exact_png(image: Image.Image) -> NDArray[Any] | None:
    """Pixels and alpha of the PNG layouts in which Pillow would lose bits or transparency."""
    tiles = getattr(image, "tile", None)
    if image.format != "PNG" or not tiles or getattr(image, "n_frames", 1) > 1:
        return None
    layout, key = tiles[0][3], image.info.get("transparency")

    def decoded(rawmode: str) -> NDArray[Any]:
        twin = open_as("Png", image.fp)  # type: ignore[attr-defined]
        twin.tile = [twin.tile[0]._replace(args=rawmode)]
        return with_inks(np.asarray(twin))

    if layout == "LA;16B":
        return decoded("RGBA").view(">u2").astype(np.uint16)
    if layout == "RGB;16B" and key is not None:
        return _with_key(decoded(layout).astype(np.uint16) << 8 | decoded("RGB;16L"), key)
    if layout in ("L;2", "L;4") and key is not None:
        top = 2 ** int(layout[-1]) - 1
        return _with_key(decoded(layout), (key & top) * (255 // top))
    return None


def _with_key(pixels: NDArray[Any], key: Any) -> NDArray[Any]:
    opaque = (pixels != key).any(axis=2, keepdims=True)
    return np.dstack([pixels, opaque * pixels.dtype.type(np.iinfo(pixels.dtype).max)])


def _samples(image: Image.Image, rows: slice, options: ReadOptions) -> NDArray[Any]:
    band = image.crop((0, rows.start, image.width, rows.stop))
    mode, key = image.mode, image.info.get("transparency")
    if mode.startswith("I") or mode == "F":
        samples = _deep_gray(image, with_inks(np.asarray(band)), options)
        return samples if key is None else _with_key(samples, key)
    if mode in ("1", "L") and key is not None:
        return _with_key(with_inks(np.asarray(band.convert("L"))), key)
    if mode in ("La", "RGBa"):
        return straighten_alpha(
            np.frombuffer(band.tobytes(), np.uint8).reshape(-1, band.width, len(mode))
        )
    if mode == "LAB":
        band = lab_to_rgb(band)
    elif mode not in ("L", "LA", "CMYK"):
        band = band.convert("L" if mode == "1" else "RGBA" if band.has_transparency_data else "RGB")
    return full_range(with_inks(np.asarray(band)), 255, options)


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
