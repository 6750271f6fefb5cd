"""TIFF pages. tifffile knows every layout, and Pillow's libtiff every codec; each does its part."""

import struct
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image

from halftone_c.reading import pillow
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

_COMPRESSION, _PHOTOMETRIC = 259, 262
_WHITE_IS_ZERO, _YCBCR = 0, 6
_SPACES: dict[int, Space] = {_WHITE_IS_ZERO: "gray", 1: "gray", 2: "rgb", 5: "cmyk"}
_PLAIN_CODECS = (1, 8, 32773, 32946)  # none, Deflate, PackBits, Deflate's old number
_PREMULTIPLIED, _STRAIGHT = 1, 2
_PER_INCH = {2: 1.0, 3: 2.54}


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
            page = _plain_page(stored, options) or _coded_page(file, number, options)
        yield page


def _check_whole(stored: tifffile.TiffPage, file_size: int) -> None:
    ends = [sum(span) for span in zip(stored.dataoffsets, stored.databytecounts, strict=False)]
    # tifffile would fill missing strips with zeros, which are solid ink.
    if not ends or max(ends) > file_size or not all(stored.databytecounts):
        raise EOFError("some of its pixels are missing")
    if stored.compression in _PLAIN_CODECS and len(ends) < np.prod(stored.chunked):
        raise EOFError("some of its strips are missing")


def _plain_page(stored: tifffile.TiffPage, options: ReadOptions) -> Page | None:
    """The page, unless its codec or colour model is one for libtiff."""
    space = _SPACES.get(stored.photometric)
    if (
        space is None
        or stored.compression not in _PLAIN_CODECS
        or stored.predictor > 2
        or stored.bitspersample not in (8, 16, 32, 64)
    ):
        return None
    channels = CHANNELS[space]
    if stored.samplesperpixel - len(stored.extrasamples) not in (
        channels,
        4 if space == "rgb" else 0,
    ):
        raise ValueError(f"{stored.samplesperpixel} samples a pixel do not make a {space} picture")
    try:
        planes = stored.asarray(squeeze=False, maxworkers=1)
    except zlib.error as error:
        raise OSError(error) from error
    if planes.shape[1] != 1 or planes.dtype.kind not in "uif":
        raise ValueError("volumes and complex samples are not pictures")
    pixels = planes[0, 0] if len(planes) == 1 else planes[:, 0, :, :, 0].transpose(1, 2, 0)
    extras = stored.extrasamples or (_STRAIGHT,) * (pixels.shape[2] - channels)
    alpha = [n for n, kind in enumerate(extras) if kind in (_PREMULTIPLIED, _STRAIGHT)][:1]
    white = 1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max

    def normalised(band: NDArray[Any]) -> NDArray[Any]:
        samples = full_range(
            band[..., [*range(channels), *(channels + n for n in alpha)]], white, options
        )
        if alpha and extras[alpha[0]] == _PREMULTIPLIED:
            samples = straighten_alpha(samples)
        if stored.photometric == _WHITE_IS_ZERO:
            samples[..., 0] = ~samples[..., 0]
        return samples

    height, width = pixels.shape[:2]
    picture = Picture(width, height, space, _resolution(stored), stored.iccprofile)
    upright = Orientation.from_exif(stored.tags.valueof("Orientation"))
    return page_of_array(pixels, picture, normalised, upright)


def _resolution(stored: tifffile.TiffPage) -> Dpi | None:
    scale = _PER_INCH.get(stored.resolutionunit, 0)
    return plausible_dpi(*(scale * value for value in stored.resolution))


def _coded_page(file: IO[bytes], number: int, options: ReadOptions) -> Page:
    return pillow.from_image(_open_coded(file, number), options, lambda: _open_coded(file, number))


def _open_coded(file: IO[bytes], number: int) -> Any:
    try:
        image: Any = pillow.open_as("Tiff", file)
        image.seek(number)
    except SyntaxError as error:
        raise ValueError(
            f"this TIFF's layout cannot be read ({error}): undo its compression with "
            "tiffcp -c none, or save it as 8- or 16-bit gray, RGB or CMYK"
        ) from error
    width, height = image._tile_size
    rawmode = image.tile[0].args[0]
    if (
        not image.use_load_libtiff
        and image.tag_v2.get(_PHOTOMETRIC) == _YCBCR
        and image.mode != "L"
    ):
        # Pillow's own decoder knows nothing of YCbCr's subsampling or range. Any codec's number
        # sends it to libtiff, which reads the true one from the file.
        image.tag_v2[_COMPRESSION] = _PLAIN_CODECS[1]
        image._setup()
    elif image.use_load_libtiff and rawmode in ("F;32BF", "I;16BS", "I;32BS"):
        # libtiff has put the samples in the machine's byte order already.
        tile = image.tile[0]
        image.tile = [tile._replace(args=(rawmode.replace("B", "N"), *tile.args[1:]))]
    image.im = Image.new(image.mode, (width, height), None).im  # or loading checks Pillow's limit
    return image
