"""TIFF pages: tifffile reads the tags, which say what the samples mean."""

import struct
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from typing import IO, Any, TypeAlias

import numpy as np
import tifffile
from numpy.typing import NDArray
from tifffile import COMPRESSION, PHOTOMETRIC, RESUNIT, SAMPLEFORMAT

from halftone_c._arrays import Samples
from halftone_c._workers import Workers
from halftone_c.reading import tiff_codecs, tiff_samples
from halftone_c.reading.damage import decoding
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import (
    CHANNELS,
    Dpi,
    Needs,
    Page,
    Picture,
    ReadOptions,
    Space,
    check_size,
    full_range,
    page_of_stream,
    plausible_dpi,
    profile_fits,
    straighten_alpha,
)
from halftone_c.reading.tiff_channels import Channels, channels_of
from halftone_c.storage import libtiff
from halftone_c.storage.shared_file import SharedFile

_SPACES: dict[int, Space] = {
    PHOTOMETRIC.MINISWHITE: "gray",
    PHOTOMETRIC.MINISBLACK: "gray",
    PHOTOMETRIC.RGB: "rgb",
    PHOTOMETRIC.SEPARATED: "cmyk",
}
_CONVERTED_BY_LIBTIFF = (PHOTOMETRIC.YCBCR, PHOTOMETRIC.LOGL, PHOTOMETRIC.LOGLUV)
_UNITS_PER_INCH: dict[int, float] = {RESUNIT.INCH: 1.0, RESUNIT.CENTIMETER: 2.54}
_Convert: TypeAlias = Callable[[NDArray[Any]], Samples]


