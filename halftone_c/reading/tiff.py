"""TIFF pages: tifffile reads the tags, which say what the samples mean."""

import struct
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeAlias

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image

from halftone_c._arrays import Samples
from halftone_c.reading import libtiff, pillow, tiff_samples
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import (
    CHANNELS,
    Dpi,
    Page,
    Picture,
    ReadOptions,
    Space,
    check_size,
    full_range,
    page_of_array,
    plausible_dpi,
    straighten_alpha,
)
from halftone_c.reading.pillow_pixels import lab_to_rgb

_WHITE_IS_ZERO, _PALETTE, _YCBCR, _CIELAB, _LOG_L, _LOG_LUV = 0, 3, 6, 8, 32844, 32845
_SPACES: dict[int, Space] = {_WHITE_IS_ZERO: "gray", 1: "gray", 2: "rgb", 5: "cmyk"}
_OLD_JPEG = 6
_PREMULTIPLIED, _STRAIGHT = 1, 2
_PER_INCH = {2: 1.0, 3: 2.54}
_Convert: TypeAlias = Callable[[NDArray[Any]], Samples]


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each page, leaving out thumbnails."""
    with pillow.decoding("TIFF"):
        file.seek(0)
        tiff = tifffile.TiffFile(file, name="", is_imagej=False, is_ome=False)
        count = len(tiff.pages)
        # tifffile stops without a word at a page that is missing.
        file.seek(tiff.pages.next_page_offset or 0)
        if not count or struct.unpack(tiff.tiff.offsetformat, file.read(tiff.tiff.offsetsize))[0]:
            raise EOFError(f"page {count + 1} is missing")
    for number in range(count):
        with pillow.decoding("TIFF"):
            stored = tiff.pages[number].aspage()
            if stored.is_reduced and count > 1:
                continue
            check_size(stored.imagewidth, stored.imagelength, options.max_pixels)
            _check_whole(stored, tiff.filehandle.size)
            is_plain = stored.photometric in _SPACES and tiff_samples.is_plain(stored)
            page = (
                _own_page(file, stored, options)
                if is_plain or libtiff.library()
                else _pillows_page(file, stored, number, options)
            )
        yield page


def _check_whole(stored: tifffile.TiffPage, file_size: int) -> None:
    ends = [sum(span) for span in zip(stored.dataoffsets, stored.databytecounts, strict=False)]
    # tifffile would fill missing strips with zeros, which are solid ink.
    if not ends or max(ends) > file_size or not all(stored.databytecounts):
        raise EOFError("some of its pixels are missing")
    if stored.compression in tiff_samples.PLAIN_CODECS and len(ends) < np.prod(stored.chunked):
        raise EOFError("some of its strips are missing")


def _own_page(file: IO[bytes], stored: tifffile.TiffPage, options: ReadOptions) -> Page:
    model, orientation = stored.photometric, stored.tags.valueof("Orientation")
    height, width = stored.imagelength, stored.imagewidth
    space: Space = _SPACES.get(model, "rgb")
    convert: _Convert
    if model == _YCBCR and stored.samplesperpixel == 1:
        model, space = 1, "gray"
    if model in (_YCBCR, _LOG_L, _LOG_LUV) or stored.compression == _OLD_JPEG:
        tiff_samples.check_codec(stored)
        if model == _YCBCR and stored.bitspersample != 8:
            raise ValueError(f"YCbCr of {stored.bitspersample} bits is not read: save it as RGB")
        with libtiff.Directory(file, stored.offset) as directory:
            pixels = directory.rgb(height, width, orientation if orientation in range(1, 9) else 1)
        space, convert = "rgb", lambda band: full_range(band, 255, options)
    elif model in (*_SPACES, _PALETTE, _CIELAB):
        convert = (
            _from_palette(stored, options)
            if model == _PALETTE
            else _from_lab(stored)
            if model == _CIELAB
            else _from_channels(stored, space, options)
        )
        pixels = tiff_samples.read_samples(file, stored)
    else:
        raise ValueError(
            f"its TIFF colour model, {getattr(model, 'name', model)}, is not read: "
            "save it as gray, RGB or CMYK"
        )
    icc = None if model == _CIELAB else stored.iccprofile
    picture = Picture(width, height, space, _resolution(stored), icc)
    return page_of_array(pixels, picture, convert, Orientation.from_exif(orientation))


def _alpha_of(stored: tifffile.TiffPage, channels: int, name: str) -> tuple[list[int], bool]:
    """The place of alpha, if there is one, and whether it is premultiplied."""
    colours = stored.samplesperpixel - len(stored.extrasamples)
    if colours != channels and (colours, name) != (4, "rgb"):
        raise ValueError(f"{stored.samplesperpixel} samples a pixel do not make a {name} picture")
    extras = stored.extrasamples or (_STRAIGHT,) * (colours - channels)
    for place, kind in enumerate(extras, channels):
        if kind in (_PREMULTIPLIED, _STRAIGHT):
            return [place], kind == _PREMULTIPLIED
    return [], False


def _scaled(band: NDArray[Any], stored: tifffile.TiffPage, options: ReadOptions) -> Samples:
    kind = band.dtype.kind
    white = 1 if kind == "f" else 2 ** (stored.bitspersample - (kind == "i")) - 1
    if white in (1, 3, 15) and kind == "u":  # these are exact in a byte
        return full_range(band * np.uint8(255 // white), 255, options)
    return full_range(band, white, options)


def _from_channels(stored: tifffile.TiffPage, space: Space, options: ReadOptions) -> _Convert:
    alpha, premultiplied = _alpha_of(stored, CHANNELS[space], space)

    def convert(band: NDArray[Any]) -> Samples:
        samples = _scaled(band[..., [*range(CHANNELS[space]), *alpha]], stored, options)
        if premultiplied:
            samples = straighten_alpha(samples)
        if stored.photometric == _WHITE_IS_ZERO:
            samples[..., 0] = ~samples[..., 0]
        return samples

    return convert


def _from_palette(stored: tifffile.TiffPage, options: ReadOptions) -> _Convert:
    alpha, _ = _alpha_of(stored, 1, "palette")
    table = np.asarray(stored.colormap)
    if stored.sampleformat != 1 or table.shape != (3, 2 ** min(stored.bitspersample, 17)):
        raise OSError("its colour map does not fit its samples")
    # Writers widen 8 bits in several ways, and some old ones not at all.
    colors = (table.T >> (8 if table.max() > 255 else 0)).astype(np.uint8)

    def convert(band: NDArray[Any]) -> Samples:
        opacity = [_as_bytes(_scaled(band[..., alpha], stored, options))] if alpha else []
        return full_range(np.dstack([colors[band[..., 0]], *opacity]), 255, options)

    return convert


def _from_lab(stored: tifffile.TiffPage) -> _Convert:
    alpha, _ = _alpha_of(stored, 3, "CIELAB")
    if stored.bitspersample not in (8, 16) or stored.sampleformat == 3:
        raise ValueError("only CIELAB of 8 or 16 bits is read: save it as RGB")

    def convert(band: NDArray[Any]) -> Samples:
        values = _as_bytes(band)
        lab = Image.frombytes("LAB", band.shape[1::-1], values[..., :3].tobytes())
        return np.dstack([np.asarray(lab_to_rgb(lab)), values[..., alpha]])

    return convert


def _as_bytes(values: NDArray[Any]) -> NDArray[np.uint8]:
    return np.asarray(values >> 8 * (values.itemsize - 1)).astype(np.uint8)


def _resolution(stored: tifffile.TiffPage) -> Dpi | None:
    scale = _PER_INCH.get(stored.resolutionunit, 0)
    return plausible_dpi(*(scale * value for value in stored.resolution))


def _pillows_page(
    file: IO[bytes], stored: tifffile.TiffPage, number: int, options: ReadOptions
) -> Page:
    """Where libtiff cannot be called directly. Layouts that Pillow would misread are refused."""

    def opened() -> Any:
        image = pillow.open_as("Tiff", file)
        image.seek(number)
        return image

    try:
        is_swapped = stored.parent.byteorder == ">" and stored.sampleformat != 1
        if is_swapped or (stored.photometric == _YCBCR and stored.compression == 1):
            raise SyntaxError
        image = opened()
    except SyntaxError as error:
        raise ValueError(
            "this Pillow cannot decode the TIFF's layout: save it as 8- or 16-bit gray, RGB or "
            "CMYK, with Deflate or no compression"
        ) from error
    return pillow.from_image(image, options, opened)
