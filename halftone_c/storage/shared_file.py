"""One open file, read by several threads."""

import io
import os
import threading
from typing import IO


class SharedFile:
    """Whoever moves the position of `file` must hold `lock`."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.lock = file, threading.RLock()
        # A wrapper such as GzipFile has a descriptor too, but of other bytes.
        is_on_disk = type(file) is io.BufferedReader and type(file.raw) is io.FileIO
        self._needs_no_lock = is_on_disk and hasattr(os, "preadv")

    def read(self, offset: int, count: int) -> bytes:
        """Up to so many bytes."""
        with self.lock:
            self.file.seek(offset)
            return self.file.read(count)

    def read_into(self, offset: int, buffer: memoryview) -> None:
        """Fills a buffer of bytes, or raises EOFError."""
        while buffer:
            if self._needs_no_lock:
                count = os.preadv(self.file.fileno(), [buffer], offset)
            else:
                data = self.read(offset, len(buffer))
                count = len(data)
                buffer[:count] = data
            if not count:
                raise EOFError("some of its pixels are missing")
            buffer, offset = buffer[count:], offset + count