def read_pages(file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each page, leaving out thumbnails."""
    shared = SharedFile(file)
    with decoding("TIFF"):
        file.seek(0)
        # Given no name, it would ask the file for one, which may be a descriptor's number.
        tiff = tifffile.TiffFile(file, name="picture", is_imagej=False, is_ome=False)
        count = len(tiff.pages)
        if not count or _links_to_more(tiff, file):
            raise EOFError(f"page {count + 1} is missing")
        numbers = [n for n in range(count) if count == 1 or not tiff.pages[n].aspage().is_reduced]
    for number in numbers:
        with decoding("TIFF"), shared.lock:
            stored = tiff.pages[number].aspage()
            check_size(stored.imagewidth, stored.imagelength, options.max_pixels)
            _check_whole(stored, tiff.filehandle.size)
            is_plain = stored.photometric in _SPACES and tiff_codecs.is_plain(stored)
            if is_plain or libtiff.library():
                page = _own_page(shared, stored, options)
                page = page._replace(most_ahead=0 if number == numbers[-1] else len(numbers))
            else:
                page = _pillows_page(file, stored, number, options)
        yield page


def _links_to_more(tiff: tifffile.TiffFile, file: IO[bytes]) -> bool:
    """Whether the last page that tifffile found names a next. It stops at a missing one quietly."""
    file.seek(tiff.pages.next_page_offset or 0)
    [offset] = struct.unpack(tiff.tiff.offsetformat, file.read(tiff.tiff.offsetsize))
    return bool(offset)


def _check_whole(stored: tifffile.TiffPage, file_size: int) -> None:
    ends = [sum(span) for span in zip(stored.dataoffsets, stored.databytecounts, strict=False)]
    # tifffile would fill missing strips with zeros, which are solid ink.
    if not ends or max(ends) > file_size or not all(stored.databytecounts):
        raise EOFError("some of its pixels are missing")
    if stored.compression in tiff_codecs.PLAIN_CODECS and len(ends) < np.prod(stored.chunked):
        raise EOFError("some of its strips are missing")


def _own_page(shared: SharedFile, stored: tifffile.TiffPage, options: ReadOptions) -> Page:
    model: int = stored.photometric
    if model == PHOTOMETRIC.YCBCR and stored.samplesperpixel == 1:
        model = PHOTOMETRIC.MINISBLACK
    icc = None if model == PHOTOMETRIC.CIELAB else stored.iccprofile
    picture = Picture(stored.imagewidth, stored.imagelength, "rgb", _resolution(stored), icc)
    as_rgb = model in _CONVERTED_BY_LIBTIFF or stored.compression == COMPRESSION.OJPEG
    remarks: list[str] = []
    if as_rgb:
        if model == PHOTOMETRIC.YCBCR and stored.bitspersample != 8:
            raise ValueError(f"YCbCr of {stored.bitspersample} bits is not read: save it as RGB")
        with_spots = without_spots = _from_rgba(options)
    else:
        channels = _channels(stored, model)
        spots, remarks = tuple(each.spot for each in channels.spots), channels.remarks
        picture = picture._replace(space=_SPACES.get(model, "rgb"), spots=spots)
        if spots and icc and not profile_fits(icc, "cmyk"):  # it is for all the inks together
            picture = picture._replace(icc=None)
        with_spots = _converter(stored, model, channels, options)
        without_spots = _converter(stored, model, channels._replace(spots=[]), options)
    codec = tiff_codecs.codec_for(shared, stored, as_rgb)

    def decode(needs: Needs) -> Generator[Samples]:
        convert = with_spots if needs.spots else without_spots
        with decoding("TIFF"), closing(tiff_samples.bands(codec, needs)) as bands:
            yield from _converted(bands, convert, needs.workers)

    upright = Orientation.from_exif(stored.tags.valueof("Orientation"))
    return page_of_stream(picture, decode, upright)._replace(remarks=remarks)


def _converted(
    bands: Iterator[NDArray[Any]], convert: _Convert, workers: Workers
) -> Generator[Samples]:
    """The workers are spared bands that need no change, as the first one shows."""
    first = next(bands)
    samples = convert(first)
    rest = bands if samples is first else workers.map(convert, bands)
    yield samples
    del first, samples  # they may be part of a whole row of tiles
    yield from rest


def _from_rgba(options: ReadOptions) -> _Convert:
    return lambda band: full_range(band[..., :3], 255, options)


def _channels(stored: tifffile.TiffPage, model: int) -> Channels:
    if model in _SPACES:
        return channels_of(stored, CHANNELS[_SPACES[model]], _SPACES[model])
    if model == PHOTOMETRIC.PALETTE:
        return channels_of(stored, 1, "palette")
    if model == PHOTOMETRIC.CIELAB:
        return channels_of(stored, 3, "CIELAB")
    raise ValueError(
        f"its TIFF colour model, {getattr(model, 'name', model)}, is not read: "
        "save it as gray, RGB or CMYK"
    )


def _converter(
    stored: tifffile.TiffPage, model: int, channels: Channels, options: ReadOptions
) -> _Convert:
    """The function from a band as it is stored to samples."""
    if model == PHOTOMETRIC.PALETTE:
        return _from_palette(stored, channels.alpha, options)
    if model == PHOTOMETRIC.CIELAB:
        return _from_lab(stored, channels.alpha)
    return _from_channels(stored, channels, options)


def _scaled(band: NDArray[Any], stored: tifffile.TiffPage, options: ReadOptions) -> Samples:
    kind = band.dtype.kind
    value_bits = stored.bitspersample - 1 if kind == "i" else stored.bitspersample
    white = 1 if kind == "f" else 2**value_bits - 1
    if kind == "u" and value_bits in (1, 2, 4):  # these scale to 8 bits exactly
        return full_range(band * np.uint8(255 // white), 255, options)
    return full_range(band, white, options)


def _from_channels(stored: tifffile.TiffPage, channels: Channels, options: ReadOptions) -> _Convert:
    wanted = [*channels.colours, *(each.place for each in channels.spots), *channels.alpha]
    places = [place or 0 for place in wanted]
    is_as_stored = wanted == list(range(stored.samplesperpixel))
    absent = [index for index, place in enumerate(wanted) if place is None]
    inverted = [wanted.index(each.place) for each in channels.spots if each.is_inverted]
    if stored.photometric == PHOTOMETRIC.MINISWHITE:
        inverted.append(0)
    # Alpha multiplies the colours, and not the extra samples.
    colour_count = stored.samplesperpixel - len(stored.extrasamples)
    multiplied = [index for index, place in enumerate(places) if place < colour_count]

    def convert(band: NDArray[Any]) -> Samples:
        is_changed = not is_as_stored or inverted or channels.is_premultiplied
        samples = _scaled(band.take(places, axis=2) if is_changed else band, stored, options)
        if channels.is_premultiplied:
            samples[..., multiplied] = straighten_alpha(samples)[..., multiplied]
        for index in inverted:
            np.invert(samples[..., index], out=samples[..., index])
        for index in absent:
            samples[..., index] = 0
        return samples

    return convert


def _from_palette(stored: tifffile.TiffPage, alpha: list[int], options: ReadOptions) -> _Convert:
    table = np.asarray(stored.colormap)
    is_index = stored.sampleformat == SAMPLEFORMAT.UINT and stored.bitspersample <= 16
    if not is_index or table.shape != (3, 2**stored.bitspersample):
        raise OSError("its colour map does not fit its samples")
    # Writers widen 8 bits in several ways, and some old ones not at all.
    colors = (table.T >> (8 if table.max() > 255 else 0)).astype(np.uint8)

    def convert(band: NDArray[Any]) -> Samples:
        opacity = [_as_bytes(_scaled(band[..., alpha], stored, options))] if alpha else []
        return full_range(np.dstack([colors[band[..., 0]], *opacity]), 255, options)

    return convert


def _from_lab(stored: tifffile.TiffPage, alpha: list[int]) -> _Convert:
    from PIL import Image

    from halftone_c.reading.pillow_pixels import lab_to_rgb

    if stored.bitspersample not in (8, 16) or stored.sampleformat == SAMPLEFORMAT.IEEEFP:
        raise ValueError("only CIELAB of 8 or 16 bits is read: save it as RGB")

    def convert(band: NDArray[Any]) -> Samples:
        values = _as_bytes(band)
        height, width, _ = band.shape
        lab = Image.frombytes("LAB", (width, height), values[..., :3].tobytes())
        return np.dstack([np.asarray(lab_to_rgb(lab)), values[..., alpha]])

    return convert


def _as_bytes(values: NDArray[Any]) -> NDArray[np.uint8]:
    low_bits = 8 * (values.itemsize - 1)
    return np.asarray(values >> low_bits).astype(np.uint8)


def _resolution(stored: tifffile.TiffPage) -> Dpi | None:
    scale = _UNITS_PER_INCH.get(stored.resolutionunit, 0)
    return plausible_dpi(*(scale * value for value in stored.resolution))


def _pillows_page(
    file: IO[bytes], stored: tifffile.TiffPage, number: int, options: ReadOptions
) -> Page:
    """Where libtiff cannot be called directly. Layouts that Pillow would misread are refused."""
    from halftone_c.reading import pillow

    def opened() -> Any:
        image = pillow.open_as("Tiff", file)
        image.seek(number)
        return image

    is_big_endian = stored.parent.byteorder == ">"
    gets_wrong_byte_order = is_big_endian and stored.sampleformat != SAMPLEFORMAT.UINT
    is_raw_ycbcr = (
        stored.photometric == PHOTOMETRIC.YCBCR and stored.compression == COMPRESSION.NONE
    )
    image = None
    if not (gets_wrong_byte_order or is_raw_ycbcr):
        with suppress(SyntaxError):  # Pillow's error for a layout that it does not know
            image = opened()
    if image is None:
        raise ValueError(
            "this Pillow cannot decode the TIFF's layout: save it as 8- or 16-bit gray, RGB or "
            "CMYK, with Deflate or no compression"
        )
    return pillow.from_image(image, options, opened)
