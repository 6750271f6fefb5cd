"""Using the top of a JPEG or PNG while another thread decodes the rest."""

import os
import struct
import threading
from contextlib import suppress
from typing import IO, Any

from PIL import Image

from halftone_c._threads import explaining_shortage
from halftone_c.reading.pillow_pixels import stored_layout

_PROBES = 64  # how many rows are looked at, to see how far the decoder has got
_CHUNK_HEADER = struct.Struct(">I4s")  # of PNG: the length and the type
_CHUNK_CRC_BYTES = 4


def can_decode_later(image: Any) -> bool:
    """Whether its header tells all that there is to know, and its rows are decoded in order."""
    if image.format != "PNG":
        return bool(image.format == "JPEG")
    return (
        stored_layout(image) in ("L", "LA", "RGB", "RGBA")
        and not image.info.keys() & {"interlace", "transparency"}
        and _ends_with_pixels(image.fp, image.tile[0].offset)
    )


def _ends_with_pixels(file: IO[bytes], pixels_start: int) -> bool:
    """A PNG may say how it is turned only after its pixels."""
    file.seek(pixels_start - _CHUNK_HEADER.size)
    while len(header := file.read(_CHUNK_HEADER.size)) == _CHUNK_HEADER.size:
        length, kind = _CHUNK_HEADER.unpack(header)
        if kind != b"IDAT":
            return bool(kind == b"IEND")
        file.seek(length + _CHUNK_CRC_BYTES, os.SEEK_CUR)
    return False


class Arrival:
    """Decodes an image into `canvas` on a thread of its own.

    Pillow does not say how far it has got. But the canvas starts as zeros, so any other pixel
    shows that the rows above it are complete. This object takes the place of the image's file, and
    checks the canvas each time that the decoder reads more data.
    """

    def __init__(self, image: Any) -> None:
        self.canvas = Image.new(image.mode, image.size)
        self._blank = self.canvas.getpixel((0, 0))
        self._image, self._file = image, image.fp
        image.fp = self
        with suppress(AttributeError):
            image.im = self.canvas.im
        self._changed = threading.Condition()
        self._rows, self._unwanted = 0, False
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._decode, daemon=True)

    def __enter__(self) -> "Arrival":
        with explaining_shortage():
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._unwanted = True
        self._thread.join()

    def wait_for(self, rows: int) -> None:
        """Returns once so many rows are complete, or raises the decoder's error."""
        with self._changed:
            self._changed.wait_for(lambda: self._rows >= rows or self._error)
        if self._error:
            raise self._error

    def seek(self, *where: int) -> int:
        """For the decoder."""
        return int(self._file.seek(*where))

    def tell(self) -> int:
        """For the decoder."""
        return int(self._file.tell())

    def read(self, count: int = -1) -> bytes:
        """For the decoder. It also reports the lowest row that has been drawn."""
        if self._unwanted:
            raise OSError("the picture is no longer wanted")
        width, height = self.canvas.size
        for row in range(height - 1, self._rows, -max(1, height // _PROBES)):
            if self.canvas.getpixel((width // 2, row)) != self._blank:
                self._report(row)
                break
        return bytes(self._file.read(count))

    def _decode(self) -> None:
        try:
            self._image.load()
            memory = getattr(self._image, "im", None)
            if memory is None or memory is not getattr(self.canvas, "im", None):
                self.canvas.paste(self._image)  # this Pillow decoded into memory of its own
            self._report(self.canvas.height)
        except BaseException as error:
            self._error = error
            self._report(0)

    def _report(self, rows: int) -> None:
        with self._changed:
            self._rows = rows
            self._changed.notify()
