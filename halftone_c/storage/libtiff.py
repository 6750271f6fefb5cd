"""Pillow's copy of libtiff, called directly.

Through Pillow it decodes past a damaged fax line, knows only some layouts, and loses the process's
warning handlers. Here each open file has handlers of its own, and the process's are not touched.
"""

import ctypes
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_ssize_t, c_uint32, c_void_p
from functools import cache
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import tiff_source

_BIG_TIFF = (b"II+\0", b"MM\0+")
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
    "TIFFReadRGBAImageOriented": [c_int, c_void_p, c_uint32, c_uint32, c_void_p, c_int, c_int],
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


class Directory:
    """One page of a file, given by its directory's offset. Lost pixels raise OSError."""

    def __init__(self, file: IO[bytes], offset: int) -> None:
        self._file, self._library = file, library()
        self._source = tiff_source.Source(file, _header_pointing_to(offset, file))

    def __enter__(self) -> "Directory":
        lib, handle = self._library, self._source.handle
        self._file.seek(0)
        options = lib.TIFFOpenOptionsAlloc()
        lib.TIFFOpenOptionsSetErrorHandlerExtR(options, tiff_source.ERROR_HANDLER, handle)
        lib.TIFFOpenOptionsSetWarningHandlerExtR(options, tiff_source.WARNING_HANDLER, handle)
        mode = b"rmc"  # read, with no memory map, and no cutting of large strips into small ones
        functions = *tiff_source.FILE_FUNCTIONS, None, None
        self._tiff = lib.TIFFClientOpenExt(b"", mode, handle, *functions, options)
        lib.TIFFOpenOptionsFree(options)
        if not self._tiff:
            self._check(False)
        return self

    def __exit__(self, *_: object) -> None:
        self._library.TIFFClose(self._tiff)

    def chunks(self, most_bytes: int) -> Iterator[NDArray[np.uint8]]:
        """Each strip or tile, decompressed, in the machine's byte order."""
        kind = "Tile" if self._library.TIFFIsTiled(self._tiff) else "Strip"
        size = getattr(self._library, f"TIFF{kind}Size")(self._tiff)
        self._check(0 < size <= most_bytes)
        for index in range(getattr(self._library, f"TIFFNumberOf{kind}s")(self._tiff)):
            chunk = np.zeros(size, np.uint8)
            decode = getattr(self._library, f"TIFFReadEncoded{kind}")
            count = decode(self._tiff, index, chunk.ctypes.data, size)
            self._check(count > 0)
            yield chunk[:count]

    def rgb(self, height: int, width: int, orientation: int) -> NDArray[np.uint8]:
        """The page as libtiff renders it. Given the file's own orientation, it turns nothing."""
        pixels = np.zeros((height, width, 1), np.uint32)
        render = self._library.TIFFReadRGBAImageOriented
        stop_on_error = True
        address = pixels.ctypes.data
        self._check(render(self._tiff, width, height, address, orientation, stop_on_error))
        return pixels.astype("<u4", copy=False).view(np.uint8)[..., :3]

    def _check(self, succeeded: object) -> None:
        if self._source.error:
            raise self._source.error
        if self._source.complaint:
            raise OSError(f"{self._source.complaint} met bad data; tiffcp -i may save the rest")
        if not succeeded:
            raise OSError("libtiff cannot make sense of its tags")


def _header_pointing_to(offset: int, file: IO[bytes]) -> bytes:
    """The file's header, changed to make a directory the first.

    To reach any other, libtiff walks through all of the file's, once for every page.
    """
    file.seek(0)
    start = file.read(8)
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
        with Directory(image.fp, image.tag_v2.offset) as directory:
            for _ in directory.chunks(most_bytes=sys.maxsize):
                pass
    with keeping_warning_handlers():
        image.load()
