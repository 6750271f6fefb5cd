"""Pillow's copy of libtiff, called directly.

Through Pillow it decodes past a damaged fax line, knows only some layouts, and loses the process's
warning handlers. Here each open file has handlers of its own, and the process's are not touched.
"""

import ctypes
import io
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_ssize_t, c_uint32, c_void_p
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import tiff_source
from halftone_c.storage.shared_file import SharedFile

_BIG_TIFF = (b"II+\0", b"MM\0+")
_WIDTH, _LENGTH, _BITS_PER_SAMPLE, _COMPRESSION, _ORIENTATION = 256, 257, 258, 259, 274  # tags
_ROWS_PER_STRIP, _TILE_WIDTH, _TILE_LENGTH, _JPEG_COLOR_MODE = 278, 322, 323, 65538
_BOTTOM_LEFT, _JPEG_AS_RGB = 4, 1
_FILE_FUNCTIONS = [c_void_p] * 7  # read, write, seek, close, size, map and unmap
_SIGNATURES: dict[str, list[Any]] = {  # the result, then the arguments
    "TIFFOpenOptionsAlloc": [c_void_p],
    "TIFFOpenOptionsFree": [None, c_void_p],
    "TIFFOpenOptionsSetErrorHandlerExtR": [None, c_void_p, c_void_p, c_void_p],
    "TIFFOpenOptionsSetWarningHandlerExtR": [None, c_void_p, c_void_p, c_void_p],
    "TIFFClientOpenExt": [c_void_p, c_char_p, c_char_p, c_void_p, *_FILE_FUNCTIONS, c_void_p],
    "TIFFClose": [None, c_void_p],
    "TIFFIsTiled": [c_int, c_void_p],
    "TIFFIsCODECConfigured": [c_int, ctypes.c_uint16],
    "TIFFNumberOfStrips": [c_uint32, c_void_p],
    "TIFFNumberOfTiles": [c_uint32, c_void_p],
    "TIFFStripSize": [c_ssize_t, c_void_p],
    "TIFFTileSize": [c_ssize_t, c_void_p],
    "TIFFReadEncodedStrip": [c_ssize_t, c_void_p, c_uint32, c_void_p, c_ssize_t],
    "TIFFReadEncodedTile": [c_ssize_t, c_void_p, c_uint32, c_void_p, c_ssize_t],
    "TIFFScanlineSize": [c_ssize_t, c_void_p],
    "TIFFReadScanline": [c_int, c_void_p, c_void_p, c_uint32, ctypes.c_uint16],
    "TIFFReadRGBAStripExt": [c_int, c_void_p, c_uint32, c_void_p, c_int],
    "TIFFReadRGBATileExt": [c_int, c_void_p, c_uint32, c_uint32, c_void_p, c_int],
    "TIFFWriteEncodedStrip": [c_ssize_t, c_void_p, c_uint32, c_void_p, c_ssize_t],
    "TIFFGetFieldDefaulted": [c_int, c_void_p, c_uint32],  # these two take further arguments
    "TIFFSetField": [c_int, c_void_p, c_uint32],
    "TIFFSetWarningHandler": [c_void_p, c_void_p],
    "TIFFSetWarningHandlerExt": [c_void_p, c_void_p],
}
_handlers_lock = threading.Lock()


@cache
def library() -> Any:
    """None where Pillow's libtiff is missing, hidden, or older than 4.5."""
    try:
        from PIL import _imaging

        found = ctypes.CDLL(_imaging.__file__)
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(found, name)
            function.restype, function.argtypes = result, arguments
    except (ImportError, AttributeError, OSError):
        return None
    return found


class _Open:
    """A file that libtiff has open, for one thread at a time. Lost pixels raise OSError."""

    def __init__(self, source: tiff_source.Source, mode: bytes) -> None:
        self._source, self._mode, self._library = source, mode, library()

    def __enter__(self) -> Self:
        lib, handle = self._library, self._source.handle
        options = lib.TIFFOpenOptionsAlloc()
        lib.TIFFOpenOptionsSetErrorHandlerExtR(options, tiff_source.ERROR_HANDLER, handle)
        lib.TIFFOpenOptionsSetWarningHandlerExtR(options, tiff_source.WARNING_HANDLER, handle)
        functions = *tiff_source.FILE_FUNCTIONS, None, None
        self._tiff = lib.TIFFClientOpenExt(b"", self._mode, handle, *functions, options)
        lib.TIFFOpenOptionsFree(options)
        if not self._tiff:
            self._check(False)
        return self

    def __exit__(self, *_: object) -> None:
        self._library.TIFFClose(self._tiff)

    def _set(self, tag: int, value: int) -> None:
        self._check(self._library.TIFFSetField(self._tiff, tag, c_int(value)))

    def _check_pixels(self, succeeded: object) -> None:
        self._check(succeeded, "its decoder met bad data; tiffcp -i may save the rest")

    def _check(
        self, succeeded: object, cause: str = "libtiff cannot make sense of its tags"
    ) -> None:
        if self._source.error:
            raise self._source.error
        if self._source.complaint:
            raise OSError(f"{self._source.complaint} met bad data; tiffcp -i may save the rest")
        if not succeeded:
            raise OSError(cause)


