"""Hears the errors of Pillow's libtiff, which decodes past a damaged fax strip and only prints."""

import ctypes
import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.Image import Image

_Handler = ctypes.CFUNCTYPE(
    None, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_void_p
)
_this_thread = threading.local()
_quiet = threading.Event()


def _note_error(_client: int, routine: bytes | None, _format: bytes, _arguments: int) -> None:
    # An odd tag is reported here too, and does the pixels no harm.
    if routine and b"Decode" in routine:
        _this_thread.failed = routine.decode(errors="replace")


def _install(setter: str, handler: object) -> None:
    """Does nothing where Pillow has no libtiff, or hides its symbols."""
    from PIL import _imaging

    function = getattr(ctypes.CDLL(_imaging.__file__), setter, None)
    if function is not None:
        function(handler)


_listener = _Handler(_note_error)


def load_whole(image: "Image") -> None:
    """Decodes the pixels, or raises OSError if some are lost."""
    if image.format != "TIFF":
        image.load()
        return
    _install("TIFFSetErrorHandlerExt", _listener)  # beside the handler that prints
    if _quiet.is_set():
        _install("TIFFSetErrorHandler", None)
    _this_thread.failed = None
    image.load()
    if _this_thread.failed:
        raise OSError(f"{_this_thread.failed} met bad data; tiffcp -i may save the rest")


def stop_printing() -> None:
    """Keeps libtiff off standard error. It holds for the process, so only the command asks."""
    _quiet.set()
