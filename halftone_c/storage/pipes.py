"""Pipes that carry pixels."""

import sys
from contextlib import suppress
from typing import IO

_WIDE = 1 << 20  # bytes: the most that Linux gives a plain user, unless it is told otherwise


def widen(pipe: IO[bytes]) -> None:
    """Lets the writer run further ahead, if this is a pipe and the system allows.

    The usual 64 KB is a few rows, so the two processes would mostly take turns.
    """
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError, ValueError):
            if fcntl.fcntl(pipe.fileno(), fcntl.F_GETPIPE_SZ) < _WIDE:
                fcntl.fcntl(pipe.fileno(), fcntl.F_SETPIPE_SZ, _WIDE)
