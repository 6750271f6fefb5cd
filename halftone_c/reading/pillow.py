"""Pages from Pillow: its images, and the formats that it decodes."""

import importlib
import math
import struct
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import IO, Any

from PIL import Image, ImageFile

from halftone_c._arrays import Samples, band_rows
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import (
    Needs,
    Page,
    Picture,
    ReadOptions,
    Rows,
    Space,
    check_size,
    plausible_dpi,
)
from halftone_c.reading.pillow_arrival import Arrival, can_wait
from halftone_c.reading.pillow_pixels import Pixels, space_of

_ORIENTATION, _X_RESOLUTION = 274, 282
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
            page = (_undecoded_page if can_wait(image) else from_image)(image, options)
        yield page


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
    exif = Image.Image.getexif(image)  # a PNG's own would decode it
    upright = Orientation.from_exif(exif.get(_ORIENTATION))

    def decoded_bands(turn: Orientation, overlap: bool) -> Generator[Samples]:
        with decoding(str(image.format)):
            if overlap and not (turn.swaps or turn.flips_down):
                with Arrival(image) as arrival:
                    yield from _bands(Pixels(arrival.canvas, options), turn, arrival.wait_for)
            else:
                image.load()
                yield from _bands(Pixels(image, options), turn)

    def read(needs: Needs) -> Rows:
        if image.format == "JPEG":
            # Pillow takes the largest of 1/2, 1/4 and 1/8 that the ratio of the sizes allows.
            factor = 2 ** min(3, int(math.log2(max(needs.reduction, 1))))
            width, height = (max(1, side // factor) for side in image.size)
            image.draft("L" if needs.luma else None, (width, height))
        turn = upright.then(needs.turn)
        return _describe(image, space_of(image)).turned(turn), decoded_bands(turn, needs.overlap)

    return Page(_describe(image, space_of(image)).turned(upright), read)


def _describe(image: Image.Image, space: Space) -> Picture:
    dpi = plausible_dpi(*image.info["dpi"]) if len(image.info.get("dpi", ())) == 2 else None
    if image.format in ("JPEG", "MPO") and not (
        image.info.get("jfif_unit") in (1, 2) or _X_RESOLUTION in image.getexif()
    ):
        dpi = None  # Pillow makes up 72
    icc = None if image.mode == "LAB" else image.info.get("icc_profile")
    return Picture(image.width, image.height, space, dpi, icc)


def _bands(
    pixels: Pixels, turn: Orientation, wait_for: Callable[[int], None] = lambda rows: None
) -> Generator[Samples]:
    size = pixels.image.size
    for rows in band_rows(*(size[::-1] if turn.swaps else size)):
        wait_for(rows.stop)
        yield pixels.samples(turn.source_box(rows, *size), turn)