class Directory(_Open):
    """One page of a file, given by its directory's offset. A chunk is a strip or a tile.

    What it decodes is in the machine's byte order.
    """

    def __init__(self, shared: SharedFile, offset: int) -> None:
        header = _header_pointing_to(offset, shared.read(0, 8))
        mode = b"rmc"  # read, with no memory map, and no cutting of large strips into small ones
        super().__init__(tiff_source.Source(shared.file, shared.lock, header), mode)

    def expect(self, width: int, height: int, columns: int, rows: int) -> None:
        """Checks the sizes of the page and its chunks, as libtiff fills buffers by its own."""
        if self._is_tiled:
            chunk = self._get(_TILE_WIDTH), self._get(_TILE_LENGTH)
        else:
            chunk = width, min(self._get(_ROWS_PER_STRIP), height)
        page = self._get(_WIDTH), self._get(_LENGTH)
        self._check(page == (width, height) and chunk == (columns, rows))

    def convert_jpeg_to_rgb(self) -> None:
        """Has the JPEG decoder give RGB for YCbCr."""
        self._set(_JPEG_COLOR_MODE, _JPEG_AS_RGB)

    def read_chunk(self, index: int, out: NDArray[np.uint8]) -> None:
        """Fills contiguous bytes with a whole chunk."""
        kind = "Tile" if self._is_tiled else "Strip"
        out.fill(0)  # some decoders skip what is missing
        decode = getattr(self._library, f"TIFFReadEncoded{kind}")
        self._check_pixels(decode(self._tiff, index, out.ctypes.data, out.nbytes) == out.nbytes)

    def read_rows(self, top: int, plane: int, out: NDArray[np.uint8]) -> None:
        """Fills contiguous (rows, bytes) with the next part of a strip."""
        row_bytes, start = out.shape[1], out.ctypes.data
        self._check(self._library.TIFFScanlineSize(self._tiff) == row_bytes)
        out.fill(0)
        for row in range(len(out)):
            address = start + row * row_bytes
            self._check_pixels(
                self._library.TIFFReadScanline(self._tiff, address, top + row, plane) > 0
            )

    def read_rgba(self, top: int, left: int, out: NDArray[np.uint8]) -> None:
        """Fills contiguous (rows, bytes) with a whole chunk, as libtiff renders it."""
        self._set(_ORIENTATION, _BOTTOM_LEFT)  # which these functions give, so they turn nothing
        out.fill(0)
        stop_on_error, address = True, out.ctypes.data
        if self._is_tiled:
            render = self._library.TIFFReadRGBATileExt
            self._check(render(self._tiff, left, top, address, stop_on_error))
            overhang = max(0, top + len(out) - self._get(_LENGTH))
            out[:] = np.roll(out, -overhang, axis=0)  # a part of a tile is put at its end
        else:
            self._check(self._library.TIFFReadRGBAStripExt(self._tiff, top, address, stop_on_error))
        if sys.byteorder == "big":
            out.view(np.uint32).byteswap(inplace=True)

    def check_every_chunk(self) -> None:
        """Decodes the page, only to hear of any damage."""
        kind = "Tile" if self._is_tiled else "Strip"
        size = getattr(self._library, f"TIFF{kind}Size")(self._tiff)
        self._check(size > 0)
        chunk = np.empty(size, np.uint8)
        decode = getattr(self._library, f"TIFFReadEncoded{kind}")
        for index in range(getattr(self._library, f"TIFFNumberOf{kind}s")(self._tiff)):
            self._check_pixels(decode(self._tiff, index, chunk.ctypes.data, size) > 0)

    @property
    def _is_tiled(self) -> bool:
        return bool(self._library.TIFFIsTiled(self._tiff))

    def _get(self, tag: int) -> int:
        value = c_uint32()
        self._library.TIFFGetFieldDefaulted(self._tiff, tag, ctypes.byref(value))
        return value.value


def compress_strip(rows: NDArray[np.uint8], compression: int) -> bytes:
    """Contiguous (rows, bytes) in one of libtiff's codecs. Unlike Pillow, it frees the GIL."""
    file = io.BytesIO()
    height, width = rows.shape
    tags = {_WIDTH: width, _LENGTH: height, _ROWS_PER_STRIP: height, _BITS_PER_SAMPLE: 8}
    with _Open(tiff_source.Source(file, threading.RLock(), b""), b"w") as tiff:
        for tag, value in {**tags, _COMPRESSION: compression}.items():
            tiff._set(tag, value)
        start = file.tell()
        write = library().TIFFWriteEncodedStrip
        tiff._check(write(tiff._tiff, 0, rows.ctypes.data, rows.nbytes) > 0)
        return file.getvalue()[start:]  # the directory is not yet written


def _header_pointing_to(offset: int, start: bytes) -> bytes:
    """The file's header, changed to make a directory the first.

    To reach any other, libtiff walks through all of the file's, once for every page.
    """
    size = 8 if start.startswith(_BIG_TIFF) else 4  # of an offset, and of what comes before it
    return start[:size] + offset.to_bytes(size, "little" if start.startswith(b"II") else "big")


@contextmanager
def keeping_warning_handlers() -> Iterator[None]:
    """Puts back the process's handlers, which Pillow's decoder clears."""
    with _handlers_lock:
        setters = library().TIFFSetWarningHandler, library().TIFFSetWarningHandlerExt
        handlers = [setter(None) for setter in setters]
        try:
            yield
        finally:
            for setter, handler in zip(setters, handlers, strict=True):
                setter(handler)


def load_whole(image: Any) -> None:
    """Decodes a Pillow image, or raises OSError if some of its pixels are lost."""
    if not (getattr(image, "use_load_libtiff", False) and image.tile and library()):
        image.load()
        return
    if image.info.get("compression") in ("tiff_ccitt", "group3", "group4"):
        # Pillow would pass over a damaged fax line, so the page is first decoded as a check.
        with Directory(SharedFile(image.fp), image.tag_v2.offset) as directory:
            directory.check_every_chunk()
    with keeping_warning_handlers():
        image.load()
