"""Pillow's copy of libtiff, called directly.

Through Pillow it decodes past a damaged fax line, knows only some layouts, and loses the process's
warning handlers. Here each open file has handlers of its own, and the process's are not touched.
"""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import CFUNCTYPE, c_char_p, c_int, c_ssize_t, c_uint32, c_uint64, c_void_p
from functools import cache
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

_Transfer = CFUNCTYPE(c_ssize_t, c_void_p, c_void_p, c_ssize_t)
_Seek = CFUNCTYPE(c_uint64, c_void_p, c_uint64, c_int)
_Query = CFUNCTYPE(c_uint64, c_void_p)
_Handler = CFUNCTYPE(c_int, c_void_p, c_void_p, c_char_p, c_char_p, c_void_p)
_FILE_FUNCTIONS = [_Transfer, _Transfer, _Seek, _Query, _Query, c_void_p, c_void_p]
_SIGNATURES: dict[str, list[Any]] = {  # the result, then the arguments
    "TIFFOpenOptionsAlloc": [c_void_p],
    "TIFFOpenOptionsFree": [None, c_void_p],
    "TIFFOpenOptionsSetErrorHandlerExtR": [None, c_void_p, _Handler, c_void_p],
    "TIFFOpenOptionsSetWarningHandlerExtR": [None, c_void_p, _Handler, c_void_p],
    "TIFFClientOpenExt": [c_void_p, c_char_p, c_char_p, c_void_p, *_FILE_FUNCTIONS, c_void_p],
    "TIFFClose": [None, c_void_p],
    "TIFFSetSubDirectory": [c_int, c_void_p, c_uint64],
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
        self._file, self._offset, self._library = file, offset, library()
        self._complaints: list[str] = []
        self._interruption: BaseException | None = None
        self._handlers = _Handler(self._hear_error), _Handler(self._hear_warning)
        self._functions = (
            _Transfer(self._guarded(self._read)),
            _Transfer(lambda *_: 0),
            _Seek(self._guarded(self._seek)),
            _Query(lambda _: 0),
            _Query(self._guarded(self._size)),
        )

    def __enter__(self) -> "Directory":
        lib = self._library
        self._file.seek(0)
        options = lib.TIFFOpenOptionsAlloc()
        lib.TIFFOpenOptionsSetErrorHandlerExtR(options, self._handlers[0], None)
        lib.TIFFOpenOptionsSetWarningHandlerExtR(options, self._handlers[1], None)
        # No memory map, and no cutting of large strips into small ones.
        self._tiff = lib.TIFFClientOpenExt(b"", b"rmc", None, *self._functions, None, None, options)
        lib.TIFFOpenOptionsFree(options)
        if not (self._tiff and lib.TIFFSetSubDirectory(self._tiff, self._offset)):
            self.__exit__()
            self._check(False)
        self._complaints.clear()  # an odd tag does the pixels no harm
        return self

    def __exit__(self, *_: object) -> None:
        if self._tiff:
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
        self._check(render(self._tiff, width, height, pixels.ctypes.data, orientation, 1))
        return pixels.astype("<u4", copy=False).view(np.uint8)[..., :3]

    def _check(self, succeeded: object) -> None:
        if self._interruption:
            raise self._interruption
        if self._complaints:
            raise OSError(f"{self._complaints[0]} met bad data; tiffcp -i may save the rest")
        if not succeeded:
            raise OSError("libtiff cannot make sense of its tags")

    def _hear_error(self, _tiff: int, _data: int, routine: bytes | None, *_: object) -> int:
        if routine and b"Decode" in routine:
            self._complaints.append(routine.decode(errors="replace"))
        return 1  # so that it is not printed as well

    def _hear_warning(self, _tiff: int, _data: int, routine: bytes | None, *_: object) -> int:
        if routine and routine.startswith(b"Fax"):  # a line of the wrong length
            self._hear_error(_tiff, _data, routine)
        return 1

    def _guarded(self, function: Callable[..., int]) -> Callable[..., int]:
        """An exception cannot pass through C, so it waits for the call to end."""

        def call(_handle: int, *arguments: int) -> int:
            try:
                return function(*arguments)
            except (ValueError, OverflowError):  # an offset that no file has
                return -1
            except BaseException as error:
                self._interruption = error
                return -1

        return call

    def _read(self, address: int, count: int) -> int:
        data = self._file.read(count)
        ctypes.memmove(address, data, len(data))
        return len(data)

    def _seek(self, offset: int, whence: int) -> int:
        self._file.seek(offset, whence)
        return self._file.tell()

    def _size(self) -> int:
        here = self._file.tell()
        size = self._seek(0, 2)
        self._file.seek(here)
        return size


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
        with Directory(image.fp, image.tag_v2.offset) as directory:
            for _ in directory.chunks(2**40):
                pass
    with keeping_warning_handlers():
        image.load()
