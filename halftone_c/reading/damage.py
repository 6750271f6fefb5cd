"""One form for the failures of every decoder."""

import ctypes
import re
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_DAMAGE = (OSError, SyntaxError, EOFError, IndexError, KeyError, TypeError, struct.error)
_NO_DECODER = re.compile(
    "unsupported|not supported|not installed|not available|cannot handle", re.I
)


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Decoders fail in many ways on a damaged file; this gives them all one form."""
    try:
        yield
    except _too_large() as error:
        raise ValueError(f"the {kind} file is too large for its decoder ({error})") from error
    except (*_DAMAGE, ArithmeticError, RuntimeError, AssertionError, ctypes.ArgumentError) as error:
        if isinstance(error, NotImplementedError) or _NO_DECODER.search(str(error)):
            raise ValueError(
                f"this kind of {kind} file has no decoder here ({error}): save it as PNG"
            ) from error
        raise ValueError(f"the {kind} file is damaged, truncated or unusual ({error})") from error


def _too_large() -> tuple[type[Exception], ...]:
    """Pillow's error, if it is in use. A plain TIFF does without it, as it is slow to load."""
    pillow = sys.modules.get("PIL.Image")
    return (pillow.DecompressionBombError,) if pillow else ()
