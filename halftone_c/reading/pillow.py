"""Pages from Pillow: its images, and the formats that it decodes."""

import importlib
from collections.abc import Callable, Generator, Iterator
from typing import IO, Any

from PIL import Image, ImageFile, UnidentifiedImageError

from halftone_c._arrays import Samples, band_rows
from halftone_c.reading import jpeg
from halftone_c.reading.damage import decoding
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import (
    Dpi,
    Encoding,
    Needs,
    Page,
    Picture,
    ReadOptions,
    Rows,
    Space,
    check_size,
    plausible_dpi,
)
from halftone_c.reading.pillow_arrival import Arrival, can_decode_later
from halftone_c.reading.pillow_pixels import Pixels, space_of

_ORIENTATION, _X_RESOLUTION = 274, 282  # EXIF tags
_JFIF_INCHES_OR_CENTIMETRES = (1, 2)
# EPS runs a program, and IPTC may hold EPS. Pillow only names the rest.
_NEVER_OPENED = {"EPS", "IPTC", "WMF", "BUFR", "GRIB", "HDF5", "MPEG"}
_LEAST_SRGB_GAMMA, _MOST_SRGB_GAMMA = 0.44, 0.465


def open_as(kind: str, file: IO[bytes]) -> ImageFile.ImageFile:
    """Opens through the format's own class: Image.open would apply Pillow's global size limit."""
    file.seek(0)
    plugin = importlib.import_module(f"PIL.{kind}ImagePlugin")
    image: ImageFile.ImageFile = getattr(plugin, f"{kind}ImageFile")(file)
    return image


def identify(file: IO[bytes]) -> ImageFile.ImageFile | None:
    """Opens any other format that the installed Pillow decodes by itself."""
    Image.init()
    file.seek(0)
    with decoding("picture"):
        try:
            return Image.open(
                file, formats=[name for name in Image.ID if name not in _NEVER_OPENED]
            )
        except UnidentifiedImageError:
            return None
        except MemoryError:
            raise OSError("its header claims more than the file holds") from None


def read_pages(kind: str, file: IO[bytes], options: ReadOptions) -> Iterator[Page]:
    """Each frame of a file in the format that Pillow calls `kind`."""
    with decoding(kind.upper()):
        image = open_as(kind, file)
    yield from frames_of(image, options)


def frames_of(image: ImageFile.ImageFile, options: ReadOptions) -> Iterator[Page]:
    """Each frame of an image that is ours to decode."""
    kind = str(image.format)
    with decoding(kind):
        check_size(*image.size, options.max_pixels)
        frames = getattr(image, "n_frames", 1) if has_pages(image) else 1
    for frame in range(frames):
        with decoding(kind):
            if frames > 1:
                image.seek(frame)
            make_page = _undecoded_page if can_decode_later(image) else from_image
            page = make_page(image, options)
        yield page


def has_pages(image: Image.Image) -> bool:
    """Whether its frames are pictures of their own, rather than previews or layers."""
    return image.format not in ("MPO", "PSD")


def from_image(
    image: Image.Image, options: ReadOptions, reopen: Callable[[], Any] | None = None
) -> Page:
    """An image's current frame. `reopen` gives it again, undecoded, for a second look."""
    check_size(*image.size, options.max_pixels)
    # Pillow turns a TIFF's pixels as it loads them, but not its resolution.
    tiff_turn = Orientation.from_exif(image.format == "TIFF" and image.getexif().get(_ORIENTATION))
    pixels = Pixels.decode(image, options, reopen or (lambda: _reopened(image)))
    upright = Orientation.from_exif(image.getexif().get(_ORIENTATION))
    stored = _describe(image, pixels.space)
    if tiff_turn.swaps and not upright.swaps:
        stored = stored._replace(dpi=stored.turned(tiff_turn).dpi)

    def read(needs: Needs) -> Rows:
        turn = upright.then(needs.turn)
        return stored.turned(turn), _bands(pixels, turn)

    return Page(stored.turned(upright), read)


def _reopened(image: Any) -> Any:
    twin = open_as(image.format.title(), image.fp)
    twin.seek(image.tell())
    return twin


def _undecoded_page(image: ImageFile.ImageFile, options: ReadOptions) -> Page:
    """A page of our own file, which is decoded only once the job has said what it needs."""
    exif = Image.Image.getexif(image)  # a PNG's own getexif would decode its pixels
    upright = Orientation.from_exif(exif.get(_ORIENTATION))

    def read(needs: Needs) -> Rows:
        chosen = _least_that_serves(image, needs) if image.format == "JPEG" else image
        turn = upright.then(needs.turn)
        bands = _decoded_bands(chosen, options, turn, needs.overlap)
        return _describe(chosen, space_of(chosen)).turned(turn), bands

    return Page(_describe(image, space_of(image)).turned(upright), read)


def _least_that_serves(image: Any, needs: Needs) -> Any:
    """A JPEG at a reduced size, unless that would blur line art which is to print crisp."""
    file, reduction = image.fp, jpeg.reduction_within(needs.reduction)
    jpeg.set_decoding(image, reduction, needs.luma)
    if reduction == 1 or needs.resample == "smooth":
        return image
    with decoding("JPEG"):
        image.load()
        if not jpeg.shows_line_art(image):
            return image
        whole = open_as("Jpeg", file)
    jpeg.set_decoding(whole, 1, needs.luma)
    return whole


def _decoded_bands(
    image: ImageFile.ImageFile, options: ReadOptions, turn: Orientation, overlap: bool
) -> Generator[Samples]:
    is_decoded = not image.tile
    with decoding(str(image.format)):
        if overlap and not (is_decoded or turn.swaps or turn.flips_down):
            with Arrival(image) as arrival:
                yield from _bands(Pixels(arrival.canvas, options), turn, arrival.wait_for)
        else:
            image.load()
            yield from _bands(Pixels(image, options), turn)


def _describe(image: Image.Image, space: Space) -> Picture:
    icc = None if image.mode == "LAB" else image.info.get("icc_profile")
    encoding = Encoding() if icc or "srgb" in image.info else _png_encoding(image.info)
    return Picture(image.width, image.height, space, _resolution(image), icc, encoding)


def _resolution(image: Image.Image) -> Dpi | None:
    if image.format in ("JPEG", "MPO"):
        has_unit = image.info.get("jfif_unit") in _JFIF_INCHES_OR_CENTIMETRES
        if not has_unit and _X_RESOLUTION not in image.getexif():
            return None  # Pillow makes up 72
    dpi = image.info.get("dpi", ())
    return plausible_dpi(*dpi) if len(dpi) == 2 else None


def _png_encoding(info: dict[Any, Any]) -> Encoding:
    """The gAMA and cHRM chunks. Writers give sRGB's curve as a gamma of about 0.45."""
    gamma, chromaticities = info.get("gamma"), info.get("chromaticity")
    if not isinstance(gamma, float) or gamma <= 0 or _LEAST_SRGB_GAMMA < gamma < _MOST_SRGB_GAMMA:
        gamma = None
    if not isinstance(chromaticities, tuple) or len(chromaticities) != 8:
        chromaticities = None
    return Encoding(gamma, chromaticities)


def _bands(
    pixels: Pixels, turn: Orientation, wait_for: Callable[[int], None] = lambda rows: None
) -> Generator[Samples]:
    size = pixels.image.size
    turned_size = size[::-1] if turn.swaps else size
    for rows in band_rows(*turned_size):
        wait_for(rows.stop)
        yield pixels.samples(turn.source_box(rows, *size), turn)
