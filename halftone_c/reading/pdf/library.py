"""Access to PDFium."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from halftone_c import _checks

pdfium: Any = _checks.extra("pypdfium2", "pdf", "reading PDF")
raw: Any = pdfium.raw
lock = threading.RLock()  # PDFium serves one thread at a time, whatever the document


@contextmanager
def calling() -> Iterator[None]:
    """Holds the lock, and explains PDFium's errors."""
    try:
        with lock:
            yield
    except pdfium.PdfiumError as error:
        if "password" in str(error):
            raise ValueError(
                "the PDF needs a password: remove it, as with qpdf --decrypt"
            ) from None
        raise ValueError(f"the PDF file is damaged or truncated ({error})") from error


class Closing(ExitStack):
    """Closes PDFium's objects under its lock."""

    def __exit__(self, *error: Any) -> None:
        with lock:
            super().__exit__(*error)


def wide_text(getter: Callable[..., int], *arguments: Any) -> str:
    """The result of a function whose last arguments are a buffer for UTF-16, and its size."""
    size = getter(*arguments, None, 0)
    buffer = (raw.FPDF_WCHAR * (size // 2))()
    getter(*arguments, buffer, size)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")
